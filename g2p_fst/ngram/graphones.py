"""Entries as strings of graphones: each letter with the chunk of symbols that it stands for."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from fst.layout import Strings
from fst.strings import from_lengths, select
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
    units, unit_symbols = _units(pronunciations)
    # Marks are left out of the alignment itself, so that a stressed and an unstressed phone share their statistics.
    phones = np.unique([symbols[-1] for symbols in unit_symbols], return_inverse=True)[1].astype(np.int32)
    taken = align(letters, units._replace(items=phones[units.items]), learn_from, tick).taken
    entries = np.flatnonzero((np.diff(letters.bounds) > 0) & (np.append(taken, -1)[letters.bounds[:-1]] >= 0))
    runs, chunks = _number_runs(select(units, entries).items, taken[taken >= 0])
    inventory = [tuple(chain.from_iterable(unit_symbols[unit] for unit in run)) for run in runs]
    return Aligned(entries, select(letters, entries), chunks, inventory)


def _number_runs(units: np.ndarray, lengths: np.ndarray) -> tuple[list[tuple[int, ...]], np.ndarray]:
    """Cuts `units` into runs of the given lengths. Gives the different runs, commonest first, and each run's number."""
    starts, numbers = np.cumsum(lengths, dtype=np.int64) - lengths, np.zeros(len(lengths), np.int64)
    runs: list[tuple[int, ...]] = [()]
    base = int(units.max(initial=0)) + 1
    for offset in range(lengths.max(initial=0)):
        longer = np.flatnonzero(lengths > offset)
        keys = numbers[longer] * base + units[starts[longer] + offset]
        distinct = np.unique(keys)
        numbers[longer] = len(runs) + np.searchsorted(distinct, keys)
        runs += [(*runs[key // base], key % base) for key in distinct.tolist()]
    counts = np.bincount(numbers, minlength=1)
    by_count = np.argsort(-counts, kind="stable")
    return [runs[number] for number in by_count[: np.count_nonzero(counts)]], np.argsort(by_count).astype("i4")[numbers]


def _units(pronunciations: Sequence[Sequence[str]]) -> tuple[Strings, list[Chunk]]:
    """A unit is a phone with the mark before it. No letter stands for a mark, so marks must not use up its span."""
    names = sorted(set(chain.from_iterable(pronunciations)))
    numbers = {name: number for number, name in enumerate(names)}
    lengths = np.fromiter(map(len, pronunciations), np.int64, len(pronunciations))
    symbols = np.fromiter(map(numbers.__getitem__, chain.from_iterable(pronunciations)), np.int64, lengths.sum())
    glued = np.array([name in MARKS for name in names], bool)[symbols]
    glued[np.cumsum(lengths)[lengths > 0] - 1] = False
    glued[:-1] &= ~glued[1:]  # of two marks in a row, the first stands alone
    before = np.where(np.roll(glued, 1), np.roll(symbols, 1) + 1, 0)
    keys = (before * len(names) + symbols)[~glued]
    present = np.flatnonzero(np.bincount(keys))
    unit_symbols = [
        (*([names[mark - 1]] if mark else []), names[phone])
        for mark, phone in zip(*divmod(present, len(names)), strict=True)
    ]
    owners = np.repeat(np.arange(len(lengths)), lengths)[~glued]
    items = np.searchsorted(present, keys).astype(np.int32)
    return from_lengths(np.bincount(owners, minlength=len(lengths)), items), unit_symbols
