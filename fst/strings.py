"""Many strings in two arrays, and their way to and from text."""

from collections.abc import Sequence
from itertools import chain

import numpy as np

from fst.layout import KeySearch, Spelling, Strings
from fst.machine import Symbols
from fst.native.kernel import Kernel

_spell = Kernel("fst.kernels.text", "spell")
_find_keys = Kernel("fst.kernels.text", "find_keys")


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
    lengths = strings.bounds[chosen + 1] - strings.bounds[chosen]
    shifts = strings.bounds[chosen] - (np.cumsum(lengths) - lengths)
    return from_lengths(lengths, strings.items[np.repeat(shifts, lengths) + np.arange(lengths.sum())])


def substituted(strings: Strings, table: Strings) -> Strings:
    """With each item replaced by the string that has its index in `table`."""
    pieces = select(table, strings.items)
    return Strings(strings.total, pieces.bounds[strings.bounds], pieces.items)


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
