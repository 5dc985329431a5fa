"""A word's way through the machines, in pynini: what each one offers, and the path behind one pronunciation."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import pynini

from fst.excerpt import excerpt
from fst.machine import Machine, Symbols, with_passing
from fst.openfst import acceptor, from_pynini, to_pynini
from g2p_fst.parts import Parts

LARGE = 100_000
"""A machine with more arcs is not converted whole."""


class Stage(NamedTuple):
    name: str
    machine: pynini.Fst
    inputs: Symbols
    outputs: Symbols
    before: pynini.Fst
    """The strings that reach the machine, weighted with their costs so far."""
    after: pynini.Fst


class Arc(NamedTuple):
    input: int
    output: int
    cost: float


class Passage(NamedTuple):
    """One path through one stage. The last arc stands for the final weight."""

    stage: Stage
    arcs: list[Arc]

    @property
    def cost(self) -> float:
        return sum(arc.cost for arc in self.arcs)

    def read(self) -> list[int]:
        return [arc.input for arc in self.arcs if arc.input]

    def written(self) -> list[int]:
        return [arc.output for arc in self.arcs if arc.output]

    def input_symbols(self) -> list[str]:
        return [self.stage.inputs[label] for label in self.read()]

    def output_symbols(self) -> list[str]:
        return [self.stage.outputs[label] for label in self.written()]


def word_stages(parts: Parts, labels: Sequence[int], without: Sequence[str] = ()) -> list[Stage]:
    """The machines that pronounce one word. Whatever adds costs to a word in decoding must have a stage here."""
    machines = ((name, parts.machines[name]) for name in parts.cascade() if name not in without)
    return chain(acceptor(labels), machines, parts.boundaries())


def chain(lattice: pynini.Fst, machines: Iterable[tuple[str, Machine]], boundaries: Symbols = ()) -> list[Stage]:
    stages = []
    for name, machine in machines:
        if len(machine.arcs) > LARGE:
            letters = from_pynini(lattice, machine.inputs, machine.inputs)
            letters.arcs["input"][letters.arcs["input"] >= len(machine.inputs)] = 0
            machine = excerpt(machine, letters)
        if name == "ngram":
            machine = with_passing(machine, boundaries)
        converted = to_pynini(machine, symbols=False).arcsort("ilabel")
        after = pynini.compose(lattice, converted).project("output")
        stages.append(Stage(name, converted, machine.inputs, machine.outputs, lattice, after))
        lattice = after
    return stages


def trace(stages: Sequence[Stage], wanted: pynini.Fst) -> list[Passage]:
    """The cheapest path that ends in a string of `wanted`, stage by stage. Empty if there is none."""
    passages = []
    for stage in reversed(stages):
        ending = pynini.compose(stage.machine, wanted).arcsort("ilabel")
        whole = cheapest(pynini.compose(stage.before, ending))
        if not whole:
            return []
        # That path has the earlier stages' costs on it too, so this machine's own are found from its input alone.
        wanted = acceptor(Passage(stage, whole).read())
        passages.append(Passage(stage, cheapest(pynini.compose(wanted, ending))))
    return passages[::-1]


def cheapest(lattice: pynini.Fst) -> list[Arc]:
    path = pynini.shortestpath(lattice)
    if is_empty(path):
        return []
    arcs, state = [], path.start()
    while path.num_arcs(state):
        arc = next(iter(path.arcs(state)))
        arcs.append(Arc(arc.ilabel, arc.olabel, float(arc.weight)))
        state = arc.nextstate
    return [*arcs, Arc(0, 0, float(path.final(state)))]


def is_empty(connected: pynini.Fst) -> bool:
    return bool(connected.start() == pynini.NO_STATE_ID)
