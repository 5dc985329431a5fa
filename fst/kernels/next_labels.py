"""Which labels each state can read next, so that composition makes no node that must die at once."""

from fst.kernels.basics import INFINITY, inlined, kernel, wide
from fst.layout import Masking

ANY_LABEL, THE_END = -1, 1


@inlined
def bit_of(label: int) -> int:
    """Labels share bits 1 to 63."""
    return wide(2) << (label - 1) % 63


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
