"""The two other smoothings of Demberg 2006. Kneser-Ney itself is in g2p_fst.ngram.smoothing."""

import numpy as np

from g2p_fst.ngram.counts import START, Level
from g2p_fst.ngram.smoothing import CLASSES, Ngram, adjusted_counts, estimate_discounts

THETA = 1.0


def schmid(levels: list[Level]) -> Ngram:
    """Section 7.8.4.2: p(w | h) = (c(hw) + THETA p(w | h')) / (c(h) + THETA)."""
    ngram, lower = Ngram(levels, [], []), np.array([1 / (len(levels[0].tokens) - 1)])
    for level, counts in zip(levels, _plain_counts(levels), strict=True):
        totals = np.bincount(level.contexts, counts, len(lower)) + THETA
        lower = (counts + THETA * lower[level.suffixes]) / totals[level.contexts]
        ngram.probabilities.append(lower)
        ngram.backoffs.append(THETA / totals)
    return ngram


def variant(levels: list[Level]) -> Ngram:
    """Section 8.4.2. Every order discounts plain counts, and it does not sum to 1.

    seen:    p(w | h) = (c(hw) - D) / c(h.) + gamma(h) N1+(.h'w) / N1+(.h'.)
    unseen:  p(w | h) = gamma(h) p(w | h')
    """
    plain = _plain_counts(levels)
    ngram, continuing = Ngram(levels, [], []), np.array([1 / (len(levels[0].tokens) - 1)])
    for level, counts, before, row in zip(
        levels, plain, adjusted_counts(levels), estimate_discounts(plain), strict=True
    ):
        taken = np.append(0, row)[np.minimum(counts, CLASSES)]
        totals = np.maximum(np.bincount(level.contexts, counts, len(continuing)), 1)
        gamma = np.bincount(level.contexts, taken, len(continuing)) / totals
        own = (counts - taken) / totals[level.contexts]
        ngram.probabilities.append(own + gamma[level.contexts] * continuing[level.suffixes])
        ngram.backoffs.append(gamma)
        continuing = before / np.maximum(np.bincount(level.contexts, before), 1)[level.contexts]
    return ngram


def _plain_counts(levels: list[Level]) -> list[np.ndarray]:
    return [np.where(level.tokens == START, 0, level.counts) for level in levels]
