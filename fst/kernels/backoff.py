"""The fast search of a back-off model, whose epsilon arcs can be read as failure arcs.

That gives OpenFst's answer if no path gains by backing off from a state that has the arc it needs. It spares the
search a node for every shorter history of every hypothesis, and leaves a finished column untouched, so that the
next string can share the columns of a common prefix.
"""

import numpy as np

from fst.kernels.basics import INFINITY, ZERO, first_arc, inlined, kernel, prefetch, truncate, wide
from fst.kernels.compose import NO_PATH, add_link, bias_row, carry, relax
from fst.kernels.lookahead import DEAD, step_of
from fst.layout import CYCLIC, FULL, PLACES, SHORTCUTS, BackoffMemory, Biases, Graph, Lattice, Lookahead, Machines

FEW_ARCS = 8


@kernel
def compose_backoff(
    lattice: Lattice,
    machines: Machines,
    graph: Graph,
    lookahead: Lookahead,
    memory: BackoffMemory,
    biases: Biases,
    string: int,
    linked: bool,
    beam: np.float32,
) -> int:
    """What `compose` does for the core under the lookahead. Back-off arcs must lead to earlier states."""
    machine, opening = machines.views[machines.core], lookahead.opening[0]
    nodes, columns, level_best = graph.nodes, graph.columns, graph.level_best
    if opening.subset == DEAD:
        return NO_PATH
    subsets = lookahead.table.capacity + 1
    length = lattice.size[0].nodes - 1
    shareable = lattice.size[0].is_string and lattice.nodes[0].future == 0 and lattice.nodes[length].level == length
    shareable = shareable and not linked and biases.width == 0
    shared = _resume(lattice, graph, memory, shareable, beam)
    if shared == 0:
        relax(graph, machine, subsets, 0, machine.start, opening.subset, opening.pushed, -1, 0, opening.pushed, 0)
    links, winner, least = 0, NO_PATH, INFINITY
    for column in range(shared, lattice.size[0].nodes):
        here, last_exit = lattice.nodes[column], lattice.nodes[column + 1].first
        memory.nodes_before[column] = graph.table.used[0]
        memory.state[0].column += 1
        row = bias_row(biases, string, here.level)
        limit = level_best[here.level] + beam - here.future
        best, number = columns[column].best, columns[column].top
        while number >= 0:
            if nodes[number].cost <= limit:
                prefetch(machine.arcs, machine.states[nodes[number].state].first)
            number = nodes[number].below
        number, following = wide(best), columns[column].top
        while number >= 0:
            node = nodes[number]
            if node.cost <= limit:
                subset, first_link = node.subset, links
                for exit_ in range(here.first, last_exit):
                    label, weight = lattice.arcs[exit_].label, lattice.arcs[exit_].weight
                    target = wide(lattice.arcs[exit_].target)
                    if label == 0 or label >= machines.inputs:
                        links = carry(lattice, exit_, machines, machine, graph, lookahead, True, linked, number, links)
                        if links == FULL:
                            return FULL
                        continue
                    level, future = lattice.nodes[target].level, lattice.nodes[target].future
                    bound = level_best[level] + beam - future
                    memory.state[0].walk += 1
                    walk, current, cost = memory.state[0].walk, node.state, node.cost
                    while True:
                        state = machine.states[current]
                        end = wide(state.first) + state.arcs
                        if state.input_epsilons > 0:
                            prefetch(machine.states, machine.arcs[state.first].target)
                        place = wide(state.first) + state.input_epsilons
                        if state.arcs <= FEW_ARCS:
                            while place < end and machine.arcs[place].input < label:
                                place += 1
                        else:
                            place = _find_arc(memory, machine.arcs, place, end, current, label)
                        while place < end and machine.arcs[place].input == label:
                            arc = machine.arcs[place]
                            place += 1
                            total = cost + weight + arc.weight
                            if total > bound:
                                break
                            if memory.taken[arc.output] == walk:
                                continue
                            memory.taken[arc.output] = walk
                            bias = biases.costs[row + biases.classes[arc.output]] if row >= 0 else ZERO
                            if total + bias > bound:
                                continue
                            onward, pushed = step_of(lookahead, machines, subset, arc.output)
                            if onward == FULL:
                                return FULL
                            total += bias + pushed
                            if onward == DEAD or total > bound:
                                continue
                            level_best[level] = min(level_best[level], total + future)
                            bound = level_best[level] + beam - future
                            written, after = arc.output, arc.target
                            reached = relax(
                                graph, machine, subsets, target, after, onward, total, number, written, pushed, 0
                            )
                            links = add_link(graph, linked, links, written, reached, weight + arc.weight + bias, pushed)
                            if links == FULL:
                                return FULL
                        if state.input_epsilons == 0:
                            break
                        backoff = machine.arcs[state.first]
                        if backoff.target >= current:
                            return CYCLIC
                        weight += backoff.weight
                        current = backoff.target
                        if cost + weight > bound:
                            break
                        if not linked and _beaten(memory, current, subset, exit_ - here.first, cost + weight):
                            break
                exits = graph.exits[number]
                exits.first, exits.end = first_link, links
                if here.final < INFINITY:
                    exits.final = here.final + _final_weight(machine.states, machine.arcs, node.state)
                    exits.final_pushed = lookahead.subsets[subset].final
                    if node.cost + exits.final + exits.final_pushed < least:
                        winner, least = number, node.cost + exits.final + exits.final_pushed
            if following == best and following >= 0:
                following = nodes[following].below
            number = wide(following)
            if following >= 0:
                following = nodes[following].below
    if shareable:
        memory.state[0].length, memory.state[0].beam = length, beam
        for place in range(length):
            memory.labels[place] = lattice.arcs[place].label
    return winner


@inlined
def _resume(lattice: Lattice, graph: Graph, memory: BackoffMemory, shareable: bool, beam: np.float32) -> int:
    """Takes the graph back to where this string parts from the last one, and gives that column."""
    shared, last = 0, memory.state[0]
    if shareable and last.beam == beam:
        while (
            shared < min(last.length, lattice.size[0].nodes - 1) and memory.labels[shared] == lattice.arcs[shared].label
        ):
            shared += 1
    last.length = 0
    truncate(graph.table, memory.nodes_before[shared] if shared else 0)
    for column in range(shared + 1 if shared else 0, lattice.size[0].nodes + 1):
        graph.columns[column].top = graph.columns[column].best = -1
        graph.level_best[column] = INFINITY
    return shared


@inlined
def _find_arc(memory: BackoffMemory, arcs: np.ndarray, first: int, end: int, state: int, label: int) -> int:
    """`first_arc`, remembered: every word passes through the same few states with hundreds of arcs."""
    seen = memory.places[(wide(state) * 37 + label) & (PLACES - 1)]
    if seen.state != state or seen.label != label:
        seen.state, seen.label, seen.place = state, label, first_arc(arcs, first, end, label)
    return wide(seen.place)


@inlined
def _beaten(memory: BackoffMemory, state: int, subset: int, exit_: int, cost: np.float32) -> bool:
    """Whether a cheaper node of this column has already backed off to this state. Forgetting one only costs time."""
    key = (wide(state) << 32) + (wide(subset) << 15) + exit_
    seen = memory.shortcuts[(state * 31 + subset * 7 + exit_) & (SHORTCUTS - 1)]
    if seen.key == key and seen.column == memory.state[0].column and seen.cost <= cost and exit_ < 1 << 15:
        return True
    seen.key, seen.column, seen.cost = key, memory.state[0].column, cost
    return False


@inlined
def _final_weight(states: np.ndarray, arcs: np.ndarray, current: int) -> np.float32:
    weight = ZERO
    while states[current].final == INFINITY and states[current].input_epsilons > 0:
        backoff = arcs[states[current].first]
        if backoff.target >= current:
            break
        weight, current = weight + backoff.weight, backoff.target
    return weight + states[current].final
