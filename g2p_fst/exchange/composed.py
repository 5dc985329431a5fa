"""The whole cascade as one ordinary FST."""

import os
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pynini

from fst.binary import machine_pieces
from fst.files import replacing
from fst.machine import ARC, STATE, Machine, labels_of, symbol_table
from fst.openfst import acceptor, from_pynini, minimized, to_pynini
from fst.product import ARCS_PER_STATE, compose
from fst.symbol_names import escaped
from g2p_fst.archive.contents import Archive
from g2p_fst.archive.stages import STAGES
from g2p_fst.decoding.answers import Request
from g2p_fst.decoding.lookup import Lookup
from g2p_fst.decoding.streaming import batched, map_in_order
from g2p_fst.errors import InputError
from g2p_fst.exchange.known_forms import known_forms
from g2p_fst.exchange.pruned_ngram import pruned_ngram
from g2p_fst.exchange.word_tree import word_tree
from g2p_fst.experts.ensemble import decoder_with_experts
from g2p_fst.grammar.acceptors import any_of
from g2p_fst.progress import count_of

STATE_BUDGET = 20_000_000
MOST_REMOVED, WINNING_COST = 50, -1000
"""Removing a word's paths copies a part of the n-gram for each prefix. More exceptions than this win by their cost."""
TIDIED_ARCS, TIDIED_LAST_ARCS = 3_000_000, 1_000_000
"""A part of the composition with no more arcs is minimised before the next machine multiplies it.
The last gains less by it."""
SUM_BYTES, KNOWN_FORMS, STATES_PER_FORM = 950_000_000, 200_000, 40
FIRST_CONTEXTS, FEWEST_CONTEXTS = 1_200_000, 10
"""The n-gram of a sum is cut to the first number, then further until it fits."""
JOBS = min(os.cpu_count() or 1, 4)


class Export(NamedTuple):
    machine: Machine
    notes: list[str]
    """What it leaves out, beyond the lexicon and the experts."""


def composed(archive: Archive, most_states: int = STATE_BUDGET) -> Export:
    """From the characters of a word to its symbols, exceptions included: the product if it fits, or else the sum."""
    exceptions, cost, notes = _exceptions(archive), exception_cost(archive), list[str]()
    first = archive.machines[archive.manifest.stages[0]]
    if exceptions and not cost:
        first = _without_words(first, list(exceptions))
    whole = _product(archive, first, most_states)
    if whole is None:
        whole, notes = _sum(archive, first, most_states)
    if cost:
        notes.append(
            f"With so many exceptions, each costs {cost:g}, and the model's own paths for its word remain behind it."
        )
    return Export(_with_exceptions(whole, exceptions, cost) if exceptions else whole, notes)


def _product(archive: Archive, first: Machine, most_states: int) -> Machine | None:
    names = archive.manifest.stages
    # Nearly every context of the n-gram meets every boundary and every hint.
    if "ngram" in names and len(archive.machines["ngram"].states) * (1 + len(archive.passing())) > most_states:
        return None
    machines = [first, *map(archive.composable, names[1:])]
    core = next((names.index(name) for name in ("ngram", "transcription") if name in names), 0)
    return _around(machines, core, most_states)


def _around(machines: list[Machine], core: int, most_states: int) -> Machine | None:
    """The core meets the machines before it first: its loops allow any run of hints, and they write very few."""
    whole: Machine | None = machines[core]
    if before := machines[:core]:
        front = _fold(before, most_states)
        whole = front and _fold([front, machines[core]], most_states)
    if whole and (after := machines[core + 1 :]):
        back = _fold(after, most_states)
        whole = back and _fold([whole, back], most_states, TIDIED_LAST_ARCS)
    return whole


def _sum(archive: Archive, first: Machine, most_states: int) -> Export:
    """spelling ∘ (known forms ∪ context ∘ pruned n-gram ∘ chunks ∘ syllables ∘ stress ∘ phonology)"""
    if "ngram" not in archive.machines or not archive.manifest.backoff:
        raise _too_large(most_states)
    ngram, has_morphology = archive.machines["ngram"], "morphology" in archive.manifest.stages
    words = _pronounced_forms(archive, min(KNOWN_FORMS, most_states // STATES_PER_FORM)) if has_morphology else {}
    tree = word_tree(words, first.outputs, archive.symbols)
    known = _fold([first, tree], most_states) if words else None
    if words and not known:
        raise _too_large(most_states)
    spare = most_states - (len(known.states) if known else 0)
    room, contexts = SUM_BYTES - (_bytes(known) if known else 0), min(len(ngram.states), FIRST_CONTEXTS)
    while not (whole := _guesser(archive, first, contexts, spare)) or _bytes(whole) > room:
        if contexts <= FEWEST_CONTEXTS:
            raise _too_large(most_states)
        contexts, whole = int(contexts * (0.9 * room / _bytes(whole) if whole else 0.5)), None
    notes = ["The whole composition does not fit, so this is an approximation."]
    if has_morphology:
        notes.append(
            f"It holds {count_of(len(words), 'form')} of known stems, each with the best pronunciation of `fst decode`."
            "\nOther words, such as new compounds, are left to the n-gram and the constraints, "
            "without the morphology or its stems' pronunciations. A typed `+` is not read."
        )
    if contexts < len(ngram.states):
        notes.append(f"The n-gram is pruned to {contexts:,} of its {len(ngram.states):,} contexts.")
    return Export(_united(whole, known, 0) if known else whole, notes)


def _pronounced_forms(archive: Archive, most: int) -> dict[str, str]:
    words, decoder, found = known_forms(archive, most), decoder_with_experts(archive), dict[str, str]()
    batches = batched(sorted(words))  # words that start alike share their search
    for batch, rows in map_in_order(lambda own: (own, decoder.decode(own, Request()).rows), batches, JOBS):
        found |= dict(zip((batch[index] for index in rows.words[::-1].tolist()), rows.texts[::-1], strict=True))
    symbols = set(archive.symbols)
    return {word: text for word, text in found.items() if symbols.issuperset(text.split(" "))}


def _guesser(archive: Archive, first: Machine, contexts: int, most_states: int) -> Machine | None:
    """The model without its morphology."""
    names = [name for name in archive.manifest.stages if "morphology" not in (name, STAGES[name].needs)]
    machines = archive.machines | {names[0]: first, "ngram": pruned_ngram(archive.machines["ngram"], contexts)}
    whole = _around([machines[name] for name in names], names.index("ngram"), most_states)
    return whole and replace(whole, outputs=archive.symbols)


def _bytes(machine: Machine) -> int:
    return machine.states.nbytes + machine.arcs.nbytes


def _too_large(most_states: int) -> InputError:
    return InputError(
        f"as one FST the model has more than {most_states:,} states, or {ARCS_PER_STATE} times as many arcs",
        hint="Raise --max-states (about 150 bytes of memory a state). `fst decode` needs no export.",
    )


def exception_cost(archive: Archive) -> float:
    """0 if the model's own paths for the exceptions' words are removed."""
    words = {entry.word for entry in Lookup(archive).exceptions}
    return WINNING_COST if "ngram" in archive.machines and len(words) > MOST_REMOVED else 0


def write_composed(archive: Archive, path: Path, most_states: int = STATE_BUDGET) -> list[str]:
    """Gives the export's notes."""
    machine, notes = composed(archive, most_states)
    pieces = machine_pieces(escaped(machine))
    with replacing(path) as file:
        file.writelines(pieces)
    return notes


def _fold(machines: list[Machine], most_states: int, tidied_arcs: int = TIDIED_ARCS) -> Machine | None:
    whole = machines[-1]
    for left in reversed(machines[:-1]):
        if (result := compose(left, whole, most_states)) is None:
            return None
        whole = result
        if len(whole.arcs) <= tidied_arcs:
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
    return _united(whole, from_pynini(minimized(listed), whole.inputs, whole.outputs), cost)


def _united(whole: Machine, extra: Machine, cost: float) -> Machine:
    """`extra` is used up, and its paths cost that much more."""
    offset, arcs = len(whole.states), len(whole.arcs) + len(extra.arcs)
    extra.states["first"] += len(whole.arcs)
    extra.arcs["target"] += offset
    choice = np.array([(0, 0, cost, offset + extra.start), (0, 0, 0, whole.start)], ARC)
    states = np.concatenate([whole.states, extra.states, np.array([(np.inf, arcs, 2, 2, 2)], STATE)])
    return replace(whole, start=len(states) - 1, states=states, arcs=np.concatenate([whole.arcs, extra.arcs, choice]))
