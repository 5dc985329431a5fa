import itertools
import math
import random

import numpy as np
import pynini
import pytest

from fst import cascade, layout
from fst.cascade import Cascade
from fst.layout import Biases
from fst.machine import EPSILON, Machine, symbol_table, with_passing
from fst.openfst import acceptor, to_pynini
from fst.strings import pack, unpack

SYMBOLS = symbol_table("abc")


def random_machine(rng, lightest, symbols=SYMBOLS):
    """Epsilon inputs only lead to higher states, so that no string has infinitely many paths."""
    size = rng.randint(1, 4)
    arcs = []
    for _ in range(rng.randint(3 * size, 6 * size)):
        source, target = rng.randrange(size), rng.randrange(size)
        read = rng.choice(symbols if target > source else symbols[1:])
        arcs.append((source, read, rng.choice(symbols), rng.uniform(lightest, 5), target))
    finals = {state: rng.uniform(0, 2) for state in range(size) if rng.random() < 0.7}
    return Machine.from_arcs(arcs, finals, symbols, symbols)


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
        found = Cascade(machines, rng.randrange(len(machines))).search(pack(strings), n, beam, beam)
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


@pytest.mark.parametrize("beam", [math.inf, 60.0], ids=["exact", "lookahead"])
def test_symbols_pass_through_the_core_as_if_it_had_loops_for_them(beam):
    answered = 0
    for seed in range(100):
        rng, wider = random.Random(seed), (*SYMBOLS, "|")
        front, core, after = (random_machine(rng, 0, symbols) for symbols in (wider, SYMBOLS, wider))
        labels = [rng.randint(1, 4) for _ in range(3)]
        found = Cascade([front, core, after], 1).search(pack([labels]), 3, beam, beam)
        expected = openfst_strings([front, with_passing(core, ("|",)), after], labels, 3)
        assert found.costs == pytest.approx([cost for cost, _ in expected], abs=0.01), seed
        answered += bool(expected)
    assert answered > 20


@pytest.mark.parametrize(("beam", "backoff"), [(math.inf, False), (60.0, False), (60.0, True)])
def test_biased_core_outputs_cost_what_brute_force_says(beam, backoff):
    answered = 0
    for seed in range(30):
        rng = random.Random(seed)
        weights = {(read, written): rng.uniform(0, 3) for read in (1, 2, 3) for written in (1, 2, 3)}
        arcs = [(0, SYMBOLS[read], SYMBOLS[written], cost, 0) for (read, written), cost in weights.items()]
        core, after = Machine.from_arcs(arcs, {0: 0}, SYMBOLS, SYMBOLS), random_machine(rng, 0)
        labels, costs = [rng.randint(1, 3) for _ in range(3)], np.random.default_rng(seed).random((3, 4), "f4")
        biases = Biases(4, np.arange(4, dtype="i4"), np.array([0, 3]), costs)
        found = Cascade([core, after], 0, backoff, stop_at_core=True).search(pack([labels]), 4, beam, biases=biases)
        expected = sorted(
            (rest + sum(weights[labels[i], output[i]] + costs[i, output[i]] for i in range(3)), rest, list(output))
            for output in itertools.product((1, 2, 3), repeat=3)
            for rest, _ in openfst_strings([after], output, 1)
        )[:4]
        assert found.costs == pytest.approx([cost - rest for cost, rest, _ in expected], abs=0.01), seed
        assert unpack(found.outputs) == [output for *_, output in expected]
        answered += bool(expected)
    assert answered > 10


def test_machines_left_out_of_the_lookahead_still_decide():
    answered = 0
    for seed in range(100):
        rng = random.Random(seed)
        machines, labels = [random_machine(rng, 0) for _ in range(3)], [rng.randint(1, 3) for _ in range(3)]
        found = Cascade(machines, 0, guides=machines[1:2]).search(pack([labels]), beam=60.0)
        expected = openfst_strings(machines, labels, 1)
        assert found.costs == pytest.approx([cost for cost, _ in expected], abs=0.01), seed
        answered += bool(expected)
    assert answered > 20
