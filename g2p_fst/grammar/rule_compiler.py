"""Rewrite rules, compiled one by one."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice, product, zip_longest
from pathlib import Path
from typing import NamedTuple

import pynini

from fst.machine import Symbols, labels_of
from fst.openfst import acceptor
from g2p_fst.grammar.acceptors import PatternCompiler, any_of, subset_automaton
from g2p_fst.grammar.budget import working_on
from g2p_fst.grammar.features import Values
from g2p_fst.grammar.lines import Line, Skip, UnknownSymbol, content_lines, refuse
from g2p_fst.grammar.results import Result, String, Written, instances, terms_of
from g2p_fst.grammar.rewriting import START, Case, rewrite
from g2p_fst.grammar.rule_contexts import Contexts
from g2p_fst.grammar.rule_tables import grouped, parse_statements, table_machine
from g2p_fst.grammar.rule_warnings import RuleWarnings
from g2p_fst.grammar.scope import ANY_BOUNDARY, AnyOf, Expression, One, Scope, check_edges, leaves
from g2p_fst.grammar.syllable_structure import Placed, Syllables
from g2p_fst.grammar.syntax import ClassDefinition, Rule
from g2p_fst.symbols.notation import MARKS

OPTIONAL_COST = 0.5
MOST_READINGS = 1000
MOST_POSITIONS = 4


def read_rules(path: Path) -> list[Rule | ClassDefinition]:
    return parse_statements(content_lines(path))


class _Reading(NamedTuple):
    """A rule in one of its contexts, with a value for each variable and for all that it copies from the context."""

    rank: int
    result: Result
    echoed: dict[int, String]
    context: tuple[Expression, Expression]
    unless: list[tuple[Expression, Expression]]

    @property
    def target(self) -> Expression:
        return tuple(own.term for own in self.result.target)


class RuleCompiler:
    """Compiles a file's statements in order. A context passes over the `skipped` symbols, unless it names one.

    It does the same with the `tags`, which a target passes over too. If other rules apply between these, they are
    not `consecutive`.
    """

    def __init__(
        self,
        scope: Scope,
        symbols: Symbols,
        skipped: Collection[str] = (),
        tags: Symbols = (),
        consecutive: bool = True,
    ) -> None:
        self._scope, self._outer_scope, self._symbols, self._labels = scope.copy(), scope, symbols, labels_of(symbols)
        self._skipped, self._tags, self._skips_marks = set(skipped), tags, MARKS.issubset(skipped)
        self._anything = any_of(range(1, len(symbols))).closure().optimize()
        self.warnings = RuleWarnings(self._anything, consecutive)

    def compile_all(
        self, statements: list[Rule | ClassDefinition], skip: Skip = refuse, syllables_file: Path | None = None
    ) -> Iterator[tuple[Rule, pynini.Fst]]:
        marked = self._skips_marks and (self._scope.has_syllables or syllables_file is not None)
        syllables = Syllables(self._outer_scope, self._symbols, {*self._skipped, *self._tags}, marked, syllables_file)
        for statement in grouped(statements):
            if isinstance(statement, list):
                yield self._table(statement, syllables, skip)
                continue
            working_on(statement.line)
            if isinstance(statement, ClassDefinition):
                self._scope.define(statement)
                self.warnings.check_negations((statement.members,), statement.line, self._scope)
                continue
            try:
                machine = self._compile(statement, syllables)
            except UnknownSymbol as error:
                skip(error)
                continue
            self.warnings.check(statement, machine, self._scope)
            yield statement, machine

    def classes_in(self, text: str) -> dict[str, list[str]]:
        """The symbols of the classes that a rule names."""
        names = set(re.findall(r"\w+", text))
        return {name: symbols for name, symbols in self._scope.symbol_sets().items() if name in names}

    def _table(self, rows: list[Rule], syllables: Syllables, skip: Skip) -> tuple[Rule, pynini.Fst]:
        assert rows[0].table is not None
        changes, whole = [], rows[0]._replace(line=rows[0].table)
        for row in rows:
            working_on(row.line)
            try:
                for reading in self._readings(row):
                    if any(leaf.positions for leaf in leaves(reading.target)):
                        raise row.line.error("a row of a table cannot ask for a place in the syllable or the word")
                    changes.append((row.line, self._change(reading, syllables, False, row.line)))
            except UnknownSymbol as error:
                skip(error)
        working_on(whole.line, "this table")
        machine = table_machine(changes, filter(None, self._labels.values()))
        self.warnings.check(
            whole._replace(keywords=frozenset().union(*(row.keywords for row in rows))), machine, self._scope
        )
        return whole, machine

    def _compile(self, rule: Rule, syllables: Syllables) -> pynini.Fst:
        line, readings = rule.line, list(islice(self._readings(rule), MOST_READINGS + 1))
        if len(readings) > MOST_READINGS:
            hint = "Put what is copied on the left side, and write $1 for its first item, $2 for its second."
            raise line.error(f"the variables and copies stand for more than {MOST_READINGS:,} rules", hint=hint)
        placed = Placed(syllables, _positions(readings, syllables, line))
        contexts = Contexts(placed, self._skipped, self._tags, line)
        optional = "optional" in rule.keywords
        cost = acceptor([], rule.cost if rule.cost is not None else OPTIONAL_COST * optional)
        direction = "ltr" if "rightward" in rule.keywords else "rtl" if "leftward" in rule.keywords else "sim"
        cases, redivides, changes = [], False, dict[object, pynini.Fst]()
        for reading in readings:
            earlier = [own.context for own in readings if own.rank < reading.rank and not reading.target]
            places = contexts.compile(reading.context, [*reading.unless, *contexts.once_a_gap(earlier)], reading.target)
            if not places:
                continue
            key = (reading.target, tuple(reading.result.outputs), tuple(reading.echoed.items()))
            moves = self._skips_marks and reading.result.rearranges and not _names_marks(reading)
            if key not in changes:
                change = self._in_place(self._change(reading, syllables, moves, line), reading, placed, contexts)
                changes[key] = (
                    (_flagged(change, placed.count) if moves and syllables.marked else change) + cost
                ).optimize()
            if changes[key].num_states():
                cases += [Case(changes[key], before, after, reading.rank) for before, after in places]
                redivides |= moves and syllables.marked
        if not cases:
            return self._anything.copy()
        if len(cases) == 1 and placed.count == len(self._symbols) and not (redivides or rule.unless):
            change, before, after, _ = cases[0]
            # These are the automata that cdrewrite determinises. Counting states refuses sooner than the clock does.
            for part in (before, pynini.reverse(after), pynini.reverse(pynini.project(change, "input") + after)):
                subset_automaton(self._anything + part, line)
            mode = "opt" if optional else "obl"
            return pynini.cdrewrite(change, before, after, self._anything, direction, mode).optimize()
        machine = placed.around(rewrite(cases, placed.count, direction, optional, line).optimize())
        return (machine @ syllables.redividing(len(self._symbols)) if redivides else machine).optimize()

    def _readings(self, rule: Rule) -> Iterator[_Reading]:
        line, scope = rule.line, self._scope
        edges = [(rule.target, False, False), (rule.result, False, False)]
        for left, right in (*rule.contexts, *rule.unless):
            edges += [(left, True, False), (right, False, True)]
        for pattern, first, last in edges:
            check_edges(scope.written_out(pattern), line, first, last)
        scope.variables(tuple(item for pattern, _, _ in edges for item in pattern), line)
        for rank, (left, right) in enumerate(rule.contexts):
            bound = scope.variables(rule.target + left + right, line)
            for letter in sorted(scope.variables(rule.result, line).keys() - bound.keys()):
                hint = "The left side, or each context, must have it too."
                raise line.error(f"nothing gives {letter} a value", line.column_of(letter), hint)
            for values in self._assignments(bound, {}):
                own = replace(scope, values=values)
                before, after = (terms_of(side, own, line, ANY_BOUNDARY) for side in (left, right))
                result = Result(rule, own, [*before, *after], partial(self.warnings.add, line))
                unless = [
                    (inner.resolve(context.left, line), inner.resolve(context.right, line))
                    for context in rule.unless
                    for more in self._assignments(scope.variables(context.left + context.right, line), values)
                    for inner in [replace(scope, values=more)]
                ]
                for echoed, terms in _echoes(result, [*before, *after], line):
                    sides = (sum(terms[: len(before)], ()), sum(terms[len(before) :], ()))
                    yield _Reading(rank, result, echoed, sides, unless)

    def _assignments(self, variables: dict[str, str], given: Values) -> Iterator[Values]:
        free = [letter for letter in variables if letter not in given]
        for values in product(*(self._scope.system.values_of(variables[letter]) for letter in free)):
            yield {**given, **dict(zip(free, values, strict=True))}

    def _change(self, reading: _Reading, syllables: Syllables, moves: bool, line: Line) -> pynini.Fst:
        """If it `moves` phones, it passes over marks, and each stays between the same two nuclei."""
        for output in reading.result.outputs:
            if output.term and any(s not in self._labels for leaf in leaves((output.term,)) for s in leaf.symbols):
                raise line.error("the result cannot hold this boundary")
        if (fixed := reading.result.fixed(reading.echoed)) is not None:
            target = PatternCompiler(self._labels, START).compile(reading.target)
            return pynini.cross(target, acceptor([self._labels[symbol] for symbol in fixed]))
        change = any_of([])
        for strings in reading.result.pairs(reading.echoed):
            if not all(symbol in self._labels for symbol in strings[0]):
                continue
            source, result = ([self._labels[symbol] for symbol in string] for string in strings)
            state, has_read = 0, False
            for read, written in _aligned(source, result, syllables.nuclei if moves else ()):
                for mark in sorted(syllables.marks) if moves and read and has_read else ():
                    change.add_arc(state, pynini.Arc(mark, mark, 0, state))
                change.add_arc(state, pynini.Arc(read, written, 0, following := change.add_state()))
                state, has_read = following, has_read or bool(read)
            change.add_arc(state, pynini.Arc(0, 0, 0, 1))
        return change.optimize()

    def _in_place(self, change: pynini.Fst, reading: _Reading, placed: Placed, contexts: Contexts) -> pynini.Fst:
        """Passing over tags, and with the target in the positions that it asks for."""
        if self._tags and reading.target and not any(leaf.name in self._tags for leaf in leaves(reading.target)):
            other = any_of(label for symbol, label in self._labels.items() if label and symbol not in self._tags)
            erasing = pynini.cross(any_of(self._labels[tag] for tag in self._tags).closure(), acceptor([]))
            change = pynini.compose((other + (erasing + other).closure()).closure(0, 1), change).optimize()
        change = placed.change(change)
        if any(leaf.positions for leaf in leaves(reading.target)):
            change = pynini.compose(contexts.loosely(reading.target), change)
        return change


def _echoes(result: Result, context: list[Written], line: Line) -> Iterator[tuple[dict[int, String], list[Expression]]]:
    """Each choice of strings for what the result copies from the context, and the context's terms with it."""
    places = sorted({output.echo for output in result.outputs if output.echo is not None})
    for chosen in product(*(instances(context[place].term, line) for place in places)):
        terms: list[Expression] = [(own.term,) for own in context]
        for place, (member, string) in zip(places, chosen, strict=True):
            term = context[place].term
            ones = list(leaves(term.members[member] if isinstance(term, AnyOf) else (term,)))
            terms[place] = tuple(
                One(symbol, (symbol,), next(one.positions for one in ones if symbol in one.symbols))
                for symbol in string
            )
        yield {place: string for place, (_, string) in zip(places, chosen, strict=True)}, terms


def _positions(readings: list[_Reading], syllables: Syllables, line: Line) -> list[str]:
    expressions = {side for own in readings for pair in ((own.target,), own.context, *own.unless) for side in pair}
    names = sorted({position.name for own in expressions for leaf in leaves(own) for position in leaf.positions})
    if names and not syllables.nuclei:
        raise line.error("syllables need nuclei", hint="Give the vowels the feature `nucleus` in phones.txt.")
    if len(names) > MOST_POSITIONS:
        raise line.error(f"a rule can ask for at most {MOST_POSITIONS} stresses and places in the syllables")
    return names


def _names_marks(reading: _Reading) -> bool:
    written = tuple(output.term for output in reading.result.outputs if output.term)
    return any(leaf.name in MARKS for leaf in leaves(reading.target + written))


def _aligned(source: Sequence[int], result: Sequence[int], nuclei: Collection[int]) -> Iterable[tuple[int, int]]:
    """Symbol by symbol, with the k-th nucleus against the k-th."""
    firsts = [next((place for place, label in enumerate(own) if label in nuclei), None) for own in (source, result)]
    old, new = firsts
    if old is None or new is None:
        return zip_longest(source, result, fillvalue=0)
    rest = _aligned(source[old + 1 :], result[new + 1 :], nuclei)
    return [*zip_longest(source[:old], result[:new], fillvalue=0), (source[old], result[new]), *rest]


def _flagged(change: pynini.Fst, flag: int) -> pynini.Fst:
    """Writes the flag before and after each symbol of the result."""
    inserting = pynini.cross(acceptor([]), acceptor([flag]))
    return pynini.compose(change, (inserting + (any_of(range(1, flag)) + inserting).closure()).optimize())
