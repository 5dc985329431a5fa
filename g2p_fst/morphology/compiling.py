"""A grammar's morphology as machines."""

from concurrent.futures import ThreadPoolExecutor
from os import PathLike
from typing import Any, cast

import msgspec

from fst.machine import Machine, Symbols
from g2p_fst.archive.contents import Archive
from g2p_fst.archive.manifest import Manifest
from g2p_fst.grammar.folder import Grammar, open_grammar
from g2p_fst.morphology.analyzer import Analyzer
from g2p_fst.morphology.formation import boundaries, lemma_facts
from g2p_fst.morphology.glosses import LEMMA_FACTS
from g2p_fst.morphology.morphemes import TYPED
from g2p_fst.morphology.surface_forms import analysis_machine, morphology_machine, written_words
from g2p_fst.morphology.tables import Morphology, read_lemmas, read_morphology
from g2p_fst.symbols.characters import TYPED_BOUNDARY
from g2p_fst.symbols.orthography import Orthography


def compile_morphology(tables: Morphology, orthography: Orthography, letters: Symbols | None) -> dict[str, Machine]:
    """`analysis`; and `morphology` and its spelling rules, `allomorphs`, given the `letters` of an n-gram to feed."""
    marks = [*boundaries(tables), TYPED]
    words, rules = written_words(tables, orthography, set((letters or ())[1:]) - {TYPED_BOUNDARY})
    if not letters:
        return {"analysis": analysis_machine(words, marks, tables)}
    with ThreadPoolExecutor(1) as pool:
        morphology = pool.submit(morphology_machine, words, marks, letters)
        analysis = analysis_machine(words, marks, tables)
        return {"analysis": analysis, "morphology": morphology.result(), "allomorphs": rules}


def packed_lemmas(tables: Morphology) -> bytes:
    return msgspec.json.encode(read_lemmas(tables), order="sorted")


def lemma_attachments(tables: Morphology, lemmas: bytes | memoryview) -> dict[str, bytes | memoryview]:
    """The `packed_lemmas` go in as they are."""
    return {LEMMA_FACTS: msgspec.json.encode(lemma_facts(tables, cast(Any, msgspec.Raw(lemmas))), order="sorted")}


def analysis_archive(grammar: Grammar, use_productivity: bool = True) -> Archive:
    """The morphology alone, with nothing learnt from the lexicon."""
    tables = read_morphology(grammar, use_productivity)
    machines = compile_morphology(tables, grammar.orthography, None)
    return Archive(
        Manifest(case_pairs=grammar.orthography.case_pairs), machines, lemma_attachments(tables, packed_lemmas(tables))
    )


def analyzer_of(grammar: str | PathLike[str], use_productivity: bool = True) -> Analyzer:
    return Analyzer(analysis_archive(open_grammar(grammar), use_productivity))
