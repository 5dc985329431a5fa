"""`stress.txt`: how many primary stresses a word has, where they fall, and where they cannot."""

import math
import re
from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from fst.machine import Machine
from g2p_fst.errors import suggestion
from g2p_fst.grammar import syntax
from g2p_fst.grammar.inventory import Phones
from g2p_fst.grammar.lines import Line, content_lines
from g2p_fst.grammar.scope import Expression, Scope, check_edges, leaves
from g2p_fst.symbols.notation import MARKS, PRIMARY

HEAVY, LIGHT = "heavy", "light"
REFUSING, CLAIMING = "never", frozenset({"bears", "attracts", "written"})
"""The properties by which a morpheme keeps the stress off itself, or has its own say."""


class Position(NamedTuple):
    from_end: bool
    distance: int
    """The syllable at that edge is 1."""
    onward: bool = False
    """If that syllable does not fit, the nearest further in that does."""


FIXED_POSITIONS = {
    "initial": Position(False, 1),
    "second": Position(False, 2),
    "third": Position(False, 3),
    "final": Position(True, 1),
    "penultimate": Position(True, 2),
    "antepenultimate": Position(True, 3),
    "preantepenultimate": Position(True, 4),
}
POSITIONS = FIXED_POSITIONS | {"leftmost": Position(False, 1, True), "rightmost": Position(True, 1, True)}

_FORMS = {
    "one": "one primary",
    "unstressable": "unstressable ə ɐ",
    "primary": "primary penultimate heavy",
    "secondary": "secondary alternating from initial",
    "extrametrical": "extrametrical final",
    HEAVY: "heavy [nucleus] [consonant]+",
    LIGHT: "light [short] [consonant] #",
}
_HINT = f"A line starts with one of: {', '.join(_FORMS)}."
_SYNONYMS = {"first": "initial", "left": "initial", "last": "final", "right": "final", "ultimate": "final"}

Condition = Expression | str | None
"""What a syllable must be like: a pattern for its rhyme, HEAVY, LIGHT, or anything."""


class Statement(NamedTuple):
    line: Line
    position: Position | None = None
    """Of secondary stresses, None counts from the primary one."""
    condition: Condition = None
    cost: float = math.inf
    """For going against it, where it constrains an n-gram."""


@dataclass
class StressFacts:
    one_primary: bool = False
    costs: dict[str, float] = field(default_factory=dict)
    """By nucleus: the cost of bearing the primary stress."""
    weights: list[tuple[str, Statement]] = field(default_factory=list)
    """The rhymes that are HEAVY or LIGHT. The last that matches decides."""
    extrametrical: list[Statement] = field(default_factory=list)
    primary: list[Statement] = field(default_factory=list)
    secondary: Statement | None = None

    @property
    def statements(self) -> list[Statement]:
        return [*(own for _, own in self.weights), *self.extrametrical, *self.primary]


def properties_heeded(path: Path | None) -> frozenset[str]:
    """What the file needs to know of a word's morphemes."""
    places = path and any(line.text.split()[0] in ("primary", "secondary") for line in content_lines(path))
    return CLAIMING | {REFUSING} if places else frozenset()


def read_stress(path: Path, phones: Phones) -> StressFacts:
    scope, facts = phones.scope.copy(), StressFacts()
    for line in content_lines(path):
        if definition := syntax.parse_class(line):
            scope.define(definition)
            continue
        keyword, text = _take(line, syntax.statement_of(line), _FORMS, "this is not a statement about stress", _HINT)
        hint = f"Such a line reads: {_FORMS[keyword]}"
        if keyword == "one":
            _end(
                line, _take(line, text, ["primary"], "this is not a statement about stress", hint)[1].partition("#")[0]
            )
            facts.one_primary = True
        elif keyword == "unstressable":
            facts.costs |= _unstressable(line, text, scope, phones, hint)
        elif not phones.nuclei:
            raise line.error("syllables need nuclei", hint="Give the vowels the feature `nucleus` in phones.txt.")
        elif keyword in (HEAVY, LIGHT):
            facts.weights.append((keyword, Statement(line, condition=_rhyme(line, text, scope, phones, hint))))
        elif keyword == "secondary":
            if facts.secondary:
                raise line.error(f"line {facts.secondary.line.number} already places the secondary stresses")
            facts.secondary = _secondary(line, text, hint)
        else:
            names = list(POSITIONS) if keyword == "primary" else ["initial", "final"]
            name, text = _take(line, text, names, "a position must come here", f"They are: {', '.join(names)}.")
            text, cost = _take_cost(line, text) if keyword == "primary" else (text, math.inf)
            condition = text.strip() or None
            statement = Statement(line, POSITIONS[name], condition, cost)
            if condition not in (HEAVY, LIGHT, None):
                statement = statement._replace(condition=_rhyme(line, text, scope, phones, hint))
            (facts.primary if keyword == "primary" else facts.extrametrical).append(statement)
    _check_whole(facts)
    return facts


def _take(line: Line, text: str, words: Collection[str], cause: str, hint: str) -> tuple[str, str]:
    """The first word, which must be one of `words`, and `text` with spaces in its place."""
    word, start = (text.split() or [""])[0], len(text) - len(text.lstrip())
    if word not in words:
        raise line.error(cause, start + 1, suggestion(_SYNONYMS.get(word, word), words, hint))
    return word, " " * (start + len(word)) + text[start + len(word) :]


def _take_cost(line: Line, text: str) -> tuple[str, float]:
    if not (match := re.search(r"<[^<>]*>\s*$", text)):
        return text, math.inf
    _, cost = syntax.parse_pattern(line, "0".ljust(match.start()) + match[0], "")
    if cost is None or cost < 0:
        raise line.error("the cost of going against a statement cannot be negative", match.start() + 1)
    return text[: match.start()], cost


def _end(line: Line, text: str) -> None:
    if text.strip():
        column = len(text) - len(text.lstrip()) + 1
        raise line.error("the line should end before this", column, "A comment needs two spaces before #.")


def _unstressable(line: Line, text: str, scope: Scope, phones: Phones, hint: str) -> dict[str, float]:
    (pattern, cost), costs = syntax.parse_pattern(line, text, hint), dict[str, float]()
    for item in pattern:
        nuclei = {symbol for leaf in leaves(scope.resolve((item,), line)) for symbol in leaf.symbols} & phones.nuclei
        if not nuclei:
            hint = "Only a phone with the feature `nucleus` bears stress. A comment needs two spaces before #."
            raise line.error("this is not a nucleus", getattr(item, "column", None), hint)
        costs |= dict.fromkeys(nuclei, math.inf if cost is None else cost)
    return costs


def _secondary(line: Line, text: str, hint: str) -> Statement:
    for word in ("alternating", "from"):
        _, text = _take(line, text, [word], f"{word!r} must come here", hint)
    names = [*FIXED_POSITIONS, "primary"]
    name, text = _take(line, text, names, "a position must come here", f"They are: {', '.join(names)}.")
    text, cost = _take_cost(line, text)
    _end(line, text)
    return Statement(line, POSITIONS.get(name), cost=cost)


def _rhyme(line: Line, text: str, scope: Scope, phones: Phones, hint: str) -> Expression:
    word = (text.split() or [""])[0]
    if word.isalpha() and word not in {*scope.symbols, *scope.classes} and (meant := suggestion(word, (HEAVY, LIGHT))):
        raise line.error(f"{word!r} is out of place here", text.find(word) + 1, f"{meant} {hint}")
    pattern, cost = syntax.parse_pattern(line, text, hint)
    if cost is not None:
        raise line.error("this line takes no cost", line.text.rfind("<") + 1)
    check_edges(pattern, line, False, True)
    rhyme, column = scope.resolve(pattern, line), text.find(word) + 1
    if any(leaf.name in MARKS for leaf in leaves(rhyme)):
        raise line.error("a boundary cannot be inside a rhyme", column, "The pattern matches a whole nucleus and coda.")
    if not any(phones.nuclei.intersection(leaf.symbols) for leaf in leaves(rhyme[:1])):
        raise line.error("a rhyme starts with its nucleus", column, "The pattern matches a whole nucleus and coda.")
    return rhyme


def _check_whole(facts: StressFacts) -> None:
    weighing = [own for own in facts.statements if own.condition in (HEAVY, LIGHT)]
    if weighing and all(weight != HEAVY for weight, _ in facts.weights):
        raise weighing[0].line.error("no line says which syllables are heavy", hint=f"Add one: {_FORMS[HEAVY]}")
    if facts.weights and not weighing:
        raise facts.weights[0][1].line.error("no line asks for weight", hint=f"Add one: {_FORMS['primary']}")
    if facts.extrametrical and not (facts.primary or facts.secondary):
        raise facts.extrametrical[0].line.error("no `primary` or `secondary` line counts syllables")
    if facts.primary and facts.primary[-1].condition is not None:
        hint = "End with a line that has no condition, such as: primary initial"
        raise facts.primary[-1].line.error("a word that fits no line would have no stress", hint=hint)
    for place, later in enumerate(facts.primary):
        for earlier in facts.primary[:place]:
            assert earlier.position is not None
            always = earlier.position.onward or (
                earlier.position.distance == 1 and math.inf not in facts.costs.values()
            )
            same = earlier.position == later.position
            if (always or same) if earlier.condition is None else (same and earlier.condition == later.condition):
                cause = f"this line never applies, as line {earlier.line.number} decides first"
                raise later.line.error(cause, hint="The first line that fits decides, so the default comes last.")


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
