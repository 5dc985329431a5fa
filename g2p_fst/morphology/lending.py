"""The `lending` machine: a stem that the dictionary lists as a word may take that word's sounds, and gains by it.

It also keeps digraphs from spanning a typed boundary.
"""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from fst.algebra import minimal
from fst.machine import EPSILON, Machine, Symbols, labels_of
from fst.strings import pack, select
from g2p_fst.morphology.allomorphs import Followers
from g2p_fst.morphology.alternations import Sounded
from g2p_fst.morphology.morphemes import (
    ENDING,
    KNOWN_STEM,
    LENT_STEM,
    LINK,
    PREFIXES,
    STEM,
    SUFFIX,
    TYPED,
    WRITTEN_STEM,
    Boundary,
)
from g2p_fst.morphology.sound_trees import SoundTrees, Terms
from g2p_fst.symbols.hints import SOUNDED, SOUNDING, UNTRUSTED_LETTERS, is_hint

DEFERRED_COST = 6.0
"""So much of an entry's cost as a stem is paid here, with its gain. Paid earlier, it would have the stem pruned."""


class SilentLetters(NamedTuple):
    """Letters that often have no sound at the start of a word, and pairs whose second often has none at its end."""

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
    root, typed_sounded = trees.state("root"), trees.state("typed after a sound")
    after = {(letter, must): trees.state(("after", letter, must)) for letter in trees.letters for must in (False, True)}
    sounded = {state for (_, must), state in after.items() if must}
    reading = {trees.inside: "", trees.state("before a sound"): ""} | {state: key[0] for key, state in after.items()}
    typed, sounding = trees.state("typed"), trees.state("before a sound")
    for lender in lenders:
        trees.add(root, lender, Followers(), gain * UNTRUSTED_LETTERS, Terms(False, -gain))
    hints = [symbol for symbol in table if is_hint(symbol)]
    trees.arcs.append((0, EPSILON, EPSILON, 0.0, trees.inside))
    trees.finals |= dict.fromkeys((trees.inside, *after.values()), 0.0)
    for source, last in reading.items():
        for letter in trees.letters:
            written = [SOUNDING] * (source == sounding and letter not in silent.first) + [letter]
            trees.write(source, letter, written, 0.0, after[letter, last + letter not in silent.last])
        trees.copy(source, hints, hinted := trees.state("before a written letter"))
        trees.copy(source, [TYPED.symbol], typed_sounded if source in sounded else typed)
    trees.copy(hinted, hints, hinted)
    trees.copy(hinted, trees.letters, trees.inside)
    for source in (trees.opening, *reading, typed, typed_sounded):
        for mark in (mark for mark in marks if mark != TYPED):
            if source == trees.opening and mark.symbol not in trees.openers:
                continue
            parted = source in (typed, typed_sounded) and mark.kind not in (LINK, ENDING)
            check = [SOUNDED] * (parted and source == typed_sounded)
            if mark.kind == STEM and mark.source != WRITTEN_STEM.source:
                cost = DEFERRED_COST * (mark.source == KNOWN_STEM.source)
                trees.write(source, mark.symbol, [LENT_STEM.having(mark.properties).symbol, *check], cost, root)
            if mark.source != KNOWN_STEM.source:
                trees.write(source, mark.symbol, [mark.symbol, *check], 0.0, sounding if parted else trees.inside)
    return minimal(trees.machine(table, table))


def stand_ins(marks: list[Boundary]) -> list[Boundary]:
    """One boundary for all that a lender treats alike. A machine made for these outlasts most edits of the affixes."""
    return sorted(set(map(_stand_in, marks)))


def for_boundaries(machine: Machine, marks: list[Boundary], table: Symbols) -> Machine:
    """The machine made for the `stand_ins` of `marks`, with an arc for each of these."""
    labels, arcs = labels_of(table), machine.arcs
    meanings = {
        own.symbol: [labels[mark.symbol] for mark in marks if _stand_in(mark) == own] for own in stand_ins(marks)
    }
    options = pack([meanings.get(symbol) or [labels[symbol]] for symbol in machine.inputs])
    reads = select(options, arcs["input"])
    origins = np.repeat(np.arange(len(arcs)), np.diff(reads.bounds))
    new = arcs.take(origins)
    new["output"] = np.where(new["input"] == new["output"], reads.items, options.items[options.bounds[new["output"]]])
    new["input"] = reads.items
    return Machine.from_arrays(machine.start, machine.states["final"], machine.sources()[origins], new, table, table)


def _stand_in(mark: Boundary) -> Boundary:
    if mark.kind == STEM or mark == TYPED:
        return mark
    if mark.kind == SUFFIX:
        return Boundary(SUFFIX, "bears" * (mark.stress in ("bears", "attracts")))
    return Boundary(PREFIXES[0] if mark.kind in PREFIXES else ENDING)
