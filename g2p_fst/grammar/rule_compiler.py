"""Rewrite rules, compiled one by one through `cdrewrite`."""

import re
from collections.abc import Collection, Iterator
from itertools import islice, product
from pathlib import Path
from typing import NamedTuple

import pynini

from fst.machine import Symbols, labels_of
from fst.openfst import acceptor
from g2p_fst.grammar import syntax
from g2p_fst.grammar.acceptors import PatternCompiler, any_of, subset_automaton
from g2p_fst.grammar.budget import working_on
from g2p_fst.grammar.lines import Skip, UnknownSymbol, content_lines, refuse
from g2p_fst.grammar.rule_tables import grouped, parse_statements, table_machine
from g2p_fst.grammar.scope import ANY_MARK, EDGE, AnyOf, Expression, One, Scope, Term, check_edges, leaves
from g2p_fst.grammar.syntax import ClassDefinition, Rule
from g2p_fst.symbols.notation import BOUNDARY

OPTIONAL_COST = 0.5
MOST_PAIRS = 20_000
START, END = pynini.accep("[BOS]"), pynini.accep("[EOS]")

String = tuple[str, ...]


def read_rules(path: Path) -> list[Rule | ClassDefinition]:
    return parse_statements(content_lines(path))


class RuleCompiler:
    """Compiles a file's statements in order. A context passes over the `skipped` symbols, unless it names one.

    It does the same with the `tags`, which a target passes over too.
    """

    def __init__(self, scope: Scope, symbols: Symbols, skipped: Collection[str] = (), tags: Symbols = ()) -> None:
        self._scope, self._labels, self._skipped = scope.copy(), labels_of(symbols), {*skipped, *tags}
        self._groups, self._tags = (set(skipped), set(tags)), tags
        self._anything = any_of(range(1, len(symbols))).closure().optimize()
        self._not_mark = any_of(self._labels[symbol] for symbol in symbols[1:] if symbol not in self._skipped)

    def compile_all(
        self, statements: list[Rule | ClassDefinition], skip: Skip = refuse
    ) -> Iterator[tuple[Rule, pynini.Fst]]:
        for statement in grouped(statements):
            if isinstance(statement, list):
                yield self._table(statement, skip)
                continue
            working_on(statement.line)
            if isinstance(statement, ClassDefinition):
                self._scope.define(statement)
                continue
            try:
                yield statement, self._compile(statement)
            except UnknownSymbol as error:
                skip(error)

    def classes_in(self, text: str) -> dict[str, list[str]]:
        """The symbols of the classes that a rule names."""
        names = set(re.findall(r"\w+", text))
        return {name: symbols for name, symbols in self._scope.symbol_sets().items() if name in names}

    def _table(self, rows: list[Rule], skip: Skip) -> tuple[Rule, pynini.Fst]:
        assert rows[0].table is not None
        changes = []
        for row in rows:
            working_on(row.line)
            for pattern in (row.target, row.result):
                check_edges(pattern, row.line, False, False)
            try:
                changes.append((row.line, self._change(row, self._scope.resolve(row.target, row.line, ANY_MARK))))
            except UnknownSymbol as error:
                skip(error)
        working_on(rows[0].table, "this table")
        return rows[0]._replace(line=rows[0].table), table_machine(changes, filter(None, self._labels.values()))

    def _compile(self, rule: Rule) -> pynini.Fst:
        line = rule.line
        for pattern, first, last in ((rule.target, 0, 0), (rule.result, 0, 0), (rule.left, 1, 0), (rule.right, 0, 1)):
            check_edges(pattern, line, bool(first), bool(last))
        target = self._scope.resolve(rule.target, line, ANY_MARK)
        if EDGE in leaves(target):
            raise line.error("the edge of the word cannot be rewritten", line.column_of("#"))
        change = self._change(rule, target)
        if self._tags and target and not any(leaf.name in self._tags for leaf in leaves(target)):
            change = pynini.compose(self._without_inner_tags(), change).optimize()
        left, right = self._contexts(
            self._scope.resolve(rule.left, line), self._scope.resolve(rule.right, line), target
        )
        # These are the automata that cdrewrite determinises. Counting states refuses sooner than the clock does.
        for part in (left, pynini.reverse(right), pynini.reverse(pynini.project(change, "input") + right)):
            subset_automaton(self._anything + part, line)
        optional = "optional" in rule.keywords
        cost = rule.cost if rule.cost is not None else OPTIONAL_COST * optional
        direction = "ltr" if "rightward" in rule.keywords else "rtl" if "leftward" in rule.keywords else "sim"
        weighted = (change + acceptor([], cost)).optimize()
        return pynini.cdrewrite(
            weighted, left, right, self._anything, direction, "opt" if optional else "obl"
        ).optimize()

    def _contexts(self, left: Expression, right: Expression, target: Expression) -> tuple[pynini.Fst, pynini.Fst]:
        skips_left, skips_right = self._passed_over(left), self._passed_over(right)
        before = PatternCompiler(self._labels, START, after=self._run_of(skips_left)).compile(left)
        after = PatternCompiler(self._labels, END, before=self._run_of(skips_right)).compile(right)
        if self._skipped and not target:
            # Both sides of a mark would be a place to insert. It goes next to the phone on its left, if that is named.
            rest = (self._anything | START | END).closure()
            if left and all(leaf != EDGE and leaf.name not in self._skipped for leaf in leaves(left[-1:])):
                before = pynini.intersect(
                    (self._anything | START).closure() + before, (rest + self._not_mark).optimize()
                )
            elif skips_right:
                before += self._run_of(skips_right)
                seen = any_of(label for symbol, label in self._labels.items() if label and symbol not in skips_right)
                after = pynini.intersect(after + rest, ((seen | END) + rest).optimize())
        return before, after

    def _passed_over(self, context: Expression) -> set[str]:
        named = {leaf.name for leaf in leaves(context)}
        return {symbol for group in self._groups if named.isdisjoint(group) for symbol in group}

    def _run_of(self, symbols: Collection[str]) -> pynini.Fst:
        return any_of(sorted(self._labels[symbol] for symbol in symbols)).closure().optimize()

    def _without_inner_tags(self) -> pynini.Fst:
        other = any_of(label for symbol, label in self._labels.items() if label and symbol not in self._tags)
        return (other + (pynini.cross(self._run_of(self._tags), acceptor([])) + other).closure()).closure(0, 1)

    def _change(self, rule: Rule, target: Expression) -> pynini.Fst:
        outputs = list(self._outputs(rule, target))
        compiler = PatternCompiler(self._labels, START)
        if all(isinstance(output.term, One) and len(output.term.symbols) == 1 for output in outputs):
            return pynini.cross(compiler.compile(target), compiler.compile(tuple(output.term for output in outputs)))
        matches = list(islice(product(*(_instances(term, rule) for term in target)), MOST_PAIRS + 1))
        if len(matches) > MOST_PAIRS:
            raise rule.line.error(f"the target stands for more than {MOST_PAIRS:,} strings, each with its own result")
        change = pynini.Fst()
        for match in matches:
            source = tuple(symbol for _, string in match for symbol in string)
            for parts in product(*(self._written(output, match, rule) for output in outputs)):
                result = self._with_digits([one for part in parts for one in part], source, rule)
                change.union(
                    pynini.cross(*(acceptor([self._labels[s] for s in string]) for string in (source, result)))
                )
        return change.optimize()

    def _outputs(self, rule: Rule, target: Expression) -> Iterator["_Output"]:
        """The result's terms. Its k-th set answers to the target's k-th set."""
        sets = (place for place, term in enumerate(target) if isinstance(term, AnyOf))
        for item in rule.result:
            for term in self._scope.resolve((item,), rule.line, One(BOUNDARY, (BOUNDARY,))):
                if EDGE in leaves((term,)) or any(name not in self._labels for name in _symbols_in(term)):
                    raise rule.line.error("the result cannot hold this boundary", getattr(item, "column", None))
                partner = next(sets, None) if isinstance(term, AnyOf) else None
                by_features = isinstance(item, syntax.Features)
                if by_features and partner is None and len(target) == 1:
                    partner = 0
                if partner is not None and not by_features:
                    sizes = [len(side.members) for side in (target[partner], term) if isinstance(side, AnyOf)]
                    if sizes[0] != sizes[1]:
                        cause = f"this set has {sizes[1]} members, and the one that it replaces has {sizes[0]}"
                        raise rule.line.error(cause, getattr(item, "column", None), "Sets correspond member by member.")
                yield _Output(term, partner, by_features)

    def _written(self, output: "_Output", match: tuple[tuple[int, String], ...], rule: Rule) -> list[tuple[One, ...]]:
        if output.partner is None:
            return _strings((output.term,), rule)
        assert isinstance(output.term, AnyOf)
        member, source = match[output.partner]
        if not output.by_features:
            return _strings(output.term.members[member], rule)
        features = self._scope.features
        phone = next((name for name in features if len(source) == 1 and source[0] in self._scope.symbols[name]), None)
        if phone is None:
            raise rule.line.error(f"features can only be changed on one phone, not on {' '.join(source)!r}")
        return [(min(leaves((output.term,)), key=lambda one: len(features[one.name] ^ features[phone])),)]

    def _with_digits(self, result: list[One], source: String, rule: Rule) -> String:
        """A vowel written without a stress digit takes that of the target's next vowel."""
        digits = [symbol[-1] for symbol in source if len(self._scope.symbols.get(symbol[:-1], ())) > 1]
        written = []
        for one in result:
            if len(one.symbols) == 1:
                written.append(one.symbols[0])
            elif digits:
                written.append(one.name + (digits.pop(0) if len(digits) > 1 else digits[0]))
            else:
                hint = f"Write {one.name}0, {one.name}1 or {one.name}2."
                raise rule.line.error(f"{one.name!r} needs a stress digit", rule.line.text.rfind(one.name) + 1, hint)
        return tuple(written)


class _Output(NamedTuple):
    term: Term
    partner: int | None
    by_features: bool


def _symbols_in(term: Term) -> list[str]:
    return [symbol for leaf in leaves((term,)) for symbol in leaf.symbols]


def _instances(term: Term, rule: Rule) -> list[tuple[int, String]]:
    """Each string that the term matches, with the number of the member that it comes from."""
    members = term.members if isinstance(term, AnyOf) else ((term,),)
    return [
        (number, string)
        for number, member in enumerate(members)
        for ones in _strings(member, rule)
        for string in islice(product(*(one.symbols for one in ones)), MOST_PAIRS + 1)
    ]


def _strings(expression: Expression, rule: Rule) -> list[tuple[One, ...]]:
    strings: list[tuple[One, ...]] = [()]
    for term in expression:
        if isinstance(term, One):
            endings: list[tuple[One, ...]] = [(term,)]
        elif isinstance(term, AnyOf):
            endings = [string for member in term.members for string in _strings(member, rule)]
        elif not term.unbounded:
            endings = [(), *_strings(term.body, rule)]
        else:
            raise rule.line.error("* and + can only be in a context, or in a target whose result is fixed")
        if len(strings) * len(endings) > MOST_PAIRS:
            raise rule.line.error(f"the pattern stands for more than {MOST_PAIRS:,} strings")
        strings = [start + ending for start in strings for ending in endings]
    return strings
