"""How improbable each letter's sounds are, under counts from which that very letter has been taken out."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from g2p_fst.ngram.graphones import Aligned

LETTER, GRAPHONE = range(2)
_Step = tuple[int, int]
"""What a context adds to the last: the letter, or the letter with its sounds, at an offset."""

_AFTER_SOUNDS = [(GRAPHONE, -1), (LETTER, 1), (LETTER, 2), (GRAPHONE, -2), (GRAPHONE, -3), (LETTER, 3), (GRAPHONE, -4)]
CONTEXTS: list[list[_Step]] = [
    [(LETTER, side * distance) for distance in range(1, 5) for side in (1, -1)],
    _AFTER_SOUNDS,
    [(kind, -offset) for kind, offset in _AFTER_SOUNDS],
]
DISCOUNT, STRENGTH = 0.5, 1.0
"""Of the Pitman-Yor smoothing between one context and the next narrower."""
LARGEST_TABLE = 30_000_000


def surprise(aligned: Aligned) -> np.ndarray:
    """Minus log probability for each letter of each entry: the mean of three models, each with its `CONTEXTS`."""
    letters, chunks = aligned.letters.items.astype(np.int64), aligned.chunks.astype(np.int64)
    lengths = np.diff(aligned.letters.bounds)
    place = np.arange(len(letters)) - np.repeat(aligned.letters.bounds[:-1], lengths)
    left = np.repeat(lengths, lengths) - place
    values = letters, _numbered(letters * len(aligned.inventory) + chunks)[1] + 1
    anywhere = _smoothed(letters, chunks, _spelt_out(aligned.inventory, np.bincount(chunks))[chunks])
    total = np.zeros(len(letters))
    for steps in CONTEXTS:
        alive, contexts, probabilities = np.arange(len(letters)), letters, anywhere.copy()
        for kind, offset in steps:
            inside = (place[alive] + offset >= 0) & (offset < left[alive])
            added = np.where(inside, values[kind][(alive + offset) % len(letters)], 0)
            _, contexts, counts = _numbered(contexts * (added.max(initial=0) + 1) + added)
            shared = counts[contexts] > 1  # a context that no other letter has says nothing, nor does a wider one
            alive, contexts = alive[shared], contexts[shared]
            probabilities[alive] = _smoothed(contexts, chunks[alive], probabilities[alive])
        total -= np.log(probabilities)
    return total / len(CONTEXTS)


def _smoothed(contexts: np.ndarray, chunks: np.ndarray, narrower: np.ndarray) -> np.ndarray:
    width = chunks.max(initial=0) + 1
    pairs, own, counts = _numbered(contexts * width + chunks)
    alike, others = counts[own] - 1, np.bincount(contexts)[contexts] - 1
    kinds = np.bincount(pairs // width)[contexts] - (alike == 0)
    return np.asarray(
        (np.maximum(alike - DISCOUNT, 0) + (STRENGTH + DISCOUNT * kinds) * narrower) / (others + STRENGTH)
    )


def _numbered(keys: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The different keys, each key's number among them, and their counts. A table is much quicker than sorting."""
    if keys.max(initial=0) > LARGEST_TABLE:
        return np.unique(keys, return_inverse=True, return_counts=True)
    counts = np.bincount(keys)
    distinct = np.flatnonzero(counts)
    frequencies, counts[distinct] = counts[distinct], np.arange(len(distinct))
    return distinct, counts[keys], frequencies


def _spelt_out(inventory: Sequence[Sequence[str]], counts: np.ndarray) -> np.ndarray:
    """Each chunk's probability if its length and its phones were drawn by themselves."""
    phones, lengths = Counter[str](), Counter[int]()
    for chunk, count in zip(inventory, counts.tolist(), strict=True):
        lengths[len(chunk)] += count
        phones.update(dict.fromkeys(chunk, count))
    shares = {phone: count / phones.total() for phone, count in phones.items()}
    return np.array([lengths[len(own)] / lengths.total() * np.prod([shares[s] for s in own]) for own in inventory])
