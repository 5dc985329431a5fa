"""Patterns as pynini acceptors, and lists of patterns as one deterministic automaton."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import pynini

from fst.openfst import acceptor
from g2p_fst.grammar.lines import Line
from g2p_fst.grammar.scope import EDGE, AnyOf, Expression, One, Term

MOST_STATES = 50_000
"""For one compiled pattern, rule or file."""


def any_of(labels: Iterable[int]) -> pynini.Fst:
    result = pynini.Fst()
    result.add_states(2)
    for label in sorted(set(labels)):
        result.add_arc(0, pynini.Arc(label, label, 0, 1))
    return result.set_start(0).set_final(1)


class PatternCompiler(NamedTuple):
    labels: Mapping[str, int]
    edge: pynini.Fst
    """What the edge of the word matches."""
    before: pynini.Fst = acceptor([])
    """What may be skipped before each symbol."""
    after: pynini.Fst = acceptor([])

    def compile(self, expression: Expression) -> pynini.Fst:
        result = acceptor([])
        for term in expression:
            result.concat(self._term(term))
        return result.rmepsilon()

    def _term(self, term: Term) -> pynini.Fst:
        if term == EDGE:
            return self.before + self.edge + self.after
        if isinstance(term, One):
            return self._symbols(term.symbols)
        if isinstance(term, AnyOf):
            singles: list[str] = []
            result = pynini.Fst()
            for member in term.members:
                if len(member) == 1 and isinstance(member[0], One) and member[0] != EDGE:
                    singles += member[0].symbols
                else:
                    result.union(self.compile(member))
            return result.union(self._symbols(singles))
        body = self.compile(term.body)
        return body.closure(0 if term.optional else 1, 0 if term.unbounded else 1)

    def _symbols(self, symbols: Iterable[str]) -> pynini.Fst:
        return self.before + any_of(self.labels[symbol] for symbol in symbols if symbol in self.labels) + self.after


def too_large(line: Line) -> Exception:
    hint = "Long contexts of sets that follow a * multiply the states. Use fewer, or split the statement."
    return line.error(f"this needs a machine of more than {MOST_STATES:,} states", hint=hint)


def subset_automaton(automaton: pynini.Fst, line: Line) -> list[dict[int, int]]:
    """The subset construction, as each state's transitions by label. Finality is lost: mark it with a label.

    OpenFst's own cannot be stopped at a size, and a mistyped pattern can need more states than there is memory for.
    """
    automaton = automaton.copy().rmepsilon()
    moves: list[dict[int, set[int]]] = [{} for _ in automaton.states()]
    for state, own in enumerate(moves):
        for arc in automaton.arcs(state):
            own.setdefault(arc.ilabel, set()).add(arc.nextstate)
    subsets = [frozenset([automaton.start()] if moves else [])]
    numbers, transitions = {subsets[0]: 0}, []
    for subset in subsets:
        targets: dict[int, set[int]] = {}
        for state in subset:
            for label, reached in moves[state].items():
                targets.setdefault(label, set()).update(reached)
        row = {}
        for label in sorted(targets):
            target = frozenset(targets[label])
            row[label] = numbers.setdefault(target, len(numbers))
            if row[label] == len(subsets):
                subsets.append(target)
        if len(subsets) > MOST_STATES:
            raise too_large(line)
        transitions.append(row)
    return transitions


class Matcher(NamedTuple):
    """Tells which patterns match the string read so far. It starts in state 0; state -1 means that none can."""

    transitions: list[dict[int, int]]
    matches: list[list[int]]

    @classmethod
    def of(cls, patterns: Sequence[pynini.Fst], labels: int, line: Line, prefix: pynini.Fst | None = None) -> "Matcher":
        """The patterns use labels below `labels`. With a `prefix`, each of them may come after it."""
        marked = pynini.Fst()
        for number, pattern in enumerate(patterns):
            marked.union(pattern + acceptor([labels + number]))
        rows = subset_automaton(marked if prefix is None else prefix + marked, line)
        transitions = [{label: target for label, target in row.items() if label < labels} for row in rows]
        return cls(transitions, [[label - labels for label in row if label >= labels] for row in rows])

    def step(self, state: int, label: int) -> int:
        return self.transitions[state].get(label, -1) if state >= 0 else -1

    def matched(self, state: int) -> list[int]:
        return self.matches[state] if state >= 0 else []
