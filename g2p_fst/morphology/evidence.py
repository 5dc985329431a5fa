"""What the lexicon shows about sounds near boundaries, as costs beside an n-gram that knows nothing of them.

Three things are counted: the first phone of each kind of morpheme with the mark before it, each nucleus, and its
stress. An event costs -log p(event | its place in the word's structure) / p(event), if that is above 0.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import cache
from itertools import islice, pairwise, starmap
from operator import add
from typing import Any, NamedTuple, cast

import numpy as np

from fst.layout import Strings
from g2p_fst.morphology.morphemes import PREFIXES, STEM, Boundary
from g2p_fst.symbols.notation import BOUNDARY, MARKS, PRIMARY, SECONDARY, Notation

PRIOR_EVENTS = 5
MOST_PRIOR_WEIGHT = 200
_DIGITS = {"1": PRIMARY, "2": SECONDARY}

Event = tuple[Hashable, Hashable, str]
"""What it is compared with, its place, and what happened."""


class Place(NamedTuple):
    """A place in a word, as far as the costs depend on it."""

    kind: str = ""
    behaviour: str = ""
    fresh: bool = False
    """No phone of this morpheme has come yet, and it is not the first."""
    has_nucleus: bool = False
    mark: str = ""
    """The mark just read."""
    pending: str = ""
    """The stress of the next nucleus."""
    stressed: bool = False
    past_stem: bool = False
    """A stem has ended without the primary stress."""
    has_sounded: bool = False

    def at_boundary(self, boundary: Boundary) -> "Place":
        past_stem = not self.stressed and (self.past_stem or self.kind == STEM)
        kind, behaviour = boundary.kind, boundary.stress
        return self._replace(
            kind=kind, behaviour=behaviour, fresh=bool(self.kind), has_nucleus=False, past_stem=past_stem
        )

    def stress_of(self, nucleus: str, notation: Notation) -> str:
        return _DIGITS.get(nucleus[-1], "") if notation.stress == "digits" else self.pending

    def after(self, symbol: str, notation: Notation) -> "Place":
        if symbol in MARKS:
            return self._replace(mark=symbol, pending=self.pending if symbol == BOUNDARY else symbol)
        if symbol not in notation.nuclei:
            return self._replace(fresh=False, mark="", has_sounded=True)
        stressed = self.stressed or self.stress_of(symbol, notation) == PRIMARY
        return Place(self.kind, self.behaviour, False, True, "", "", stressed, self.past_stem and not stressed, True)

    def events(self, symbol: str, notation: Notation) -> Iterator[Event]:
        morpheme = self.kind, self.behaviour
        if symbol not in MARKS:
            yield "phone", morpheme * self.fresh, self.mark + symbol
        if symbol in notation.nuclei:
            stress = self.stress_of(symbol, notation)
            yield ("nucleus", stress), (morpheme, self.has_nucleus), symbol
            yield ("stress", self.stressed), (morpheme, self.has_nucleus, self.past_stem), stress


class Evidence:
    def __init__(self, words: Strings, items: Sequence[str | Boundary], notation: Notation) -> None:
        """Each word is its symbols with its boundaries among them, as places in `items`. It starts with a boundary."""
        self._notation, self._cost, self._costs = notation, cache(self._work_out_cost), cache(self._work_out_costs)
        self._spoken = _spoken(words, items)
        self._stress_obeyed = _obedience(words, items, notation)
        self._counts: Counter[Hashable] = Counter()
        for (place, symbol), count in _visits(words, items, notation).items():
            for general, special, outcome in place.events(symbol, notation):
                for key in ((general,), (general, None, outcome), (general, special), (general, special, outcome)):
                    self._counts[key] += count

    def spoken(self, boundary: Boundary) -> Counter[tuple[str, ...]]:
        """The phones that the lexicon has for the affixes with this boundary, if they have a listed pronunciation."""
        return self._spoken[boundary]

    def stress_agreement(self, boundary: Boundary) -> tuple[int, int]:
        """How many entries bear out the affix's stress behaviour, and how many go against it."""
        return self._stress_obeyed[boundary, True], self._stress_obeyed[boundary, False]

    def costs(self, place: Place, symbols: Sequence[str]) -> list[float]:
        """For symbols that are all nuclei, or none."""
        # The phone's own event and a nucleus's others each depend on only a part of the place.
        morpheme = place[:2] if place.fresh else ("", "")
        costs = self._costs(Place(*morpheme, place.fresh, mark=place.mark), symbols, 0, 1)
        if symbols[0] not in self._notation.nuclei:
            return costs
        syllable = Place(*place[:2], False, place.has_nucleus, "", place.pending, place.stressed, place.past_stem)
        return list(map(add, costs, self._costs(syllable, symbols, 1, None)))

    def _work_out_costs(self, place: Place, symbols: Sequence[str], first: int, end: int | None) -> list[float]:
        events = (islice(place.events(symbol, self._notation), first, end) for symbol in symbols)
        return [sum(starmap(self._cost, own)) for own in events]

    def _work_out_cost(self, general: Hashable, special: Hashable, outcome: str) -> float:
        counts = self._counts
        anywhere = (counts[general, None, outcome] + 0.5) / (counts[general,] + 1)
        prior = min(PRIOR_EVENTS / anywhere, MOST_PRIOR_WEIGHT)
        here = (counts[general, special, outcome] + prior * anywhere) / (counts[general, special] + prior)
        return max(0.0, math.log(anywhere / here))


def _visits(words: Strings, items: Sequence[str | Boundary], notation: Notation) -> Counter[tuple[Place, str]]:
    """How often each symbol is read at each place. All words take a step together."""
    places, numbers, visits = [Place()], {Place(): 0}, Counter[tuple[Place, str]]()

    @cache
    def onward(step: int) -> int:
        place, item = places[step // len(items)], items[step % len(items)]
        after = place.after(item, notation) if isinstance(item, str) else place.at_boundary(item)
        places.extend([after] * (numbers.setdefault(after, len(places)) == len(places)))
        return numbers[after]

    positions, ends, reached, taken = words.bounds[:-1], words.bounds[1:], np.zeros(words.total, np.int64), []
    while (going := positions < ends).any():
        positions, ends = positions[going] + 1, ends[going]
        taken.append(reached[going] * len(items) + words.items[positions - 1])
        steps, inverse = np.unique(taken[-1], return_inverse=True)
        reached = np.array(list(map(onward, steps.tolist())))[inverse]
    steps, counts = np.unique(np.concatenate([reached[:0], *taken]), return_counts=True)
    for step, count in zip(steps.tolist(), counts.tolist(), strict=True):
        if isinstance(item := items[step % len(items)], str):
            visits[places[step // len(items)], item] = count
    return visits


def _spoken(words: Strings, items: Sequence[str | Boundary]) -> dict[Boundary, Counter[tuple[str, ...]]]:
    labels = words.items[np.array([item not in MARKS for item in items], bool)[words.items]]
    starts = np.flatnonzero(np.array([isinstance(item, Boundary) for item in items], bool)[labels]).tolist()
    heard, spoken = labels.tolist(), defaultdict[Boundary, Counter[tuple[str, ...]]](Counter)
    morphs = Counter(tuple(heard[start:end]) for start, end in pairwise([*starts, len(heard)]))
    for (first, *sounds), count in morphs.items():
        if isinstance(boundary := items[first], Boundary) and boundary.pronunciations:
            spoken[boundary][tuple(str(items[label]) for label in sounds)] = count
    return spoken


def _obedience(words: Strings, items: Sequence[str | Boundary], notation: Notation) -> Counter[tuple[Boundary, bool]]:
    """Leaves out an affix that yields to a stress before its stem, or to a later suffix."""

    def among(test: Callable[[Any], bool], sort: type) -> np.ndarray:
        return np.array([isinstance(item, sort) and test(item) for item in items], bool)[words.items]

    nuclei, starts = np.flatnonzero(among(notation.nuclei.__contains__, str)), np.flatnonzero(among(bool, Boundary))
    primaries = np.append(np.flatnonzero(among(notation.is_primary, str)), len(words.items))
    # By word: the number of the nucleus with the first primary stress, and where it is.
    primary = np.searchsorted(nuclei, primaries[np.searchsorted(primaries, words.bounds[:-1])])
    stressed = np.append(nuclei, len(words.items))[primary]
    owners, places = np.searchsorted(words.bounds, starts, "right") - 1, np.arange(len(starts))
    bearer = np.searchsorted(starts, stressed, "right")[owners] - 1
    opens = among(lambda own: own.kind in (STEM, *PREFIXES), Boundary)[starts] | (starts == words.bounds[owners])
    members, last_claim = np.maximum.accumulate(places * opens), np.full(len(starts), -1)
    behaviours = np.array([item.stress if isinstance(item, Boundary) else "" for item in items])[words.items[starts]]
    bears, attracts, never = (behaviours == name for name in ("bears", "attracts", "never"))
    np.maximum.at(last_claim, members[bears | attracts], places[bears | attracts])
    yields = (bearer < members) | (last_claim[members] > places)
    counted = (stressed < words.bounds[1:])[owners] & (never | (bears | attracts) & ~yields)
    obeys = np.where(attracts, primary[owners] == np.searchsorted(nuclei, starts) - 1, (bearer == places) == bears)
    morphs = cast(list[Boundary], [items[label] for label in words.items[starts[counted]].tolist()])
    return Counter(zip(morphs, obeys[counted].tolist(), strict=True))
