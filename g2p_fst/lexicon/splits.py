"""Divides a lexicon into words to learn from and words to test on."""

import random
import zlib
from collections import Counter
from collections.abc import Iterator, Sequence

from g2p_fst.errors import InputError
from g2p_fst.lexicon.entries import Entry
from g2p_fst.progress import count_of

Split = tuple[list[Entry], list[Entry]]  # to learn from, and to test on

STEM_LETTERS = 6
HELD_OUT_SHARE = 0.08
MOST_HELD_OUT = 6_000
SHORTEST_STEM, LONGEST_ENDING, ENDINGS = 3, 4, 25


def hold_out(entries: Sequence[Entry]) -> Split:
    """The entries to learn from, and the others. Words that start alike go the same way."""
    limit = min(HELD_OUT_SHARE, MOST_HELD_OUT / len(entries)) * (1 << 32)
    sides: Split = [], []
    for entry in entries:
        sides[zlib.crc32(entry.word.lower()[:STEM_LETTERS].encode()) < limit].append(entry)
    return sides if sides[0] else (list(entries), [])


def folds(entries: Sequence[Entry], count: int, by_stem: bool, seed: int = 0) -> Iterator[Split]:
    """For each fold: the other entries, and its own. A word's variants and its other cases are never parted."""
    words = sorted({entry.word.lower() for entry in entries})
    groups = stem_groups(words) if by_stem else [[word] for word in words]
    if len(groups) < count:
        have = count_of(len(groups), "stem" if by_stem else "word")
        raise InputError(f"the lexicon has {have}, too few to divide into {count} parts", entries[0].source or None)
    random.Random(seed).shuffle(groups)
    sizes, fold_of = [0] * count, dict[str, int]()
    for group in groups:
        smallest = sizes.index(min(sizes))
        sizes[smallest] += len(group)
        fold_of |= dict.fromkeys(group, smallest)
    numbers = [fold_of[entry.word.lower()] for entry in entries]
    for fold in range(count):
        rows = list(zip(entries, numbers, strict=True))
        yield [entry for entry, own in rows if own != fold], [entry for entry, own in rows if own == fold]


def stem_groups(words: Sequence[str]) -> list[list[str]]:
    """Joins the words that differ only in their endings (Demberg 2006, 4.1).

    The endings are those that most often turn one listed word into another.
    """
    listed = set(words)
    splits = [(word, cut) for word in words for cut in range(max(SHORTEST_STEM, len(word) - LONGEST_ENDING), len(word))]
    counts = Counter(word[cut:] for word, cut in splits if word[:cut] in listed)
    endings = {ending for ending, count in counts.most_common(ENDINGS) if count > 1}
    leader: dict[str, str] = {}

    def root(word: str) -> str:
        while word in leader:
            word = leader[word]
        return word

    for word, cut in splits:
        if word[cut:] in endings and (own := root(word)) != (stem := root(word[:cut])):
            leader[own] = stem
    groups: dict[str, list[str]] = {}
    for word in words:
        groups.setdefault(root(word), []).append(word)
    return list(groups.values())
