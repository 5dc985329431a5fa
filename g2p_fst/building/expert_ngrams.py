"""The n-grams that only the experts use."""

from contextlib import suppress
from dataclasses import replace

from fst.machine import Machine, symbol_table
from fst.strings import reversal, substituted
from g2p_fst.building.ngram_selection import TrainingData
from g2p_fst.building.recipe import Recipe
from g2p_fst.experts.ngram_experts import PHONE_ORDERS, sounds_of, weighted_ngrams
from g2p_fst.experts.storage import DEFAULT_WEIGHTS, TrainedExperts
from g2p_fst.ngram.graphones import Aligned
from g2p_fst.ngram.joint import Estimator
from g2p_fst.symbols.chunks import chunk_symbols, symbols_in

REVERSED_ORDER = 7
MOST_LETTERS = 2_000_000
"""From a larger lexicon the tagger learns what these n-grams know, and they would double the model's size."""


def wanted_ngrams(recipe: Recipe) -> list[str]:
    """All while the experts are trained, and afterwards those that were given a weight."""
    if path := recipe.experts_file():
        with suppress(OSError, ValueError):  # the fault is reported when the experts are read
            return weighted_ngrams(TrainedExperts.unpack(path.read_bytes()).weights)
    return weighted_ngrams(DEFAULT_WEIGHTS) if recipe.has_experts else []


def expert_ngrams(data: TrainingData, recipe: Recipe) -> dict[str, Machine]:
    wanted = [] if recipe.best and len(data.aligned.letters.items) > MOST_LETTERS else wanted_ngrams(recipe)
    machines = {"reversed": _reversed_ngram(data, recipe)} if "reversed" in wanted else {}
    return machines | (_phone_ngrams(data, recipe) if "phones" in wanted else {})


def _reversed_ngram(data: TrainingData, recipe: Recipe) -> Machine:
    """From each word's last letter to its first."""
    aligned, order = data.aligned, reversal(data.aligned.letters)
    backwards = replace(
        aligned, letters=aligned.letters._replace(items=aligned.letters.items[order]), chunks=aligned.chunks[order]
    )
    estimator = Estimator(backwards, data.training_entries, data.alphabet, min(recipe.order, REVERSED_ORDER))
    return estimator.estimate(max_ngrams=recipe.max_ngrams).machine


def _phone_ngrams(data: TrainingData, recipe: Recipe) -> dict[str, Machine]:
    """Each is a joint n-gram in which a phone is its own letter."""
    aligned, chunks = data.aligned, chunk_symbols(data.aligned.inventory)
    phones = symbol_table(sorted(symbols_in(chunks)))
    sounds = substituted(aligned.letters._replace(items=aligned.chunks + 1), sounds_of(chunks, phones))
    spoken = Aligned(aligned.entries, sounds, sounds.items - 1, [(phone,) for phone in phones[1:]])
    return {
        name: Estimator(spoken, data.training_entries, phones, order).estimate(max_ngrams=recipe.max_ngrams).machine
        for name, order in PHONE_ORDERS.items()
    }
