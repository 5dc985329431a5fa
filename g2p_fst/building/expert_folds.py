"""The parts of a small lexicon on which its experts are cross-validated.

They all keep the whole lexicon's alignment and symbols, so that a tagger of one part also serves the whole model.
"""

import math
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

import numpy as np

from fst.input_trie import input_trie
from fst.strings import select, unpack
from g2p_fst.archive.contents import Archive
from g2p_fst.archive.stages import NGRAM_TRIE
from g2p_fst.building.expert_ngrams import expert_ngrams
from g2p_fst.building.ngram_selection import TrainingData
from g2p_fst.building.recipe import Recipe
from g2p_fst.lexicon.entries import Entry
from g2p_fst.lexicon.splits import folds
from g2p_fst.ngram.graphones import Aligned
from g2p_fst.ngram.joint import Estimator

FOLDS = 5
FEWEST_WORDS, MOST_ENTRIES = 25, 3_000
ENOUGH_HELD_OUT = 400
"""No further fold is trained once so many entries are held out, the dev entries included."""


class Fold(NamedTuple):
    archive: Archive
    """Its n-grams have learnt only the `kept` rows of the alignment."""
    kept: np.ndarray
    held_out: list[Entry]


def cross_validates(recipe: Recipe, entries: int) -> bool:
    """A morphology would know the held-out words' stems from the whole lexicon."""
    analyses = recipe.grammar and recipe.grammar.morphology_files() and "morphology" not in recipe.without
    return entries < MOST_ENTRIES and not analyses


def folds_of(archive: Archive, data: TrainingData, words: list[str], recipe: Recipe) -> list[Fold]:
    """None for a handful of words. A rule's spare example has no word, and is always kept."""
    aligned = data.aligned
    chunks = aligned.letters._replace(items=aligned.chunks)
    entries = [
        Entry(words[entry], tuple(symbol for chunk in own for symbol in aligned.inventory[chunk]))
        for entry, own in zip(aligned.entries.tolist(), unpack(chunks), strict=True)
        if entry < len(words)
    ]
    listed = [entry for entry in entries if entry.word]
    if len({entry.word.lower() for entry in listed}) < FEWEST_WORDS:
        return []

    def fold(held_out: list[Entry]) -> Fold:
        withheld = {entry.word for entry in held_out}
        kept = np.flatnonzero([entry.word not in withheld for entry in entries])
        own = Aligned(
            np.arange(len(kept)), select(aligned.letters, kept), select(chunks, kept).items, aligned.inventory
        )
        ngram = Estimator(own, len(kept), data.alphabet, recipe.order).estimate(max_ngrams=recipe.max_ngrams).machine
        others = expert_ngrams(data._replace(aligned=own, training_entries=len(kept)), recipe)
        machines = archive.machines | others | {"ngram": ngram}
        model = replace(archive, machines=machines, attachments=archive.attachments | {NGRAM_TRIE: input_trie(ngram)})
        return Fold(model, kept, held_out)

    wanted = max(1, math.ceil((ENOUGH_HELD_OUT - len(data.held_out)) * FOLDS / len(listed)))
    return [fold(held_out) for _, held_out in islice(folds(listed, FOLDS, by_stem=False), wanted)]
