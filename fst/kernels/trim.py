"""Turns what the search left into a lattice: all of it within a margin, or only its best path."""

import numpy as np

from fst.kernels.basics import INFINITY, ZERO, kernel, wide
from fst.kernels.compose import finish_string
from fst.layout import CYCLIC, Graph, Lattice

UNSEEN, FINISHED = -1, -2
ROUNDING = np.float32(1e-3)


@kernel
def best_path(graph: Graph, winner: int, result: Lattice) -> int:
    """The winner's labels as a string. Pushed weights are taken back: the machines that owe them come next."""
    cost = graph.nodes[winner].cost + graph.exits[winner].final
    length, number = 0, winner
    for _ in range(graph.table.used[0]):
        node = graph.nodes[number]
        cost -= node.pushed
        graph.stack[length] = node.label
        length += node.label != 0
        number = node.parent
        if number < 0:
            for place in range(length):
                result.arcs[place].label = graph.stack[length - 1 - place]
            finish_string(result, wide(length), cost)
            return 0
    return CYCLIC


@kernel
def trim(graph: Graph, margin: np.float32, keep_pushed: bool, result: Lattice) -> int:
    """Keeps the links that lie on a path within `margin` of the best. Gives 1 if a complete path was lost."""
    visited = _find_futures(graph)
    if visited == CYCLIC:
        return CYCLIC
    visits = graph.visits
    bound = graph.nodes[0].cost + visits[0].future + margin + ROUNDING
    # Count the nodes of each level. A node has a level once a kept link reaches it.
    starts = graph.stack
    for level in range(visited + 1):
        starts[level] = 0
    visits[0].level = 0
    lost = False
    for rank in range(visited - 1, -1, -1):
        number = graph.order[rank]
        if visits[number].level >= 0:
            starts[visits[number].level + 1] += 1
            for place in range(graph.exits[number].first, graph.exits[number].end):
                link = graph.links[place]
                through = graph.nodes[number].cost + link.weight + link.pushed + visits[link.target].future
                if through <= bound and through < INFINITY:
                    counts = 0 < link.label < result.size[0].counted
                    visits[link.target].level = max(visits[link.target].level, visits[number].level + counts)
                else:
                    lost = lost or through < INFINITY
                    link.target = -1
    for level in range(visited):
        starts[level + 1] += starts[level]
    kept = starts[visited]
    for rank in range(visited - 1, -1, -1):
        number = graph.order[rank]
        visit = visits[number]
        if visit.level >= 0:
            visit.place = starts[visit.level]
            starts[visit.level] += 1
            result.nodes[visit.place].first = number
    _write_lattice(graph, wide(kept), keep_pushed, result)
    return 1 if lost else 0


@kernel
def _find_futures(graph: Graph) -> int:
    """Depth-first search: future(node) = min(final, link + future(target)). Lists the nodes in post-order."""
    visits = graph.visits
    for number in range(graph.table.used[0]):
        visits[number].cursor, visits[number].level = UNSEEN, -1
    graph.stack[0] = 0
    depth, visited = 1, 0
    while depth > 0:
        number = graph.stack[depth - 1]
        visit, exits = visits[number], graph.exits[number]
        if visit.cursor == UNSEEN:
            visit.cursor, visit.future = exits.first, exits.final + exits.final_pushed
        while visit.cursor < exits.end and visits[graph.links[visit.cursor].target].cursor == FINISHED:
            link = graph.links[visit.cursor]
            visit.future = min(visit.future, link.weight + link.pushed + visits[link.target].future)
            visit.cursor += 1
        if visit.cursor == exits.end:
            visit.cursor = FINISHED
            graph.order[visited] = number
            visited += 1
            depth -= 1
        elif visits[graph.links[visit.cursor].target].cursor != UNSEEN:
            return CYCLIC
        else:
            graph.stack[depth] = graph.links[visit.cursor].target
            depth += 1
    return visited


@kernel
def _write_lattice(graph: Graph, kept: int, keep_pushed: bool, result: Lattice) -> None:
    """On entry, each lattice node's `first` holds the number of its graph node."""
    arcs = 0
    is_string = True
    for place in range(kept):
        node = result.nodes[place]
        exits, level = graph.exits[node.first], graph.visits[node.first].level
        node.first, node.level = arcs, level
        node.final = exits.final + (exits.final_pushed if keep_pushed or exits.final_pushed == INFINITY else ZERO)
        for index in range(exits.first, exits.end):
            link = graph.links[index]
            if link.target >= 0:
                arc = result.arcs[arcs]
                arc.label, arc.target, arc.weight = link.label, graph.visits[link.target].place, link.weight
                arc.weight += link.pushed * keep_pushed
                arcs += 1
        is_string = is_string and arcs - node.first + (node.final < INFINITY) == 1
    result.nodes[kept].first = arcs
    if keep_pushed:  # the first node has been paid a pushed weight, and has no arc to carry it
        result.nodes[0].final += graph.nodes[0].pushed
        for index in range(result.nodes[1].first):
            result.arcs[index].weight += graph.nodes[0].pushed
    for place in range(kept - 1, -1, -1):
        node = result.nodes[place]
        node.future = node.final
        for index in range(node.first, result.nodes[place + 1].first):
            node.future = min(node.future, result.arcs[index].weight + result.nodes[result.arcs[index].target].future)
    result.size[0].nodes, result.size[0].is_string = kept, False
    if is_string:
        length = 0
        for index in range(arcs):
            result.arcs[length].label = result.arcs[index].label
            length += result.arcs[index].label != 0
        finish_string(result, wide(length), result.nodes[0].future + ZERO)
