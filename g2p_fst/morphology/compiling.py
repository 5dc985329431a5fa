"""A grammar's morphology as machines."""

from os import PathLike

from fst.machine import Machine, Symbols
from g2p_fst.archive.contents import Archive
from g2p_fst.archive.manifest import Manifest
from g2p_fst.grammar.folder import Grammar, open_grammar
from g2p_fst.morphology.analyzer import Analyzer
from g2p_fst.morphology.formation import boundaries
from g2p_fst.morphology.morphemes import TYPED
from g2p_fst.morphology.surface_forms import analysis_machine, morphology_machine, written_words
from g2p_fst.morphology.tables import Morphology, read_morphology
from g2p_fst.symbols.characters import TYPED_BOUNDARY
from g2p_fst.symbols.orthography import Orthography


def compile_morphology(tables: Morphology, orthography: Orthography, letters: Symbols | None) -> dict[str, Machine]:
    """`analysis`; and `morphology` and its spelling rules, `allomorphs`, given the `letters` of an n-gram to feed."""
    marks = [*boundaries(tables), TYPED]
    words, rules = written_words(tables, orthography, set((letters or ())[1:]) - {TYPED_BOUNDARY})
    machines = {"analysis": analysis_machine(words, marks, tables)}
    return machines | (
        {"morphology": morphology_machine(words, marks, letters), "allomorphs": rules} if letters else {}
    )


def analysis_archive(grammar: Grammar, use_productivity: bool = True) -> Archive:
    """The morphology alone, with nothing learnt from the lexicon."""
    machines = compile_morphology(read_morphology(grammar, use_productivity), grammar.orthography, None)
    return Archive(Manifest(case_pairs=grammar.orthography.case_pairs), machines)


def analyzer_of(grammar: str | PathLike[str], use_productivity: bool = True) -> Analyzer:
    return Analyzer(analysis_archive(open_grammar(grammar), use_productivity))
