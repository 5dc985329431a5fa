"""Listed words, looked up without unpacking the list.

Each line is `folded word<TAB>spelling<TAB>symbols<TAB>spelling<TAB>symbols...`, in the lexicon's order.
"""

from collections.abc import Iterable, Iterator, Sequence

from fst.strings import SortedText
from g2p_fst.lexicon.entries import Entry
from g2p_fst.symbols.orthography import Orthography


def pack_listing(entries: Iterable[Entry], fold_case: bool, case_pairs: tuple[str, ...] = ()) -> bytes:
    lower = Orthography(case_pairs=case_pairs).lower
    values: dict[str, str] = {}
    for entry in entries:
        key, value = lower(entry.word) if fold_case else entry.word, f"{entry.word}\t{' '.join(entry.symbols)}"
        values[key] = f"{values[key]}\t{value}" if key in values else value
    return bytes(SortedText.of(values).text)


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
