"""A grammar's morphology as parts of a model."""

from fst.machine import Symbols
from g2p_fst.grammar.folder import Grammar
from g2p_fst.morphology.formation import boundaries
from g2p_fst.morphology.morphemes import TYPED
from g2p_fst.morphology.surface_forms import analysis_machine, morphology_machine, written_words
from g2p_fst.morphology.tables import read_morphology
from g2p_fst.parts import Parts
from g2p_fst.symbols.characters import TYPED_BOUNDARY
from g2p_fst.symbols.orthography import Orthography


def compile_morphology(
    grammar: Grammar, orthography: Orthography, letters: Symbols | None, use_productivity: bool = True
) -> Parts:
    """`analysis`; and `morphology` too, given the `letters` of an n-gram to feed."""
    tables = read_morphology(grammar, use_productivity, orthography.letters)
    marks = [*boundaries(tables), TYPED]
    words = written_words(tables, orthography, set((letters or ())[1:]) - {TYPED_BOUNDARY})
    machines = {"analysis": analysis_machine(words, marks, tables)}
    if letters:
        machines["morphology"] = morphology_machine(words, marks, letters)
    # Where each phone of an affix is first written, so that it can be checked against any inventory.
    lines = {name: affix.line[1:] for affix in tables.affixes[::-1] for name in " ".join(affix.pronunciations).split()}
    facts = {"boundaries": [mark._asdict() for mark in marks], "costs": tables.costs, "affix_symbols": lines}
    return Parts(facts, machines)
