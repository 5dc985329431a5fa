"""Peels listed affixes off a word, longest first (Demberg 2006, 5.4.1.4)."""

from g2p_fst.morphology.morphemes import PREFIXES, SUFFIX
from g2p_fst.morphology.tables import Morphology

SHORTEST_STEM = 4


class AffixStripping:
    def __init__(self, morphology: Morphology) -> None:
        self._prefixes = {affix.form for affix in morphology.affixes if affix.kind in PREFIXES}
        self._suffixes = {affix.form for affix in morphology.affixes if affix.kind == SUFFIX}
        self._suffixes |= {ending.form for ending in morphology.endings}

    def __call__(self, word: str) -> list[str]:
        for length in range(len(word) - SHORTEST_STEM, 0, -1):
            if word[-length:] in self._suffixes:
                return [*self(word[:-length]), word[-length:]]
            if word[:length] in self._prefixes:
                return [word[:length], *self(word[length:])]
        return [word]
