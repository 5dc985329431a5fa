"""Bordag 2006, as Demberg (2006, 5.4.3.1) describes it: letter variety among similar words, generalised by tries."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

NEIGHBOURS = 50
MOST_ANALYSED = 8_000
THRESHOLD = 5.0
SHORTEST_PART = 3
CERTAINTY = 0.5


class EndingTrie:
    """The longest known ending of a word says how long its last morph is. Given reversed words, it finds the first."""

    def __init__(self, examples: Sequence[tuple[str, int]]) -> None:
        self._lengths: dict[str, Counter[int]] = {}
        for word, length in examples:
            for start in range(len(word)):
                self._lengths.setdefault(word[start:], Counter())[length] += 1

    def peel(self, word: str) -> list[str]:
        ending = next((word[start:] for start in range(len(word)) if word[start:] in self._lengths), None)
        if ending:
            ((length, votes),) = self._lengths[ending].most_common(1)
            is_sure = votes > CERTAINTY * self._lengths[ending].total() and length <= len(ending)
            if is_sure and len(word) - length >= SHORTEST_PART:
                return [*self.peel(word[:-length]), word[-length:]]
        return [word]


class Bordag:
    def __init__(self, words: Sequence[str]) -> None:
        pairs = Counter(word[place : place + 2] for word in words for place in range(len(word) - 1))
        letters = Counter("".join(words))
        # Letters that seldom occur apart, as in a digraph, are seldom split.
        self._looseness = {pair: 1 - count / min(letters[pair[0]], letters[pair[1]]) for pair, count in pairs.items()}
        chosen, analysed = words[:: 1 + len(words) // MOST_ANALYSED], []
        for first in range(0, len(chosen), 500):
            batch = chosen[first : first + 500]
            distances = process.cdist(batch, words, scorer=Levenshtein.normalized_distance)
            nearest = np.argpartition(distances, min(NEIGHBOURS, len(words) - 1), axis=1)[:, :NEIGHBOURS]
            for word, own in zip(batch, nearest.tolist(), strict=True):
                if cuts := self.cuts(word, [words[number] for number in own]):
                    analysed.append((word, cuts))
        self._suffixes = EndingTrie([(word, len(word) - cuts[-1]) for word, cuts in analysed])
        self._prefixes = EndingTrie([(word[::-1], cuts[0]) for word, cuts in analysed])

    def __call__(self, word: str) -> list[str]:
        stem, *suffixes = self._suffixes.peel(word)
        return [*(piece[::-1] for piece in reversed(self._prefixes.peel(stem[::-1]))), *suffixes]

    def cuts(self, word: str, similar: list[str]) -> list[int]:
        forwards = successor_varieties(word, similar)
        backwards = successor_varieties(word[::-1], [other[::-1] for other in similar])[::-1]
        scores = zip(range(1, len(word)), forwards, backwards, strict=True)
        return [n for n, left, right in scores if (left + right) * self._looseness[word[n - 1 : n + 1]] > THRESHOLD]


def successor_varieties(word: str, similar: list[str]) -> list[float]:
    """After each proper prefix: how many letters can follow, weighted by how seldom its last two stand elsewhere."""
    varieties, sharing, text = [], similar, " ".join(similar)
    for end in range(1, len(word)):
        sharing = [other for other in sharing if other[end - 1 : end] == word[end - 1]]
        weight = len(sharing) / max(text.count(word[max(end - 2, 0) : end]), 1)
        varieties.append(len({other[end : end + 1] for other in sharing}) * min(weight, 1))
    return varieties
