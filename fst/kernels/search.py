"""Takes strings through a cascade: front machines, the core under the lookahead, then the machines after it."""

import math

import numpy as np

from fst.kernels.backoff import compose_backoff
from fst.kernels.basics import INFINITY, ZERO, kernel, wide
from fst.kernels.best_first import search_best_first
from fst.kernels.compose import AMBIGUOUS, NO_PATH, compose, finish_string, walk
from fst.kernels.finishing import finish
from fst.kernels.front import compose_by_jumps, spell_out
from fst.kernels.futures import find_futures, read_input
from fst.kernels.lookahead import restart, step_of
from fst.kernels.paths import OUTPUT_FULL, distinct_strings
from fst.kernels.trim import best_path, trim
from fst.layout import FULL, Lattice, Search

FRONT_LEEWAY = np.float32(8)
"""Before the core, a path may fall this much further behind on its way than it may be at its end."""
RELAXED_MARGIN = np.float32(1)
ALL_LABELS = (1 << 31) - 1
WIDENINGS = 4
"""The beam doubles from one attempt to the next. The last attempt prunes nothing."""


@kernel
def search(job: Search) -> int:
    """Searches the strings from `job.first` on. Gives the first one that found no room in the results."""
    lookahead = job.workspace.lookahead
    for string in range(job.first, job.strings.total):
        rows = job.results.used[0]
        found = FULL
        for retry in range(2):
            crowded = lookahead.table.used[0] * 2 > lookahead.table.capacity or (
                lookahead.subsets[lookahead.table.used[0]].end * 2 > lookahead.member_capacity
            )
            if retry and not crowded:
                break
            if retry or lookahead.opening[0].subset in (0, FULL):
                job.workspace.memory.state[0].length = 0
                if restart(lookahead, job.machines) == FULL:
                    break
            found = _search_string(job, string)
            if found >= 0:
                break
            job.results.used[0] = rows
            if found != FULL:
                break
        if found > 0 and job.settings.stop_at_core:
            _without_pushed(job, rows)
        if found == OUTPUT_FULL:
            return string
        job.results.faults[string] = min(found, 0)
    return job.strings.total


@kernel
def _without_pushed(job: Search, first: int) -> None:
    """Takes the lookahead's pushed weights out of the results from `first` on."""
    lookahead, results = job.workspace.lookahead, job.results
    for index in range(first, results.used[0]):
        row, subset = results.rows[index], lookahead.opening[0].subset
        row.cost -= lookahead.opening[0].pushed
        for place in range(results.rows[index - 1].end if index else 0, row.end):
            if subset > 0:
                subset, pushed = step_of(lookahead, job.machines, subset, results.labels[place])
                row.cost -= pushed
        if subset > 0:
            row.cost -= lookahead.subsets[subset].final


@kernel
def _search_string(job: Search, string: int) -> int:
    """Widens the search until its answer can be trusted. Gives the number of results, or a fault."""
    settings, results = job.settings, job.results
    exact = settings.beam == INFINITY
    rows = results.used[0]
    found = 0
    for attempt in range(WIDENINGS):
        results.used[0] = rows
        scale = INFINITY if attempt == WIDENINGS - 1 else np.float32(1 << attempt)
        margin = np.float32(settings.slack if exact else settings.beam) * scale
        found, trusted, complete = _run_cascade(job, string, scale, margin)
        if found < 0 or complete:
            break
        if found >= settings.needed and results.rows[rows + settings.needed - 1].cost <= trusted:
            break
    return found


@kernel
def _run_cascade(job: Search, string: int, scale: np.float32, margin: np.float32) -> tuple[int, np.float32, bool]:
    """The number of results, the cost up to which they can be trusted, and whether nothing was pruned.

    Exact search composes the core in full and without the lookahead, then cuts the lattice at `margin`. Later
    machines only add cost, so a result within `margin` of the core's best cannot have lost to a path that was cut.
    The same holds for the machines that the lookahead leaves out, with a narrower cut.
    """
    machines, settings, space = job.machines, job.settings, job.workspace
    current = 0
    first, length = job.strings.bounds[string], job.strings.bounds[string + 1] - job.strings.bounds[string]
    trusted, complete = INFINITY, True
    if length >= space.lattices[0].capacity:
        return FULL, trusted, complete
    for place in range(length):
        space.lattices[0].arcs[place].label = job.strings.items[first + place]
    space.lattices[0].size[0].counted = machines.inputs if machines.core == 0 else ALL_LABELS
    finish_string(space.lattices[0], wide(length), np.float32(0))
    exact = settings.beam == math.inf
    # To stop at the core, exact search takes one more step: through the copying machine, under the lookahead.
    for stage in range(machines.core + 1 + exact if settings.stop_at_core else machines.total):
        source, result = space.lattices[current], space.lattices[1 - current]
        current = 1 - current
        index = machines.total if settings.stop_at_core and stage > machines.core else stage
        is_core = index == machines.core
        result.size[0].counted = machines.counted[index] if index < machines.core else ALL_LABELS
        outcome = AMBIGUOUS
        if settings.limit == 1 and not settings.stop_at_core and index == machines.total - machines.last.total:
            outcome = finish(source, machines.last, space.composed, space.lookahead.closure, space.graphs[0], result)
            if outcome == NO_PATH:
                return 0, trusted, complete
            if outcome != FULL:
                break
            outcome = AMBIGUOUS
        if source.size[0].is_string and not is_core and index < machines.total:
            outcome = walk(source, machines.views[index], result)
        if outcome == AMBIGUOUS and machines.pruned[index] and np.float32(settings.front_beam) * scale < INFINITY:
            complete, outcome = False, _through_front(job, index, scale, source, result)
        if outcome == AMBIGUOUS:
            guided = index == machines.total or (is_core and not exact)
            front_margin = np.float32(settings.front_beam) * scale if machines.pruned[index] else INFINITY
            beam = margin if is_core and not exact else front_margin + FRONT_LEEWAY * scale
            # One path is enough where all that follows has been accounted for.
            single = settings.limit == 1 and (guided or index == machines.total - 1) and not settings.stop_at_core
            relaxed = is_core and guided and machines.guides.total < machines.total - 1 - machines.core
            cut = margin if is_core else front_margin
            if single and relaxed:
                single, cut = False, RELAXED_MARGIN * scale * scale
            fast = is_core and guided and machines.backoff != 0
            graph, lookahead, biases = space.graphs[0], space.lookahead, job.biases
            if fast and machines.trie.size > 0 and beam < INFINITY:
                length = read_input(source, machines.inputs, space.futures)
                if length >= 0 and find_futures(machines, space.futures, length, biases, string):
                    kept = ZERO if single else min(cut, np.float32(settings.spread) * scale)
                    outcome = search_best_first(source, machines, graph, lookahead, space.futures, kept, beam)
                    cut = kept if outcome >= 0 else cut
            if outcome >= 0:
                pass
            elif fast:
                graph = space.graphs[1]
                outcome = compose_backoff(
                    source, machines, graph, lookahead, space.memory, biases, string, not single, beam
                )
            else:
                outcome = compose(source, machines, index, graph, lookahead, biases, string, guided, not single, beam)
            complete = complete and beam == INFINITY
            if outcome >= 0 and is_core and (exact or relaxed):
                exits = graph.exits[outcome]
                trusted = graph.nodes[outcome].cost + exits.final + exits.final_pushed + cut
            if outcome >= 0 and single:
                outcome = best_path(graph, outcome, result)
            elif outcome >= 0:
                outcome = trim(graph, cut, guided and settings.stop_at_core != 0, result)
                complete = complete and outcome == 0
        if outcome < 0:
            return 0 if outcome == NO_PATH else outcome, trusted, complete
    rows = job.results.used[0]
    found = distinct_strings(
        space.lattices[current], machines.equivalence, settings.limit, space.paths, string, job.results
    )
    if found > 0 and trusted == INFINITY:
        trusted = job.results.rows[rows].cost + margin
    return found, trusted, complete


@kernel
def _through_front(job: Search, index: int, scale: np.float32, source: Lattice, result: Lattice) -> int:
    """AMBIGUOUS if jumps do not suit the machine, or find no room."""
    space, margin = job.workspace, np.float32(job.settings.front_beam) * scale
    graph, kept, moves = space.graphs[0], space.graphs[2], space.lookahead.closure.moves
    outcome = compose_by_jumps(source, job.machines, index, space.front, moves, graph, margin + FRONT_LEEWAY * scale)
    outcome = spell_out(graph, outcome, space.front, margin, kept) if outcome >= 0 else outcome
    outcome = trim(kept, INFINITY, index < 0, result) if outcome >= 0 else outcome
    return AMBIGUOUS if outcome == FULL else outcome
