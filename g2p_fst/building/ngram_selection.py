"""Chooses between variants of the n-gram by their word errors on held-out entries."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fst.cascade import Cascade
from fst.layout import Strings
from fst.machine import Machine, Symbols, symbol_table
from fst.strings import Speller, select
from g2p_fst.archive.manifest import BEAM
from g2p_fst.building.recipe import Recipe
from g2p_fst.lexicon.entries import Entry
from g2p_fst.ngram import context
from g2p_fst.ngram.graphones import Aligned
from g2p_fst.ngram.joint import Estimator, Joint, chunk_machine
from g2p_fst.progress import Reporter
from g2p_fst.symbols.chunks import symbols_in
from g2p_fst.symbols.constraints import notation_constraints
from g2p_fst.symbols.notation import SECONDARY, Notation

MOST_DEV_WORDS = 15_000
FEWEST_WORDS_FOR_BEAM = 2_000
BEAM_ERRORS = 0.002
NARROWEST_BEAM = 7.0


class TrainingData(NamedTuple):
    aligned: Aligned
    training_entries: int
    alphabet: Symbols
    notation: Notation
    held_out: list[Entry]
    held_out_letters: Strings


class Variant(NamedTuple):
    joint: Joint
    context: Machine | None = None
    sharpness: float = 1.0


def select_variant(data: TrainingData, recipe: Recipe, reporter: Reporter) -> Variant:
    """Tries fitted discounts, then marks for the letter ahead, and keeps each only if it makes fewer errors."""
    look_ahead = False if recipe.has_experts else recipe.look_ahead  # the tagger sees further than any mark
    first, estimator = _variant(data, recipe, bool(look_ahead), False)
    if not data.held_out:
        return first
    best, least = first, _word_error(first, data)
    fitted = first._replace(joint=estimator.estimate(True, recipe.max_ngrams))
    del first, estimator
    if fits := (error := _word_error(fitted, data)) < least:
        best, least = fitted, error
    del fitted
    if look_ahead is None:
        marked, _ = _variant(data, recipe, True, fits)
        if (error := _word_error(marked, data)) < least:
            best, least = marked, error
    discounts, ahead = "fitted" if fits else "by formula", "on" if best.context else "off"
    reporter.note(f"Chosen on the dev words ({least:.1%} wrong): discounts {discounts}, look-ahead {ahead}.")
    return best


def _variant(data: TrainingData, recipe: Recipe, look_ahead: bool, fit_discounts: bool) -> tuple[Variant, Estimator]:
    aligned, alphabet = data.aligned, data.alphabet
    if look_ahead:
        vowels = context.vowel_letters(aligned, data.notation.nuclei, alphabet)
        aligned = replace(aligned, letters=context.mark(aligned.letters, vowels, alphabet))
        alphabet = context.marked_alphabet(alphabet)
    estimator = Estimator(aligned, data.training_entries, alphabet, recipe.order)
    joint = estimator.estimate(fit_discounts, recipe.max_ngrams)
    marking = context.context_machine(vowels, data.alphabet, joint.machine) if look_ahead else None
    return Variant(joint, marking), estimator


def narrowest_beam(variant: Variant, data: TrainingData) -> float:
    """The narrowest beam that all but never changes a dev word's answer."""
    if len({entry.word for entry in data.held_out}) < FEWEST_WORDS_FOR_BEAM:
        return BEAM
    guess = _guesser(variant, data)
    reference, beam = guess(BEAM + 3), BEAM + 1
    while beam > NARROWEST_BEAM and len(reference.items() - guess(beam - 1).items()) <= BEAM_ERRORS * len(reference):
        beam -= 1
    return beam


def _word_error(variant: Variant, data: TrainingData) -> float:
    """Secondary stress is ignored: lexicons mark it so unevenly that it would drown the differences."""

    def plain(text: str) -> str:
        return text.replace(SECONDARY + " ", "")

    guesses = {word: plain(text) for word, text in _guesser(variant, data)(BEAM).items()}
    right = {entry.word for entry in data.held_out if guesses.get(entry.word) == plain(" ".join(entry.symbols))}
    return 1 - len(right) / max(1, len(guesses))


def _guesser(variant: Variant, data: TrainingData) -> Callable[[float], dict[str, str]]:
    """A function from a beam to the best pronunciation of each dev word."""
    ngram = variant.joint.machine
    phones = symbol_table(sorted(symbols_in(ngram.outputs)))
    front = [variant.context] if variant.context else []
    after = [chunk_machine(ngram.outputs, phones), *notation_constraints(data.notation, phones).values()]
    cascade, letters = Cascade([*front, ngram, *after], len(front), backoff=True), data.held_out_letters
    unknown = np.searchsorted(letters.bounds, np.flatnonzero(letters.items >= len(data.alphabet)), "right") - 1
    readable = np.setdiff1d(np.arange(letters.total), unknown)
    readable = readable[:: 1 + len(readable) // MOST_DEV_WORDS]

    def guess(beam: float) -> dict[str, str]:
        found = cascade.search(select(letters, readable), beam=beam)
        words = (data.held_out[index].word for index in readable[found.strings].tolist())
        return dict(zip(words, Speller(phones)(found.outputs), strict=True))

    return guess
