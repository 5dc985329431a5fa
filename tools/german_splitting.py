"""Decides which lemmas are made of others, by the affix table, frequencies, genders and glosses."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from german_lemmas import FACTS, Lemma, umlauted

from g2p_fst.morphology.morphemes import PREFIXES, SUFFIX, Affix

GLOSS_BONUS = 3.0
AFFIX_SCORE = 7.0
"""An affix counts like a stem with this log frequency."""
RELIABLE, DOUBTFUL = frozenset(FACTS["reliable_suffixes"]), frozenset(FACTS["doubtful_affixes"])
MUTE = FACTS["mute_vowel"]


class Split(NamedTuple):
    score: float
    pieces: tuple[tuple[str, Lemma | None], ...]
    """Each as it is written in the word, with its lemma unless it is an affix."""


def _weight(lemma: Lemma) -> float:
    return math.log(1 + lemma.tokens) + 0.5 * bool(lemma.gloss) - 2 * (lemma.category in ("Name", "Adv"))


def _category(lemma: Lemma) -> str:
    """The word lists lack the inflected forms of many adjectives, which then pass for adverbs."""
    return "A" if lemma.category == "Adv" else lemma.category


def _mentions(word: Lemma, part: Lemma) -> bool:
    stem = part.form.removesuffix(MUTE) if len(part.form) > 4 else part.form
    return stem in word.gloss.replace(word.form, "")


def _genders_agree(word: Lemma, head: Lemma) -> bool:
    return not word.genders or not head.genders or bool(word.genders & head.genders)


class Splitter:
    def __init__(self, lemmas: Sequence[Lemma], affixes: Sequence[Affix], whole: Iterable[tuple[str, str]]) -> None:
        """`whole` has the forms and categories of what must not be split."""
        self._lemmas: dict[str, list[Lemma]] = defaultdict(list)
        self._altered: dict[str, list[Lemma]] = defaultdict(list)
        for lemma in lemmas:
            self._lemmas[lemma.form].append(lemma)
            short = lemma.form.removesuffix(MUTE)
            elided = lemma.form[:-2] + lemma.form[-1] if lemma.form[-2] == MUTE else short
            for form in {short, umlauted(short), elided} - {lemma.form}:
                self._altered[form].append(lemma)
        self._prefixes = {affix.form: affix for affix in affixes if affix.kind in PREFIXES}
        self._suffixes: dict[str, list[Affix]] = defaultdict(list)
        for affix in affixes:
            if affix.kind == SUFFIX:
                self._suffixes[affix.form].append(affix)
        self._best: dict[tuple[str, str], Split | None] = dict.fromkeys(whole)

    def split(self, word: Lemma) -> Split | None:
        key = word.form, word.category
        if key not in self._best:
            options = [
                split
                for cut in range(2, len(word.form))
                for rule in (self._prefixed, self._suffixed, self._compounded, self._inflected)
                for split in rule(word, word.form[:cut], word.form[cut:])
            ]
            self._best[key] = max(options, key=lambda split: split.score, default=None)
        return self._best[key]

    def morphs(self, word: Lemma, written: str = "") -> Iterator[tuple[str, Lemma | None]]:
        """The smallest pieces of a word, which may be `written` with an umlaut or a letter short."""
        written, split = written or word.form, self.split(word)
        if split is None:
            yield written, word
            return
        for place, (piece, lemma) in enumerate(split.pieces, 1):
            own, written = (
                (written, "") if place == len(split.pieces) else (written[: len(piece)], written[len(piece) :])
            )
            if own:
                yield from self.morphs(lemma, own) if lemma else [(own, None)]

    def _is_verb(self, form: str) -> bool:
        return any(lemma.category == "V" for lemma in self._lemmas.get(form, ()))

    def _prefixed(self, word: Lemma, left: str, right: str) -> Iterator[Split]:
        if (prefix := self._prefixes.get(left)) is None or word.category == "Name":
            return
        for base in (*self._lemmas.get(right, ()), *(self._altered.get(right, ()) if word.category == "V" else ())):
            is_native = prefix.kind != "stressed" and base.origin == "native"
            converted = base.category in ("V", "N", "A") and word.category in ("N", "V") and is_native
            if _category(base) != _category(word) and not converted:
                continue
            if word.category == "N" != base.category and not self._is_verb(word.form) and len(right) < 4:
                continue  # Ab+bau comes from abbauen, but no verb stands behind Abend
            if word.category == "V" and left not in DOUBTFUL:
                plausible = base.category == "V" or base.tokens > 2
            elif left in DOUBTFUL:
                plausible = len(right) > 6 or (len(right) > 3 and _mentions(word, base))
            else:
                is_common = base.tokens > (20 if len(right) < 4 else 2) and (is_native or _genders_agree(word, base))
                plausible = is_common or len(right) > 5 or (len(right) > 3 and _mentions(word, base))
            if plausible:
                score = AFFIX_SCORE + _weight(base) + GLOSS_BONUS * (base.category == word.category)
                yield Split(score, ((left, None), (right, base)))

    def _suffixed(self, word: Lemma, left: str, right: str) -> Iterator[Split]:
        for suffix in self._suffixes.get(right, ()):
            if not {word.category, _category(word)} & suffix.yields.categories:
                continue
            asked = suffix.attaches
            for base in (*self._lemmas.get(left, ()), *self._altered.get(left, ())):
                if len(left) < 3 or (asked.categories and not {base.category, _category(base)} & asked.categories):
                    continue
                if base.inflection not in (asked.inflections or [base.inflection]) or len(base.form) >= len(word.form):
                    continue
                if not base.form.startswith(left) and suffix.trigger not in ("Umlaut", "Elide"):
                    continue
                mentioned = _mentions(word, base)
                if right in RELIABLE:
                    plausible = len(left) > 3 or mentioned or base.tokens > 2
                elif word.inflection == "N-in" or (asked.inflections and len(left) > 4):
                    plausible = True
                elif right in DOUBTFUL:
                    plausible = mentioned and len(left) > 4 and base.tokens > word.tokens
                else:
                    is_common = base.tokens >= word.tokens / 2 and (base.tokens > 1 or len(left) > 5)
                    is_likely = base.category in ("V", "Root", "Name") or len(left) > 4
                    plausible = (mentioned and base.tokens >= word.tokens / 8) or (is_common and is_likely)
                if plausible:
                    score = AFFIX_SCORE + _weight(base) + GLOSS_BONUS * (mentioned + (right in RELIABLE))
                    yield Split(score, ((left, base), (right, None)))

    def _inflected(self, word: Lemma, left: str, right: str) -> Iterator[Split]:
        if right not in FACTS["verb_endings"].get(word.category, ()) or word.genders - {FACTS["neuter"]}:
            return
        for verb in self._lemmas.get(left, ()):
            if verb.category == "V" and len(left) > 3 and (len(left) > 5 or verb.tokens >= word.tokens / 3):
                yield Split(AFFIX_SCORE + _weight(verb), ((left, verb), (right, None)))

    def _compounded(self, word: Lemma, left: str, right: str) -> Iterator[Split]:
        for head in self._lemmas.get(right, ()):
            is_name = word.category == "Name" and head.category == "N" and len(right) > 3 and head.tokens > 20
            if not is_name and (_category(head) != _category(word) or not _genders_agree(word, head)):
                continue
            for link in filter(left.endswith, FACTS["links"]):
                stem = left.removesuffix(link)
                for first in (*self._lemmas.get(stem, ()), *self._altered.get(stem, ())):
                    if len(stem) < 3 or first.category == "Root" or (not link and right in self._suffixes):
                        continue
                    if link and first.category not in ("N", "V", "A"):
                        continue
                    mentions = _mentions(word, head) + _mentions(word, first)
                    score = _weight(first) + _weight(head) + GLOSS_BONUS * mentions
                    score -= 0.7 * bool(link) + 2.5 * (stem != first.form) + 1.5 * (first.category != "N")
                    # Short pieces turn up by chance, so they need more support.
                    needed = sum({3: 6.5, 4: 2.5, 5: 0.5}.get(len(piece), -1.5) for piece in (stem, right))
                    if score >= needed + 4 * (word.category in ("V", "Name", "Adv")) + 8 * (word.category == "Root"):
                        yield Split(score, ((stem, first), *[(link, None)] * bool(link), (right, head)))
