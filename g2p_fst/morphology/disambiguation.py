"""Demberg's two ways to choose among analyses without weights (2006, 5.4.1.3)."""

from collections.abc import Callable, Sequence
from itertools import accumulate

from g2p_fst.morphology.analyzer import Analysis

CANDIDATES = 40
"""They choose among this many of the cheapest. Weights only break their ties."""


def fewest_segments(analyses: Sequence[Analysis]) -> list[Analysis]:
    """Analyses of listed stems come first: otherwise guessing the whole word would always win."""
    return sorted(analyses, key=lambda analysis: (_guesses(analysis), _segments(analysis)))


def heuristic(analyses: Sequence[Analysis]) -> list[Analysis]:
    """The most segments, among the analyses that have a stem where the one with the fewest segments has one.

    A stem is in the same place if, with any affixes of its own, it fills one of the coarse analysis's stems, as `bild`
    does in `Abbildung`.
    """
    ranked = fewest_segments(analyses)
    coarse = _stems(ranked[0]) if ranked else []

    def keeps_a_stem(analysis: Analysis) -> bool:
        stems, cuts = _stems(analysis), {0, *accumulate(len(morph.surface) for morph in analysis.morphs)}
        for start, end in coarse:
            if {start, end} <= cuts and sum(start <= first < end for first, _ in stems) == 1:
                return True
        return False

    return sorted(ranked, key=lambda analysis: (_guesses(analysis), not keeps_a_stem(analysis), -_segments(analysis)))


CHOICES: dict[str, Callable[[Sequence[Analysis]], list[Analysis]]] = {"fewest": fewest_segments, "heuristic": heuristic}


def _guesses(analysis: Analysis) -> int:
    return sum(morph.kind == "stem" and not morph.form for morph in analysis.morphs)


def _segments(analysis: Analysis) -> int:
    return sum(bool(morph.surface) for morph in analysis.morphs)


def _stems(analysis: Analysis) -> list[tuple[int, int]]:
    ends = accumulate(len(morph.surface) for morph in analysis.morphs)
    pairs = zip(analysis.morphs, ends, strict=True)
    return [(end - len(morph.surface), end) for morph, end in pairs if morph.kind == "stem"]
