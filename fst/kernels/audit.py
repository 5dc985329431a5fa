"""One pass over a machine that finds anything the other kernels could trip on."""

from fst.kernels.basics import INFINITY, kernel
from fst.layout import Audit


@kernel
def audit(job: Audit) -> int:
    """0, or a key of `fst.validation.FAULTS`."""
    machine = job.machine
    position = 0
    for index in range(machine.size):
        state = machine.states[index]
        end = position + state.arcs
        if state.first != position or not 0 <= state.input_epsilons <= state.arcs or end > job.arcs:
            return 1
        if not state.final > -INFINITY:
            return 3
        position = end
    if position != job.arcs:
        return 1
    # Branches on each state's arcs would mispredict, so descents are counted over all arcs, then excused.
    missing = unweighted = descents = epsilons = 0
    for index in range(job.arcs):
        arc, before = machine.arcs[index], machine.arcs[max(index - 1, 0)]
        missing |= (arc.input < 0) | (arc.input >= job.inputs) | (arc.output < 0) | (arc.output >= job.outputs)
        missing |= (arc.target < 0) | (arc.target >= machine.size)
        unweighted |= not arc.weight > -INFINITY
        descents += (arc.input < before.input) | ((arc.input == before.input) & (arc.weight < before.weight))
        epsilons += arc.input == 0
    for index in range(machine.size):
        state = machine.states[index]
        if state.arcs > 0:
            arc, before = machine.arcs[state.first], machine.arcs[max(state.first - 1, 0)]
            descents -= (arc.input < before.input) | ((arc.input == before.input) & (arc.weight < before.weight))
            last_epsilon = machine.arcs[state.first + max(state.input_epsilons - 1, 0)]
            epsilons -= state.input_epsilons * (last_epsilon.input == 0)
            missing |= (state.input_epsilons > 0) & (last_epsilon.input != 0)
    return 2 if missing else 3 if unweighted else 4 if descents or epsilons else 0
