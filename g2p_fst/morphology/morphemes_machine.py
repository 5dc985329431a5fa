"""The `morphemes` machine: what boundaries mean for the phones between them.

It reads the n-gram's phones with the boundaries among them, and writes the phones, with tags if rules name any. Affixes
get their pronunciations and stress behaviour, syllables start at boundaries, and the lexicon's evidence is paid for.
"""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from itertools import repeat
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
ROW = np.dtype((np.void, ARC.itemsize))
"""An arc as plain bytes, which numpy joins without comparing fields."""


class State(NamedTuple):
    place: Place = Place()
    primary: int = ELSEWHERE
    debt: float = 0.0
    """The cost of the stress that an affix has gone without. A later suffix that takes it cancels this."""
    refusal: float = 0.0
    """The cost of a primary stress in this morph."""
    restressing: int = FORBIDDEN
    rests: frozenset[Sounds] | None = None
    """What is left of each of the affix's pronunciations."""
    typed: bool = False
    """The user wrote the boundary that comes next, or that no phone has followed yet."""
    written: bool = False
    """In a stem whose sounds the linguist wrote."""
    replacing: bool = False
    """`rests` is written whatever the n-gram says, and then its own phones for the affix are dropped."""
    unmatched: bool = False
    """The replacement has a primary stress, and none has been dropped for it yet."""


Moves = tuple[Sequence[str], Sequence[str], Sequence[float], State]
"""Parallel arcs to one state: what each reads, writes and costs."""


def morphemes_machine(walker: "Walker") -> Machine:
    inputs, outputs = labels_of(walker.inputs), labels_of(walker.outputs)
    numbers, waiting = {State(): 0}, [State()]

    def arcs_of(moves: Iterable[Moves]) -> np.ndarray:
        rows: list[tuple[int, int, float, int]] = []
        for reads, writes, costs, target in moves:
            if min(costs) < math.inf:
                if (number := numbers.setdefault(target, len(numbers))) == len(waiting):
                    waiting.append(target)
                rows += zip(map(inputs.__getitem__, reads), map(outputs.__getitem__, writes), costs, repeat(number))
        return np.array(rows, ARC).view(ROW)

    crossing, blocks = cache(lambda *juncture: arcs_of(walker.boundary_moves(*juncture))), []
    for state in waiting:
        juncture = walker.juncture(state)
        blocks += [arcs_of(walker.typed_moves(state, juncture[1]))] if juncture else [arcs_of(())]
        blocks += [crossing(*juncture) if juncture else arcs_of(()), arcs_of(walker.sound_moves(state))]
    arcs, sources = np.concatenate(blocks).view(ARC), np.repeat(np.arange(len(blocks)) // 3, list(map(len, blocks)))
    finals = list(map(walker.final_cost, waiting))
    machine = Machine.from_arrays(0, finals, sources, arcs, walker.inputs, walker.outputs)
    return machine.keeping(np.isfinite(machine.arcs["weight"]))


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
        self._near, self._next_sounds = cache(self._work_out_near), cache(self._work_out_next_sounds)
        self._marks = [mark for mark in sorted(MARKS) if mark in phones and (mark != BOUNDARY or notation.syllables)]
        self._sounds = [symbol for symbol in phones[1:] if symbol not in MARKS]
        self._primaries = [symbol for symbol in (*self._marks, *self._sounds) if notation.is_primary(symbol)]
        self._unstressed = [symbol for symbol in (*self._marks, *self._sounds) if not notation.is_primary(symbol)]
        self._divides = inserting or notation.syllables
        self._boundaries = [
            (mark, mark.symbol, tags.get(mark, EPSILON), affixes.ruling(mark)) for mark in boundaries if mark != TYPED
        ]
        self._looks_ahead = any(
            ruling.restresses and mark.kind not in PREFIXES for mark, *_, ruling in self._boundaries
        )

    def final_cost(self, state: State) -> float:
        is_complete = state.rests is None or () in state.rests
        return state.debt if is_complete and not state.unmatched and state.restressing != PENDING else math.inf

    def juncture(self, state: State) -> tuple[State, float] | None:
        """If a boundary may come next: as much of the state as bears on what follows, and what leaving it costs."""
        if state.rests is None or () in state.rests:
            paid = math.inf if state.unmatched else 0.0
        else:
            paid = FUSION_COST if not state.replacing and any(map(self._affixes.may_fuse, state.rests)) else math.inf
        place = state.place.at_boundary(Boundary(LINK))._replace(kind=LINK * bool(state.place.kind))
        typed = state.typed and not state.place.fresh
        before = State(place, state.primary, state.debt, restressing=state.restressing, typed=typed)
        return (before, paid) if paid < math.inf else None

    def sound_moves(self, state: State) -> Iterator[Moves]:
        if not state.replacing:
            yield from self._copying_moves(state)
        elif state.rests and () not in state.rests:
            yield from self._replacing_moves(state)
        else:
            yield from self._dropping_moves(state)

    def _restressed(self, state: State) -> State | None:
        if state.restressing == ALLOWED:
            return state
        return state._replace(restressing=PENDING) if self._looks_ahead else None

    def _copying_moves(self, state: State) -> Iterator[Moves]:
        moved, digits = self._restressed(state), self._notation.stress == "digits"
        for symbols, costs, target in self._writing(state):
            yield symbols, symbols, costs, target
        if self._opens_syllable(state.place) and (self._inserting or (state.typed and self._divides)):
            yield _move(EPSILON, BOUNDARY, OVERWRITING_COST * (not self._inserting), self._marked(state, BOUNDARY))
        for symbols, costs, target in (self._writing if digits else self._writing_marks)(moved) if moved else ():
            for symbol, cost in zip(symbols, costs, strict=True):
                for read in self._other_stresses(symbol, state.place):
                    yield _move(read, symbol, cost + OVERWRITING_COST, target)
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

    def _replacing_moves(self, state: State) -> Iterator[Moves]:
        if self._opens_syllable(state.place) and self._inserting:
            yield _move(EPSILON, BOUNDARY, 0.0, self._marked(state, BOUNDARY))
        for symbols, costs, target in self._writing(state):
            for symbol, cost in zip(symbols, costs, strict=True):
                is_secondary = symbol == SECONDARY or (self._notation.stress == "digits" and symbol.endswith("2"))
                if not self._notation.is_primary(symbol):
                    yield from [_move(EPSILON, symbol, cost, target)] * (not is_secondary)
                elif not state.place.stressed and not state.unmatched:
                    yield _move(EPSILON, symbol, cost, target._replace(unmatched=True))
                    if moved := self._restressed(target):
                        yield _move(EPSILON, symbol, cost + OVERWRITING_COST, moved)

    def _dropping_moves(self, state: State) -> Iterator[Moves]:
        """Whether the affix is stressed is still the n-gram's to say."""
        yield self._unstressed, [EPSILON] * len(self._unstressed), [0.0] * len(self._unstressed), state
        for symbol in self._primaries:
            if state.unmatched:
                yield _move(symbol, EPSILON, 0.0, state._replace(unmatched=False))
            elif moved := self._restressed(state):
                yield _move(symbol, EPSILON, OVERWRITING_COST, moved)

    def _marked(self, state: State, mark: str) -> State:
        return state._replace(place=self._after_symbol(state.place, mark))

    @staticmethod
    def _opens_syllable(place: Place) -> bool:
        return place.fresh and not place.mark and place.kind not in (LINK, ENDING)

    def _writing_marks(self, state: State) -> Iterator[tuple[Sounds, list[float], State]]:
        if not (place := state.place).mark or (place.mark == BOUNDARY and not self._inserting):
            for mark in dict.fromkeys([*self._marks, *[BOUNDARY] * (state.written and self._inserting)]):
                yield from [((mark,), [0.0], self._marked(state, mark))] * (mark != place.mark)

    def _writing(self, state: State) -> Iterator[tuple[Sounds, list[float], State]]:
        """The symbols that may be written next, in groups that lead to one state."""
        yield from self._writing_marks(state)
        place, opens_syllable = state.place, self._opens_syllable(state.place) and self._divides
        if opens_syllable and state.typed and place.kind != SUFFIX:
            return
        seen = place._replace(mark="") if self._inserting and place.mark == BOUNDARY else place
        weight = 0.0 if state.written or state.replacing else self._costs["evidence"]
        for symbols, rests in self._next_sounds(state.rests):
            may_share = place.kind == SUFFIX and symbols[0] in self._notation.nuclei  # Lei.tung, not Leit.ung
            if may_share and seen != place:
                continue
            cost, target = self._after(state, symbols[0], rests)
            near = self._near(seen, symbols, weight, opens_syllable and not may_share, state.typed)
            yield symbols, [cost + own for own in near] if cost else near, target

    def _work_out_near(self, place: Place, symbols: Sounds, weight: float, crossed: bool, typed: bool) -> list[float]:
        costs = self._evidence.costs(place, symbols) if weight else [0.0] * len(symbols)
        return [(weight * cost + CROSSED_BOUNDARY_COST * crossed) * (TYPED_EMPHASIS if typed else 1) for cost in costs]

    def _work_out_next_sounds(self, rests: frozenset[Sounds] | None) -> list[tuple[Sounds, frozenset[Sounds] | None]]:
        if rests is None:
            alike: dict[Place, list[str]] = {}
            for symbol in self._sounds:
                alike.setdefault(self._after_symbol(Place(), symbol), []).append(symbol)
            return [(tuple(symbols), None) for symbols in alike.values()]
        return [
            ((symbol,), frozenset(rest[1:] for rest in rests if rest[:1] == (name,)))
            for name in sorted({rest[0] for rest in rests if rest})
            for symbol in self._affixes.symbols[name]
        ]

    def _after(self, state: State, symbol: str, rests: frozenset[Sounds] | None) -> tuple[float, State]:
        place, primary, debt, cost = state.place, state.primary, state.debt, 0.0
        if symbol in self._notation.nuclei:
            if place.stress_of(symbol, self._notation) == PRIMARY:
                cost, debt = state.refusal, 0.0 if place.behaviour == "bears" else debt
                primary = ELSEWHERE if place.kind in PREFIXES else ON_LAST_NUCLEUS
            elif primary == ON_LAST_NUCLEUS:
                primary = IN_MEMBER
        place = self._after_symbol(place, symbol)
        return cost, state._replace(place=place, primary=primary, debt=debt, rests=rests, typed=False)

    def typed_moves(self, state: State, paid: float) -> Iterator[Moves]:
        if not state.typed or state.place.fresh:
            before, ended = state.place._replace(fresh=False, has_nucleus=False), frozenset([()])
            target = State(before, state.primary, state.debt, 0.0, state.restressing, ended, True)
            yield _move(TYPED.symbol, EPSILON, paid, target)

    def boundary_moves(self, state: State, paid: float) -> Iterator[Moves]:
        """For a `juncture`."""
        place = state.place
        for boundary, symbol, tag, ruling in self._boundaries:
            cost, primary, debt, penalty = paid, state.primary, state.debt, ruling.stress_cost
            opens_member = boundary.kind == STEM or boundary.kind in PREFIXES
            if opens_member:
                cost, primary, debt = cost + debt, ELSEWHERE, 0.0
            if boundary.stress in ("bears", "attracts"):
                misplaced = primary == IN_MEMBER or (primary == ON_LAST_NUCLEUS and boundary.stress == "bears")
                cost += penalty if misplaced else 0.0
                debt = 0.0 if place.stressed else penalty
            target = State(
                place.at_boundary(boundary),
                primary,
                debt,
                penalty if boundary.stress == "never" else 0.0,
                ALLOWED if ruling.restresses else state.restressing,
                typed=state.typed,
                written=boundary.source == WRITTEN_STEM.source,
            )
            yield _move(symbol, tag, cost, target._replace(rests=frozenset(ruling.variants) or None))
            if ruling.departure < math.inf:
                yield _move(symbol, tag, cost + ruling.departure, target)
            if ruling.replaces:
                replacing = target._replace(rests=frozenset(ruling.variants[:1]), replacing=True)
                yield _move(symbol, tag, cost + OVERWRITING_COST, replacing)
