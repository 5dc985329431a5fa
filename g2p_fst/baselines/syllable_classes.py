"""Conversion by syllable classes (Müller, Möbius and Prescher, 4.3).

A grammar without weights lists the ways to read a word as onsets, nuclei and codas. The likeliest syllables win.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import Any

from g2p_fst.baselines.clustering import LEAST, Clusters, Syllable, pseudo_disambiguation
from g2p_fst.baselines.system import Inapplicable, Pronunciation, System
from g2p_fst.baselines.training_set import Training
from g2p_fst.lexicon.marking import MAIN, Sound, Word, parts_of, stress_of, syllables_of
from g2p_fst.ngram.aligned_lexicon import AlignedLexicon

DIMENSIONS = ("onset", "nucleus", "coda", "position", "stress")
USUAL_CLASSES = {3: 12, 5: 50}
LEAST_SHARE = 0.1
"""The grammar keeps a reading that has this share of its letters' uses in that part of the syllable."""
LEAST_OCCURRENCES = 0.02
"""And this share of all their occurrences, or a few names would let "te" be an onset everywhere."""

Phones = tuple[str, ...]
Parts = tuple[Phones, ...]
Grammar = list[dict[str, list[Phones]]]
"""For onsets, nuclei and codas: by letters, their readings."""


def described(parts: Parts, is_first: bool, is_last: bool, is_stressed: bool) -> Syllable:
    """In five dimensions. As in the paper, an empty onset or coda is named after the nucleus."""
    names = (" ".join(part) or f"NOP[{' '.join(parts[1])}]" for part in parts)
    return *names, (("MED", "FIN"), ("INI", "ONE"))[is_first][is_last], "STR" if is_stressed else "USTR"


def described_syllables(word: Word, nuclei: frozenset[str]) -> list[Syllable]:
    own = syllables_of(word)
    return [described(parts_of(s, nuclei), n == 0, n == len(own) - 1, stress_of(s) == MAIN) for n, s in enumerate(own)]


def induce_grammar(lexicon: AlignedLexicon) -> Grammar:
    uses: list[dict[str, Counter[Phones]]] = [defaultdict(Counter) for _ in range(3)]
    for spelling, word, spelt in zip(lexicon.spellings, lexicon.words, lexicon.spelt_sounds, strict=True):
        start = 0
        for syllable in syllables_of(word):
            parts = parts_of(syllable, lexicon.marking.nuclei)
            for own, part in zip(uses, parts, strict=True):
                letters = "".join(c for c, place in zip(spelling, spelt, strict=True) if 0 <= place - start < len(part))
                if parts[1] and (letters or own is not uses[1]):
                    own[letters][part] += 1
                start += len(part)
    text = "\n".join(lexicon.spellings)

    def usual(letters: str, tally: Counter[Phones]) -> list[Phones]:
        least = max(LEAST_SHARE * tally.total(), LEAST_OCCURRENCES * text.count(letters) if letters else 0)
        return [part for part, count in tally.items() if count >= least and (count > 1 or len(letters) < 2)]

    return [{letters: kept for letters, tally in own.items() if (kept := usual(letters, tally))} for own in uses]


class SyllableClasses(System):
    def __init__(self, training: Training, dimensions: int, counts: str, classes: int | None) -> None:
        lexicon, corpus = training.lexicon, training.resources.frequencies
        self._lexicon, self._dimensions, self._grammar = lexicon, dimensions, induce_grammar(lexicon)
        if not self._grammar[1]:
            raise Inapplicable("it needs to know the lexicon's vowels, and their symbols do not show them")
        self._classes = USUAL_CLASSES[dimensions] if classes is None else classes
        self._has_stress = dimensions == len(DIMENSIONS) and lexicon.notation.stress != "none"
        tokens = Counter[Syllable]()
        for entry, word in zip(lexicon.entries, lexicon.words, strict=True):
            for syllable in described_syllables(word, lexicon.marking.nuclei):
                tokens[syllable[:dimensions]] += 1 + corpus[entry.word.lower()]
        self._frequencies = dict(tokens) if counts == "tokens" else dict.fromkeys(tokens, 1)
        self._clusters = Clusters.best(self._frequencies, self._classes) if self._classes else None
        self.learnt = self._grammar, self._clusters or self._frequencies

    def predict(self, words: Sequence[str]) -> list[Pronunciation]:
        total = sum(self._frequencies.values())

        @cache
        def cost(parts: Parts, is_first: bool, is_last: bool, is_stressed: bool) -> float:
            syllable = described(parts, is_first, is_last, is_stressed)[: self._dimensions]
            if self._clusters:
                return -math.log(self._clusters.probability(syllable))
            return -math.log(self._frequencies.get(syllable, 0) / total or LEAST)

        marking = self._lexicon.marking._replace(dots=self._lexicon.notation.syllables)
        spellings = map(self._lexicon.spelling, words)
        return [marking.write(best_reading(word, self._grammar, cost, self._has_stress)) for word in spellings]

    def details(self) -> dict[str, Any]:
        if not self._clusters:
            return {"syllables": len(self._frequencies)}
        plain = Counter[Syllable]()
        for syllable, count in self._frequencies.items():
            plain[syllable[:3]] += count
        tested = zip(DIMENSIONS, pseudo_disambiguation(plain, self._classes), strict=False)
        return {
            "syllables": len(self._frequencies),
            **{f"{name} pseudo-disambiguation %": accuracy for name, accuracy in tested},
            "classes": self._clusters.table(DIMENSIONS[: self._dimensions]),
        }


def best_reading(
    spelling: str, grammar: Grammar, cost: Callable[[Parts, bool, bool, bool], float], one_stress: bool
) -> Word:
    """Viterbi over letters read and stresses placed. Empty if the grammar cannot read the word."""
    onsets, nuclei, codas = ([list(_readings(spelling, n, own)) for n in range(len(spelling) + 1)] for own in grammar)
    best: list[dict[int, tuple[float, tuple[tuple[Parts, int], ...]]]] = [{0: (0.0, ())}, *({} for _ in spelling)]
    for start, arrivals in enumerate(best):
        syllables = [
            (end, (onset, nucleus, coda))
            for middle, onset in (onsets[start] if arrivals else ())
            for rhyme, nucleus in nuclei[middle]
            for end, coda in codas[rhyme]
        ]
        for stresses, (so_far, path) in arrivals.items():
            for stress in range(1 + one_stress - stresses):
                for end, parts in syllables:
                    total = so_far + cost(parts, start == 0, end == len(spelling), bool(stress))
                    if total < best[end].get(stresses + stress, (math.inf,))[0]:
                        best[end][stresses + stress] = total, (*path, (parts, stress))
    return [
        Sound(phone, number > 0 and place == 0, MAIN * (stress and place == len(parts[0])))
        for number, (parts, stress) in enumerate(best[-1].get(int(one_stress), (0.0, ()))[1])
        for place, phone in enumerate(sum(parts, ()))
    ]


def _readings(spelling: str, start: int, readings: dict[str, list[Phones]]) -> Iterator[tuple[int, Phones]]:
    for end in range(start, len(spelling) + 1):
        yield from ((end, phones) for phones in readings.get(spelling[start:end], ()))
