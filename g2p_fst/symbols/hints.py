"""Hints tell a later machine how a letter must sound. They stand before the letter, and pass through the n-gram."""

from collections.abc import Sequence

from fst.machine import Symbols

SILENCE = "<=>"
"""The letter has no sound."""
FREE = "<free>"
"""Comes before hints that hold at no cost, whatever the n-gram would have said."""
SOUNDED, SOUNDING = "<sounded>", "<sounding>"
"""The last letter was not silent, and the next is not. So no digraph spans a typed boundary."""
WRITTEN, LENT, GUESSED = "<written stem>", "<lent stem>", "<guessed stem>"
"""The boundaries before stems, by where their sounds come from."""


def is_stem(symbol: str, sort: str) -> bool:
    """Whether it is that boundary, with or without a category."""
    return symbol.startswith(sort[:-1])


def hints_for(chunk: Sequence[str]) -> list[str]:
    return [f"<={symbol}>" for symbol in chunk] or [SILENCE]


def hinted(hint: str) -> str:
    """The phone or mark that a symbol asks for, if it does."""
    return hint[2:-1] if hint.startswith("<=") else ""


def hint_symbols(phones: Symbols) -> Symbols:
    return (*hints_for(phones[1:]), SILENCE, FREE, SOUNDED, SOUNDING)


def is_hint(symbol: str) -> bool:
    return symbol.startswith("<=") or symbol in (FREE, SOUNDED, SOUNDING)
