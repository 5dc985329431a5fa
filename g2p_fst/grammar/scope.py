"""What the names in a pattern mean: symbols, classes and features."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from g2p_fst.errors import suggestion
from g2p_fst.grammar import syntax
from g2p_fst.grammar.lines import Line
from g2p_fst.symbols.notation import MARKS

LARGEST_PATTERN = 50_000
"""In symbols, with every class written out."""


class One(NamedTuple):
    """One phone, letter or mark. A vowel written without its stress digit has several symbols."""

    name: str
    symbols: tuple[str, ...]


class AnyOf(NamedTuple):
    members: tuple["Expression", ...]


class Repeated(NamedTuple):
    body: "Expression"
    optional: bool
    unbounded: bool


Term = One | AnyOf | Repeated
Expression = tuple[Term, ...]

EDGE = One("#", ())
ANY_MARK = AnyOf(tuple((One(mark, (mark,)),) for mark in sorted(MARKS)))
ANY_BOUNDARY = AnyOf((*ANY_MARK.members, (EDGE,)))


def leaves(expression: Expression) -> Iterator[One]:
    for term in expression:
        if isinstance(term, One):
            yield term
        else:
            for part in term.members if isinstance(term, AnyOf) else [term.body]:
                yield from leaves(part)


@dataclass
class Scope:
    symbols: dict[str, tuple[str, ...]]
    features: Mapping[str, frozenset[str]] = field(default_factory=dict)
    classes: dict[str, AnyOf] = field(default_factory=dict)
    letters_of: Callable[[str], str] | None = None
    """Where letters are allowed: how a name that is no symbol splits into them."""

    def copy(self) -> "Scope":
        """For a file whose classes are its own."""
        return Scope(self.symbols, self.features, dict(self.classes), self.letters_of)

    def define(self, definition: syntax.ClassDefinition) -> None:
        line, name, members = definition
        if name.text in self.classes or name.text in self.symbols:
            kind = "class" if name.text in self.classes else "symbol"
            raise line.error(f"there is already a {kind} named {name.text!r}", name.column, "Choose another name.")
        (resolved,) = self.resolve((members,), line)
        assert isinstance(resolved, AnyOf)
        self.classes[name.text] = resolved

    def symbol_sets(self) -> dict[str, list[str]]:
        """The symbols of each class whose members are single phones or letters."""
        return {
            name: [symbol for leaf in leaves((own,)) for symbol in leaf.symbols]
            for name, own in self.classes.items()
            if all(len(member) == 1 and isinstance(member[0], One) for member in own.members)
        }

    def resolve(self, pattern: syntax.Pattern, line: Line, boundary: Term = ANY_BOUNDARY) -> Expression:
        """`boundary` is what a full stop means here."""
        expression = tuple(term for item in pattern for term in self._terms(item, line, boundary))
        if any(count == LARGEST_PATTERN for count, _ in enumerate(leaves(expression))):
            raise line.error(f"with its classes written out, the pattern has over {LARGEST_PATTERN:,} symbols")
        return expression

    def matching(self, features: syntax.Features, line: Line) -> list[str]:
        """The phones that have the features, in the inventory's order."""
        known = set().union(*self.features.values())
        if not self.features:
            raise line.error("letters have no features", features.column, "List them, as in {a e i}, or name a class.")
        wanted: set[str] = set()
        unwanted: set[str] = set()
        for text, column, _ in features.names:
            name = text if text in known else text.lstrip("-\N{MINUS SIGN}")
            if name not in known:
                hint = suggestion(name, known, "Features are the words after a phone in phones.txt.")
                raise line.error(f"no phone has the feature {name!r}", column, hint)
            (wanted if name == text else unwanted).add(name)
        phones = [phone for phone, own in self.features.items() if wanted <= own and not unwanted & own]
        if not phones:
            raise line.error("no phone has all of these features", features.column)
        return phones

    def one(self, name: str) -> One:
        return One(name, self.symbols[name])

    def _terms(self, item: syntax.Item, line: Line, boundary: Term) -> Expression:
        if isinstance(item, syntax.Edge):
            return (EDGE,)
        if isinstance(item, syntax.Features):
            return (AnyOf(tuple((self.one(phone),) for phone in self.matching(item, line))),)
        if isinstance(item, syntax.Repeat):
            return (Repeated(self.resolve(item.body, line, boundary), item.optional, item.unbounded),)
        if isinstance(item, syntax.Name):
            return self._named(item, line, boundary)
        members: list[Expression] = []
        for member in (self.resolve(member, line, boundary) for member in item.members):
            members += member[0].members if len(member) == 1 and isinstance(member[0], AnyOf) else [member]
        return (AnyOf(tuple(members)),)

    def _named(self, name: syntax.Name, line: Line, boundary: Term) -> Expression:
        if not name.quoted:
            if name.text in ("∅", "0"):
                return ()
            if name.text == ".":
                return (boundary,)
            if name.text in self.classes:
                return (self.classes[name.text],)
        if name.text in self.symbols:
            return (self.one(name.text),)
        letters = self.letters_of(name.text) if self.letters_of else ""
        if letters and all(letter in self.symbols for letter in letters):
            return tuple(map(self.one, letters))
        if self.letters_of is None:
            fallback = "Add it to phones.txt. Symbols in a row need spaces between them."
        elif name.text != name.text.lower():
            fallback = "Letters are written in lower case here, and a class must be defined before it is used."
        else:
            fallback = "It is not a phone or one of the lexicon's letters, and no rule rewrites it."
        kind = "class or symbol" if name.text[0].isupper() else "symbol"
        hint = suggestion(name.text, [*self.classes, *self.symbols], fallback)
        raise line.unknown(f"unknown {kind} {name.text!r}", name.column, hint)


def check_edges(pattern: syntax.Pattern, line: Line, first: bool, last: bool) -> None:
    """A word edge can only be at an end of a pattern. Elsewhere it would never match, or was meant as a comment."""
    for place, item in enumerate(pattern):
        if isinstance(item, syntax.Edge) and not (first and place == 0 or last and place == len(pattern) - 1):
            hint = "If this # starts a comment, put two spaces before it."
            raise line.error("the edge of the word cannot be here", item.column, hint)
