"""The `morphemes` machine: what boundaries mean for the phones between them.

It reads the n-gram's phones with the boundaries among them, and writes the phones alone. Affixes get their listed
pronunciations and stress behaviour, syllables start at boundaries, and the lexicon's evidence is paid for.
"""

import math
from collections.abc import Iterator, Mapping
from functools import cache
from typing import NamedTuple

from fst.machine import EPSILON, Machine, Symbols
from g2p_fst.morphology.evidence import Evidence, Place
from g2p_fst.morphology.morphemes import ENDING, LINK, PREFIXES, STEM, SUFFIX, TYPED, Boundary
from g2p_fst.symbols.notation import BOUNDARY, MARKS, PRIMARY, Notation

UNCLAIMED, OWED, ON_LAST_NUCLEUS, IN_MEMBER = range(4)
"""Whether a suffix that bears or attracts stress could complain. OWED: an affix went without, and the word has none."""
FUSION_COST = 0.3
CROSSED_BOUNDARY_COST = 1.0
"""For leaving a boundary inside a syllable."""
TYPED_EMPHASIS = 10
"""A typed boundary is certain, so what is expected of the phone after it counts this much more."""

Sounds = tuple[str, ...]


class State(NamedTuple):
    place: Place = Place()
    claim: int = UNCLAIMED
    rests: frozenset[Sounds] | None = None
    """What is left of each of the affix's pronunciations."""
    typed: bool = False
    """The user wrote the boundary that comes next, or that no phone has followed yet."""
    replacing: bool = False
    """`rests` is written whatever the n-gram says, and its own phones for the affix are dropped."""


Move = tuple[str, str, float, State]


def morphemes_machine(walker: "Walker") -> Machine:
    numbers, arcs, finals = {State(): 0}, [], {}
    waiting = list(numbers)
    for number, state in enumerate(waiting):
        if state.rests is None or () in state.rests:
            finals[number] = walker.final_cost(state)
        for read, written, cost, target in walker.moves(state):
            if target not in numbers:
                numbers[target] = len(numbers)
                waiting.append(target)
            arcs.append((number, read, written, cost, numbers[target]))
    return Machine.from_arcs(arcs, finals, walker.inputs, walker.outputs)


class Walker:
    """The moves from each state. With `inserting`, the lexicon marks no syllables and a later machine adds them."""

    def __init__(
        self,
        boundaries: list[Boundary],
        phones: Symbols,
        notation: Notation,
        evidence: Evidence,
        costs: Mapping[str, float],
        inserting: bool,
    ) -> None:
        self._notation, self._costs, self._inserting = notation, costs, inserting
        self.inputs, self.outputs = (*phones, *(boundary.symbol for boundary in boundaries)), phones
        self._evidence = cache(evidence.cost)
        self._marks = [mark for mark in sorted(MARKS) if mark in phones and (mark != BOUNDARY or notation.syllables)]
        self._sounds = [symbol for symbol in phones[1:] if symbol not in MARKS]
        self._written = {symbol: [symbol] for symbol in self._sounds}
        for symbol in sorted(notation.nuclei) if notation.stress == "digits" else ():
            self._written.setdefault(symbol.rstrip("012"), []).append(symbol)
        self._boundaries = [
            (mark, mark.symbol, *self._pronunciations(mark, evidence)) for mark in boundaries if mark != TYPED
        ]

    def _pronunciations(self, boundary: Boundary, evidence: Evidence) -> tuple[list[Sounds], float | None]:
        """The variants that this lexicon has the phones for, and the cost of departing from them, if that is allowed.

        It is allowed where the lexicon mostly agrees with the table: its other readings are then the real exceptions,
        and the words that only seem to have the affix. Where it disagrees or is silent, the table's author means it.
        """
        listed = (tuple(text.split(" ")) for text in boundary.pronunciations)
        variants = [variant for variant in listed if all(name in self._written for name in variant)]
        accepted = {*variants, *(variant[:-1] for variant in variants if self._may_fuse(variant[-1:]))}
        digits = "012" if self._notation.stress == "digits" else ""
        spoken = evidence.spoken(boundary)
        agreeing = sum(count for sounds, count in spoken.items() if tuple(s.rstrip(digits) for s in sounds) in accepted)
        if not variants or 2 * agreeing <= spoken.total():
            return variants, None
        return variants, min(math.log((agreeing + 1) / (spoken.total() - agreeing + 0.5)), self._costs["pronunciation"])

    def _may_fuse(self, rest: Sounds) -> bool:
        """A last consonant may be spoken with the next morpheme's first, as in -heit+s or mit+teilen."""
        return len(rest) == 1 and self._written[rest[0]][0] not in self._notation.nuclei

    def final_cost(self, state: State) -> float:
        return self._costs["stress"] * self._owes_stress(state)

    def _owes_stress(self, state: State) -> bool:
        place = state.place
        wanted = state.claim == OWED or place.behaviour == "bears"
        return wanted and not place.stressed and self._notation.stress != "none"

    def moves(self, state: State) -> Iterator[Move]:
        if state.rests is None or () in state.rests:
            yield from self._boundary_moves(state, 0.0)
        elif not state.replacing and any(map(self._may_fuse, state.rests)):
            yield from self._boundary_moves(state, FUSION_COST)
        if state.replacing:
            yield from self._replacing_moves(state)
            return
        place = state.place
        for mark in self._marks if not place.mark or place.mark == BOUNDARY and not self._inserting else ():
            yield mark, mark, 0.0, state._replace(place=place.after(mark, self._notation))
        opens_syllable = place.fresh and not place.mark and place.kind not in (LINK, ENDING)
        if opens_syllable and self._inserting:
            yield EPSILON, BOUNDARY, 0.0, state._replace(place=place._replace(mark=BOUNDARY))
        seen = place._replace(mark="") if self._inserting and place.mark == BOUNDARY else place
        for symbol, rests in self._next_sounds(state):
            may_share = place.kind == SUFFIX and symbol in self._notation.nuclei  # Lei.tung, not Leit.ung
            if may_share and seen != place:
                continue
            cost, target = self._after(state._replace(rests=rests), symbol)
            crosses = opens_syllable and not may_share and (self._inserting or self._notation.syllables)
            near = self._costs["evidence"] * self._evidence(seen, symbol) + CROSSED_BOUNDARY_COST * crosses
            yield symbol, symbol, cost + near * (TYPED_EMPHASIS if state.typed else 1), target

    def _next_sounds(self, state: State) -> list[tuple[str, frozenset[Sounds] | None]]:
        if state.rests is None:
            return [(symbol, None) for symbol in self._sounds]
        return [
            (symbol, frozenset(rest[1:] for rest in state.rests if rest[:1] == (name,)))
            for name in sorted({rest[0] for rest in state.rests if rest})
            for symbol in self._written[name]
        ]

    def _after(self, state: State, symbol: str) -> tuple[float, State]:
        place, claim, cost = state.place, state.claim, 0.0
        if symbol in self._notation.nuclei:
            if place.stress_of(symbol, self._notation) == PRIMARY:
                cost = self._costs["stress"] * (place.behaviour == "never")
                claim = UNCLAIMED if place.kind in PREFIXES else ON_LAST_NUCLEUS
            elif claim == ON_LAST_NUCLEUS:
                claim = IN_MEMBER
        return cost, state._replace(place=place.after(symbol, self._notation), claim=claim, typed=False)

    def _boundary_moves(self, state: State, paid: float) -> Iterator[Move]:
        owes = self._owes_stress(state)
        if not state.typed or state.place.fresh:
            before = state.place._replace(fresh=False, has_nucleus=False)
            yield TYPED.symbol, EPSILON, paid, State(before, state.claim, frozenset([()]), typed=True)
        for boundary, symbol, variants, departure in self._boundaries:
            claims = boundary.kind == SUFFIX and boundary.stress in ("bears", "attracts")
            cost, claim = 0.0, state.claim
            if claims and self._notation.stress != "none":
                misplaced = claim == IN_MEMBER or (claim == ON_LAST_NUCLEUS and boundary.stress == "bears")
                cost = self._costs["stress"] * misplaced
                claim = OWED if not state.place.stressed and boundary.stress == "attracts" else UNCLAIMED
            elif owes:
                cost, claim = self._costs["stress"], UNCLAIMED
            elif boundary.kind == STEM or boundary.kind in PREFIXES:
                claim = UNCLAIMED
            cost, target = (
                cost + paid,
                State(state.place.at_boundary(boundary), claim, typed=state.typed and not state.place.fresh),
            )
            yield symbol, EPSILON, cost, target._replace(rests=frozenset(variants) or None)
            if departure is not None:
                yield symbol, EPSILON, cost + departure, target
            elif variants:
                replacing = target._replace(rests=frozenset(variants[:1]), replacing=True)
                yield symbol, EPSILON, cost + self._costs["pronunciation"], replacing

    def _replacing_moves(self, state: State) -> Iterator[Move]:
        if not (following := self._next_sounds(state)):
            yield from ((symbol, EPSILON, 0.0, state) for symbol in (*self._marks, *self._sounds))
            return
        place = state.place
        for mark in self._marks if not place.mark else ():
            if mark == BOUNDARY or (mark == PRIMARY and place.behaviour != "never" and not place.stressed):
                yield EPSILON, mark, 0.0, state._replace(place=place.after(mark, self._notation))
        for symbol, rests in following:
            cost, target = self._after(state._replace(rests=rests), symbol)
            yield EPSILON, symbol, cost + 0.01 * symbol.endswith("2"), target
