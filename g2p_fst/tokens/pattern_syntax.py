"""The syntax of the patterns in `tokens/*.rules`."""

import re
from functools import cache
from typing import Any, NamedTuple

import lark

from g2p_fst.grammar.lines import Line
from g2p_fst.grammar.syntax import DEEPEST_NESTING

_QUOTED = r'"(?:\\.|[^"\\])*"'
_GRAMMAR = rf"""
start: NAME "=" choice
choice: alternative ("|" alternative)*
alternative: item+ [READING] [COST]
?item: repeated | repeated "%" repeated -> separated
?repeated: atom | atom REPEAT -> repeat
?atom: NAME -> name | QUOTED -> literal | SET -> characters | "(" choice ")"
NAME: /[^\W\d]\w*/
QUOTED: /{_QUOTED}/
SET: /\[(?:\\.|[^\]\\])+\]/
REPEAT: /[?*+]/
READING: /(?:->|→)\s*(?:{_QUOTED}|(?:(?!\s\s#|\t#)[^|()<"])+)/
COST: /<\s*[0-9]{{1,3}}(?:\.[0-9]*)?\s*>/
%ignore /\s+/
%ignore /#.*/
"""
_HINT = 'A line reads: Name = item item -> reading <cost>. Characters stand in quotes, as in Unit = "2" -> two.'
MOST_IN_RANGE = 1000


class Name(NamedTuple):
    text: str
    column: int


class Characters(NamedTuple):
    """One of them."""

    members: str


class Repeat(NamedTuple):
    body: "Item"
    operator: str


class Separated(NamedTuple):
    body: "Item"
    separator: "Item"


class Alternative(NamedTuple):
    items: tuple["Item", ...]
    reading: str | None
    cost: float


Item = str | Name | Characters | Repeat | Separated | list[Alternative]


class Definition(NamedTuple):
    name: str
    alternatives: list[Alternative]
    line: Line


def parse_definition(line: Line) -> Definition:
    if re.sub(_QUOTED, "", line.text).count("(") > 10 * DEEPEST_NESTING:
        raise line.error("the line has too many brackets")
    try:
        name, alternatives = _parser().parse(line.text).children
    except lark.UnexpectedInput as error:
        ended = isinstance(error, lark.UnexpectedToken) and error.token.type == "$END"
        cause = "the line ends too soon" if ended else f"{line.text[error.column - 1]!r} is out of place here"
        raise line.error(cause, len(line.text) + 1 if ended else error.column, _HINT) from None
    except ValueError as error:
        raise line.error(str(error)) from None
    return Definition(str(name), alternatives, line)  # type: ignore[arg-type]


def _unquoted(text: str) -> str:
    return re.sub(r"\\(.)", r"\1", text[1:-1])


@lark.v_args(inline=True)
class _Builder(lark.Transformer):
    def name(self, token: Any) -> Name:
        return Name(str(token), token.column)

    def literal(self, token: Any) -> str:
        return _unquoted(token)

    def characters(self, token: Any) -> Characters:
        members = ""
        for first, last in re.findall(r"(\\.|.)(?:-(\\.|.))?", token[1:-1]):
            codes = range(ord(first[-1]), ord((last or first)[-1]) + 1)
            if not 0 < len(codes) <= MOST_IN_RANGE:
                raise ValueError(f"{first}-{last} is backwards, or has over {MOST_IN_RANGE:,} characters")
            members += "".join(map(chr, codes))
        return Characters(members)

    def repeat(self, body: Item, operator: Any) -> Repeat:
        return Repeat(body, str(operator))

    def separated(self, body: Item, separator: Item) -> Separated:
        return Separated(body, separator)

    def alternative(self, *children: Any) -> Alternative:
        *items, reading, cost = children
        if reading is not None:
            reading = re.sub("^(->|→)", "", reading).strip()
            reading = _unquoted(reading) if reading.startswith('"') else reading
        return Alternative(tuple(items), reading, float(cost[1:-1]) if cost else 0.0)

    def choice(self, *alternatives: Alternative) -> list[Alternative]:
        return list(alternatives)


@cache
def _parser() -> lark.Lark:
    return lark.Lark(_GRAMMAR, parser="lalr", transformer=_Builder())
