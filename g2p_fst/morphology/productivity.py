"""Baayen's productivity of each affix, P = hapaxes / tokens, counted in a corpus."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from g2p_fst.morphology.analyzer import Analysis
from g2p_fst.morphology.morphemes import Affix
from g2p_fst.morphology.tables import PRODUCTIVITY_COLUMNS

PRIOR_TOKENS = 50
"""Every affix starts with this many tokens, as productive as all affixes together, so that few counts say little."""


class Productivity(NamedTuple):
    form: str
    kind: str
    types: int
    tokens: int
    hapaxes: int
    p: float

    def __str__(self) -> str:
        return "\t".join([*map(str, self[:5]), f"{self.p:.3g}", f"{-math.log(self.p):z.2f}"])


def measure(affixes: Sequence[Affix], analysed: Iterable[tuple[Analysis, int]]) -> list[Productivity]:
    """From each word's best analysis and its frequency. The inflected forms of a word count as one type."""
    lexemes: Counter[tuple[tuple[str, str], ...]] = Counter()
    for analysis, frequency in analysed:
        morphs = (morph for morph in analysis.morphs if morph.kind != "ending")
        lexemes[tuple((morph.form or morph.surface.lower(), morph.kind) for morph in morphs)] += frequency
    frequencies: Mapping[tuple[str, str], list[int]] = {affix[:2]: [] for affix in affixes if affix.form}
    for lexeme, frequency in lexemes.items():
        for key in frequencies.keys() & set(lexeme):
            frequencies[key].append(frequency)
    overall = (sum(own.count(1) for own in frequencies.values()) + 1) / (sum(map(sum, frequencies.values())) + 2)
    return [
        Productivity(
            *key, len(own), sum(own), own.count(1), (own.count(1) + PRIOR_TOKENS * overall) / (sum(own) + PRIOR_TOKENS)
        )
        for key, own in sorted(frequencies.items())
    ]


def table(rows: Iterable[Productivity]) -> str:
    heading = [
        "# Written by `fst productivity`. P is smoothed, and the cost is -ln P.",
        "# " + "\t".join(PRODUCTIVITY_COLUMNS),
    ]
    return "\n".join([*heading, *map(str, rows), ""])
