"""Aligned entries as the letter tagger learns from them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fst.layout import Strings
from fst.machine import Symbols
from fst.strings import from_lengths, select
from g2p_fst.experts.tagger_shape import MOST_CLASSES, cases_of
from g2p_fst.ngram.context import vowel_letters
from g2p_fst.ngram.graphones import Aligned
from g2p_fst.symbols.chunks import chunk_symbols
from g2p_fst.symbols.notation import PRIMARY, Notation


class Doubts(NamedTuple):
    """By head (no context, left, right) and letter: the class that a teacher held next likeliest, and its share."""

    rivals: np.ndarray
    shares: np.ndarray


class Examples(NamedTuple):
    letters: Strings
    targets: np.ndarray
    cases: np.ndarray
    alphabet: Symbols
    vowels: np.ndarray
    classes: list[str]
    has_nucleus: np.ndarray
    has_stress: np.ndarray
    """These two have an item for each class, then for the rest, then for the edge of the word."""
    doubts: Doubts | None = None


def examples_of(aligned: Aligned, words: Sequence[str], alphabet: Symbols, notation: Notation) -> Examples:
    """From the first `len(words)` entries. Nothing depends on the others, or on how chunks happen to be numbered."""
    used = np.flatnonzero(aligned.entries < len(words))
    letters = select(aligned.letters, used)
    aligned = Aligned(aligned.entries[used], letters, aligned.chunks[: len(letters.items)], aligned.inventory)
    names, counts = chunk_symbols(aligned.inventory)[1:], np.bincount(aligned.chunks, minlength=len(aligned.inventory))
    ranked = sorted(np.flatnonzero(counts), key=lambda chunk: (-counts[chunk], names[chunk]))[: MOST_CLASSES - 1]
    class_of = np.full(len(names), len(ranked), np.int32)
    class_of[ranked] = np.arange(len(ranked))
    chunks = [*(aligned.inventory[chunk] for chunk in ranked), (), ()]
    primaries = {s for s in notation.nuclei if s.endswith("1")} if notation.stress == "digits" else {PRIMARY}
    return Examples(
        letters,
        class_of[aligned.chunks],
        cases_of([words[entry] for entry in aligned.entries]),
        alphabet,
        vowel_letters(aligned, notation.nuclei, alphabet)[:-1],
        [names[chunk] for chunk in ranked],
        np.array([not notation.nuclei.isdisjoint(chunk) for chunk in chunks]),
        np.array([not primaries.isdisjoint(chunk) for chunk in chunks]),
    )


def joined(examples: Examples, taught: Examples) -> Examples:
    """The lexicon's examples are repeated until they are about a quarter of all, and are never in doubt."""
    assert taught.doubts is not None
    groups = [examples] * max(1, round(taught.letters.total / examples.letters.total / 3)) + [taught]
    lengths = np.concatenate([np.diff(group.letters.bounds) for group in groups])
    undoubted = int(lengths.sum()) - len(taught.targets)
    return examples._replace(
        letters=from_lengths(lengths, np.concatenate([group.letters.items for group in groups])),
        targets=np.concatenate([group.targets for group in groups]),
        cases=np.concatenate([group.cases for group in groups]),
        doubts=Doubts(*(np.pad(array, ((0, 0), (undoubted, 0))) for array in taught.doubts)),
    )


def part_of(examples: Examples, rows: np.ndarray) -> Examples:
    targets = select(examples.letters._replace(items=examples.targets), rows).items
    return examples._replace(letters=select(examples.letters, rows), targets=targets, cases=examples.cases[rows])
