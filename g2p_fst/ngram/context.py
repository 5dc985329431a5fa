"""Marks each consonant letter that stands before a vowel letter, so that short n-grams see one letter ahead."""

import numpy as np

from fst.layout import Strings
from fst.machine import Machine, Symbols, symbol_table
from g2p_fst.ngram.graphones import Aligned
from g2p_fst.symbols.proposals import BEFORE_VOWEL

LEAST_VOCALIC_SHARE = 0.3
"""Keeps out a letter that is nearly always silent, such as an apostrophe, whatever it sounds like when it is not."""


def vowel_letters(aligned: Aligned, nuclei: frozenset[str], alphabet: Symbols) -> np.ndarray:
    """By label, with one more for unknown letters: whether the letter mostly stands for a nucleus."""
    vocalic = np.array([not nuclei.isdisjoint(chunk) for chunk in aligned.inventory])
    sounding = np.array([bool(chunk) for chunk in aligned.inventory])
    as_vowel, as_sound, in_all = (
        np.bincount(aligned.letters.items, weights, len(alphabet) + 1)
        for weights in (vocalic[aligned.chunks], sounding[aligned.chunks], None)
    )
    return np.asarray((as_vowel > as_sound / 2) & (as_vowel > LEAST_VOCALIC_SHARE * in_all))


def marked_alphabet(alphabet: Symbols) -> Symbols:
    """The letters, then their marked forms in the same order."""
    return symbol_table([*alphabet[1:], *(letter + BEFORE_VOWEL for letter in alphabet[1:])])


def mark(letters: Strings, vowels: np.ndarray, alphabet: Symbols) -> Strings:
    is_vowel, known = vowels[letters.items], letters.items < len(alphabet)
    before_vowel = np.roll(is_vowel, -1)
    before_vowel[letters.bounds[1:] - 1] = False
    marked = letters.items + (len(alphabet) - 1) * (before_vowel & ~is_vowel)
    return letters._replace(items=np.where(known, marked, len(marked_alphabet(alphabet))).astype(np.int32))


def context_machine(vowels: np.ndarray, alphabet: Symbols, ngram: Machine) -> Machine:
    """Does what `mark` does. If the n-gram has met only one form of a letter, that one serves for both."""
    free, wants_vowel, wants_no_vowel = range(3)
    met = {ngram.inputs[label] for label in np.flatnonzero(np.bincount(ngram.arcs["input"]))}
    arcs = []
    for label, letter in enumerate(alphabet[1:], 1):
        if vowels[label]:
            arcs += [(source, letter, letter, 0.0, free) for source in (free, wants_vowel)]
            continue
        marked = letter + BEFORE_VOWEL
        for source in (free, wants_no_vowel):
            arcs.append((source, letter, marked if marked in met else letter, 0.0, wants_vowel))
            arcs.append((source, letter, letter if letter in met else marked, 0.0, wants_no_vowel))
    return Machine.from_arcs(arcs, {free: 0.0, wants_no_vowel: 0.0}, alphabet, ngram.inputs)
