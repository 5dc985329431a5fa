"""The reasons to doubt an entry that need no trained model. A doubt's weight is a minus log probability."""

import math
import unicodedata
from bisect import bisect_left
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from itertools import chain
from os.path import commonprefix
from typing import NamedTuple

import numpy as np

from g2p_fst.curation.surprise import surprise
from g2p_fst.lexicon.entries import Entry
from g2p_fst.ngram.graphones import align_entries
from g2p_fst.symbols.notation import MARKS, Notation
from g2p_fst.symbols.orthography import infer_orthography

LOOK_ALIKES = str.maketrans("gәǝε:'’φꞵßγɩɷаеорсху", "ɡəəɛːˈˈɸββɣɪʊaeopcxy")
"""Characters that are typed for one another, each with the one that stands for its group."""
CERTAIN, UNALIGNED = 20.0, 12.0
RARE_SHARE, LOOK_ALIKE_SHARE = 2e-5, 0.1
SHORTEST_FAMILY_NAME, NEIGHBOURS = 4, 30
LONGEST_ABBREVIATION = 5


class Doubt(NamedTuple):
    entry: int
    weight: float
    reason: str
    suggestion: tuple[str, ...] = ()


class Spellings:
    """How well each entry's phones go with its letters."""

    def __init__(self, entries: Sequence[Entry], notation: Notation) -> None:
        words = [entry.word for entry in entries]
        orthography, self._entries = infer_orthography(words), entries
        self._alphabet = orthography.alphabet(words)
        spoken = [notation.phones(entry.symbols) for entry in entries]
        self._aligned = aligned = align_entries(orthography.encode(words, self._alphabet), spoken)
        self._rows = dict(zip(aligned.entries.tolist(), range(len(aligned.entries)), strict=True))
        self.weights = np.full(len(entries), UNALIGNED)
        """That of each entry's most improbable letter: a slip is one such, and a loanword has several milder ones."""
        if self._rows:
            self._surprise = surprise(aligned)
            self.weights[aligned.entries] = np.maximum.reduceat(self._surprise, aligned.letters.bounds[:-1])
        sizes = np.array([(len(word), len(phones)) for word, phones in zip(words, spoken, strict=True)])
        if np.median(sizes[:, 1] - sizes[:, 0]) <= 0:  # in an alphabet, these are mostly abbreviations
            self.weights[(sizes[:, 0] <= LONGEST_ABBREVIATION) & (sizes[:, 1] > sizes[:, 0] + 1)] /= 2
        self._sorted = sorted((words[index].lower(), index) for index in self._rows)

    def reason(self, index: int) -> str:
        if index not in self._rows:
            return "its sounds cannot be matched with its letters"
        span, pairs = self._span(index), self._pairs(index)
        place = int(self._surprise[span].argmax())
        letters, sounds = [letter for letter, _ in pairs], pairs[place][1]
        # The alignment may have given a neighbour's sounds to this letter.
        start = place - bool(sounds and place and not pairs[place - 1][1])
        end = place + 1 + bool(sounds and place + 1 < len(pairs) and not pairs[place + 1][1])
        before, own, after = map("".join, (letters[:start], letters[start:end], letters[end:]))
        reason = f"improbable: {own} {f'as {sounds}' if sounds else 'is silent'} in {before}[{own}]{after}"
        relative = self._relative(index, pairs, place)
        return f"{reason}; at odds with {relative.word} {' '.join(relative.symbols)}" if relative else reason

    def _span(self, index: int) -> slice:
        return slice(*self._aligned.letters.bounds[self._rows[index] :][:2])

    def _pairs(self, index: int) -> list[tuple[str, str]]:
        span, aligned = self._span(index), self._aligned
        pairs = zip(aligned.letters.items[span].tolist(), aligned.chunks[span].tolist(), strict=True)
        return [(self._alphabet[letter], " ".join(aligned.inventory[chunk])) for letter, chunk in pairs]

    def _relative(self, index: int, pairs: list[tuple[str, str]], place: int) -> Entry | None:
        """The word with the longest beginning in common, if that includes the letter and it sounds otherwise there."""
        word = self._entries[index].word.lower()
        start = bisect_left(self._sorted, (word, 0))
        near = self._sorted[max(0, start - NEIGHBOURS) : start + NEIGHBOURS]
        shared = sorted((-len(commonprefix([word, other])), own) for other, own in near if other != word)
        for size, own in shared[:1]:
            if -size >= max(SHORTEST_FAMILY_NAME, place + 2) and self._pairs(own)[place : place + 1] != [pairs[place]]:
                return self._entries[own]
        return None


def of_symbols(entries: Sequence[Entry], inventory: Collection[str], notation: Notation) -> Iterator[Doubt]:
    """A symbol that looks like a much commoner one, is very rare, or is not in the grammar's `inventory`."""
    counts = Counter(chain.from_iterable(entry.symbols for entry in entries))
    commonest = {_shape(symbol): symbol for symbol, _ in reversed(counts.most_common())}
    faults: dict[str, tuple[float, str, str]] = {}
    for symbol, count in counts.items():
        usual = commonest[_shape(symbol)]
        if count <= LOOK_ALIKE_SHARE * counts[usual]:
            faults[symbol] = CERTAIN, f"{symbol} ({_code_points(symbol)}) looks like the usual {usual}", usual
        elif inventory and symbol not in MARKS and not {symbol, *notation.phones([symbol])} & set(inventory):
            faults[symbol] = math.log(len(entries) / count), f"{symbol} is not in phones.txt", ""
        elif count <= max(1, RARE_SHARE * counts.total()):
            faults[symbol] = 1.0, f"rare symbol: {symbol} occurs {'once' if count == 1 else f'{count} times'}", ""
    replacements = {symbol: usual for symbol, (_, _, usual) in faults.items() if usual}
    for index, entry in enumerate(entries):
        for symbol in sorted(faults.keys() & entry.symbols):
            weight, reason, usual = faults[symbol]
            yield Doubt(index, weight, reason, tuple(replacements.get(s, s) for s in entry.symbols) if usual else ())


def of_duplicates(entries: Sequence[Entry]) -> Iterator[Doubt]:
    """The same entry but for how it is typed, and the line above's transcription for an unlike word."""
    firsts: dict[tuple[str, str], Entry] = {}
    for index, entry in enumerate(entries):
        first = firsts.setdefault((entry.word, _shape("".join(entry.symbols).replace(".", ""))), entry)
        if first is not entry:
            yield Doubt(index, 3.0, f"nearly a duplicate of line {first.line}", first.symbols)
        elif index and entry.symbols == (above := entries[index - 1]).symbols:
            letters, others = set(entry.word.lower()), set(above.word.lower())
            if 2 * len(letters & others) < len(letters | others):
                yield Doubt(index, 3.0, f"the same transcription as {above.word}, on the line above")


def _shape(text: str) -> str:
    return unicodedata.normalize("NFD", text).translate(LOOK_ALIKES).replace("\u0361", "").replace("\u035c", "")


def _code_points(symbol: str) -> str:
    return " ".join(f"U+{ord(character):04X}" for character in symbol)
