"""Rewrites pronunciations in another phonetic alphabet, by the mappings in a grammar's `phones.txt`."""

from collections.abc import Sequence

from g2p_fst.archive.contents import Archive
from g2p_fst.errors import InputError
from g2p_fst.symbols.notation import BOUNDARY, MARKS, PRIMARY, SECONDARY

ALPHABETS = ("ipa", "x-sampa", "arpabet")
X_SAMPA_MARKS = {PRIMARY: '"', SECONDARY: "%"}
MARK_OF_DIGIT = {"1": PRIMARY, "2": SECONDARY}
DIGIT_OF_MARK = {mark: digit for digit, mark in MARK_OF_DIGIT.items()}
ARPABET_VOWEL_INITIALS = "AEIOU"


class Unwritable(Exception):
    """One word cannot be written as was asked. The rest of the list can."""


class Converter:
    def __init__(self, archive: Archive, alphabet: str) -> None:
        self._alphabet, self._tables = alphabet, archive.manifest.alphabets
        if alphabet not in self._tables:
            hint = f"Give each phone in the grammar's phones.txt a field {alphabet}=SYMBOL, and compile it again."
            raise InputError(f"the model does not know its phones in {alphabet}", hint=hint)
        notation = archive.manifest.notation
        self._stress, self._nuclei = notation.stress, notation.nuclei
        self._has_syllables = notation.syllables or "syllables" in archive.machines
        self.marks = X_SAMPA_MARKS if alphabet == "x-sampa" else {}

    def convert(self, symbols: Sequence[str]) -> list[str]:
        if self._alphabet == "arpabet":
            return self._with_digits(symbols)
        return [self.marks.get(symbol, symbol) for symbol in self._with_marks(symbols)]

    def count(self, symbols: Sequence[str]) -> int:
        """How many phones these become."""
        phones = [self._look_up(symbol)[0] for symbol in symbols if symbol not in MARKS]
        return len(phones) + sum(phone.count("+") for phone in phones) * (self._alphabet == "arpabet")

    def _look_up(self, symbol: str) -> tuple[str, str]:
        """The phone in the other alphabet, and the stress digit that it had."""
        has_digit = self._stress == "digits" and symbol in self._nuclei and symbol[-1] in "012"
        phone, digit = (symbol[:-1], symbol[-1]) if has_digit else (symbol, "")
        table = self._tables[self._alphabet]
        found = self._tables.get(self._alphabet + digit, {}).get(phone) or table.get(symbol) or table.get(phone)
        if found is None:
            raise Unwritable(f"the phone {phone!r} has no {self._alphabet}= field in the grammar's phones.txt")
        return found, digit

    def _with_marks(self, symbols: Sequence[str]) -> list[str]:
        """A digit becomes a mark at the start of its syllable or, where that is not known, just before its vowel."""
        written: list[str] = []
        opening: int | None = 0
        for symbol in symbols:
            if symbol in MARKS:
                written.append(symbol)
                opening = len(written)
                continue
            phone, digit = self._look_up(symbol)
            if mark := MARK_OF_DIGIT.get(digit):
                if opening:
                    written[opening - 1] = mark
                else:
                    written.insert(len(written) if opening is None else 0, mark)
            written.append(phone)
            if symbol in self._nuclei:
                opening = None
        return written

    def _with_digits(self, symbols: Sequence[str]) -> list[str]:
        """A mark becomes a digit on the next vowel."""
        written: list[str] = []
        unstressed = pending = "" if self._stress == "none" else "0"
        for symbol in symbols:
            if symbol in MARKS:
                pending = DIGIT_OF_MARK.get(symbol, pending)
                if written and (symbol == BOUNDARY or self._has_syllables) and written[-1] != BOUNDARY:
                    written.append(BOUNDARY)
                continue
            phones, digit = self._look_up(symbol)
            for phone in phones.split("+"):
                if phone.startswith(tuple(ARPABET_VOWEL_INITIALS)) and not phone[-1].isdigit():
                    phone, digit, pending = phone + (digit or pending), "", unstressed
                written.append(phone)
        return written
