"""Bernhard 2006, as Demberg (2006, 5.4.3.1) describes it: dips in transition probability, then a cheapest parse."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import pairwise
from statistics import fmean, pstdev

REACH = 5
"""Transitions are between substrings of up to so many letters."""
LONGEST_WORDS = 5_000
SHORTEST_STEM = 3
EDGE = "\n"
FOLLOWERS = {
    "start": ("prefix", "stem"),
    "prefix": ("prefix", "stem"),
    "stem": ("prefix", "stem", "suffix", "link"),
    "suffix": ("prefix", "stem", "suffix", "link"),
    "link": ("prefix", "stem"),
}


class Bernhard:
    def __init__(self, words: Sequence[str]) -> None:
        padded = [EDGE + word + EDGE for word in words]
        self._counts = Counter(
            word[start:end]
            for word in padded
            for start in range(len(word))
            for end in range(start + 1, min(start + 2 * REACH, len(word)) + 1)
        )
        self._after: dict[str, set[str]] = defaultdict(set)
        for word in padded:
            for end in range(SHORTEST_STEM + 1, len(word)):
                self._after[word[1:end]].add(word[end])
        found: dict[str, Counter[str]] = {kind: Counter() for kind in ("prefix", "stem", "suffix", "link")}
        for word in sorted(words, key=len, reverse=True)[:LONGEST_WORDS]:
            self._collect(self.segments(word), found)
        prefixes, suffixes = (
            {affix for affix, count in found[kind].items() if count > 1} for kind in ("prefix", "suffix")
        )
        for word in words:
            starts = [n for n in range(len(word)) if not n or word[:n] in prefixes]
            ends = [n for n in range(1, len(word) + 1) if n == len(word) or word[n:] in suffixes]
            found["stem"].update(filter(self._is_stem, (word[start:end] for start in starts for end in ends)))
        total = sum(own.total() for own in found.values())
        self._costs = {
            kind: {piece: -math.log(count / total) for piece, count in own.items() if count > 1 or kind == "stem"}
            for kind, own in found.items()
        }

    def __call__(self, word: str) -> list[str]:
        """The cheapest by the first cost function, among the parses whose categories come in a possible order."""
        best: list[dict[str, tuple[float, list[str]]]] = [{"start": (0.0, [])}, *({} for _ in word)]
        for start, arrivals in enumerate(best):
            for last, (so_far, pieces) in arrivals.items():
                for kind in FOLLOWERS[last]:
                    for end in range(start + 1, len(word) + 1):
                        cost = so_far + self._costs[kind].get(word[start:end], math.inf)
                        if cost < best[end].get(kind, (math.inf,))[0]:
                            best[end][kind] = cost, [*pieces, word[start:end]]
        return min((best[-1][kind] for kind in ("stem", "suffix") if kind in best[-1]), default=(0.0, [word]))[1]

    def segments(self, word: str) -> list[str]:
        """Cut at the minima that lie a standard deviation below the maxima on both sides."""
        curve = [self._transition(EDGE + word + EDGE, place) for place in range(1, len(word) + 2)]
        spread, cuts = pstdev(curve), []
        for cut in range(1, len(word)):
            left = right = cut
            while left and curve[left - 1] > curve[left]:
                left -= 1
            while right < len(word) and curve[right + 1] > curve[right]:
                right += 1
            cuts += [cut] * (min(curve[left], curve[right]) - curve[cut] > spread)
        return [word[start:end] for start, end in pairwise([0, *cuts, len(word)])]

    def _transition(self, padded: str, place: int) -> float:
        counts = self._counts
        return fmean(
            counts[padded[start:end]] / max(min(counts[padded[start:place]], counts[padded[place:end]]), 1)
            for start in range(max(place - REACH, 0), place)
            for end in range(place + 1, min(place + REACH, len(padded)) + 1)
        )

    def _collect(self, segments: list[str], found: dict[str, Counter[str]]) -> None:
        """The longest and rarest segment is the stem. Those before it are prefixes, and those after it suffixes."""
        stem = max(range(len(segments)), key=lambda n: (len(segments[n]), -self._counts[segments[n]]))
        if self._is_stem(segments[stem]):
            for place, segment in enumerate(segments):
                is_link = len(segment) == 1 and 0 < place < len(segments) - 1
                found["stem" if place == stem else "link" if is_link else "prefix" if place < stem else "suffix"][
                    segment
                ] += 1

    def _is_stem(self, letters: str) -> bool:
        """It starts a word, and at least two different letters follow it."""
        return len(self._after.get(letters, ())) > 1
