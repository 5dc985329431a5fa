"""Stress in levels (Demberg 2006, 7.5 to 7.7): the morphology picks a part of the word, and weight picks a syllable."""

import math
from abc import abstractmethod
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import accumulate, takewhile

from g2p_fst.baselines.pipelines import Postprocessing
from g2p_fst.baselines.system import Inapplicable
from g2p_fst.baselines.training_set import Training
from g2p_fst.grammar import weight_rules
from g2p_fst.grammar.inventory import phones_of, read_inventory
from g2p_fst.lexicon.marking import MAIN, Word, parts_of, stress_of, stressed, syllable_numbers, syllables_of
from g2p_fst.morphology.analyzer import Morph
from g2p_fst.morphology.morphemes import STEM, SUFFIX

LONGEST_STEM = 4
"""Longer stems share their statistics of position with those of this many syllables."""


def stress_domain(morphs: Sequence[Morph], behaviours: Mapping[tuple[str, str], str]) -> tuple[range, slice]:
    """The letters that hold the primary stress, and which of their syllables can bear it."""
    ends = list(accumulate(len(morph.surface) for morph in morphs))
    starts = [0, *ends]
    stem = next((place for place, morph in enumerate(morphs) if morph.kind == STEM), 0)
    for place, prefix in enumerate(morphs[:stem]):
        if prefix.kind != "unstressed" and behaviours.get((prefix.form, prefix.kind)) != "never":
            return range(starts[place], ends[place]), slice(1)
    suffixes = takewhile(lambda morph: morph.kind == SUFFIX, morphs[stem + 1 :])
    own = [behaviours.get((suffix.form, SUFFIX), "") for suffix in suffixes]
    for place, behaviour in reversed(list(enumerate(own, stem + 1))):
        if behaviour == "bears":
            return range(starts[place], ends[place]), slice(None)
        if behaviour == "attracts":
            return range(starts[stem], starts[place]), slice(-1, None)
    return range(starts[stem], ends[stem + [*own, "never"].index("never")]), slice(None)


class _StemStress(Postprocessing):
    def __init__(self, training: Training, morphology: bool) -> None:
        if training.lexicon.notation.stress == "none":
            raise Inapplicable("it needs a lexicon that marks stress")
        self._resources, self._nuclei = training.resources if morphology else None, training.lexicon.marking.nuclei
        affixes = self._resources.morphology.affixes if self._resources else []
        self._behaviours = {(affix.form, affix.kind): affix.stress for affix in reversed(affixes)}
        super().__init__(training)

    def stress(self, words: list[Word], spellings: list[str], letters: list[list[int]]) -> list[Word]:
        marked = []
        for syllables, domain in self._domains(words, spellings, letters):
            chosen = domain[self.choose([syllables[place] for place in domain])] if domain else None
            marked.append(
                stressed(syllables, [MAIN * (place == chosen) for place in range(len(syllables))], self._nuclei)
            )
        return marked

    @abstractmethod
    def choose(self, syllables: list[Word]) -> int: ...

    def _domains(
        self, words: list[Word], spellings: list[str], letters: list[list[int]]
    ) -> Iterator[tuple[list[Word], list[int]]]:
        """Each word's syllables, and the places of those that may be stressed."""
        analyses = self._resources.morphs(spellings) if self._resources else [()] * len(words)
        for word, morphs, own in zip(words, analyses, letters, strict=True):
            syllables, inside = syllables_of(word), []
            if morphs:
                span, part = stress_domain(morphs, self._behaviours)
                rows = zip(word, own, syllable_numbers(word), strict=True)
                inside = [n for sound, letter, n in rows if sound.phone in self._nuclei and letter in span][part]
            yield syllables, inside or list(range(len(syllables)))


class RuleStress(_StemStress):
    def __init__(self, training: Training, morphology: bool) -> None:
        grammar, lexicon = training.resources.grammar, training.lexicon
        if not (path := grammar.file(weight_rules.FILE)):
            raise Inapplicable(f"it needs a {weight_rules.FILE} in the grammar", grammar.folder)
        bare = replace(lexicon.notation, stress="none", nuclei=lexicon.marking.nuclei)
        heard = lexicon.marking.phones(symbol for chunk in lexicon.aligned.inventory for symbol in chunk)
        self._rules = weight_rules.WeightRules(path, phones_of(read_inventory(grammar.file("phones.txt")), heard, bare))
        super().__init__(training, morphology)

    def choose(self, syllables: list[Word]) -> int:
        parts = (parts_of(syllable, self._nuclei) for syllable in syllables)
        return self._rules.choose([nucleus + coda for _, nucleus, coda in parts])


class WeightStress(_StemStress):
    """A syllable's weight is the product of how often its onset, nucleus, coda and position are stressed in stems."""

    def __init__(self, training: Training, morphology: bool) -> None:
        super().__init__(training, morphology and training.resources.has_morphology)
        lexicon, self._seen, self._stressed = training.lexicon, Counter[object](), Counter[object]()
        letters = [
            [place for place in range(len(bounds) - 1) for _ in range(bounds[place], bounds[place + 1])]
            for bounds in lexicon.phone_bounds
        ]
        for syllables, domain in self._domains(lexicon.words, lexicon.spellings, letters):
            stem = [syllables[place] for place in domain]
            if len(stem) > 1 and MAIN in map(stress_of, stem):
                for syllable, features in zip(stem, self._features(stem), strict=True):
                    self._seen.update(features)
                    self._stressed.update(features if stress_of(syllable) == MAIN else ())
        self.learnt = self.learnt, self._seen, self._stressed

    def choose(self, syllables: list[Word]) -> int:
        weights = [
            math.prod((self._stressed[f] + 0.4) / (self._seen[f] + 1) for f in own) for own in self._features(syllables)
        ]
        return weights.index(max(weights))

    def _features(self, stem: list[Word]) -> Iterator[list[object]]:
        for place, syllable in enumerate(stem):
            position = min(len(stem), LONGEST_STEM), min(len(stem) - place, LONGEST_STEM)
            yield list(enumerate([*parts_of(syllable, self._nuclei), position]))
