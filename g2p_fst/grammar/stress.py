"""`stress.txt`: how many primary stresses a word has, and where they cannot fall."""

import math
from pathlib import Path
from typing import NamedTuple

from fst.machine import Machine
from g2p_fst.errors import suggestion
from g2p_fst.grammar import syntax
from g2p_fst.grammar.inventory import Phones
from g2p_fst.grammar.lines import content_lines
from g2p_fst.grammar.scope import leaves
from g2p_fst.symbols.notation import MARKS, PRIMARY

_HINT = "A line reads either: one primary, or: unstressable ə ɐ."


class StressFacts(NamedTuple):
    one_primary: bool
    costs: dict[str, float]
    """By nucleus: the cost of bearing the primary stress."""


def read_stress(path: Path, phones: Phones) -> StressFacts:
    scope, one_primary = phones.scope.copy(), False
    costs: dict[str, float] = {}
    for line in content_lines(path):
        statement = syntax.statement_of(line)
        keywords, text = syntax.take_keywords(statement, ("unstressable",))
        if definition := syntax.parse_class(line):
            scope.define(definition)
        elif statement.partition("#")[0].split() == ["one", "primary"]:
            one_primary = True
        elif keywords:
            pattern, cost = syntax.parse_pattern(line, text, _HINT)
            for item in pattern:
                nuclei = {
                    symbol for leaf in leaves(scope.resolve((item,), line)) for symbol in leaf.symbols
                } & phones.nuclei
                if not nuclei:
                    hint = "Only a phone with the feature `nucleus` bears stress. A comment needs two spaces before #."
                    raise line.error("this is not a nucleus", getattr(item, "column", None), hint)
                costs |= dict.fromkeys(nuclei, math.inf if cost is None else cost)
        else:
            word = statement.split()[0]
            advice = suggestion(word, ["unstressable"], suggestion(statement.strip(), ["one primary"], _HINT))
            raise line.error("this is not a statement about stress", line.column_of(word), advice)
    return StressFacts(one_primary, costs)


def stress_machine(facts: StressFacts, phones: Phones, digits: bool, weight: float) -> Machine:
    unstressed, marked = 0, 1  # `marked` is between a stress mark and its nucleus
    stressed = 2 if facts.one_primary else unstressed
    arcs = []
    for symbol in phones.symbols[1:]:
        is_nucleus, cost = symbol in phones.nuclei, facts.costs.get(symbol, 0.0)
        bears = [(unstressed if digits else marked, weight * cost, stressed)] if cost < math.inf else []
        if symbol == PRIMARY:
            moves = [(unstressed, 0.0, marked)]
        elif digits and is_nucleus and symbol.endswith("1"):
            moves = bears
        else:
            moves = [(state, 0.0, state) for state in sorted({unstressed, stressed})]
            if not digits and symbol not in MARKS:
                moves += bears if is_nucleus or not phones.nuclei else [(marked, 0.0, marked)]
        arcs += [(source, symbol, symbol, paid, target) for source, paid, target in moves]
    return Machine.from_arcs(arcs, {stressed: 0.0}, phones.symbols, phones.symbols)
