"""Entropy pruning (Stolcke 1998): drop the n-grams whose loss changes the model least."""

import numpy as np

from g2p_fst.ngram.counts import Level
from g2p_fst.ngram.smoothing import Ngram

TINY = 1e-12


def prune(ngram: Ngram, size: int) -> Ngram:
    """At most `size` n-grams, or only the unigrams, which always stay."""
    if size >= sum(len(level.tokens) for level in ngram.levels):
        return ngram
    worth = [np.full(len(ngram.levels[0].tokens), np.inf)]
    worth += [_entropy_rise(ngram, order) for order in range(1, len(ngram.levels))]
    # An n-gram is reached through its context and backs off to its suffix, so both are worth as much as it is.
    for order in range(len(worth) - 1, 0, -1):
        np.maximum.at(worth[order - 1], ngram.levels[order].contexts, worth[order])
        np.maximum.at(worth[order - 1], ngram.levels[order].suffixes, worth[order])
    every, size = np.concatenate(worth), max(size, len(worth[0]))
    least = np.partition(every, -size)[-size]
    kept = every > least
    kept[np.flatnonzero(every == least)[: size - np.count_nonzero(kept)]] = True
    return _keep(ngram, np.split(kept, np.cumsum([len(level) for level in worth])[:-1]))


def _leftovers(level: Level, own: np.ndarray, lower: np.ndarray, contexts: int) -> tuple[np.ndarray, np.ndarray]:
    """For each context, the probability that its n-grams leave over: at this order, and at the one below."""
    here, below = (np.maximum(1 - np.bincount(level.contexts, mass, contexts), TINY) for mass in (own, lower))
    return here, below


def _entropy_rise(ngram: Ngram, order: int) -> np.ndarray:
    """Contexts are weighted by their counts: Kneser-Ney's lower orders are no estimate of how often one occurs."""
    level, own = ngram.levels[order], ngram.probabilities[order]
    lower = ngram.probabilities[order - 1][level.suffixes]
    here, below = (mass[level.contexts] for mass in _leftovers(level, own, lower, len(ngram.backoffs[order])))
    backoff = (here + own) / (below + lower)
    change = own * np.log(backoff * lower / own) + here * np.log(backoff / ngram.backoffs[order][level.contexts])
    return -ngram.levels[order - 1].counts[level.contexts] * change


def _keep(ngram: Ngram, kept: list[np.ndarray]) -> Ngram:
    levels, probabilities, backoffs = ngram.levels[:1], ngram.probabilities[:1], ngram.backoffs[:1]
    for order in range(1, len(kept)):
        if not kept[order].any():
            break
        renumbered = (np.cumsum(kept[order - 1]) - 1).astype(np.int32)
        contexts, suffixes, tokens, counts = (column[kept[order]] for column in ngram.levels[order])
        level = Level(renumbered[contexts], renumbered[suffixes], tokens, counts)
        own = ngram.probabilities[order][kept[order]]
        here, below = _leftovers(level, own, probabilities[-1][level.suffixes], len(probabilities[-1]))
        levels.append(level)
        probabilities.append(own)
        backoffs.append(here / below)
    return Ngram(levels, probabilities, backoffs)
