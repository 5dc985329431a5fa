"""The exact cost from each state of a back-off model that a string can meet, to the end of that string."""

import numpy as np

from fst.kernels.basics import INFINITY, ZERO, inlined, kernel, prefetch, wide
from fst.kernels.compose import bias_row
from fst.layout import DEPTHS, FUTURES, LONGEST_INPUT, TRIE_HEAD, Biases, Futures, InputTrie, Lattice, Machines


@kernel
def read_input(lattice: Lattice, inputs: int, futures: Futures) -> int:
    """The length of the one string that the lattice has for the core, or -1 if it has several."""
    length = wide(lattice.nodes[lattice.size[0].nodes - 1].level)
    if length > LONGEST_INPUT:
        return -1
    for place in range(length + 1):
        futures.labels[place] = 0
    for column in range(lattice.size[0].nodes):
        node = lattice.nodes[column]
        if node.final < INFINITY and node.level != length:
            return -1
        for exit_ in range(node.first, lattice.nodes[column + 1].first):
            arc = lattice.arcs[exit_]
            is_read = 0 < arc.label < inputs
            if lattice.nodes[arc.target].level != node.level + is_read:
                return -1
            if is_read:
                if futures.labels[node.level] != 0 and futures.labels[node.level] != arc.label:
                    return -1
                futures.labels[node.level] = arc.label
    return length


@kernel
def find_futures(machines: Machines, futures: Futures, length: int, biases: Biases, string: int) -> bool:
    """future(place, state) = min(back-off + future(place, shorter), arc + bias + future(place + 1, target)).

    The end of the string is read as one more label. False if there is no room.
    """
    trie, costs = machines.trie, futures.costs
    if not _find_blocks(machines, futures, length):
        return False
    costs[futures.spans[(length + 1) * DEPTHS].first] = ZERO
    for place in range(length, -1, -1):
        label, extra = futures.labels[place], wide(futures.extras[place])
        row = bias_row(biases, string, place) if label != 0 else -1
        first = trie.words[TRIE_HEAD + label]
        costs[extra] = ZERO
        for choice in range(trie.words[TRIE_HEAD + label + 1] - first):
            costs[extra + choice] = biases.costs[row + biases.classes[trie.words[first + choice]]] if row >= 0 else ZERO
        here, onward = wide(futures.spans[place * DEPTHS].first), wide(futures.spans[(place + 1) * DEPTHS].first)
        for depth in range(futures.depths[place]):
            own, following = futures.spans[place * DEPTHS + depth], futures.spans[(place + 1) * DEPTHS + depth + 1]
            first, weights, small = wide(own.first), wide(own.block) + 2 + own.arcs, wide(own.small) + 3 * own.arcs
            for state in range(own.states):
                costs[first + state] = trie.weights[weights + state] + costs[here + trie.halves[small + state]]
            if depth == 0:
                costs[here] = INFINITY
            arcs, weights, small = wide(following.arcs), wide(following.block) + 2, wide(following.small)
            if row < 0:
                for arc in range(arcs):
                    cost = trie.weights[weights + arc] + costs[onward + trie.halves[small + arcs + arc]]
                    source = here + trie.halves[small + arc]
                    costs[source] = cost if cost < costs[source] else costs[source]
                continue
            for arc in range(arcs):
                cost = trie.weights[weights + arc] + costs[onward + trie.halves[small + arcs + arc]]
                cost += costs[extra + trie.halves[small + 2 * arcs + arc]]
                source = here + trie.halves[small + arc]
                costs[source] = cost if cost < costs[source] else costs[source]
    return True


@inlined
def _find_blocks(machines: Machines, futures: Futures, length: int) -> bool:
    """For each place, the blocks of the labels that end there, and where their states' futures go."""
    trie, spans, used = machines.trie, futures.spans, 0
    depths = 1
    for place in range(length + 2):
        label = wide(futures.labels[place - 1]) if place else machines.inputs
        before, row = max(place - 1, 0) * DEPTHS, place * DEPTHS
        if place == 0:
            _describe(trie, spans, row, wide(trie.words[2]))
        for depth in range(depths):
            spans[row + depth + 1].block = block = _child(trie, spans, before + depth, label)
            prefetch(trie.words, block)
        spans[row].block, reached = trie.words[2], depths + 1
        for depth in range(reached):
            _describe(trie, spans, row + depth, wide(spans[row + depth].block))
            spans[row + depth].first = used
            used += spans[row + depth].states
            depths = depth + 1 if spans[row + depth].states > 0 else depths if depth else 1
        futures.depths[place], futures.extras[place] = depths, used
        if place <= length:
            read = TRIE_HEAD + futures.labels[place]
            used += 1 + trie.words[read + 1] - trie.words[read]
        if used > FUTURES or depths == DEPTHS:
            return False
    return True


@inlined
def _describe(trie: InputTrie, spans: np.ndarray, index: int, block: int) -> None:
    """A block that is missing, or does not lie within the trie, is empty."""
    span = spans[index]
    span.block = span.arcs = span.states = span.children = span.small = 0
    if 0 < block < trie.size - 2:
        arcs, states, children = trie.halves[2 * block], trie.halves[2 * block + 1], trie.halves[2 * block + 2]
        small = 2 * (block + 2 + wide(arcs) + wide(states) + wide(children)) + wide(children)
        if small + 3 * wide(arcs) + wide(states) <= 2 * trie.size:
            span.block, span.arcs, span.states, span.children, span.small = block, arcs, states, children, small


@inlined
def _child(trie: InputTrie, spans: np.ndarray, index: int, label: int) -> int:
    span = spans[index]
    labels = wide(span.small) - span.children
    rank = first_not_below(trie.halves, labels, wide(span.children), label) - labels
    if rank == span.children or trie.halves[labels + rank] != label:
        return 0
    return wide(trie.words[span.block + 2 + span.arcs + span.states + rank])


@inlined
def first_not_below(halves: np.ndarray, low: int, size: int, wanted: int) -> int:
    if size == 0:
        return low
    while size > 1:
        half = size >> 1
        low += half * (halves[low + half - 1] < wanted)
        size -= half
    return low + (halves[low] < wanted)
