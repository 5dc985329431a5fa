"""Composition ahead of time, within a budget. OpenFst's own cannot be stopped, and takes several times the memory."""

import numpy as np

from fst.layout import FULL, Product, new_table, view
from fst.machine import ARC, STATE, Machine
from fst.native.kernel import Kernel

_product = Kernel("fst.kernels.product", "product")

ARCS_PER_STATE = 10


def compose(left: Machine, right: Machine, most_states: int) -> Machine | None:
    """None past `most_states`, or ten times as many arcs. Arcs are sorted by input label only, and dead ends stay."""
    capacity, most_arcs = min(1 << 20, most_states), min(ARCS_PER_STATE * most_states, (1 << 31) - 1)
    while True:
        job = Product(view(left), view(right), new_table(capacity), most_arcs, 0, np.empty(0, STATE), np.empty(0, ARC))
        if (arcs := _product(job)) != FULL:
            break
        if capacity == most_states or job.table.used[0] < capacity:
            return None
        capacity = min(8 * capacity, most_states)
    job = job._replace(write=1, states=np.empty(job.table.used[0], STATE), arcs=np.empty(arcs, ARC))
    _product(job)
    return Machine(0, job.states, job.arcs, left.inputs, right.outputs)
