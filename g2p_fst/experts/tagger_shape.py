"""What the tagger's training and its decoding must agree on."""

from collections.abc import Sequence

import numpy as np

MOST_CLASSES = 320
"""The commonest chunks have a class each. The rest share the last."""
CASES = 3
CONTEXTS = 6
"""A head sees the last three classes, the last two with a nucleus, and whether the primary stress has come."""
DECODER = "_decoder"
"""Ends the names of the decoders' weights, as a layer's number ends those of its own."""
LAYER_LIMIT = 16.0
"""A decoder's input is cut off here, so that it fits 16-bit integers."""


def cases_of(words: Sequence[str]) -> np.ndarray:
    """0 for lower case, 1 for a first capital, 2 for all capitals."""
    return np.array([word[:1].isupper() + (len(word) > 1 and word.isupper()) for word in words], np.int64)


def head_contexts(targets: np.ndarray, has_nucleus: np.ndarray, has_stress: np.ndarray) -> np.ndarray:
    """For words of one length, by word and letter: the CONTEXTS rows of a head's table that are added up."""
    edge = len(has_nucleus) - 1
    padded = np.pad(targets, ((0, 0), (3, 0)), constant_values=edge)
    latest = np.maximum.accumulate(np.arange(padded.shape[1]) * has_nucleus[padded], axis=1)
    last = latest[:, 2:-1]
    before_last = np.take_along_axis(latest, np.maximum(last - 1, 0), 1)
    columns = [padded[:, 2:-1], padded[:, 1:-2], padded[:, :-3]]
    columns += [np.take_along_axis(padded, places, 1) for places in (last, before_last)]
    columns.append(np.maximum.accumulate(has_stress[padded], axis=1)[:, 2:-1])
    return np.stack(columns, -1) + np.arange(CONTEXTS) * (edge + 1)
