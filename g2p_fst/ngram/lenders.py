"""The entries that are worth lending to longer words: those whose sounds do not follow from their letters."""

import numpy as np

from fst.layout import Strings
from fst.machine import Symbols
from fst.strings import select
from g2p_fst.ngram.graphones import Aligned
from g2p_fst.symbols.notation import Notation

SHARE, FEWEST, MOST = 0.025, 200, 20_000
"""Of the entries. Lending more regular ones than these gained nothing on dev words, and caught chance likenesses."""
SHORTEST, LONGEST = 4, 16
PRIOR_LETTERS = 2.0
EXAMINED = 5
"""For each lender that is wanted, so many entries are looked at."""


def choose_lenders(aligned: Aligned, count: int, alphabet: Symbols, notation: Notation) -> np.ndarray:
    """Among the first `count` aligned entries. A word lends all its entries or none.

    An entry is left out if its most surprising letter lies in a shorter lender at its start or end, as in most
    inflected forms and compounds.
    """
    letters = select(aligned.letters, np.arange(count))
    phones = np.unique([" ".join(notation.phones(chunk)) for chunk in aligned.inventory], return_inverse=True)[1]
    sounds = phones[aligned.chunks[: len(letters.items)]]
    surprises = _surprises(letters, sounds, len(alphabet))
    worst, lengths = np.maximum.reduceat(surprises, letters.bounds[:-1]), np.diff(letters.bounds)
    spelt, spoken = (_as_text(items) for items in (letters.items, sounds))
    bounds, entries = letters.bounds.tolist(), dict[str, list[int]]()
    is_letter = np.array([len(letter) == 1 and (letter.isalpha() or not letter.isascii()) for letter in alphabet])
    usable = np.minimum.reduceat(is_letter[letters.items], letters.bounds[:-1]) & (lengths >= SHORTEST)
    for entry in np.flatnonzero(usable & (lengths <= LONGEST)).tolist():
        entries.setdefault(spelt[bounds[entry] : bounds[entry + 1]], []).append(entry)
    ranks = worst.tolist()
    surprise_of = {word: min(map(ranks.__getitem__, own)) for word, own in entries.items()}
    wanted = min(max(FEWEST, round(SHARE * count)), MOST)
    words = sorted(entries, key=lambda word: -surprise_of[word])[: EXAMINED * wanted]
    kept: dict[str, str] = {}
    for word in sorted(words, key=len):
        first, size = bounds[entries[word][0]], len(word)
        own, place = spoken[first : first + size], int(surprises[first : first + size].argmax())
        heads = (kept.get(word[:end], "?")[:-1] == own[: end - 1] for end in range(max(place + 1, SHORTEST), size))
        tails = (
            kept.get(word[start:], "?")[1:] == own[start + 1 :] for start in range(SHORTEST, min(place + 1, size - 2))
        )
        if not any(heads) and not any(tails):
            kept[word] = own
    chosen = [word for word in words if word in kept][:wanted]
    return np.array([entry for word in chosen for entry in entries[word]], np.int64)


def _as_text(items: np.ndarray) -> str:
    return items.astype("<u4").tobytes().decode("utf-32-le", "surrogatepass")


def _surprises(letters: Strings, sounds: np.ndarray, size: int) -> np.ndarray:
    """By letter: -log p(its phones | it and its neighbours), with the letter itself left out of the counts."""
    own = letters.items.astype(np.int64)
    before, after = np.roll(own, 1), np.roll(own, -1)
    before[letters.bounds[:-1]] = after[letters.bounds[1:] - 1] = 0
    width = int(sounds.max()) + 1

    def others(keys: np.ndarray) -> np.ndarray:
        if keys.max() > 1 << 24:
            keys = np.searchsorted(np.unique(keys), keys)
        return np.bincount(keys)[keys] - 1

    windows = (before * size + own) * size + after
    alone = (others(own * width + sounds) + 0.5) / (others(own) + 1)
    return np.asarray(
        -np.log((others(windows * width + sounds) + PRIOR_LETTERS * alone) / (others(windows) + PRIOR_LETTERS))
    )
