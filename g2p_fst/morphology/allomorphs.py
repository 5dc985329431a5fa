"""The forms in which a stem with known sounds is written, and what may follow each."""

from collections.abc import Iterator, Sequence
from itertools import takewhile
from typing import NamedTuple

from fst.cascade import Cascade
from fst.machine import Machine, labels_of
from fst.strings import pack, unpack
from g2p_fst.morphology.alternations import Alternator, Sounded
from g2p_fst.morphology.morphemes import ENDING, GUESSED_STEM, LINK, PREFIXES, STEM, Affix, Boundary, Word, boundary_of
from g2p_fst.morphology.tables import Morphology
from g2p_fst.symbols.chunks import Chunk
from g2p_fst.symbols.hints import is_stem

SPELLINGS, ANALYSES = 3, 12


class KnownStem(NamedTuple):
    sounded: Sounded
    origin: str
    """File and line."""
    words: tuple[Word, ...] = ()
    """What the linguist says it is. With none, it is whatever the stem list has under its letters, or anything."""
    is_listed: bool = False
    sense: int = 0
    rank: int = 0
    """Among the pronunciations of one spelling."""
    is_capitalized: bool = False


class Followers(NamedTuple):
    affixes: frozenset[tuple[str, str]] | None = None
    """The boundary and first letter of each suffix, link or ending. None allows all."""
    stems: bool = True
    end: bool = True
    next_sounds: Chunk | None = None
    """Of that first letter."""
    binding: bool = True


class Allomorph(NamedTuple):
    sounded: Sounded
    followers: Followers
    stem: KnownStem
    divisions: frozenset[tuple[str, ...]] = frozenset()
    """Its letters with boundaries among them, where the morphology can take it for several morphs."""


def allomorphs(
    stems: Sequence[KnownStem], morphology: Morphology, machines: dict[str, Machine], alternator: Alternator
) -> list[Allomorph]:
    listed: dict[str, list[Word]] = {}
    for row in morphology.stems:
        listed.setdefault("".join(row.parts), []).append(row.word)
    affixes = [affix for affix in (*morphology.affixes, *morphology.endings) if affix.kind not in PREFIXES]
    found, fitting = [], dict[tuple[Word, ...], set[Affix]]()
    for stem, spellings in zip(stems, _spellings(stems, affixes, machines["allomorphs"]), strict=True):
        words = stem.words or tuple(listed.get(stem.sounded.letters, ()))
        if words not in fitting:
            fitting[words] = _fitting(words, affixes) if words else set(affixes)
        for letters, contexts in spellings.items():
            own = [(affix, first) for group, first in contexts for affix in group if affix in fitting[words]]
            is_bare = any(not group for group, _ in contexts)
            # With no class to go by, an altered form needs an affix that can be seen, and must be no other stem.
            if not is_bare and not words:
                own = [(affix, first) for affix, first in own if first and letters not in listed]
            followers = Followers()
            if not (is_bare and (stem.is_listed or not stem.words)):
                overt = frozenset((boundary_of(affix).symbol, first) for affix, first in own if first)
                empty = {affix.kind for affix, first in own if not first}
                followers = Followers(overt, LINK in empty, is_bare or bool(empty - {LINK}))
                followers = Followers() if not is_bare and followers.end else followers
            if own or is_bare:
                found.append(Allomorph(alternator.respelt(stem.sounded, letters), followers, stem))
    divisions = _divisions([own.sounded.letters for own in found], machines["morphology"])
    return [own._replace(divisions=divided) for own, divided in zip(found, divisions, strict=True)]


def _fitting(words: Sequence[Word], affixes: list[Affix]) -> set[Affix]:
    """The affixes that can come next, also after endings with no letters."""
    reached, fitting = list(words), set()
    for word in reached:
        own = [affix for affix in affixes if affix.attaches.fits(word)]
        passed = (affix.yields for affix in own if affix.kind == ENDING and not affix.form and any(affix.yields))
        reached += {yields.applied_to(word) for yields in passed}.difference(reached)
        fitting.update(own)
    return fitting


def _spellings(
    stems: Sequence[KnownStem], affixes: list[Affix], rules: Machine
) -> list[dict[str, list[tuple[list[Affix], str]]]]:
    """By stem and spelling: the affixes before which the rules spell it so, and their first letter. None is bare."""
    groups: dict[tuple[str, ...], list[Affix]] = {("",): []}
    for affix in affixes:  # those that begin alike have the same effect
        groups.setdefault((affix.trigger, affix.kind, affix.form[:2]), []).append(affix)
    labels, tails = labels_of(rules.inputs), []
    for group in groups.values():
        symbols = [s for a in group[:1] for s in (a.trigger, boundary_of(a).symbol * bool(a.form), *a.form)]
        tails.append([labels[symbol] for symbol in symbols if symbol])
    heads = [[labels[Boundary(STEM).symbol], *map(labels.__getitem__, stem.sounded.letters)] for stem in stems]
    found = Cascade([rules], 0).search(pack([head + tail for head in heads for tail in tails]), SPELLINGS)
    names, members = ["+" if len(name) > 1 else name for name in rules.outputs], list(groups.values())
    spellings: list[dict[str, list[tuple[list[Affix], str]]]] = [{} for _ in stems]
    for index, written in zip(found.strings.tolist(), unpack(found.outputs), strict=True):
        letters, _, rest = "".join(map(names.__getitem__, written[1:])).partition("+")
        if letters:
            spellings[index // len(tails)].setdefault(letters, []).append((members[index % len(tails)], rest[:1]))
    return spellings


def _divisions(spellings: list[str], morphology: Machine) -> Iterator[frozenset[tuple[str, ...]]]:
    labels = labels_of(morphology.inputs)
    strings = [list(takewhile(bool, (labels.get(letter, 0) for letter in letters))) for letters in spellings]
    found = Cascade([morphology], 0).search(pack(strings), 1, beam=12.0, limit=ANALYSES)
    divisions: list[set[tuple[str, ...]]] = [set() for _ in spellings]
    for index, written in zip(found.strings.tolist(), unpack(found.outputs), strict=True):
        symbols = tuple(morphology.outputs[label] for label in written)
        if len(symbols) > len(spellings[index]) + 1 and not any(is_stem(s, GUESSED_STEM.symbol) for s in symbols):
            divisions[index].add(symbols)
    return map(frozenset, divisions)
