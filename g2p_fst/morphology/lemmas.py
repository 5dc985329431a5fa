"""From words to lemmas, parts of speech and features, and from lemmas to paradigms."""

import heapq
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from os.path import commonprefix
from typing import NamedTuple

from g2p_fst.archive.contents import Archive
from g2p_fst.errors import Problems
from g2p_fst.morphology.analyzer import Analysis
from g2p_fst.morphology.features import UPOS, Features, cells, implies, includes, readings, written
from g2p_fst.morphology.glosses import PartOfSpeech
from g2p_fst.morphology.lexemes import Inflected, Lexemes, tape
from g2p_fst.symbols.characters import TYPED_BOUNDARY

CANDIDATES = 30
"""Capitals and contexts rerank this many of the cheapest analyses."""
CITATION_CANDIDATES = 8
MOST_FORMS = 10_000
TIE = 0.01
HOMONYM_MARGIN = 2.0
"""A lemma is also inflected as another part of speech if that costs no more than this beyond the best."""


@dataclass(frozen=True)
class Reading:
    lemma: str
    upos: str
    features: str
    """As in CoNLL-U: `_` if there are none."""
    cost: float


@dataclass(frozen=True)
class Form:
    lemma: str
    form: str
    upos: str
    features: str
    segmented: str
    symbols: tuple[str, ...] = ()


class _Candidate(NamedTuple):
    cost: float
    word: Inflected
    part: PartOfSpeech
    features: Features
    lemma: str = ""


class Lemmatizer:
    def __init__(self, archive: Archive) -> None:
        self._lexemes, self._letters = Lexemes(archive), archive.manifest.orthography.letters
        self._upper = archive.manifest.orthography.upper

    def lemmatize(self, words: Sequence[str], n: int = 1) -> tuple[list[list[Reading]], Problems]:
        """For each word, up to `n` distinct readings, cheapest first."""
        found, problems = self._lexemes.analyzer.analyze_and_report(words, max(n, CANDIDATES))
        results = [self._readings(word, analyses, n) for word, analyses in zip(words, found, strict=True)]
        for index in (index for index, own in enumerate(results) if not own):
            problems.failures.setdefault(index, "the features of its morphemes contradict each other")
        return results, problems

    def generate(self, lemmas: Sequence[str]) -> tuple[list[list[Form]], Problems]:
        """For each lemma, the cells of its paradigm, with no symbols yet."""
        found, problems = self._lexemes.analyzer.analyze_and_report(lemmas, 4 * CANDIDATES)
        paradigms: list[list[Form]] = [[] for _ in lemmas]
        for index, (lemma, analyses) in enumerate(zip(lemmas, found, strict=True)):
            for lexeme in self._cited(lemma, analyses):
                forms = list(self._lexemes.forms(lexeme.word.lexeme, MOST_FORMS))
                if len(forms) >= MOST_FORMS:
                    problems.warnings[lemma] = f"{lemma}: only its {MOST_FORMS:,} cheapest forms were considered"
                paradigms[index] += self._paradigm(lemma, lexeme.part, forms)
            if not paradigms[index]:
                problems.failures.setdefault(index, "the morphology has no word with this lemma")
        return paradigms, problems

    def _candidates(self, word: str, analyses: Sequence[Analysis]) -> list[_Candidate]:
        costs, candidates = self._lexemes.facts.costs, []
        for inflected in map(self._lexemes.parse, analyses):
            cost = inflected.analysis.cost + costs["context"] * self._lexemes.misfits(inflected)
            for features in inflected.readings:
                part = self._lexemes.part_of_speech(inflected, features)
                missing, stray = part.capital and word[:1].islower(), not part.capital and word[:1].isupper()
                by_case = costs["missing_capital"] * missing + costs["stray_capital"] * (stray and not word.isupper())
                candidates.append(_Candidate(cost + by_case + self._rarity(features), inflected, part, features))
        return sorted(candidates, key=lambda candidate: round(candidate.cost, 3))

    def _rarity(self, features: Features) -> float:
        rare = self._lexemes.facts.rare
        return sum(cost for text, cost in rare.items() if any(implies(features, own) for own in readings(text)))

    def _ranked(self, word: str, analyses: Sequence[Analysis]) -> Iterator[_Candidate]:
        """With their lemmas, and what those cost. A lemma is worked out only once its candidate could come next."""
        waiting: list[tuple[float, int, _Candidate]] = []
        lemmas: dict[tuple[tuple[str, ...], PartOfSpeech], str] = {}
        for order, candidate in enumerate(self._candidates(word, analyses)):
            while waiting and waiting[0][0] <= candidate.cost:
                yield heapq.heappop(waiting)[2]
            key = tape(candidate.word.lexeme), candidate.part
            if key not in lemmas:
                lemmas[key] = self._lemma(candidate)
            cost = round(candidate.cost + self._lemma_cost(candidate, lemmas[key]), 3)
            heapq.heappush(waiting, (cost, order, candidate._replace(cost=cost, lemma=lemmas[key])))
        yield from (candidate for _, _, candidate in sorted(waiting))

    def _lemma_cost(self, candidate: _Candidate, lemma: str) -> float:
        """A stem that stands alone and names its lemma or part of speech counts as listed."""
        facts, lexeme = self._lexemes.facts, candidate.word.lexeme
        is_named = (lexeme[-1].lemma or UPOS in candidate.features) and not self._lexemes.before_stem(lexeme)
        otherwise = 0.0 if is_named or not facts.lemmas else facts.costs["unlisted_lemma"]
        return facts.lemmas.get(lexeme[-1].entry.category, {}).get(self._letters(lemma), otherwise)

    def _readings(self, word: str, analyses: Sequence[Analysis], n: int) -> list[Reading]:
        distinct: dict[tuple[str, str, str], float] = {}
        for cost, _, part, features, lemma in self._ranked(word, analyses):
            distinct.setdefault((self._cased(lemma, word, part), part.upos, written(features)), cost)
            if len(distinct) == n:
                break
        return [Reading(*reading, cost) for reading, cost in distinct.items()]

    def _lemma(self, candidate: _Candidate) -> str:
        """The one that the stem names, or else the citation form. A word that has none is its own lemma."""
        word, citation = candidate.word, candidate.part.citation
        if lemma := word.lexeme[-1].lemma:
            return "".join(morph.surface for morph in self._lexemes.before_stem(word.lexeme)) + lemma
        if not any(ending.surface or ending.entry.trigger for ending in word.endings) and not citation:
            return word.analysis.segmented.replace(TYPED_BOUNDARY, "")
        forms = self._lexemes.forms_like(word.lexeme, citation, CITATION_CANDIDATES)
        cited = [form for form in forms if any(includes(own, readings(citation)[0]) for own in form.readings)]

        def unfitness(form: Inflected) -> tuple[int, float, int]:
            length = sum(len(each.surface) for each in form.endings)
            return self._lexemes.misfits(form), round(form.analysis.cost, 3) if citation else 0, length

        return min(cited, key=unfitness, default=word).analysis.segmented.replace(TYPED_BOUNDARY, "")

    def _cased(self, form: str, typed: str, part: PartOfSpeech) -> str:
        """Capitals inside the word stay as they were typed (US-Bürger)."""
        form = unicodedata.normalize("NFC", self._letters(form))
        typed = unicodedata.normalize("NFC", typed).replace(TYPED_BOUNDARY, "")
        if not part.capital and (typed.isupper() or typed[1:].islower()):
            return form
        folded = [unicodedata.normalize("NFC", self._letters(character)) for character in typed]
        shared = len(commonprefix([folded, list(form)]))
        form = typed[:shared] + form[shared:]
        return self._upper(form[:1]) + form[1:] if part.capital else form

    def _cited(self, lemma: str, analyses: Sequence[Analysis]) -> Iterator[_Candidate]:
        """The best lexeme that has this lemma, for each part of speech that is likely enough."""
        best: dict[str, float] = {}
        letters = self._letters(unicodedata.normalize("NFC", lemma)).replace(TYPED_BOUNDARY, "")
        for candidate in self._ranked(lemma, analyses):
            if best and candidate.cost > min(best.values()) + HOMONYM_MARGIN:
                break
            if candidate.part.upos not in best and self._letters(candidate.lemma) == letters:
                best[candidate.part.upos] = candidate.cost
                yield candidate

    def _paradigm(self, lemma: str, part: PartOfSpeech, forms: Sequence[Inflected]) -> Iterator[Form]:
        """In each cell, the cheapest endings block the others, as `went` blocks `goed`."""
        rivals: dict[str, list[tuple[float, float, str]]] = {}
        for form in forms:
            ending_cost = sum(float(ending.entry.cost) for ending in form.endings)
            for features in () if self._lexemes.misfits(form) else form.readings:
                for cell in cells(features) if self._lexemes.part_of_speech(form, features).upos == part.upos else ():
                    rival = round(ending_cost, 3), form.analysis.cost, form.analysis.segmented
                    rivals.setdefault(written(cell), []).append(rival)
        for name, own in sorted(rivals.items()):
            least, total, _ = min(own)
            winners = (segmented for ending, cost, segmented in own if ending == least and cost <= total + TIE)
            spelt = {self._cased(each.replace(TYPED_BOUNDARY, ""), lemma, part): each for each in winners}
            yield from (Form(lemma, form, part.upos, name, spelt[form]) for form in sorted(spelt))
