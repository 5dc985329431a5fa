"""Composes a lattice with one machine."""

import numpy as np

from fst.kernels.basics import INFINITY, ZERO, clear, first_arc, inlined, kernel, number_of, prefetch, wide
from fst.kernels.lookahead import DEAD, step_of
from fst.kernels.next_labels import mask_columns
from fst.layout import FULL, Biases, Graph, Lattice, Lookahead, Machines, MachineView

NO_PATH = -3
AMBIGUOUS = -4

LISTED, STALE, BETWEEN_LEVELS = 1, 2, 4
"""Node flags: on its column's stack; improved since it was expanded; reached by a machine's epsilon arc."""


@kernel
def compose(
    lattice: Lattice,
    machines: Machines,
    index: int,
    graph: Graph,
    lookahead: Lookahead,
    biases: Biases,
    string: int,
    guided: bool,
    linked: bool,
    beam: np.float32,
) -> int:
    """Viterbi search over (column, state, subset), where a column is a node of the lattice. Gives the best last node.

        cost(column', state', subset') = min cost(column, state, subset) + lattice arc + machine arc + pushed

    A node survives while its cost plus its column's future is within `beam` of the best at its level. Subsets and
    pushed weights come from the lookahead if `guided`. Links are kept if `linked`, otherwise only parents.
    If the machine is the core, the string's biases apply, and labels beyond its own pass through.
    """
    machine = machines.views[index]
    nodes, columns, level_best = graph.nodes, graph.columns, graph.level_best
    clear(graph.table)
    for column in range(lattice.size[0].nodes + 1):
        columns[column].top = columns[column].best = -1
        level_best[column] = INFINITY
    masks, is_masked = machines.masks.bounds[min(index, machines.masks.total)], index < machines.masks.total
    if is_masked:
        mask_columns(lattice, graph)
    subsets = lookahead.table.capacity + 1
    opening = lookahead.opening[0]
    if lattice.size[0].nodes == 0 or (guided and opening.subset == DEAD):
        return NO_PATH
    subset, pushed = (opening.subset, opening.pushed) if guided else (0, ZERO)
    relax(graph, machine, subsets, 0, machine.start, subset, pushed, -1, 0, pushed, 0)
    links, winner, least = 0, NO_PATH, INFINITY
    for column in range(lattice.size[0].nodes):
        here = lattice.nodes[column]
        row = bias_row(biases, string, here.level) if index == machines.core else -1
        number = wide(columns[column].best)  # the best node goes first, to tighten the bounds for the rest
        while number >= 0:
            node = nodes[number]
            bound = level_best[here.level + (node.flags & BETWEEN_LEVELS != 0)] + beam
            if node.flags & STALE and node.cost + here.future <= bound:
                node.flags &= ~STALE
                cost, subset, state = node.cost, node.subset, machine.states[node.state]
                end = wide(state.first) + state.arcs
                first_link = links
                # One round for each lattice arc, then one for the machine's epsilon arcs.
                for exit_ in range(here.first, lattice.nodes[column + 1].first + 1):
                    if exit_ < lattice.nodes[column + 1].first:
                        label, weight = lattice.arcs[exit_].label, lattice.arcs[exit_].weight
                        target, flags = wide(lattice.arcs[exit_].target), 0
                        level = wide(lattice.nodes[target].level)
                        if label == 0 or (index == machines.core and label >= machines.inputs):
                            links = carry(
                                lattice, exit_, machines, machine, graph, lookahead, guided, linked, number, links
                            )
                            if links == FULL:
                                return FULL
                            continue
                        place = first_arc(machine.arcs, wide(state.first) + state.input_epsilons, end, label)
                    else:
                        label, weight, target, flags = np.int32(0), ZERO, column, BETWEEN_LEVELS
                        level, place = here.level + 1, wide(state.first)
                    future = lattice.nodes[target].future
                    while place < end and machine.arcs[place].input == label:
                        arc = machine.arcs[place]
                        place += 1
                        total = cost + weight + arc.weight
                        if total + future > level_best[level] + beam or total == INFINITY:
                            break
                        if is_masked and not machines.masks.items[masks + arc.target] & columns[target].mask:
                            continue
                        onward, pushed = subset, ZERO
                        bias = biases.costs[row + biases.classes[arc.output]] if row >= 0 and label != 0 else ZERO
                        if guided and arc.output != 0:
                            onward, pushed = step_of(lookahead, machines, subset, arc.output)
                            if onward == FULL:
                                return FULL
                        total += bias + pushed
                        if onward == DEAD or total + future > level_best[level] + beam:
                            continue
                        if label != 0:
                            level_best[level] = min(level_best[level], total + future)
                        reached = relax(
                            graph,
                            machine,
                            subsets,
                            target,
                            arc.target,
                            onward,
                            total,
                            number,
                            arc.output,
                            pushed,
                            flags,
                        )
                        links = add_link(graph, linked, links, arc.output, reached, weight + arc.weight + bias, pushed)
                        if links == FULL:
                            return FULL
                exits = graph.exits[number]
                exits.first, exits.end, exits.final = first_link, links, here.final + state.final
                exits.final_pushed = lookahead.subsets[subset].final if guided else ZERO
                if cost + exits.final + exits.final_pushed < least:
                    winner, least = number, cost + exits.final + exits.final_pushed
                    level_best[here.level + 1] = min(level_best[here.level + 1], least)
            number = wide(columns[column].top)
            if number >= 0:
                columns[column].top = nodes[number].below
                nodes[number].flags &= ~LISTED
    return winner


@inlined
def bias_row(biases: Biases, string: int, level: int) -> int:
    """Where the costs for this place of the string start, or -1."""
    if biases.width == 0 or biases.bounds[string] + level >= biases.bounds[string + 1]:
        return -1
    return (biases.bounds[string] + level) * biases.width


@inlined
def carry(
    lattice: Lattice,
    exit_: int,
    machines: Machines,
    machine: MachineView,
    graph: Graph,
    lookahead: Lookahead,
    guided: bool,
    linked: bool,
    number: int,
    links: int,
) -> int:
    """Takes a node over a lattice arc that the machine does not read. Gives the new number of links."""
    arc, node = lattice.arcs[exit_], graph.nodes[number]
    written = arc.label - machines.inputs + machines.outputs if arc.label != 0 else 0
    subset, pushed = node.subset, ZERO
    if guided and written != 0:
        subset, pushed = step_of(lookahead, machines, subset, written)
        if subset < 0:
            return FULL if subset == FULL else links
    cost, subsets = node.cost + arc.weight + pushed, lookahead.table.capacity + 1
    flags = node.flags & BETWEEN_LEVELS
    reached = relax(graph, machine, subsets, wide(arc.target), node.state, subset, cost, number, written, pushed, flags)
    return add_link(graph, linked, links, written, reached, arc.weight, pushed)


@inlined
def relax(
    graph: Graph,
    machine: MachineView,
    subsets: int,
    column: int,
    state: int,
    subset: int,
    cost: np.float32,
    parent: int,
    label: int,
    pushed: np.float32,
    flags: int,
) -> int:
    known = graph.table.used[0]
    number = number_of(graph.table, (column * machine.size + state) * subsets + subset)
    if number == FULL:
        return FULL
    node = graph.nodes[number]
    if number == known:
        prefetch(machine.states, state)
        node.state, node.subset, node.flags = state, subset, 0
        exits = graph.exits[number]
        exits.first, exits.end, exits.final, exits.final_pushed = 0, 0, INFINITY, ZERO
    elif cost >= node.cost:
        return number
    node.cost, node.parent, node.label, node.pushed = cost, parent, label, pushed
    stack = graph.columns[column]
    if not node.flags & LISTED:
        node.below, stack.top = stack.top, number
    node.flags = LISTED | STALE | flags
    if stack.best < 0 or cost < graph.nodes[stack.best].cost:
        stack.best = number
    return number


@inlined
def add_link(
    graph: Graph, linked: bool, links: int, label: int, target: int, weight: np.float32, pushed: np.float32
) -> int:
    """The new number of links. They are counted even if not kept, which bounds the work on one word."""
    if target == FULL or links == graph.link_capacity:
        return FULL
    if linked:
        link = graph.links[links]
        link.label, link.target, link.weight, link.pushed = label, target, weight, pushed
    return links + 1


@kernel
def walk(string: Lattice, machine: MachineView, result: Lattice) -> int:
    """The short cut for a single string and a machine that never has a choice on it."""
    length = string.size[0].nodes - 1
    state = machine.states[machine.start]
    cost = string.nodes[length].final
    read = written = 0
    for _ in range(result.capacity):
        place = wide(state.first)
        if state.input_epsilons > 0:
            if state.arcs > 1 or state.final < INFINITY:
                return AMBIGUOUS
        elif read == length:
            finish_string(result, written, cost + state.final)
            return 0 if cost + state.final < INFINITY else NO_PATH
        else:
            label, end = string.arcs[read].label, place + state.arcs
            place = first_arc(machine.arcs, place, end, label)
            if place == end or machine.arcs[place].input != label:
                return NO_PATH
            if place + 1 < end and machine.arcs[place + 1].input == label:
                return AMBIGUOUS
            read += 1
        arc = machine.arcs[place]
        result.arcs[written].label = arc.output
        written += arc.output != 0
        cost += arc.weight
        state = machine.states[arc.target]
    return AMBIGUOUS


@kernel
def finish_string(lattice: Lattice, length: int, cost: np.float32) -> None:
    """Makes a lattice of the labels already in its first arcs."""
    level = 0
    for place in range(length + 1):
        node = lattice.nodes[place]
        node.first, node.level, node.final, node.future = place, level, INFINITY, cost
        level += place < length and lattice.arcs[place].label < lattice.size[0].counted
    for place in range(length):
        lattice.arcs[place].target, lattice.arcs[place].weight = place + 1, ZERO
    lattice.nodes[length].final = cost
    lattice.nodes[length + 1].first = length
    lattice.size[0].nodes, lattice.size[0].is_string = length + 1, True
