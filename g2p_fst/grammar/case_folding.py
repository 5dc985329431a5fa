"""The machine that reads a word as it is typed."""

from collections.abc import Collection

from fst.machine import Machine, Symbols, symbol_table
from g2p_fst.symbols.orthography import Orthography


def character_machine(
    characters: str, orthography: Orthography, letters: Symbols, both_cases: bool, untyped: Collection[str] = ()
) -> Machine:
    """Maps each of `characters`, and each letter, but not the `untyped`, to its letters."""
    typed = {letter for letter in (*characters, *letters[1:]) if len(letter) == 1 and letter not in untyped}
    if both_cases and orthography.fold_case:
        cased = (change(character) for character in typed for change in (orthography.lower, orthography.upper))
        typed |= {other for other in cased if len(other) == 1} | set("".join(orthography.case_pairs))
    known = set(letters)
    table = {character: orthography.letters(character) for character in sorted(typed)}
    table = {character: spelt for character, spelt in table.items() if known.issuperset(spelt)}
    return Machine.substitution(table, symbol_table(table), letters)
