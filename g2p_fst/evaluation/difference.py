"""The words that two models pronounce differently and, given a reference lexicon, which were fixed or broken."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from g2p_fst.decoding.answers import Request
from g2p_fst.decoding.decoder import Decoder
from g2p_fst.decoding.streaming import batched
from g2p_fst.errors import InputError
from g2p_fst.evaluation.scores import score
from g2p_fst.lexicon.detection import is_word_list
from g2p_fst.lexicon.entries import Entry, Format
from g2p_fst.lexicon.formats import parse_lexicon
from g2p_fst.lexicon.inference import infer_notation
from g2p_fst.lexicon.text import read_lines_or_zip

VERDICTS = {(False, True): "fixed", (True, False): "broken", (False, False): "still wrong", (True, True): "still right"}
"""By whether the old and the new pronunciation are right."""

Words = dict[str, list[Entry]]
"""Each word with its reference entries, of which a word list has none."""


class Pair(NamedTuple):
    """A pronunciation is empty if that model has none."""

    word: str
    old: str
    new: str

    def verdict(self, references: list[Entry], level: str) -> str:
        old, new = (score(references, {self.word: [tuple(text.split())]}) for text in (self.old, self.new))
        return VERDICTS[getattr(old, level) == 0, getattr(new, level) == 0]


def read_words(path: Path, format: Format = None) -> Words:
    """A file is a word list unless a format is given, or it looks like a lexicon."""
    content = read_lines_or_zip(path)
    if format is None and isinstance(content, list):
        lines = [line for line in map(str.strip, content) if line]
        if not lines:
            raise InputError("there are no words in this file", path)
        if is_word_list(lines):
            return {word: [] for word in lines}
    words: Words = {}
    for entry in parse_lexicon(content, path, format):
        words.setdefault(entry.word, []).append(entry)
    return words


def strictest_level(entries: Sequence[Entry]) -> str:
    """A model is not held to marks that the reference does not write."""
    notation = infer_notation(entries)
    if notation.stress == "none":
        return "phones"
    return "exact" if notation.syllables else "stress"


def pronounce_with_both(old: Decoder, new: Decoder, words: Words, lookup: bool) -> Iterator[Pair]:
    for batch in batched(words):
        yield from map(Pair, batch, best_of(old, batch, lookup), best_of(new, batch, lookup))


def best_of(decoder: Decoder, batch: list[str], lookup: bool = True) -> list[str]:
    rows = decoder.decode(batch, Request(lookup=lookup)).rows
    found = dict(zip(rows.words.tolist(), rows.texts, strict=True))
    return [found.get(index, "") for index in range(len(batch))]
