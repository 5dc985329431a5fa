"""Chooses, greedily, a few words whose letter sequences stand for those of many."""

from collections.abc import Sequence

import numpy as np

ORDER_WEIGHTS = (9.0, 3.0, 1.0)
"""For sequences of one letter, of two, and so on. A word's edges count as letters."""
FREQUENCY_POWER = 0.25
"""Common sequences turn up in any choice, so the rarer ones count for nearly as much."""
DECAY = 0.25
"""What a sequence is still worth each time that a chosen word has shown it."""
LENGTH_ALLOWANCE = 1.15
"""Long words show more, but take longer to transcribe. The choice's mean length stays within this times the list's."""
LENGTH_POWER = 0.5


def covering(words: Sequence[str], n: int, known: Sequence[str] = (), doubts: np.ndarray | None = None) -> list[int]:
    """The places of up to `n` words. `known` words have been shown already, and `doubts` multiply a word's worth."""
    if not words:
        return []
    spellings = [word.lower() for word in (*words, *known)]
    owners, sequences, orders = _sequences(spellings)
    shown = np.bincount(sequences[owners >= len(words)], minlength=len(orders))
    owners, sequences = owners[owners < len(words)], sequences[owners < len(words)]
    counts = np.bincount(sequences, minlength=len(orders))
    worths = np.take(ORDER_WEIGHTS, orders) * counts**FREQUENCY_POWER * DECAY**shown
    gains, starts = (
        np.bincount(owners, worths[sequences], len(words)),
        np.searchsorted(owners, np.arange(len(words) + 1)),
    )
    havers = owners[np.argsort(sequences, kind="stable")]
    bounds = np.append(0, np.cumsum(counts))
    lengths = np.array([len(word) for word in spellings[: len(words)]])
    shares, spare, chosen = (lengths + 1.0) ** -LENGTH_POWER * (1 if doubts is None else doubts), 0.0, list[int]()
    cases: dict[str, list[int]] = {}
    for index, spelling in enumerate(spellings[: len(words)]):
        cases.setdefault(spelling, []).append(index)
    allowance, is_open = LENGTH_ALLOWANCE * lengths.mean(), np.ones(len(words), bool)
    for _ in range(min(n, len(cases))):
        fitting = is_open & (lengths <= allowance + spare)
        best = int(np.where(fitting if fitting.any() else is_open, gains * shares, -1).argmax())
        chosen.append(best)
        spare += allowance - lengths[best]
        is_open[cases[spellings[best]]] = False
        for sequence in sequences[starts[best] : starts[best + 1]].tolist():
            gains[havers[bounds[sequence] : bounds[sequence + 1]]] -= (1 - DECAY) * worths[sequence]
            worths[sequence] *= DECAY
    return chosen


def _sequences(spellings: Sequence[str]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each distinct pair of a word and a sequence in it, by word; and for each sequence, its length less one."""
    text = "".join(f"\n{spelling}\n" for spelling in spellings).encode("utf-32-le", "surrogatepass")
    letters = np.unique(np.frombuffer(text, np.uint32), return_inverse=True)[1]
    owners = np.repeat(np.arange(len(spellings)), [len(spelling) + 2 for spelling in spellings])
    numbers, pairs, orders = np.zeros(len(letters) + 1, np.int64), [], list[int]()
    for order in range(len(ORDER_WEIGHTS)):
        distinct, numbers = np.unique(numbers[:-1] * len(letters) + letters[order:], return_inverse=True)
        inside = owners[: len(numbers)] == owners[order:]
        pairs.append(owners[order:][inside] << 32 | numbers[inside] + len(orders))
        orders += [order] * len(distinct)
    found = np.unique(np.concatenate(pairs))
    return found >> 32, found & 0xFFFFFFFF, np.array(orders)
