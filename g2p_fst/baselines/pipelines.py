"""Syllables and stress as steps of their own, before or after conversion (Demberg 2006, table 8.2)."""

from collections.abc import Sequence

import numpy as np

from g2p_fst.baselines.ngram_systems import Converter
from g2p_fst.baselines.system import Pronunciation, System
from g2p_fst.baselines.training_set import Training
from g2p_fst.lexicon.marking import Sound, Word, stress_of, syllables_of
from g2p_fst.syllabifying.taggers import STRESSES, Taggers, Tier, learn_taggers


class Preprocessing(System):
    """The letters are tagged, and the n-gram reads the tags as silent letters."""

    def __init__(self, training: Training) -> None:
        lexicon = self._lexicon = training.lexicon
        tier = Tier(lexicon.vowels, False, lexicon.notation.one_stress)
        self._taggers = Taggers(tier, learn_taggers(tier, lexicon.marked_spellings))
        names = tuple(f"<syllable{stress}>" for stress in STRESSES)
        examples = training.examples().with_marks(names, _marks(lexicon.marked_spellings), self._tagged)
        self._converter = Converter(training, examples)
        self.learnt = self._taggers.machines, self._converter.machine

    def predict(self, words: Sequence[str]) -> list[Pronunciation]:
        return self._converter.convert(list(map(self._lexicon.spelling, words)))

    def _tagged(self, spellings: Sequence[str]) -> np.ndarray:
        words = self._taggers.divide([list(map(Sound, spelling)) for spelling in spellings])
        return _marks(words if self._lexicon.notation.stress == "none" else self._taggers.stress(words))


class Postprocessing(System):
    """The n-gram gives bare phones, which are then tagged."""

    def __init__(self, training: Training) -> None:
        lexicon = self._lexicon = training.lexicon
        tier = Tier(lexicon.marking.nuclei, True, lexicon.notation.one_stress)
        self._taggers = Taggers(tier, learn_taggers(tier, lexicon.words))
        self._converter = Converter(training, training.examples(stress=False))
        self.learnt = self._taggers.machines, self._converter.machine

    def predict(self, words: Sequence[str]) -> list[Pronunciation]:
        spellings = list(map(self._lexicon.spelling, words))
        chunks = self._converter.chunks(spellings)
        divided = self._taggers.divide([[Sound(phone) for chunk in own for phone in chunk] for own in chunks])
        if self._lexicon.notation.stress != "none":
            letters = [[place for place, chunk in enumerate(own) for _ in chunk] for own in chunks]
            divided = self.stress(divided, spellings, letters)
        return list(map(self._lexicon.marking._replace(dots=self._lexicon.notation.syllables).write, divided))

    def stress(self, words: list[Word], spellings: list[str], letters: list[list[int]]) -> list[Word]:
        """`letters` has, by word and sound, the place of the letter that gave it."""
        return self._taggers.stress(words)


def _marks(words: Sequence[Word]) -> np.ndarray:
    marks = []
    for word in words:
        for number, syllable in enumerate(syllables_of(word)):
            stress = STRESSES.index(stress_of(syllable))
            marks += [1 + stress if number or stress else 0, *[0] * (len(syllable) - 1)]
    return np.array(marks, np.int32)
