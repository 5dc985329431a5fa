"""Traces through random cascades, against OpenFst's composition."""

import random

import pynini
import pytest

from fst.machine import EPSILON, Machine, symbol_table, with_passing
from fst.openfst import to_pynini
from fst.tracing import trace

SYMBOLS = symbol_table("abc")
STATES = 4


def random_machine(rng, arcs_per_state):
    """With epsilons on both sides, and cycles of them."""
    names = [*SYMBOLS, *SYMBOLS[1:]]
    arcs = [
        (source, rng.choice(names), rng.choice(names), rng.randint(0, 16) / 8, rng.randrange(STATES))
        for source in range(STATES)
        for _ in range(arcs_per_state)
    ]
    finals = {state: rng.randint(0, 8) / 8 for state in rng.sample(range(STATES), 2)}
    return Machine.from_arcs(arcs, finals, SYMBOLS, SYMBOLS)


def acceptor(labels):
    return pynini.accep("".join(map(chr, labels)))


def least_cost(machines, read, written):
    lattice = acceptor(read)
    for machine in (*(to_pynini(machine, symbols=False) for machine in machines), acceptor(written)):
        lattice = pynini.compose(lattice, machine)
    return float(pynini.shortestdistance(lattice, reverse=True)[lattice.start()]) if lattice.num_states() else None


def is_a_path(machine, arcs):
    """From the start to a state whose final weight is the last arc's cost."""
    rows, states = list(zip(machine.sources().tolist(), machine.arcs.tolist(), strict=True)), {machine.start}
    for arc in arcs[:-1]:
        states = {row[3] for source, row in rows if source in states and row[:3] == arc}
    return any(arcs[-1] == (0, 0, machine.states["final"][state]) for state in states)


@pytest.mark.parametrize(("depth", "arcs_per_state"), [(1, 7), (2, 5), (3, 4)])
def test_a_trace_is_a_cheapest_path_of_the_composition(depth, arcs_per_state):
    rng, possible = random.Random(depth), []
    for _ in range(150):
        machines = [random_machine(rng, arcs_per_state) for _ in range(depth)]
        read, written = (rng.choices([1, 2, 3], k=rng.randint(0, 4)) for _ in range(2))
        traced, cost = trace(machines, read, written), least_cost(machines, read, written)
        possible.append(cost is not None)
        assert (traced is not None) == possible[-1]
        if traced is not None:
            assert sum(arc.cost for arcs in traced for arc in arcs) == pytest.approx(cost)
            string = read
            for machine, arcs in zip(machines, traced, strict=True):
                assert is_a_path(machine, arcs)
                assert [arc.input for arc in arcs if arc.input] == string
                string = [arc.output for arc in arcs if arc.output]
            assert string == written
    assert 10 < sum(possible) < 140  # both outcomes were tried


def test_labels_beyond_a_table_pass_as_if_it_had_loops_for_them():
    outputs = symbol_table("wxyz")
    arcs = [(0, "a", "x", 1.0, 1), (1, EPSILON, EPSILON, 0.5, 0), (1, "b", "z", 0.25, 1)]
    machine = Machine.from_arcs(arcs, {1: 2.0}, SYMBOLS, outputs)
    looped = with_passing(machine, ("+", "#"))
    read, written = [looped.inputs.index(name) for name in "a+b#a"], [looped.outputs.index(name) for name in "x+z#x"]
    (traced,) = trace([machine], read, written)
    assert [(arc.input, arc.output) for arc in traced if arc.input] == list(zip(read, written, strict=True))
    assert sum(arc.cost for arc in traced) == least_cost([looped], read, written) == 4.75
    assert trace([machine], read, [looped.outputs.index(name) for name in "x#z+x"]) is None
