"""Entries as strings of graphones: each letter with the chunk of symbols that it stands for."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from fst.layout import Strings
from fst.memory import release_memory
from fst.strings import blocks, concatenated, filtered, numbered, numbered_runs, paired, select
from g2p_fst.lexicon.packed import Pronunciations
from g2p_fst.ngram.alignment import align
from g2p_fst.symbols.chunks import Chunk
from g2p_fst.symbols.notation import MARKS


@dataclass(frozen=True)
class Aligned:
    """The entries that could be aligned. `letters` and `chunks` have the same bounds."""

    entries: np.ndarray
    letters: Strings
    chunks: np.ndarray
    """Indexes into `inventory`, which starts with the most frequent chunk."""
    inventory: list[Chunk]


def align_entries(
    letters: Strings,
    pronunciations: Sequence[Sequence[str]],
    learn_from: int | None = None,
    tick: Callable[[], None] = lambda: None,
) -> Aligned:
    units, unit_symbols = _units(Pronunciations.of(pronunciations))
    release_memory()
    # Marks are left out of the alignment itself, so that a stressed and an unstressed phone share their statistics.
    phones = np.unique([symbols[-1] for symbols in unit_symbols], return_inverse=True)[1].astype(np.int32)
    taken = align(letters, units._replace(items=phones[units.items]), learn_from, tick).taken
    entries = np.flatnonzero((np.diff(letters.bounds) > 0) & (np.append(taken, -1)[letters.bounds[:-1]] >= 0))
    units = select(units, entries)
    release_memory()
    runs, chunks = numbered_runs(units.items, taken[taken >= 0])
    del units
    inventory = [tuple(chain.from_iterable(unit_symbols[unit] for unit in run)) for run in runs]
    return Aligned(entries, select(letters, entries), chunks, inventory)


def _units(pronunciations: Pronunciations) -> tuple[Strings, list[Chunk]]:
    """A unit is a phone with the mark before it. No letter stands for a mark, so marks must not use up its span."""
    names = pronunciations.names
    is_mark = np.array([name in MARKS for name in names], bool)

    def glued_together(symbols: Strings) -> Strings:
        glued = is_mark[symbols.items]
        glued[symbols.bounds[1:][np.diff(symbols.bounds) > 0] - 1] = False
        glued[:-1] &= ~glued[1:]  # of two marks in a row, the first stands alone
        before = np.roll(np.where(glued, symbols.items + 1, 0), 1)
        return filtered(symbols._replace(items=paired(before, symbols.items, len(names))), ~glued)

    keys = concatenated(list(map(glued_together, blocks(pronunciations.strings))))
    present, items = numbered(keys.items)
    unit_symbols = [
        (*([names[mark - 1]] if mark else []), names[phone])
        for mark, phone in zip(*divmod(present, len(names)), strict=True)
    ]
    return keys._replace(items=items), unit_symbols
