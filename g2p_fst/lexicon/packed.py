"""Entries in a few arrays. As Python objects, a million of them take a gigabyte."""

import sys
from array import array
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, compress, count, islice, pairwise, starmap
from typing import Any

import numpy as np

from fst.layout import Strings
from fst.strings import blocks, concatenated, from_lengths, select, sums, tally, unpack
from g2p_fst.lexicon.entries import Entry

Row = tuple[int, str, tuple[str, ...]]  # line number, word, symbols

_BLOCK = 4096


@dataclass(frozen=True, eq=False)
class Pronunciations(Sequence[tuple[str, ...]]):
    names: list[str]
    """The symbols that occur, sorted."""
    strings: Strings
    """Indexes into `names`."""

    @classmethod
    def of(cls, pronunciations: Iterable[Sequence[str]]) -> "Pronunciations":
        if isinstance(pronunciations, Pronunciations):
            return pronunciations
        numbers, parts, rest = defaultdict[str, int](count().__next__), [], iter(pronunciations)
        while block := list(islice(rest, _BLOCK)):
            items = np.fromiter(map(numbers.__getitem__, chain.from_iterable(block)), np.int32)
            parts.append(from_lengths(np.fromiter(map(len, block), np.int64), items))
        return cls.renumbered(list(numbers), concatenated(parts))

    @classmethod
    def renumbered(cls, names: list[str], strings: Strings) -> "Pronunciations":
        ranks = {name: rank for rank, name in enumerate(sorted(set(names)))}
        table = np.array([ranks[name] for name in names], np.int32)
        return cls(list(ranks), strings._replace(items=table[strings.items]))

    def __add__(self, other: "Pronunciations") -> "Pronunciations":
        if not other:
            return self
        shifted = other.strings._replace(items=other.strings.items + len(self.names))
        return self.renumbered(self.names + other.names, concatenated([self.strings, shifted]))

    def __len__(self) -> int:
        return self.strings.total

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return list(self._unpacked(select(self.strings, np.arange(len(self))[index])))
        first, end = self.strings.bounds[range(len(self))[index] :][:2]
        return tuple(self.names[item] for item in self.strings.items[first:end])

    def __iter__(self) -> Iterator[tuple[str, ...]]:
        return chain.from_iterable(map(self._unpacked, blocks(self.strings)))

    def _unpacked(self, strings: Strings) -> Iterator[tuple[str, ...]]:
        symbols = tuple(np.array(self.names, object)[strings.items].tolist())
        return map(symbols.__getitem__, starmap(slice, pairwise(strings.bounds.tolist())))


@dataclass(frozen=True, eq=False)
class Rows:
    """What a reader gives, by column."""

    lines: np.ndarray
    words: list[str]
    pronunciations: Pronunciations

    @classmethod
    def of(cls, rows: Iterable[Row]) -> "Rows":
        if isinstance(rows, Rows):
            return rows
        lines, words = array("i"), list[str]()

        def spoken() -> Iterator[tuple[str, ...]]:
            for line, word, symbols in rows:
                lines.append(line)
                words.append(word)
                yield symbols

        pronunciations = Pronunciations.of(spoken())
        return cls(np.array(lines, np.int32), words, pronunciations)

    def __iter__(self) -> Iterator[Row]:
        return zip(self.lines.tolist(), self.words, self.pronunciations, strict=True)

    def repeats(self) -> list[int]:
        """The indexes of the rows that have the word and the symbols of an earlier one."""
        strings = self.pronunciations.strings
        sketches = np.fromiter(map(hash, self.words), np.int64) + sums(strings._replace(items=strings.items**2))
        _, groups, sizes = np.unique(sketches, return_inverse=True, return_counts=True)
        suspects, firsts = np.flatnonzero(sizes[groups] > 1), dict[object, int]()
        rows = zip(suspects.tolist(), unpack(select(strings, suspects)), strict=True)
        return [index for index, symbols in rows if firsts.setdefault((self.words[index], *symbols), index) < index]


@dataclass(frozen=True, eq=False)
class PackedEntries(Sequence[Entry]):
    spellings: str
    """The words in a row."""
    rows: np.ndarray
    """For each entry: the length of its word, the index of its source, and its line."""
    sources: list[str]
    pronunciations: Pronunciations

    @classmethod
    def of(cls, entries: Iterable[Entry]) -> "PackedEntries":
        if isinstance(entries, PackedEntries):
            return entries
        entries, sources = list(entries), defaultdict[str, int](count().__next__)
        rows = np.array([(len(own.word), sources[own.source], own.line) for own in entries], np.int32).reshape(-1, 3)
        pronunciations = Pronunciations.of(own.symbols for own in entries)
        return cls("".join(own.word for own in entries), rows, list(sources), pronunciations)

    @classmethod
    def of_distinct(cls, read: Iterable[Row], source: str) -> "PackedEntries":
        """Of rows with the same word and symbols, the first is kept."""
        rows = Rows.of(read)
        is_kept, table = np.ones(len(rows.words), bool), np.zeros((len(rows.words), 3), np.int32)
        is_kept[rows.repeats()] = False
        table[:, 0], table[:, 2] = np.fromiter(map(len, rows.words), np.int32), rows.lines
        names, strings = rows.pronunciations.names, rows.pronunciations.strings
        lengths = np.diff(strings.bounds)
        distinct = Pronunciations(names, from_lengths(lengths[is_kept], strings.items[np.repeat(is_kept, lengths)]))
        return cls("".join(compress(rows.words, is_kept.tolist())), table[is_kept], [source], distinct)

    @cached_property
    def _bounds(self) -> np.ndarray:
        return np.append(0, np.cumsum(self.rows[:, 0]))

    def words(self) -> list[str]:
        return list(map(self.spellings.__getitem__, starmap(slice, pairwise(self._bounds.data))))

    def characters(self) -> Strings:
        """The words as code points."""
        return Strings(
            len(self), self._bounds, np.frombuffer(self.spellings.encode("utf-32-le", "surrogatepass"), "<i4")
        )

    def alphabet(self) -> str:
        """The characters that the words have, sorted."""
        return "".join(map(chr, np.flatnonzero(tally(self.characters().items, sys.maxunicode + 1)).tolist()))

    def __add__(self, other: "PackedEntries") -> "PackedEntries":
        if not other:
            return self
        rows = np.concatenate([self.rows, other.rows + np.array([0, len(self.sources), 0], np.int32)])
        pronunciations = self.pronunciations + other.pronunciations
        return PackedEntries(self.spellings + other.spellings, rows, self.sources + other.sources, pronunciations)

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return [self[own] for own in range(len(self))[index]]
        (length, source, line), first = self.rows[index].tolist(), self._bounds[:-1][index]
        return Entry(self.spellings[first : first + length], self.pronunciations[index], self.sources[source], line)

    def __iter__(self) -> Iterator[Entry]:
        sources = map(self.sources.__getitem__, self.rows[:, 1].tolist())
        return map(Entry, self.words(), self.pronunciations, sources, self.rows[:, 2].tolist())
