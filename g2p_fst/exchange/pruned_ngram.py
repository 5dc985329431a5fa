"""A smaller n-gram from the machine alone: an archive does not keep the counts that `ngram.pruning` needs."""

import numpy as np

from fst.machine import Machine


def pruned_ngram(ngram: Machine, most_states: int) -> Machine:
    """Keeps the contexts that are likely and differ most from their back-off. State 0 is the empty context."""
    count, arcs, sources = len(ngram.states), ngram.arcs, ngram.sources()
    if count <= most_states:
        return ngram
    is_backoff = arcs["input"] == 0
    shorter, backoff_costs = np.zeros(count, np.int32), np.zeros(count)
    shorter[sources[is_backoff]], backoff_costs[sources[is_backoff]] = (
        arcs["target"][is_backoff],
        arcs["weight"][is_backoff],
    )
    lengths, contexts = np.zeros(count, np.int8), np.arange(count, dtype=np.int32)
    while contexts.any():
        lengths, contexts = lengths + (contexts > 0), shorter[contexts]
    # A context is first reached from itself less its last graphone.
    lengthening = lengths[arcs["target"]] > lengths[sources]
    prefixes, costs = np.zeros(count, np.int32), np.zeros(count)
    prefixes[arcs["target"][lengthening]], costs[arcs["target"][lengthening]] = (
        sources[lengthening],
        arcs["weight"][lengthening],
    )
    levels = [np.flatnonzero(lengths == length) for length in range(1, lengths.max() + 1)]
    for level in levels:
        costs[level] += costs[prefixes[level]]
    worth = np.exp(-costs) * backoff_costs
    worth[[0, ngram.start]] = np.inf
    for level in reversed(levels):
        for needed in (prefixes, shorter):
            np.maximum.at(worth, needed[level], worth[level])
    kept = np.zeros(count, bool)
    kept[np.lexsort((lengths, -worth))[: max(most_states, 2)]] = True
    numbers = np.cumsum(kept) - 1
    for level in levels:
        dropped = level[~kept[level]]
        numbers[dropped] = numbers[shorter[dropped]]
    own = arcs[kept[sources]]
    own["target"] = numbers[own["target"]]
    finals, origins = ngram.states["final"][kept], numbers[sources[kept[sources]]]
    return Machine.from_arrays(int(numbers[ngram.start]), finals, origins, own, ngram.inputs, ngram.outputs)
