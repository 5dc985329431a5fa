"""N-gram counts as a trie of arrays, one level an order."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fst.layout import Strings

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
    shifts = 2 * np.arange(sentences.total) + 1
    tokens[np.arange(len(sentences.items)) + np.repeat(shifts, np.diff(sentences.bounds))] = sentences.items
    tokens[sentences.bounds[1:] + shifts] = END
    return tokens


def count(sentences: Strings, vocabulary: int, order: int) -> list[Level]:
    """Tokens are numbered from FIRST_TOKEN, below `vocabulary`. Orders longer than every sentence are left out."""
    tokens = padded(sentences)
    nothing = np.zeros(vocabulary, np.int32)
    levels = [Level(nothing, nothing, np.arange(vocabulary, dtype=np.int32), np.bincount(tokens, minlength=vocabulary))]
    ending_at = tokens.copy()
    # Places are kept sorted by the n-gram that ends there, so each further order only sorts within short runs.
    places = np.argsort(tokens, kind="stable").astype(np.int32)
    grams = tokens[places]
    while len(levels) < order:
        going_on = tokens[places] != END
        places = places[going_on] + 1
        if not len(places):
            break
        keys = grams[going_on].astype(np.int64) * vocabulary + tokens[places]
        by_key = np.argsort(keys, kind="stable")
        keys, places = keys[by_key], places[by_key]
        is_first = np.concatenate([[True], keys[1:] != keys[:-1]])
        firsts = np.flatnonzero(is_first)
        contexts, last = np.divmod(keys[firsts], vocabulary)
        counts = np.diff(firsts, append=len(keys)).astype(np.int32)
        levels.append(Level(contexts.astype(np.int32), ending_at[places[firsts]], last.astype(np.int32), counts))
        grams = np.cumsum(is_first, dtype=np.int32) - 1
        ending_at[places] = grams
    return levels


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
