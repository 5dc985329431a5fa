"""Turns a machine that reads a word syllable by syllable into one that reads its phones and marks."""

import math
from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import Any, NamedTuple

from fst.machine import EPSILON, Machine, Symbols, labels_of
from fst.openfst import acceptor
from g2p_fst.grammar.acceptors import Matcher, PatternCompiler
from g2p_fst.grammar.exploring import Move, explored, silently
from g2p_fst.grammar.inventory import Phones
from g2p_fst.grammar.stress import HEAVY, LIGHT, REFUSING, Condition, Statement, StressFacts
from g2p_fst.symbols.notation import BOUNDARY, MARKS, PRIMARY, SECONDARY
from g2p_fst.symbols.tags import tags_matching

_STRESS_OF_DIGIT = {"1": PRIMARY, "2": SECONDARY}
_DIGIT_OF_STRESS = {PRIMARY: "1", SECONDARY: "2"}


class Syllable(NamedTuple):
    given: str
    """The stress that it comes with: PRIMARY, SECONDARY or nothing."""
    raised: bool
    """Whether the machine is stressing it."""
    stressable: bool
    fits: bool
    """Whether it meets the statement's condition."""
    counted: bool
    """It is not extrametrical."""


class Metre(NamedTuple):
    """A machine over syllables."""

    starts: Iterable[Hashable]
    moves: Callable[[Any, Syllable], Iterable[tuple[Hashable, float]]]
    ends: Callable[[Any], bool]
    writes: str = ""
    """The stress that a raised syllable gets. With none, the machine only judges."""


class _Place(NamedTuple):
    memory: Hashable
    earlier: str = "no syllable"
    """Or `none counted`, or `some counted`."""
    refusing: bool = False
    """The morpheme being read never has the primary stress."""
    part: str = "opening"
    given: str = ""
    raised: bool = False
    stressable: bool = False
    empty: bool = True
    rhyme: int = 0
    owed: str = ""
    """The nucleus in whose place a mark has just been written."""


class SyllableReader:
    """Unless the word is `divided`, each nucleus is a syllable, and a new stress mark goes right before it."""

    def __init__(self, facts: StressFacts, phones: Phones, tags: Symbols, digits: bool, divided: bool) -> None:
        self._facts, self._nuclei, self._digits, self._divided = facts, phones.nuclei, digits, divided
        self.symbols, self._labels = (*phones.symbols, *tags), labels_of(phones.symbols)
        self._sounds = [symbol for symbol in phones.symbols[1:] if symbol not in MARKS]
        self._refuses = {tag: bool(tags_matching(REFUSING, [tag])) for tag in tags}
        rhymes = [own for own in facts.statements if isinstance(own.condition, tuple)]
        self._rhymes = [own.condition for own in rhymes]
        self._edge = len(phones.symbols)
        compiler, edge = PatternCompiler(self._labels, acceptor([self._edge])), acceptor([self._edge]).closure(0, 1)
        patterns = [compiler.compile(rhyme) + edge for rhyme in self._rhymes if isinstance(rhyme, tuple)]
        self._matcher = Matcher.of(patterns, self._edge + 1, rhymes[0].line) if rhymes else Matcher([{}], [[]])

    def machine(self, statement: Statement, metre: Metre, symbols: Symbols) -> Machine:
        def moves(place: _Place) -> Iterator[Move[_Place]]:
            if place.part == "start":
                yield from (silently(_Place(memory)) for memory in metre.starts)
            elif place.part == "owing":
                yield EPSILON, place.owed, 0.0, place._replace(part="rhyme", owed="")
            else:
                yield from self._opening(place, metre.writes) if place.part in ("opening", "stop") else ()
                yield from self._reading(place, metre.writes) if place.part in ("onset", "rhyme", "tail") else ()
                yield from self._closing(place, statement.condition, metre)
                for tag, refuses in self._refuses.items():
                    yield tag, tag, 0.0, place._replace(refusing=refuses and statement is not self._facts.secondary)

        return explored(_Place(None, part="start"), moves, symbols)

    def _opening(self, place: _Place, writes: str) -> Iterator[Move[_Place]]:
        onset = place._replace(part="onset")
        if not self._divided:
            yield silently(onset)
            return
        yield from ((mark, mark, 0.0, onset._replace(given=mark)) for mark in (PRIMARY, SECONDARY))
        unstressed = [BOUNDARY, *[EPSILON] * (place.earlier == "no syllable")] if place.part == "opening" else []
        for mark in unstressed:
            yield mark, mark, 0.0, onset
            if writes and not self._digits:
                yield mark, writes, 0.0, onset._replace(raised=True)
        if place.part == "opening":
            yield BOUNDARY, BOUNDARY, 0.0, place._replace(part="stop")
        if writes == PRIMARY and not self._digits:
            yield SECONDARY, PRIMARY, 0.0, onset._replace(given=SECONDARY, raised=True)

    def _reading(self, place: _Place, writes: str) -> Iterator[Move[_Place]]:
        for symbol in self._sounds:
            is_nucleus, rhyme = symbol in self._nuclei, self._matcher.step(place.rhyme, self._labels[symbol])
            if place.part == "onset" and is_nucleus:
                yield from self._nucleus(place._replace(part="rhyme", empty=False, rhyme=rhyme), symbol, writes)
            elif place.part == "rhyme" and self._divided:
                yield symbol, symbol, 0.0, place._replace(rhyme=rhyme)
            elif not is_nucleus and (place.part == "onset" or not self._divided):
                yield (
                    symbol,
                    symbol,
                    0.0,
                    place._replace(part="onset" if place.part == "onset" else "tail", empty=False),
                )
        if not self._divided and place.part != "onset":
            yield from ((mark, mark, 0.0, place._replace(part="tail")) for mark in sorted(MARKS))
        elif not self._divided:
            yield BOUNDARY, BOUNDARY, 0.0, place
            if not place.raised:
                yield from ((mark, mark, 0.0, place._replace(given=mark)) for mark in (PRIMARY, SECONDARY))
            if writes == PRIMARY and not (self._digits or place.given):
                yield SECONDARY, PRIMARY, 0.0, place._replace(given=SECONDARY, raised=True)

    def _nucleus(self, place: _Place, symbol: str, writes: str) -> Iterator[Move[_Place]]:
        stressed = symbol[:-1] + "1" if self._digits and symbol[-1] in "012" else symbol
        place = place._replace(stressable=self._facts.costs.get(stressed, 0) < math.inf and not place.refusing)
        if self._digits:
            yield symbol, symbol, 0.0, place._replace(given=_STRESS_OF_DIGIT.get(symbol[-1], ""))
            if writes and symbol[-1] == "0" and (raised := symbol[:-1] + _DIGIT_OF_STRESS[writes]) in self._labels:
                yield symbol, raised, 0.0, place._replace(raised=True)
            return
        yield symbol, symbol, 0.0, place
        if writes and not (self._divided or place.given):
            yield symbol, writes, 0.0, place._replace(part="owing", owed=symbol, raised=True)

    def _closing(self, place: _Place, condition: Condition, metre: Metre) -> Iterator[Move[_Place]]:
        if place.part == "onset" and not self._divided and place.earlier == "no syllable":  # a word with no nucleus
            yield from [silently(None)] * (not place.raised and metre.ends(place.memory))
        can_end = place.part in ("rhyme", "tail") or (place.part == "onset" and self._divided and not place.empty)
        for is_last in (True, False)[: 1 + (place.part != "tail")] if can_end else ():
            state = self._matcher.step(place.rhyme, self._edge) if is_last else place.rhyme
            matched = [self._rhymes[number] for number in self._matcher.matched(state)]
            edges = {
                False: place.earlier == "no syllable" and not is_last,
                True: place.earlier == "some counted" and is_last,
            }
            counted = not any(
                own.position and edges[own.position.from_end] and self._meets(own.condition, matched)
                for own in self._facts.extrametrical
            )
            syllable = Syllable(place.given, place.raised, place.stressable, self._meets(condition, matched), counted)
            earlier = "some counted" if counted else "none counted"
            for memory, cost in metre.moves(place.memory, syllable):
                if not is_last:
                    yield silently(_Place(memory, earlier, place.refusing), cost)
                elif metre.ends(memory):
                    yield silently(None, cost)

    def _meets(self, condition: Condition, matched: list[Condition]) -> bool:
        if condition not in (HEAVY, LIGHT):
            return condition is None or condition in matched
        return [LIGHT, *(weight for weight, own in self._facts.weights if own.condition in matched)][-1] == condition
