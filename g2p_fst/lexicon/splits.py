"""Divides a lexicon so that a word's inflections stay together."""

import zlib
from collections.abc import Sequence

from g2p_fst.lexicon.entries import Entry

STEM_LETTERS = 6
HELD_OUT_SHARE = 0.08
MOST_HELD_OUT = 6_000


def hold_out(entries: Sequence[Entry]) -> tuple[list[Entry], list[Entry]]:
    """The entries to learn from, and the others. Words that start alike go the same way."""
    limit = min(HELD_OUT_SHARE, MOST_HELD_OUT / len(entries)) * (1 << 32)
    sides: tuple[list[Entry], list[Entry]] = [], []
    for entry in entries:
        sides[zlib.crc32(entry.word.lower()[:STEM_LETTERS].encode()) < limit].append(entry)
    return sides if sides[0] else (list(entries), [])
