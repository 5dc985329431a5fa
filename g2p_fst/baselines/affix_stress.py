"""Automatic morphological stress prediction (Webster, section 2): a decision list of prefixes and suffixes."""

import heapq
import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from g2p_fst.lexicon.marking import MAIN
from g2p_fst.ngram.aligned_lexicon import AlignedLexicon

LONGEST_AFFIX = 8
FEWEST_WORDS = 5
WEAKEST = 0.3
"""The least strength of an affix that is kept."""


class Affix(NamedTuple):
    is_suffix: bool
    letters: str


def stressed_vowels(lexicon: AlignedLexicon) -> list[int | None]:
    """By word: which vowel letter has the primary stress, from 0. That of a consonant goes to the vowel before."""
    found: list[int | None] = []
    for spelling, word, bounds in zip(lexicon.spellings, lexicon.words, lexicon.phone_bounds, strict=True):
        sound = next((place for place, sound in enumerate(word) if sound.stress == MAIN), len(word))
        letters = next((n for n, bound in enumerate(bounds) if bound > sound), 0)
        vowels = sum(letter in lexicon.vowels for letter in spelling[:letters])
        found.append(vowels - 1 if vowels else None)
    return found


class AffixStress:
    """A prefix counts vowel letters from the start of the word, and a suffix from its end."""

    def __init__(self, spellings: Sequence[str], stresses: Sequence[int | None], vowels: frozenset[str]) -> None:
        self._vowels = vowels
        rows = [
            (word, (n, self._count(word) - 1 - n)) for word, n in zip(spellings, stresses, strict=True) if n is not None
        ]
        self._default = max(Counter(places[0] for _, places in rows).items(), key=lambda row: row[1], default=(0,))[0]
        self.rules: dict[Affix, tuple[int, int]] = {}
        """By affix: its rank, and the place that it stresses."""
        members: dict[Affix, list[int]] = defaultdict(list)
        for number, (word, _) in enumerate(rows):
            for affix in _affixes(word):
                members[affix].append(number)
        tallies = {
            affix: Counter(rows[number][1][affix.is_suffix] for number in own)
            for affix, own in members.items()
            if len(own) >= FEWEST_WORDS
        }
        queue, covered = sorted(_entry(affix, tally) for affix, tally in tallies.items()), set[int]()
        while queue and -queue[0][0] >= WEAKEST:
            affix = (entry := heapq.heappop(queue))[-1]
            if entry != _entry(affix, tallies[affix]):
                continue  # out of date
            self.rules[affix], changed = (len(self.rules), tallies[affix].most_common(1)[0][0]), set()
            for word, places in (rows[number] for number in members[affix] if number not in covered):
                for other in filter(tallies.__contains__, _affixes(word)):
                    tallies[other][places[other.is_suffix]] -= 1
                    changed.add(other)
            covered.update(members[affix])
            for other in changed:
                heapq.heappush(queue, _entry(other, tallies[other]))

    def predict(self, spelling: str) -> int:
        last = self._count(spelling) - 1
        for (_, place), affix in sorted((self.rules[a], a) for a in _affixes(spelling) if a in self.rules):
            if place <= last:
                return last - place if affix.is_suffix else place
        return min(self._default, last)

    def _count(self, spelling: str) -> int:
        return sum(letter in self._vowels for letter in spelling)


def _affixes(word: str) -> Iterator[Affix]:
    for length in range(1, min(len(word), LONGEST_AFFIX) + 1):
        yield from (Affix(False, word[:length]), Affix(True, word[-length:]))


def _entry(affix: Affix, tally: Counter[int]) -> tuple[float, int, Affix]:
    """Strongest first, then shortest. Strength is Wilson's lower bound, at 1 SD, on the share that it gets right."""
    words, right = tally.total(), max(tally.values())
    if words < FEWEST_WORDS:
        return 0.0, len(affix.letters), affix
    return -(right + 0.5 - math.sqrt(right * (words - right) / words + 0.25)) / (words + 1), len(affix.letters), affix
