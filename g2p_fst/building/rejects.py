"""Finds the lexicon entries that a grammar's constraints reject."""

import hashlib
import json
from collections.abc import Iterator, Sequence

import numpy as np
import pynini
from zlib_ng.zlib_ng import compress, crc32, decompress

from fst.layout import Strings
from fst.machine import Machine, labels_of
from fst.openfst import from_pynini, to_pynini
from fst.strings import from_lengths
from g2p_fst.archive.contents import Archive
from g2p_fst.building import cache
from g2p_fst.building.recipe import Recipe
from g2p_fst.grammar.tone_tier import composed
from g2p_fst.lexicon.packed import PackedEntries
from g2p_fst.progress import Reporter, count_of


def pack_entries(entries: PackedEntries, symbols: Sequence[str]) -> dict[str, bytes | memoryview]:
    """So that a million entries can be checked after every edit without reading the lexicon again."""
    names, strings = entries.pronunciations.names, entries.pronunciations.strings
    items = np.array([symbols.index(name) for name in names], np.min_scalar_type(len(symbols)))[strings.items]
    rows = np.array([np.diff(strings.bounds), *entries.rows.T], "<i4")
    packed = {"symbols": items.data, "rows": rows.data, "words": entries.spellings.encode()}
    return {f"entries.{name}": compress(own, 1) for name, own in packed.items()}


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
    items, table, spelt = (decompress(learnt.attachments[f"entries.{name}"]) for name in ("symbols", "rows", "words"))
    names, words = learnt.manifest.symbols, spelt.decode()
    sizes, lengths, source_of, line_of = np.frombuffer(table, "<i4").reshape(4, -1)
    entries, ends = from_lengths(sizes, np.frombuffer(items, np.min_scalar_type(len(names)))), np.cumsum(lengths)
    for name in (stage.name for stage in archive.stages if stage.constraint):
        labels = labels_of(machines[name].inputs)
        strings = entries._replace(items=np.array([labels[symbol] for symbol in names], np.int32)[entries.items])
        rejected = rejected_by(archive, name, strings)
        if not len(rejected):
            continue
        lines = [f"the `{name}` machine rejects {count_of(len(rejected), 'entry', 'entries')} of {entries.total:,}:"]
        for index in rejected[: recipe.rejects_shown]:
            text = " ".join(names[item] for item in entries.items[entries.bounds[index] : entries.bounds[index + 1]])
            word = words[ends[index] - lengths[index] : ends[index]]
            lines.append(f"  {sources[source_of[index]]}:{line_of[index]}: {word}\t{text}")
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
