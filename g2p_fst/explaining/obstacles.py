"""Why a pronunciation has no path."""

import pynini

from fst.machine import EPSILON, Symbols, labels_of
from g2p_fst.explaining.derivation import rule_machines
from g2p_fst.explaining.stages import Stage, chain, cheapest, is_empty
from g2p_fst.parts import CONSTRAINTS, Parts
from g2p_fst.symbols.transcription import Transcription

_AFTER_THE_LETTERS = ("morphemes", *CONSTRAINTS, "phonology")


def pattern(expected: Transcription, symbols: Symbols) -> pynini.Fst:
    """The strings over `symbols` that `expected` matches. State i has read i of its symbols."""
    labels, result = labels_of(symbols), pynini.Fst()
    result.add_states(len(expected.symbols) + 1)
    moves = [(i, reading, i + 1) for i, symbol in enumerate(expected.symbols) for reading in expected.readings(symbol)]
    moves += [(state, mark, state) for state in result.states() for mark in sorted(expected.left_out)]
    for source, symbol, target in moves:
        if symbol in labels and symbol != EPSILON:
            result.add_arc(source, pynini.Arc(labels[symbol], labels[symbol], 0, target))
    return result.set_start(0).set_final(len(expected.symbols)).arcsort("ilabel")


def obstacle(parts: Parts, stages: list[Stage], expected: Transcription) -> str:
    """Names the machine that stands in the way of `expected`, which must have no path through `stages`."""
    judges = [stage for stage in stages if stage.name in _AFTER_THE_LETTERS]
    wanted = pattern(expected, stages[-1].outputs)
    for stage in reversed(judges):
        wanted = pynini.compose(stage.machine, wanted).project("input")
        offered = _matching(stage.before, expected, stage.inputs)
        if is_empty(wanted) or not is_empty(offered):
            return f"The machine `{stage.name}` forbids it.{_rule_at_fault(parts, stage, offered, expected)}"
    name = "ngram" if "ngram" in parts.machines else stages[0].name
    reached = _longest_start(stages[-1], expected)
    if reached == len(expected.symbols):
        detail = "they always give more symbols"
    elif reached:
        detail = f"they can give {' '.join(expected.symbols[:reached])}, but not {expected.symbols[reached]} after that"
    else:
        detail = f"they cannot give {expected.symbols[0]} at the start"
    return f"The machine `{name}` forbids it. It has no such reading of these letters: {detail}."


def _matching(lattice: pynini.Fst, expected: Transcription, symbols: Symbols) -> pynini.Fst:
    return pynini.compose(lattice, pattern(expected, symbols))


def _rule_at_fault(parts: Parts, stage: Stage, offered: pynini.Fst, expected: Transcription) -> str:
    if is_empty(offered):
        return ""
    for step in chain(offered, rule_machines(parts, stage.name)):
        if step.name and is_empty(_matching(step.after, expected, step.outputs)):
            return f" This rule changes it:\n  {step.name}"
    return ""


def _longest_start(stage: Stage, expected: Transcription) -> int:
    """How many of the expected symbols some output starts with: the cheapest path, if each one given up costs 1."""
    starts, length = pattern(expected, stage.outputs), len(expected.symbols)
    rest = starts.add_state()
    for state in range(length + 1):
        starts.add_arc(state, pynini.Arc(0, 0, length - state, rest))
    for label in range(1, len(stage.outputs)):
        starts.add_arc(rest, pynini.Arc(label, label, 0, rest))
    unweighted = pynini.arcmap(stage.after, map_type="rmweight")
    path = cheapest(pynini.compose(unweighted, starts.set_final(rest).arcsort("ilabel")))
    return length - round(sum(arc.cost for arc in path)) if path else 0
