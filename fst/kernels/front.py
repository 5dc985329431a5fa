"""Composes a lattice with a machine before the core by jumps, so that no epsilon move needs a node.

A jump makes any epsilon moves, reads one label, and goes on while there is no choice. Each leads to a later column,
so one pass forwards finds the costs and one pass backwards the futures.
"""

import numpy as np

from fst.kernels.basics import INFINITY, ZERO, clear, first_arc, inlined, kernel, number_of, wide
from fst.kernels.compose import NO_PATH
from fst.kernels.jumps import claim, fetch_span, is_free, renew_if_crowded, span_of
from fst.kernels.next_labels import ANY_LABEL, THE_END, bit_of, mask_columns
from fst.kernels.trim import ROUNDING
from fst.layout import FULL, MOST_MOVES, Graph, Jumps, Lattice, Machines

END = 0
"""The label of the jumps that lead to a final weight."""
TO_THE_END = -1
"""The target of a link that stands for a final weight."""
LABELS, MACHINES = 1 << 17, 16


@kernel
def compose_by_jumps(
    lattice: Lattice, machines: Machines, index: int, jumps: Jumps, moves: np.ndarray, graph: Graph, beam: np.float32
) -> int:
    """cost(column', state') = min cost(column, state) + lattice arc + jump. Gives the number of nodes expanded.

    They are listed in `graph.order`. A link's label is a written string.
    """
    nodes, columns, level_best, total = graph.nodes, graph.columns, graph.level_best, wide(lattice.size[0].nodes)
    if total == 0 or index >= MACHINES:
        return FULL
    renew_if_crowded(jumps, index < 0)
    clear(graph.table)
    mask_columns(lattice, graph)
    for column in range(total + 1):
        columns[column].top = columns[column].best = -1
        level_best[column] = INFINITY
    _reach(lattice, index, jumps, graph, 0, machines.views[index].start, ZERO)
    links = expanded = 0
    for column in range(total):
        here, best = lattice.nodes[column], wide(columns[column].best)
        number, waiting, last = best, wide(columns[column].top), wide(lattice.nodes[column + 1].first)
        while number >= 0:  # the best node goes first, to tighten the bounds for the rest
            cost, state = nodes[number].cost, wide(nodes[number].state)
            if cost + here.future <= level_best[here.level] + beam:
                graph.order[expanded], graph.exits[number].first = number, links
                expanded += 1
                for exit_ in range(here.first, last + (here.final < INFINITY)):
                    label, target, weight, mask = END, TO_THE_END, here.final, ANY_LABEL
                    level, future = wide(here.level) + 1, ZERO
                    if exit_ < last:
                        arc = lattice.arcs[exit_]
                        label, target, weight = wide(arc.label), wide(arc.target), arc.weight
                        level, future = wide(lattice.nodes[target].level), lattice.nodes[target].future
                        mask = wide(columns[target].mask)
                        if label == 0:
                            reached = _reach(lattice, index, jumps, graph, target, state, cost + weight)
                            if reached == FULL or links == graph.link_capacity:
                                return FULL
                            links = _link(graph, links, 0, reached, weight)
                            continue
                    span = jumps.spans[span_of(jumps, _key(index, state, label))]
                    if is_free(jumps, span):
                        first = wide(jumps.used[0].jumps)
                        if label >= LABELS or not _add_jumps(machines, index, jumps, moves, state, label):
                            jumps.used[0].jumps = first
                            return FULL
                        if not claim(jumps, span, _key(index, state, label), first):
                            return FULL
                    if links + span.end - span.first > graph.link_capacity:
                        return FULL
                    for place in range(span.first, span.end):
                        jump = jumps.items[place]
                        onward = cost + weight + jump.weight
                        if onward + future > level_best[level] + beam:
                            break
                        if jump.mask & mask:
                            reached = TO_THE_END
                            if target >= 0:
                                level_best[level] = min(level_best[level], onward + future)
                                reached = _reach(lattice, index, jumps, graph, target, wide(jump.target), onward)
                                if reached == FULL:
                                    return FULL
                            links = _link(graph, links, wide(jump.written), reached, weight + jump.weight)
                graph.exits[number].end = links
            waiting = wide(nodes[waiting].below) if waiting == best else waiting
            number, waiting = waiting, wide(nodes[waiting].below) if waiting >= 0 else -1
    return expanded


@inlined
def _key(index: int, state: int, label: int) -> int:
    return (state * MACHINES + index) * LABELS + label


@inlined
def _reach(lattice: Lattice, index: int, jumps: Jumps, graph: Graph, column: int, state: int, cost: np.float32) -> int:
    known, stack = graph.table.used[0], graph.columns[column]
    number = number_of(graph.table, (column << 32) + state)
    if number == FULL:
        return FULL
    node = graph.nodes[number]
    if number == known:
        node.state, node.below, stack.top, graph.visits[number].future = state, stack.top, number, INFINITY
        if lattice.nodes[column].first < lattice.nodes[column + 1].first:
            fetch_span(jumps, _key(index, wide(state), wide(lattice.arcs[lattice.nodes[column].first].label)))
    elif cost >= node.cost:
        return number
    node.cost = cost
    if stack.best < 0 or cost < graph.nodes[stack.best].cost:
        stack.best = number
    return number


@inlined
def _link(graph: Graph, links: int, written: int, target: int, weight: np.float32) -> int:
    link = graph.links[links]
    link.label, link.target, link.weight = written, target, weight
    return links + 1


@kernel
def _add_jumps(machines: Machines, index: int, jumps: Jumps, moves: np.ndarray, state: int, label: int) -> bool:
    """Depth first. A move's label is 1 once `label` has been read."""
    machine, masks = machines.views[index], machines.masks.bounds[index]
    wanted, first, pending = bit_of(label) if label != END else THE_END, wide(jumps.used[0].jumps), 1
    moves[0].states, moves[0].cost, moves[0].label, moves[0].written = state, 0.0, 0, 0
    for _ in range(MOST_MOVES):
        if pending == 0:
            return True
        pending -= 1
        move = moves[pending]
        number, cost, has_read, written = wide(move.states), move.cost, move.label, wide(move.written)
        own = machine.states[number]
        is_forced = own.arcs == 1 and own.input_epsilons == 1 and own.final == INFINITY
        if (has_read and not is_forced) or (label == END and own.final < INFINITY):
            target, mask = (number, wide(machines.masks.items[masks + number])) if has_read else (0, ANY_LABEL)
            if not _insert(jumps, first, target, np.float32(cost if has_read else cost + own.final), written, mask):
                return False
            if has_read:
                continue
        reading, end = wide(own.first) + own.input_epsilons, wide(own.first) + own.arcs
        place = wide(own.first)
        while place < end:
            if place == reading:
                place = first_arc(machine.arcs, reading, end, label)
            if place == end or (place >= reading and machine.arcs[place].input != label):
                break
            arc, is_read = machine.arcs[place], has_read or place >= reading
            place += 1
            if arc.weight < INFINITY and (is_read or machines.masks.items[masks + arc.target] & wanted):
                longer = number_of(jumps.written, (written << 32) + arc.output) + 1 if arc.output != 0 else written
                if (longer == 0 and arc.output != 0) or pending == MOST_MOVES:
                    return False
                move = moves[pending]
                move.states, move.cost, move.label, move.written = arc.target, cost + arc.weight, is_read, longer
                pending += 1
    return False


@inlined
def _insert(jumps: Jumps, first: int, target: int, weight: np.float32, written: int, mask: int) -> bool:
    """The jumps from `first` on stay sorted by weight. Of two that differ only in it, the lighter stays."""
    items, end = jumps.items, wide(jumps.used[0].jumps)
    place = first
    while place < end and (items[place].target != target or items[place].written != written):
        place += 1
    if place == jumps.capacity or (place < end and items[place].weight <= weight):
        return place < jumps.capacity
    jumps.used[0].jumps += place == end
    while place > first and items[place - 1].weight > weight:
        jump, before = items[place], items[place - 1]
        jump.target, jump.weight, jump.written, jump.mask = before.target, before.weight, before.written, before.mask
        place -= 1
    jump = items[place]
    jump.target, jump.weight, jump.written, jump.mask = target, weight, written, mask
    return True


@kernel
def spell_out(graph: Graph, expanded: int, jumps: Jumps, margin: np.float32, kept: Graph) -> int:
    """Copies the links within `margin` of the best path to `kept`, with a node between any two written labels."""
    visits = graph.visits
    for rank in range(expanded - 1, -1, -1):
        number, future = graph.order[rank], INFINITY
        for place in range(graph.exits[number].first, graph.exits[number].end):
            link = graph.links[place]
            link.pushed = link.weight + (visits[link.target].future if link.target >= 0 else ZERO)
            future = min(future, link.pushed)
        visits[number].future = future
    if not visits[0].future < INFINITY:
        return NO_PATH
    bound, links = visits[0].future + margin + ROUNDING, 0
    clear(kept.table)
    for rank in range(expanded):
        number = wide(graph.order[rank])
        slack = bound - graph.nodes[number].cost
        if visits[number].future > slack:
            continue
        source = _kept_node(kept, -2 - number)
        if source == FULL:
            return FULL
        exits = kept.exits[source]
        exits.first = links
        for place in range(graph.exits[number].first, graph.exits[number].end):
            link = graph.links[place]
            if link.pushed > slack:
                continue
            if link.target < 0 and link.label == 0:
                exits.final = link.weight
                continue
            target, key = _kept_node(kept, -2 - wide(link.target)), jumps.written.keys[max(link.label - 1, 0)]
            if target != FULL and link.target < 0:
                kept.exits[target].final = ZERO
            while link.label != 0 and key >> 32 != 0 and target != FULL:
                # A node that writes one label on its way to `target`. Its link lies among the last of the array.
                label, known = key & 0xFFFFFFFF, kept.table.used[0]
                between = _kept_node(kept, (target << 32) + label)
                if between == known:
                    own = kept.exits[between]
                    own.first = kept.link_capacity - 1 - between
                    own.end = _plain_link(kept, wide(own.first), label, target, ZERO)
                target, key = between, jumps.written.keys[(key >> 32) - 1]
            if target == FULL or links >= kept.link_capacity - kept.table.capacity:
                return FULL
            links = _plain_link(kept, links, key & 0xFFFFFFFF if link.label != 0 else 0, target, link.weight)
        exits.end = links
    return 0


@inlined
def _kept_node(kept: Graph, key: int) -> int:
    known = kept.table.used[0]
    number = number_of(kept.table, key)
    if number == known:
        exits = kept.exits[number]
        kept.nodes[number].cost, exits.first, exits.end, exits.final, exits.final_pushed = ZERO, 0, 0, INFINITY, ZERO
    return number


@inlined
def _plain_link(graph: Graph, links: int, label: int, target: int, weight: np.float32) -> int:
    graph.links[links].pushed = ZERO
    return _link(graph, links, label, target, weight)
