"""A morphology with no lexicon: spelling.rules moves behind it, to where the n-gram would be, as `transcription`."""

from functools import cached_property

import numpy as np

from fst.cascade import Cascade
from fst.machine import ARC, Machine, Symbols, labels_of
from fst.openfst import from_pynini, minimized, to_pynini
from fst.strings import pack
from g2p_fst.building.known_stems import KnownStems
from g2p_fst.building.materials import Materials
from g2p_fst.building.prosody import stressing
from g2p_fst.grammar import rule_files
from g2p_fst.grammar.folder import Grammar
from g2p_fst.grammar.rule_files import Step
from g2p_fst.morphology.allomorphs import Followers
from g2p_fst.morphology.alternations import FILE, Alternator, Sounded
from g2p_fst.morphology.formation import boundaries
from g2p_fst.morphology.morphemes import GUESSED_STEM, TYPED
from g2p_fst.morphology.ruled_morphemes import RuledMorphemes
from g2p_fst.morphology.sound_trees import SoundTrees, Terms
from g2p_fst.morphology.surface_forms import CLASSES
from g2p_fst.morphology.tables import Morphology
from g2p_fst.symbols.characters import TYPED_BOUNDARY
from g2p_fst.symbols.chunks import Chunk
from g2p_fst.symbols.hints import hint_symbols, hints_for
from g2p_fst.symbols.notation import BOUNDARY, PRIMARY

UNANALYSED_COST = 30.0
"""For each letter of a word that the morphology cannot analyse. The rules still pronounce it."""


def ruled_machines(materials: Materials, tables: Morphology, morphology: Machine) -> dict[str, Machine]:
    """`morphology` with a path for every word, and `morphemes`."""
    marks, phones = boundaries(tables), materials.phones.symbols
    inputs = (*phones, *(mark.symbol for mark in (*marks, TYPED)), *hint_symbols(phones))
    tags = {mark.symbol: mark.tag(tables.named) for mark in marks if materials.tags}
    morphemes = RuledMorphemes(marks, materials.phones.nuclei, tables.accent)
    return {
        "morphology": _or_unanalysed(morphology),
        "morphemes": morphemes.machine(inputs, (*phones, *materials.tags), tags),
    }


def transcription(materials: Materials) -> list[Step] | None:
    if materials.morphology is None or materials.letters:
        return None
    return _transcribing(materials, materials.built.machines["sounds"].outputs)


def _transcribing(materials: Materials, read: Symbols) -> list[Step]:
    grammar, phones = materials.recipe.grammar, materials.phones
    assert grammar is not None and materials.morphology is not None
    marks = boundaries(materials.tables)
    kinds = CLASSES | {"Boundary": sum(CLASSES.values(), ())}
    classes = {name: [mark.symbol for mark in marks if mark.kind in own] for name, own in kinds.items()}
    passing = materials.morphology.machines["morphemes"].inputs[len(phones.symbols) :]
    alphabet, steps = rule_files.bounded_sounding_steps(grammar, phones, classes, TYPED.symbol)
    wide = (*alphabet, *passing)
    widening = Machine.substitution({symbol: [symbol] for symbol in read[1:] if symbol in wide}, read, wide)
    outputs = [*[wide] * (len(steps) - 1), (*phones.symbols, *passing)]
    return [
        Step(widening, "letters and phones share a table"),
        *(
            step._replace(machine=_passing(step.machine, passing, wide, own))
            for step, own in zip(steps, outputs, strict=True)
        ),
    ]


class RuledStems(KnownStems):
    """With no n-gram to choose, a stem has one form for each spelling. Only an irregular stress is kept."""

    def __init__(self, materials: Materials, grammar: Grammar, spelling: Machine) -> None:
        super().__init__(materials, grammar, spelling)
        respellings = [own for own in self._alternations if own.new_letters]
        if len(respellings) < len(self._alternations):
            cause = "with no lexicon, only lines with new letters count. Say the rest in phonology.rules"
            materials.reporter.warn(f"{self._tables.folder / FILE}: {cause}")
        self._alternator = Alternator(respellings, self._aligner)

    @cached_property
    def _by_rules(self) -> Cascade:
        """From a stem as it is listed to what the rules make of it as a word."""
        spelling = self._machines["allomorphs"]
        shared = {symbol: [symbol] for symbol in spelling.outputs[1:] if symbol in self._tagged}
        rules = rule_files.composition(_transcribing(self._materials, self._tagged), self._grammar)
        return Cascade([spelling, Machine.substitution(shared, spelling.outputs, self._tagged), rules], 0)

    @cached_property
    def _by_stress_file(self) -> Cascade | None:
        machines = stressing(self._materials, self._grammar)
        return Cascade(machines, 0) if machines else None

    def _stressed(self, ruled: tuple[str, ...]) -> tuple[str, ...]:
        """With the stress that stress.txt gives a word of these phones."""
        if self._by_stress_file is None:
            return ruled
        labels = labels_of(self._materials.phones.symbols)
        found = self._by_stress_file.search(pack([[labels[symbol] for symbol in ruled if symbol in labels]]))
        return tuple(self._by_stress_file.outputs[label] for label in found.outputs.items.tolist()) or ruled

    def _trees(self) -> SoundTrees:
        return _ExactTrees(self._marks, self._alternator, self._materials.notation, self._letters)

    def _sounded(self, letters: str, symbols: tuple[str, ...]) -> Sounded:
        labels, word = labels_of(self._machines["allomorphs"].inputs), (GUESSED_STEM.symbol, *letters)
        found = self._by_rules.search(pack([[labels[symbol] for symbol in word if symbol in labels]]))
        ruled = tuple(self._by_rules.outputs[label] for label in found.outputs.items.tolist())
        ruled = self._stressed(ruled)
        dropped = (BOUNDARY, PRIMARY) if self._from_end(ruled) == self._from_end(symbols) else (BOUNDARY,)
        return super()._sounded(letters, tuple(symbol for symbol in symbols if symbol not in dropped))

    def _from_end(self, symbols: tuple[str, ...]) -> int:
        """The place of the stress, in nuclei."""
        after = symbols[symbols.index(PRIMARY) :] if PRIMARY in symbols else ()
        return sum(symbol in self._materials.phones.nuclei for symbol in after)


class _ExactTrees(SoundTrees):
    """The `morphemes` machine moves the stress, so the hints offer no choice."""

    def add(self, root: int, stem: Sounded, followers: Followers, cost: float, terms: Terms) -> list[list[int]]:
        return [self._add(root, stem, [], followers, cost, terms)]

    def _work_out_options(
        self, letter: str, chunk: Chunk, free: bool, divisible: bool, terms: Terms
    ) -> list[tuple[Chunk, float]]:
        return [((*hints_for(chunk), letter), 0.0)]


def _or_unanalysed(morphology: Machine) -> Machine:
    """Adds paths that take the word, or each part of it between typed boundaries, for a guessed stem."""
    reads, writes, start = labels_of(morphology.inputs), labels_of(morphology.outputs), len(morphology.states)
    before, inside = start + 1, start + 2
    letters = [symbol for symbol in morphology.inputs[1:] if len(symbol) == 1 and symbol != TYPED_BOUNDARY]
    rows = [
        (start, (0, 0, 0, morphology.start)),
        (start, (0, 0, UNANALYSED_COST, before)),
        (before, (0, writes[GUESSED_STEM.symbol], 0, inside)),
        (inside, (reads[TYPED_BOUNDARY], writes[TYPED.symbol], 0, before)),
        *((inside, (reads[letter], writes[letter], UNANALYSED_COST, inside)) for letter in letters),
    ]
    sources = np.append(morphology.sources(), [source for source, _ in rows])
    arcs = np.append(morphology.arcs, np.array([arc for _, arc in rows], ARC))
    finals = np.append(morphology.states["final"], [np.inf, np.inf, 0])
    return Machine.from_arrays(start, finals, sources, arcs, morphology.inputs, morphology.outputs)


def _passing(rule: Machine, passing: Symbols, inputs: Symbols, outputs: Symbols) -> Machine:
    """The rule over wider tables, copying those of the `passing` symbols that it does not know.

    What it inserts goes before them, and so to the earlier morph, except at the start of the word. Four copies of its
    states see to that: at the start, after an insertion there, within the word, and just after a passing symbol.
    """
    start, inserted, within, passed = (copy * len(rule.states) for copy in range(4))
    reads, writes, own, states = labels_of(inputs), labels_of(outputs), rule.arcs.copy(), np.arange(len(rule.states))
    own["input"] = np.array([reads[symbol] for symbol in rule.inputs])[own["input"]]
    own["output"] = np.array([writes[symbol] for symbol in rule.outputs])[own["output"]]
    unknown = [(reads[symbol], writes[symbol], 0, 0) for symbol in passing if symbol not in rule.inputs]
    loops, loop_sources = np.tile(np.array(unknown, ARC), len(states)), np.repeat(states, len(unknown))
    loops["target"], silent = loop_sources, own["input"] == 0
    groups = [
        (own[~silent], rule.sources()[~silent], dict.fromkeys((start, inserted, within, passed), within)),
        (own[silent], rule.sources()[silent], {start: inserted, inserted: inserted, within: within}),
        (loops, loop_sources, {start: start, within: passed, passed: passed}),
    ]
    all_sources, all_arcs = [], []
    for arcs, sources, copies in groups:
        for source, target in copies.items():
            all_sources.append(sources + source)
            all_arcs.append(arcs.copy())
            all_arcs[-1]["target"] += target
    finals = np.tile(rule.states["final"], 4)
    whole = Machine.from_arrays(
        rule.start, finals, np.concatenate(all_sources), np.concatenate(all_arcs), inputs, outputs
    )
    return from_pynini(minimized(to_pynini(whole, symbols=False).connect()), inputs, outputs)
