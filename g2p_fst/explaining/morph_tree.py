"""A word's morphs as a tree. The morphology gives only their order, so prefixes bind first, and then suffixes."""

from collections.abc import Sequence
from typing import NamedTuple

from g2p_fst.morphology.analyzer import Morph
from g2p_fst.morphology.morphemes import ENDING, LINK, STEM, SUFFIX


class Branch(NamedTuple):
    name: str
    children: list["Branch | Morph"]


def morph_tree(morphs: Sequence[Morph]) -> Branch | Morph:
    """Members make a compound, and the endings after the last one inflect it all."""
    last = max((place for place, morph in enumerate(morphs) if morph.kind != ENDING), default=0)
    members: list[Branch | Morph] = []
    prefixes: list[Branch | Morph] = []
    for morph in morphs[: last + 1]:
        if morph.kind == STEM:
            members.append(_joined("prefixed", [*prefixes, morph]))
            prefixes = []
        elif morph.kind in (SUFFIX, ENDING) and members and not prefixes:
            members[-1] = Branch("derived" if morph.kind == SUFFIX else "inflected", [members[-1], morph])
        else:
            (members if morph.kind == LINK else prefixes).append(morph)
    return _joined("inflected", [_joined("compound", members + prefixes), *morphs[last + 1 :]])


def _joined(name: str, parts: list[Branch | Morph]) -> Branch | Morph:
    return parts[0] if len(parts) == 1 else Branch(name, parts)
