"""The machines after the core as one deterministic weighted acceptor, built only where the search goes.

This is Mohri's weighted subset construction over their composition. A subset holds tuples of states, each with the
cost still owed; a step's pushed weight is the least cost of reading its label. The search pays it at once, so a
constraint prunes a path as soon as it is broken, for the price of one table look-up. Outputs play no part here.

Subsets are numbered from 1. Steps are kept in a cache of fixed size, and worked out again if they were pushed out.
"""

import numpy as np

from fst.kernels.basics import INFINITY, clear, first_arc, inlined, kernel, number_of, wide
from fst.layout import FULL, STEPS, Lookahead, Machines

DEAD = -3
GRID = 65536.0
"""Residuals are rounded, so that float noise does not tell equal subsets apart."""


@kernel
def restart(lookahead: Lookahead, machines: Machines) -> int:
    """Forgets every subset, and makes the first."""
    opening = lookahead.opening[0]
    opening.key += 1 << 44
    clear(lookahead.table)
    lookahead.subsets[0].end = 0
    states = 0
    for index in range(machines.guide_total - 1, -1, -1):
        states = states * machines.guides[index].size + machines.guides[index].start
    # The start is left as it is, unclosed and owing nothing; reading epsilon closes it.
    number_of(lookahead.table, 0)
    lookahead.members[0].states = states
    lookahead.members[0].residual = 0.0
    start = lookahead.subsets[1]
    start.first, start.end, start.final = 0, 1, INFINITY
    opening.subset, opening.pushed = _work_out(lookahead, machines, wide(1), wide(0))
    return opening.subset


@inlined
def step_of(lookahead: Lookahead, machines: Machines, subset: int, label: int) -> tuple[int, np.float32]:
    """The subset after reading `label`, or DEAD or FULL, and the pushed weight."""
    key = lookahead.opening[0].key + wide(subset) * lookahead.labels + label
    step = lookahead.steps[key & (STEPS - 1)]
    if step.key != key:
        step.subset, step.pushed = _work_out(lookahead, machines, wide(subset), wide(label))
        step.key = 0 if step.subset == FULL else key
    return step.subset, step.pushed


@kernel
def _work_out(lookahead: Lookahead, machines: Machines, subset: int, label: int) -> tuple[int, float]:
    if _reach(lookahead, machines, subset, label) == FULL:
        return FULL, 0.0
    first = end = lookahead.subsets[lookahead.table.used[0]].end
    if first + lookahead.reached.used[0] > lookahead.member_capacity:
        return FULL, 0.0
    members = lookahead.members
    pushed = np.inf
    for number in range(lookahead.reached.used[0]):
        states, cost = lookahead.reached.keys[number], lookahead.costs[number]
        if _can_rest(machines, states):
            pushed = min(pushed, cost)
            place = end
            while place > first and members[place - 1].states > states:
                members[place].states, members[place].residual = members[place - 1].states, members[place - 1].residual
                place -= 1
            members[place].states, members[place].residual = states, cost
            end += 1
    if end == first:
        return DEAD, 0.0
    key = 1
    for place in range(first, end):
        units = wide((members[place].residual - pushed) * GRID + 0.5)
        members[place].residual = units / GRID
        key = (key * 6364136223846793005 + members[place].states) * 1442695040888963407 + units
    while True:
        known = lookahead.table.used[0]
        number = number_of(lookahead.table, key)
        if number == FULL:
            return FULL, 0.0
        found = lookahead.subsets[number + 1]
        if number == known:
            found.first, found.end, found.final = first, end, INFINITY
            for place in range(first, end):
                found.final = min(found.final, members[place].residual + _final_weight(machines, members[place].states))
            break
        same = number > 0 and found.end - found.first == end - first
        for offset in range(end - first if same else 0):
            old, new = members[found.first + offset], members[first + offset]
            same = same and old.states == new.states and old.residual == new.residual
        if same:
            break
        key += 1  # two subsets share a hash
    return number + 1, pushed


@kernel
def _reach(lookahead: Lookahead, machines: Machines, subset: int, label: int) -> int:
    """Finds every tuple of states, with its least cost, that the subset's members reach by reading `label`.

    A move hands one label to one machine. What that machine writes is handed to the next; when nothing is left to
    hand on, the tuple is reached, and each machine's epsilon arcs start further moves.
    """
    clear(lookahead.reached)
    pending = 0
    for place in range(lookahead.subsets[subset].first, lookahead.subsets[subset].end):
        move, member = lookahead.moves[pending], lookahead.members[place]
        move.states, move.cost, move.machine, move.label = member.states, member.residual, 0, label
        pending += 1
    for _ in range(lookahead.member_capacity):
        if pending == 0:
            return 0
        pending -= 1
        move = lookahead.moves[pending]
        states, cost, reader, handed = move.states, move.cost, move.machine, move.label
        if handed == 0 or reader == machines.guide_total:
            known = lookahead.reached.used[0]
            number = number_of(lookahead.reached, states)
            if number == FULL:
                return FULL
            if number < known and lookahead.costs[number] <= cost:
                continue
            lookahead.costs[number] = cost
            handed = 0
        stride = 1
        for index in range(machines.guide_total):
            machine = machines.guides[index]
            if handed == 0 or index == reader:
                current = states // stride % machine.size
                end = machine.states[current].first + machine.states[current].arcs
                place = first_arc(machine.arcs, wide(machine.states[current].first), end, wide(handed))
                while place < end and machine.arcs[place].input == handed and machine.arcs[place].weight < INFINITY:
                    if pending == lookahead.member_capacity:
                        return FULL
                    arc, move = machine.arcs[place], lookahead.moves[pending]
                    move.states, move.cost = states + (arc.target - current) * stride, cost + arc.weight
                    move.machine, move.label = index + 1, arc.output
                    pending += 1
                    place += 1
            stride *= machine.size
    return FULL


@inlined
def _can_rest(machines: Machines, states: int) -> bool:
    """Whether the tuple matters once closed: it does not if the first machine has yet to move on epsilon."""
    if machines.guide_total == 0:
        return True
    machine = machines.guides[0]
    state = machine.states[states % machine.size]
    return state.arcs > state.input_epsilons or state.final < INFINITY


@inlined
def _final_weight(machines: Machines, states: int) -> float:
    weight = 0.0
    for index in range(machines.guide_total):
        machine = machines.guides[index]
        weight += machine.states[states % machine.size].final
        states //= machine.size
    return weight
