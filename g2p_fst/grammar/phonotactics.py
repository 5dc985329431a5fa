"""`syllables.txt`: the machine that judges syllable boundaries, and inserts those that are missing."""

import math
from collections.abc import Hashable, Iterator
from pathlib import Path
from typing import NamedTuple

import pynini

from fst.machine import EPSILON, Machine, labels_of
from fst.openfst import acceptor, from_pynini, to_pynini
from g2p_fst.errors import InputError, suggestion
from g2p_fst.grammar import syntax
from g2p_fst.grammar.acceptors import Matcher, PatternCompiler, any_of
from g2p_fst.grammar.budget import budgeted, working_on
from g2p_fst.grammar.inventory import Phones
from g2p_fst.grammar.lines import Line, content_lines
from g2p_fst.grammar.scope import Expression, One, check_edges, leaves
from g2p_fst.symbols.notation import BOUNDARY, MARKS, PRIMARY, SECONDARY

KINDS = ("onset", "nucleus", "coda", "sequence")
UNLISTED_COST = 4.0
LONGEST_COUNTED = 4
CODA_TIE_BREAK = 0.002
"""Paid for each phone of a coda that an inserted boundary could have left to the next onset: maximal onset."""

_HINT = "A line reads: onset s t <0.5>. It may start with onset, nucleus, coda, sequence, forbid or unlisted."


class Statement(NamedTuple):
    line: Line
    expression: Expression
    cost: float


class Phonotactics(NamedTuple):
    statements: dict[str, list[Statement]]
    unlisted: dict[str, float]
    origin: Line


def read_phonotactics(path: Path, phones: Phones) -> Phonotactics:
    if not phones.nuclei:
        raise InputError("syllables need nuclei", path, hint="Give the vowels the feature `nucleus` in phones.txt.")
    scope, lines = phones.scope.copy(), list(content_lines(path))
    unlisted = {"onset": UNLISTED_COST, "coda": UNLISTED_COST}
    result = Phonotactics({kind: [] for kind in KINDS}, unlisted, lines[0] if lines else Line(path, 1, ""))
    for line in lines:
        if definition := syntax.parse_class(line):
            scope.define(definition)
            continue
        modifiers, text = syntax.take_keywords(syntax.statement_of(line), ("forbid", "unlisted"))
        kinds, text = syntax.take_keywords(text, KINDS)
        if len(kinds) != 1 or len(modifiers) > 1:
            word = (text.split() or [""])[0]
            hint = suggestion(word, (*KINDS, "forbid", "unlisted"), _HINT)
            raise line.error(
                "one of onset, nucleus, coda or sequence must come here", len(text) - len(text.lstrip()) + 1, hint
            )
        (kind,) = kinds
        if modifiers == ["unlisted"]:
            pattern, cost = syntax.parse_pattern(line, "0" + text[1:], _HINT)
            if len(pattern) > 1 or cost is None or kind not in unlisted:
                raise line.error("this line reads: unlisted onset <4>, or unlisted coda <4>", 1)
            unlisted[kind] = cost
            continue
        pattern, cost = syntax.parse_pattern(line, text, _HINT)
        if modifiers and cost is not None:
            raise line.error("what is forbidden has no cost", line.text.rfind("<") + 1, "Remove the cost or `forbid`.")
        check_edges(pattern, line, kind in ("onset", "sequence"), kind in ("coda", "sequence"))
        expression = scope.resolve(pattern, line)
        _check_possible(kind, expression, phones, line)
        result.statements[kind].append(Statement(line, expression, math.inf if modifiers else cost or 0.0))
    return result


def _check_possible(kind: str, expression: Expression, phones: Phones, line: Line) -> None:
    """Refuses a line that could never match."""
    if not expression and kind in ("nucleus", "sequence"):
        raise line.error(f"a {kind} cannot be empty", line.column_of(kind))
    if kind != "sequence" and any(leaf.name in MARKS for leaf in leaves(expression)):
        raise line.error(f"a boundary cannot be inside the {kind}", None, "Use a `sequence` line.")
    for term in expression if kind in ("onset", "coda") else ():
        if isinstance(term, One) and phones.nuclei.intersection(term.symbols):
            column = line.text.find(term.name, line.text.find(kind) + len(kind)) + 1
            raise line.error(
                f"{term.name!r} is a nucleus, and cannot be in the {kind}", column, "Use a `sequence` line."
            )


@budgeted
def syllable_machine(facts: Phonotactics, phones: Phones, weight: float, insert: bool, move_stress: bool) -> Machine:
    syllables = to_pynini(_Syllables(facts, phones, weight, insert).machine(), symbols=False).rmepsilon()
    if facts.statements["sequence"]:
        syllables = pynini.compose(syllables, _sequence_costs(facts, phones, weight).arcsort("ilabel"))
    if move_stress:
        syllables = pynini.compose(_stress_mover(phones), syllables.arcsort("ilabel")).rmepsilon()
    return from_pynini(_minimized(syllables), phones.symbols, phones.symbols)


def _patterns(statements: list[Statement], compiler: PatternCompiler, origin: Line) -> tuple[list[pynini.Fst], Line]:
    """With the line of the largest, which takes the blame if together they are too much."""
    patterns = []
    for statement in statements:
        working_on(statement.line)
        patterns.append(compiler.compile(statement.expression))
    sizes = [pattern.num_states() for pattern in patterns]
    line = statements[sizes.index(max(sizes))].line if statements else origin
    working_on(line, "this statement and the others of its kind")
    return patterns, line


def _minimized(machine: pynini.Fst) -> pynini.Fst:
    """Merges states with the same arcs. Labels and weights stay where they are, so nothing is rounded or delayed."""
    codes = pynini.EncodeMapper(machine.arc_type(), encode_labels=True, encode_weights=True)
    return machine.encode(codes).minimize(allow_nondet=True).decode(codes)


class _Syllables:
    """Onset, nucleus, coda, boundary, and round again. A cluster's cost is paid where it ends."""

    def __init__(self, facts: Phonotactics, phones: Phones, weight: float, insert: bool) -> None:
        self._facts, self._phones, self._weight, self._insert = facts, phones, weight, insert
        self._labels, self._edge = labels_of(phones.symbols), len(phones.symbols)
        compiler, edge = PatternCompiler(self._labels, acceptor([self._edge])), acceptor([self._edge]).closure(0, 1)
        self._matchers, lines = {}, {}
        for kind in ("onset", "nucleus", "coda"):
            patterns, lines[kind] = _patterns(facts.statements[kind], compiler, facts.origin)
            self._matchers[kind] = Matcher.of(
                [edge + pattern + edge for pattern in patterns], self._edge + 1, lines[kind]
            )
        largest = max(self._matchers, key=lambda kind: len(self._matchers[kind].transitions))
        working_on(lines[largest], "this statement and the rest of the file")
        self._sounds = [symbol for symbol in phones.symbols[1:] if symbol not in MARKS]

    def machine(self) -> Machine:
        numbers: dict[Hashable, int] = {("start", 0, 0): 0}
        waiting, arcs, finals = [("start", 0, 0)], [], {}
        for state in waiting:
            for read, written, cost, target in self._moves(*state):
                if cost == math.inf:
                    continue
                if target is None:
                    finals[numbers[state]] = cost
                    continue
                if target not in numbers:
                    numbers[target] = len(numbers)
                    waiting.append(target)
                arcs.append((numbers[state], read, written, cost, numbers[target]))
        return Machine.from_arcs(arcs, finals, self._phones.symbols, self._phones.symbols)

    def _moves(
        self, part: str, state: int, length: int
    ) -> Iterator[tuple[str, str, float, tuple[str, int, int] | None]]:
        """A state is a part of the syllable, its matcher's state, and how many phones it has so far."""
        if part in ("start", "stop"):  # a full stop may come before a stress mark, as well as in place of one
            onset = ("onset", self._matchers["onset"].step(0, self._edge) if part == "start" else 0, 0)
            yield from ((mark, mark, 0.0, onset) for mark in (EPSILON, PRIMARY, SECONDARY))
            if part == "start":
                yield BOUNDARY, BOUNDARY, 0.0, onset
            return
        matcher = self._matchers[part]
        for symbol in self._sounds:
            onward, is_nucleus = matcher.step(state, self._labels[symbol]), symbol in self._phones.nuclei
            if (onward >= 0 or (is_nucleus and length == 0)) if part == "nucleus" else not is_nucleus:
                # A nucleus of length 1 is one that needs no line: a single phone with the feature.
                longer = 2 - (is_nucleus and length == 0) if part == "nucleus" else min(length + 1, LONGEST_COUNTED)
                yield symbol, symbol, CODA_TIE_BREAK * (part == "coda" and self._insert), (part, onward, longer)
        cost = self._cost(part, state, length)
        if part != "coda":
            yield EPSILON, EPSILON, cost, ("nucleus" if part == "onset" else "coda", 0, 0)
            return
        yield EPSILON, EPSILON, self._cost(part, matcher.step(state, self._edge), length), None
        yield BOUNDARY, BOUNDARY, cost, ("stop", 0, 0)
        yield from ((mark, mark, cost, ("onset", 0, 0)) for mark in (PRIMARY, SECONDARY))
        if self._insert:
            yield EPSILON, BOUNDARY, cost, ("onset", 0, 0)

    def _cost(self, part: str, state: int, length: int) -> float:
        costs = [self._facts.statements[part][number].cost for number in self._matchers[part].matched(state)]
        if math.inf in costs or (part == "nucleus" and (length == 0 or (length > 1 and not costs))):
            return math.inf
        return self._weight * (costs[-1] if costs else length * self._facts.unlisted.get(part, 0.0))


def _sequence_costs(facts: Phonotactics, phones: Phones, weight: float) -> pynini.Fst:
    """An acceptor that pays for each sequence as it ends."""
    statements, labels, edge = facts.statements["sequence"], labels_of(phones.symbols), len(phones.symbols)
    compiler = PatternCompiler(labels, acceptor([edge]) + any_of(labels[mark] for mark in MARKS).closure(0, 1))
    patterns, line = _patterns(statements, compiler, facts.origin)
    matcher = Matcher.of(patterns, edge + 1, line, any_of(range(1, edge + 1)).closure())
    totals = [sum(statements[number].cost for number in numbers) for numbers in matcher.matches]
    costs = [total if total == math.inf else weight * total for total in totals]
    result = pynini.Fst()
    result.add_states(len(costs))
    for state, row in enumerate(matcher.transitions):
        for label, target in row.items():
            if label == edge:
                result.set_final(state, costs[target])
            elif costs[target] < math.inf:
                result.add_arc(state, pynini.Arc(label, label, costs[target], target))
    return result.set_start(matcher.step(0, edge))


def _stress_mover(phones: Phones) -> pynini.Fst:
    """Moves each stress mark to any place between the same two nuclei. The syllables then choose the place."""
    arcs = [(0, symbol, symbol, 0.0, 0) for symbol in phones.symbols[1:] if symbol not in (PRIMARY, SECONDARY)]
    consonants = [symbol for symbol in phones.symbols[1:] if symbol not in phones.nuclei | MARKS]
    for mark, written_early, read_early in ((PRIMARY, 1, 2), (SECONDARY, 3, 4)):
        arcs += [(0, EPSILON, mark, 0.0, written_early), (written_early, mark, EPSILON, 0.0, 0)]
        arcs += [(0, mark, EPSILON, 0.0, read_early), (read_early, EPSILON, mark, 0.0, 0)]
        arcs += [(state, symbol, symbol, 0.0, state) for state in (written_early, read_early) for symbol in consonants]
        arcs += [(0, BOUNDARY, mark, 0.0, written_early), (read_early, BOUNDARY, mark, 0.0, 0)]
    return to_pynini(Machine.from_arcs(arcs, {0: 0.0}, phones.symbols, phones.symbols), symbols=False)
