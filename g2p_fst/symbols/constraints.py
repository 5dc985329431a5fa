"""Machines that follow from a lexicon's notation alone, above all its two constraints (Demberg 2006, 8.4.5)."""

from collections.abc import Collection

from fst.machine import EPSILON, Machine, Symbols, symbol_table
from g2p_fst.symbols.notation import BOUNDARY, MARKS, PRIMARY, SECONDARY, Notation


def notation_constraints(notation: Notation, phones: Symbols) -> dict[str, Machine]:
    """Those that the lexicon obeys, by their names in the archive and in the order in which they apply."""
    machines = {"syllables": one_nucleus(notation, phones)} if notation.one_nucleus else {}
    return machines | ({"stress": one_stress(notation, phones)} if notation.one_stress else {})


def one_stress(notation: Notation, phones: Symbols) -> Machine:
    """Accepts the strings with exactly one primary stress."""
    unstressed, stressed = 0, 1
    arcs = []
    for symbol in phones[1:]:
        if symbol == PRIMARY or (notation.stress == "digits" and symbol in notation.nuclei and symbol.endswith("1")):
            arcs.append((unstressed, symbol, symbol, 0.0, stressed))
        else:
            arcs += [(state, symbol, symbol, 0.0, state) for state in (unstressed, stressed)]
    return Machine.from_arcs(arcs, {stressed: 0.0}, phones, phones)


def one_nucleus(notation: Notation, phones: Symbols) -> Machine:
    """Accepts the strings with exactly one nucleus in every syllable."""
    opening, onset, rhyme = 0, 1, 2
    arcs = []
    for symbol in phones[1:]:
        if symbol == BOUNDARY:
            moves = [(opening, opening), (rhyme, opening)]
        elif symbol in MARKS:
            moves = [(opening, onset), (rhyme, onset)]
        elif symbol in notation.nuclei:
            moves = [(opening, rhyme), (onset, rhyme)]
        else:
            moves = [(opening, onset), (onset, onset), (rhyme, rhyme)]
        arcs += [(source, symbol, symbol, 0.0, target) for source, target in moves]
    return Machine.from_arcs(arcs, {rhyme: 0.0}, phones, phones)


def without_boundaries(phones: Symbols, nuclei: Collection[str]) -> Machine:
    """Drops the marks, and puts the stress on the nuclei. Other ways to divide the same sounds come out the same."""
    pending = ("", PRIMARY, SECONDARY)
    arcs = []
    for state, stress in enumerate(pending):
        for symbol in phones[1:]:
            if symbol in MARKS:
                arcs.append((state, symbol, EPSILON, 0.0, state if symbol == BOUNDARY else pending.index(symbol)))
            else:
                written, target = (stress + symbol, 0) if symbol in nuclei else (symbol, state)
                arcs.append((state, symbol, written, 0.0, target))
    return Machine.from_arcs(arcs, {0: 0.0}, phones, symbol_table(arc[2] for arc in arcs))
