"""One training set, and the forms in which systems take it."""

import time
from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple, TypeVar

import numpy as np

from fst.layout import Strings
from fst.machine import Symbols
from fst.strings import from_lengths, unpack
from g2p_fst.baselines.resources import Resources
from g2p_fst.baselines.segmenters import Segmenter, train_segmenter
from g2p_fst.baselines.system import Pronunciation
from g2p_fst.lexicon.entries import Entry
from g2p_fst.lexicon.marking import Sound
from g2p_fst.ngram.aligned_lexicon import AlignedLexicon

Value = TypeVar("Value", bound=Hashable)


class Examples(NamedTuple):
    """A class for each letter of the training words."""

    letters: Strings
    classes: np.ndarray
    inventory: list[tuple[Any, ...]]
    """By class: its symbols, or its sounds."""
    alphabet: Symbols
    encode: Callable[[Sequence[str]], Strings]
    """From spellings."""
    write: Callable[[Sequence[Any]], Pronunciation] = tuple

    def pronunciations(self, letters: Strings, classes: np.ndarray) -> list[Pronunciation]:
        words = unpack(letters._replace(items=classes))
        return [self.write([item for number in word for item in self.inventory[number]]) for word in words]

    def with_marks(self, names: Symbols, known: np.ndarray, guess: Callable[[Sequence[str]], np.ndarray]) -> "Examples":
        """Marks become silent letters. `known` and `guess` give each letter the mark before it, from 1, or 0."""
        inventory = self.inventory if () in self.inventory else [*self.inventory, ()]

        def marked(letters: Strings, marks: np.ndarray) -> Strings:
            places = np.flatnonzero(marks)
            items = np.insert(letters.items, places, len(self.alphabet) - 1 + marks[places])
            return from_lengths(np.diff(letters.bounds + np.searchsorted(places, letters.bounds)), items)

        return Examples(
            marked(self.letters, known),
            np.insert(self.classes, np.flatnonzero(known), inventory.index(())),
            inventory,
            (*self.alphabet, *names),
            lambda spellings: marked(self.encode(spellings), guess(spellings)),
            self.write,
        )


class Training:
    def __init__(self, entries: Sequence[Entry], resources: Resources) -> None:
        started = time.perf_counter()
        self.entries, self.lexicon, self.resources = entries, AlignedLexicon(entries), resources
        self.aligning_seconds = time.perf_counter() - started
        self._segmenters: dict[str, Segmenter] = {}
        self.segmenter_seconds: dict[str, float] = {}

    def segmenter(self, name: str) -> Segmenter:
        if name not in self._segmenters:
            started = time.perf_counter()
            self._segmenters[name] = train_segmenter(name, self.lexicon, self.resources)
            self.segmenter_seconds[name] = time.perf_counter() - started
        return self._segmenters[name]

    def morpheme_starts(self, segmenter: str, spellings: Sequence[str]) -> np.ndarray:
        """By letter: 1 if a morpheme other than its word's first starts there."""
        cuts = zip(spellings, self.segmenter(segmenter)(spellings), strict=True)
        return np.array([place in own for spelling, own in cuts for place in range(len(spelling))], np.int32)

    def letter_sounds(self, on_nucleus: bool) -> list[tuple[Sound, ...]]:
        """For each letter of the training words, with only the marks that the lexicon has."""
        lexicon = self.lexicon
        words = (lexicon.marking.read(entry.symbols, on_nucleus) for entry in lexicon.entries)
        rows = zip(words, lexicon.phone_bounds, strict=True)
        return [tuple(word[start:end]) for word, bounds in rows for start, end in pairwise(bounds)]

    def examples(self, stress: bool = True, segmenter: str = "", stressed_vowels: bool = False) -> Examples:
        """Without `stress`, no marks are learnt. With `stressed_vowels`, a stress belongs to its nucleus's letter."""
        lexicon, aligned = self.lexicon, self.lexicon.aligned
        examples = Examples(aligned.letters, aligned.chunks, aligned.inventory, lexicon.alphabet, lexicon.encode)
        if not stress:
            plain, inventory = numbered(map(lexicon.marking.phones, aligned.inventory))
            examples = examples._replace(classes=plain[aligned.chunks], inventory=inventory)
        elif stressed_vowels:
            classes, sounds = numbered(self.letter_sounds(on_nucleus=True))
            examples = examples._replace(classes=classes, inventory=sounds, write=lexicon.marking.write)
        if not segmenter:
            return examples
        known = self.morpheme_starts(segmenter, lexicon.spellings)
        return examples.with_marks(("<morpheme>",), known, lambda spellings: self.morpheme_starts(segmenter, spellings))


def numbered(values: Iterable[Value]) -> tuple[np.ndarray, list[Value]]:
    """Each value's number, and the different values."""
    numbers: dict[Value, int] = {}
    return np.array([numbers.setdefault(value, len(numbers)) for value in values], np.int32), list(numbers)
