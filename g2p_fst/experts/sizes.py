"""What the tagger's training and its decoding must agree on."""

from collections.abc import Sequence

import numpy as np

MOST_CLASSES = 320
"""The commonest chunks have a class each. The rest share the last."""
CASES = 3
CONTEXTS = 6
"""A head sees the last three classes, the last two with a nucleus, and whether the primary stress has come."""


def cases_of(words: Sequence[str]) -> np.ndarray:
    """0 for lower case, 1 for a first capital, 2 for all capitals."""
    return np.array([word[:1].isupper() + (len(word) > 1 and word.isupper()) for word in words], np.int64)
