"""The A* search of a back-off model under the lookahead, for a lattice that has one string of the model's inputs.

The model's exact futures and the lattice's leave only the later machines' costs unknown, so few nodes are ever made.
An arc waits in a bucket of its estimate, and meets the lookahead and the hash table only when its turn comes.
"""

import numpy as np

from fst.kernels.basics import INFINITY, ZERO, clear, inlined, kernel, number_of, wide
from fst.kernels.compose import NO_PATH
from fst.kernels.futures import first_not_below
from fst.kernels.lookahead import DEAD, step_of
from fst.layout import (
    BUCKETS,
    DEPTHS,
    FULL,
    SLOTS,
    TRIE_HEAD,
    WAITING,
    Futures,
    Graph,
    InputTrie,
    Lattice,
    Lookahead,
    Machines,
)

PER_COST = np.float32(8)
"""Buckets."""
BACKOFF = -1
"""The label of an entry that stands for all the arcs of a shorter history."""
NOISE = np.float32(1e-4)


@kernel
def search_best_first(
    lattice: Lattice,
    machines: Machines,
    graph: Graph,
    lookahead: Lookahead,
    futures: Futures,
    margin: np.float32,
    beam: np.float32,
) -> int:
    """Gives the best last node, and leaves in the graph every link on a path within `margin` of it.

        estimate(node) = cost(node) + the lattice's future(column) + the model's future(level, slot)

    Later machines must not have negative weights. A node more than `beam` behind the first of its level is dropped.
    """
    nodes, waiting, opening = graph.nodes, futures.waiting, lookahead.opening[0]
    floor = opening.pushed + lattice.nodes[0].future + futures.costs[futures.spans[1].states]
    if opening.subset == DEAD or not floor < INFINITY:
        return NO_PATH
    clear(graph.table)
    for bucket in range(BUCKETS):
        futures.buckets[bucket] = -1
    for level in range(lattice.nodes[lattice.size[0].nodes - 1].level + 1):
        graph.level_best[level] = INFINITY
    winner, least, bucket = NO_PATH, INFINITY, 0
    used = _wait(futures, 0, bucket, ZERO, -1, 0, wide(futures.spans[1].states), 0, ZERO, 0)
    while bucket < BUCKETS and floor + np.float32(bucket) / PER_COST <= least + margin:
        index = wide(futures.buckets[bucket])
        if index < 0:
            bucket += 1
            continue
        entry = waiting[index]
        futures.buckets[bucket] = entry.next
        number, column, slot, weight = wide(entry.node), wide(entry.column), wide(entry.slot), entry.weight
        here, worst = (
            lattice.nodes[column],
            min(least + margin - floor + NOISE, np.float32(bucket + 1) / PER_COST + beam),
        )
        if entry.label == BACKOFF:
            ahead = nodes[number].cost + here.future - floor
            if ahead + floor + weight + _future(futures, here.level - 1, slot) <= graph.level_best[here.level] + beam:
                level, taken = wide(here.level) - 1, entry.taken
                used = _offer(
                    machines.trie, futures, used, bucket, ahead, worst, number, column, level, slot, weight, taken
                )
            if used == FULL:
                return FULL
            continue
        subset, pushed, cost = opening.subset, opening.pushed, opening.pushed
        if number >= 0:
            subset, pushed = nodes[number].subset, ZERO
            if entry.label != 0:
                subset, pushed = step_of(lookahead, machines, subset, entry.label)
                if subset == FULL:
                    return FULL
            cost = nodes[number].cost + weight + pushed
        estimate = cost + here.future + _future(futures, here.level, slot)
        if subset == DEAD or not estimate <= graph.level_best[here.level] + beam:
            continue
        if (estimate - floor) * PER_COST >= bucket + 1:
            _enter(futures, index, bucket, estimate - floor)
            continue
        graph.level_best[here.level] = min(graph.level_best[here.level], estimate)
        known = graph.table.used[0]
        reached = number_of(graph.table, (column * SLOTS + slot) * (lookahead.table.capacity + 1) + subset)
        if reached == FULL:
            return FULL
        node, exits = nodes[reached], graph.exits[reached]
        if number >= 0:  # the entry becomes a link, in a list of its source's
            entry.column, entry.pushed, entry.next = reached, pushed, graph.exits[number].first
            graph.exits[number].first = index
        if reached == known:
            node.subset, exits.first, exits.final, exits.final_pushed = subset, -1, INFINITY, ZERO
        elif cost >= node.cost - NOISE:
            continue
        node.cost, node.parent, node.label, node.pushed = cost, number, entry.label, pushed
        if here.final < INFINITY:
            exits.final = here.final + _future(futures, here.level, slot)
            exits.final_pushed = lookahead.subsets[subset].final
            if cost + exits.final + exits.final_pushed < least:
                winner, least = reached, cost + exits.final + exits.final_pushed
        for exit_ in range(here.first, lattice.nodes[column + 1].first):
            arc = lattice.arcs[exit_]
            target, level = wide(arc.target), wide(here.level)
            ahead = cost + lattice.nodes[target].future - floor
            if 0 < arc.label < machines.inputs:
                trie, none = machines.trie, wide(0)
                used = _offer(trie, futures, used, bucket, ahead, worst, reached, target, level, slot, arc.weight, none)
            else:
                label = arc.label - machines.inputs + machines.outputs if arc.label != 0 else 0
                ahead += arc.weight + _future(futures, level, slot)
                used = _wait(futures, used, bucket, ahead, reached, target, slot, label, arc.weight, 0)
            if used == FULL:
                return FULL
    if bucket == BUCKETS or not _write_links(graph, futures):
        return FULL
    return winner


@inlined
def _offer(
    trie: InputTrie,
    futures: Futures,
    used: int,
    bucket: int,
    ahead: np.float32,
    worst: np.float32,
    number: int,
    column: int,
    level: int,
    slot: int,
    weight: np.float32,
    taken: int,
) -> int:
    """Has a state's arcs wait, less the choices that a longer history has `taken`, and then its back-off."""
    spans = futures.spans
    place, index = spans[level * DEPTHS].first + slot, level * DEPTHS + wide(futures.depths[level]) - 1
    while spans[index].first > place:
        index -= 1
    own, following = spans[index], spans[index + DEPTHS + 1]
    arcs, small, read = wide(following.arcs), wide(following.small), TRIE_HEAD + futures.labels[level]
    arc, before = first_not_below(trie.halves, small, arcs, slot) - small, taken
    while arc < arcs and trie.halves[small + arc] == slot and used != FULL:
        target, choice = wide(trie.halves[small + arcs + arc]), wide(trie.halves[small + 2 * arcs + arc])
        bit = wide(1) << choice if choice < 64 else 0
        if not before & bit and trie.words[read] + choice < trie.words[read + 1]:
            total = weight + trie.weights[following.block + 2 + arc] + futures.costs[futures.extras[level] + choice]
            label, estimate = trie.words[trie.words[read] + choice], ahead + total + _future(futures, level + 1, target)
            if estimate <= worst:
                used = _wait(futures, used, bucket, estimate, number, column, target, label, total, 0)
        taken |= bit
        arc += 1
    state = place - own.first
    if used == FULL or state >= own.states:
        return used
    weight += trie.weights[own.block + 2 + own.arcs + state]
    shorter = wide(trie.halves[own.small + 3 * own.arcs + state])
    estimate = ahead + weight + _future(futures, level, shorter)
    if not estimate <= worst:
        return used
    return _wait(futures, used, bucket, estimate, number, column, shorter, BACKOFF, weight, taken)


@inlined
def _future(futures: Futures, level: int, slot: int) -> np.float32:
    return futures.costs[futures.spans[level * DEPTHS].first + slot]


@inlined
def _wait(
    futures: Futures,
    used: int,
    bucket: int,
    estimate: np.float32,
    node: int,
    column: int,
    slot: int,
    label: int,
    weight: np.float32,
    taken: int,
) -> int:
    """Gives the new number of entries."""
    if used == WAITING:
        return FULL
    entry = futures.waiting[used]
    entry.node, entry.column, entry.slot, entry.label, entry.weight, entry.taken = (
        node,
        column,
        slot,
        label,
        weight,
        taken,
    )
    _enter(futures, used, bucket, estimate)
    return used + 1


@inlined
def _enter(futures: Futures, index: int, bucket: int, estimate: np.float32) -> None:
    """Beyond the last bucket it is forgotten, so a search that gets that far has failed."""
    if estimate * PER_COST < BUCKETS:
        bucket = max(bucket, wide(max(estimate, ZERO) * PER_COST))
        futures.waiting[index].next, futures.buckets[bucket] = futures.buckets[bucket], index


@inlined
def _write_links(graph: Graph, futures: Futures) -> bool:
    links = 0
    for number in range(graph.table.used[0]):
        exits = graph.exits[number]
        index, exits.first = exits.first, links
        while index >= 0:
            if links == graph.link_capacity:
                return False
            entry, link = futures.waiting[index], graph.links[links]
            link.label, link.target, link.weight, link.pushed = entry.label, entry.column, entry.weight, entry.pushed
            index, links = entry.next, links + 1
        exits.end = links
    return True
