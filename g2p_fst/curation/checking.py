"""The entries of a lexicon that are most likely to be wrong, each with its reasons and a suggestion."""

import math
import tempfile
from collections.abc import Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import OSA

from fst.machine import labels_of
from fst.strings import pack
from g2p_fst.archive.contents import Archive
from g2p_fst.building.assembly import build
from g2p_fst.building.recipe import LexiconFile, Recipe
from g2p_fst.building.rejects import rejected_by
from g2p_fst.curation.doubts import Doubt, Spellings, of_duplicates, of_symbols
from g2p_fst.decoding.answers import Request
from g2p_fst.decoding.decoder import Decoder
from g2p_fst.errors import InputError
from g2p_fst.grammar.inventory import read_inventory
from g2p_fst.lexicon.entries import Entry
from g2p_fst.lexicon.formats import read_lexicon
from g2p_fst.lexicon.inference import infer_notation
from g2p_fst.progress import Reporter, Silent
from g2p_fst.symbols.notation import Notation

IMPROBABLE = 3.0
"""A letter's sounds with less surprise than this, one chance in twenty, are no reason to doubt an entry."""
ONE_SLIP = 4.0
"""Added if the model would say the same but for one phone, or the order of two. A loanword differs in more."""
MOST_WITHHELD = 0.2
"""The share of the lexicon that the suggesting model may go without."""
CANDIDATES = 3
"""For each entry that is listed."""
BROKEN = {"syllables": "against the phonotactics", "stress": "against the stress rule"}


class Suspect(NamedTuple):
    word: str
    symbols: tuple[str, ...]
    suggestion: tuple[str, ...]
    """Empty if there is none."""
    reasons: list[str]
    line: int


def suspects(recipe: Recipe, n: int, reporter: Reporter) -> list[Suspect]:
    """At most `n`, the most suspect first. The `recipe` is the one that would train on the lexicon."""
    inventory = read_inventory(recipe.file("phones.txt")).features
    with reporter.task("Reading the lexicon"):
        entries = read_lexicon(*recipe.lexicons[0], phones=list(inventory))
    if not entries:
        raise InputError("the lexicon has no entries", recipe.lexicons[0].path)
    with reporter.task("Comparing each entry with all the others"):
        notation = infer_notation(entries)
        spellings = Spellings(entries, notation)
        doubts = [*of_symbols(entries, inventory, notation), *of_duplicates(entries)]
    with reporter.task("Training a model without the doubtful entries"):
        withheld = _ranked(spellings, doubts)[: min(CANDIDATES * n, int(MOST_WITHHELD * len(entries)))]
        archive = _trained(recipe, entries, {entries[index].word for index in withheld})
        doubts += _of_constraints(archive, entries)
    by_entry: dict[int, list[Doubt]] = {}
    for doubt in doubts:
        by_entry.setdefault(doubt.entry, []).append(doubt)
    ranked = [
        i for i in _ranked(spellings, doubts)[: CANDIDATES * n] if i in by_entry or spellings.weights[i] > IMPROBABLE
    ]
    rows = Decoder(archive).decode([entries[index].word for index in ranked], Request(lookup=False)).rows
    guesses, found = dict(zip(rows.words.tolist(), rows.texts, strict=True)), []
    for place, index in enumerate(ranked):
        entry, own, guess = entries[index], by_entry.get(index, []), tuple(guesses.get(place, "").split())
        reasons = [doubt.reason for doubt in own]
        # A model that says the same phones speaks for the entry.
        if spellings.weights[index] > IMPROBABLE and notation.phones(guess) != notation.phones(entry.symbols):
            reasons.append(spellings.reason(index))
        suggestion = next((doubt.suggestion for doubt in own if doubt.suggestion), _as_written(guess, notation))
        if reasons:
            weight = spellings.weights[index] + sum(doubt.weight for doubt in own)
            weight += ONE_SLIP * (OSA.distance(notation.phones(guess), notation.phones(entry.symbols)) == 1)
            suggestion = () if suggestion == entry.symbols else suggestion
            found.append((-weight, place, Suspect(entry.word, entry.symbols, suggestion, reasons, entry.line)))
    return [suspect for _, _, suspect in sorted(found)[:n]]


def _as_written(guess: tuple[str, ...], notation: Notation) -> tuple[str, ...]:
    """A grammar adds boundaries that the lexicon may not have."""
    return guess if notation.syllables else tuple(symbol for symbol in guess if symbol != ".")


def _ranked(spellings: Spellings, doubts: Sequence[Doubt]) -> list[int]:
    weights = spellings.weights.copy()
    np.add.at(weights, np.array([doubt.entry for doubt in doubts], np.int64), [doubt.weight for doubt in doubts])
    return list(np.argsort(-weights, kind="stable").tolist())


def _trained(recipe: Recipe, entries: Sequence[Entry], withheld: set[str]) -> Archive:
    kept = [entry for entry in entries if entry.word not in withheld] or entries
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, recipe.lexicons[0].path.name)
        path.write_text("".join(f"{entry.word}\t{' '.join(entry.symbols)}\n" for entry in kept), encoding="utf-8")
        try:
            return build(recipe._replace(lexicons=[LexiconFile(path, "tsv")], rejects_shown=0), Silent())
        except InputError as error:
            if error.path and Path(error.path) == path:
                raise InputError(error.cause, recipe.lexicons[0].path) from None
            raise


def _of_constraints(archive: Archive, entries: Sequence[Entry]) -> Iterator[Doubt]:
    """The fewer entries break a constraint, the more it counts."""
    machines, symbols = archive.machines, set(chain.from_iterable(entry.symbols for entry in entries))
    for name in (stage.name for stage in archive.stages if stage.constraint):
        labels = labels_of(machines[name].inputs)
        unknown = symbols - labels.keys()
        indexes = np.array([i for i, entry in enumerate(entries) if unknown.isdisjoint(entry.symbols)], np.int64)
        strings = pack([[labels[symbol] for symbol in entries[index].symbols] for index in indexes.tolist()])
        rejected = indexes[rejected_by(archive, name, strings)]
        for index in rejected.tolist():
            yield Doubt(index, math.log(len(entries) / len(rejected)), BROKEN.get(name, f"against the {name} rule"))
