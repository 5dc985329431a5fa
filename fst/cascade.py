"""Shortest paths through machines that are composed on demand."""

import math
import threading
from collections.abc import Collection, Sequence
from functools import cached_property
from itertools import pairwise, takewhile
from typing import NamedTuple

import numpy as np

from fst import layout
from fst.errors import FstError
from fst.input_trie import trie_view
from fst.layout import FULL, NO_BIASES, Biases, Chain, Masking, Results, Search, Settings, Strings, Workspace
from fst.machine import Machine, Symbols, with_passing
from fst.native.kernel import Kernel
from fst.strings import from_lengths, select

_search = Kernel("fst.kernels.search", "search")
_mask_labels = Kernel("fst.kernels.next_labels", "mask_labels")

WORKSPACE_NODES = (1 << 14, 1 << 18, 1 << 20, 1 << 22)
"""A string that overflows one work space is tried in the next. Past the last, it is reported."""
LARGEST_KEPT = 1 << 18
EXACT_SLACK = 6.0


class Found(NamedTuple):
    """One row a result, grouped by input string, cheapest first."""

    strings: np.ndarray
    costs: np.ndarray
    outputs: Strings
    faults: np.ndarray
    """For each input string: 0, `layout.FULL` or `layout.CYCLIC`."""


class Cascade:
    """The composition of `machines`. The beam applies at `core`, which should be the large, ambiguous one.

    Machines before the core make a weighted lattice of each string. Machines after it take part in the core's search
    through a lookahead, so the best path is the best of the whole composition. Safe to share between threads.

    `backoff` promises that the core is a back-off model as `fst.kernels.backoff` describes it, which is faster.
    Of the outputs that `equivalence` maps to one string, only the cheapest is given. Each of its states must have
    exactly one arc for every output label. With `stop_at_core`, the outputs are the core's, ranked as if they went on.

    Symbols that the core's neighbours have at the end of their tables, and it has not, pass through it.

    The outputs of the `unpruned` machines before the core are all kept: the next machine may repay their costs.

    `guides` are those of the later machines that the lookahead follows, if all together have too many states. The
    others may only add to what the guides refuse and charge. They then choose among the paths near the guides' best.

    `trie` is the back-off core's `input_trie`, which makes its search faster and all but exact. With `together`, the
    machines are small enough to be composed on the way and remembered, as those after the core always are.
    """

    def __init__(
        self,
        machines: Sequence[Machine],
        core: int,
        backoff: bool = False,
        equivalence: Machine | None = None,
        stop_at_core: bool = False,
        guides: Sequence[Machine] | None = None,
        unpruned: Collection[int] = (),
        trie: bytes | memoryview = b"",
        together: bool = False,
    ) -> None:
        seen = [
            with_passing(m, passing(machines, core), loops=False) if n == core else m for n, m in enumerate(machines)
        ]
        if any(left.outputs != right.inputs for left, right in pairwise(seen)):
            raise FstError("neighbouring machines have different symbol tables")
        after, written = machines[core + 1 :], seen[core].outputs
        if math.prod(len(machine.states) for machine in after) >= 1 << 62:
            raise FstError("the machines after the core have too many states between them")
        self.machines, self.outputs = list(machines), written if stop_at_core else seen[-1].outputs
        copying = Machine.substitution({name: [name] for name in written[1:]}, written, written)
        self._borrowed = copying, equivalence  # the views only point at their arrays
        views = [layout.view(machine) for machine in (*machines, copying)]
        same = layout.view(equivalence) if equivalence else views[0]._replace(start=0, size=0)
        own = len(machines[core].inputs), len(machines[core].outputs)
        negative = any(machine.has_negative_weights() for machine in after)
        followed = [layout.view(machine) for machine in (after if guides is None or negative else guides)]
        counted = np.array([_counted(machine.outputs, machines[core].inputs) for machine in machines[:core]], np.int64)
        pruned = np.array([index < core and index not in unpruned for index in range(len(views))], np.int8)
        together = together and math.prod(len(machine.states) for machine in machines) < 1 << 62
        last = views[0 if together else core + 1 : -1]
        chains = Chain(len(followed), followed or views), Chain(len(last), last or views)
        indexed = trie_view(b"" if negative else trie, machines[core])
        self._views = layout.Machines(
            views, core, len(machines), *own, counted, pruned, _masks(machines[:core]), *chains, backoff, indexed, same
        )
        self._labels, self._stop_at_core = len(written), stop_at_core
        self._slack = math.inf if negative else EXACT_SLACK
        self._local = threading.local()

    @cached_property
    def has_negative_weights(self) -> bool:
        return any(machine.has_negative_weights() for machine in self.machines)

    def search(
        self,
        strings: Strings,
        n: int = 1,
        beam: float = math.inf,
        front_beam: float = math.inf,
        limit: int = 0,
        biases: Biases = NO_BIASES,
        spread: float = math.inf,
    ) -> Found:
        """The `n` cheapest distinct outputs of each string, and up to `limit` if they come at no extra search.

        With infinite beams the answer is OpenFst's. Labels must be non-zero inputs of the first machine. Where the
        core has a trie, outputs beyond the `n` are at most `spread` behind the best.
        """
        settings = Settings(
            n, max(n, limit), float(beam), float(front_beam), float(spread), self._slack, self._stop_at_core
        )
        order = np.arange(strings.total) if biases.width else _by_prefix(strings)
        found = self._run(select(strings, order), biases, settings, WORKSPACE_NODES[0])
        found = _in_order([(order, found)], strings.total)
        for nodes in WORKSPACE_NODES[1:]:
            overflowed = np.flatnonzero(found.faults == FULL)
            if len(overflowed):
                again = self._run(select(strings, overflowed), select_biases(biases, overflowed), settings, nodes)
                found = _in_order([(np.arange(strings.total), found), (overflowed, again)], strings.total)
        return found

    def _workspace(self, nodes: int) -> Workspace:
        if nodes > LARGEST_KEPT:
            return layout.new_workspace(nodes, self._labels)
        kept: dict[int, Workspace] = vars(self._local).setdefault("workspaces", {})
        if nodes not in kept:
            kept[nodes] = layout.new_workspace(nodes, self._labels)
        return kept[nodes]

    def _run(self, strings: Strings, biases: Biases, settings: Settings, nodes: int) -> Found:
        workspace = self._workspace(nodes)
        rows = np.empty(strings.total * min(settings.limit, 16) + settings.limit, layout.RESULT)
        labels = np.empty(32 * len(rows), np.int32)
        used, faults = np.zeros(1, np.int64), np.zeros(strings.total, np.int8)
        done = 0
        while True:
            results = Results(len(rows), len(labels), used, rows, labels, faults)
            done = _search(Search(self._views, settings, strings, biases, done, results, workspace))
            if done == strings.total:
                break
            rows, labels = np.resize(rows, 2 * len(rows)), np.resize(labels, 2 * len(labels))
        rows = rows[: used[0]]
        bounds = np.concatenate([[0], rows["end"]], dtype=np.int64)
        return Found(rows["string"], rows["cost"], Strings(len(rows), bounds, labels[: bounds[-1]]), faults)


def passing(machines: Sequence[Machine], core: int) -> Symbols:
    """The symbols that pass through the core."""
    return machines[core - 1].outputs[len(machines[core].inputs) :] if core else ()


def _masks(machines: Sequence[Machine]) -> Strings:
    sizes = np.array([len(machine.states) for machine in machines], np.int64)
    masks = from_lengths(sizes, np.empty(sizes.sum(), np.int32))
    for machine, first in zip(machines, masks.bounds, strict=False):
        _mask_labels(Masking(layout.view(machine), masks.items[first:]))
    return masks


def _counted(written: Symbols, letters: Symbols) -> int:
    """A table that starts with the core's letters, or with their unmarked half, has only tags after them."""
    shared = sum(1 for _ in takewhile(lambda pair: pair[0] == pair[1], zip(written, letters, strict=False)))
    return shared if 2 * shared >= len(letters) else len(written)


def select_biases(biases: Biases, chosen: np.ndarray) -> Biases:
    if not biases.width:
        return biases
    rows = select(Strings(len(biases.bounds) - 1, biases.bounds, biases.costs), chosen)
    return biases._replace(bounds=rows.bounds, costs=rows.items)


def _by_prefix(strings: Strings) -> np.ndarray:
    """An order in which neighbours start alike, so that they share search work and cached memory."""
    bits = int(strings.items.max(initial=1)).bit_length()
    items, keys = np.append(strings.items, 0), np.zeros(strings.total, np.int64)
    for place in range(min(10, 63 // bits)):
        keys = keys << bits | items[np.minimum(strings.bounds[:-1] + place, len(strings.items))]
    return np.argsort(keys)


def _in_order(runs: list[tuple[np.ndarray, Found]], total: int) -> Found:
    """Joins runs, each with the indexes of the strings that it searched. A later run's faults replace earlier ones."""
    faults = np.zeros(total, np.int8)
    for indexes, found in runs:
        faults[indexes] = found.faults
    strings = np.concatenate([indexes[found.strings] for indexes, found in runs])
    costs = np.concatenate([found.costs for _, found in runs])
    lengths = np.concatenate([np.diff(found.outputs.bounds) for _, found in runs])
    outputs = from_lengths(lengths, np.concatenate([found.outputs.items for _, found in runs]))
    order = np.argsort(strings, kind="stable")
    return Found(strings[order], costs[order], select(outputs, order), faults)
