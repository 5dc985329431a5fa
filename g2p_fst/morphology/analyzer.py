"""The best analyses of words."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import accumulate

import numpy as np

from fst.cascade import Cascade
from fst.machine import EPSILON, Machine, symbol_table
from fst.strings import select, unpack
from g2p_fst.archive.contents import Archive
from g2p_fst.errors import InputError, Problems
from g2p_fst.morphology.glosses import EMPTY, LISTED, Gloss, gloss_of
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
    letters: str = field(default="", compare=False, repr=False)
    """On the analysis tape, which has those of a guessed stem too."""
    entry: Gloss = field(default=Gloss("", ""), compare=False, repr=False)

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
    def __init__(self, archive: Archive, every_class: bool = False) -> None:
        """With `every_class`, analyses count as different even if they print alike."""
        if "analysis" not in archive.machines:
            raise InputError("the model has no morphology", hint="Its grammar needs a morphology/ folder.")
        machine = archive.machines["analysis"]
        self._orthography = archive.manifest.orthography
        self.pairs = [name.replace(EPSILON, "").partition(PAIR_SEPARATOR)[::2] for name in machine.outputs]
        shown = {
            name: [written + PAIR_SEPARATOR + gloss_of(analysed).shown.symbol if len(analysed) > 1 else name]
            for name, (written, analysed) in zip(machine.outputs[1:], self.pairs[1:], strict=True)
        }
        alike = Machine.substitution(shown, machine.outputs, symbol_table(name for (name,) in shown.values()))
        self._alphabet = Alphabet(machine)
        self._cascade = Cascade([machine], 0, equivalence=None if every_class else alike)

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
            analyses[index].append(Analysis(self.morphs(normal[index], labels), cost))
        problems = encoded.problems(words)
        for index in (index for index, own in enumerate(analyses) if not own):
            problems.failures.setdefault(index, "the morphology has no analysis for it")
        return analyses, problems

    def morphs(self, word: str, labels: list[int]) -> tuple[Morph, ...]:
        """The two tapes are not in step, but each morpheme with letters has one boundary and one gloss."""
        surfaces, listed, form = [""], [], ""
        for written, analysed in map(self.pairs.__getitem__, labels):
            if len(written) > 1:
                surfaces.append("")
            else:
                surfaces[-1] += written
            if len(analysed) > 1:
                listed.append((form, gloss_of(analysed)))
                form = ""
            else:
                form += analysed
        segments = iter(_as_typed(word, [surfaces[0] + "".join(surfaces[1:2]), *surfaces[2:]]))
        return tuple(
            Morph(
                "" if gloss.status == EMPTY else next(segments, ""),
                gloss.kind,
                form * (gloss.status == LISTED),
                gloss.text,
                gloss.lemma,
                form,
                gloss,
            )
            for form, gloss in listed
        )


def _as_typed(word: str, segments: list[str]) -> list[str]:
    """The same cuts in the word itself, with its capitals and accents, if it has as many letters."""
    word = word.replace(TYPED_BOUNDARY, "")
    if sum(map(len, segments)) != len(word):
        return segments
    ends = accumulate(map(len, segments))
    return [word[end - len(segment) : end] for segment, end in zip(segments, ends, strict=True)]
