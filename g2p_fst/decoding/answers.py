"""What is asked of the decoder, and what it gives back for a batch of words."""

from typing import NamedTuple

import numpy as np

from g2p_fst.errors import Problems

SOURCES = ("exception", "lexicon", "model")
EXCEPTION, LEXICON, MODEL = range(3)


class Request(NamedTuple):
    n: int = 1
    exact: bool = False
    lookup: bool = True
    scores: bool = False
    """Probabilities need the runners-up, which a search for the best alone does not keep."""
    fast: bool = False
    """Leave the experts out."""


class Rows(NamedTuple):
    """Pronunciations in columns, which keeps Python's work per word small."""

    words: np.ndarray
    texts: list[str]
    costs: np.ndarray
    sources: np.ndarray

    @classmethod
    def join(cls, groups: list["Rows"]) -> "Rows":
        """Sorted by word. Within a word, earlier groups come first."""
        groups = [group for group in groups if group.texts]
        if len(groups) == 1 and (np.diff(groups[0].words) >= 0).all():
            return groups[0]
        if not groups:
            return cls(np.zeros(0, np.int64), [], np.zeros(0), np.zeros(0, np.int8))
        joined = cls(
            np.concatenate([group.words for group in groups]),
            [text for group in groups for text in group.texts],
            np.concatenate([group.costs for group in groups]),
            np.concatenate([group.sources for group in groups]),
        )
        return joined.take(np.argsort(joined.words, kind="stable"))

    def take(self, rows: np.ndarray) -> "Rows":
        return Rows(self.words[rows], [self.texts[row] for row in rows.tolist()], self.costs[rows], self.sources[rows])

    def ranks(self) -> np.ndarray:
        """Each row's place among its word's rows."""
        return np.arange(len(self.words)) - np.searchsorted(self.words, self.words)

    def distinct(self) -> "Rows":
        firsts: dict[tuple[int, str], int] = {}
        for row, key in enumerate(zip(self.words.tolist(), self.texts, strict=True)):
            firsts.setdefault(key, row)
        return self.take(np.fromiter(firsts.values(), np.int64, len(firsts)))


class Reading(NamedTuple):
    """A token that is read in pieces, or as other words."""

    pieces: list[tuple[str, str]]
    """The letters and the symbols of each."""
    cost: float
    lines: tuple[str, ...]
    """Those of the grammar that made it."""
    words: tuple[str, ...]
    """The pieces that were looked up or pronounced."""

    @property
    def text(self) -> str:
        return "".join(letters for letters, _ in self.pieces)

    @property
    def symbols(self) -> str:
        return " ".join(symbols for _, symbols in self.pieces if symbols)


class Answers(NamedTuple):
    rows: Rows
    probabilities: np.ndarray
    """Empty unless scores were asked for."""
    problems: Problems
    readings: dict[tuple[int, str], Reading]
    """By word and pronunciation, unless the word is read as it stands."""
