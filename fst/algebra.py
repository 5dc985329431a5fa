"""OpenFst's operations for machines the size of a lexicon, about ten times as fast as through pynini.

composed    the composition, with OpenFst's sequence filter
connected   without the states that lie on no path
minimal     determinised and minimised, with each arc's labels and weight as one symbol
pushed      with the weights moved towards the start
tree        the smallest machine that spells some strings
"""

from dataclasses import replace

import numpy as np

from fst.algebra_layout import CLASSIFY, COMPOSE, DETERMINIZE, DISTANCES, Operation
from fst.layout import FULL, Strings, new_table, view
from fst.machine import ARC, STATE, Machine, Symbols
from fst.native.kernel import Kernel

_operate = Kernel("fst.kernels.algebra", "operate")

MOST_ARCS = 1 << 30


def composed(left: Machine, right: Machine) -> Machine:
    """Dead ends stay. Between two symbols, the left machine makes its epsilon moves before the right one does."""
    return replace(_written(_operation(COMPOSE, left)._replace(right=view(right)), left, right), outputs=right.outputs)


def connected(machine: Machine) -> Machine:
    arcs = np.zeros(len(machine.outputs) - 1, ARC)
    arcs["input"] = arcs["output"] = np.arange(1, len(machine.outputs))
    everything = Machine.from_arrays(0, [0], np.zeros(len(arcs), np.int64), arcs, machine.outputs, machine.outputs)
    return composed(machine.keeping(np.isfinite(_rests(machine, 0))[machine.arcs["target"]]), everything)


def minimal(machine: Machine) -> Machine:
    """No weight moves or is rounded. Weighted epsilon arcs stay: removing them would copy all that follows them."""
    # A state that only passes on to others does not tell one set of states from another.
    is_empty = (machine.arcs["input"] == 0) & (machine.arcs["output"] == 0) & (machine.arcs["weight"] == 0)
    matters = np.isfinite(machine.states["final"])
    matters[machine.sources()[~is_empty]] = True
    names = _scrambled(np.arange(len(matters))) * matters
    return _merged(_with_stops_final(_determinized(machine, names, _rests(machine, 0))))


def pushed(machine: Machine) -> Machine:
    """For a connected machine with no negative weight. A start that arcs lead back to gets a new one before it."""
    if not len(machine.arcs):
        return machine
    sources, arcs, rests = machine.sources(), machine.arcs.copy(), _rests(machine, 1)
    start, total = machine.start, rests[machine.start]
    rests[start] *= (is_reentered := (arcs["target"] == start).any())
    arcs["weight"], finals = arcs["weight"] + rests[arcs["target"]] - rests[sources], machine.states["final"] - rests
    if is_reentered and total:
        sources, arcs = np.append(sources, len(finals)), np.append(arcs, np.array([(0, 0, total, start)], ARC))
        start, finals = len(finals), np.append(finals, np.inf)
    return Machine.from_arrays(start, finals, sources, arcs, machine.inputs, machine.outputs)


def tree(strings: Strings, symbols: Symbols) -> Machine:
    """An acceptor, whose states share endings as well as beginnings."""
    nodes, lengths = np.zeros(strings.total, np.int64), np.diff(strings.bounds)
    longer, count, branches = np.arange(strings.total), 1, [np.zeros(0, np.int64)]
    for depth in range(lengths.max(initial=0)):
        longer = longer[lengths[longer] > depth]
        keys = nodes[longer] * len(symbols) + strings.items[strings.bounds[longer] + depth]
        distinct, numbers = np.unique(keys, return_inverse=True)
        nodes[longer], count = count + numbers, count + len(distinct)
        branches.append(distinct)
    sources, labels = np.divmod(np.concatenate(branches), len(symbols))
    arcs, finals = np.zeros(count - 1, ARC), np.full(count, np.inf)
    arcs["input"], arcs["output"], arcs["target"], finals[nodes] = labels, labels, np.arange(1, count), 0
    return _merged(Machine.from_arrays(0, finals, sources, arcs, symbols, symbols))


def _with_stops_final(machine: Machine) -> Machine:
    """An epsilon arc into a state that can only stop becomes a final weight."""
    states, arcs = machine.states.copy(), machine.arcs
    is_stop = (arcs["input"] == 0) & (arcs["output"] == 0) & (states["arcs"] == 0)[arcs["target"]]
    weights = arcs["weight"][is_stop] + states["final"][arcs["target"][is_stop]]
    np.minimum.at(states["final"], machine.sources()[is_stop], weights)
    return replace(machine, states=states).keeping(~is_stop)


def _merged(machine: Machine) -> Machine:
    """For a deterministic machine with no dead ends. States are merged by giving them one name."""
    names = _scrambled((machine.states["final"] + np.float32(0)).view(np.int32))  # the sum has no negative zero
    _operate(_operation(CLASSIFY, machine)._replace(names=names, table=new_table(len(names))))
    return _determinized(machine, names, np.zeros(len(names)))


def _determinized(machine: Machine, names: np.ndarray, rests: np.ndarray) -> Machine:
    return _written(_operation(DETERMINIZE, machine)._replace(names=names, rests=rests), machine)


def _rests(machine: Machine, scale: float) -> np.ndarray:
    rests = machine.states["final"].astype(float)
    rests[np.isfinite(rests)] *= scale
    _operate(_operation(DISTANCES, machine)._replace(rests=rests, scale=float(scale)))
    return rests


def _scrambled(values: np.ndarray) -> np.ndarray:
    """SplitMix64. Two different sets of such numbers have the same sum once in 2⁶⁴."""
    values = values.astype(np.uint64) + np.uint64(0x9E3779B97F4A7C15)
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB), (31, 1)):
        values = (values ^ values >> np.uint64(shift)) * np.uint64(factor)
    return values.view(np.int64)


def _operation(kind: int, machine: Machine) -> Operation:
    whole, marks = np.empty(0, np.int64), np.zeros(len(machine.states), np.int64)
    result = np.empty(0, STATE), np.empty(0, ARC), np.empty(0, np.int32), whole
    return Operation(kind, view(machine), view(machine), whole, np.empty(0), 0.0, new_table(1), 0, *result, marks)


def _written(job: Operation, *machines: Machine) -> Machine:
    """Memory that is reserved and not written to costs nothing, so the first try is generous with arcs."""
    states = 4 * sum(len(machine.states) for machine in machines)
    room = 16 * sum(len(machine.arcs) for machine in machines) + states
    while states <= MOST_ARCS:
        room = min(room, MOST_ARCS)
        job = job._replace(table=new_table(states), room=room, marks=np.zeros_like(job.marks))
        job = job._replace(states=np.empty(states, STATE), arcs=np.empty(room, ARC))
        job = job._replace(members=np.empty(room, np.int32), bounds=np.empty(states + 1, np.int64))
        if (arcs := _operate(job)) != FULL:
            return replace(machines[0], start=0, states=job.states[: job.table.used[0]], arcs=job.arcs[:arcs])
        states, room = 4 * states, 4 * room
    raise MemoryError
