"""Interpolated modified Kneser-Ney smoothing (Chen and Goodman; Demberg 2006, 7.8.4).

    p(w | h) = (c(hw) - D(c(hw))) / c(h.) + gamma(h) p(w | h')
    gamma(h) = (D1 N1(h.) + D2 N2(h.) + D3 N3+(h.)) / c(h.)

Below the highest order, c counts the different tokens seen before an n-gram.
"""

from typing import NamedTuple

import numpy as np

from fst.layout import Strings
from g2p_fst.ngram.counts import START, Level, locate, padded

CLASSES = 3
"""Counts of 1, 2, and 3 or more have their own discounts."""
LEAST_DISCOUNT = 0.05
FALLBACK_DISCOUNTS = (0.6, 1.1, 1.5)
"""For an order whose counts of counts are too few for the formulas."""


class Ngram(NamedTuple):
    levels: list[Level]
    probabilities: list[np.ndarray]
    backoffs: list[np.ndarray]
    """`backoffs[k]` is gamma for the contexts of level k, which are the n-grams of level k - 1."""


def adjusted_counts(levels: list[Level]) -> list[np.ndarray]:
    """Continuation counts, except where nothing can come before: at the highest order and after START."""
    adjusted = []
    for level, above in zip(levels, [*levels[1:], None], strict=True):
        before = level.counts if above is None else np.bincount(above.suffixes, minlength=len(level.counts))
        adjusted.append(np.where(before > 0, before, level.counts).astype(np.int32))
    adjusted[0][START] = 0
    return adjusted


def estimate_discounts(counts: list[np.ndarray], scale: float = 1.0) -> np.ndarray:
    """Dk = k - (k + 1) Y n(k+1) / n(k), with Y = n1 / (n1 + 2 n2). One row an order."""
    rows = []
    for level in counts:
        n = np.bincount(np.minimum(level, CLASSES + 2), minlength=CLASSES + 3)
        if n[1 : CLASSES + 2].all():
            y = n[1] / (n[1] + 2 * n[2])
            rows.append([k - (k + 1) * y * n[k + 1] / n[k] for k in range(1, CLASSES + 1)])
        else:
            rows.append(list(FALLBACK_DISCOUNTS))
    return np.clip(np.array(rows) * scale, LEAST_DISCOUNT, np.arange(1, CLASSES + 1))


def kneser_ney(
    levels: list[Level], counts: list[np.ndarray], discounts: np.ndarray, base: np.ndarray | None = None
) -> Ngram:
    """The unigrams back off to `base`, by token, or to the uniform distribution."""
    probabilities: list[np.ndarray] = []
    backoffs, lower = [], np.array([1 / (len(levels[0].tokens) - 1)])
    for level, level_counts, row in zip(levels, counts, discounts, strict=True):
        taken = np.append(0, row)[np.minimum(level_counts, CLASSES)]
        totals = np.maximum(np.bincount(level.contexts, level_counts, len(lower)), 1)
        gamma = np.bincount(level.contexts, taken, len(lower)) / totals
        shorter = lower[level.suffixes] if base is None or probabilities else base
        lower = (level_counts - taken) / totals[level.contexts] + gamma[level.contexts] * shorter
        probabilities.append(lower)
        backoffs.append(gamma)
    probabilities[0][START] = 0
    return Ngram(levels, probabilities, backoffs)


def tune_discounts(
    levels: list[Level], counts: list[np.ndarray], discounts: np.ndarray, held_out: Strings, rounds: int = 4
) -> np.ndarray:
    """The discounts under which the held-out sentences are likeliest. Unknown tokens are -1.

    With all else fixed a token's probability is linear in one discount, so each takes Newton steps in turn. A prior
    around the formulas' values keeps a small held-out set from deciding too much.
    """
    tokens = padded(held_out)
    scored = tokens > START
    terms = [
        _HeldOutTerms.of(level, level_counts, contexts[scored], grams[scored])
        for level, level_counts, (contexts, grams) in zip(levels, counts, locate(levels, tokens), strict=True)
    ]
    tuned, stiffness = discounts.copy(), 20.0
    for _ in range(rounds):
        # The full probability is offsets[k] + factors[k] * (the probability at order k).
        offsets, factors = [np.zeros(scored.sum())], [np.ones(scored.sum())]
        for term, row in zip(terms[:0:-1], tuned[:0:-1], strict=True):
            offsets.insert(0, offsets[0] + factors[0] * term.own(row))
            factors.insert(0, factors[0] * term.gamma(row))
        lower = np.full(scored.sum(), 1 / (len(levels[0].tokens) - 1))
        for term, row, prior, offset, factor in zip(terms, tuned, discounts, offsets, factors, strict=True):
            for k in range(CLASSES):
                full = offset + factor * (term.own(row) + term.gamma(row) * lower)
                slopes = factor * (term.followers[k] * lower - term.member[k]) / full
                step = (slopes.sum() - stiffness * (row[k] - prior[k])) / (np.square(slopes).sum() + stiffness)
                row[k] = np.clip(row[k] + step, max(LEAST_DISCOUNT, row[k] / 2), k + 1)
            lower = term.own(row) + term.gamma(row) * lower
    return tuned


class _HeldOutTerms(NamedTuple):
    """One order's counts for each held-out token, as shares of its context's total."""

    share: np.ndarray
    member: np.ndarray
    followers: np.ndarray
    unseen: np.ndarray

    @classmethod
    def of(cls, level: Level, counts: np.ndarray, contexts: np.ndarray, grams: np.ndarray) -> "_HeldOutTerms":
        first, end = np.searchsorted(level.contexts, contexts), np.searchsorted(level.contexts, contexts, "right")

        def sums(values: np.ndarray) -> np.ndarray:
            running = np.append(0, np.cumsum(values))
            return running[end] - running[first]

        totals, own = np.maximum(sums(counts), 1), np.where(grams >= 0, counts[grams], 0)
        classes = range(1, CLASSES + 1)
        member = np.array([np.minimum(own, CLASSES) == k for k in classes]) / totals
        followers = np.array([sums(np.minimum(counts, CLASSES) == k) for k in classes]) / totals
        return cls(own / totals, member, followers, first == end)

    def own(self, discounts: np.ndarray) -> np.ndarray:
        return self.share - (discounts[:, None] * self.member).sum(0)

    def gamma(self, discounts: np.ndarray) -> np.ndarray:
        return self.unseen + (discounts[:, None] * self.followers).sum(0)
