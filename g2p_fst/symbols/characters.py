"""Words as the labels of a model's first machine, with stand-ins for the characters that it does not know."""

import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fst.layout import Strings
from fst.machine import Machine
from fst.strings import pack, select
from g2p_fst.errors import Problems
from g2p_fst.symbols.orthography import Orthography, code_points

TYPED_BOUNDARY = "+"
HYPHENS = "-\u2010\u2011\u2012\u2013\u2014\u2212"
APOSTROPHES = "'\u2019\u02bc\u2018`\u00b4"


class Encoded(NamedTuple):
    strings: Strings
    unknown: dict[int, str]
    """By word: a character that has no stand-in. Such a word's labels mean nothing."""
    stand_ins: dict[str, tuple[str, int]]
    """By character: what was read in its place, and the first word that has it."""

    def problems(self, words: Sequence[str]) -> Problems:
        problems = Problems({index: f"the model has no letter {describe(c)}" for index, c in self.unknown.items()})
        for character, (stand_in, index) in self.stand_ins.items():
            reading = f"read as {stand_in!r}" if stand_in else "passed over"
            problems.warnings[character] = (
                f"{words[index]}: the model has no letter {describe(character)}; it is {reading} in every word"
            )
        return problems


class Alphabet:
    def __init__(self, machine: Machine, orthography: Orthography | None = None) -> None:
        self._case = orthography or Orthography()
        read = ((machine.inputs[label], label) for label in np.unique(machine.arcs["input"]).tolist())
        self._labels = {symbol: label for symbol, label in read if label and len(symbol) == 1}
        self._by_code = np.zeros(max(map(ord, self._labels), default=0) + 2, np.int32)
        self._by_code[list(map(ord, self._labels))] = list(self._labels.values())

    @property
    def characters(self) -> str:
        return "".join(self._labels)

    def __contains__(self, text: str) -> bool:
        return all(character in self._labels for character in text)

    def encode(self, words: Sequence[str]) -> Encoded:
        codes = code_points(words)
        labels = self._by_code.take(codes.items, mode="clip")
        if labels.all():
            return Encoded(codes._replace(items=labels), {}, {})
        places = np.flatnonzero(labels == 0)
        owners = np.searchsorted(codes.bounds, places, "right") - 1
        strangers, firsts, which = np.unique(codes.items[places], return_index=True, return_inverse=True)
        table = [[label] for label in range(self._by_code.max() + 1)]
        labels[places] = len(table) + which
        unknown, stand_ins = {}, {}
        for number, character in enumerate(map(chr, strangers)):
            stand_in = self._stand_in(character)
            table.append([self._labels[letter] for letter in stand_in or ""])
            if stand_in is None:
                unknown.update(dict.fromkeys(owners[which == number].tolist(), character))
            elif self._folded(stand_in) != self._folded(character):
                stand_ins[character] = stand_in, int(owners[firsts[number]])
        letters = select(pack(table), labels)
        return Encoded(Strings(len(words), letters.bounds[codes.bounds], letters.items), unknown, stand_ins)

    def _folded(self, text: str) -> str:
        return unicodedata.normalize("NFC", self._case.lower(text) if self._case.fold_case else text)

    def _stand_in(self, character: str) -> str | None:
        """The character's parts, its other case, or its base letter. A lone accent or apostrophe stands for nothing."""
        for twins in (HYPHENS, APOSTROPHES):
            if character in twins:
                return next((twin for twin in twins if twin in self), "" if twins == APOSTROPHES else None)
        # ² is not 2, nor is ™ the letters TM: a sign stands only for itself in another width.
        is_sign = unicodedata.category(character)[0] in "NPS"
        if is_sign and not unicodedata.decomposition(character).startswith(("<wide>", "<narrow>")):
            return None
        parts = unicodedata.normalize("NFKD", character)
        base = "".join(part for part in parts if not unicodedata.combining(part))
        fewer_accents = unicodedata.normalize("NFC", parts[:-1]) if unicodedata.combining(parts[-1]) else parts
        for form in (character, fewer_accents, base):
            for cased in (form, self._case.lower(form), self._case.upper(form), form.casefold()):
                for candidate in (cased, unicodedata.normalize("NFD", cased)):
                    if candidate in self:
                        return candidate
        return None


def describe(character: str) -> str:
    return f"{character!r} (U+{ord(character):04X} {unicodedata.name(character, '')}".rstrip() + ")"
