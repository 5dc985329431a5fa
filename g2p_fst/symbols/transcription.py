"""A pronunciation as a user types it. Marks and stress digits that are left out altogether may be anything."""

import unicodedata
from collections.abc import Collection, Sequence

from fst.machine import Machine, Symbols
from g2p_fst.errors import suggestion
from g2p_fst.symbols.notation import BOUNDARY, MARKS

_DIGITS = ("0", "1", "2")
LOOKALIKES = str.maketrans({"'": "ˈ", ",": "ˌ", ":": "ː", "g": "ɡ"})


class Transcription:
    def __init__(self, text: str, known: Collection[str], exact: bool = False) -> None:
        self.symbols = tuple(unicodedata.normalize("NFC", text).split())
        self.left_out = MARKS if MARKS.isdisjoint(self.symbols) else frozenset([BOUNDARY]).difference(self.symbols)
        self.left_out, self._known = frozenset() if exact else self.left_out, known

    def __str__(self) -> str:
        return " ".join(self.symbols)

    def readings(self, symbol: str) -> list[str]:
        """The known symbols that a typed one stands for: itself, or else `AA0`, `AA1` and `AA2` for `AA`."""
        if symbol in self._known:
            return [symbol]
        return [symbol + digit for digit in _DIGITS if symbol + digit in self._known]

    def unknown(self) -> str | None:
        return next((symbol for symbol in self.symbols if not self.readings(symbol)), None)

    def hint(self, unknown: str) -> str | None:
        if (meant := unknown.translate(LOOKALIKES)) in self._known:
            return f"Did you mean {meant!r}?"
        if all(self.readings(character) for character in meant):
            return "Put spaces between the symbols."
        return suggestion(meant, self._known, "Symbols are those that `fst decode` prints, with spaces between them.")

    def acceptor(self, symbols: Symbols, free: Collection[str] = (), prefix: int | None = None) -> Machine:
        """What it matches, with any `free` symbols among it. With a `prefix`, all that starts with so many symbols."""
        typed = self.symbols[:prefix]
        moves = [(i, reading, i + 1) for i, symbol in enumerate(typed) for reading in self.readings(symbol)]
        moves += [(state, mark, state) for state in range(len(typed) + 1) for mark in sorted({*self.left_out, *free})]
        moves += [(len(typed), symbol, len(typed)) for symbol in symbols[1:] if prefix is not None]
        arcs = [(source, symbol, symbol, 0.0, target) for source, symbol, target in moves if symbol in symbols[1:]]
        return Machine.from_arcs(arcs, {len(typed): 0.0}, symbols, symbols)

    def matches(self, actual: Sequence[str]) -> bool:
        compared = [symbol for symbol in actual if symbol not in self.left_out]
        return len(compared) == len(self.symbols) and all(
            found == typed or found in self.readings(typed) for typed, found in zip(self.symbols, compared, strict=True)
        )
