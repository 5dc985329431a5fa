"""A machine from a function that gives each state's arcs."""

import math
from collections.abc import Callable, Hashable, Iterable
from typing import TypeVar

from fst.machine import EPSILON, Machine, Symbols
from fst.openfst import from_pynini, minimized, to_pynini

State = TypeVar("State", bound=Hashable)
Move = tuple[str, str, float, State | None]
"""What is read and written, the cost, and the next state. None is the end of the word."""


def explored(start: State, moves: Callable[[State], Iterable[Move[State]]], symbols: Symbols) -> Machine:
    numbers: dict[State | None, int] = {start: 0, None: 1}
    waiting, arcs = [start], []
    for state in waiting:
        for read, written, cost, target in moves(state):
            if cost < math.inf:
                if target is not None and target not in numbers:
                    numbers[target] = len(numbers)
                    waiting.append(target)
                arcs.append((numbers[state], read, written, cost, numbers[target]))
    machine = to_pynini(Machine.from_arcs(arcs, {1: 0.0}, symbols, symbols), symbols=False)
    return from_pynini(minimized(machine.rmepsilon()), symbols, symbols)


def silently(target: State | None, cost: float = 0.0) -> Move[State]:
    return EPSILON, EPSILON, cost, target
