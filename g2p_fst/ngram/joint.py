"""The joint n-gram: aligned entries in, the `ngram` and `chunks` machines out."""

from typing import NamedTuple

import numpy as np

from fst.machine import Machine, Symbols
from fst.memory import release_memory
from fst.strings import numbered, paired, select, span, tally
from g2p_fst.ngram import counts, smoothing
from g2p_fst.ngram.counts import FIRST_TOKEN
from g2p_fst.ngram.graphones import Aligned
from g2p_fst.ngram.pruning import prune
from g2p_fst.ngram.transducer import ngram_machine
from g2p_fst.symbols.chunks import chunk_of, chunk_symbols

DISCOUNT_SCALE = 1.1
"""New words are less like the lexicon than its entries are like each other, so the formulas discount too little."""


class Joint(NamedTuple):
    machine: Machine
    """Letters to chunks, one for one."""
    order: int
    ngrams: int
    graphones: int


class Estimator:
    """Counts the graphones of the first `training_entries`. The rest are held out."""

    def __init__(self, aligned: Aligned, training_entries: int, alphabet: Symbols, order: int) -> None:
        split = int(np.searchsorted(aligned.entries, training_entries))
        end = aligned.letters.bounds[split]
        pairs, items = numbered(paired(aligned.letters.items, aligned.chunks, len(aligned.inventory)))
        is_known = tally(items[:end], len(pairs)) > 0
        known = pairs[is_known]
        numbers = np.where(is_known, np.cumsum(is_known) - 1 + FIRST_TOKEN, -1)
        tokens = aligned.letters._replace(items=numbers.astype("i2" if numbers.max() < 1 << 15 else "i4")[items])
        del items
        self._reads, chunks = np.divmod(np.append([0] * FIRST_TOKEN, known), len(aligned.inventory))
        self._writes, self._tables = chunks + 1, (alphabet, chunk_symbols(aligned.inventory))
        self._held_out = select(tokens, np.arange(split, tokens.total))
        self.levels = counts.count(span(tokens, 0, split), len(chunks), order)
        del tokens
        release_memory()
        self._counts = smoothing.adjusted_counts(self.levels)

    def estimate(self, fit_discounts: bool = False, max_ngrams: int | None = None) -> Joint:
        """The discounts come from the formulas, or are fitted to the held-out entries."""
        discounts = smoothing.estimate_discounts(self._counts, DISCOUNT_SCALE)
        if fit_discounts:
            discounts = smoothing.tune_discounts(self.levels, self._counts, discounts, self._held_out)
        ngram = smoothing.kneser_ney(self.levels, self._counts, discounts)
        if max_ngrams is not None:
            release_memory()
            ngram = prune(ngram, max_ngrams)
        release_memory()
        return self.convert(ngram)

    def convert(self, ngram: smoothing.Ngram, failure_arcs: bool = False) -> Joint:
        machine = ngram_machine(ngram, self._reads, self._writes, *self._tables, failure_arcs)
        size = sum(len(level.tokens) for level in ngram.levels)
        return Joint(machine, len(ngram.levels), size, len(self._reads) - FIRST_TOKEN)


def chunk_machine(chunks: Symbols, phones: Symbols) -> Machine:
    """Spells chunks out as symbols. It refuses a word in which every letter is silent."""
    spelling_out = Machine.substitution({name: chunk_of(name) for name in chunks[1:]}, chunks, phones)
    sources, start = spelling_out.sources(), len(spelling_out.states)
    opening = spelling_out.arcs[sources == 0]
    opening["target"][opening["output"] == 0] = start
    finals = np.append(spelling_out.states["final"], np.inf)
    sources = np.append(sources, np.full(len(opening), start))
    return Machine.from_arrays(start, finals, sources, np.append(spelling_out.arcs, opening), chunks, phones)
