"""Regular expressions over code points, as patterns over segments."""

from collections.abc import Iterable
from dataclasses import dataclass

from g2p_fst.induction.from_epitran.expressions import (
    Anchor,
    Expression,
    Group,
    Maybe,
    Node,
    OneOf,
    Text,
    Unconvertible,
)
from g2p_fst.induction.from_epitran.segments import Alphabet

EDGE = "<edge of the word>"


@dataclass(frozen=True)
class Choice:
    members: tuple["Pattern", ...]


@dataclass(frozen=True)
class Starred:
    body: "Pattern"


Item = str | Choice | Starred
Pattern = tuple[Item, ...]
Context = tuple[Pattern, Pattern]


def choice(members: Iterable[Pattern | None]) -> Pattern | None:
    """None stands for a pattern that nothing matches."""
    flat: dict[Pattern, None] = {}
    for member in members:
        if member is not None:
            flat |= dict.fromkeys(member[0].members if len(member) == 1 and isinstance(member[0], Choice) else [member])
    return (Choice(tuple(flat)),) if len(flat) > 1 else next(iter(flat), None)


def pattern_of(
    expression: Expression, alphabet: Alphabet, open_left: bool = False, open_right: bool = False
) -> Pattern | None:
    """The far end of a context is open: what is optional there says nothing, and it may fall inside a segment."""
    while open_left and expression and isinstance(expression[0], Maybe):
        expression = expression[1:]
    while open_right and expression and isinstance(expression[-1], Maybe):
        expression = expression[:-1]
    pattern: Pattern = ()
    for place, node in enumerate(expression):
        own = _node_pattern(node, alphabet, open_left and place == 0, open_right and place == len(expression) - 1)
        if own is None:
            return None
        pattern += own
    return pattern


def proper_prefixes(pattern: Pattern) -> Pattern | None:
    """Of a pattern with no star."""
    if not pattern:
        return None
    first, rest = pattern[0], proper_prefixes(pattern[1:])
    within = choice(map(proper_prefixes, first.members)) if isinstance(first, Choice) else ()
    return choice([within, None if rest is None else (first, *rest)])


def _node_pattern(node: Node, alphabet: Alphabet, open_left: bool, open_right: bool) -> Pattern | None:
    if isinstance(node, Text):
        return choice(cover.segments for cover in alphabet.covers(node.text, open_left, open_right))
    if isinstance(node, OneOf):
        return choice((own,) for own in sorted(alphabet.segments) if _is_in(own, node, open_left, open_right))
    if isinstance(node, Anchor):
        gaps = _node_pattern(OneOf(r"\W"), alphabet, open_left, open_right) if node.source == r"\b" else None
        return choice([(EDGE,), gaps])
    if isinstance(node, Maybe):
        body = _node_pattern(node.body, alphabet, False, False)
        return (Starred(body),) if body and node.unbounded else choice([(), body])
    assert isinstance(node, Group)
    if node.looks_around and not {"(?=": open_right, "(?<=": open_left}.get(node.opening):
        raise Unconvertible("a look-ahead or look-behind within a context")
    return choice(pattern_of(option, alphabet, open_left, open_right) for option in node.options)


def _is_in(segment: str, characters: OneOf, open_left: bool, open_right: bool) -> bool:
    if open_left or open_right:
        return segment[-1 if open_left else 0] in characters
    return (len(segment) == 1 or not characters.is_listed) and all(own in characters for own in segment)
