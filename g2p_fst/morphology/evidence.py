"""What the lexicon shows about sounds near boundaries, as costs beside an n-gram that knows nothing of them.

Three things are counted: the first phone of each kind of morpheme with the mark before it, each nucleus, and its
stress. An event costs -log p(event | its place in the word's structure) / p(event), if that is above 0.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import NamedTuple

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
    def __init__(self, words: Iterable[Sequence[str | Boundary]], notation: Notation) -> None:
        """Each word is its symbols, with its boundaries among them."""
        self._notation = notation
        steps: dict[tuple[Place, str | Boundary], Place] = {}
        counts: Counter[tuple[Place, str | Boundary]] = Counter()
        self._spoken: dict[Boundary, Counter[tuple[str, ...]]] = defaultdict(Counter)
        self._stress_obeyed: Counter[tuple[Boundary, bool]] = Counter()
        for word in words:
            place = Place()
            self._note_affixes(word)
            for item in word:
                if (place, item) not in steps:
                    steps[place, item] = (
                        place.after(item, notation) if isinstance(item, str) else place.at_boundary(item)
                    )
                counts[place, item] += 1
                place = steps[place, item]
        self._counts: Counter[Hashable] = Counter()
        for (place, item), count in counts.items():
            for general, special, outcome in place.events(item, notation) if isinstance(item, str) else ():
                for key in ((general,), (general, None, outcome), (general, special), (general, special, outcome)):
                    self._counts[key] += count

    def spoken(self, boundary: Boundary) -> Counter[tuple[str, ...]]:
        """The phones that the lexicon has for the affixes with this boundary, if they have a listed pronunciation."""
        return self._spoken[boundary]

    def stress_agreement(self, boundary: Boundary) -> tuple[int, int]:
        """How many entries bear out the affix's stress behaviour, and how many go against it."""
        return self._stress_obeyed[boundary, True], self._stress_obeyed[boundary, False]

    def _note_affixes(self, word: Sequence[str | Boundary]) -> None:
        morphs: list[tuple[Boundary, list[str]]] = []
        nuclei: list[int] = []  # the morph of each
        primary = -1  # a place in `nuclei`
        for item in word:
            if not isinstance(item, str):
                morphs.append((item, []))
                continue
            primary = len(nuclei) if primary < 0 and self._notation.is_primary(item) else primary
            nuclei += [len(morphs) - 1] * (item in self._notation.nuclei)
            morphs[-1][1].extend([item] * (item not in MARKS))
        for boundary, sounds in morphs:
            if boundary.pronunciations:
                self._spoken[boundary][tuple(sounds)] += 1
        if 0 <= primary < len(nuclei):
            self._stress_obeyed.update(_obedience([boundary for boundary, _ in morphs], nuclei, primary))

    def cost(self, place: Place, symbol: str) -> float:
        return sum(self._cost(*event) for event in place.events(symbol, self._notation))

    def _cost(self, general: Hashable, special: Hashable, outcome: str) -> float:
        counts = self._counts
        anywhere = (counts[general, None, outcome] + 0.5) / (counts[general,] + 1)
        prior = min(PRIOR_EVENTS / anywhere, MOST_PRIOR_WEIGHT)
        here = (counts[general, special, outcome] + prior * anywhere) / (counts[general, special] + prior)
        return max(0.0, math.log(anywhere / here))


def _obedience(morphs: list[Boundary], nuclei: list[int], primary: int) -> Iterator[tuple[Boundary, bool]]:
    """Leaves out an affix that yields to a stress before its stem, or to a later suffix."""
    stressed = nuclei[primary]
    stems = [place for place, morph in enumerate(morphs) if morph.kind == STEM or morph.kind in PREFIXES]
    for place, morph in enumerate(morphs):
        start = max((own for own in stems if own <= place), default=0)
        end = min((own for own in stems if own > place), default=len(morphs))
        yields = stressed < start or any(later.stress in ("bears", "attracts") for later in morphs[place + 1 : end])
        if morph.stress == "never":
            yield morph, stressed != place
        elif morph.stress == "bears" and not yields:
            yield morph, stressed == place
        elif morph.stress == "attracts" and not yields:
            yield morph, primary == sum(own < place for own in nuclei) - 1
