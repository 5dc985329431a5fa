"""The best analyses of words."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from fst.cascade import Cascade
from fst.machine import EPSILON
from fst.strings import select, unpack
from g2p_fst.archive.contents import Archive
from g2p_fst.errors import InputError, Problems
from g2p_fst.symbols.characters import TYPED_BOUNDARY, Alphabet

PAIR_SEPARATOR = "\n"


@dataclass(frozen=True)
class Morph:
    surface: str
    """As it is written in the word. Empty for a morpheme with no letters."""
    kind: str
    form: str
    """As it is listed. Empty for a stem that was guessed."""
    gloss: str
    lemma: str = ""

    def __str__(self) -> str:
        form = self.lemma or self.form or (f"?{self.surface.lower()}" if self.kind == "stem" else "∅")
        return f"{self.kind}:{form}" + (f"[{self.gloss}]" if self.gloss else "")


@dataclass(frozen=True)
class Analysis:
    morphs: tuple[Morph, ...]
    cost: float

    @property
    def segmented(self) -> str:
        return TYPED_BOUNDARY.join(morph.surface for morph in self.morphs if morph.surface)

    def __str__(self) -> str:
        return " ".join(map(str, self.morphs))


class Analyzer:
    def __init__(self, archive: Archive) -> None:
        if "analysis" not in archive.machines:
            raise InputError("the model has no morphology", hint="Its grammar needs a morphology/ folder.")
        machine = archive.machines["analysis"]
        self._orthography = archive.manifest.orthography
        self._alphabet, self._cascade = Alphabet(machine), Cascade([machine], 0)
        self._pairs = [name.replace(EPSILON, "").partition(PAIR_SEPARATOR)[::2] for name in machine.outputs]

    def analyze(self, words: Sequence[str], n: int = 1) -> list[list[Analysis]]:
        """For each word, up to `n` analyses, cheapest first; none if it has a character that cannot be read."""
        return self.analyze_and_report(words, n)[0]

    def analyze_and_report(self, words: Sequence[str], n: int) -> tuple[list[list[Analysis]], Problems]:
        normal = [unicodedata.normalize("NFC", word) for word in words]
        encoded = self._alphabet.encode([self._orthography.letters(word) for word in normal])
        readable = np.delete(np.arange(len(words)), list(encoded.unknown))
        found = self._cascade.search(select(encoded.strings, readable), n)
        analyses: list[list[Analysis]] = [[] for _ in words]
        for index, labels, cost in zip(
            readable[found.strings], unpack(found.outputs), found.costs.tolist(), strict=True
        ):
            analyses[index].append(Analysis(self._morphs(normal[index], labels), cost))
        problems = encoded.problems(words)
        for index in (index for index, own in enumerate(analyses) if not own):
            problems.failures.setdefault(index, "the morphology has no analysis for it")
        return analyses, problems

    def _morphs(self, word: str, labels: list[int]) -> tuple[Morph, ...]:
        """The two tapes are not in step, but each morpheme with letters has one boundary and one gloss."""
        surfaces, listed, form = [""], [], ""
        for written, analysed in map(self._pairs.__getitem__, labels):
            if len(written) > 1:
                surfaces.append("")
            else:
                surfaces[-1] += written
            if len(analysed) > 1:
                listed.append((form, *_gloss(analysed)))
                form = ""
            else:
                form += analysed
        segments = iter(_as_typed(word, [surfaces[0] + "".join(surfaces[1:2]), *surfaces[2:]]))
        return tuple(
            Morph("" if status == "empty" else next(segments, ""), kind, form * (status == "listed"), gloss, lemma)
            for form, kind, status, gloss, lemma in listed
        )


@cache
def _gloss(symbol: str) -> tuple[str, str, str, str]:
    kind, status, gloss, lemma = symbol[1:-1].split("\t")
    return kind, status, gloss, lemma


def _as_typed(word: str, segments: list[str]) -> list[str]:
    """The same cuts in the word itself, with its capitals and accents, if it has as many letters."""
    word = word.replace(TYPED_BOUNDARY, "")
    if sum(map(len, segments)) != len(word):
        return segments
    ends = np.cumsum([len(segment) for segment in segments]).tolist()
    return [word[end - len(segment) : end] for segment, end in zip(segments, ends, strict=True)]
