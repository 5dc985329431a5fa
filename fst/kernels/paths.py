"""The cheapest distinct strings of a lattice."""

from typing import Any

import numpy as np

from fst.kernels.basics import INFINITY, clear, inlined, kernel, number_of, wide
from fst.layout import FULL, Lattice, MachineView, Paths, Results

OUTPUT_FULL = -5
END = -1
"""The node after a final weight."""


@kernel
def distinct_strings(
    lattice: Lattice, equivalence: MachineView, limit: int, paths: Paths, string: int, results: Results
) -> int:
    """Appends up to `limit` strings to the results, cheapest first, and gives their number.

    A* over (node, image of the labels so far under `equivalence`), with the lattice's exact futures. Expanding each
    pair only once makes the strings distinct (Mohri and Riley's determinisation on demand). Prefix 0 is empty.
    """
    if lattice.size[0].is_string:
        length = lattice.size[0].nodes - 1
        end = _add_row(results, string, wide(length), np.float64(lattice.nodes[0].future))
        if end == OUTPUT_FULL:
            return OUTPUT_FULL
        for place in range(length):
            results.labels[end - length + place] = lattice.arcs[place].label
        return 1
    clear(paths.prefixes)
    clear(paths.expanded)
    size, found = 1, 0
    _fill(_make_room(paths, wide(0), np.float64(lattice.nodes[0].future)), 0.0, 0, 0, 0, equivalence.start)
    while size > 0 and found < limit:
        top = paths.heap[0]
        cost, number, prefix, image, state = top.cost, top.node, wide(top.prefix), wide(top.image), wide(top.state)
        size = _pop(paths, size)
        known = paths.expanded.used[0]
        pair = number_of(paths.expanded, ((image * (equivalence.size + 1) + state) << 32) + number)
        if pair == FULL:
            return FULL
        if pair < known:
            continue
        if number == END:
            if _add_string(paths, prefix, cost, string, results) == OUTPUT_FULL:
                return OUTPUT_FULL
            found += 1
            continue
        node = lattice.nodes[number]
        if size + 1 + lattice.nodes[number + 1].first - node.first > paths.heap_capacity:
            return FULL
        if node.final < INFINITY:
            _fill(_make_room(paths, size, cost + node.final), cost + node.final, END, prefix, image, 0)
            size += 1
        for place in range(node.first, lattice.nodes[number + 1].first):
            arc = lattice.arcs[place]
            longer = longer_image = _extended(paths, prefix, arc.label)
            onward = state
            if equivalence.size > 0:
                longer_image = image
                if arc.label != 0:
                    move = equivalence.arcs[equivalence.states[state].first + arc.label - 1]
                    longer_image, onward = _extended(paths, image, move.output), wide(move.target)
            if longer == FULL or longer_image == FULL:
                return FULL
            estimate = cost + arc.weight + lattice.nodes[arc.target].future
            _fill(_make_room(paths, size, estimate), cost + arc.weight, arc.target, longer, longer_image, onward)
            size += 1
    return found


@inlined
def _extended(paths: Paths, prefix: int, label: int) -> int:
    if label == 0:
        return prefix
    number = number_of(paths.prefixes, (prefix << 32) + label)
    return FULL if number == FULL else number + 1


@kernel
def _add_string(paths: Paths, prefix: int, cost: float, string: int, results: Results) -> int:
    length, rest = 0, prefix
    while rest != 0:
        length, rest = length + 1, paths.prefixes.keys[rest - 1] >> 32
    end = _add_row(results, string, wide(length), cost)
    if end == OUTPUT_FULL:
        return OUTPUT_FULL
    for place in range(length):
        key = paths.prefixes.keys[prefix - 1]
        results.labels[end - 1 - place], prefix = key & 0xFFFFFFFF, key >> 32
    return 0


@inlined
def _add_row(results: Results, string: int, length: int, cost: float) -> int:
    """Where the new row's labels end."""
    used = results.used[0]
    end = length + (results.rows[used - 1].end if used > 0 else 0)
    if used == results.capacity or end > results.label_capacity:
        return OUTPUT_FULL
    row = results.rows[used]
    row.string, row.end, row.cost = string, end, cost
    results.used[0] = used + 1
    return end


@inlined
def _fill(item: Any, cost: float, node: int, prefix: int, image: int, state: int) -> None:
    item.cost, item.node, item.prefix, item.image, item.state = cost, node, prefix, image, state


@inlined
def _move(heap: np.ndarray, source: int, target: int) -> None:
    old = heap[source]
    heap[target].estimate = old.estimate
    _fill(heap[target], old.cost, old.node, old.prefix, old.image, old.state)


@inlined
def _make_room(paths: Paths, size: int, estimate: float) -> Any:
    """The heap item for a new path with this estimate."""
    place = size
    # Among equals the newest goes first, so that a tie is followed to its end and not explored in breadth.
    while place > 0 and paths.heap[(place - 1) >> 1].estimate >= estimate:
        _move(paths.heap, (place - 1) >> 1, place)
        place = (place - 1) >> 1
    paths.heap[place].estimate = estimate
    return paths.heap[place]


@kernel
def _pop(paths: Paths, size: int) -> int:
    heap, last, place = paths.heap, size - 1, 0
    while 2 * place + 1 < last:
        child = 2 * place + 1
        child += child + 1 < last and heap[child + 1].estimate < heap[child].estimate
        if heap[child].estimate >= heap[last].estimate:
            break
        _move(heap, child, wide(place))
        place = child
    _move(heap, last, wide(place))
    return last
