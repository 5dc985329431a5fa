"""Cuts many IPA transcriptions into symbols at once.

They fall into pieces where no symbol can go on. Few pieces differ, and only those are shown to the segmenter.
"""

from collections.abc import Collection, Sequence

import numpy as np

from fst.layout import Strings
from fst.strings import BLOCK, concatenated, numbered, numbered_runs, pack, paired, substituted
from g2p_fst.lexicon.packed import Pronunciations
from g2p_fst.symbols.ipa import JOINER, joiner, segmenter
from g2p_fst.symbols.notation import PRIMARY, SECONDARY
from g2p_fst.symbols.orthography import code_points

LONGEST_PIECE = 100
"""Numbering longer ones would take longer than it saves."""


def cut_ipa(texts: Sequence[str], phones: Collection[str]) -> Pronunciations:
    segment, joins, numbers = segmenter(phones), joiner(phones), dict[str, int]()

    def symbols_of(piece: str) -> list[int]:
        symbols = segment(piece.replace(PRIMARY, " ˈ").replace(SECONDARY, " ˌ"))
        return [numbers.setdefault(own, len(numbers)) for own in " ".join(symbols).replace(JOINER, "").split()]

    def cut(some: Sequence[str]) -> Strings:
        block = code_points(some)
        codes, items = numbered(block.items)
        characters = list(map(chr, codes.tolist()))
        pairs, pair_at = numbered(paired(np.roll(items, 1), items, len(codes)))
        parting = [not joins(characters[pair // len(codes)], characters[pair % len(codes)]) for pair in pairs.tolist()]
        is_start = np.array([*parting, True])[np.append(pair_at, -1)]
        is_start[block.bounds] = True
        starts = np.flatnonzero(is_start)
        if np.diff(starts).max(initial=0) > LONGEST_PIECE:
            return pack(list(map(symbols_of, some)))
        pieces, piece_at = numbered_runs(items, np.diff(starts))
        table = pack([symbols_of("".join(characters[item] for item in piece)) for piece in pieces])
        return substituted(Strings(block.total, np.searchsorted(starts, block.bounds), piece_at), table)

    parts = [cut(texts[first : first + BLOCK]) for first in range(0, len(texts), BLOCK)]
    return Pronunciations.renumbered(list(numbers), concatenated(parts))
