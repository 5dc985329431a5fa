"""The machines after the core as one deterministic weighted acceptor, built only where the search goes.

This is Mohri's weighted subset construction over their composition. A subset holds tuples of states, each with the
cost still owed; a step's pushed weight is the least cost of reading its label. The search pays it at once, so a
constraint prunes a path as soon as it is broken, for the price of one table look-up. Outputs play no part here.

Subsets are numbered from 1. Steps are kept in a cache of fixed size, and worked out again if they were pushed out.
"""

import numpy as np

from fst.kernels.basics import INFINITY, clear, inlined, kernel, number_of, wide
from fst.kernels.closure import begin, can_rest, final_weight, reach, start_of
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
    # The start is left as it is, unclosed and owing nothing; reading epsilon closes it.
    number_of(lookahead.table, 0)
    lookahead.members[0].states = start_of(machines.guides)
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
    closure, members, pending = lookahead.closure, lookahead.members, 0
    for place in range(lookahead.subsets[subset].first, lookahead.subsets[subset].end):
        begin(closure, pending, members[place].states, members[place].residual, label)
        pending += 1
    if reach(closure, machines.guides, wide(pending), subset < 0, closure.reached) == FULL:
        return FULL, 0.0
    first = end = lookahead.subsets[lookahead.table.used[0]].end
    if first + closure.reached.used[0] > lookahead.member_capacity:
        return FULL, 0.0
    pushed = np.inf
    for number in range(closure.reached.used[0]):
        states, cost = closure.reached.keys[number], closure.costs[number]
        if can_rest(machines.guides, states):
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
                found.final = min(
                    found.final, members[place].residual + final_weight(machines.guides, members[place].states)
                )
            break
        same = number > 0 and found.end - found.first == end - first
        for offset in range(end - first if same else 0):
            old, new = members[found.first + offset], members[first + offset]
            same = same and old.states == new.states and old.residual == new.residual
        if same:
            break
        key += 1  # two subsets share a hash
    return number + 1, pushed
