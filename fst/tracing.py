"""The arcs that each machine of a cascade takes between two known strings."""

import sys
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from fst.machine import Machine

FINAL = -1
"""Is read after a string's last label."""


class Arc(NamedTuple):
    input: int
    output: int
    cost: float


_States = tuple[int, ...]
_Way = tuple[float, tuple[tuple[int, Arc], ...]]
"""A cost, and the arcs taken, each with its machine's number."""


def trace(machines: Sequence[Machine], read: Sequence[int], written: Sequence[int]) -> list[list[Arc]] | None:
    """By machine, the cheapest path's arcs, ending with one for the final weight. Labels beyond its table pass."""
    sys.setrecursionlimit(max(sys.getrecursionlimit(), 1000 + len(machines)))
    tracer = _Tracer(machines, written)
    ways: dict[_States, _Way] = {(*(machine.start for machine in machines), 0): (0.0, ())}
    for label in (*read, FINAL):
        earlier, ways = ways, {}
        for states, (cost, arcs) in earlier.items():
            for onward, (more, taken) in tracer.reading(0, states, label).items():
                if onward not in ways or cost + more < ways[onward][0]:
                    ways[onward] = cost + more, arcs + taken
    if not ways:
        return None
    _, arcs = min(ways.values(), key=lambda way: way[0])
    return [[arc for owner, arc in arcs if owner == number] for number in range(len(machines))]


class _Tracer:
    """A machine takes its epsilon arcs only when it is handed a label, so no path is met in two orders."""

    def __init__(self, machines: Sequence[Machine], written: Sequence[int]) -> None:
        self._machines, self._written = machines, (*written, FINAL)
        self._known: dict[tuple[_States, int], dict[_States, _Way]] = {}

    def reading(self, number: int, states: _States, label: int) -> dict[_States, _Way]:
        """Where the machines from `number` on can get by reading `label`. The last state is a place in the output."""
        if number == len(self._machines):
            return {(states[0] + 1,): (0.0, ())} if self._written[states[0]] == label else {}
        if (states, label) in self._known:
            return self._known[states, label]
        closure: dict[_States, _Way] = {states: (0.0, ())}
        reached = self._known[states, label] = {}
        waiting = [states]
        for here in waiting:
            cost, arcs = closure[here]
            for arc, target in self._moves(self._machines[number], here[0], label):
                rest = self.reading(number + 1, here[1:], arc.output) if arc.output else {here[1:]: (0.0, ())}
                for later, (more, taken) in rest.items():
                    ways, onward, total = reached if arc.input else closure, (target, *later), cost + arc.cost + more
                    if onward not in ways or total < ways[onward][0] - 1e-6:
                        own = Arc(0, 0, arc.cost) if arc.input == FINAL else arc
                        ways[onward] = total, (*arcs, (number, own), *taken)
                        waiting += [] if arc.input else [onward]
        return reached

    @staticmethod
    def _moves(machine: Machine, state: int, label: int) -> Iterator[tuple[Arc, int]]:
        if label >= len(machine.inputs):
            yield Arc(label, label - len(machine.inputs) + len(machine.outputs), 0.0), state
            return
        final, first, count, epsilons, _ = machine.states[state].item()
        arcs = machine.arcs[first : first + count]
        if label == FINAL and final < np.inf:
            yield Arc(FINAL, FINAL, final), state
        for read, written, weight, target in (*arcs[:epsilons].tolist(), *arcs[arcs["input"] == label].tolist()):
            if weight < np.inf:
                yield Arc(read, written, weight), target
