"""`phones.txt`: a language's phones, their features and classes."""

import re
from collections.abc import Collection
from pathlib import Path
from typing import NamedTuple

from fst.machine import EPSILON, Symbols, symbol_table
from g2p_fst.grammar import syntax
from g2p_fst.grammar.features import ARCHIPHONEME as ARCHIPHONEME
from g2p_fst.grammar.features import NUCLEUS as NUCLEUS
from g2p_fst.grammar.features import is_dimension, read_dimensions
from g2p_fst.grammar.lines import content_lines
from g2p_fst.grammar.scope import Scope
from g2p_fst.symbols.notation import MARKS, Notation

STRESS_DIGITS = "012"
ALPHABET_FIELD = re.compile(r"((?:ipa|x-sampa)[012]?|arpabet)=(.+)")


class Inventory(NamedTuple):
    features: dict[str, frozenset[str]]
    classes: list[syntax.ClassDefinition]
    alphabets: dict[str, dict[str, str]]
    """By field name, such as `ipa`: how that alphabet writes each phone."""
    dimensions: dict[str, frozenset[str]]
    """The features that are the values of each, such as `place`."""


class Phones(NamedTuple):
    """The inventory as a lexicon's notation writes it."""

    symbols: Symbols
    nuclei: frozenset[str]
    scope: Scope
    unlisted: list[str]
    """The lexicon's symbols that the inventory lacks."""

    def having(self, feature: str) -> list[str]:
        return self.classes().get(f"[{feature}]", [])

    def classes(self) -> dict[str, list[str]]:
        """The symbols of each class and each `[feature]`."""
        members = self.scope.symbol_sets()
        for phone, features in self.scope.features.items():
            for feature in sorted(features):
                members.setdefault(f"[{feature}]", []).extend(self.scope.symbols.get(phone, ()))
        return members


def read_inventory(path: Path | None) -> Inventory:
    inventory, dimensions = Inventory({}, [], {}, {}), []
    for line in content_lines(path) if path else ():
        if definition := syntax.parse_class(line):
            inventory.classes.append(definition)
            continue
        if is_dimension(line):
            dimensions.append(line)
            continue
        phone, *names = line.text.split()
        names = names[: next((place for place, name in enumerate(names) if name.startswith("#")), None)]
        phone = phone[1:-1] if len(phone) > 2 and phone[0] == phone[-1] == '"' else phone
        if phone in inventory.features:
            raise line.error(f"the phone {phone!r} is listed twice", line.column_of(phone))
        if phone in MARKS or phone == EPSILON:
            raise line.error(
                f"{phone!r} is not a phone", line.column_of(phone), "Stress and syllable marks need no line."
            )
        for field in (name for name in names if "=" in name):
            match = ALPHABET_FIELD.fullmatch(field)
            if not match or phone in inventory.alphabets.setdefault(match[1], {}):
                hint = "A phone may have one each of ipa=SYMBOL, x-sampa=SYMBOL and arpabet=SYMBOL."
                raise line.error(f"{field!r} cannot be used here", line.text.rfind(field) + 1, hint)
            inventory.alphabets[match[1]][phone] = match[2]
        names = [name for name in names if "=" not in name]
        for name in names:
            if syntax.quoted(name) != name or name.startswith("-"):
                hint = "Features are plain words with spaces between them. Leave out those that the phone lacks."
                raise line.error(f"{name!r} cannot be a feature", line.text.rfind(name) + 1, hint)
        inventory.features[phone] = frozenset(names)
    return inventory._replace(dimensions=read_dimensions(dimensions, inventory.features))


def phones_of(inventory: Inventory, lexicon_symbols: Collection[str], inferred: Notation) -> Phones:
    """Symbols that only the lexicon has are phones too, and are nuclei if that was inferred."""
    features = dict(inventory.features)
    digits = inferred.stress == "digits"
    for symbol in sorted(set(lexicon_symbols) - MARKS - set(features)):
        has_digit = digits and symbol in inferred.nuclei and symbol[-1] in STRESS_DIGITS
        features.setdefault(symbol[:-1] if has_digit else symbol, frozenset([NUCLEUS] * (symbol in inferred.nuclei)))
    written: dict[str, tuple[str, ...]] = {mark: (mark,) for mark in sorted(MARKS)}
    for phone, own in features.items():
        numbered = [phone + digit for digit in STRESS_DIGITS]
        if (
            digits
            and phone[-1] not in STRESS_DIGITS
            and (NUCLEUS in own or any(s in lexicon_symbols for s in numbered))
        ):
            written |= {symbol: (symbol,) for symbol in numbered}
            written[phone] = (*numbered, *([phone] if phone in lexicon_symbols else []))
        else:
            written[phone] = (phone,)
    scope = Scope(written, features, dimensions=inventory.dimensions, has_syllables=inferred.syllables)
    for definition in inventory.classes:
        scope.define(definition)
    return Phones(
        symbol_table(sorted({symbol for symbols in written.values() for symbol in symbols})),
        frozenset(symbol for phone, own in features.items() if NUCLEUS in own for symbol in written[phone]),
        scope,
        [phone for phone in features if phone not in inventory.features],
    )
