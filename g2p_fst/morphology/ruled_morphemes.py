"""The `morphemes` machine of a grammar with no lexicon: what the morphemes say replaces what the rules said.

It is the composition of small machines, each of which guesses what is to come and stops if it was wrong.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import pynini

from fst.machine import EPSILON, Machine, Symbols, symbol_table
from fst.openfst import from_pynini, minimized, to_pynini
from g2p_fst.morphology.morphemes import TYPED, WRITTEN_STEM, Boundary, phones_in
from g2p_fst.symbols.hints import hinted, is_hint
from g2p_fst.symbols.notation import MARKS, PRIMARY, SECONDARY

CLAIM = "<claim>"
"""A morpheme asks for the primary stress on the next nucleus."""
END = "<end of word>"
LAST_RESORT = 0.001
"""Breaks ties, and is too little for an analysis to gain by dodging an affix."""

Move = tuple[Sequence[str], float, Any]
"""What is written, its cost, and the next state."""


class Reading(NamedTuple):
    """What is done with the rules' phones in one morph."""

    action: str = "copy"
    rest: tuple[str, ...] = ()
    """To `match`, or to `replace` them with."""
    stress: str = ""
    """In a `hinted` stem: whether the rules' stress is `due` for the nucleus just written, or `too late` for it."""


class RuledMorphemes:
    def __init__(self, marks: list[Boundary], nuclei: frozenset[str], accent: str) -> None:
        self._marks, self._nuclei, self._accent = {mark.symbol: mark for mark in marks}, nuclei, accent

    def machine(self, inputs: Symbols, outputs: Symbols, tags: Mapping[str, str]) -> Machine:
        """`tags` says what is written for a boundary, if anything."""
        for symbol, mark in self._marks.items():  # the others have been warned of
            usable = (text for text in mark.pronunciations if set(phones_in(text)) <= set(outputs))
            self._marks[symbol] = mark._replace(pronunciations=tuple(usable))
        inner = symbol_table([*(s for s in inputs[1:] if not is_hint(s) and s != TYPED.symbol), CLAIM])
        kept = {s: [tags[s]] if s in tags else [s] * (s not in self._marks) for s in inner[1:] if s != CLAIM}
        factors = [
            _explored(Reading(), self._sounds, inputs, inner),
            _explored((False, "", "", False), self._refusals, inner, inner),
            _explored(("", False, ""), self._claims, inner, inner),
            _explored("undecided", self._winner, inner, inner),
            _explored("", self._one_mark, inner, inner),
            Machine.substitution(kept, inner, outputs),
        ]
        whole = to_pynini(factors[-1], symbols=False)
        for factor in reversed(factors[:-1]):
            whole = minimized(pynini.compose(to_pynini(factor, symbols=False), whole))
        return from_pynini(whole, inputs, outputs)

    def _sounds(self, state: Reading, symbol: str) -> Iterator[Move]:
        """Affixes' pronunciations and stems' hints replace the rules' phones. The rules' stress keeps its nucleus."""
        action, rest, stress = state
        if stress == "due":
            if symbol == PRIMARY:
                yield (), 0, Reading(action)
        elif symbol == TYPED.symbol:
            yield (), 0, state
        elif symbol == END or symbol in self._marks:
            if not (action == "match" and rest):
                yield from (((*rest, symbol), cost, reading) for cost, reading in self._readings(symbol))
        elif is_hint(symbol):
            wanted = hinted(symbol)
            if wanted in self._nuclei:
                yield (PRIMARY, wanted), 0, Reading("hinted", stress="due")
            written = [CLAIM if wanted == PRIMARY else wanted] * bool(wanted)
            yield written, 0, Reading("hinted", stress="too late" * (wanted in self._nuclei))
        elif action == "copy" or (symbol == PRIMARY and not stress) or (action == "match" and symbol in MARKS):
            yield (symbol,), 0, state
        elif action == "match":
            if rest[:1] == (symbol,):
                yield (symbol,), 0, Reading(action, rest[1:])
        elif symbol != PRIMARY:
            ends = [place for place, phone in enumerate(rest, 1) if phone in self._nuclei and symbol in self._nuclei]
            end = min(ends, default=0)
            yield rest[:end], 0, Reading(action, rest[end:])

    def _readings(self, symbol: str) -> Iterator[tuple[float, Reading]]:
        """Of an affix's variants, the one that the rules give anyway comes first, and then the first."""
        boundary = self._marks.get(symbol, TYPED)
        for rank, text in enumerate(boundary.pronunciations, 1):
            yield 0, Reading("match", phones_in(text))
            yield LAST_RESORT * rank, Reading("replace", phones_in(text))
        if not boundary.pronunciations:
            yield 0, Reading("hinted" if boundary.source == WRITTEN_STEM.source else "copy")

    def _refusals(self, state: tuple[bool, str, str, bool], symbol: str) -> Iterator[Move]:
        """Stress leaves an affix that `never` has it, for the nearest nucleus before it, or else after it."""
        refusing, mark, moved, has_room = state
        if symbol == END:
            # A mark is left with no nucleus where a morph's own pronunciation has fewer than the rules gave.
            if (mark, moved) in (("", ""), ("kept", ""), ("dropped", "back")):
                yield (), LAST_RESORT * bool(moved), state
        elif symbol in self._marks:
            yield (symbol,), 0, (self._marks[symbol].stress == "never", mark, moved, has_room)
        elif symbol == PRIMARY:
            if mark != "dropped":
                yield (symbol,), 0, (refusing, "kept", moved, has_room)
            if mark != "kept":
                yield (), 0, (refusing, "dropped", moved, has_room)
        elif symbol not in self._nuclei:
            yield (symbol,), 0, state
        elif refusing:
            if not mark:
                yield (symbol,), 0, state
            elif mark == "dropped" and (moved == "back" or not has_room):
                yield (symbol,), 0, (True, "", "" if moved == "back" else "on", has_room)
        elif mark != "dropped" and moved != "back":
            added = [PRIMARY] * (not mark)
            yield (*added * bool(moved), symbol), 0, (False, "", "", True)
            yield (*added, symbol), 0, (False, "", "back", True)

    def _claims(self, state: tuple[str, bool, str], symbol: str) -> Iterator[Move]:
        """An affix claims the nucleus before it (`attracts`), or the one of its own that is stressed, or its first."""
        bearing, marked, last = state
        if symbol == END or symbol in self._marks:
            behaviour = self._marks.get(symbol, TYPED).stress
            refuted = last == ("claimed" if symbol == END else "unclaimed" if behaviour == "attracts" else None)
            if bearing != "waiting" and not refuted:
                yield (symbol,), 0, ("first" * (behaviour == "bears"), marked, last * (behaviour != "attracts"))
        elif symbol not in self._nuclei:
            yield (symbol,), 0, (bearing, marked or symbol == PRIMARY, last)
        elif last != "claimed" and not (marked and bearing == "on first"):
            options = [(False, bearing)]
            if marked and bearing:
                options = [(True, "")]
            elif bearing == "first":
                options = [(True, "on first"), (False, "waiting")]
            for claims, onward in options:
                yield (*[CLAIM] * claims, symbol), 0, (onward, False, "unclaimed")
                yield (CLAIM, symbol), 0, (onward, False, "claimed")

    def _winner(self, state: str, symbol: str) -> Iterator[Move]:
        """If any morpheme claims the stress, one of them gets it, and the rules' stress goes."""
        if state == "undecided":
            yield from (move for guess in ("no claim", "before") for move in self._winner(guess, symbol))
        elif symbol == CLAIM:
            if state == "before":
                yield (PRIMARY,), 0, "after"
            if state == ("after" if self._accent == "leftmost" else "before"):
                yield (), 0, state
        elif symbol != END or state != "before":
            yield [symbol] * (symbol != PRIMARY or state == "no claim"), 0, state

    def _one_mark(self, state: str, symbol: str) -> Iterator[Move]:
        """A secondary stress gives way to a primary one that has moved to its nucleus."""
        if symbol == SECONDARY:
            yield (), 0, PRIMARY if state == PRIMARY else "dropped"
            if state in ("", SECONDARY):
                yield (symbol,), 0, SECONDARY
        elif symbol == PRIMARY:
            if state != SECONDARY:
                yield (symbol,), 0, PRIMARY
        elif symbol == END or symbol in self._nuclei:
            if state != "dropped":
                yield (symbol,), 0, ""
        else:
            yield (symbol,), 0, state if self._nuclei else ""


def _explored(start: Any, moves: Callable[[Any, str], Iterator[Move]], inputs: Symbols, outputs: Symbols) -> Machine:
    """The states that `moves` reaches. A move on END leads to the final state."""
    states, numbers, arcs, count = [start], {start: 0}, [], 2
    for state in states:
        for symbol in (*inputs[1:], END):
            for written, cost, target in moves(state, symbol):
                if symbol != END and target not in numbers:
                    numbers[target], count = count, count + 1
                    states.append(target)
                source, read = numbers[state], EPSILON if symbol == END else symbol
                *earlier, last = [own for own in written if own != END] or [EPSILON]
                for own in earlier:
                    arcs.append((source, read, own, 0.0, count))
                    source, read, count = count, EPSILON, count + 1
                arcs.append((source, read, last, cost, 1 if symbol == END else numbers[target]))
    return Machine.from_arcs(arcs, {1: 0.0}, inputs, outputs)
