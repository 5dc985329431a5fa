"""From a pronunciation as it is written to its symbols.

spaced  symbols with spaces between them; if the style is stated, they are taken as they are
ipa     unsegmented IPA; if any marks stress, an unmarked monosyllable gets ˈ
sampa   unsegmented SAMPA or X-SAMPA; the phones keep their spelling, and the marks become ˈ ˌ .
"""

import re
import sys
import unicodedata
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import chain
from operator import itemgetter

import numpy as np

from fst.strings import from_lengths, sums
from g2p_fst.errors import InputError
from g2p_fst.lexicon.cells import ENCLOSED, Written, ipa_variants, sampa_variants, spaced_variants
from g2p_fst.lexicon.ipa_cutting import cut_ipa
from g2p_fst.lexicon.packed import Pronunciations, Row, Rows
from g2p_fst.lexicon.stand_ins import spaced_readings, without_stand_ins
from g2p_fst.symbols import sampa
from g2p_fst.symbols.ipa import is_nucleus, segmenter
from g2p_fst.symbols.notation import BOUNDARY, MARKS, PRIMARY, SECONDARY

__all__ = [
    "SAMPLE_SIZE",
    "Row",
    "Written",
    "interned",
    "respelt",
    "segmented",
    "standardised",
    "style_of",
    "syllabified",
]

SAMPLE_SIZE = 200

_ONLY_IN_SAMPA = re.compile(r"""[A-Z0-9@{}&?:"'%\\~°§]""")
_ONLY_IN_IPA = re.compile("[ɐ-˿ŋθæð]")
_SPARE_BOUNDARY = re.compile(r"\.\s*(?=[ˈˌ.])|(?<=[ˈˌ])\s*\.")
_CELL_SYNTAX = re.compile(r"^[/\[]|[,;]$")


def style_of(sample: Sequence[Written]) -> str:
    """Read as spaced, each unsegmented transcription would silently become one giant symbol."""
    segment = segmenter()

    def is_unsegmented(word: str, text: str) -> bool:
        enclosed = ENCLOSED.match(text)
        first = enclosed[0][1:-1] if enclosed else text.split(", ")[0]
        stretches, segments = len(first.split()), len(segment(first))
        if stretches < 2:
            return (
                segments > 1
                if enclosed
                else len(word) > 1 and segments > (1 if len(word) > 3 and first.istitle() else 2)
            )
        # The spaces may part words or syllables. Names of phones, such as AH0, are long too, but are ASCII.
        if (enclosed or _ONLY_IN_IPA.search(first)) and 2 * sum(map(_is_syllable, first.split())) > stretches:
            return True
        if first.isascii() and stretches > len(word.split()):
            return False
        return segments > (2 if enclosed else 2.5) * stretches

    if 2 * sum(is_unsegmented(word, text) for _, word, text in sample) <= len(sample):
        return "spaced"
    texts = "".join(text for _, _, text in sample)
    return "sampa" if sampa.has_its_characters(texts) and _ONLY_IN_SAMPA.search(texts) else "ipa"


def _is_syllable(stretch: str) -> bool:
    """Whether it has both a vowel and a consonant."""
    return {is_nucleus(letter) for letter in stretch if unicodedata.category(letter) == "Ll"} == {True, False}


def respelt(written: list[Written], symbols: Sequence[tuple[str, str]]) -> list[Written]:
    """In one pass from the left, in which the longest of the `symbols` wins."""
    if not (readings := dict(symbols)):
        return written
    pattern = re.compile("|".join(map(re.escape, sorted(readings, key=len, reverse=True))))
    return [(number, word, pattern.sub(lambda match: readings[match[0]], text)) for number, word, text in written]


def segmented(written: Sequence[Written], style: str | None, phones: Collection[str], source: str) -> Iterable[Row]:
    found = style or style_of(written[:SAMPLE_SIZE])
    if found == "ipa":
        return _ipa_rows(written, phones, source)
    if found == "sampa":
        return _sampa_rows(written, phones, source)
    rows = [(number, word, tuple(map(sys.intern, text.split()))) for number, word, text in written]
    return iter(rows) if style else standardised(rows, phones, source)


def standardised(spaced: Iterable[Row], phones: Collection[str], source: str) -> Iterator[Row]:
    """Spaced symbols with one variant to a row, and with marks that are ˈ ˌ . and stand alone. `phones` are kept."""
    rows = list(spaced)
    inventory = set(chain.from_iterable(row[2] for row in rows))
    if any(map(_CELL_SYNTAX.search, inventory.difference(phones))):
        variants = spaced_variants([(number, word, " ".join(symbols)) for number, word, symbols in rows], source)
        rows = [(number, word, interned(text.split())) for number, word, text in variants]
        inventory = set(chain.from_iterable(row[2] for row in rows))
    if readings := spaced_readings(rows, inventory, phones, source):
        rows = [(n, word, interned(" ".join(map(readings.get, own, own)).split()) or own) for n, word, own in rows]
    if readings or {BOUNDARY, PRIMARY} <= inventory:
        for place, (number, word, symbols) in enumerate(rows):
            if BOUNDARY in symbols and (". ˈ" in (text := " ".join(symbols)) or ". ˌ" in text):
                rows[place] = number, word, interned(text.replace(". ˈ", PRIMARY).replace(". ˌ", SECONDARY).split())
    return iter(rows)


def interned(symbols: Iterable[str]) -> tuple[str, ...]:
    return tuple(map(sys.intern, symbols))


def syllabified(syllables: Iterable[tuple[str, Sequence[str]]]) -> tuple[str, ...]:
    """The symbols of (stress digit, phones) pairs. A stress mark is a boundary too."""
    symbols: list[str] = []
    for stress, phones in syllables:
        mark = {"1": PRIMARY, "2": SECONDARY}.get(stress, BOUNDARY)
        if phones:
            symbols += [mark, *phones] if symbols or mark != BOUNDARY else phones
    return interned(symbols)


def _ipa_rows(written: Sequence[Written], phones: Collection[str], source: str) -> Rows:
    variants = without_stand_ins(ipa_variants(written, source), phones, source)
    texts = [_tidied(word, text) if "-" in text or BOUNDARY in text else text for _, word, text in variants]
    pronunciations = cut_ipa(texts, phones)
    for index in np.flatnonzero(np.diff(pronunciations.strings.bounds) == 0).tolist():
        number, word, _ = variants[index]
        raise InputError(f"{word!r} has an empty pronunciation", source, number, text=f"{word} {texts[index]}")
    lines, words = np.fromiter(map(itemgetter(0), variants), np.int32), list(map(itemgetter(1), variants))
    return Rows(lines, words, _with_monosyllables_marked(pronunciations))


def _tidied(word: str, text: str) -> str:
    """A hyphen repeats the word's own, or else parts syllables."""
    return _SPARE_BOUNDARY.sub("", text.strip("-").replace("-", " " if "-" in word else BOUNDARY))


def _with_monosyllables_marked(pronunciations: Pronunciations) -> Pronunciations:
    """Dictionaries leave out the stress mark where there is only one syllable to bear it."""
    names, strings = pronunciations.names, pronunciations.strings
    if PRIMARY not in names:
        return pronunciations
    counts = np.array([2 if name in (PRIMARY, SECONDARY) else is_nucleus(name) for name in names], np.int8)
    is_unmarked = sums(strings._replace(items=counts[strings.items])) == 1
    items = np.insert(strings.items, strings.bounds[:-1][is_unmarked], names.index(PRIMARY))
    return Pronunciations(names, from_lengths(np.diff(strings.bounds) + is_unmarked, items))


def _sampa_rows(written: Sequence[Written], phones: Collection[str], source: str) -> Iterator[Row]:
    variants = sampa_variants(written, source)
    sample = variants[:SAMPLE_SIZE]
    spaced = 2 * sum(text.count(" ") > word.count(" ") for _, word, text in sample) > len(sample)
    segment = sampa.segmenter("\n".join(text for _, _, text in variants), phones, spaced)
    for number, word, text in variants:
        symbols = segment(text)
        if MARKS.issuperset(symbols):
            raise InputError(f"{word!r} has an empty pronunciation", source, number, text=f"{word} {text}")
        yield number, word, interned(symbols)
