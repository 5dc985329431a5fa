"""How stress and syllables are written, and which constraints a lexicon obeys."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

PRIMARY = "ˈ"
SECONDARY = "ˌ"
BOUNDARY = "."
MARKS = frozenset({PRIMARY, SECONDARY, BOUNDARY})
SETTLED = "<stress settled>"  # stands before a word between the steps of the `stress` machine
OBEYED = 0.95  # the share of entries that must obey a constraint for it to be switched on


@dataclass(frozen=True)
class Notation:
    """What the symbols of a lexicon mean, beyond being phones."""

    stress: Literal["marks", "digits", "none"]  # ˈ and ˌ before the syllable, or 0, 1 and 2 after the vowel
    syllables: bool  # every syllable boundary is marked
    nuclei: frozenset[str]  # whole symbols, stress digit included
    one_stress: bool  # a word has exactly one primary stress
    one_nucleus: bool  # a syllable has exactly one nucleus

    def phones(self, symbols: Iterable[str]) -> tuple[str, ...]:
        """Without marks and stress digits."""
        digits = "012" if self.stress == "digits" else ""
        return tuple(s.rstrip(digits) if s in self.nuclei else s for s in symbols if s not in MARKS)

    def is_primary(self, symbol: str) -> bool:
        return symbol == PRIMARY or (self.stress == "digits" and symbol in self.nuclei and symbol.endswith("1"))

    def describe(self) -> str:
        """Two lines for the user: the notation, then the constraints and the reason for any that is off."""
        stress = {"marks": "stress marks (ˈ ˌ)", "digits": "stress digits (0 1 2)", "none": "no stress"}[self.stress]
        syllables = "all syllable boundaries marked" if self.syllables else "syllables not fully marked"
        one_stress = _verdict(self.one_stress, self.stress != "none", "no stress is marked")
        one_nucleus = _verdict(self.one_nucleus, self.syllables, "it needs every boundary marked")
        return (
            f"Notation: {stress}, {syllables}, {len(self.nuclei)} nucleus symbols.\n"
            f"One primary stress per word: {one_stress}. One nucleus per syllable: {one_nucleus}."
        )


def _verdict(on: bool, expressible: bool, obstacle: str) -> str:
    if on:
        return "on"
    return f"off (under {OBEYED:.0%} of the entries obey it)" if expressible else f"off ({obstacle})"
