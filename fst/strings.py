"""Many strings in two arrays, and their way to and from text."""

import re
from collections.abc import Iterator, Sequence
from itertools import chain

import numpy as np

from fst.layout import KeySearch, Spelling, Strings
from fst.machine import Symbols
from fst.native.kernel import Kernel

_spell = Kernel("fst.kernels.text", "spell")
_find_keys = Kernel("fst.kernels.text", "find_keys")

BLOCK = 1 << 14
"""So many strings are worked on at a time, which keeps the temporary arrays small."""
ITEM_BLOCK = 1 << 19
MOST_COUNTED = 1 << 24


def from_lengths(lengths: np.ndarray, items: np.ndarray) -> Strings:
    bounds = np.zeros(len(lengths) + 1, np.int64)
    np.cumsum(lengths, out=bounds[1:])
    return Strings(len(lengths), bounds, items)


def pack(strings: Sequence[Sequence[int]], dtype: str = "i4") -> Strings:
    lengths = np.fromiter(map(len, strings), np.int64, len(strings))
    return from_lengths(lengths, np.fromiter(chain.from_iterable(strings), dtype, lengths.sum()))


def unpack(strings: Strings) -> list[list[int]]:
    items, bounds = strings.items.tolist(), strings.bounds.tolist()
    return [items[first:end] for first, end in zip(bounds, bounds[1:], strict=False)]


def select(strings: Strings, chosen: np.ndarray) -> Strings:
    """The strings with the given indexes, in that order."""
    if len(chosen) > BLOCK:
        return concatenated([select(strings, chosen[first : first + BLOCK]) for first in range(0, len(chosen), BLOCK)])
    lengths = strings.bounds[chosen + 1] - strings.bounds[chosen]
    shifts = strings.bounds[chosen] - (np.cumsum(lengths) - lengths)
    return from_lengths(lengths, strings.items[np.repeat(shifts, lengths) + np.arange(lengths.sum())])


def span(strings: Strings, first: int, end: int) -> Strings:
    """Those from `first` up to `end`, as a view."""
    bounds = strings.bounds[first : end + 1]
    return Strings(len(bounds) - 1, bounds - bounds[0], strings.items[bounds[0] : bounds[-1]])


def blocks(strings: Strings) -> Iterator[Strings]:
    return (span(strings, first, first + BLOCK) for first in range(0, strings.total, BLOCK))


def concatenated(parts: Sequence[Strings]) -> Strings:
    parts = parts or [pack([])]
    lengths = np.concatenate([np.diff(part.bounds) for part in parts])
    return from_lengths(lengths, np.concatenate([part.items for part in parts]))


def substituted(strings: Strings, table: Strings) -> Strings:
    """With each item replaced by the string that has its index in `table`."""
    if (np.diff(table.bounds) == 1).all():
        return strings._replace(items=table.items[strings.items])
    if strings.total > BLOCK:
        return concatenated([substituted(block, table) for block in blocks(strings)])
    pieces = select(table, strings.items)
    return Strings(strings.total, pieces.bounds[strings.bounds], pieces.items)


def numbered(keys: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The different keys, sorted, and each key's place among them. No key is negative."""
    if (highest := int(keys.max(initial=0))) > min(MOST_COUNTED, 16 * len(keys)):
        distinct, places = np.unique(keys), np.empty(len(keys), np.int32)
        for first in range(0, len(keys), ITEM_BLOCK):
            places[first : first + ITEM_BLOCK] = np.searchsorted(distinct, keys[first : first + ITEM_BLOCK])
        return distinct.astype(np.int64), places
    present, table = np.zeros(highest + 1, bool), np.empty(highest + 1, np.int32)
    present[keys] = True
    distinct = np.flatnonzero(present)
    table[distinct] = np.arange(len(distinct))
    return distinct, table[keys]


def numbered_runs(items: np.ndarray, lengths: np.ndarray) -> tuple[list[tuple[int, ...]], np.ndarray]:
    """Cuts `items` into runs of the given lengths. Gives the different runs, commonest first, and each run's number."""
    met, numbers, start = dict[tuple[int, ...], int](), np.empty(len(lengths), np.int32), 0
    parts = [slice(first, first + ITEM_BLOCK) for first in range(0, len(lengths), ITEM_BLOCK)]
    for part in parts:
        end = start + int(lengths[part].sum())
        own, places = _runs_and_prefixes(items[start:end], lengths[part])
        numbers[part], start = np.array([met.setdefault(run, len(met)) for run in own], np.int32)[places], end
    counts, ranks = tally(numbers, len(met)).tolist(), np.zeros(len(met), np.int32)
    runs = sorted((run for run in met if counts[met[run]]), key=lambda run: (-counts[met[run]], len(run), run))
    ranks[[met[run] for run in runs]] = np.arange(len(runs))
    for part in parts:
        numbers[part] = ranks[numbers[part]]
    return runs, numbers


def _runs_and_prefixes(items: np.ndarray, lengths: np.ndarray) -> tuple[list[tuple[int, ...]], np.ndarray]:
    runs: list[tuple[int, ...]] = [()]
    base, numbers = int(items.max(initial=0)) + 1, np.zeros(len(lengths), np.int32)
    starts, longer = np.cumsum(lengths, dtype=np.int32) - lengths, np.flatnonzero(lengths).astype(np.int32)
    for offset in range(lengths.max(initial=0)):
        distinct, places = numbered(paired(numbers[longer], items[offset:][starts[longer]], base))
        numbers[longer] = places + len(runs)
        runs += [(*runs[key // base], key % base) for key in distinct.tolist()]
        longer = longer[lengths[longer] > offset + 1]
    return runs, numbers


def paired(major: np.ndarray, minor: np.ndarray, base: int) -> np.ndarray:
    """`major * base + minor`, in 32 bits if they are enough. Every `minor` is below `base`."""
    keys: np.ndarray = major.astype(np.int32 if (int(major.max(initial=0)) + 1) * base < 1 << 31 else np.int64)
    keys *= base
    keys += minor
    return keys


def tally(numbers: np.ndarray, size: int) -> np.ndarray:
    """As `np.bincount`, which would first widen them all to 64 bits."""
    counts = np.zeros(size, np.int64)
    np.add.at(counts, numbers, 1)
    return counts


def sums(strings: Strings) -> np.ndarray:
    """Of each string's items."""
    totals = [np.diff(np.append(0, np.cumsum(block.items))[block.bounds]) for block in blocks(strings)]
    return np.concatenate([np.zeros(0, np.int64), *totals])


def filtered(strings: Strings, kept: np.ndarray) -> Strings:
    """With only the items that are marked as kept."""
    return (
        strings
        if kept.all()
        else Strings(strings.total, np.append(0, np.cumsum(kept))[strings.bounds], strings.items[kept])
    )


def reversal(strings: Strings) -> np.ndarray:
    """The order of the items in which each string runs backwards."""
    return np.repeat(strings.bounds[:-1] + strings.bounds[1:] - 1, np.diff(strings.bounds)) - np.arange(
        len(strings.items)
    )


class Speller:
    """Turns strings of labels into their symbols' names, separated by spaces."""

    def __init__(self, symbols: Symbols) -> None:
        self._names = pack([name.encode() for name in symbols], "u1")
        self._widest = int(np.diff(self._names.bounds).max()) + 1

    def __call__(self, strings: Strings) -> list[str]:
        text = np.empty(len(strings.items) * self._widest + strings.total, np.uint8)
        return str(text[: _spell(Spelling(strings, self._names, text))].data, "utf-8").split("\n")[:-1]


class SortedText:
    """A dictionary kept as sorted `key<TAB>value` lines, and searched where it lies."""

    def __init__(self, text: bytes | memoryview) -> None:
        self.text = memoryview(text)

    @classmethod
    def of(cls, values: dict[str, str]) -> "SortedText":
        return cls(b"".join(sorted(f"{key}\t{value}\n".encode() for key, value in values.items())))

    def keys(self) -> list[str]:
        return str(b"".join(re.findall(rb"([^\t\n]*\t).*\n", self.text)), "utf-8", "replace").split("\t")[:-1]

    def items(self) -> list[tuple[str, str]]:
        lines = str(self.text, "utf-8", "replace").split("\n")[:-1]
        return [(key, value) for key, _, value in (line.partition("\t") for line in lines)]

    def find(self, keys: Sequence[str]) -> dict[int, str]:
        """The values of the keys that are present, by the key's index. Keys hold no tabs or line ends."""
        if not self.text or not keys:
            return {}
        joined = np.frombuffer(("\n".join(keys) + "\n").encode(errors="replace"), np.uint8)
        bounds = np.concatenate([[0], np.flatnonzero(joined == ord("\n")) + 1])
        spans = np.empty((len(bounds) - 1, 2), np.int64)
        text = np.frombuffer(self.text, np.uint8)
        _find_keys(KeySearch(len(text), text, Strings(len(spans), bounds, joined), spans))
        hits = np.flatnonzero(spans[:, 1])
        rows = zip(hits.tolist(), spans[hits].tolist(), strict=True)
        return {index: str(self.text[first:end], "utf-8", "replace") for index, (first, end) in rows}
