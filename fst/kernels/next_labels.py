"""Which labels each state can read next, so that composition makes no node that must die at once."""

import numpy as np

from fst.kernels.basics import INFINITY, inlined, kernel, wide
from fst.layout import Graph, Lattice, Masking

ANY_LABEL, THE_END = -1, 1


@inlined
def bit_of(label: int) -> int:
    """Labels share bits 1 to 31."""
    return wide(np.int32(2 << (wide(label) - 1) % 31))


@inlined
def mask_columns(lattice: Lattice, graph: Graph) -> None:
    """The labels that leave each node of the lattice."""
    for column in range(lattice.size[0].nodes):
        mask = THE_END if lattice.nodes[column].final < INFINITY else 0
        for exit_ in range(lattice.nodes[column].first, lattice.nodes[column + 1].first):
            mask |= bit_of(lattice.arcs[exit_].label) if lattice.arcs[exit_].label != 0 else ANY_LABEL
        graph.columns[column].mask = mask


@kernel
def mask_labels(job: Masking) -> int:
    """mask(state) = its labels' bits, THE_END if it is final, and the masks of where its epsilon arcs lead."""
    states, arcs, masks = job.machine.states, job.machine.arcs, job.masks
    for number in range(job.machine.size):
        state = states[number]
        mask = THE_END if state.final < INFINITY else 0
        for place in range(state.first + state.input_epsilons, state.first + state.arcs):
            mask |= bit_of(arcs[place].input)
        masks[number] = mask
    changed = True
    while changed:
        changed = False
        for number in range(job.machine.size - 1, -1, -1):
            state, mask = states[number], masks[number]
            for place in range(state.first, state.first + state.input_epsilons):
                mask |= masks[arcs[place].target]
            changed |= mask != masks[number]
            masks[number] = mask
    return 0
