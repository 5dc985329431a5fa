"""A weighted transducer as two flat arrays, laid out as in OpenFst's `const` type."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

EPSILON = "<eps>"

STATE = np.dtype(
    [("final", "<f4"), ("first", "<i4"), ("arcs", "<i4"), ("input_epsilons", "<i4"), ("output_epsilons", "<i4")],
    align=True,
)
ARC = np.dtype([("input", "<i4"), ("output", "<i4"), ("weight", "<f4"), ("target", "<i4")], align=True)

Symbols = tuple[str, ...]
"""Symbol names by label. Label 0 is epsilon."""


def symbol_table(names: Iterable[str]) -> Symbols:
    return tuple(dict.fromkeys([EPSILON, *names]))


def labels_of(symbols: Symbols) -> dict[str, int]:
    return {name: label for label, name in enumerate(symbols)}


@dataclass(frozen=True, eq=False)
class Machine:
    """Tropical weights. A state's arcs are sorted by input label, then by weight, which the search relies on."""

    start: int
    states: np.ndarray
    arcs: np.ndarray
    inputs: Symbols
    outputs: Symbols

    @classmethod
    def from_arrays(
        cls, start: int, finals: ArrayLike, sources: np.ndarray, arcs: np.ndarray, inputs: Symbols, outputs: Symbols
    ) -> "Machine":
        """`finals` has a weight for every state; `arcs[i]` leaves `sources[i]`, in any order."""
        finals = np.asarray(finals)
        count = len(finals)
        states = np.zeros(count, STATE)
        states["final"] = finals
        states["arcs"] = np.bincount(sources, minlength=count)
        states["first"] = np.cumsum(states["arcs"]) - states["arcs"]
        states["input_epsilons"] = np.bincount(sources[arcs["input"] == 0], minlength=count)
        states["output_epsilons"] = np.bincount(sources[arcs["output"] == 0], minlength=count)
        return cls(start, states, arcs.take(_search_order(sources, arcs, len(inputs))), inputs, outputs)

    @classmethod
    def from_arcs(
        cls,
        arcs: Sequence[tuple[int, str, str, float, int]],
        finals: Mapping[int, float],
        inputs: Symbols,
        outputs: Symbols,
    ) -> "Machine":
        """A small machine from (source, input, output, weight, target) rows. It starts in state 0."""
        input_labels, output_labels = labels_of(inputs), labels_of(outputs)
        rows = np.array([(input_labels[i], output_labels[o], w, t) for _, i, o, w, t in arcs], ARC)
        sources = np.array([arc[0] for arc in arcs], np.int64)
        weights = np.full(1 + max(0, *finals, sources.max(initial=0), rows["target"].max(initial=0)), np.inf)
        weights[list(finals)] = list(finals.values())
        return cls.from_arrays(0, weights, sources, rows, inputs, outputs)

    @classmethod
    def substitution(cls, table: Mapping[str, Sequence[str]], inputs: Symbols, outputs: Symbols) -> "Machine":
        """Replaces each input symbol with its string in `table`."""
        arcs = []
        spelling_out: dict[tuple[str, ...], int] = {(): 0}

        def state_for(rest: tuple[str, ...]) -> int:
            if rest not in spelling_out:
                target = state_for(rest[1:])
                spelling_out[rest] = len(spelling_out)
                arcs.append((spelling_out[rest], EPSILON, rest[0], 0.0, target))
            return spelling_out[rest]

        for symbol, string in table.items():
            arcs.append((0, symbol, string[0] if string else EPSILON, 0.0, state_for(tuple(string[1:]))))
        return cls.from_arcs(arcs, {0: 0.0}, inputs, outputs)

    def sources(self) -> np.ndarray:
        """The state that each arc leaves."""
        return np.repeat(np.arange(len(self.states)), self.states["arcs"])

    def keeping(self, kept: np.ndarray) -> "Machine":
        """With only the arcs that are marked as kept."""
        states, lost, sources = self.states.copy(), self.arcs[~kept], self.sources()[~kept]
        states["arcs"] -= np.bincount(sources, minlength=len(states))
        states["first"] = np.cumsum(states["arcs"]) - states["arcs"]
        for side in ("input", "output"):
            states[f"{side}_epsilons"] -= np.bincount(sources[lost[side] == 0], minlength=len(states))
        return replace(self, states=states, arcs=self.arcs.compress(kept))

    def scaled(self, factor: float) -> "Machine":
        """With every weight multiplied by a factor that is not negative. What was impossible stays so."""
        if factor == 1:
            return self
        states, arcs = self.states.copy(), self.arcs.copy()
        for weights in (arcs["weight"], states["final"]):
            weights[np.isfinite(weights)] *= factor
        return replace(self, states=states, arcs=arcs)

    def has_negative_weights(self) -> bool:
        return bool(self.arcs["weight"].min(initial=0) < 0 or self.states["final"].min(initial=0) < 0)


def with_passing(machine: Machine, symbols: Symbols, loops: bool = True) -> Machine:
    """The machine with `symbols` at the end of both tables, and a loop for each of them on every state that reads."""
    wider = replace(machine, inputs=machine.inputs + symbols, outputs=machine.outputs + symbols)
    if not loops or not symbols:
        return wider
    states = machine.states
    resting = np.flatnonzero((states["arcs"] > states["input_epsilons"]) | np.isfinite(states["final"]))
    sources, numbers = np.repeat(resting, len(symbols)), np.tile(np.arange(len(symbols)), len(resting))
    arcs = np.zeros(len(sources), ARC)
    arcs["input"], arcs["output"], arcs["target"] = (
        numbers + len(machine.inputs),
        numbers + len(machine.outputs),
        sources,
    )
    sources, arcs = np.append(machine.sources(), sources), np.append(machine.arcs, arcs)
    return Machine.from_arrays(machine.start, states["final"], sources, arcs, wider.inputs, wider.outputs)


def _search_order(sources: np.ndarray, arcs: np.ndarray, labels: int) -> np.ndarray:
    groups = sources.astype(np.int64) * labels + arcs["input"]
    if groups.max(initial=0) >> 31:
        groups = np.unique(groups, return_inverse=True)[1]
    # A float's bits sort as the float does once negative values are mirrored, so one integer sort is enough.
    bits = np.ascontiguousarray(arcs["weight"]).view(np.int32)
    groups <<= 32
    groups += bits ^ ((bits >> 31) & 0x7FFFFFFF)
    return np.argsort(groups, kind="stable")
