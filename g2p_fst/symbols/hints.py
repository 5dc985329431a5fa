"""Hints tell a later machine how a letter must sound. They stand before the letter, and pass through the n-gram."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from fst.machine import Symbols

SILENCE = "<=>"
"""The letter has no sound."""
FREE = "<free>"
"""Comes before hints that hold at no cost, whatever the n-gram would have said."""
SOUNDED, SOUNDING = "<sounded>", "<sounding>"
"""The last letter was not silent, and the next is not. So no digraph spans a typed boundary."""
WRITTEN, LENT, GUESSED = "<written stem>", "<lent stem>", "<guessed stem>"
"""The boundaries before stems, by where their sounds come from."""
UNTRUSTED_LETTERS = 3
"""A lent stem gains for each letter after so many: the longer it is, the less likely it is to be there by chance."""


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


class HintedMorph(NamedTuple):
    boundary: str
    letters: str
    sounds: tuple[str, ...]


def hinted_morphs(symbols: Iterable[str]) -> list[HintedMorph]:
    """Divides letters, boundaries and hints at the boundaries."""
    morphs: list[HintedMorph] = []
    for symbol in symbols:
        if len(symbol) > 1 and not is_hint(symbol):
            morphs.append(HintedMorph(symbol, "", ()))
        elif morphs and len(symbol) == 1:
            morphs[-1] = morphs[-1]._replace(letters=morphs[-1].letters + symbol)
        elif morphs and hinted(symbol):
            morphs[-1] = morphs[-1]._replace(sounds=(*morphs[-1].sounds, hinted(symbol)))
    return [morph for morph in morphs if morph.letters]


def written_sounds(boundary: str) -> list[str]:
    """The pronunciations in an affix's boundary."""
    return boundary[boundary.index("/") + 1 : boundary.rindex("/")].split(" | ") if "/" in boundary else []
