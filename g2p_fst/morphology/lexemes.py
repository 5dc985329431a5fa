"""A lexeme is an analysis without its inflection. The `analysis` machine, run backwards, gives its forms."""

import re
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import msgspec
import numpy as np

from fst.machine import Machine, labels_of, symbol_table
from g2p_fst.archive.contents import Archive
from g2p_fst.errors import InputError
from g2p_fst.morphology.analyzer import Analysis, Analyzer, Morph
from g2p_fst.morphology.features import UPOS, Features, agree, readings, unified
from g2p_fst.morphology.glosses import GUESSED, LEMMA_FACTS, LemmaFacts, PartOfSpeech, gloss_of
from g2p_fst.morphology.morphemes import ENDING, LINK, STEM
from g2p_fst.symbols.characters import TYPED_BOUNDARY

if TYPE_CHECKING:
    import pynini

Tape = tuple[str, ...]


class Inflected(NamedTuple):
    lexeme: tuple[Morph, ...]
    """Up to its head, the morpheme that gives it its category."""
    endings: tuple[Morph, ...]
    analysis: Analysis

    @property
    def readings(self) -> list[Features]:
        """A later ending overrides an earlier one, and all must agree with the head's own features."""
        found: list[Features] = [{}]
        for ending in self.endings:
            found = [{**before, **own} for before in found for own in readings(ending.entry.features)]
        inherent = readings(self.lexeme[-1].entry.features)
        return [unified(own, features) for own in inherent for features in found if agree(own, features)]


def tape(morphs: Sequence[Morph]) -> Tape:
    return tuple(symbol for morph in morphs for symbol in (*morph.letters, morph.entry.symbol))


class Lexemes:
    def __init__(self, archive: Archive) -> None:
        self.analyzer, self._machine = Analyzer(archive, every_class=True), archive.machines["analysis"]
        if LEMMA_FACTS not in archive.attachments:
            raise InputError("the model was compiled without lemmas", hint="Compile or train it again.")
        self.facts = msgspec.json.decode(archive.attachments[LEMMA_FACTS], type=LemmaFacts)
        self._prefixes = set(map(tuple, self.facts.inflectional_prefixes))
        self._symbols = symbol_table(analysed for _, analysed in self.analyzer.pairs if analysed)
        self._labels = labels_of(self._symbols)
        glosses = {label: gloss_of(symbol) for label, symbol in enumerate(self._symbols) if label and len(symbol) > 1}
        self._letters = [label for label, symbol in enumerate(self._symbols) if len(symbol) == 1]
        self._no_lemma = {"", *(name for name, part in self.facts.categories.items() if part.inflected)}
        self._endings = {
            label: gloss
            for label, gloss in glosses.items()
            if gloss.kind == ENDING and gloss.category in self._no_lemma
        }
        self._tails: dict[str, pynini.Fst] = {}

    def parse(self, analysis: Analysis) -> Inflected:
        morphs = analysis.morphs
        head = max(
            (place for place, morph in enumerate(morphs) if morph.entry.category not in self._no_lemma), default=0
        )
        lexeme = list(morphs[: head + 1])
        if morphs[head].kind != ENDING:  # a participle that has become an adjective keeps its prefix
            member = _last_member(lexeme)
            lexeme[member:] = [morph for morph in lexeme[member:] if tape([morph]) not in self._prefixes]
        return Inflected(tuple(lexeme), morphs[head + 1 :], analysis)

    def part_of_speech(self, word: Inflected, features: Features) -> PartOfSpeech:
        own = self.facts.categories.get(word.lexeme[-1].entry.category, PartOfSpeech())
        if UPOS not in features:
            return own
        tag = min(features[UPOS])
        return next((other for other in self.facts.categories.values() if other.upos == tag), PartOfSpeech(tag))

    def misfits(self, word: Inflected) -> int:
        """How many endings stand after something that their `after` column does not allow.

        A context sees final letters that spelling rules drop, so that it can tell hop(e)+ing from hop+ing.
        """
        count = 0
        before: list[str] = []
        for morph in word.analysis.morphs:
            text = TYPED_BOUNDARY.join(before).lower() if morph.entry.after else ""
            count += any(
                bool(re.search(self.facts.contexts[name.lstrip("!")], text)) == name.startswith("!")
                for name in morph.entry.after.split()
            )
            if morph.surface and tape([morph]) not in self._prefixes:
                before.append(morph.letters if morph.letters.startswith(morph.surface.lower()) else morph.surface)
        return count

    def before_stem(self, lexeme: tuple[Morph, ...]) -> tuple[Morph, ...]:
        """What precedes the head; if that ends a stem with a lemma, what precedes all the parts of that stem."""
        whole = tape(lexeme)
        stems = (stem for stem in self.facts.stems.get(lexeme[-1].lemma, ()) if whole[-len(stem) :] == tuple(stem))
        return lexeme[: -max((sum(len(symbol) > 1 for symbol in stem) for stem in stems), default=1)]

    def forms(self, lexeme: tuple[Morph, ...], most: int) -> Iterator[Inflected]:
        """With every ending, inflectional prefix and other stem of the same lemma."""
        import pynini

        before, head = self.before_stem(lexeme), lexeme[-1]
        stems = [tape(lexeme[len(before) :])]
        if head.kind == STEM and head.form:
            stems += map(tuple, self.facts.stems.get(head.lemma or head.form, ()))
            # A prefix cannot enter a listed complex stem, so its last part may have to be guessed.
            stems.append((*stems[0][:-1], head.entry._replace(status=GUESSED).symbol))
        bases = dict.fromkeys(tape(before) + stem for stem in stems)
        yield from self._inflected(pynini.union(*map(self._acceptor, bases)), "", most, before)
        start = len(tape(lexeme[: _last_member(lexeme)]))
        for prefix in sorted(self._prefixes) if head.kind != ENDING else ():
            for base in bases:
                places = [place for place in range(start, len(base)) if not place or len(base[place - 1]) > 1]
                for place in reversed(places):  # as near to the stem as word formation lets it stand
                    pattern = self._acceptor(base[:place] + prefix + base[place:])
                    if found := list(self._inflected(pattern, "", most, before)):
                        yield from found
                        break

    def forms_like(self, lexeme: tuple[Morph, ...], features: str, most: int) -> Iterator[Inflected]:
        """With endings that do not contradict `features`, cheapest first."""
        return self._inflected(self._acceptor(tape(lexeme)), features, most, lexeme[:-1])

    def _acceptor(self, symbols: Tape) -> "pynini.Fst":
        from fst.openfst import acceptor

        return acceptor([self._labels.get(symbol, len(self._symbols)) for symbol in symbols])

    def _inflected(self, bases: "pynini.Fst", features: str, most: int, kept: Sequence[Morph]) -> Iterator[Inflected]:
        """Optional spelling rules must leave the morphs `kept` as they were written."""
        import pynini

        lattice = pynini.compose(bases + self._tail(features), self._backwards).project("output").rmepsilon()
        paths, found = pynini.shortestpath(lattice, nshortest=most, unique=True).paths(), []
        while not paths.done():
            found.append((float(paths.weight()), [label for label in paths.olabels() if label]))
            paths.next()
        for cost, labels in sorted(found):
            word = self.parse(Analysis(self.analyzer.morphs("", labels), cost))
            if all(len(old.surface) == len(new.surface) for old, new in zip(kept, word.lexeme, strict=False)):
                yield word

    def _tail(self, features: str) -> "pynini.Fst":
        from g2p_fst.grammar.acceptors import any_of

        if features not in self._tails:
            endings = [
                label
                for label, gloss in self._endings.items()
                if any(agree(own, readings(features)[0]) for own in readings(gloss.features))
            ]
            self._tails[features] = any_of([*self._letters, *endings]).closure().optimize()
        return self._tails[features]

    @cached_property
    def _backwards(self) -> "pynini.Fst":
        from fst.openfst import to_pynini

        machine = self._machine
        untyped = machine.arcs["input"] != machine.inputs.index(TYPED_BOUNDARY)
        arcs = machine.arcs[untyped]
        arcs["input"] = np.array([self._labels.get(analysed, 0) for _, analysed in self.analyzer.pairs])[arcs["output"]]
        finals, sources = machine.states["final"], machine.sources()[untyped]
        backwards = Machine.from_arrays(machine.start, finals, sources, arcs, self._symbols, machine.outputs)
        return to_pynini(backwards, symbols=False).arcsort("ilabel")


def _last_member(morphs: Sequence[Morph]) -> int:
    return max((place + 1 for place, morph in enumerate(morphs[:-1]) if morph.kind == LINK), default=0)
