"""Answers as the lines of a lexicon, in each format of `fst decode`."""

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from html import escape
from typing import NamedTuple

import numpy as np

from g2p_fst.archive.contents import Archive
from g2p_fst.decoding.aligning import Alignment, ReadingAligner, divided
from g2p_fst.decoding.answers import SOURCES, Answers
from g2p_fst.errors import InputError
from g2p_fst.exchange.alphabets import Converter, Unwritable
from g2p_fst.symbols.ipa import is_ipa
from g2p_fst.symbols.notation import BOUNDARY, MARKS

FORMATS = ("tsv", "jsonl", "kaldi", "cmudict", "pls")
LEAST_KALDI_PROBABILITY = 0.01
"""The Montreal Forced Aligner takes probabilities from this to 1."""
REMEMBERED_ALIGNMENTS = 4_096
"""Running text repeats its commonest words."""
PLS_NAMESPACE = "http://www.w3.org/2005/01/pronunciation-lexicon"

_LEFT_OUT = {"kaldi": MARKS, "cmudict": frozenset({BOUNDARY})}  # their readers would take these for phones
_NOT_XML = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")
_CMUDICT_SYNTAX = re.compile(r"^;;;|\(\d+\)$")


class Variant(NamedTuple):
    symbols: tuple[str, ...]
    cost: float
    probability: float
    source: str
    reading: str = ""
    alignment: Alignment = ()


class Writer:
    """The output is `opening`, the `records` of each batch, and `closing`."""

    def __init__(self, archive: Archive, form: str = "tsv", alphabet: str | None = None, scores: bool = False) -> None:
        if scores and form not in ("tsv", "jsonl"):
            raise InputError(f"the format {form} has no place for --scores", hint="Use --format tsv or jsonl.")
        self._form, self._scores = form, scores
        self._converter = Converter(archive, alphabet) if alphabet else None
        marks = self._converter.marks if self._converter else {}
        self._left_out = {marks.get(mark, mark) for mark in _LEFT_OUT.get(form, ())}
        self._marks = {marks.get(mark, mark) for mark in MARKS}
        self._align = lru_cache(REMEMBERED_ALIGNMENTS)(ReadingAligner(archive).align)
        self.is_lexicon = form not in ("tsv", "jsonl")
        self.opening, self.closing = (_pls_opening(archive, alphabet), "</lexicon>\n") if form == "pls" else ("", "")

    def distinct(self, batches: Iterable[list[str]]) -> Iterator[list[str]]:
        """A lexicon has a word only once: Kaldi refuses a repeated line. The other formats answer every line."""
        if not self.is_lexicon:
            yield from batches
            return
        seen: set[str] = set()
        for batch in batches:
            if new := [word for word in dict.fromkeys(batch) if word not in seen]:
                seen.update(new)
                yield new

    def records(self, words: list[str], answers: Answers, lines: Sequence[int] = ()) -> tuple[np.ndarray, list[str]]:
        """Texts to print, after the index of the word of each. A word that cannot be written joins the failures.

        `lines` are the words' lines in running text.
        """
        if self._form == "tsv" and not self._converter:
            return answers.rows.words, _columns(words, answers, self._scores)
        owners, records, failures = [], [], answers.problems.failures
        for index, (word, variants) in enumerate(zip(words, _variants(len(words), answers), strict=True)):
            head: dict[str, object] = {"word": word, "line": lines[index]} if lines else {"word": word}
            if self._form == "jsonl":
                variants = [self._aligned(word, index, variant, answers) for variant in variants]
            try:
                record = self._record(word, self._rewritten(variants), head) if variants else None
            except Unwritable as error:
                record, failures[index] = None, str(error)
            if record is None and self._form == "jsonl":
                record = _json(head | {"pronunciations": [], "error": failures.get(index)})
            if record is not None:
                owners.append(index)
                records.append(record)
        return np.array(owners, np.int64), records

    def _aligned(self, word: str, index: int, variant: Variant, answers: Answers) -> Variant:
        reading = answers.readings.get((index, " ".join(variant.symbols)))
        text, pieces = (reading.text, tuple(reading.pieces)) if reading else (word, ())
        return variant._replace(reading=text, alignment=self._align(text, variant.symbols, pieces))

    def _rewritten(self, variants: list[Variant]) -> list[Variant]:
        """Variants that come out the same are one, with the sum of their probabilities."""
        if not (self._converter or self._left_out):
            return variants
        merged: dict[tuple[str, ...], Variant] = {}
        for variant in variants:
            converted = self._converter.convert(variant.symbols) if self._converter else variant.symbols
            symbols = tuple(symbol for symbol in converted if symbol not in self._left_out)
            alignment = self._realigned(variant.alignment, symbols)
            first = merged.get(symbols) or variant._replace(symbols=symbols, probability=0.0, alignment=alignment)
            merged[symbols] = first._replace(probability=first.probability + variant.probability)
        return list(merged.values())

    def _realigned(self, alignment: Alignment, converted: tuple[str, ...]) -> Alignment:
        if not (alignment and self._converter):
            return alignment
        chunks = divided(converted, [self._converter.count(chunk) for _, chunk in alignment], self._marks)
        return tuple((letters, chunk) for (letters, _), chunk in zip(alignment, chunks, strict=True))

    def _record(self, word: str, variants: list[Variant], head: dict[str, object]) -> str:
        if self._form == "tsv":
            return _tsv(word, variants, self._scores)
        if self._form == "jsonl":
            return _json(head | {"pronunciations": [_described(variant, self._scores) for variant in variants]})
        if self._form == "pls":
            return _pls(word, variants)
        if len(word.split()) > 1:
            raise Unwritable(f"the format {self._form} cannot hold a word with a space")
        return (_kaldi if self._form == "kaldi" else _cmudict)(word, variants)


def _columns(words: list[str], answers: Answers, scores: bool) -> list[str]:
    """As `_tsv`, a column at a time, which is much faster."""
    rows = answers.rows
    columns = [[words[index] for index in rows.words.tolist()], rows.texts]
    if scores:
        columns.append([f"{cost:.4f}" for cost in rows.costs.tolist()])
        columns.append([f"{probability:.6g}" for probability in answers.probabilities.tolist()])
        columns.append([SOURCES[source] for source in rows.sources.tolist()])
    return list(map("\t".join, zip(*columns, strict=True)))


def _variants(total: int, answers: Answers) -> list[list[Variant]]:
    rows = answers.rows
    probabilities = answers.probabilities.tolist() or [1.0] * len(rows.texts)
    by_word: list[list[Variant]] = [[] for _ in range(total)]
    for index, text, cost, probability, source in zip(
        rows.words.tolist(), rows.texts, rows.costs.tolist(), probabilities, rows.sources.tolist(), strict=True
    ):
        by_word[index].append(Variant(tuple(text.split(" ")), cost, probability, SOURCES[source]))
    return by_word


def _tsv(word: str, variants: list[Variant], scores: bool) -> str:
    return "\n".join(
        f"{word}\t{' '.join(symbols)}" + (f"\t{cost:.4f}\t{probability:.6g}\t{source}" if scores else "")
        for symbols, cost, probability, source, *_ in variants
    )


def _described(variant: Variant, scores: bool) -> dict[str, object]:
    symbols, cost, probability, source, reading, alignment = variant
    scored = {"cost": round(cost, 4), "probability": float(f"{probability:.6g}"), "source": source} if scores else {}
    return {"symbols": symbols, **scored, "reading": reading, "alignment": alignment}


def _json(record: dict[str, object]) -> str:
    return json.dumps(record, ensure_ascii=False)


def _kaldi(word: str, variants: list[Variant]) -> str:
    """As in Kaldi's lexiconp.txt, the likeliest variant has probability 1."""
    best = max(variant.probability for variant in variants)
    return "\n".join(
        f"{word}\t{max(variant.probability / best, LEAST_KALDI_PROBABILITY):.4f}\t{' '.join(variant.symbols)}"
        for variant in variants
    )


def _cmudict(word: str, variants: list[Variant]) -> str:
    if _CMUDICT_SYNTAX.search(word):
        raise Unwritable("the format cmudict would read it as a comment or as a numbered variant")
    return "\n".join(
        f"{word}{f'({number})' if number > 1 else ''} {' '.join(variant.symbols)}"
        for number, variant in enumerate(variants, 1)
    )


def _pls(word: str, variants: list[Variant]) -> str:
    phonemes = "".join(f"<phoneme>{escape(' '.join(variant.symbols), False)}</phoneme>" for variant in variants)
    record = f"  <lexeme><grapheme>{escape(word, False)}</grapheme>{phonemes}</lexeme>"
    if forbidden := _NOT_XML.search(record):
        raise Unwritable(f"XML cannot hold the character U+{ord(forbidden[0]):04X}")
    return record


def _pls_opening(archive: Archive, alphabet: str | None) -> str:
    if alphabet is None:
        phones = frozenset(archive.symbols[1:]) - MARKS
        alphabet = "ipa" if is_ipa(phones) else "x-unknown"
    name = "x-arpabet" if alphabet == "arpabet" else alphabet  # PLS wants x- before every name but ipa
    language = escape(archive.manifest.language or "und")
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        f'<lexicon version="1.0" xmlns="{PLS_NAMESPACE}" alphabet="{name}" xml:lang="{language}">\n'
    )
