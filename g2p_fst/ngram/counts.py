"""N-gram counts as a trie of arrays, one level an order."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fst.layout import Strings
from fst.memory import release_memory

START, END = 0, 1
FIRST_TOKEN = 2


class Level(NamedTuple):
    """The n-grams of one order, sorted by context and token. Unigrams are numbered as their tokens, in context 0."""

    contexts: np.ndarray
    """The n-gram without its last token, as an index into the level below."""
    suffixes: np.ndarray
    """The n-gram without its first token, likewise."""
    tokens: np.ndarray
    counts: np.ndarray


def padded(sentences: Strings) -> np.ndarray:
    """All sentences in a row, each between START and END."""
    tokens = np.full(len(sentences.items) + 2 * sentences.total, START, np.int32)
    shifts, inside = 2 * np.arange(sentences.total), np.ones(len(tokens), bool)
    ends = sentences.bounds[1:] + shifts + 1
    inside[sentences.bounds[:-1] + shifts] = inside[ends] = False
    tokens[inside], tokens[ends] = sentences.items, END
    return tokens


def count(sentences: Strings, vocabulary: int, order: int) -> list[Level]:
    """Tokens are numbered from FIRST_TOKEN, below `vocabulary`. Orders longer than every sentence are left out."""
    tokens, parents, weights = _prefix_tree(sentences, vocabulary)
    nothing, unigrams = np.zeros(vocabulary, np.int32), np.bincount(tokens, weights, vocabulary).astype(np.int64)
    levels = [Level(nothing, nothing, np.arange(vocabulary, dtype=np.int32), unigrams)]
    # The nodes are kept sorted by the n-gram that ends there. A stable sort by the token before gives the next order.
    ends = firsts = np.argsort(tokens, kind="stable").astype(np.int32)
    ending_at = tokens.astype(np.int32)
    grams = ending_at[ends]
    while len(levels) < order:
        release_memory()
        firsts = parents[firsts]
        if not len(kept := np.flatnonzero(firsts >= 0).astype(np.int32)):
            break
        kept = kept[np.argsort(tokens[firsts[kept]], kind="stable")]  # a radix sort, for such small numbers
        ends, firsts, grams = ends[kept], firsts[kept], grams[kept]
        del kept
        before = tokens[firsts]
        is_new = np.append(True, (before[1:] != before[:-1]) | (grams[1:] != grams[:-1]))
        starts = np.flatnonzero(is_new)
        counts, last = np.add.reduceat(weights[ends], starts, dtype=np.int32), ends[starts]
        levels.append(Level(ending_at[parents[last]], grams[starts], tokens[last].astype(np.int32), counts))
        ending_at[ends] = grams = np.cumsum(is_new, dtype=np.int32) - 1
    return levels


def _prefix_tree(sentences: Strings, vocabulary: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """By node: its token, its parent or -1, and how many sentences pass it. Most words share their beginnings."""
    places, remaining = sentences.bounds[:-1], np.diff(sentences.bounds)
    items = np.append(sentences.items.astype(np.min_scalar_type(vocabulary)), np.uint8(END))
    tokens, parents, weights = [np.array([START], items.dtype)], [np.array([-1], np.int32)], [np.array([len(places)])]
    nodes, size = np.zeros(len(places), np.int64), 1
    while len(places):
        keys = nodes * vocabulary + np.where(remaining > 0, items[places], END)
        order = np.argsort(keys, kind="stable")
        keys, places, remaining = keys[order], places[order], remaining[order]
        is_new = np.append(True, keys[1:] != keys[:-1])
        starts, going_on = np.flatnonzero(is_new), remaining > 0
        parent, token = np.divmod(keys[starts], vocabulary)
        tokens.append(token.astype(items.dtype))
        parents.append(parent.astype(np.int32))
        weights.append(np.diff(starts, append=len(keys)).astype(np.int32))
        nodes, size = (np.cumsum(is_new) + (size - 1))[going_on], size + len(starts)
        places, remaining = places[going_on] + 1, remaining[going_on] - 1
    return np.concatenate(tokens), np.concatenate(parents), np.concatenate(weights, dtype=np.int32)


def locate(levels: list[Level], tokens: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """For each order: the context and the n-gram that end in each of the padded tokens, or -1 if never counted."""
    vocabulary = len(levels[0].tokens)
    grams = tokens
    yield np.zeros(len(tokens), np.int64), grams
    for level in levels[1:]:
        contexts = np.where(tokens == START, -1, np.roll(grams, 1)).astype(np.int64)
        keys, wanted = level.contexts.astype(np.int64) * vocabulary + level.tokens, contexts * vocabulary + tokens
        places = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
        grams = np.where((keys[places] == wanted) & (tokens >= 0), places, -1)
        yield contexts, grams
