"""A Phonetisaurus `model.fst` as a model: spelling ∘ ngram ∘ chunks, with the same paths and weights."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pynini

from fst.machine import ARC, EPSILON, Machine, Symbols, labels_of, symbol_table
from fst.openfst import from_pynini, writes_for_ever
from g2p_fst.archive.contents import Archive
from g2p_fst.archive.manifest import Manifest
from g2p_fst.errors import InputError
from g2p_fst.grammar.case_folding import character_machine
from g2p_fst.lexicon.entries import Entry
from g2p_fst.lexicon.inference import infer_notation
from g2p_fst.ngram.joint import chunk_machine
from g2p_fst.symbols.chunks import SILENT, Chunk, chunk_symbols
from g2p_fst.symbols.orthography import Orthography

TIE, SKIP = 1, 2
"""The labels whose names, usually | and _, join symbols into clusters and stand for none."""
BEAM = 16.0
"""Wider than a trained model's: a cluster pays for all its letters at the first, and back-off costs may be negative."""
GAP = "<gap>"
GAPS = 2
"""So many graphones that read no letter may stand in a row."""

_FST_MAGIC = (2125659606).to_bytes(4, "little")
_HINT = "Give the model.fst that phonetisaurus-train or phonetisaurus-arpa2wfst wrote."


def import_model(path: Path) -> Archive:
    model = _read(path)
    clusters, chunks = _clusters(model.inputs), _clusters(model.outputs)
    read = [clusters[label] for label in np.unique(model.arcs["input"])]
    letters = sorted({letter for cluster in read for letter in cluster})
    if long := [letter for letter in letters if len(letter) > 1]:
        raise InputError(f"it reads {long[0]!r} as one letter, and a letter must be one character", path, hint=_HINT)
    written = [chunks[label] for label in np.unique(model.arcs["output"])]
    phones = sorted({phone for chunk in written for phone in chunk})
    if not letters or not phones:
        raise InputError("it reads no letters, or writes no phones", path, hint=_HINT)
    ngram = _letter_by_letter(model, clusters, chunks, symbol_table([*letters, GAP]), chunk_symbols([(), *written]))
    if writes_for_ever(ngram):
        raise InputError("its back-off arcs form a cycle", path, hint=_HINT)
    characters = "".join(letters)
    fold_case = characters == characters.lower()
    spelling = character_machine(characters, Orthography(fold_case), ngram.inputs, both_cases=True)
    if (ngram.arcs["input"] == len(ngram.inputs) - 1).any():
        spelling, ngram = _with_gaps(spelling), _passing_gaps(ngram)
    notation = infer_notation([Entry("", (phone,)) for phone in phones])
    notation = replace(notation, syllables=False, one_stress=False, one_nucleus=False)
    machines = {"spelling": spelling, "ngram": ngram, "chunks": chunk_machine(ngram.outputs, symbol_table(phones))}
    manifest = Manifest(stages=list(machines), notation=notation, fold_case=fold_case, characters=characters)
    return Archive(replace(manifest, symbols=phones, beam=BEAM, backoff=False), machines)


def _read(path: Path) -> Machine:
    with open(path, "rb") as file:
        if file.read(len(_FST_MAGIC)) != _FST_MAGIC:
            raise InputError("it is not an OpenFst transducer", path, hint=_HINT)
    try:
        fst = pynini.Fst.read(str(path))
        tables = [dict(table or ()) for table in (fst.input_symbols(), fst.output_symbols())]
    except (pynini.FstIOError, pynini.FstOpError, UnicodeDecodeError):
        raise InputError("it is damaged or cut short, or its symbols are not UTF-8", path, hint=_HINT) from None
    if fst.arc_type() != "standard" or any(len(t) <= SKIP or sorted(t) != list(range(len(t))) for t in tables):
        raise InputError("it lacks the symbol tables or the weights of a Phonetisaurus model", path, hint=_HINT)
    if not fst.verify():
        raise InputError("it is damaged", path, hint=_HINT)
    inputs, outputs = (tuple(table[label] for label in range(len(table))) for table in tables)
    if inputs[TIE : SKIP + 1] != outputs[TIE : SKIP + 1]:
        raise InputError("its symbol tables do not start as a Phonetisaurus model's do", path, hint=_HINT)
    return from_pynini(fst, inputs, outputs)


def _clusters(names: Symbols) -> list[Chunk]:
    """What each label stands for."""
    return [
        (),
        *(tuple(part for part in name.split(names[TIE]) if part not in ("", names[SKIP])) for name in names[1:]),
    ]


def _letter_by_letter(
    model: Machine, clusters: Sequence[Chunk], chunks: Sequence[Chunk], letters: Symbols, outputs: Symbols
) -> Machine:
    """Each arc reads one letter, because the search compares the paths that have read equally many labels.

    A cluster's first letter takes its phones and its weight. A graphone with no letter reads GAP.
    """
    reads, writes = labels_of(letters), labels_of(outputs)
    spelt = np.zeros((len(clusters), max(map(len, clusters)) + 1), np.int32)
    for label, cluster in enumerate(clusters):
        spelt[label, : len(cluster) or 1] = [reads.get(letter, 0) for letter in cluster or (GAP,)]
    arcs, sources, total = model.arcs.copy(), model.sources(), len(model.states)
    labels = arcs["input"].copy()
    backs_off = (labels == 0) & (arcs["output"] == 0)
    arcs["input"] = np.where(backs_off, 0, spelt[labels, 0])
    chunk_labels = np.array([writes.get(" ".join(chunk) or SILENT, 0) for chunk in chunks])
    arcs["output"] = np.where(backs_off, 0, chunk_labels[arcs["output"]])
    # From the last letter backwards, so that clusters with the same rest and the same target share their states.
    for place in range(spelt.shape[1] - 1, 0, -1):
        longer = np.flatnonzero(spelt[labels, place])
        keys = arcs["target"][longer].astype(np.int64) * len(letters) + spelt[labels[longer], place]
        distinct, which = np.unique(keys, return_inverse=True)
        rests = np.zeros(len(distinct), ARC)
        rests["target"], rests["input"] = np.divmod(distinct, len(letters))
        rests["output"] = writes[SILENT]
        arcs["target"][longer] = total + which
        arcs, sources = np.append(arcs, rests), np.append(sources, total + np.arange(len(rests)))
        total += len(rests)
    finals = np.append(model.states["final"], np.full(total - len(model.states), np.inf))
    return Machine.from_arrays(model.start, finals, sources, arcs, letters, outputs)


def _with_gaps(spelling: Machine) -> Machine:
    """Writes GAPS gaps before and after every letter. As input epsilons, insertions would form cycles."""
    rows = [(state, EPSILON, GAP, 0.0, state + 1) for state in range(GAPS)]
    rows += [(GAPS, spelling.inputs[arc["input"]], spelling.outputs[arc["output"]], 0.0, 0) for arc in spelling.arcs]
    return Machine.from_arcs(rows, {GAPS: 0.0}, spelling.inputs, spelling.outputs)


def _passing_gaps(ngram: Machine) -> Machine:
    """A gap in which nothing is inserted is free."""
    states = np.arange(len(ngram.states))
    loops = np.zeros(len(states), ARC)
    loops["input"], loops["output"], loops["target"] = ngram.inputs.index(GAP), ngram.outputs.index(SILENT), states
    sources, arcs = np.append(ngram.sources(), states), np.append(ngram.arcs, loops)
    return Machine.from_arrays(ngram.start, ngram.states["final"], sources, arcs, ngram.inputs, ngram.outputs)
