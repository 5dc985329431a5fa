"""The whole cascade as one ordinary FST."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pynini

from fst.binary import machine_pieces
from fst.files import replacing
from fst.machine import ARC, STATE, Machine, labels_of, symbol_table
from fst.openfst import acceptor, from_pynini, minimized, to_pynini
from fst.product import ARCS_PER_STATE, compose
from fst.symbol_names import escaped
from g2p_fst.archive.contents import Archive
from g2p_fst.decoding.lookup import Lookup
from g2p_fst.errors import InputError
from g2p_fst.grammar.acceptors import any_of

STATE_BUDGET = 20_000_000
MOST_REMOVED, WINNING_COST = 50, -1000
"""Removing a word's paths copies a part of the n-gram for each prefix. More exceptions than this win by their cost."""
TIDIED_ARCS = 3_000_000
"""A part of the composition with no more arcs is minimised before the next machine multiplies it."""


def composed(archive: Archive, most_states: int = STATE_BUDGET) -> Machine:
    """From the characters of a word to its symbols, exceptions included. The lexicon is not part of it."""
    names, exceptions = archive.manifest.stages, _exceptions(archive)
    machines = [archive.composable(name) for name in names]
    cost = exception_cost(archive)
    if exceptions and not cost:
        machines[0] = _without_words(machines[0], list(exceptions))
    # The machines on each side of the n-gram meet each other before they meet it.
    core = next((names.index(name) for name in ("ngram", "transcription") if name in names), 0)
    whole = _fold(machines[core:], most_states)
    if core:
        whole = _fold([_fold(machines[:core], most_states), whole], most_states)
    return _with_exceptions(whole, exceptions, cost) if exceptions else whole


def exception_cost(archive: Archive) -> float:
    """0 if the model's own paths for the exceptions' words are removed."""
    words = {entry.word for entry in Lookup(archive).exceptions}
    return WINNING_COST if "ngram" in archive.machines and len(words) > MOST_REMOVED else 0


def write_composed(archive: Archive, path: Path, most_states: int = STATE_BUDGET) -> None:
    pieces = machine_pieces(escaped(composed(archive, most_states)))
    with replacing(path) as file:
        file.writelines(pieces)


def _fold(machines: list[Machine], most_states: int) -> Machine:
    whole = machines[-1]
    for left in reversed(machines[:-1]):
        result = compose(left, whole, most_states)
        if result is None:
            raise InputError(
                f"as one FST the model has more than {most_states:,} states, or {ARCS_PER_STATE} times as many arcs",
                hint="Train it with a lower --order, with --max-ngrams or with --without morphology, or raise "
                "--max-states (about 150 bytes of memory a state). `fst decode` needs no export.",
            )
        whole = result
        if len(whole.arcs) <= TIDIED_ARCS:
            whole = from_pynini(minimized(to_pynini(whole, symbols=False).connect()), whole.inputs, whole.outputs)
    return whole


def _exceptions(archive: Archive) -> dict[str, list[str]]:
    """Each exception, in the cases in which it is likely to be typed."""
    lookup = Lookup(archive)
    words = [entry.word for entry in lookup.exceptions]
    case = archive.manifest.orthography
    forms = sorted({change(word) for word in words for change in (str, case.lower, case.capitalized, case.upper)})
    return {forms[index]: texts for index, texts in sorted(lookup.find(forms)[0].items())}


def _without_words(first: Machine, words: list[str]) -> Machine:
    """The first machine, with the words' characters in its table, and refusing the words themselves."""
    inputs = symbol_table([*first.inputs[1:], *sorted(set("".join(words)))])
    labels, listed = labels_of(inputs), pynini.Fst()
    for word in words:
        listed.union(acceptor([labels[character] for character in word]))
    others = pynini.difference(any_of(range(1, len(inputs))).closure(), listed.optimize()).optimize()
    return from_pynini(pynini.compose(others, to_pynini(first, symbols=False)), inputs, first.outputs)


def _with_exceptions(whole: Machine, exceptions: dict[str, list[str]], cost: float) -> Machine:
    whole = replace(whole, inputs=symbol_table([*whole.inputs[1:], *sorted(set("".join(exceptions)))]))
    reads, writes, listed = labels_of(whole.inputs), labels_of(whole.outputs), pynini.Fst()
    for word, texts in exceptions.items():
        for rank, text in enumerate(texts):
            symbols = acceptor([writes[symbol] for symbol in text.split(" ")], rank / 100)  # keeps variants in order
            listed.union(pynini.cross(acceptor([reads[character] for character in word]), symbols))
    extra = from_pynini(minimized(listed), whole.inputs, whole.outputs)
    offset, arcs = len(whole.states), len(whole.arcs) + len(extra.arcs)
    extra.states["first"] += len(whole.arcs)
    extra.arcs["target"] += offset
    choice = np.array([(0, 0, cost, offset + extra.start), (0, 0, 0, whole.start)], ARC)
    states = np.concatenate([whole.states, extra.states, np.array([(np.inf, arcs, 2, 2, 2)], STATE)])
    return replace(whole, start=len(states) - 1, states=states, arcs=np.concatenate([whole.arcs, extra.arcs, choice]))
