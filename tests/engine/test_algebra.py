"""The operations on whole machines, against OpenFst's."""

import random

import pynini
import pytest

from fst import algebra
from fst.machine import Machine, symbol_table
from fst.openfst import acceptor, from_pynini, minimized, to_pynini
from fst.strings import pack

SYMBOLS = symbol_table("ab")


def random_machine(seed, epsilons=True):
    rng, names = random.Random(seed), SYMBOLS[not epsilons :]
    arcs = [(rng.randrange(6), *rng.choices(names, k=2), rng.choice([0, 0, 1]), rng.randrange(6)) for _ in range(16)]
    arcs = [(s, i, o, w * ({i, o} != {SYMBOLS[0]}), t) for s, i, o, w, t in arcs]
    return Machine.from_arcs(arcs, {4: 0, 5: 0}, SYMBOLS, SYMBOLS)


def same_arcs(one, other):
    """Whether both have the same paths, with every label and weight in the same place."""
    codes = pynini.EncodeMapper("standard", encode_labels=True, encode_weights=True)
    one, other = (pynini.determinize(own.copy().encode(codes)) for own in (one, other))
    return pynini.equivalent(one, other)


@pytest.mark.parametrize("seed", range(40))
def test_composition_and_minimisation_are_those_of_openfst(seed):
    left, right = random_machine(seed), random_machine(seed + 100)
    expected = pynini.compose(to_pynini(left, False), to_pynini(right, False))
    product = algebra.connected(algebra.composed(left, right))
    assert same_arcs(to_pynini(product, False).connect(), expected)
    assert len(product.states) == max(1, expected.num_states())
    small, expected = algebra.minimal(left), minimized(to_pynini(left, False).connect())
    assert same_arcs(to_pynini(small, False).connect(), expected)
    assert len(small.states) == max(1, expected.num_states())


@pytest.mark.parametrize("seed", range(20))
def test_pushing_is_that_of_openfst(seed):
    machine = algebra.connected(random_machine(seed, epsilons=False))
    assert same_arcs(to_pynini(algebra.pushed(machine), False), to_pynini(machine, False).push())


def test_a_weighted_epsilon_arc_stays_unless_it_only_stops():
    e = SYMBOLS[0]
    arcs = [(0, e, e, 2, 1), (1, "a", "b", 0, 2), (2, e, e, 3, 3)]
    small = algebra.minimal(Machine.from_arcs(arcs, {3: 1}, SYMBOLS, SYMBOLS))
    assert small.arcs.tolist() == [(0, 0, 2, 1), (1, 2, 0, 2)] and small.states["final"][2] == 4


def test_a_tree_is_the_minimal_acceptor_of_its_strings():
    rng = random.Random(0)
    strings = [rng.choices([1, 2], k=rng.randrange(1, 9)) for _ in range(100)]
    expected = from_pynini(pynini.union(*map(acceptor, strings)).optimize(), SYMBOLS, SYMBOLS)
    assert pynini.isomorphic(to_pynini(algebra.tree(pack(strings), SYMBOLS)), to_pynini(expected))
