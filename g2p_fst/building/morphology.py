"""Fits a grammar's morphology into the cascade, around an n-gram that it leaves as it is."""

import json
from concurrent.futures import ThreadPoolExecutor

import msgspec
import numpy as np

from fst.cascade import Cascade
from fst.layout import Strings
from fst.machine import Machine, Symbols, symbol_table
from fst.memory import collector_paused
from fst.strings import concatenated, pack, select, substituted
from g2p_fst.archive.contents import Archive
from g2p_fst.archive.stages import STAGES
from g2p_fst.building import cache
from g2p_fst.building.materials import Materials
from g2p_fst.building.rules_alone import ruled_machines
from g2p_fst.building.stem_list import remembered_lemmas
from g2p_fst.errors import suggestion
from g2p_fst.grammar.folder import Grammar
from g2p_fst.grammar.inventory import ARCHIPHONEME, Phones
from g2p_fst.grammar.lines import Skip, UnknownSymbol
from g2p_fst.grammar.rule_files import named_properties, sounded_letters
from g2p_fst.morphology.affix_sounds import AffixSounds
from g2p_fst.morphology.compiling import compile_morphology, lemma_attachments
from g2p_fst.morphology.evidence import Evidence
from g2p_fst.morphology.formation import boundaries
from g2p_fst.morphology.morphemes import TYPED, Boundary, boundary_of, phones_in
from g2p_fst.morphology.morphemes_machine import Walker, morphemes_machine
from g2p_fst.morphology.tables import Morphology
from g2p_fst.symbols.chunks import chunk_of

ANALYSIS_BEAM = 14.0
"""For the sample. It finds the best analysis of all but one German word in 800, in less than half the time."""


def fitted_morphology(materials: Materials, grammar: Grammar) -> Archive:
    learnt, phones, notation, letters = materials.learnt, materials.phones, materials.notation, materials.letters
    orthography, sample = learnt.manifest.orthography, bytes(learnt.attachments.get("sample", b""))
    chunks = learnt.machines["ngram"].outputs if letters else ()
    letters = letters or sounded_letters(grammar, phones)
    inserting = not notation.syllables and bool(grammar.file("syllables.txt"))
    inserting &= "syllables" not in materials.recipe.without
    archiphonemes = phones.having(ARCHIPHONEME)
    unusable = [] if materials.recipe.wants(STAGES["phonology"]) else archiphonemes
    usable = symbol_table(symbol for symbol in phones.symbols[1:] if symbol not in unusable)

    def left_out(error: UnknownSymbol) -> None:
        materials.reporter.warn(f"{error.path}:{error.line}: {error.cause}; this pronunciation is left out")

    def make() -> Archive:
        with materials.reporter.task("Compiling the morphology"), collector_paused():
            tables = materials.read_tables()  # after its files were hashed
            machines = compile_morphology(tables, orthography, letters)
            attachments: dict[str, bytes | memoryview] = {}
            # With rules alone, folders that never used these pronunciations must still open.
            _check_pronunciations(tables, grammar.skip if chunks else left_out, phones)
            if not chunks:
                machines |= ruled_machines(materials, tables, machines["morphology"])
            else:
                marks = [*boundaries(tables), TYPED]
                evidence = Evidence(*_analysed(sample, machines["morphology"], marks, chunks), notation)
                affixes = AffixSounds(usable, archiphonemes, notation, evidence, tables.costs)
                tags = {mark: mark.tag(tables.named) for mark in marks if materials.tags and mark != TYPED}
                walker = Walker(marks, tags, phones.symbols, notation, evidence, affixes, tables.costs, inserting)
                machines["morphemes"] = morphemes_machine(walker)
                attachments["overruling"] = _overruling(tables, affixes)
            return Archive(
                machines=machines,
                attachments=attachments | lemma_attachments(tables, remembered_lemmas(orthography, tables)),
            )

    files = grammar.morphology_files()
    facts = orthography, letters, phones.symbols, msgspec.json.encode(notation, order="sorted"), inserting
    rules = materials.tags, sorted(named_properties(grammar)), archiphonemes, unusable
    settings = [path.name for path in files], facts, rules, sample, chunks, materials.recipe.substituted
    return cache.remembered("morphologies", files, settings, make)


def _overruling(tables: Morphology, affixes: AffixSounds) -> bytes:
    """The boundaries whose pronunciations outrank the dictionary's entries, each with its affixes' forms."""
    forms: dict[str, set[str]] = {}
    for affix in (*tables.affixes, *tables.endings):
        if affix.form and affixes.overrules(boundary := boundary_of(affix)):
            forms.setdefault(boundary.symbol, set()).add(affix.form)
    return json.dumps([(symbol, sorted(own)) for symbol, own in forms.items()]).encode()


def _check_pronunciations(tables: Morphology, skip: Skip, phones: Phones) -> None:
    affixes = reversed([*tables.affixes, *tables.endings])
    lines = {name: affix.line for affix in affixes for text in affix.pronunciations for name in phones_in(text)}
    for name, line in lines.items():
        if name not in phones.scope.symbols:
            column = line.text.find(name, len("\t".join(line.text.split("\t")[:5]))) + 1
            skip(line.unknown(f"unknown symbol {name!r}", column, suggestion(name, phones.scope.symbols)))


def _analysed(
    sample: bytes | memoryview, morphology: Machine, marks: list[Boundary], chunks: Symbols
) -> tuple[Strings, list[str | Boundary]]:
    """The sample's pronunciations with the boundaries of each word's best analysis, and what their items stand for."""
    words, sounds = map(pack, msgspec.json.decode(sample))
    spelt_out: list[tuple[str | Boundary, ...]] = [*map(chunk_of, chunks), *((mark,) for mark in marks)]
    items = list(dict.fromkeys(item for own in spelt_out for item in own))
    numbers = {item: number for number, item in enumerate(items)}
    cascade, table = Cascade([morphology], 0), pack([[numbers[item] for item in own] for own in spelt_out])

    def analysed(chosen: np.ndarray) -> Strings:
        found = cascade.search(select(words, chosen), beam=ANALYSIS_BEAM)
        labels = found.outputs.items - (len(morphology.outputs) - len(marks)) + len(chunks)
        labels[labels < len(chunks)] = select(sounds, chosen[found.strings]).items
        return substituted(found.outputs._replace(items=labels), table)

    with ThreadPoolExecutor(2) as pool:
        return concatenated(list(pool.map(analysed, np.array_split(np.arange(words.total), 2)))), items
