"""The `lending` machine: a stem that the dictionary lists as a word may take that word's sounds, and gains by it.

It also keeps digraphs from spanning a typed boundary.
"""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from fst.machine import EPSILON, Machine, Symbols
from fst.openfst import from_pynini, minimized, to_pynini
from g2p_fst.morphology.allomorphs import Followers
from g2p_fst.morphology.alternations import Sounded
from g2p_fst.morphology.morphemes import ENDING, KNOWN_STEM, LENT_STEM, LINK, STEM, TYPED, WRITTEN_STEM, Boundary
from g2p_fst.morphology.sound_trees import SoundTrees, Terms
from g2p_fst.symbols.hints import SOUNDED, SOUNDING, is_hint

UNTRUSTED_LETTERS = 3
"""A lender gains for each letter after so many: the longer it is, the less likely it is to be there by chance."""


class SilentLetters(NamedTuple):
    first: Collection[str]
    last: Collection[str]


def lending_machine(
    lenders: Sequence[Sounded],
    gain: float,
    trees: SoundTrees,
    marks: list[Boundary],
    silent: SilentLetters,
    table: Symbols,
) -> Machine:
    root, sounded, typed_sounded = trees.state("root"), trees.state("after a sound"), trees.state("typed after a sound")
    typed, sounding = trees.state("typed"), trees.state("before a sound")
    for lender in lenders:
        trees.add(root, lender, Followers(), gain * UNTRUSTED_LETTERS, Terms(False, -gain))
    hints = [symbol for symbol in table if is_hint(symbol)]
    trees.arcs.append((0, EPSILON, EPSILON, 0.0, trees.inside))
    trees.finals |= {trees.inside: 0.0, sounded: 0.0}
    for source in (trees.inside, sounded, sounding):
        for letter in trees.letters:
            written = [SOUNDING] * (source == sounding and letter not in silent.first) + [letter]
            trees.write(source, letter, written, 0.0, trees.inside if letter in silent.last else sounded)
        trees.copy(source, hints, hinted := trees.state("before a written letter"))
        trees.copy(source, [TYPED.symbol], typed_sounded if source == sounded else typed)
    trees.copy(hinted, hints, hinted)
    trees.copy(hinted, trees.letters, trees.inside)
    for source in (trees.opening, trees.inside, sounded, sounding, typed, typed_sounded):
        for mark in (mark for mark in marks if mark != TYPED):
            if source == trees.opening and mark.symbol not in trees.openers:
                continue
            parted = source in (typed, typed_sounded) and mark.kind not in (LINK, ENDING)
            check = [SOUNDED] * (parted and source == typed_sounded)
            if mark.kind == STEM and mark.source != WRITTEN_STEM.source:
                trees.write(source, mark.symbol, [LENT_STEM.having(mark.properties).symbol, *check], 0.0, root)
            if mark.source != KNOWN_STEM.source:
                trees.write(source, mark.symbol, [mark.symbol, *check], 0.0, sounding if parted else trees.inside)
    return from_pynini(minimized(to_pynini(trees.machine(table, table), symbols=False)), table, table)
