"""What stands in square brackets: features, variables over them, and places in the word's syllables."""

import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from g2p_fst.errors import suggestion
from g2p_fst.grammar import syntax
from g2p_fst.grammar.lines import Line

NUCLEUS, ARCHIPHONEME = "nucleus", "archiphoneme"
VARIABLES = "αβγδ"
STRESSES = ("stressed", "primary", "secondary")
MARGINS = ("onset", "coda")
_MINUS = "-\N{MINUS SIGN}"
_SYLLABLE = re.compile(r"(?:σ|syllable)([-\N{MINUS SIGN}]?)([1-9])")
_DIMENSION = re.compile(r"\s*feature\s+(\S+?)\s*=(?=\s|$)")

Values = Mapping[str, bool | frozenset[str]]
"""By variable: the sign of a feature, or a phone's values in a dimension."""


class Position(NamedTuple):
    """One of STRESSES or MARGINS, or the number of a syllable. Negative numbers count from the end."""

    name: str
    holds: bool = True

    def opposite(self) -> "Position":
        return Position(self.name, not self.holds)


class Demand(NamedTuple):
    """Of the features `among`, a phone must have exactly `value`; or if not `same`, any other value."""

    among: frozenset[str]
    value: frozenset[str]
    same: bool = True

    def met_by(self, features: frozenset[str]) -> bool:
        own = features & self.among
        return own == self.value if self.same else bool(own) and own != self.value

    def __str__(self) -> str:
        return " ".join("-" * (not (self.value and self.same)) + name for name in sorted(self.value or self.among))


class Bundle(NamedTuple):
    demands: tuple[Demand, ...]
    positions: frozenset[Position]
    has_variable: bool


class Counterpart(NamedTuple):
    phone: str
    doubt: str | None = None


def is_dimension(line: Line) -> bool:
    return bool(_DIMENSION.match(line.text))


def read_dimensions(lines: list[Line], phones: Mapping[str, frozenset[str]]) -> dict[str, frozenset[str]]:
    """From lines such as `feature voice = voiced voiceless`."""
    known, dimensions = set[str]().union(*phones.values()), dict[str, frozenset[str]]()
    for line in lines:
        match = _DIMENSION.match(line.text)
        assert match
        name, values = match[1], re.split(r"\s#", line.text[match.end() :])[0].split()
        if name in dimensions or (name in known and name not in values):
            raise line.error(f"there is already a feature or a dimension named {name!r}", match.start(1) + 1)
        if len(set(values)) < 2:
            hint = f"A feature that a phone has or lacks needs no such line: write [α{(values or [name])[0]}]."
            raise line.error("a dimension has at least two values", match.end(), hint)
        for value in values:
            if value not in known:
                column = line.text.find(value, match.end()) + 1
                raise line.error(f"no phone has the feature {value!r}", column, suggestion(value, known))
        dimensions[name] = frozenset(values)
    return dimensions


class FeatureSystem(NamedTuple):
    phones: Mapping[str, frozenset[str]]
    dimensions: Mapping[str, frozenset[str]]

    def values_of(self, name: str) -> list[bool | frozenset[str]]:
        """A phone with two values in a dimension, as w is labial and velar, makes that pair one more value."""
        if name not in self.dimensions:
            return [True, False]
        return [own for own in dict.fromkeys(own & self.dimensions[name] for own in self.phones.values()) if own]

    def variables(self, names: Iterable[syntax.Name], line: Line) -> dict[str, str]:
        found: dict[str, str] = {}
        known = self._known()
        for name in names:
            text = name.text.lstrip(_MINUS)
            letter, feature = text[:1], text[1:]
            if text not in known and letter in VARIABLES and (feature in known or feature in self.dimensions):
                first = found.setdefault(letter, feature)
                if first != feature and (first in self.dimensions or feature in self.dimensions):
                    hint = f"Give each its own letter: {' '.join(VARIABLES)}."
                    raise line.error(f"{letter} cannot stand for both {first} and {feature}", name.column, hint)
        return found

    def bundle(self, features: syntax.Features, line: Line, values: Values | None) -> Bundle:
        if not self.phones:
            raise line.error("letters have no features", features.column, "List them, as in {a e i}, or name a class.")
        known, demands, positions, has_variable = self._known(), [], set(), False
        for text, column, _ in features.names:
            name = text if text in known else text.lstrip(_MINUS)
            sign, letter, feature = name == text, name[:1], name[1:]
            if name in known:
                demands.append(Demand(frozenset([name]), frozenset([name] * sign)))
            elif position := _position(name):
                positions.add(position if sign else position.opposite())
            elif letter in VARIABLES and (feature in known or feature in self.dimensions):
                if values is None:
                    raise line.error("a variable can only be used in a rewrite rule", column)
                value, has_variable = values[letter], True
                if isinstance(value, bool):
                    demands.append(Demand(frozenset([feature]), frozenset([feature] * (value == sign))))
                else:
                    demands.append(Demand(self.dimensions[feature], value, sign))
            elif name in self.dimensions:
                hint = f"Write a value ({', '.join(sorted(self.dimensions[name]))}), or the variable α{name}."
                raise line.error(f"{name!r} is a dimension", column, hint)
            elif feature and letter in VARIABLES:
                hint = f"Name its values in phones.txt: feature {feature} = value value ..."
                raise line.error(f"there is no feature or dimension {feature!r}", column, hint)
            else:
                usual = "Features are the words after a phone in phones.txt."
                raise line.error(f"no phone has the feature {name!r}", column, suggestion(name, known, usual))
        if not demands and positions and all(position.name in STRESSES for position in positions):
            demands.append(Demand(frozenset([NUCLEUS]), frozenset([NUCLEUS])))
        bundle = Bundle(tuple(demands), frozenset(positions), has_variable)
        if not has_variable and not self.matching(bundle):
            raise line.error("no phone has all of these features", features.column)
        return bundle

    def matching(self, bundle: Bundle) -> list[str]:
        """In the inventory's order."""
        return [phone for phone, own in self.phones.items() if all(demand.met_by(own) for demand in bundle.demands)]

    def counterpart(self, phone: str, bundle: Bundle) -> Counterpart:
        """The phone that has the bundle's features, and is otherwise like this one."""
        own, candidates = self.phones[phone], self.matching(bundle)
        if bundle.has_variable:
            candidates = [other for other in candidates if ARCHIPHONEME not in self.phones[other]]
        if phone in candidates:
            return Counterpart(phone)
        distances = {other: len(self.phones[other] ^ own) for other in candidates}
        least = min(distances.values(), default=0)
        nearest = [other for other in candidates if distances[other] == least]
        exact = [other for other in nearest if self._is_minimal_change(phone, other, bundle, candidates)]
        wanted = f"{phone} as [{' '.join(map(str, bundle.demands))}]"
        if len(exact) > 1:
            return Counterpart(exact[0], f"{wanted} could be {' or '.join(exact)}, and {exact[0]} is taken")
        if exact:
            return Counterpart(exact[0])
        if len(nearest) == 1 and not bundle.has_variable:
            return Counterpart(nearest[0], f"the inventory lacks {wanted}, so it becomes {nearest[0]}")
        return Counterpart(phone, f"the inventory lacks {wanted}, so it stays {phone}")

    def _is_minimal_change(self, source: str, result: str, bundle: Bundle, candidates: list[str]) -> bool:
        """Whether nothing changes but what is asked for, and what must go with it, as voiceless goes with voiced."""
        old, new = self.phones[source], self.phones[result]
        asked = frozenset[str]().union(*(demand.among for demand in bundle.demands))
        asked = asked.union(*(values for values in self.dimensions.values() if values & asked))
        besides = (old ^ new) - asked - {ARCHIPHONEME}
        if not besides:
            return True
        if all(len(demand.among) > 1 for demand in bundle.demands):
            return False
        if any(besides & values for values in self.dimensions.values()):
            return False
        if any(besides & old & self.phones[other] for other in candidates):
            return False
        rivals = (own for own in self.phones.values() if own & asked == old & asked and ARCHIPHONEME not in own)
        return ARCHIPHONEME in old or all(len(rival ^ new) >= len(old ^ new) for rival in rivals)

    def _known(self) -> set[str]:
        return set[str]().union(*self.phones.values())


def _position(name: str) -> Position | None:
    if match := _SYLLABLE.fullmatch(name):
        return Position("-" * len(match[1]) + match[2])
    if name == "unstressed":
        return Position("stressed", False)
    return Position(name) if name in (*STRESSES, *MARGINS) else None
