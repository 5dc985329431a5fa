"""Lets a model reuse an earlier one's candidates, where an edit cannot have changed them.

Finding and judging candidates is most of the experts' work, and plain rewrite rules only finish them.
"""

import numpy as np

from fst.machine import Machine
from fst.openfst import accepts_all_at_no_cost
from g2p_fst.archive.contents import Archive
from g2p_fst.decoding.decoder import Decoder

FINISHING = "phonology"


def share_candidates(earlier: Decoder | None, later: Decoder) -> None:
    """From now on, `later` remembers its candidates."""
    if later.rescored:
        remembered = earlier.rescored.remembered if earlier and earlier.rescored else None
        is_valid = earlier and remembered and _find_the_same(earlier.archive, later.archive)
        later.rescored.remembered = remembered if is_valid else {}


def _find_the_same(first: Archive, second: Archive) -> bool:
    settings = (
        (
            own.manifest.stages,
            own.manifest.beam,
            own.manifest.lending,
            bytes(own.attachments["experts"]),
            _searched(own),
        )
        for own in (first, second)
    )
    return next(settings) == next(settings) and all(
        _are_equal(first.machines[name], second.machines[name]) for name in _searched(first)
    )


def _searched(archive: Archive) -> list[str]:
    """The machines that have a say in the candidates. Rules that neither refuse nor charge have none."""
    steps = [step.machine for step in archive.manifest.steps.get(FINISHING, ())]
    is_free = steps and all(accepts_all_at_no_cost(archive.machines[name]) for name in steps)
    return sorted(archive.machines.keys() - {*steps, *[FINISHING] * bool(is_free)})


def _are_equal(first: Machine, second: Machine) -> bool:
    arrays = (first.states, second.states), (first.arcs, second.arcs)
    return (first.start, first.inputs, first.outputs) == (second.start, second.inputs, second.outputs) and all(
        np.array_equal(one.view(np.uint32), other.view(np.uint32)) for one, other in arrays
    )
