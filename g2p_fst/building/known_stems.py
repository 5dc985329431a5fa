"""Builds `stems`, `sounds` and `lending` from exceptions, stems with a pronunciation, and the lexicon's entries."""

import json
from collections import Counter
from collections.abc import Iterator
from functools import cached_property

import msgspec
import numpy as np

from fst.cascade import Cascade
from fst.machine import Machine, Symbols
from fst.strings import select, unpack
from g2p_fst.archive.contents import Archive
from g2p_fst.building import cache
from g2p_fst.building.materials import Materials
from g2p_fst.errors import suggestion
from g2p_fst.grammar.exceptions import WHOLE_WORD, ExceptionLine
from g2p_fst.grammar.folder import Grammar
from g2p_fst.grammar.lineage import citation
from g2p_fst.grammar.lines import Line
from g2p_fst.lexicon.entries import Entry
from g2p_fst.lexicon.listing import Listing, pack_listing
from g2p_fst.morphology.allomorphs import Allomorph, KnownStem, allomorphs
from g2p_fst.morphology.alternations import Alternator, Sounded, read_alternations
from g2p_fst.morphology.binding import sounds_machine
from g2p_fst.morphology.citation_forms import cited_stems
from g2p_fst.morphology.formation import boundaries
from g2p_fst.morphology.known_spans import stems_machine
from g2p_fst.morphology.lending import DEFERRED_COST, SilentLetters, for_boundaries, lending_machine, stand_ins
from g2p_fst.morphology.morphemes import TYPED, Stem, Word
from g2p_fst.morphology.sound_trees import SoundTrees
from g2p_fst.ngram.aligner import Aligner
from g2p_fst.symbols.characters import TYPED_BOUNDARY, Alphabet
from g2p_fst.symbols.chunks import chunk_of
from g2p_fst.symbols.hints import hint_symbols
from g2p_fst.symbols.notation import BOUNDARY
from g2p_fst.symbols.spellings import spelling_pattern

SHORT_STEM_COST, SAVING_PER_LETTER, LONG_STEM_COST = 15.0, 2.0, 3.0
"""An exception as a stem: a long one beats any other analysis, and a short one does not capture chance likenesses."""
ALTERED_COST = 2.0
SHORTEST_UNLISTED_LENDER = 5
"""A shorter entry lends only to a stem that the morphology finds by itself."""


SILENT_SHARE = 0.1


class KnownStems:
    def __init__(self, materials: Materials, grammar: Grammar, spelling: Machine) -> None:
        assert materials.morphology is not None
        self._materials, self._grammar, self._spelling = materials, grammar, spelling
        self._machines, self._ngram = materials.morphology.machines, materials.learnt.machines.get("ngram")
        self._tables = materials.tables
        self._marks, self._aligner = [*boundaries(self._tables), TYPED], Aligner(self._ngram, materials.notation)
        self._alternations = read_alternations(self._tables, materials.phones, grammar.skip)
        self._alternator = Alternator(self._alternations, self._aligner)
        self._tagged = self._machines["morphology"].outputs
        self._letters = self._tagged[: -len(self._marks)]
        self._hinted = (*self._tagged, *hint_symbols(materials.phones.symbols))

    def archive(self) -> Archive:
        """The machines, and the written stems as a listing."""
        written, lends = self._allomorphs, bool(self._ngram and self._tables.costs["lending"])
        # An entry that holds a written stem would bring its own sounds for it.
        holders = spelling_pattern(sorted({own.sounded.letters for own in written}))
        costs = {
            word: self._tables.costs["lender"] - DEFERRED_COST
            for word in (self._spellings("lenders") if lends else ())
            if len(word) >= SHORTEST_UNLISTED_LENDER and not holders.search(word)
        }
        for own in (own for own in written if not own.stem.is_listed):
            cost = max(LONG_STEM_COST, SHORT_STEM_COST - SAVING_PER_LETTER * len(own.sounded.letters))
            cost += ALTERED_COST * (own.sounded.letters != own.stem.sounded.letters)
            costs[own.sounded.letters] = min(cost, costs.get(own.sounded.letters, cost))
        inputs, outputs = self._spelling.outputs, self._machines["morphology"].inputs
        machines = {"stems": stems_machine(costs, inputs, outputs).scaled(self._materials.weight("morphology"))}
        if written or not self._ngram:
            machines["sounds"] = sounds_machine(
                written, self._trees(), self._marks, self._tables.costs, self._tagged, self._hinted
            )
        if self._ngram:
            self._materials.built.manifest.lending = self._tables.costs["lending"]
            lending = self._lending()
            machines["lending"] = lending if written else _reading_only(lending, self._tagged)
        entries = (Entry(own.sounded.letters, sum(own.sounded.chunks, ())) for own in written)
        origins = json.dumps({own.sounded.letters: own.stem.origin for own in written[::-1]}).encode()
        attachments = {"written": pack_listing(entries, False), "written.origins": origins}
        return Archive(machines=machines, attachments={name: own for name, own in attachments.items() if written})

    def _trees(self) -> SoundTrees:
        return SoundTrees(self._marks, self._alternator, self._materials.notation, self._letters)

    @cached_property
    def _allomorphs(self) -> list[Allomorph]:
        stems = [known for stem in self._tables.stems if stem.pronunciations for known in self._listed(stem)]
        exceptions = list(self._exceptions())
        stems = [*exceptions, *cited_stems(exceptions, self._tables, self._materials.notation), *stems]
        readable = set(self._letters).intersection(self._machines["allomorphs"].inputs)
        found = allomorphs(
            [stem for stem in stems if set(stem.sounded.letters) <= set(self._machines["allomorphs"].inputs)],
            self._tables,
            self._machines,
            self._alternator,
        )
        return [own for own in found if readable.issuperset(own.sounded.letters)]

    def _sounded(self, letters: str, symbols: tuple[str, ...]) -> Sounded:
        has_syllables = self._materials.notation.syllables or self._grammar.file("syllables.txt")
        kept = [symbol for place, symbol in enumerate(symbols) if symbol != BOUNDARY or (place and has_syllables)]
        return Sounded(letters, self._aligner.align(letters, kept))

    def _listed(self, stem: Stem) -> Iterator[KnownStem]:
        known, line = self._materials.phones.symbols[1:], stem.line
        assert line is not None
        for rank, symbols in enumerate(tuple(text.split(" ")) for text in stem.pronunciations):
            if unknown := [symbol for symbol in symbols if symbol not in known]:
                hint = suggestion(unknown[0], known, "Add it to phones.txt. Symbols in a row need spaces between them.")
                self._grammar.skip(
                    line.unknown(f"unknown symbol {unknown[0]!r}", line.text.rfind(unknown[0]) + 1, hint)
                )
            else:
                yield KnownStem(
                    self._sounded("".join(stem.parts), symbols),
                    self._origin(line),
                    (stem.word,),
                    True,
                    stem.sense,
                    rank,
                )

    def _exceptions(self) -> Iterator[KnownStem]:
        """Those that are no acronyms or phrases, spelt as the morphology will see them."""
        stems = [(own, self._words(own)) for own in self._materials.exceptions if own.scope != WHOLE_WORD]
        stems = [(own, words) for own, words in stems if words or not own.entry.word.isupper()]
        spelt, ranks = spellings(self._spelling, [own.entry.word for own, _ in stems]), dict[str, int]()
        lexicon = Listing(self._materials.learnt.attachments.get("lexicon", b""), True)
        for ((word, symbols, *_), _, line), words in (own for own in stems if own[0].entry.word in spelt):
            letters = spelt[word]
            is_other_word = letters != self._tables.letters_of(word) and lexicon.find([letters])  # résumé, resume
            if letters and not is_other_word and not {" ", TYPED_BOUNDARY} & set(letters):
                ranks[word] = ranks.get(word, -1) + 1
                sounded = self._sounded(letters, symbols)
                yield KnownStem(sounded, self._origin(line), words, rank=ranks[word], is_capitalized=not word.islower())

    def _words(self, exception: ExceptionLine) -> tuple[Word, ...]:
        if not exception.scope:
            return ()
        line = exception.line
        column = line.text.rfind(exception.scope) + 1
        traits = self._tables.traits(exception.scope, lambda cause, hint: line.error(cause, column, hint), True)
        if not traits.categories:
            raise line.error("the category is missing", column, f"Write {WHOLE_WORD!r}, or a category and its class.")
        word = traits.applied_to(Word("", "", "", frozenset()))
        alike = {stem.word for stem in self._tables.stems if stem.word.category == word.category} | {word}
        return tuple(
            word._replace(origin=word.origin or own.origin, inflection=word.inflection or own.inflection)
            for own in alike
        )

    def _spellings(self, attachment: str) -> list[str]:
        packed = self._materials.learnt.attachments[attachment]
        words, _ = msgspec.json.decode(packed, type=tuple[list[list[int]], msgspec.Raw])
        return ["".join(map(self._letters.__getitem__, letters)) for letters in words]

    def _aligned(self, attachment: str) -> list[Sounded]:
        assert self._ngram is not None
        chunks, learnt = list(map(chunk_of, self._ngram.outputs)), self._materials.learnt
        pairs = zip(self._spellings(attachment), json.loads(bytes(learnt.attachments[attachment]))[1], strict=True)
        return [Sounded(letters, tuple(map(chunks.__getitem__, sounds))) for letters, sounds in pairs]

    def _lending(self) -> Machine:
        gain, attachments = self._tables.costs["lending"], self._materials.learnt.attachments
        marks = stand_ins(self._marks)
        table = (*self._letters, *(mark.symbol for mark in marks), *self._hinted[len(self._tagged) :])

        def make() -> Archive:
            sample, lenders = self._aligned("sample"), self._aligned("lenders") if gain else []
            silent = SilentLetters(_often_silent(sample, slice(1), 0), _often_silent(sample, slice(-2, None), -1))
            trees = SoundTrees(marks, self._alternator, self._materials.notation, self._letters)
            return Archive(machines={"lending": lending_machine(lenders, gain, trees, marks, silent, table)})

        entries = [bytes(attachments[name]) for name in ("lenders", "sample")], self._ngram and self._ngram.outputs
        facts = table, gain, DEFERRED_COST, self._alternations, entries, sorted(self._materials.notation.nuclei)
        return for_boundaries(
            cache.remembered("lendings", [], facts, make).machines["lending"], self._marks, self._hinted
        )

    def _origin(self, line: Line) -> str:
        folder = self._tables.folder if line.path.is_relative_to(self._tables.folder) else self._grammar.folder
        return f"{citation(line.path, folder)}:{line.number}"


def spellings(spelling: Machine, words: list[str]) -> dict[str, str]:
    """The letters of those words that the machine can read."""
    encoded = Alphabet(spelling).encode(words)
    readable = np.delete(np.arange(len(words)), list(encoded.unknown))
    found = Cascade([spelling], 0).search(select(encoded.strings, readable))
    pairs = zip(readable[found.strings].tolist(), unpack(found.outputs), strict=True)
    return {words[index]: "".join(spelling.outputs[label] for label in labels) for index, labels in pairs}


def _often_silent(sample: list[Sounded], letters: slice, place: int) -> set[str]:
    seen = Counter(word.letters[letters] for word in sample)
    silent = Counter(word.letters[letters] for word in sample if not word.chunks[place])
    return {key for key, count in silent.items() if count > SILENT_SHARE * seen[key]}


def _reading_only(machine: Machine, inputs: Symbols) -> Machine:
    """`inputs` are the beginning of the machine's own."""
    kept = machine.arcs["input"] < len(inputs)
    finals, sources = machine.states["final"], machine.sources()[kept]
    return Machine.from_arrays(machine.start, finals, sources, machine.arcs[kept], inputs, machine.outputs)
