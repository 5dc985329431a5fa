"""`weight.rules`: which syllable of a stem is stressed, by its rhyme and position."""

from collections.abc import Sequence
from functools import reduce
from pathlib import Path

from fst.machine import labels_of
from fst.openfst import acceptor
from g2p_fst.errors import InputError, suggestion
from g2p_fst.grammar import syntax
from g2p_fst.grammar.acceptors import Matcher, PatternCompiler
from g2p_fst.grammar.budget import budgeted, working_on
from g2p_fst.grammar.inventory import Phones
from g2p_fst.grammar.lines import Line, content_lines
from g2p_fst.grammar.scope import Expression, check_edges

FILE = "weight.rules"
POSITIONS = {
    "first": slice(1),
    "final": slice(-1, None),
    "penultimate": slice(-2, -1),
    "antepenultimate": slice(-3, -2),
    "leftmost": slice(None),
    "rightmost": slice(None, None, -1),
}
_HINT = f"A line is a position ({', '.join(POSITIONS)}) and then a pattern for the syllable's nucleus and coda."


@budgeted
def _matcher(rhyme: Expression, compiler: PatternCompiler, line: Line) -> Matcher:
    working_on(line)
    return Matcher.of([compiler.compile(rhyme)], len(compiler.labels), line)


class WeightRules:
    def __init__(self, path: Path, phones: Phones) -> None:
        scope, self._labels = phones.scope.copy(), labels_of(phones.symbols)
        compiler, self._rules = PatternCompiler(self._labels, acceptor([])), []
        for line in content_lines(path):
            if definition := syntax.parse_class(line):
                scope.define(definition)
                continue
            statement = syntax.statement_of(line)
            positions, text = syntax.take_keywords(statement, tuple(POSITIONS))
            if len(positions) != 1:
                word = statement.split()[0]
                raise line.error(
                    "a rule starts with one position", line.column_of(word), suggestion(word, POSITIONS, _HINT)
                )
            pattern, cost = syntax.parse_pattern(line, text, _HINT)
            if cost is not None:
                raise line.error("these rules have no costs: the first that fits decides")
            check_edges(pattern, line, False, False)
            rhyme = _matcher(scope.resolve(pattern, line), compiler, line)
            self._rules.append((POSITIONS[positions[0]], rhyme))
        if not self._rules:
            raise InputError("there are no rules in this file", path, hint=_HINT)

    def choose(self, rhymes: Sequence[Sequence[str]]) -> int:
        """The syllable that the first fitting rule names; if none fits, the first."""
        for position, matcher in self._rules:
            for place in range(len(rhymes))[position]:
                if matcher.matched(reduce(matcher.step, (self._labels.get(phone, 0) for phone in rhymes[place]), 0)):
                    return place
        return 0
