"""Which characters a lexicon's words have, and what follows for reading other words."""

import unicodedata
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from fst.strings import BLOCK, SortedText, paired
from g2p_fst.symbols.characters import APOSTROPHES, HYPHENS, TYPED_BOUNDARY
from g2p_fst.symbols.orthography import code_points
from g2p_fst.symbols.variants import marks_in, plain_forms

FEW_DIGITS = FEW_HYPHENS = 0.1
FEW_SIGNS = 0.01
FEW_MARKS = 0.002
"""Shares of the words."""
ENOUGH_PAIRS = 5
ALIKE, UNLIKE = 0.9, 0.5
"""Shares of the pairs that sound the same."""

_WITHIN_WORDS = APOSTROPHES + TYPED_BOUNDARY + "\N{MIDDLE DOT}\N{HEBREW PUNCTUATION GERESH}"


@dataclass(frozen=True)
class Census:
    unteachable: str = ""
    """Digits and signs that too few words have for the n-gram to learn them."""
    essential: str = ""
    """Marks that are common, or that tell words apart."""
    omissible: str = ""
    """Marks, and letters with marks, whose words are also listed without them and then sound the same."""


def take_census(keys: Sequence[str], listing: SortedText) -> Census:
    """`keys` are all that the listing has."""
    counts, total = _words_having(keys), len(keys)
    marked = {character for character in counts if marks_in(character)}
    plain = {character: "".join(plain_forms(character, "", "")) for character in marked}
    bearing = [(word, character) for word in keys if not word.isascii() for character in marked.intersection(word)]
    twins = listing.find([word.replace(character, plain[character]) for word, character in bearing])
    pairs, alike = Counter[str](), Counter[str]()
    for (index, twin), own in zip(twins.items(), listing.find([bearing[n][0] for n in twins]).values(), strict=True):
        pairs[bearing[index][1]] += 1
        alike[bearing[index][1]] += not set(own.split("\t")[1::2]).isdisjoint(twin.split("\t")[1::2])
    essential = []
    for mark in marks_in("".join(marked)):
        bearers = [character for character in marked if mark in marks_in(character)]
        words, tried, agreeing = (sum(table[own] for own in bearers) for table in (counts, pairs, alike))
        if words >= FEW_MARKS * total or (tried >= ENOUGH_PAIRS and agreeing < UNLIKE * tried):
            essential.append(mark)
    omissible = [own for own, tried in pairs.items() if tried >= ENOUGH_PAIRS and alike[own] >= ALIKE * tried]
    return Census(*("".join(sorted(own)) for own in (_unteachable(keys, counts), essential, omissible)))


def _words_having(words: Sequence[str]) -> Counter[str]:
    """By character."""
    counts = Counter[str]()
    for first in range(0, len(words), BLOCK):
        characters = code_points(words[first : first + BLOCK])
        owners = np.repeat(np.arange(characters.total, dtype=np.int32), np.diff(characters.bounds))
        pairs = np.sort(paired(characters.items, owners, BLOCK))
        codes = pairs[np.diff(pairs, prepend=np.int32(-1)) > 0] // BLOCK
        starts = np.flatnonzero(np.diff(codes, prepend=np.int32(-1)))
        sizes = np.diff(starts, append=len(codes))
        counts.update(dict(zip(map(chr, codes[starts].tolist()), sizes.tolist(), strict=True)))
    return counts


def _unteachable(words: Collection[str], counts: Mapping[str, int]) -> list[str]:
    """Digits stand or fall together: where they mark tones, the rarest tone is no stray."""
    kinds = {own: unicodedata.category(own)[0] for own in counts if own not in _WITHIN_WORDS}
    digits = {own for own, kind in kinds.items() if kind == "N"}
    numbered = len(words) - sum(map(digits.isdisjoint, words)) if digits else 0
    signs = [own for own, kind in kinds.items() if kind in "PS"]
    strays = [own for own in signs if counts[own] < (FEW_HYPHENS if own in HYPHENS else FEW_SIGNS) * len(words)]
    return [*strays, *(digits if numbered < FEW_DIGITS * len(words) else ())]
