"""An n-gram as a weighted transducer: a state for each context, with back-off as an epsilon arc."""

import numpy as np

from fst.machine import ARC, STATE, Machine, Symbols
from g2p_fst.ngram.counts import END, FIRST_TOKEN, START
from g2p_fst.ngram.smoothing import Ngram


def ngram_machine(
    ngram: Ngram, reads: np.ndarray, writes: np.ndarray, inputs: Symbols, outputs: Symbols, failure_arcs: bool = False
) -> Machine:
    """Token t becomes an arc `reads[t]:writes[t]`. State 0 is the empty context.

    With `failure_arcs` the weights are left as they are, which suits only a search that reads epsilons as failures.
    """
    ngram = ngram if failure_arcs else without_early_backoff(ngram)
    parts, backoffs = [], _arcs(0, 0, np.zeros(0), np.zeros(0, np.int32))
    start, first, states = 0, 0, 1
    below = np.zeros(1, np.int32)  # the state that each n-gram of the level below leads to
    for order, level in enumerate(ngram.levels):  # each fills the states from `first` on, which are its contexts
        leads_to, origins = below[level.suffixes], below[level.contexts] - first
        probabilities = ngram.probabilities[order]
        finals, sources, arcs = np.full(states - first, np.inf, np.float32), np.arange(len(backoffs)), backoffs
        finals[origins[level.tokens == END]] = -np.log(probabilities[level.tokens == END])
        first = states
        if order + 1 < len(ngram.levels):
            contexts = np.flatnonzero(np.bincount(ngram.levels[order + 1].contexts))
            backoffs = _arcs(0, 0, ngram.backoffs[order + 1][contexts], leads_to[contexts])
            states += len(contexts)
            leads_to[contexts] = np.arange(first, states)
        if order == 0:
            start = int(leads_to[START])
        real = level.tokens >= FIRST_TOKEN
        own = _arcs(reads[level.tokens[real]], writes[level.tokens[real]], probabilities[real], leads_to[real])
        sources, arcs = np.append(sources, origins[real]), np.append(arcs, own)
        parts.append(Machine.from_arrays(0, finals, sources, arcs, inputs, outputs))
        below = leads_to
    table = np.concatenate([part.states for part in parts], dtype=STATE)
    table["first"] = np.cumsum(table["arcs"]) - table["arcs"]
    return Machine(start, table, np.concatenate([part.arcs for part in parts], dtype=ARC), inputs, outputs)


def without_early_backoff(ngram: Ngram) -> Ngram:
    """Makes epsilon arcs mean the same as failure arcs.

    With epsilon arcs a path may back off from h although h has an arc for t, to reach the shorter context h't for less
    than through ht. Backing off from ht is made that cheap, so no path gains by it and the search need not try:

        p(t | h) gamma(ht)  >=  gamma(h) p(t | h')
    """
    probabilities, backoffs = list(ngram.probabilities), list(ngram.backoffs)
    for order, level in enumerate(ngram.levels[1:], 1):
        early = backoffs[order][level.contexts] * probabilities[order - 1][level.suffixes]
        probabilities[order] = np.maximum(probabilities[order], early)  # only pruning can make this bite
        if order + 1 < len(backoffs):
            backoffs[order + 1] = np.maximum(backoffs[order + 1], early / probabilities[order])
    return Ngram(ngram.levels, probabilities, backoffs)


def _arcs(
    reads: np.ndarray | int, writes: np.ndarray | int, probabilities: np.ndarray, targets: np.ndarray
) -> np.ndarray:
    arcs = np.empty(len(targets), ARC)
    arcs["input"], arcs["output"], arcs["weight"], arcs["target"] = reads, writes, -np.log(probabilities), targets
    return arcs
