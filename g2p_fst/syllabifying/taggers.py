"""The syllable tagger and the stress tagger. Letters are tagged as if they were phones."""

from collections.abc import Sequence
from typing import NamedTuple

from fst.machine import Machine
from g2p_fst.lexicon.marking import MAIN, SIDE, Sound, Word, parts_of, stress_of, stressed, syllables_of
from g2p_fst.syllabifying.ngram_tagging import JointTagger, Scheme, learn_tagger

SYLLABLE_ORDER, STRESS_ORDER = 5, 2
STRESSES = ("", MAIN, SIDE)
VOWEL, CONSONANT = "V", "C"


class Tier(NamedTuple):
    """What is tagged: phones, or letters."""

    nuclei: frozenset[str]
    one_nucleus: bool
    """A syllable of letters needs a vowel too, but may have several."""
    one_stress: bool

    def syllable_scheme(self) -> Scheme:
        def step(has_nucleus: int, kind: str, opens: int) -> int | None:
            if opens and not has_nucleus:
                return None
            nuclei = (has_nucleus and not opens) + (kind == VOWEL)
            return None if nuclei > 1 and self.one_nucleus else min(nuclei, 1)

        return Scheme(2, SYLLABLE_ORDER, lambda symbol: VOWEL if symbol in self.nuclei else CONSONANT, step)

    def stress_scheme(self) -> Scheme:
        def weight(syllable: str) -> str:
            _, nucleus, coda = parts_of([Sound(phone) for phone in syllable.split("\n")], self.nuclei)
            return " ".join([*nucleus, *[CONSONANT] * min(len(coda), 2)])

        def step(has_stress: int, kind: str, tag: int) -> int | None:
            primaries = has_stress + (STRESSES[tag] == MAIN)
            return 1 if not self.one_stress else primaries if primaries < 2 else None

        return Scheme(len(STRESSES), STRESS_ORDER, weight, step)


def learn_taggers(tier: Tier, words: Sequence[Word]) -> dict[str, Machine]:
    """From words with all their boundaries."""
    return {
        "syllables": learn_tagger(tier.syllable_scheme(), list(map(_boundary_tags, words)), (VOWEL, CONSONANT)),
        "stress": learn_tagger(tier.stress_scheme(), [_stress_tags(syllables_of(word)) for word in words]),
    }


class Taggers:
    """Both keep the marks that a word has."""

    def __init__(self, tier: Tier, machines: dict[str, Machine]) -> None:
        self.machines, self._nuclei = machines, tier.nuclei
        self._syllables = JointTagger(tier.syllable_scheme(), machines["syllables"])
        self._stress = JointTagger(tier.stress_scheme(), machines["stress"])

    def divide(self, words: Sequence[Word]) -> list[Word]:
        tagged = zip(words, self._syllables.tag(list(map(_boundary_tags, words))), strict=True)
        return [[Sound(s.phone, bool(tag), s.stress) for s, tag in zip(*pair, strict=True)] for pair in tagged]

    def stress(self, words: Sequence[Word]) -> list[Word]:
        divided = list(map(syllables_of, words))
        tagged = zip(divided, self._stress.tag(list(map(_stress_tags, divided))), strict=True)
        return [stressed(syllables, [STRESSES[tag] for tag in tags], self._nuclei) for syllables, tags in tagged]


def _boundary_tags(word: Word) -> list[tuple[str, int]]:
    return [(sound.phone, int(sound.opens)) for sound in word]


def _stress_tags(syllables: list[Word]) -> list[tuple[str, int]]:
    return [("\n".join(s.phone for s in syllable), STRESSES.index(stress_of(syllable))) for syllable in syllables]
