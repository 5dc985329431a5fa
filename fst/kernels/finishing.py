"""The best path of a lattice through the last machines, composed only as far as strings have gone, and remembered.

One table look-up then does for a label what each machine in turn would do with a lattice of its own.
"""

import numpy as np

from fst.kernels.basics import INFINITY, ZERO, clear, inlined, kernel, number_of, wide
from fst.kernels.closure import begin, can_rest, final_weight, reach, start_of
from fst.kernels.compose import NO_PATH, finish_string
from fst.kernels.jumps import claim, fetch_span, is_free, renew_if_crowded, span_of
from fst.layout import FULL, TUPLES, Chain, Closure, Composed, Graph, Lattice


@kernel
def finish(lattice: Lattice, chain: Chain, composed: Composed, closure: Closure, graph: Graph, result: Lattice) -> int:
    """Viterbi search over (column, tuple). Writes the cheapest output to `result`."""
    if renew_if_crowded(composed.jumps, 2 * composed.tuples.used[0] > TUPLES):
        clear(composed.tuples)
        number_of(composed.tuples, -1)  # tuple 0 stands before the start's epsilon moves
    nodes, columns = graph.nodes, graph.columns
    clear(graph.table)
    for column in range(lattice.size[0].nodes):
        columns[column].top = -1
    winner, least = NO_PATH, INFINITY
    is_full = not _follow(lattice, chain, composed, closure, graph, wide(-1), wide(0), wide(0), ZERO, wide(0))
    for column in range(lattice.size[0].nodes):
        here, number = lattice.nodes[column], wide(columns[column].top)
        while number >= 0 and not is_full:
            cost, state = nodes[number].cost, wide(nodes[number].state)
            for exit_ in range(here.first, lattice.nodes[column + 1].first):
                arc = lattice.arcs[exit_]
                total, target = cost + arc.weight, wide(arc.target)
                label = wide(arc.label)
                is_full |= not _follow(lattice, chain, composed, closure, graph, number, state, label, total, target)
            if here.final < INFINITY and cost + here.final + composed.finals[state] < least:
                winner, least = number, cost + here.final + composed.finals[state]
            number = wide(nodes[number].below)
    if is_full:
        return FULL
    if winner < 0:
        return winner
    length = 0
    while winner >= 0:
        output = wide(nodes[winner].label)
        while output != 0:
            if length == graph.table.capacity:
                return FULL
            key = composed.jumps.written.keys[output - 1]
            graph.stack[length], output, length = key & 0xFFFFFFFF, key >> 32, length + 1
        winner = wide(nodes[winner].parent)
    for place in range(length):
        result.arcs[place].label = graph.stack[length - 1 - place]
    finish_string(result, wide(length), least)
    return 0


@inlined
def _follow(
    lattice: Lattice,
    chain: Chain,
    composed: Composed,
    closure: Closure,
    graph: Graph,
    parent: int,
    state: int,
    label: int,
    cost: np.float32,
    column: int,
) -> bool:
    jumps = composed.jumps
    span = jumps.spans[span_of(jumps, (state << 24) + label)]
    if is_free(jumps, span):
        first = wide(jumps.used[0].jumps)
        if not (
            _add_jumps(chain, composed, closure, state, label) and claim(jumps, span, (state << 24) + label, first)
        ):
            return False
    for place in range(span.first, span.end):
        jump, known = jumps.items[place], graph.table.used[0]
        number = number_of(graph.table, (column << 32) + jump.target)
        if number == FULL:
            return False
        node = graph.nodes[number]
        if number == known:
            node.state, node.below, graph.columns[column].top = jump.target, graph.columns[column].top, number
            if lattice.nodes[column].first < lattice.nodes[column + 1].first:
                fetch_span(jumps, (wide(jump.target) << 24) + lattice.arcs[lattice.nodes[column].first].label)
        elif cost + jump.weight >= node.cost:
            continue
        node.cost, node.parent, node.label = cost + jump.weight, parent, jump.written
    return True


@kernel
def _add_jumps(chain: Chain, composed: Composed, closure: Closure, state: int, label: int) -> bool:
    used = composed.jumps.used[0]
    begin(closure, 0, composed.tuples.keys[state] if state else start_of(chain), 0.0, label)
    if reach(closure, chain, wide(1), state >= 0, composed.jumps.written) == FULL:
        return False
    for number in range(closure.reached.used[0]):
        states = closure.reached.keys[number]
        if can_rest(chain, states):
            known = composed.tuples.used[0]
            target = number_of(composed.tuples, states)
            if target == FULL or used.jumps == composed.jumps.capacity:
                return False
            if target == known:
                composed.finals[target] = final_weight(chain, states)
            jump = composed.jumps.items[used.jumps]
            jump.target, jump.weight, jump.written = target, closure.costs[number], closure.written[number]
            used.jumps += 1
    return True
