"""The n-grams that only the experts use."""

from dataclasses import replace

from fst.machine import Machine, symbol_table
from fst.strings import reversal, substituted
from g2p_fst.building.ngram_selection import TrainingData
from g2p_fst.building.recipe import Recipe
from g2p_fst.experts.ngram_experts import PHONE_ORDERS, sounds_of
from g2p_fst.ngram.graphones import Aligned
from g2p_fst.ngram.joint import Estimator
from g2p_fst.symbols.chunks import chunk_symbols, symbols_in

REVERSED_ORDER = 7


def expert_ngrams(data: TrainingData, recipe: Recipe) -> dict[str, Machine]:
    return {"reversed": _reversed_ngram(data, recipe), **_phone_ngrams(data, recipe)}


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
