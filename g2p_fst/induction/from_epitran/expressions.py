"""Regular expressions over code points, parsed."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any

import lark
import regex

_GRAMMAR = r"""
choice: sequence ("|" sequence)*
sequence: item*
item: atom COUNT?
?atom: LITERAL -> literal | SET -> one_of | ANCHOR -> anchor | OPENING choice ")" -> group
OPENING: /\((\?(:|P<\w+>|<?[=!]))?/
SET: /\[\^?\]?(\\.|[^\]\\])*\]|\\[wWsSdD]|\\[pP]\{\w+\}|\./
ANCHOR: /[$^]|\\b/
LITERAL: /\\u[0-9a-fA-F]{4}|\\[^a-zA-Z0-9]|[^\\\[()|?*+.^${]/
COUNT: /[?*+]|\{\d(,\d?)?\}/
"""


class Unconvertible(Exception):
    """Says what a rule has that the grammar's notation lacks."""


@dataclass(frozen=True)
class Text:
    text: str


@dataclass(frozen=True)
class OneOf:
    """A set of characters, as the expression writes it."""

    source: str

    def __contains__(self, character: str) -> bool:
        return _compiled(self.source).fullmatch(character) is not None

    @property
    def is_listed(self) -> bool:
        return self.source.startswith("[") and not self.source.startswith("[^")


@dataclass(frozen=True)
class Anchor:
    source: str


@dataclass(frozen=True)
class Group:
    options: tuple["Expression", ...]
    opening: str = "("

    @property
    def looks_around(self) -> bool:
        return self.opening[-1] in "=!"


@dataclass(frozen=True)
class Maybe:
    body: "Node"
    unbounded: bool


Node = Text | OneOf | Anchor | Group | Maybe
Expression = tuple[Node, ...]


@cache
def parse(source: str) -> Expression:
    try:
        options = _parser().parse(source)
    except lark.UnexpectedInput:
        raise Unconvertible("a kind of regular expression that is not converted") from None
    return options[0] if len(options) == 1 else (Group(options),)


def nodes(expression: Expression) -> Iterator[Node]:
    for node in expression:
        yield node
        for inner in node.options if isinstance(node, Group) else [(node.body,)] if isinstance(node, Maybe) else ():
            yield from nodes(inner)


def literals(expression: Expression) -> Iterator[str]:
    """Each run of plain characters, and each character that a set lists."""
    for node in nodes(expression):
        if isinstance(node, Text):
            yield node.text
        elif isinstance(node, OneOf) and node.is_listed:
            yield from (character for character in node.source[1:-1] if character in node)


def is_bounded(expression: Expression) -> bool:
    return not any(isinstance(node, Maybe) and node.unbounded for node in nodes(expression))


def strings(expression: Expression, characters: str) -> list[str]:
    """What a bounded expression matches, in the order in which the strings are tried."""
    found = [""]
    for node in expression:
        if isinstance(node, Text):
            endings = [node.text]
        elif isinstance(node, OneOf):
            endings = [character for character in characters if character in node]
        elif isinstance(node, Maybe):
            endings = [*strings((node.body,), characters), ""]
        elif isinstance(node, Group) and not node.looks_around:
            endings = [string for option in node.options for string in strings(option, characters)]
        else:
            raise Unconvertible("a condition inside its target")
        found = [start + ending for start in found for ending in endings]
    return list(dict.fromkeys(found))


@lark.v_args(inline=True)
class _Builder(lark.Transformer):
    def literal(self, token: str) -> Text:
        return Text(chr(int(token[2:], 16)) if token.startswith("\\u") else token[-1])

    def one_of(self, token: str) -> OneOf:
        return OneOf(str(token))

    def anchor(self, token: str) -> Anchor:
        return Anchor(str(token))

    def group(self, opening: str, options: tuple[Expression, ...]) -> Group:
        return Group(options, str(opening))

    def item(self, node: Node, count: str = "{1}") -> Expression:
        limits = {"?": "0,1", "*": "0,", "+": "1,"}.get(count, count[1:-1]).split(",")
        least = int(limits[0])
        rest = (Maybe(node, False),) * (int(limits[-1]) - least) if limits[-1] else (Maybe(node, True),)
        return (node,) * least + rest

    def sequence(self, *items: Expression) -> Expression:
        joined: list[Node] = []
        for node in (node for item in items for node in item):
            if isinstance(node, Text) and joined and isinstance(joined[-1], Text):
                joined[-1] = Text(joined[-1].text + node.text)
            else:
                joined.append(node)
        return tuple(joined)

    def choice(self, *options: Expression) -> tuple[Expression, ...]:
        return options


@cache
def _parser() -> Any:
    return lark.Lark(_GRAMMAR, parser="lalr", start="choice", transformer=_Builder())


@cache
def _compiled(source: str) -> regex.Pattern[str]:
    return regex.compile(source)
