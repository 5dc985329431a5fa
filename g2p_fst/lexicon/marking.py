"""A pronunciation as phones that carry their own boundaries and stress, whichever way the lexicon writes those."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import accumulate, pairwise, takewhile
from typing import NamedTuple

from g2p_fst.lexicon.entries import Entry
from g2p_fst.symbols.notation import BOUNDARY, MARKS, PRIMARY, SECONDARY, Notation

MAIN, SIDE = "1", "2"
_STRESS_OF = {PRIMARY: MAIN, SECONDARY: SIDE}
_MARK_OF = {MAIN: PRIMARY, SIDE: SECONDARY}
ONSET_SHARE = 0.0002
"""A cluster is a possible onset if this share of the words begins with it."""


class Sound(NamedTuple):
    phone: str
    opens: bool = False
    """A syllable boundary comes before it. Never so for a word's first."""
    stress: str = ""


Word = list[Sound]


class Marking(NamedTuple):
    """Reads and writes one lexicon's marks."""

    nuclei: frozenset[str]
    """Without their stress digits."""
    numbered: frozenset[str] = frozenset()
    """The nuclei that are written with a stress digit."""
    dots: bool = True
    leading_dot: bool = False

    @classmethod
    def of(cls, entries: Sequence[Entry], notation: Notation) -> "Marking":
        digits = frozenset(s for s in notation.nuclei if notation.stress == "digits" and s[-1] in "012")
        numbered = frozenset(symbol[:-1] for symbol in digits)
        firsts = Counter(entry.symbols[0] if entry.symbols[0] in MARKS else "" for entry in entries)
        dots = any(BOUNDARY in entry.symbols for entry in entries)
        return cls(notation.nuclei - digits | numbered, numbered, dots, firsts[BOUNDARY] > firsts[""])

    def phones(self, symbols: Iterable[str]) -> tuple[str, ...]:
        return tuple(s[:-1] if self.has_digit(s) else s for s in symbols if s not in MARKS)

    def has_digit(self, symbol: str) -> bool:
        return symbol[:-1] in self.numbered and symbol[-1] in "012"

    def read(self, symbols: Iterable[str], on_nucleus: bool = True) -> Word:
        """A stress mark goes to the next nucleus, or without `on_nucleus` to the next phone."""
        sounds: Word = []
        opens, waiting = False, ""
        for symbol in symbols:
            if symbol in MARKS:
                opens, waiting = bool(sounds), _STRESS_OF.get(symbol, waiting)
                continue
            phone, stress = (symbol[:-1], symbol[-1].strip("0")) if self.has_digit(symbol) else (symbol, "")
            if waiting and (phone in self.nuclei or not on_nucleus or not self.nuclei):
                stress, waiting = waiting, ""
            sounds.append(Sound(phone, opens, stress))
            opens = False
        return sounds

    def write(self, sounds: Sequence[Sound]) -> tuple[str, ...]:
        marks = [
            BOUNDARY * (self.dots and (sound.opens if place else self.leading_dot))
            for place, sound in enumerate(sounds)
        ]
        for place, sound in enumerate(sounds):
            if sound.stress and not self.numbered:
                marks[self._syllable_start(sounds, place)] = _MARK_OF[sound.stress]
        phones = (s.phone + (s.stress or "0") * (s.phone in self.numbered) for s in sounds)
        return tuple(symbol for pair in zip(marks, phones, strict=True) for symbol in pair if symbol)

    def _syllable_start(self, sounds: Sequence[Sound], place: int) -> int:
        """`place` itself, if no boundary parts it from the nucleus before."""
        for start in range(place, 0, -1):
            if sounds[start].opens:
                return start
            if sounds[start - 1].phone in self.nuclei:
                return place
        return 0


def syllables_of(sounds: Sequence[Sound]) -> list[Word]:
    syllables: list[Word] = []
    for sound in sounds:
        if sound.opens or not syllables:
            syllables.append([])
        syllables[-1].append(sound)
    return syllables


def syllable_numbers(sounds: Sequence[Sound]) -> list[int]:
    """For each sound, from 0."""
    return list(accumulate(int(sound.opens) for sound in sounds))


def stress_of(syllable: Sequence[Sound]) -> str:
    return next((sound.stress for sound in syllable if sound.stress), "")


def stressed(syllables: Sequence[Word], stresses: Sequence[str], nuclei: frozenset[str]) -> Word:
    """The word, with each syllable's stress on its first nucleus."""
    sounds: Word = []
    for syllable, stress in zip(syllables, stresses, strict=True):
        bearer = next((place for place, sound in enumerate(syllable) if sound.phone in nuclei), 0)
        sounds += (Sound(s.phone, s.opens, stress * (place == bearer)) for place, s in enumerate(syllable))
    return sounds


def parts_of(syllable: Sequence[Sound], nuclei: frozenset[str]) -> tuple[tuple[str, ...], ...]:
    """Onset, nucleus and coda. With no nucleus, all is onset."""
    phones = tuple(sound.phone for sound in syllable)
    places = [place for place, phone in enumerate(phones) if phone in nuclei] or [len(phones)]
    return phones[: places[0]], phones[places[0] : places[-1] + 1], phones[places[-1] + 1 :]


def with_maximal_onsets(words: Sequence[Word], nuclei: frozenset[str]) -> list[Word]:
    """Where no boundary parts two nuclei, one goes before the longest cluster with which words begin."""
    starts = Counter(tuple(takewhile(lambda phone: phone not in nuclei, (s.phone for s in word))) for word in words)
    onsets = {onset for onset, count in starts.items() if count >= ONSET_SHARE * len(words)} | {()}
    divided = [list(word) for word in words]
    for word in divided:
        phones = tuple(sound.phone for sound in word)
        for left, right in pairwise(place for place, phone in enumerate(phones) if phone in nuclei):
            if not any(sound.opens for sound in word[left + 1 : right + 1]):
                start = next(start for start in range(left + 1, right + 1) if phones[start:right] in onsets)
                word[start] = word[start]._replace(opens=True)
    return divided
