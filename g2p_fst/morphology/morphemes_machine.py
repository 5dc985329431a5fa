"""The `morphemes` machine: what boundaries mean for the phones between them.

It reads the n-gram's phones with the boundaries among them, and writes the phones, with tags if rules name any. Affixes
get their pronunciations and stress behaviour, syllables start at boundaries, and the lexicon's evidence is paid for.
"""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache
from itertools import chain, repeat
from typing import NamedTuple

import numpy as np

from fst.machine import ARC, EPSILON, Machine, Symbols, labels_of
from g2p_fst.morphology.affix_sounds import AffixSounds, Sounds
from g2p_fst.morphology.evidence import Evidence, Place
from g2p_fst.morphology.morphemes import ENDING, LINK, PREFIXES, STEM, SUFFIX, TYPED, WRITTEN_STEM, Boundary
from g2p_fst.symbols.notation import BOUNDARY, MARKS, PRIMARY, SECONDARY, Notation

ELSEWHERE, ON_LAST_NUCLEUS, IN_MEMBER = range(3)
"""Where the primary stress is, for a suffix that bears or attracts it. A prefix or an earlier member keeps it."""
FORBIDDEN, PENDING, ALLOWED = range(3)
"""Whether the n-gram's stress may be moved. PENDING: it has been, and a suffix that allows that is yet to come."""
FUSION_COST = 0.3
CROSSED_BOUNDARY_COST = 1.0
"""For leaving a boundary inside a syllable."""
OVERWRITING_COST = 0.1
"""For replacing an affix's phones, or adding or removing a mark. Any more would be a reason to dodge the affix."""
TYPED_EMPHASIS = 10
"""A typed boundary is certain, so what is expected of the phone after it counts this much more."""

Rests = frozenset[Sounds] | None
"""What is left of each of the affix's pronunciations, if it has any."""
ENDED: Rests = frozenset([()])


class State(NamedTuple):
    """With its `Rests`, a state of the machine. They are apart so that all affixes share the work on a state."""

    place: Place = Place()
    primary: int = ELSEWHERE
    debt: float = 0.0
    """The cost of the stress that an affix has gone without. A later suffix that takes it cancels this."""
    refusal: float = 0.0
    """The cost of a primary stress in this morph."""
    restressing: int = FORBIDDEN
    typed: bool = False
    """The user wrote the boundary that comes next, or that no phone has followed yet."""
    written: bool = False
    """In a stem whose sounds the linguist wrote."""
    replacing: bool = False
    """The rest is written whatever the n-gram says, and then its own phones for the affix are dropped."""
    unmatched: bool = False
    """The replacement has a primary stress, and none has been dropped for it yet."""


Costs = tuple[float, ...]
Moves = tuple[Sounds, Sounds, Costs, State]
"""Parallel arcs to one state: what each reads, writes and costs. All are possible, or none."""


@dataclass(frozen=True, eq=False)
class Boundaries:
    """Those that lead to one `State`. Each arc has its input, its output, a cost of its own and its `Rests`."""

    arcs: list[tuple[str, str, float, Rests]] = field(default_factory=list)


class Effect(NamedTuple):
    """What a boundary does to a `State`."""

    boundary: Boundary
    stress_cost: float
    restresses: bool
    written: bool
    replacing: bool = False


Crossing = tuple[Boundaries, float, State]
_TYPED = Boundaries([(TYPED.symbol, EPSILON, 0.0, ENDED)])
_Row = tuple[int, int, float, int]
_Run = tuple[int, int, int]
"""The first row, the end, and the `State`."""


def morphemes_machine(walker: "Walker") -> Machine:
    """Many states have the same runs of arcs but for their targets, so each run is worked out once and then copied."""
    inputs, outputs, inf = labels_of(walker.inputs), labels_of(walker.outputs), math.inf
    states: list[State] = []  # below, each goes by its place here, which is far quicker to hash
    waiting: list[tuple[int, Rests]] = []
    rows: list[_Row] = []
    copies: list[int] = []  # in fours: source, first row, end, and the target unless the rows have theirs

    @cache
    def place_of(state: State) -> int:
        states.append(state)
        return len(states) - 1

    @cache
    def number_of(state: int, rests: Rests) -> int:
        waiting.append((state, rests))
        return len(waiting) - 1

    def run_of(own: Iterable[_Row]) -> tuple[int, int]:
        first = len(rows)
        rows.extend(own)
        return first, len(rows)

    @cache
    def parallel(reads: Sounds, writes: Sounds, costs: Costs) -> tuple[int, int]:
        return run_of(zip(map(inputs.__getitem__, reads), map(outputs.__getitem__, writes), costs, repeat(0)))

    def runs_of(moves: Iterable[Moves]) -> list[_Run]:
        return [(*parallel(i, o, costs), place_of(target)) for i, o, costs, target in moves if costs[0] < inf]

    @cache
    def sounding(state: int, symbols: Sounds) -> list[_Run]:
        if (among := walker.copied_among.get(symbols)) and not states[state].replacing:
            return [(first + among[1], first + among[1] + 1, target) for first, _, target in sounding(state, among[0])]
        return runs_of(walker.sound_moves(states[state], symbols))

    @cache
    def rows_of(boundaries: Boundaries, cost: float, target: State) -> list[_Row]:
        arcs, state = boundaries.arcs if cost < inf else [], place_of(target)
        return [(inputs[i], outputs[o], cost + own, number_of(state, rests)) for i, o, own, rests in arcs]

    def crossings(moves: Iterable[Crossing]) -> tuple[int, int]:
        return run_of(chain.from_iterable(rows_of(*own) for own in moves))

    @cache
    def leaving(state: int, paid: float) -> tuple[int, ...]:
        return *crossings(walker.typed_moves(states[state], paid)), *crossing(juncture_of(state), paid)

    crossing = cache(lambda juncture, paid: crossings(walker.boundary_moves(juncture, paid)))
    juncture_of = cache(lambda state: walker.juncture(states[state]))
    dropping = cache(lambda state: runs_of(walker.dropping_moves(states[state])))
    number_of(place_of(State()), None)
    for source, (state, rests) in enumerate(waiting):
        if (paid := walker.leaving_cost(states[state], rests)) < inf:
            typed, typed_end, first, end = leaving(state, paid)
            copies += source, typed, typed_end, -1, source, first, end, -1
        if states[state].replacing and _is_complete(rests):
            for first, end, target in dropping(state):
                copies += source, first, end, number_of(target, rests)
            continue
        for symbols, onward in walker.next_sounds(rests):
            for first, end, target in sounding(state, symbols):
                copies += source, first, end, number_of(target, onward)
    sources, firsts, ends, targets = np.array(copies, np.int32).reshape(-1, 4).T
    lengths = ends - firsts
    arcs = np.array(rows, ARC).take(np.repeat(ends - np.cumsum(lengths), lengths) + np.arange(lengths.sum()))
    np.copyto(arcs["target"], targets := np.repeat(targets, lengths), where=targets >= 0)
    finals = [walker.final_cost(states[state], rests) for state, rests in waiting]
    return Machine.from_arrays(0, finals, np.repeat(sources, lengths), arcs, walker.inputs, walker.outputs)


def _is_complete(rests: Rests) -> bool:
    return rests is None or () in rests


def _move(read: str, written: str, cost: float, target: State) -> Moves:
    return (read,), (written,), (cost,), target


class Walker:
    """The moves from each state. With `inserting`, the lexicon marks no syllables and a later machine adds them."""

    def __init__(
        self,
        boundaries: list[Boundary],
        tags: Mapping[Boundary, str],
        phones: Symbols,
        notation: Notation,
        evidence: Evidence,
        affixes: AffixSounds,
        costs: Mapping[str, float],
        inserting: bool,
    ) -> None:
        self._notation, self._costs, self._inserting, self._affixes = notation, costs, inserting, affixes
        self.inputs = (*phones, *(boundary.symbol for boundary in boundaries))
        self.outputs = (*phones, *sorted(set(tags.values())))
        self._evidence, self._after_symbol = evidence, cache(lambda at, symbol: at.after(symbol, notation))
        self._near, self.next_sounds = cache(self._work_out_near), cache(self._work_out_next_sounds)
        self._marks = [mark for mark in sorted(MARKS) if mark in phones and (mark != BOUNDARY or notation.syllables)]
        self._sounds = [symbol for symbol in phones[1:] if symbol not in MARKS]
        self._primaries = [symbol for symbol in (*self._marks, *self._sounds) if notation.is_primary(symbol)]
        self._unstressed = tuple(own for own in (*self._marks, *self._sounds) if not notation.is_primary(own))
        self._divides = inserting or notation.syllables
        self._boundaries: dict[Effect, Boundaries] = {}
        for mark in (mark for mark in boundaries if mark != TYPED):
            self._add_boundary(mark, tags.get(mark, EPSILON))
        self._places_after = cache(lambda place: [place.at_boundary(own.boundary) for own in self._boundaries])
        self._looks_ahead = any(own.restresses and own.boundary.kind not in PREFIXES for own in self._boundaries)
        self.copied_among: dict[Sounds, tuple[Sounds, int]] = {
            (symbol,): (symbols, place)
            for symbols, _ in self.next_sounds(None)
            for place, symbol in enumerate(symbols)
            if len(symbols) > 1 and notation.stress != "digits"
        }
        """The symbols whose one move, unless the state is `replacing`, is at this place in that of these symbols."""

    def _add_boundary(self, mark: Boundary, tag: str) -> None:
        ruling, written = self._affixes.ruling(mark), mark.source == WRITTEN_STEM.source
        effect = Effect(Boundary(mark.kind, mark.stress), ruling.stress_cost, ruling.restresses, written)
        arcs = self._boundaries.setdefault(effect, Boundaries()).arcs
        arcs.append((mark.symbol, tag, 0.0, frozenset(ruling.variants) or None))
        if ruling.departure < math.inf:
            arcs.append((mark.symbol, tag, ruling.departure, None))
        if ruling.replaces:
            arcs = self._boundaries.setdefault(effect._replace(replacing=True), Boundaries()).arcs
            arcs.append((mark.symbol, tag, OVERWRITING_COST, frozenset(ruling.variants[:1])))

    def final_cost(self, state: State, rests: Rests) -> float:
        return state.debt if _is_complete(rests) and not state.unmatched and state.restressing != PENDING else math.inf

    def leaving_cost(self, state: State, rests: Rests) -> float:
        """Of a boundary next."""
        if _is_complete(rests):
            return math.inf if state.unmatched else 0.0
        return FUSION_COST if not state.replacing and any(map(self._affixes.may_fuse, rests or ())) else math.inf

    def juncture(self, state: State) -> State:
        """As much of the state as bears on what follows a boundary."""
        place = state.place.at_boundary(Boundary(LINK))._replace(kind=LINK * bool(state.place.kind))
        typed = state.typed and not state.place.fresh
        return State(place, state.primary, state.debt, restressing=state.restressing, typed=typed)

    def sound_moves(self, state: State, symbols: Sounds) -> Iterator[Moves]:
        """Those that write one of the symbols. With none, those that write a mark or nothing."""
        return self._replacing_moves(state, symbols) if state.replacing else self._copying_moves(state, symbols)

    def _restressed(self, state: State) -> State | None:
        if state.restressing != FORBIDDEN:
            return state
        return state._replace(restressing=PENDING) if self._looks_ahead else None

    def _copying_moves(self, state: State, symbols: Sounds) -> Iterator[Moves]:
        for own, costs, target in self._writing(state, symbols):
            yield own, own, costs, target
        if symbols and self._notation.stress != "digits":
            return
        moved = self._restressed(state)
        for own, costs, target in self._writing(moved, symbols) if moved else ():
            for symbol, cost in zip(own, costs, strict=True):
                for read in self._other_stresses(symbol, state.place):
                    yield _move(read, symbol, cost + OVERWRITING_COST, target)
        if symbols:
            return
        if self._opens_syllable(state.place) and (self._inserting or (state.typed and self._divides)):
            yield _move(EPSILON, BOUNDARY, OVERWRITING_COST * (not self._inserting), self._marked(state, BOUNDARY))
        needs_boundary = self._notation.syllables and state.place.has_sounded
        if moved and self._notation.stress == "marks" and not state.place.mark and not needs_boundary:
            yield _move(PRIMARY, EPSILON, OVERWRITING_COST, moved)

    def _other_stresses(self, symbol: str, place: Place) -> list[str]:
        """What the n-gram may have said where `symbol` is written, if the stress is moved."""
        if self._notation.is_primary(symbol) and (place.stressed or place.pending == PRIMARY):
            return []
        if self._notation.stress == "digits":
            digits = {"1": "02", "2": "1"}.get(symbol[-1], "") if symbol in self._notation.nuclei else ""
            return [symbol[:-1] + digit for digit in digits]
        if symbol == PRIMARY:
            inside = self._notation.syllables and place.has_sounded
            return [SECONDARY, *[BOUNDARY] * self._notation.syllables, *[EPSILON] * (not inside)]
        return [PRIMARY] if symbol == BOUNDARY and self._notation.syllables and place.has_sounded else []

    def _replacing_moves(self, state: State, symbols: Sounds) -> Iterator[Moves]:
        if not symbols and self._opens_syllable(state.place) and self._inserting:
            yield _move(EPSILON, BOUNDARY, 0.0, self._marked(state, BOUNDARY))
        for own, costs, target in self._writing(state, symbols):
            for symbol, cost in zip(own, costs, strict=True):
                is_secondary = symbol == SECONDARY or (self._notation.stress == "digits" and symbol.endswith("2"))
                if not self._notation.is_primary(symbol):
                    yield from [_move(EPSILON, symbol, cost, target)] * (not is_secondary)
                elif not state.place.stressed and not state.unmatched:
                    yield _move(EPSILON, symbol, cost, target._replace(unmatched=True))
                    if moved := self._restressed(target):
                        yield _move(EPSILON, symbol, cost + OVERWRITING_COST, moved)

    def dropping_moves(self, state: State) -> Iterator[Moves]:
        """Whether the affix is stressed is still the n-gram's to say."""
        yield self._unstressed, (EPSILON,) * len(self._unstressed), (0.0,) * len(self._unstressed), state
        for symbol in self._primaries:
            if state.unmatched:
                yield _move(symbol, EPSILON, 0.0, state._replace(unmatched=False))
            elif moved := self._restressed(state):
                yield _move(symbol, EPSILON, OVERWRITING_COST, moved)

    def _marked(self, state: State, mark: str) -> State:
        return State(self._after_symbol(state.place, mark), *state[1:])

    @staticmethod
    def _opens_syllable(place: Place) -> bool:
        return place.fresh and not place.mark and place.kind not in (LINK, ENDING)

    def _writing(self, state: State, symbols: Sounds) -> list[tuple[Sounds, Costs, State]]:
        """For symbols that lead to one state. With none, for each mark that may come next."""
        place = state.place
        if not symbols:
            if place.mark and (place.mark != BOUNDARY or self._inserting):
                return []
            marks = dict.fromkeys([*self._marks, *[BOUNDARY] * (state.written and self._inserting)])
            return [((mark,), (0.0,), self._marked(state, mark)) for mark in marks if mark != place.mark]
        opens_syllable = self._opens_syllable(place) and self._divides
        may_share = place.kind == SUFFIX and symbols[0] in self._notation.nuclei  # Lei.tung, not Leit.ung
        is_inserted = self._inserting and place.mark == BOUNDARY
        if (opens_syllable and state.typed and place.kind != SUFFIX) or (may_share and is_inserted):
            return []
        weight = 0.0 if state.written or state.replacing else self._costs["evidence"]
        cost, target = self._after(state, symbols[0])
        seen = place._replace(mark="") if is_inserted else place
        near = self._near(seen, symbols, weight, opens_syllable and not may_share, state.typed)
        return [(symbols, tuple(cost + own for own in near) if cost else near, target)]

    def _work_out_near(self, place: Place, symbols: Sounds, weight: float, crossed: bool, typed: bool) -> Costs:
        costs = self._evidence.costs(place, symbols) if weight else [0.0] * len(symbols)
        crossing, emphasis = CROSSED_BOUNDARY_COST * crossed, TYPED_EMPHASIS if typed else 1
        return tuple([(weight * cost + crossing) * emphasis for cost in costs])

    def _work_out_next_sounds(self, rests: Rests) -> list[tuple[Sounds, Rests]]:
        """What `sound_moves` can be asked for, and the rests afterwards."""
        if rests is None:
            alike: dict[Place, list[str]] = {}
            for symbol in self._sounds:
                alike.setdefault(self._after_symbol(Place(), symbol), []).append(symbol)
            return [(tuple(symbols), None) for symbols in ([], *alike.values())]
        return [((), rests)] + [
            ((symbol,), frozenset(rest[1:] for rest in rests if rest[:1] == (name,)))
            for name in sorted({rest[0] for rest in rests if rest})
            for symbol in self._affixes.symbols[name]
        ]

    def _after(self, state: State, symbol: str) -> tuple[float, State]:
        place, primary, debt, cost = state.place, state.primary, state.debt, 0.0
        if symbol in self._notation.nuclei:
            if place.stress_of(symbol, self._notation) == PRIMARY:
                cost, debt = state.refusal, 0.0 if place.behaviour == "bears" else debt
                primary = ELSEWHERE if place.kind in PREFIXES else ON_LAST_NUCLEUS
            elif primary == ON_LAST_NUCLEUS:
                primary = IN_MEMBER
        place = self._after_symbol(place, symbol)
        kept = state.refusal, state.restressing, False, state.written, state.replacing, state.unmatched
        return cost, State(place, primary, debt, *kept)

    def typed_moves(self, state: State, paid: float) -> Iterator[Crossing]:
        if not state.typed or state.place.fresh:
            before = state.place._replace(fresh=False, has_nucleus=False)
            yield _TYPED, paid, State(before, state.primary, state.debt, 0.0, state.restressing, True)

    def boundary_moves(self, state: State, paid: float) -> Iterator[Crossing]:
        """For a `juncture`."""
        place = state.place
        for (effect, boundaries), onward in zip(self._boundaries.items(), self._places_after(place), strict=True):
            boundary, penalty, restresses, written, replacing = effect
            cost, primary, debt = paid, state.primary, state.debt
            opens_member = boundary.kind == STEM or boundary.kind in PREFIXES
            if opens_member:
                cost, primary, debt = cost + debt, ELSEWHERE, 0.0
            if boundary.stress in ("bears", "attracts"):
                misplaced = primary == IN_MEMBER or (primary == ON_LAST_NUCLEUS and boundary.stress == "bears")
                cost += penalty if misplaced else 0.0
                debt = 0.0 if place.stressed else penalty
            refusal = penalty if boundary.stress == "never" else 0.0
            restressing = ALLOWED if restresses else state.restressing
            yield boundaries, cost, State(onward, primary, debt, refusal, restressing, state.typed, written, replacing)
