"""One pass that makes several changes, each in its own context. `cdrewrite` has room for only one."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import pynini

from fst.openfst import acceptor
from g2p_fst.grammar.acceptors import MOST_STATES, Matcher, any_of, too_large
from g2p_fst.grammar.lines import Line

START, END = pynini.accep("[BOS]"), pynini.accep("[EOS]")
_START_LABEL, _END_LABEL = (next(iter(edge.arcs(edge.start()))).ilabel for edge in (START, END))
_FREE, _INSERTED = -1, -2


class Case(NamedTuple):
    change: pynini.Fst
    before: pynini.Fst
    after: pynini.Fst
    rank: int = 0
    """Of the cases that fit at one place, only those of the lowest rank apply."""


def rewrite(cases: Sequence[Case], labels: int, direction: str, optional: bool, line: Line) -> pynini.Fst:
    """As `cdrewrite`, over the labels below `labels`. A change may also write that label, which no context sees."""
    if direction == "rtl":
        mirrored = [
            Case(_reversed(change), _mirrored(after), _mirrored(before), rank) for change, before, after, rank in cases
        ]
        return _reversed(rewrite(mirrored, labels, "ltr", optional, line))
    if direction == "ltr":
        return _Scan(cases, labels, True, optional, line).machine()
    # No context sees a result, so the scan only brackets the targets, and is small however large the changes are.
    closing, bracketing, replacing = acceptor([labels + 1]), [], any_of(range(1, labels))
    brackets: dict[int, pynini.Fst] = {}
    for case in cases:
        if id(case.change) not in brackets:
            opening, nothing = acceptor([labels + 2 + len(brackets)]), acceptor([])
            target = _targets(case.change)
            brackets[id(case.change)] = pynini.cross(nothing, opening) + target + pynini.cross(nothing, closing)
            replacing.union(pynini.cross(opening, nothing) + case.change + pynini.cross(closing, nothing))
        bracketing.append(case._replace(change=brackets[id(case.change)].rmepsilon()))
    scan = _Scan(bracketing, labels, False, optional, line).machine().optimize()
    return pynini.compose(scan, replacing.closure().rmepsilon().arcsort("ilabel"))


def _reversed(machine: pynini.Fst) -> pynini.Fst:
    return pynini.reverse(machine).rmepsilon()


def _mirrored(side: pynini.Fst) -> pynini.Fst:
    edges = [(_START_LABEL, _END_LABEL), (_END_LABEL, _START_LABEL)]
    return _reversed(side).relabel_pairs(edges, edges)


def _targets(change: pynini.Fst) -> pynini.Fst:
    return pynini.arcmap(pynini.project(change, "input"), map_type="rmweight").optimize()


class _State(NamedTuple):
    behind: int
    """Of the automaton that has read what is on the left."""
    ahead: int
    """Of the one that reads the rest of the word backwards. It is guessed, and proved at the word's end."""
    case: int = _FREE
    step: int = 0
    """The state of that case's change."""
    has_read: bool = False


class _Scan:
    """From left to right, copying each symbol at which no case fits. If it `feeds`, left contexts see results."""

    def __init__(self, cases: Sequence[Case], labels: int, feeds: bool, optional: bool, line: Line) -> None:
        self._cases, self._labels, self._feeds, self._optional, self._line = cases, labels, feeds, optional, line
        anything, unused = (any_of(range(1, labels)) | START | END).closure().optimize(), 1 << 24
        self._behind = Matcher.of([case.before for case in cases], unused, line, anything)
        ahead = [case.after for case in cases] + [_targets(case.change) + case.after for case in cases]
        self._ahead = Matcher.of([_reversed(pattern) for pattern in ahead], unused, line, anything)
        self._last = self._ahead.step(0, _END_LABEL)
        self._onward: dict[int, dict[int, list[int]]] = {self._last: {}}
        waiting = [self._last]
        for later in waiting:
            for label in range(1, labels):
                earlier = self._ahead.step(later, label)
                waiting += [earlier] * (earlier not in self._onward)
                self._onward.setdefault(earlier, {}).setdefault(label, []).append(later)

    def machine(self) -> pynini.Fst:
        result, first = pynini.Fst(), self._behind.step(0, _START_LABEL)
        start, waiting = result.add_state(), [_State(first, ahead) for ahead in self._onward]
        numbers = {state: result.add_state() for state in waiting}
        for number in numbers.values():
            result.add_arc(start, pynini.Arc(0, 0, 0, number))
        for state in waiting:
            fitting = self._fitting(state)
            may_pass = state.case < 0 and (self._optional or not fitting)
            if may_pass and state.ahead == self._last:
                result.set_final(numbers[state])
            for read, written, cost, target in self._arcs(state, fitting, may_pass):
                if target not in numbers:
                    numbers[target] = result.add_state()
                    waiting.append(target)
                result.add_arc(numbers[state], pynini.Arc(read, written, cost, numbers[target]))
            if len(waiting) > MOST_STATES:
                raise too_large(self._line)
        return result.set_start(start).connect().rmepsilon()

    def _fitting(self, state: _State) -> list[int]:
        if state.case != _FREE:
            return []
        starting, count = set(self._ahead.matched(state.ahead)), len(self._cases)
        fitting = [number for number in self._behind.matched(state.behind) if count + number in starting]
        best = min((self._cases[number].rank for number in fitting), default=0)
        return [number for number in fitting if self._cases[number].rank == best]

    def _arcs(self, state: _State, fitting: list[int], may_pass: bool) -> Iterator[tuple[int, int, float, _State]]:
        behind, ahead, case, step, has_read = state
        for number in fitting:
            yield 0, 0, 0.0, _State(behind, ahead, number, self._cases[number].change.start())
        for label, onward in self._onward[ahead].items() if may_pass else ():
            for later in onward:
                yield label, label, 0.0, _State(self._behind.step(behind, label), later)
        if case < 0:
            return
        change = self._cases[case].change
        if (cost := float(change.final(step))) < float("inf") and case in self._ahead.matched(ahead):
            yield 0, 0, cost, _State(behind, ahead, _FREE if has_read else _INSERTED)
        for arc in change.arcs(step):
            seen = arc.olabel if self._feeds else arc.ilabel
            left = self._behind.step(behind, seen) if 0 < seen < self._labels else behind
            for later in self._onward[ahead].get(arc.ilabel, ()) if arc.ilabel else (ahead,):
                target = _State(left, later, case, arc.nextstate, has_read or bool(arc.ilabel))
                yield arc.ilabel, arc.olabel, float(arc.weight), target
