"""Fits a grammar's morphology into the cascade, around an n-gram that it leaves as it is."""

import json
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fst.cascade import Cascade
from fst.machine import Machine, Symbols, with_passing
from fst.strings import pack, select, unpack
from g2p_fst.building import cache
from g2p_fst.errors import suggestion
from g2p_fst.grammar.folder import Grammar
from g2p_fst.grammar.inventory import Phones
from g2p_fst.grammar.lines import Line
from g2p_fst.morphology.compiling import compile_morphology
from g2p_fst.morphology.evidence import Evidence
from g2p_fst.morphology.morphemes import Boundary
from g2p_fst.morphology.morphemes_machine import Walker, morphemes_machine
from g2p_fst.ngram.graphones import Aligned
from g2p_fst.parts import Parts
from g2p_fst.progress import Reporter
from g2p_fst.symbols.chunks import chunk_of
from g2p_fst.symbols.notation import Notation
from g2p_fst.symbols.orthography import Orthography

SAMPLE = 15_000
"""How many of the lexicon's entries are analysed for evidence."""


def pack_sample(aligned: Aligned, training_entries: int) -> bytes:
    """Evenly spaced training entries, as their letters' and chunks' labels."""
    count = int(np.searchsorted(aligned.entries, training_entries))
    chosen = np.unique(np.linspace(0, count - 1, SAMPLE).astype(np.int64))
    chunks = aligned.letters._replace(items=aligned.chunks + 1)
    return json.dumps([unpack(select(strings, chosen)) for strings in (aligned.letters, chunks)]).encode()


def add_morphology(
    parts: Parts,
    learnt: Parts | None,
    grammar: Grammar,
    phones: Phones,
    notation: Notation,
    syllables: bool,
    reporter: Reporter,
) -> None:
    """Without anything `learnt` there is no n-gram to guide, and the morphology only serves `fst analyze`."""
    orthography = Orthography(parts.manifest["fold_case"], parts.manifest.get("decompose", False))
    letters = parts.machines[parts.cascade()[0]].inputs if learnt else None
    sample = bytes(learnt.attachments["sample"]) if learnt else b""
    inserting = not notation.syllables and grammar.file("syllables.txt") is not None and syllables

    def make() -> Parts:
        with reporter.task("Compiling the morphology"):
            made = compile_morphology(grammar, orthography, letters)
            if learnt:
                marks = [
                    Boundary(**mark | {"pronunciations": tuple(mark["pronunciations"])})
                    for mark in made.manifest["boundaries"]
                ]
                evidence = Evidence(
                    _analysed(sample, made.machines["morphology"], marks, parts.machines["ngram"].outputs), notation
                )
                made.machines["morphemes"] = morphemes_machine(
                    Walker(marks, phones.symbols, notation, evidence, made.manifest["costs"], inserting)
                )
            return made

    files = grammar.morphology_files()
    facts = (
        orthography,
        letters,
        phones.symbols,
        replace(notation, nuclei=frozenset()),
        sorted(notation.nuclei),
        inserting,
    )
    key = cache.fingerprint(
        files, [path.name for path in files], facts, sample, learnt and parts.machines["ngram"].outputs
    )
    made = cache.remembered("morphologies", key, make)
    parts.machines |= made.machines
    if learnt:
        _check_pronunciations(made, grammar, phones)
        passing = made.machines["morphemes"].inputs[len(phones.symbols) :]
        parts.machines |= {
            name: with_passing(parts.machines[name], passing)
            for name in ("context", "chunks")
            if name in parts.machines
        }
        for name in ("morphology", "morphemes"):
            parts.machines[name] = parts.machines[name].scaled(grammar.weight(name))


def _analysed(
    sample: bytes, morphology: Machine, marks: list[Boundary], chunks: Symbols
) -> Iterator[list[str | Boundary]]:
    """The sample's pronunciations, with the boundaries of each word's best analysis."""
    words, sounds = json.loads(sample)
    found = Cascade([morphology], 0).search(pack(words))
    first_mark, spelt_out = len(morphology.outputs) - len(marks), list(map(chunk_of, chunks))
    for index, labels in zip(found.strings.tolist(), unpack(found.outputs), strict=True):
        own = iter(sounds[index])
        yield [
            item
            for label in labels
            for item in ([marks[label - first_mark]] if label >= first_mark else spelt_out[next(own)])
        ]


def _check_pronunciations(made: Parts, grammar: Grammar, phones: Phones) -> None:
    for name, (number, text) in made.manifest["affix_symbols"].items():
        if name not in phones.scope.symbols:
            line = Line(grammar.folder / "morphology" / "affixes.tsv", number, text)
            column = text.find(name, len("\t".join(text.split("\t")[:5]))) + 1
            grammar.skip(line.unknown(f"unknown symbol {name!r}", column, suggestion(name, phones.scope.symbols)))
