"""Marks written words as they are typed, with taggers that know only a lexicon's letters."""

import re
import unicodedata
from collections.abc import Callable, Sequence

from g2p_fst.lexicon.marking import MAIN, SIDE, Sound, Word, stress_of, syllables_of
from g2p_fst.syllabifying.taggers import Taggers
from g2p_fst.symbols.notation import BOUNDARY, PRIMARY, SECONDARY
from g2p_fst.symbols.orthography import Orthography

_SEPARATORS = re.compile(r"([\s/\-‐‑–]+)")
_MARKS = {MAIN: PRIMARY, SIDE: SECONDARY}


def mark_spellings(
    spellings: Sequence[str], orthography: Orthography, taggers: Taggers, stress: Callable[[list[Word]], list[Word]]
) -> list[str]:
    """A space or hyphen is a boundary already. The parts between are divided alone, and stressed together."""
    known = set(taggers.machines["syllables"].inputs)

    def letters_of(character: str) -> str:
        return "".join(c if c in known else unicodedata.normalize("NFD", c)[0] for c in orthography.letters(character))

    def marked(part: str, sounds: Word) -> str:
        characters = [place for place, character in enumerate(part) for _ in letters_of(character)]
        marks, start = dict[int, str](), 0
        for syllable in syllables_of(sounds):
            if mark := _MARKS.get(stress_of(syllable), BOUNDARY * (characters[start] > 0)):
                marks[characters[start]] = mark
            start += len(syllable)
        return "".join(marks.get(place, "") + character for place, character in enumerate(part))

    split = [_SEPARATORS.split(spelling) for spelling in spellings]
    parts = [[Sound(letter) for c in part for letter in letters_of(c)] for own in split for part in own[::2]]
    divided = iter(taggers.divide(parts))
    words = stress([_joined([next(divided) for _ in own[::2]]) for own in split])
    for own, word in zip(split, words, strict=True):
        for place in range(0, len(own), 2):
            size = sum(len(letters_of(character)) for character in own[place])
            own[place], word = marked(own[place], word[:size]), word[size:]
    return list(map("".join, split))


def _joined(parts: list[Word]) -> Word:
    parts = list(filter(None, parts))
    return [
        s._replace(opens=s.opens if n else number > 0) for number, part in enumerate(parts) for n, s in enumerate(part)
    ]
