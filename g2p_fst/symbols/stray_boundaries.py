"""A syllable boundary that divides nothing: at the start of a word, or before a stress mark, which is one itself."""

import re
from collections.abc import Collection

import numpy as np

from fst.machine import EPSILON, Machine, Symbols
from fst.product import compose
from g2p_fst.symbols.notation import BOUNDARY, PRIMARY, SECONDARY

USUAL = 0.01
"""A lexicon that has such boundaries in more than this share of its entries means them."""
SAMPLES, SAMPLE_BYTES = 16, 16_000


def without_stray_boundaries(machine: Machine, listing: bytes | memoryview, tags: Collection[str] = ()) -> Machine:
    """Deletes from the machine's output the kinds that the listed entries do not have. No path is lost."""
    step = max(SAMPLE_BYTES, len(listing) // SAMPLES)
    sample = b"".join(listing[start : start + SAMPLE_BYTES] for start in range(0, len(listing), step))
    text, dot = sample.decode(errors="ignore"), re.escape(BOUNDARY)
    initial, before_stress = (
        len(re.findall(pattern, text)) <= USUAL * text.count("\n")
        for pattern in (f"\t{dot} ", f"[\t ]{dot} [{PRIMARY}{SECONDARY}]")
    )
    if BOUNDARY not in machine.outputs or not (initial or before_stress):
        return machine
    deleting = _deleting(machine.outputs, initial, before_stress, tags)
    product = compose(machine, deleting, len(deleting.states) * (len(machine.states) + len(machine.arcs)) * 4)
    assert product is not None
    return _without_dead_ends(product)


def _deleting(symbols: Symbols, initial: bool, before_stress: bool, tags: Collection[str]) -> Machine:
    """It guesses at each boundary whether a stress mark follows, so that it need not write late."""
    stresses = [mark for mark in (PRIMARY, SECONDARY) if mark in symbols and before_stress]
    start, inside, kept, deleted = range(4)
    arcs = [(state, BOUNDARY, EPSILON, 0.0, state) for state in (kept, deleted, *[start] * initial)]
    for source in (inside, *[start] * (not initial)):
        arcs += [(source, BOUNDARY, BOUNDARY, 0.0, kept), (source, BOUNDARY, EPSILON, 0.0, deleted)]
    for symbol in symbols[1:]:
        if symbol in tags:
            arcs += [(state, symbol, symbol, 0.0, state) for state in range(4)]
        elif symbol != BOUNDARY:
            sources = start, inside, deleted if symbol in stresses else kept
            arcs += [(source, symbol, symbol, 0.0, inside) for source in sources]
    return Machine.from_arcs(arcs, dict.fromkeys((start, inside, kept), 0.0), symbols, symbols)


def _without_dead_ends(machine: Machine) -> Machine:
    sources, finals = machine.sources(), machine.states["final"]
    alive = np.isfinite(finals)
    while not alive[sources[kept := alive[machine.arcs["target"]]]].all():
        alive[sources[kept]] = True
    return Machine.from_arrays(0, finals, sources[kept], machine.arcs[kept], machine.inputs, machine.outputs)
