"""The entries that are worth lending to longer words: those whose sounds do not follow from their letters."""

import numpy as np

from fst.layout import Strings
from fst.machine import Symbols
from fst.memory import release_memory
from fst.strings import blocks, numbered, paired, select, span, tally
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
    letters = span(aligned.letters, 0, count)
    phones = np.unique([" ".join(notation.phones(chunk)) for chunk in aligned.inventory], return_inverse=True)[1]
    phones = phones.astype(np.min_scalar_type(len(phones)))
    sounds = letters._replace(items=phones[aligned.chunks[: len(letters.items)]])
    surprise, cases = _surprises(letters, sounds.items, len(alphabet))
    release_memory()
    is_letter = np.array([len(letter) == 1 and (letter.isalpha() or not letter.isascii()) for letter in alphabet])
    lengths = np.diff(letters.bounds)
    only_letters = np.minimum.reduceat(is_letter[letters.items], letters.bounds[:-1])
    usable = np.flatnonzero(only_letters & (lengths >= SHORTEST) & (lengths <= LONGEST))
    worst = np.concatenate([np.maximum.reduceat(surprise[own.items], own.bounds[:-1]) for own in blocks(cases)])
    wanted = min(max(FEWEST, round(SHARE * count)), MOST)
    examined = _most_surprising(letters, usable, worst[usable], EXAMINED * wanted)
    letters, sounds, cases = (select(own, examined) for own in (letters, sounds, cases))
    spelt, spoken, surprises = _as_text(letters.items), _as_text(sounds.items), surprise[cases.items]
    bounds, entries = letters.bounds.tolist(), dict[str, list[int]]()
    for entry in range(len(examined)):
        entries.setdefault(spelt[bounds[entry] : bounds[entry + 1]], []).append(entry)
    words = list(entries)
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
    return examined[np.array([entry for word in chosen for entry in entries[word]], np.int64)]


def _most_surprising(letters: Strings, entries: np.ndarray, surprises: np.ndarray, most: int) -> np.ndarray:
    """The entries of so many words, word by word. A word is as surprising as its least surprising entry."""
    rows = np.zeros((len(entries), LONGEST), np.min_scalar_type(letters.items.max()))
    rows[np.arange(LONGEST) < np.diff(letters.bounds)[entries, None]] = select(letters, entries).items
    _, firsts, words = np.unique(rows.view(f"S{LONGEST * rows.itemsize}")[:, 0], return_index=True, return_inverse=True)
    least = np.full(len(firsts), np.inf)
    np.minimum.at(least, words, surprises)
    ranks = np.argsort(np.lexsort((firsts, -least)))[words]
    chosen = np.flatnonzero(ranks < most)
    return entries[chosen[np.argsort(ranks[chosen], kind="stable")]]


def _as_text(items: np.ndarray) -> str:
    return items.astype("<u4").tobytes().decode("utf-32-le", "surrogatepass")


def _surprises(letters: Strings, sounds: np.ndarray, size: int) -> tuple[np.ndarray, Strings]:
    """-log p(a letter's phones | it and its neighbours), with the letter itself left out of the counts.

    There is one for each different case. The strings have each letter's case.
    """
    keys = np.roll(letters.items, 1)
    keys[letters.bounds[:-1]] = 0
    keys = paired(keys, np.roll(letters.items.astype(np.min_scalar_type(size)), -1), size)
    keys[letters.bounds[1:] - 1] -= keys[letters.bounds[1:] - 1] % size
    # Step by step, so that no more than two arrays of keys are alive.
    keys = numbered(keys)[1]
    keys = paired(keys, letters.items, size)
    windows, keys = numbered(keys)
    keys = paired(keys, sounds, width := int(sounds.max()) + 1)
    cases, keys = numbered(keys)
    counts, (window, sound) = tally(keys, len(cases)), np.divmod(cases, width)
    letter = windows[window] % size

    def others(groups: np.ndarray) -> np.ndarray:
        groups = numbered(groups)[1]
        return np.bincount(groups, counts)[groups] - 1

    alone = (others(letter * width + sound) + 0.5) / (others(letter) + 1)
    surprises = -np.log((counts - 1 + PRIOR_LETTERS * alone) / (others(window) + PRIOR_LETTERS))
    return surprises, letters._replace(items=keys)
