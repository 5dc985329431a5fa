"""Which tokens are not plain words, and the ways to read those."""

import re
import unicodedata
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fst.cascade import Cascade
from fst.machine import Machine, symbol_table
from fst.strings import select, unpack
from g2p_fst.archive.contents import Archive
from g2p_fst.symbols.characters import APOSTROPHES, HYPHENS, TYPED_BOUNDARY, Alphabet, describe

SPARE_READINGS = 7
"""So many more are tried than are asked for, since some cannot be pronounced, and some cost more once looked up."""
UNLISTED_ABBREVIATION_COST = 20.0
"""For reading an abbreviation in any other way than its table's."""


class Wording(NamedTuple):
    """One way to read a token, in the notation of docs/tokens.md."""

    text: str
    cost: float
    lines: tuple[str, ...] = ()


class Tokens:
    """With no `tokens` machine, a token is only parted at the spaces and hyphens that the model has not learnt."""

    def __init__(self, archive: Archive, alphabet: Alphabet) -> None:
        self._machine, self._settings = archive.machines.get("tokens"), archive.manifest.tokens
        self.has_grammar, self.abbreviations = self._machine is not None, frozenset(self._settings.abbreviations)
        # A model that allows one stress must not be given two words, even if its lexicon has some such entries.
        separators = " " * (" " not in alphabet or "stress" in archive.machines) + HYPHENS * ("-" not in alphabet)
        self._separator = re.compile(f"[{re.escape(separators)}]+" if separators else "(?!)")

    def special(self, tokens: Sequence[str]) -> list[int]:
        """The indexes of those that are not plain words."""
        places = [match.start() for match in self._special.finditer("\n".join(tokens))]
        if not places and self.abbreviations.isdisjoint(tokens):
            return []
        owners = set(np.searchsorted(np.cumsum([len(token) + 1 for token in tokens]), places, "right").tolist())
        if not self.has_grammar:
            return [index for index in sorted(owners) if any(self._separator.split(tokens[index]))]
        return sorted(owners.union(index for index, token in enumerate(tokens) if token in self.abbreviations))

    def matches(self, tokens: Sequence[str]) -> list[bool]:
        return [bool(own) for own in self._matched(tokens, 1)] if self.has_grammar else [False] * len(tokens)

    def wordings(self, tokens: Sequence[str], n: int) -> list[list[Wording]]:
        """For each token, cheapest first. A phrase that no pattern matches is read word by word."""
        if not self.has_grammar:
            parted = (self._separator.sub(lambda m: " " if " " in m[0] else "-", token) for token in tokens)
            return [[Wording(re.sub(r"([+=ˈ{\\])", r"\\\1", text), 0.0)] for text in parted]
        found = self._matched(tokens, n + SPARE_READINGS)
        phrases = {index: tokens[index].split() for index, own in enumerate(found) if not own and " " in tokens[index]}
        words = [word for own in phrases.values() for word in own]
        special = [words[index] for index in self.special(words)]
        known = dict(zip(special, self._matched(special, n + 1), strict=True))
        for index, own in phrases.items():
            found[index] = [Wording("", 0.0)]
            for word in own:
                ways = known.get(word, [Wording(word, 0.0)])
                longer = (Wording(f"{a[0]} {b[0]}", a[1] + b[1], a[2] + b[2]) for a in found[index] for b in ways)
                found[index] = sorted(longer, key=lambda wording: wording.cost)[: n + SPARE_READINGS]
        return found

    def obstacle(self, token: str) -> str:
        """Why it has no wording."""
        unknown = self._alphabet.encode([token.replace(" ", "")]).unknown
        return f"the model has no letter {describe(unknown[0])}" if unknown else "no pattern in tokens/ matches it"

    @cached_property
    def _special(self) -> re.Pattern[str]:
        if self._machine is None:
            return self._separator
        known = self._machine.inputs[1:]
        others = [c for c in known if unicodedata.category(c)[0] not in "LM" and c != TYPED_BOUNDARY]
        signs, capitals = (re.escape("".join(own)) for own in (others, filter(str.isupper, known)))
        patterns = [rf"[{signs}{re.escape(HYPHENS + APOSTROPHES)}\d ]", r"(?<![^\W\d])\+|\+(?![^\W\d])"]
        patterns += [rf"(?<=[^\n+])[{capitals}]"] if capitals else []
        if vowels := self._settings.vowels:
            letters = "".join(c for c in known if c not in vowels + vowels.upper() + vowels.lower() and c.isalpha())
            patterns += [rf"^[{re.escape(letters)}]+$"] if letters else []
        return re.compile("|".join(patterns), re.MULTILINE)

    @cached_property
    def _alphabet(self) -> Alphabet:
        assert self._machine is not None
        return Alphabet(self._machine)

    @cached_property
    def _search(self) -> Cascade:
        """Wordings that differ only in the lines that they cite are one."""
        assert self._machine is not None
        written = self._machine.outputs
        table = {name: [name] * (len(name) == 1) for name in written[1:]}
        return Cascade([self._machine], 0, equivalence=Machine.substitution(table, written, symbol_table(written)))

    def _matched(self, tokens: Sequence[str], n: int) -> list[list[Wording]]:
        wordings: list[list[Wording]] = [[] for _ in tokens]
        if not tokens:
            return wordings
        encoded = self._alphabet.encode(tokens)
        readable = np.delete(np.arange(len(tokens)), list(encoded.unknown))
        found = self._search.search(select(encoded.strings, readable), n)
        rows = zip(readable[found.strings].tolist(), unpack(found.outputs), found.costs.tolist(), strict=True)
        for index, labels, cost in rows:
            symbols = [self._search.outputs[label] for label in labels]
            lines = tuple(dict.fromkeys(symbol for symbol in symbols if len(symbol) > 1))
            if tokens[index] in self.abbreviations and not any(line.startswith("abbreviations.") for line in lines):
                cost += UNLISTED_ABBREVIATION_COST
            wordings[index].append(Wording("".join(symbol for symbol in symbols if len(symbol) == 1), cost, lines))
        return wordings
