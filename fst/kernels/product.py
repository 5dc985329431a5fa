"""The composition of two whole machines."""

from fst.kernels.basics import INFINITY, clear, first_arc, inlined, kernel, number_of, wide
from fst.layout import FULL, Product


@kernel
def product(job: Product) -> int:
    """Visits the pairs of states breadth first, and gives the number of arcs. It writes them only if asked to.

    The right machine moves on epsilon only where the left one is about to write or stop. That is no full epsilon
    filter, but in the tropical semiring a path that is there twice does no harm.
    """
    left, right, table = job.left, job.right, job.table
    clear(table)
    number_of(table, left.start * right.size + right.start)
    number = count = 0
    while number < table.used[0]:
        here, there = divmod(table.keys[number], right.size)
        own, other, first = left.states[here], right.states[there], count
        if own.output_epsilons < own.arcs or own.final < INFINITY:
            for place in range(other.first, other.first + other.input_epsilons):
                arc = right.arcs[place]
                count = _add(job, count, 0, arc.output, arc.weight, here, arc.target)
        for index in range(own.first, own.first + own.arcs):
            move = left.arcs[index]
            if move.output == 0:
                count = _add(job, count, move.input, 0, move.weight, move.target, there)
                continue
            end = wide(other.first) + other.arcs
            place = first_arc(right.arcs, wide(other.first), end, move.output)
            while place < end and right.arcs[place].input == move.output:
                arc = right.arcs[place]
                count = _add(job, count, move.input, arc.output, move.weight + arc.weight, move.target, arc.target)
                place += 1
        if count == FULL:
            return FULL
        if job.write:
            state = job.states[number]
            state.final, state.first, state.arcs = own.final + other.final, first, count - first
            state.input_epsilons = state.output_epsilons = 0
            for index in range(first, count):
                state.input_epsilons += job.arcs[index].input == 0
                state.output_epsilons += job.arcs[index].output == 0
        number += 1
    return count


@inlined
def _add(job: Product, count: int, read: int, written: int, weight: float, here: int, there: int) -> int:
    target = number_of(job.table, wide(here) * job.right.size + there)
    if count == FULL or target == FULL or count == job.most_arcs:
        return FULL
    if job.write:
        arc = job.arcs[count]
        arc.input, arc.output, arc.weight, arc.target = read, written, weight, target
    return count + 1
