"""What the names in a pattern mean: symbols, classes and features."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import islice, product
from typing import NamedTuple

from g2p_fst.errors import suggestion
from g2p_fst.grammar import syntax
from g2p_fst.grammar.features import FeatureSystem, Position, Values
from g2p_fst.grammar.lines import Line
from g2p_fst.symbols.notation import MARKS

LARGEST_PATTERN = 50_000
"""In symbols, with every class written out."""
NEGATION_SIGNS = ("!", "¬")


class One(NamedTuple):
    """One phone, letter or mark. A vowel written without its stress digit has several symbols."""

    name: str
    symbols: tuple[str, ...]
    positions: frozenset[Position] = frozenset()
    """Where in the word's syllables it must stand."""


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


def _is_set(term: Term) -> bool:
    return isinstance(term, AnyOf) and all(len(member) == 1 and isinstance(member[0], One) for member in term.members)


@dataclass
class Scope:
    symbols: dict[str, tuple[str, ...]]
    features: Mapping[str, frozenset[str]] = field(default_factory=dict)
    classes: dict[str, AnyOf] = field(default_factory=dict)
    letters_of: Callable[[str], str] | None = None
    """Where letters are allowed: how a name that is no symbol splits into them."""
    dimensions: Mapping[str, frozenset[str]] = field(default_factory=dict)
    has_syllables: bool = False
    """Whether the lexicon marks every syllable."""
    patterns: dict[str, syntax.Pattern] = field(default_factory=dict)
    values: Values | None = None
    """Within a rewrite rule: what its variables stand for."""

    @property
    def system(self) -> FeatureSystem:
        return FeatureSystem(self.features, self.dimensions)

    def copy(self) -> "Scope":
        """For a file whose classes are its own."""
        return replace(self, classes=dict(self.classes), patterns=dict(self.patterns))

    def define(self, definition: syntax.ClassDefinition) -> None:
        line, name, members, is_pattern = definition
        for kind, taken in (("class", self.classes), ("pattern", self.patterns), ("symbol", self.symbols)):
            if name.text in taken:
                cause = f"there is already a {kind} named {name.text!r}"
                raise line.error(cause, name.column, "Choose another name.")
        variables = self.variables((members,), line)
        values = {letter: self.system.values_of(feature)[0] for letter, feature in variables.items()}
        (resolved,) = replace(self, values=values).resolve((members,), line)
        assert isinstance(resolved, AnyOf)
        if is_pattern or variables:
            self.patterns[name.text] = self.written_out(members.members[0] if is_pattern else (members,))
            return
        named = [syntax.written(own[0]) for own in members.members if len(own) == 1]
        for twice in (own for own in named if named.count(own) > 1 and (own in self.classes or own[0] == "[")):
            hint = f"A class is any one of its members. For a sequence, write: pattern {name.text} = ..."
            raise line.error(f"{twice} is in this class twice", line.text.rfind(twice) + 1 or None, hint)
        self.classes[name.text] = resolved

    def symbol_sets(self) -> dict[str, list[str]]:
        """The symbols of each class whose members are single phones or letters."""
        return {
            name: [symbol for leaf in leaves((own,)) for symbol in leaf.symbols]
            for name, own in self.classes.items()
            if _is_set(own) and not any(leaf.positions for leaf in leaves((own,)))
        }

    def written_out(self, pattern: syntax.Pattern) -> syntax.Pattern:
        """With the items of each named pattern in place of its name."""
        return tuple(own for item in pattern for own in self.patterns.get(syntax.written(item), (item,)))

    def variables(self, pattern: syntax.Pattern, line: Line) -> dict[str, str]:
        """Each variable's letter, and a feature or dimension that it ranges over."""
        items, opened = list(syntax.within(pattern)), set()
        for item in items:  # grows as named patterns are met
            name = syntax.written(item).lstrip("".join(NEGATION_SIGNS))
            if name in self.patterns and name not in opened:
                opened.add(name)
                items += syntax.within(self.patterns[name])
        names = (name for item in items if isinstance(item, syntax.Features) for name in item.names)
        return self.system.variables(names, line)

    def resolve(self, pattern: syntax.Pattern, line: Line, boundary: Term = ANY_BOUNDARY) -> Expression:
        """`boundary` is what a full stop means here."""
        expression: Expression = ()
        size = 0
        for item in pattern:
            terms = self._terms(item, line, boundary)
            ones = list(islice(leaves(terms), LARGEST_PATTERN + 1))
            expression, size = expression + terms, size + len(ones)
            if size > LARGEST_PATTERN:
                raise line.error(f"with its classes written out, the pattern has over {LARGEST_PATTERN:,} symbols")
            if self.values is None and any(one.positions for one in ones):
                cause = "only a rewrite rule can ask for a stress or a place in the syllables"
                raise line.error(cause, getattr(item, "column", None))
        return expression

    def one(self, name: str) -> One:
        return One(name, self.symbols[name])

    def _terms(self, item: syntax.Item, line: Line, boundary: Term) -> Expression:
        if isinstance(item, syntax.Edge):
            return (EDGE,)
        if isinstance(item, syntax.Features):
            bundle = self.system.bundle(item, line, self.values)
            phones = self.system.matching(bundle)
            return (AnyOf(tuple((One(phone, self.symbols[phone], bundle.positions),) for phone in phones)),)
        if isinstance(item, syntax.Negation):
            return (self._others(item, line, boundary),)
        if isinstance(item, syntax.Copy):
            return self._named(syntax.Name(syntax.written(item), item.column), line, boundary)
        if isinstance(item, syntax.Repeat):
            return (Repeated(self.resolve(item.body, line, boundary), item.optional, item.unbounded),)
        if isinstance(item, syntax.Name):
            return self._named(item, line, boundary)
        members: list[Expression] = []
        for member in (self.resolve(member, line, boundary) for member in item.members):
            members += member[0].members if len(member) == 1 and isinstance(member[0], AnyOf) else [member]
        return (AnyOf(tuple(members)),)

    def _others(self, negation: syntax.Negation, line: Line, boundary: Term) -> AnyOf:
        """Every phone or letter that the negated item does not match."""
        phones = {symbol for phone in self.features for symbol in self.symbols[phone]}
        segments = dict.fromkeys(s for own in self.symbols.values() for s in own if s in phones or len(s) == 1)
        negated = self.resolve((negation.item,), line, boundary)
        ones = [one for one in leaves(negated) if one != EDGE]
        is_single = len(negated) == 1 and (isinstance(negated[0], One) or _is_set(negated[0]))
        if not is_single or any(s in MARKS or s not in segments for one in ones for s in one.symbols):
            hint = "To rule out a sequence or a boundary, end the rule with: unless left _ right"
            raise line.error("only single phones or letters can be negated", negation.column, hint)
        members = []
        for symbol in (symbol for symbol in segments if symbol not in MARKS):
            # A phone that is negated only in some position is a member in every other.
            for failed in product(*{tuple(sorted(one.positions)) for one in ones if symbol in one.symbols}):
                members.append((One(symbol, (symbol,), frozenset(own.opposite() for own in failed)),))
        return AnyOf(tuple(members))

    def _named(self, name: syntax.Name, line: Line, boundary: Term) -> Expression:
        if not name.quoted:
            if name.text in ("∅", "0"):
                return ()
            if name.text == ".":
                return (boundary,)
            if name.text in self.classes:
                return (self.classes[name.text],)
            if name.text in self.patterns:
                return self.resolve(self.patterns[name.text], line, boundary)
        if name.text in self.symbols:
            return (self.one(name.text),)
        letters = self.letters_of(name.text) if self.letters_of else ""
        if letters and all(letter in self.symbols for letter in letters):
            return tuple(map(self.one, letters))
        if name.text.startswith(NEGATION_SIGNS) and name.text.strip("".join(NEGATION_SIGNS)) and not name.quoted:
            rest = syntax.Name(name.text[1:], name.column + 1)
            return (self._others(syntax.Negation(rest, name.column), line, boundary),)
        if name.text == "|" and not name.quoted:
            usage = "Each context has its own _, as in: / _ a | _ i. Within a context, write {a i}."
            raise line.unknown("unknown symbol '|'", name.column, usage)
        if name.text[0] == "$" and name.text[1:].isdecimal():
            raise line.error(f"{name.text} can only be an item of a result, outside any {{ }} or ( )", name.column)
        if self.letters_of is None:
            fallback = "Add it to phones.txt. Symbols in a row need spaces between them."
        elif name.text != name.text.lower():
            fallback = "Letters are written in lower case here, and a class must be defined before it is used."
        else:
            fallback = "It is not a phone or one of the lexicon's letters, and no rule rewrites it."
        kind = "class or symbol" if name.text[0].isupper() else "symbol"
        hint = suggestion(name.text, [*self.classes, *self.patterns, *self.symbols], fallback)
        raise line.unknown(f"unknown {kind} {name.text!r}", name.column, hint)


def check_edges(pattern: syntax.Pattern, line: Line, first: bool, last: bool) -> None:
    """A word edge can only be at an end of a pattern. Elsewhere it would never match, or was meant as a comment."""
    for place, item in enumerate(pattern):
        if isinstance(item, syntax.Edge) and not (first and place == 0 or last and place == len(pattern) - 1):
            hint = "If this # starts a comment, put two spaces before it."
            raise line.error("the edge of the word cannot be here", item.column, hint)
