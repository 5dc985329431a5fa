"""Listed words, looked up without unpacking the list.

Each line is `folded word<TAB>spelling<TAB>symbols<TAB>spelling<TAB>symbols...`, in the lexicon's order.
"""

from collections.abc import Iterable, Iterator, Sequence
from io import BytesIO

import numpy as np

from fst.strings import BLOCK, SortedText, Speller, select
from g2p_fst.lexicon.entries import Entry
from g2p_fst.lexicon.packed import PackedEntries
from g2p_fst.symbols.orthography import Orthography


def pack_listing(entries: Iterable[Entry], fold_case: bool, case_pairs: tuple[str, ...] = ()) -> bytes:
    packed, lower = PackedEntries.of(entries), Orthography(case_pairs=case_pairs).lower if case_pairs else str.lower
    if not packed:
        return b""
    words, spell = packed.words(), Speller(tuple(packed.pronunciations.names))
    keys = [f"{key}\t" for key in (map(lower, words) if fold_case else words)]
    order, listing, last = sorted(range(len(keys)), key=keys.__getitem__), BytesIO(), ""
    for first in range(0, len(order), BLOCK):
        block, lines = order[first : first + BLOCK], []
        for index, text in zip(block, spell(select(packed.pronunciations.strings, np.array(block))), strict=True):
            opening = "\t" if keys[index] == last else "\n" * bool(last) + keys[index]
            lines.append(f"{opening}{words[index]}\t{text}")
            last = keys[index]
        listing.write("".join(lines).encode())
    listing.write(b"\n")
    return listing.getvalue()


class Listing:
    def __init__(self, text: bytes | memoryview, fold_case: bool, case_pairs: tuple[str, ...] = ()) -> None:
        self._lines, self._fold_case = SortedText(text), fold_case
        self._case = Orthography(case_pairs=case_pairs)

    def __bool__(self) -> bool:
        return bool(self._lines.text)

    def find(self, words: Sequence[str], any_case: bool = True) -> dict[int, list[str]]:
        """By the word's index: the pronunciations of its own spelling, else those of the nearest in case."""
        if not self._lines.text:
            return {}
        found, lower = {}, self._case.lower if self._case.case_pairs else str.lower
        for index, value in self._lines.find(list(map(lower, words)) if self._fold_case else words).items():
            fields, word = value.split("\t"), words[index]
            if not any_case and word not in fields[::2]:
                continue
            if len(fields) == 2:
                found[index] = fields[1:]
                continue
            spellings = fields[::2]
            forms = word, lower(word), self._case.capitalized(word)
            nearest = next((form for form in forms if form in spellings), fields[0])
            found[index] = [text for form, text in zip(spellings, fields[1::2], strict=False) if form == nearest]
        return found

    def __iter__(self) -> Iterator[Entry]:
        for _, value in self._lines.items():
            fields = value.split("\t")
            for word, text in zip(fields[::2], fields[1::2], strict=False):
                yield Entry(word, tuple(text.split(" ")))
