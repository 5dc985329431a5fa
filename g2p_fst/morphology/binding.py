"""The `sounds` machine: wherever an analysis has a stem whose sounds the linguist wrote, it has those sounds.

A path may pass over a morph without hints only if it does not spell such a stem, alone or with the morphs after it.
"""

from collections.abc import Mapping, Sequence
from itertools import product

from fst.machine import EPSILON, Machine, Symbols
from g2p_fst.morphology.allomorphs import Allomorph, Followers
from g2p_fst.morphology.morphemes import KNOWN_STEM, STEM, TYPED, WRITTEN_STEM, Boundary
from g2p_fst.morphology.sound_trees import SoundTrees, Terms

LATER_VARIANT_COST = 8.0
LETTER_COST = -0.05
"""Of two written stems that overlap, the longer wins."""

_Prefix = tuple[str, ...]
_Watch = tuple[frozenset[_Prefix], frozenset[str]]
"""The beginnings of written stems that have just been read, and the letters that would show one to have ended."""
_NOTHING: _Watch = frozenset(), frozenset()


def sounds_machine(
    allomorphs: Sequence[Allomorph],
    trees: SoundTrees,
    marks: list[Boundary],
    costs: Mapping[str, float],
    inputs: Symbols,
    outputs: Symbols,
) -> Machine:
    """Known stems that are not written pass, for the `lending` machine to give them sounds."""
    openings = {mark.symbol: mark.symbol for mark in marks}
    stems = [mark for mark in marks if mark.kind == STEM]
    openings |= {mark.symbol: (mark.having(()) if mark.sense else KNOWN_STEM).symbol for mark in stems}
    written = {mark.symbol: WRITTEN_STEM.having(mark.properties).symbol for mark in stems}
    spans: dict[_Prefix, list[Followers]] = {}
    terms = {
        True: Terms(True, LETTER_COST, 0, costs["demotion"]),
        False: Terms(True, LETTER_COST, costs["late_stress"]),
    }
    for allomorph in allomorphs:
        sense = [Boundary(STEM, sense=allomorph.stem.sense).symbol] * bool(allomorph.stem.sense)
        divisions = [(openings[first], *rest) for first, *rest in sorted(allomorph.divisions)]
        divisions = [division for division in divisions if division[0] == KNOWN_STEM.symbol or not sense]
        divisions += [(opening, *allomorph.sounded.letters) for opening in (KNOWN_STEM.symbol, *sense)]
        divisions += [(opening, *division[1:]) for opening in sense for division in divisions]
        cost, paths = LATER_VARIANT_COST * bool(allomorph.stem.rank), {}
        for opening, *rest in divisions:
            if opening not in paths:
                paths[opening] = [
                    path
                    for is_first, own in terms.items()
                    for path in trees.add(
                        trees.state((opening, is_first)), allomorph.sounded, allomorph.followers, cost, own
                    )
                ]
            inner = [place for place, symbol in enumerate(rest) if len(symbol) > 1]
            for (number, place), path in product(enumerate(inner), paths[opening]):
                state = path[place - number]
                trees.arcs.append((state, rest[place], EPSILON, 0.0, state))
            spans.setdefault((opening, *rest), []).append(allomorph.followers)
    _Unbound(trees, spans, {symbol: openings[symbol] for symbol in trees.openers}, written).add()
    return trees.machine(inputs, outputs)


class _Unbound:
    """The paths without hints, as a deterministic automaton. States share the arcs that they have no stake in."""

    def __init__(
        self,
        trees: SoundTrees,
        spans: dict[_Prefix, list[Followers]],
        openings: dict[str, str],
        written: dict[str, str],
    ) -> None:
        self._trees, self._spans, self._openings, self._written = trees, spans, openings, written
        self._next: dict[_Prefix, set[str]] = {}
        for span in spans:
            for length in range(1, len(span)):
                self._next.setdefault(span[:length], set()).add(span[length])
        self._waiting: list[_Watch] = []
        self._boundaries = [*trees.openers, *trees.closers, TYPED.symbol]
        self._symbols = [*trees.letters, *self._boundaries]

    def add(self) -> None:
        trees = self._trees
        trees.finals[trees.inside] = 0.0
        self._moves(0, _NOTHING, self._symbols)
        self._moves(trees.opening, _NOTHING, trees.openers)
        self._moves(trees.inside, _NOTHING, self._symbols)
        while self._waiting:
            watch = active, forbidden = self._waiting.pop()
            state, ended = trees.state(watch), self._ended(active)
            own = forbidden.union(*(self._next.get(prefix, ()) for prefix in active), self._boundaries * bool(ended))
            self._moves(state, watch, sorted(own))
            trees.finals |= {} if any(followers.end for followers in ended) else {state: 0.0}
            if trees.is_new(own):
                self._moves(trees.state(own), _NOTHING, [symbol for symbol in self._symbols if symbol not in own])
            trees.arcs.append((state, EPSILON, EPSILON, 0.0, trees.state(own)))

    def _ended(self, active: frozenset[_Prefix]) -> list[Followers]:
        return [followers for prefix in active for followers in self._spans.get(prefix, ())]

    def _moves(self, state: int, watch: _Watch, symbols: Sequence[str]) -> None:
        (active, forbidden), trees, ended = watch, self._trees, self._ended(watch[0])
        for symbol in (symbol for symbol in symbols if symbol not in forbidden):
            onward = {(*prefix, symbol) for prefix in active if symbol in self._next.get(prefix, ())}
            letters: set[str] = set()
            if symbol == TYPED.symbol:  # it ends a stem, but is never inside one
                onward = {prefix for prefix in active if prefix in self._spans}
            elif opening := self._openings.get(symbol):
                if any(followers.stems for followers in ended):
                    continue
                if (opening,) in self._next:
                    onward.add((opening,))
                    written = self._written.get(symbol, WRITTEN_STEM.symbol)
                    trees.arcs.append((state, symbol, written, 0.0, trees.state((opening, state == 0))))
            elif len(symbol) > 1:
                if any(followers.affixes is None for followers in ended):
                    continue
                letters = {first for own in ended for boundary, first in own.affixes or () if boundary == symbol}
            target = frozenset(onward), frozenset(letters)
            self._waiting += [target] * (target != _NOTHING and trees.is_new(target))
            trees.copy(state, [symbol], trees.inside if target == _NOTHING else trees.state(target))
