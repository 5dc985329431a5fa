"""The part of a large machine that one lattice can reach, which is small enough to hand to pynini."""

import numpy as np

from fst.machine import Machine


def excerpt(machine: Machine, lattice: Machine) -> Machine:
    """A machine whose composition with the acceptor `lattice` equals that of `machine`."""
    nothing = np.zeros(0, np.int64)
    seen: dict[int, np.ndarray] = {}
    waiting = {lattice.start: np.array([machine.start])}
    kept, sources = [nothing], [nothing]
    while waiting:
        place = min(waiting)
        states = np.setdiff1d(waiting.pop(place), seen.get(place, nothing))
        seen[place] = np.union1d(states, seen.get(place, nothing))
        arcs, origins = _leaving(machine, states)
        reads = machine.arcs["input"][arcs]
        onward = lattice.arcs[_leaving(lattice, np.array([place]))[0]]
        moves = [(place, machine.arcs["target"][arcs[reads == 0]])]
        for label, target in zip(onward["input"].tolist(), onward["target"].tolist(), strict=True):
            moves.append((target, machine.arcs["target"][arcs[reads == label]] if label else states))
        for target, reached in moves:
            if len(reached):
                waiting[target] = np.append(waiting.get(target, nothing), reached)
        used = np.isin(reads, np.append(onward["input"], 0))
        kept.append(arcs[used])
        sources.append(origins[used])
    numbers = np.unique(np.concatenate(list(seen.values())))
    indexes, firsts = np.unique(np.concatenate(kept), return_index=True)
    rows = machine.arcs[indexes]
    rows["target"] = np.searchsorted(numbers, rows["target"])
    start, origins = int(np.searchsorted(numbers, machine.start)), np.searchsorted(numbers, np.concatenate(sources))
    finals = machine.states["final"][numbers]
    return Machine.from_arrays(start, finals, origins[firsts], rows, machine.inputs, machine.outputs)


def _leaving(machine: Machine, states: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The indexes of the arcs that leave `states`, and the state that each leaves."""
    counts, firsts = machine.states["arcs"][states], machine.states["first"][states]
    return np.repeat(firsts - (np.cumsum(counts) - counts), counts) + np.arange(counts.sum()), np.repeat(states, counts)
