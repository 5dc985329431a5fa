"""Operations on whole machines. Those that write one give its number of arcs, or FULL."""

from typing import Any

import numpy as np

from fst.algebra_layout import CLASSIFY, COMPOSE, DETERMINIZE, Operation
from fst.kernels.basics import GOLDEN_RATIO, INFINITY, clear, first_arc, inlined, kernel, number_of, wide
from fst.layout import FULL


@kernel
def operate(job: Operation) -> int:
    if job.kind == COMPOSE:
        return _compose(job)
    if job.kind == DETERMINIZE:
        return _determinize(job)
    return _classify(job) if job.kind == CLASSIFY else _distances(job)


@kernel
def _compose(job: Operation) -> int:
    """A state is a pair, and whether the right machine has moved alone, after which the left one may not."""
    left, right, table = job.machine, job.right, job.table
    number_of(table, 2 * (left.start * right.size + right.start))
    number = count = wide(0)
    while number < table.used[0]:
        here, there = divmod(table.keys[number] >> 1, right.size)
        own, other, first = left.states[here], right.states[there], count
        if own.output_epsilons < own.arcs or own.final < INFINITY:
            for place in range(other.first, other.first + other.input_epsilons):
                arc = right.arcs[place]
                target = number_of(table, 2 * (here * right.size + arc.target) + (own.output_epsilons > 0))
                count = _add(job, count, np.int32(0), arc.output, arc.weight, target)
        for index in range(own.first, own.first + own.arcs):
            move = left.arcs[index]
            if move.output == 0:
                if table.keys[number] & 1 == 0:
                    target = number_of(table, 2 * (move.target * right.size + there))
                    count = _add(job, count, move.input, move.output, move.weight, target)
                continue
            end = wide(other.first) + other.arcs
            place = first_arc(right.arcs, wide(other.first), end, move.output)
            while place < end and right.arcs[place].input == move.output:
                arc = right.arcs[place]
                target = number_of(table, 2 * (move.target * right.size + arc.target))
                count = _add(job, count, move.input, arc.output, move.weight + arc.weight, target)
                place += 1
        if count == FULL:
            return FULL
        _sort(job.arcs, first, count)
        _finish(job, number, own.final + other.final, first, count)
        number += 1
    return count


@kernel
def _determinize(job: Operation) -> int:
    """The subset construction over the states with a finite rest. A set is known by the sum of its members' names."""
    machine, arcs, members = job.machine, job.arcs, job.members
    visit, job.bounds[0] = wide(1), 0
    _numbered(job, _admitted(job, wide(0), np.int32(machine.start), visit), visit)
    number = count = wide(0)
    while number < job.table.used[0]:
        first = end = count
        final = INFINITY
        for place in range(job.bounds[number], job.bounds[number + 1]):
            state = machine.states[members[place]]
            final = min(final, state.final)
            for index in range(state.first, state.first + state.arcs):
                arc = machine.arcs[index]
                if not _is_empty(arc) and job.rests[arc.target] < INFINITY:
                    end = _add(job, end, arc.input, arc.output, arc.weight, wide(arc.target))
        if end == FULL:
            return FULL
        _sort(arcs, first, end)
        index = first
        while index < end:
            arc, size = arcs[index], job.bounds[job.table.used[0]]
            visit += 1
            while index < end and not _precedes(arc, arcs[index]):
                size = _admitted(job, size, arcs[index].target, visit)
                index += 1
            count = _add(job, count, arc.input, arc.output, arc.weight, _numbered(job, size, visit))
            if count == FULL:
                return FULL
        _finish(job, number, final, first, count)
        number += 1
    return count


@kernel
def _numbered(job: Operation, size: int, visit: int) -> int:
    """The number of the set that is being gathered, once all that its empty arcs reach has joined it."""
    known, key = job.table.used[0], wide(0)
    if size + job.machine.size > job.room:
        return FULL
    place = job.bounds[known]
    while place < size:
        state = job.machine.states[job.members[place]]
        key += job.names[job.members[place]]
        for index in range(state.first, state.first + state.input_epsilons):
            if _is_empty(job.machine.arcs[index]) and job.rests[job.machine.arcs[index].target] < INFINITY:
                size = _admitted(job, size, job.machine.arcs[index].target, visit)
        place += 1
    number = number_of(job.table, key)
    if number == known:
        job.bounds[known + 1] = size
    return number


@inlined
def _admitted(job: Operation, size: int, state: Any, visit: int) -> int:
    if job.marks[state] == visit or size == job.room:
        return size
    job.marks[state], job.members[size] = visit, state
    return size + 1


@kernel
def _classify(job: Operation) -> int:
    """Moore's refinement: a state is renamed after its arcs and their targets' names, until no class splits."""
    machine, names, classes = job.machine, job.names, wide(0)
    while True:
        clear(job.table)
        for number in range(machine.size):
            state, name = machine.states[number], names[number]
            for index in range(state.first, state.first + state.arcs):
                arc = machine.arcs[index]
                name = _mixed(name, wide(arc.input) << 32 | arc.output)
                name = _mixed(name, names[arc.target] + np.float32(arc.weight + np.float32(0)).view(np.int32))
            job.marks[number] = name
        for number in range(machine.size):
            names[number] = job.marks[number]
            number_of(job.table, names[number])
        if job.table.used[0] == classes:
            return classes
        classes = job.table.used[0]


@kernel
def _distances(job: Operation) -> int:
    """rest(state) = min(rest(state), scale × weight + rest(target)), in sweeps from the last state to the first."""
    machine, rests = job.machine, job.rests
    for _ in range(machine.size):
        changed = False
        for number in range(machine.size - 1, -1, -1):
            state = machine.states[number]
            for index in range(state.first, state.first + state.arcs):
                arc = machine.arcs[index]
                rest = job.scale * arc.weight + rests[arc.target]
                if rest < rests[number]:
                    rests[number], changed = rest, True
        if not changed:
            break
    return 0


@inlined
def _mixed(name: int, value: int) -> Any:
    mixed = (np.uint64(name) * GOLDEN_RATIO + np.uint64(value)) * GOLDEN_RATIO
    return wide(mixed ^ mixed >> np.uint64(29))


@inlined
def _is_empty(arc: Any) -> Any:
    return arc.input == 0 and arc.output == 0 and arc.weight == 0


@inlined
def _precedes(one: Any, other: Any) -> Any:
    if one.input != other.input:
        return one.input < other.input
    return one.weight < other.weight or (one.weight == other.weight and one.output < other.output)


@kernel
def _sort(arcs: np.ndarray, first: int, end: int) -> None:
    """Shell's sort."""
    gap = end - first
    while gap > 1:
        gap = (gap + 1) // 3
        for index in range(first + gap, end):
            while index - gap >= first and _precedes(arcs[index], arcs[index - gap]):
                one, other = arcs[index], arcs[index - gap]
                one.input, other.input, one.output, other.output = other.input, one.input, other.output, one.output
                one.weight, other.weight, one.target, other.target = other.weight, one.weight, other.target, one.target
                index -= gap


@inlined
def _add(job: Operation, count: int, read: Any, written: int, weight: float, target: int) -> int:
    if count == FULL or target == FULL or count == job.room:
        return FULL
    arc = job.arcs[count]
    arc.input, arc.output, arc.weight, arc.target = read, written, weight, target
    return count + 1


@inlined
def _finish(job: Operation, number: int, final: Any, first: int, end: int) -> None:
    state = job.states[number]
    state.final, state.first, state.arcs, state.input_epsilons, state.output_epsilons = final, first, end - first, 0, 0
    for index in range(first, end):
        state.input_epsilons += job.arcs[index].input == 0
        state.output_epsilons += job.arcs[index].output == 0
