"""What counts as the same pronunciation, at three levels of strictness.

phones  stress marks, stress digits and syllable boundaries are ignored
stress  the phones, and which nucleus bears the primary stress
exact   every symbol
"""

import re
from collections.abc import Callable
from functools import cache

from g2p_fst.symbols import sampa
from g2p_fst.symbols.ipa import is_nucleus
from g2p_fst.symbols.notation import MARKS, PRIMARY

_Pronunciation = tuple[str, ...]

_STRESS_DIGIT = re.compile(r"(?<=^[A-Z]{2})[012]$")


@cache
def _is_nucleus(symbol: str) -> bool:
    return is_nucleus(symbol) or sampa.is_nucleus(symbol)


@cache
def _without_digit(symbol: str) -> str:
    return _STRESS_DIGIT.sub("", symbol)


def _phones_only(symbols: _Pronunciation) -> _Pronunciation:
    return tuple(_without_digit(symbol) for symbol in symbols if symbol not in MARKS)


def _with_primary_stress(symbols: _Pronunciation) -> _Pronunciation:
    """Stress moves onto the nucleus, so that where the syllable starts does not matter."""
    phones = []
    awaiting_nucleus = False
    for symbol in symbols:
        if symbol in MARKS:
            awaiting_nucleus |= symbol == PRIMARY
            continue
        phone = _without_digit(symbol)
        if phone != symbol:
            stressed = symbol.endswith("1")
        else:
            stressed = awaiting_nucleus and _is_nucleus(symbol)
            awaiting_nucleus &= not stressed
        phones.append(PRIMARY + phone if stressed else phone)
    return tuple(phones)


LEVELS: dict[str, Callable[[_Pronunciation], _Pronunciation]] = {
    "phones": _phones_only,
    "stress": _with_primary_stress,
    "exact": tuple,
}
