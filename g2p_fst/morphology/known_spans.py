"""The `stems` machine: puts brackets around any letters that spell a stem with known sounds, at that stem's cost."""

from collections.abc import Mapping

import numpy as np

from fst.machine import ARC, Machine, Symbols, labels_of
from fst.strings import pack
from g2p_fst.morphology.morphemes import KNOWN_END, KNOWN_STEM, TYPED
from g2p_fst.symbols.characters import TYPED_BOUNDARY


def stems_machine(costs: Mapping[str, float], inputs: Symbols, outputs: Symbols) -> Machine:
    """`outputs` start with `inputs`. State 0 copies, 1 follows a typed boundary, and 2 is the root of the stems."""
    labels, spellings = labels_of(outputs), sorted(costs)
    opening, closing = labels[KNOWN_STEM.symbol], labels[KNOWN_END]
    rows = [(0, (label, label, 0, 0)) for label in range(1, len(inputs))]
    rows += [(0, (labels[TYPED_BOUNDARY], labels[TYPED.symbol], 0, 1))]
    rows += [(source, (0, opening, 0, 2)) for source in (0, 1)]
    sources, arcs = [np.array([source for source, _ in rows])], [np.array([arc for _, arc in rows], ARC)]
    strings, count = pack([[labels[letter] for letter in spelling] for spelling in spellings]), 3
    nodes, lengths = np.full(len(spellings), 2), np.diff(strings.bounds)
    for depth in range(lengths.max(initial=0)):
        longer = np.flatnonzero(lengths > depth)
        keys = nodes[longer] * len(inputs) + strings.items[strings.bounds[longer] + depth]
        distinct, numbers = np.unique(keys, return_inverse=True)
        branches = np.zeros(len(distinct), ARC)
        branches["input"] = branches["output"] = distinct % len(inputs)
        branches["target"], nodes[longer] = count + np.arange(len(distinct)), count + numbers
        sources, arcs, count = [*sources, distinct // len(inputs)], [*arcs, branches], count + len(distinct)
    ends = np.zeros(len(spellings), ARC)
    ends["output"], ends["weight"] = closing, [costs[spelling] for spelling in spellings]
    finals = np.append(0, np.full(count - 1, np.inf))
    return Machine.from_arrays(
        0, finals, np.concatenate([*sources, nodes]), np.concatenate([*arcs, ends]), inputs, outputs
    )
