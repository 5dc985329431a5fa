"""The machines of tone. A tone is a symbol among the phones, and belongs to the syllable of the phone before it."""

import unicodedata
from collections.abc import Collection, Iterator
from typing import NamedTuple

import numpy as np
import pynini

from fst.machine import ARC, EPSILON, Machine, Symbols, labels_of, symbol_table, with_passing
from fst.openfst import from_pynini, minimized, to_pynini
from g2p_fst.grammar.budget import budgeted
from g2p_fst.grammar.exploring import Move, explored, silently
from g2p_fst.grammar.inventory import Phones
from g2p_fst.grammar.lines import Line
from g2p_fst.grammar.rule_compiler import RuleCompiler
from g2p_fst.grammar.rule_files import Step
from g2p_fst.grammar.stress_placing import cited
from g2p_fst.grammar.tone import AFTER_NUCLEUS, AFTER_SYLLABLE, CARRIER, TONELESS, ToneFacts, tier_scope
from g2p_fst.symbols.notation import BOUNDARY, MARKS


def blind_to(tones: Collection[str], machine: Machine) -> Machine:
    """The machine as if no tone were there. Each is copied as soon as the symbol before it has been read."""
    reads, writes, count = labels_of(machine.inputs), labels_of(machine.outputs), len(machine.states)
    kept = ~np.isin(machine.arcs["input"], [reads[tone] for tone in tones])
    sources, arcs = machine.sources()[kept], machine.arcs[kept]
    arcs["target"] += count * (arcs["input"] > 0)  # to a twin of the state, which copies tones and then goes on to it
    twins = np.union1d(arcs["target"][arcs["input"] > 0], [machine.start + count]).tolist()
    rows = [(twin, (0, 0, 0, twin - count)) for twin in twins]
    rows += [(twin, (reads[tone], writes[tone], 0, twin)) for twin in twins for tone in tones]
    sources, arcs = np.append(sources, [own for own, _ in rows]), np.append(arcs, np.array([r for _, r in rows], ARC))
    finals = np.append(machine.states["final"], np.full(count, np.inf))
    whole = Machine.from_arrays(machine.start + count, finals, sources, arcs, machine.inputs, machine.outputs)
    return from_pynini(minimized(to_pynini(whole, symbols=False)), machine.inputs, machine.outputs)


def splitting(facts: ToneFacts, symbols: Symbols) -> Machine:
    return Machine.substitution({s: facts.fused.get(s, [s]) for s in symbols[1:]}, symbols, symbols)


def fusing(facts: ToneFacts, symbols: Symbols) -> Machine:
    by_parts = {parts: symbol for symbol, parts in facts.fused.items()}
    nuclei = {nucleus for nucleus, _ in by_parts}

    def moves(state: str) -> Iterator[Move[str]]:
        """After a nucleus that was written bare no tone may come. After one written with a tone, that tone must."""
        if state in facts.tones:
            yield state, EPSILON, 0.0, "free"
            return
        yield silently(None)
        for symbol in symbols[1:]:
            if symbol not in facts.tones or state != "bare":
                yield symbol, symbol, 0.0, "bare" if symbol in nuclei else "free"
        yield from ((nucleus, fused, 0.0, tone) for (nucleus, tone), fused in by_parts.items())

    return explored("free", moves, symbols)


def reading_steps(facts: ToneFacts, reading: Machine) -> list[Step]:
    """In place of `reading`, which takes typed characters to letters. A letter that it knows keeps its diacritic."""
    names = {mark: f"‹{CARRIER * bool(unicodedata.combining(mark))}{mark}›" for mark in facts.spellings}
    wide = (*reading.outputs, *names.values())
    parts = {character: [character] for character in reading.inputs[1:]}
    for mark, name in names.items():
        for character in reading.inputs[1:]:
            marked = unicodedata.normalize("NFC", character + mark)
            if len(marked) == 1 and (marked not in parts or facts.fused.keys() & {marked.lower()}):
                parts[marked] = [character, name]
        parts[mark] = [name]
    typed = symbol_table(sorted(parts))
    parting = Machine.substitution(parts, typed, (*reading.inputs, *names.values()))
    steps = [Step(composed(parting, with_passing(reading, tuple(names.values()))), "lower case, and tone marks apart")]
    for mark, (tone, line) in facts.spellings.items():
        steps.append(cited(_sounding(names[mark], tone, not unicodedata.combining(mark), wide), line))
    narrowing = Machine.substitution({symbol: [symbol] for symbol in reading.outputs[1:]}, wide, reading.outputs)
    return [*steps, Step(narrowing, "no tone mark is left")]


def _sounding(mark: str, tone: str, ends_syllable: bool, symbols: Symbols) -> Machine:
    def moves(state: str) -> Iterator[Move[str]]:
        yield from [silently(None)] * (state != "after a boundary")
        if state == "after the mark":
            yield EPSILON, BOUNDARY, 0.0, "after a boundary"
            return
        yield from ((symbol, symbol, 0.0, "free") for symbol in symbols[1:] if symbol != mark)
        yield mark, tone, 0.0, "after the mark" if ends_syllable else "free"

    return explored("free", moves, symbols)


def composed(first: Machine, second: Machine) -> Machine:
    product = pynini.compose(to_pynini(first, symbols=False), to_pynini(second, symbols=False))
    return from_pynini(minimized(product), first.inputs, second.outputs)


class _Docking(NamedTuple):
    tone: str | None = None
    """What the syllable is guessed to have. None is before its first phone."""
    read: int = 0
    written: bool = False
    part: str = "onset"


_SEVERAL = "several tones"


def docking(facts: ToneFacts, nuclei: Collection[str], symbols: Symbols, moving: bool, strict: bool) -> Machine:
    """Puts each syllable's tone in its place or, unless `moving`, demands it there.

    If `strict`, a syllable with no tone gets TONELESS, and one with several has no path. Otherwise both are let be.
    """

    def moves(state: _Docking) -> Iterator[Move[_Docking]]:
        tone, read, written, part = state
        if tone is None:
            yield silently(None)
            yield from ((mark, mark, 0.0, state) for mark in sorted(MARKS))
            for guess in (*facts.tones, *([TONELESS] if strict else ["", _SEVERAL])):
                yield silently(_Docking(guess, written=guess in ("", _SEVERAL), part="empty"))
            return
        if part != "empty" and written and read == (2 if tone == _SEVERAL else int(tone in facts.tones)):
            yield silently(None)
            yield from ((mark, mark, 0.0, _Docking()) for mark in sorted(MARKS))
        if not written and part != "empty":
            # The place is guessed too, and the phones that follow must bear it out.
            closes = facts.place == AFTER_SYLLABLE or part == "onset"
            placed = state._replace(written=True, part="closed" if closes else "placed")
            in_place = not moving and tone != TONELESS
            yield tone if in_place else EPSILON, tone, 0.0, placed._replace(read=read + in_place)
        for symbol in (symbol for symbol in symbols[1:] if symbol not in MARKS and symbol != TONELESS):
            if symbol in facts.tones:
                if tone == _SEVERAL:
                    yield symbol, symbol, 0.0, state._replace(read=min(read + 1, 2), part="coda")
                elif symbol == tone and moving and not read:
                    yield symbol, EPSILON, 0.0, state._replace(read=1)
            elif onward := _part_after(part, symbol in nuclei, written, facts.place):
                yield symbol, symbol, 0.0, state._replace(part=onward)

    return explored(_Docking(), moves, symbols)


def _part_after(part: str, is_nucleus: bool, written: bool, place: str) -> str | None:
    """None where the phone shows that the tone has been written too soon, or not soon enough."""
    if part == "closed" or (part == "placed" and is_nucleus and place == AFTER_NUCLEUS):
        return None
    if written:
        return "coda"
    if place == AFTER_SYLLABLE:
        return "onset"
    if part == "nucleus":
        return part if is_nucleus and place == AFTER_NUCLEUS else None
    return "nucleus" if is_nucleus else "onset"


@budgeted
def tone_steps(facts: ToneFacts, phones: Phones, divided: bool, moving: bool, weight: float) -> list[Step]:
    plain, wide = phones.symbols, (*phones.symbols, TONELESS)

    def replacing(tone: list[str] | None, outputs: Symbols = wide) -> Machine:
        table = {symbol: [symbol] for symbol in plain[1:]} | ({} if tone is None else {TONELESS: tone})
        return Machine.substitution(table, wide, outputs)

    steps = [Step(Machine.substitution({s: facts.fused.get(s, [s]) for s in plain[1:]}, plain, wide), "tones apart")]
    if divided:
        machine = docking(facts, phones.nuclei, wide, moving, strict=True)
        line = facts.lines.get("written")
        steps.append(cited(machine, line) if line else Step(machine, "a syllable has one tone at most, at its end"))
    steps += [cited(replacing([facts.default]), facts.lines["default"])] if facts.default else []
    steps += [cited(replacing(None), facts.lines["one"])] if "one" in facts.lines else []
    tier = symbol_table([*facts.tones, TONELESS])
    for rule, change in RuleCompiler(tier_scope(phones), tier).compile_all(facts.sandhi):
        steps.append(cited(_among_phones(change, tier, wide, rule.line).scaled(weight), rule.line))
    return [*steps, Step(replacing([], plain), "nothing is written for a toneless syllable")]


def _among_phones(change: pynini.Fst, tier: Symbols, symbols: Symbols, line: Line) -> Machine:
    """A machine over the word's tones, made to write each where it read it, and to pass over the phones."""
    change = change.copy().rmepsilon()
    states, delays = [change.start()], {change.start(): 0}
    for state in states:
        for arc in change.arcs(state):
            delay = delays[state] + bool(arc.ilabel) - bool(arc.olabel)
            states += [arc.nextstate] * (arc.nextstate not in delays)
            is_final = change.final(arc.nextstate) != pynini.Weight.zero(change.weight_type())
            if delays.setdefault(arc.nextstate, delay) != delay or (is_final and delay):
                hint = f"To take a syllable's tone away, write {TONELESS}."
                raise line.error("sandhi gives one tone for each that it takes", hint=hint)
    labels = labels_of(symbols)
    pairs = [(label, labels[tone]) for label, tone in enumerate(tier)]
    change = pynini.synchronize(change).rmepsilon().relabel_pairs(ipairs=pairs, opairs=pairs)
    for state in change.states():
        for label in (label for symbol, label in labels.items() if symbol not in tier):
            change.add_arc(state, pynini.Arc(label, label, 0, state))
    return from_pynini(change, symbols, symbols)
