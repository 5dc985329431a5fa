"""Checks a machine's arrays before the kernels, which index unchecked, see them."""

from fst.errors import FstError
from fst.layout import Audit, view
from fst.machine import Machine
from fst.native.kernel import Kernel

_audit = Kernel("fst.kernels.audit", "audit")

FAULTS = {
    1: "a state's arcs lie outside the machine",
    2: "an arc has a label or a target that does not exist",
    3: "a weight is not a number",
    4: "its arcs are not sorted by input label and weight",
}


def validate(machine: Machine, name: str) -> None:
    if not 0 <= machine.start < len(machine.states):
        raise FstError(f"machine {name!r} is damaged: it has no start state")
    if fault := _audit(Audit(view(machine), len(machine.arcs), len(machine.inputs), len(machine.outputs))):
        raise FstError(f"machine {name!r} is damaged: {FAULTS[fault]}")
