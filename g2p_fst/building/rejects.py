"""Finds the lexicon entries that a grammar's constraints reject."""

import hashlib
import json
from collections.abc import Iterator, Sequence
from itertools import chain

import numpy as np
import pynini
from zlib_ng.zlib_ng import crc32

from fst.layout import Strings
from fst.machine import Machine, labels_of
from fst.openfst import from_pynini, to_pynini
from fst.strings import from_lengths
from g2p_fst.archive.contents import Archive
from g2p_fst.building import cache
from g2p_fst.building.recipe import Recipe
from g2p_fst.grammar.tone_tier import composed
from g2p_fst.lexicon.entries import Entry
from g2p_fst.progress import Reporter, count_of


def pack_entries(entries: Sequence[Entry], symbols: Sequence[str]) -> dict[str, bytes | memoryview]:
    """The entries as arrays, so that a million can be checked after every edit without reading the lexicon again."""
    numbers = {symbol: number for number, symbol in enumerate(symbols)}
    sources = {source: number for number, source in enumerate(dict.fromkeys(entry.source for entry in entries))}
    items = np.fromiter(map(numbers.__getitem__, chain.from_iterable(entry.symbols for entry in entries)), "<i4")
    rows = np.array([(len(entry.symbols), sources[entry.source], entry.line) for entry in entries], "<i4")
    words = json.dumps([entry.word for entry in entries], ensure_ascii=False).encode()
    return {"entries.symbols": items.tobytes(), "entries.rows": rows.tobytes(), "entries.words": words}


def report_rejects(learnt: Archive, archive: Archive, recipe: Recipe, reporter: Reporter) -> None:
    """The lexicon is checked again only when it or a constraint has changed."""
    machines = [archive.machines[stage.name] for stage in archive.stages if stage.constraint]
    constraints = [
        (own.start, own.inputs, hashlib.sha256(own.states.tobytes() + own.arcs.tobytes()).digest()) for own in machines
    ]
    entries = [crc32(learnt.attachments[f"entries.{name}"]) for name in ("symbols", "rows", "words")]
    settings = constraints, entries, recipe.lexicons, learnt.manifest.symbols, recipe.rejects_shown

    def make() -> Archive:
        return Archive(attachments={"reports": json.dumps(list(_reports(learnt, archive, recipe))).encode()})

    found = cache.remembered("rejects", [], settings, make)
    for report in json.loads(bytes(found.attachments["reports"])):
        reporter.warn(report)


def _reports(learnt: Archive, archive: Archive, recipe: Recipe) -> Iterator[str]:
    machines, sources = archive.machines, [file.path for file in recipe.lexicons]
    rows = np.frombuffer(learnt.attachments["entries.rows"], "<i4").reshape(-1, 3)
    entries = from_lengths(rows[:, 0], np.frombuffer(learnt.attachments["entries.symbols"], "<i4"))
    names, words = learnt.manifest.symbols, None
    for name in (stage.name for stage in archive.stages if stage.constraint):
        labels = labels_of(machines[name].inputs)
        strings = entries._replace(items=np.array([labels[symbol] for symbol in names], np.int32)[entries.items])
        rejected = rejected_by(archive, name, strings)
        if not len(rejected):
            continue
        words = words or json.loads(bytes(learnt.attachments["entries.words"]))
        lines = [f"the `{name}` machine rejects {count_of(len(rejected), 'entry', 'entries')} of {len(rows):,}:"]
        for index in rejected[: recipe.rejects_shown]:
            text = " ".join(names[item] for item in entries.items[entries.bounds[index] : entries.bounds[index + 1]])
            lines.append(f"  {sources[rows[index, 1]]}:{rows[index, 2]}: {words[index]}\t{text}")
        if len(lines) <= len(rejected):
            lines.append("  `fst compile --list-rejected` lists them all.")
        yield "\n".join(lines)


def rejected_by(archive: Archive, name: str, strings: Strings) -> np.ndarray:
    """The places of the strings that the constraint forbids."""
    machines = archive.machines
    if name in archive.manifest.steps and archive.manifest.inserts_syllables:  # it reads whole syllables
        divided = accepted(composed(machines["syllables"], machines[name]), strings)
        return np.flatnonzero(accepted(machines["syllables"], strings) & ~divided)
    return np.flatnonzero(~accepted(machines[name], strings))


def accepted(machine: Machine, strings: Strings) -> np.ndarray:
    """Steps all strings together through the deterministic form of the machine's input side."""
    inputs = pynini.arcmap(to_pynini(machine, symbols=False).project("input"), map_type="rmweight").rmepsilon()
    automaton = from_pynini(pynini.determinize(inputs), machine.inputs, machine.inputs)
    dead = len(automaton.states)
    table = np.full((dead + 1, len(machine.inputs)), dead, np.int32)
    table[automaton.sources(), automaton.arcs["input"]] = automaton.arcs["target"]
    states, lengths = np.full(strings.total, automaton.start), np.diff(strings.bounds)
    going = np.arange(strings.total)
    for place in range(lengths.max(initial=0)):
        going = going[lengths[going] > place]
        states[going] = table[states[going], strings.items[strings.bounds[going] + place]]
    return np.append(np.isfinite(automaton.states["final"]), False)[states]
