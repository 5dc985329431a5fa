"""How each affix's pronunciation and stress behaviour are enforced, which depends on how far the lexicon agrees.

Where it nearly always agrees, other readings are forbidden: if the n-gram insists on one, the word only seems to have
the affix. Otherwise the n-gram's opinion says nothing about the analysis, and is overwritten.
"""

import math
from collections.abc import Collection, Mapping
from typing import NamedTuple

from fst.machine import Symbols
from g2p_fst.morphology.evidence import Evidence
from g2p_fst.morphology.morphemes import Boundary, phones_in
from g2p_fst.symbols.notation import MARKS, Notation

TRUSTED_SHARE = 0.75

Sounds = tuple[str, ...]


class Ruling(NamedTuple):
    variants: list[Sounds]
    """The pronunciations that this model has the phones for."""
    departure: float
    """The cost of any other."""
    replaces: bool
    stress_cost: float
    restresses: bool


class AffixSounds:
    def __init__(
        self,
        phones: Symbols,
        archiphonemes: Collection[str],
        notation: Notation,
        evidence: Evidence,
        costs: Mapping[str, float],
    ) -> None:
        self._archiphonemes, self._notation, self._evidence, self._costs = archiphonemes, notation, evidence, costs
        self.symbols = {symbol: [symbol] for symbol in phones[1:] if symbol not in MARKS}
        """What each name in a pronunciation stands for."""
        for symbol in sorted(notation.nuclei.intersection(phones)) if notation.stress == "digits" else ():
            self.symbols.setdefault(symbol.rstrip("012"), []).append(symbol)

    def ruling(self, boundary: Boundary) -> Ruling:
        variants, (agreeing, others) = self._variants(boundary), self._agreement(boundary)
        departure, stress_cost = math.inf, math.inf
        if variants and "pronunciation" in boundary.tendencies:
            odds = math.log((agreeing + 1) / (others + 0.5)) if agreeing > others else math.inf
            departure = min(odds, self._costs["pronunciation"])
        if self._notation.stress == "none" or not boundary.stress:
            stress_cost = 0.0
        elif "stress" in boundary.tendencies:
            stress_cost = self._costs["stress"]
        replaces = bool(variants) and departure == math.inf and not _trusted(agreeing, others)
        restresses = stress_cost == math.inf and not _trusted(*self._evidence.stress_agreement(boundary))
        return Ruling(variants, departure, replaces, stress_cost, restresses)

    def overrules(self, boundary: Boundary) -> bool:
        """Whether the lexicon mostly contradicts a binding pronunciation. It cannot contradict an underlying form."""
        variants, (agreeing, others) = self._variants(boundary), self._agreement(boundary)
        is_underlying = any(self.symbols[name][0] in self._archiphonemes for variant in variants for name in variant)
        return (
            bool(variants) and "pronunciation" not in boundary.tendencies and not is_underlying and agreeing <= others
        )

    def may_fuse(self, rest: Sounds) -> bool:
        """A last consonant may be spoken with the next morpheme's first, as in -heit+s or mit+teilen."""
        return len(rest) == 1 and self.symbols[rest[0]][0] not in self._notation.nuclei

    def _variants(self, boundary: Boundary) -> list[Sounds]:
        listed = map(phones_in, boundary.pronunciations)
        return [variant for variant in listed if all(name in self.symbols for name in variant)]

    def _agreement(self, boundary: Boundary) -> tuple[int, int]:
        variants, spoken = self._variants(boundary), self._evidence.spoken(boundary)
        accepted = {*variants, *(variant[:-1] for variant in variants if self.may_fuse(variant[-1:]))}
        agreeing = sum(n for sounds, n in spoken.items() if {sounds, self._notation.phones(sounds)} & accepted)
        return agreeing, spoken.total() - agreeing


def _trusted(agreeing: int, others: int) -> bool:
    """One more entry is counted against, so that a few chance likenesses are not enough."""
    return agreeing > TRUSTED_SHARE * (agreeing + others + 1)
