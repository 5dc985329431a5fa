import math
import random

import numpy as np
import pynini
import pytest

from fst import cascade, layout
from fst.cascade import Cascade
from fst.machine import EPSILON, Machine, symbol_table
from fst.openfst import acceptor, to_pynini
from fst.strings import pack, unpack

SYMBOLS = symbol_table("abc")


def random_machine(rng, lightest):
    """Epsilon inputs only lead to higher states, so that no string has infinitely many paths."""
    size = rng.randint(1, 4)
    arcs = []
    for _ in range(rng.randint(3 * size, 6 * size)):
        source, target = rng.randrange(size), rng.randrange(size)
        read = rng.choice(SYMBOLS if target > source else SYMBOLS[1:])
        arcs.append((source, read, rng.choice(SYMBOLS), rng.uniform(lightest, 5), target))
    finals = {state: rng.uniform(0, 2) for state in range(size) if rng.random() < 0.7}
    return Machine.from_arcs(arcs, finals, SYMBOLS, SYMBOLS)


def openfst_strings(machines, labels, n):
    lattice = acceptor(labels)
    for machine in machines:
        lattice = pynini.compose(lattice, to_pynini(machine, symbols=False))
    if lattice.start() == pynini.NO_STATE_ID:
        return []
    paths = pynini.shortestpath(lattice.project("output").rmepsilon(), nshortest=n, unique=True).paths()
    strings = []
    while not paths.done():
        strings.append((float(paths.weight()), [label for label in paths.olabels() if label]))
        paths.next()
    return sorted(strings)


@pytest.mark.parametrize("beam", [math.inf, 60.0], ids=["exact", "lookahead"])
@pytest.mark.parametrize("n", [1, 5])
def test_search_gives_openfsts_answer_on_random_cascades(beam, n):
    answered = 0
    for seed in range(150):
        rng = random.Random(seed)
        lightest = -1 if beam == math.inf and seed % 3 == 0 else 0
        machines = [random_machine(rng, lightest) for _ in range(rng.randint(1, 4))]
        strings = [[rng.randint(1, 3) for _ in range(rng.randint(0, 4))] for _ in range(5)]
        found = Cascade(machines, rng.randrange(len(machines))).search(pack(strings), n, beam)
        assert not found.faults.any()
        for index, labels in enumerate(strings):
            rows = np.flatnonzero(found.strings == index)
            expected = openfst_strings(machines, labels, n + 10)
            assert found.costs[rows] == pytest.approx([cost for cost, _ in expected[:n]], abs=0.01), seed
            outputs = [unpack(found.outputs)[row] for row in rows]
            assert len(set(map(tuple, outputs))) == len(outputs)
            if len(expected) < n + 10 or expected[-1][0] > expected[n - 1][0] + 0.02:
                for output, cost in zip(outputs, found.costs[rows], strict=True):
                    assert any(output == other and abs(cost - weight) < 0.01 for weight, other in expected), seed
            answered += bool(expected)
    assert answered > 200


def test_a_narrow_beam_widens_until_a_later_machine_accepts():
    core = Machine.from_arcs([(0, "a", "a", 0, 0), (0, "a", "b", 50, 0)], {0: 0}, SYMBOLS, SYMBOLS)
    ends_in_b = Machine.from_arcs([(0, "a", "a", 0, 0), (0, "b", "b", 0, 1)], {1: 0}, SYMBOLS, SYMBOLS)
    found = Cascade([core, ends_in_b], 0).search(pack([[1, 1]]), beam=2.0)
    assert (unpack(found.outputs), list(found.costs)) == ([[1, 2]], [50])


def test_strings_that_overflow_the_work_space_keep_their_place(monkeypatch):
    monkeypatch.setattr(cascade, "WORKSPACE_NODES", (16, 64))
    core = Machine.from_arcs([(0, "a", "b", 1, 0), (0, "a", "c", 2, 0)], {0: 0}, SYMBOLS, SYMBOLS)
    found = Cascade([core], 0).search(pack([[1] * 40, [1], [1] * 100, [1, 1]]), beam=5.0)
    assert unpack(found.outputs) == [[2] * 40, [2], [2, 2]]
    assert list(found.strings) == [0, 1, 3]
    assert list(found.faults) == [0, 0, layout.FULL, 0]


def test_a_machine_that_loops_without_reading_is_reported():
    looping = Machine.from_arcs([(0, "a", "a", 0, 0), (0, EPSILON, "b", 1, 0)], {0: 0}, SYMBOLS, SYMBOLS)
    assert list(Cascade([looping], 0).search(pack([[1]]), n=2).faults) == [layout.CYCLIC]
