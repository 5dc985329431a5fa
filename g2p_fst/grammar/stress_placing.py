"""The steps of a `stress` machine that says where the stress falls: one for each line, so that each can be cited.

A line that decides writes SETTLED before the word, and the later ones leave such a word alone.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import pynini

from fst.machine import EPSILON, Machine, Symbols, with_passing
from fst.openfst import acceptor, from_pynini, minimized, to_pynini
from g2p_fst.grammar import syntax
from g2p_fst.grammar.acceptors import any_of
from g2p_fst.grammar.budget import budgeted, working_on
from g2p_fst.grammar.exploring import Move, explored, silently
from g2p_fst.grammar.inventory import Phones
from g2p_fst.grammar.lines import Line
from g2p_fst.grammar.rule_files import Step
from g2p_fst.grammar.stress import CLAIMING, Position, Statement, StressFacts, stress_machine
from g2p_fst.grammar.syllable_reader import Metre, Syllable, SyllableReader
from g2p_fst.symbols.notation import PRIMARY, SECONDARY, SETTLED
from g2p_fst.symbols.tags import tags_matching


class Setting(NamedTuple):
    """What comes to the machine. It judges the stresses that a lexicon has, and writes the others."""

    digits: bool
    divided: bool
    has_primary: bool
    has_secondary: bool
    tags: Symbols = ()
    weight: float = 1.0


def cited(machine: Machine, line: Line) -> Step:
    return Step(machine, " ".join(syntax.statement_of(line).split()), line.path.name, line.number, path=line.path)


@budgeted
def placing_steps(facts: StressFacts, phones: Phones, setting: Setting) -> list[Step]:
    lines = [own.line for own in (*facts.statements, facts.secondary) if own]
    working_on(lines[0], "this statement and the rest of the file")
    reader = SyllableReader(facts, phones, setting.tags, setting.digits, setting.divided)
    plain, marked = reader.symbols, (*reader.symbols, SETTLED)
    claims = {tag for name in CLAIMING for tag in tags_matching(name, setting.tags)}
    steps = [Step(_settling(claims if setting.has_primary else {PRIMARY}, plain, marked), "a stress that is given")]

    def unless_settled(statement: Statement, deciding: Metre | None, passing: Metre) -> Step:
        working_on(statement.line)
        settled = acceptor([len(plain)])
        whole = settled + any_of(range(1, len(plain))).closure()
        whole |= to_pynini(reader.machine(statement, passing, marked), symbols=False)
        if deciding:
            decided = to_pynini(reader.machine(statement, deciding, marked), symbols=False)
            whole |= pynini.cross(acceptor([]), settled) + decided
        return cited(from_pynini(minimized(whole), marked, marked).scaled(setting.weight), statement.line)

    if facts.secondary and setting.has_secondary:
        steps.append(unless_settled(facts.secondary, None, _alternation(facts.secondary, judging=True)))
    attempts = [(own, False) for own in facts.primary]
    for statement, anywhere in attempts + _fallbacks(facts, refusals=bool(facts.costs or setting.tags)):
        deciding, passing = (_choice(statement, anywhere, setting.has_primary, finds) for finds in (True, False))
        steps.append(unless_settled(statement, deciding, passing))
    erasing = Machine.substitution({symbol: [symbol] * (symbol != SETTLED) for symbol in marked[1:]}, marked, plain)
    steps.append(Step(erasing, "the stress is settled"))
    if facts.secondary and not setting.has_secondary:
        working_on(facts.secondary.line)
        alternation = _alternation(facts.secondary, judging=False)
        steps.append(cited(reader.machine(facts.secondary, alternation, plain), facts.secondary.line))
    if facts.primary and setting.has_primary:
        facts = replace(facts, one_primary=True)
    if facts.one_primary or facts.costs:
        checking = with_passing(stress_machine(facts, phones, setting.digits, setting.weight), setting.tags)
        steps.append(Step(checking, "one primary stress, on a nucleus that can bear it"))
    return steps


def _settling(signs: set[str], plain: Symbols, marked: Symbols) -> Machine:
    """Writes SETTLED before a word that has any of the `signs`."""

    def moves(state: str) -> Iterator[Move[str]]:
        if state == "start":
            yield from (silently("without"), (EPSILON, SETTLED, 0.0, "before"))
            return
        yield from [silently(None)] * (state != "before")
        for symbol in plain[1:]:
            if symbol not in signs or state != "without":
                yield symbol, symbol, 0.0, "after" if symbol in signs else state

    machine = explored("start", moves, marked)
    return Machine(machine.start, machine.states, machine.arcs, plain, marked)


def _fallbacks(facts: StressFacts, refusals: bool) -> list[tuple[Statement, bool]]:
    """Where the last line's syllable is missing or unstressable: further in, nearer the edge, then extrametrical."""
    if not facts.primary or not (position := facts.primary[-1].position):
        return []
    further = [(position._replace(onward=True), False)] * (refusals and not position.onward)
    nearer = [(Position(not position.from_end, 1, True), False)] * (position.distance > 1)
    anywhere = [(Position(position.from_end, 1, True), True)] * (refusals and bool(facts.extrametrical))
    return [(facts.primary[-1]._replace(position=own), wide) for own, wide in further + nearer + anywhere]


def _counting(position: Position) -> tuple[list[int], Callable[[int], list[tuple[int, int]]]]:
    """The first counts, and for a count the next syllable's distance from the edge with the count after it.

    Beyond the position only odd and even are told apart. A distance from the end is guessed, and must come down to 0.
    """
    highest = position.distance + 2

    def further(distance: int) -> int:
        return distance + 1 if distance < highest else highest - 1

    if not position.from_end:
        return [0], lambda count: [(further(count), further(count))]
    distances = list(range(highest + 1))
    return distances, lambda count: [(count, nearer) for nearer in distances if further(nearer) == count]


def _choice(statement: Statement, anywhere: bool, judging: bool, finds: bool) -> Metre:
    """Accepts the words in which the line `finds` a syllable, or else those in which it finds none."""
    position = statement.position
    assert position is not None
    counts, count_on = _counting(position)

    def moves(memory: tuple[int, bool], syllable: Syllable) -> Iterator[tuple[tuple[int, bool], float]]:
        count, found = memory
        is_counted = syllable.counted or anywhere
        for distance, onward in count_on(count) if is_counted else [(0, count)]:
            is_there = distance >= position.distance if position.onward else distance == position.distance
            eligible = is_there and syllable.fits and syllable.stressable
            # Of the eligible syllables, the one nearest to the edge is chosen.
            if not syllable.raised and not (eligible and (not finds or found == position.from_end)):
                yield (onward, found), 0.0
            if eligible and finds and not found and (judging or syllable.raised):
                yield (onward, True), statement.cost if judging and syllable.given != PRIMARY else 0.0

    def ends(memory: tuple[int, bool]) -> bool:
        return memory[1] == finds and not (position.from_end and memory[0])

    return Metre([(count, False) for count in counts], moves, ends, PRIMARY * (finds and not judging))


class _Beat(NamedTuple):
    distance: int
    """As in `_counting`. From the primary stress, 0 is an even distance."""
    after_stress: bool = False
    before_stress: bool | None = None
    """Whether the next syllable must be stressed, or must not."""
    anchored: bool = False
    """A primary stress has been passed."""


def _alternation(statement: Statement, judging: bool) -> Metre:
    """Every other syllable has a secondary stress, but none next to a stress that is already there."""
    position = statement.position
    counts, count_on = _counting(position) if position else ([0, 1, -1], lambda count: [(count, 1 - count)])

    def moves(beat: _Beat, syllable: Syllable) -> Iterator[tuple[_Beat, float]]:
        stressed = syllable.given == PRIMARY or (bool(syllable.given) and not judging)
        anchors = position is None and syllable.given == PRIMARY and not beat.anchored
        if beat.before_stress == (not stressed) or (anchors and beat.distance):
            return
        counted = (
            count_on(beat.distance)
            if beat.distance >= 0 and (syllable.counted or not position)
            else [(-1, beat.distance)]
        )
        for distance, count in counted:
            beyond = distance - (position.distance if position else 0)
            due = beyond >= 0 and beyond % 2 == 0 and syllable.counted and syllable.stressable
            options = [(True, False), (False, True)] if due and not (stressed or beat.after_stress) else [(False, None)]
            for wanted, before_stress in options:
                has = syllable.given == SECONDARY if judging else syllable.raised
                cost = 0.0 if has == wanted else statement.cost if judging else math.inf
                yield _Beat(count, stressed, before_stress, beat.anchored or anchors), cost

    def ends(beat: _Beat) -> bool:
        counted_out = not (position.from_end and beat.distance) if position else beat.anchored or beat.distance < 0
        return counted_out and not beat.before_stress

    return Metre([_Beat(count) for count in counts], moves, ends, SECONDARY * (not judging))
