"""Rules and data together: spelling.rules propose phones, and the n-gram learns how the lexicon corrects them."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fst.cascade import Cascade
from fst.layout import Strings
from fst.machine import Symbols, labels_of, symbol_table
from fst.strings import pack, select, unpack
from g2p_fst.archive.contents import Archive
from g2p_fst.archive.manifest import Manifest
from g2p_fst.building import cache
from g2p_fst.building.lexicons import Lexicons
from g2p_fst.building.ngram_selection import TrainingData, Variant
from g2p_fst.building.recipe import Recipe
from g2p_fst.grammar.inventory import NUCLEUS, Inventory, Phones, phones_of
from g2p_fst.grammar.proposing import proposing_steps, written_names
from g2p_fst.grammar.rule_files import composition
from g2p_fst.lexicon.entries import Entry
from g2p_fst.lexicon.stand_ins import bearing_on_reading
from g2p_fst.ngram.context import vowel_letters
from g2p_fst.ngram.corrections import MOST_ENTRIES, MOST_SYMBOLS, SHARPNESS, Corrections
from g2p_fst.ngram.graphones import Aligned
from g2p_fst.ngram.joint import Estimator
from g2p_fst.progress import Reporter, count_of
from g2p_fst.symbols.characters import Alphabet
from g2p_fst.symbols.ipa import is_ipa, is_ipa_only, is_nucleus
from g2p_fst.symbols.notation import BOUNDARY, MARKS, PRIMARY, Notation
from g2p_fst.symbols.orthography import Orthography
from g2p_fst.symbols.proposals import BOUND, plain_letter


class Proposals(NamedTuple):
    entries: list[Entry]
    """Those that obey the binding rules."""
    examples: list[Entry]
    """The same, and then a word of one symbol for each phone that the rules can write and no entry needs."""
    alphabet: Symbols
    spelt: Strings
    """For the examples, then the held-out entries."""


def rules_propose(recipe: Recipe, inventory: Inventory, reporter: Reporter, lexicons: Lexicons) -> bool:
    """Unless grammar.toml says: whether a rule binds, or writes a phone that is none of the lexicon's letters.

    An IPA symbol that only the rules have joins the `inventory`: a small lexicon lacks a language's rare phones.
    """
    if not recipe.grammar or not recipe.lexicons or "spelling" in recipe.without or recipe.reads == "letters":
        return False
    written, binds = written_names(recipe.grammar)
    # Tried on another lexicon, a grammar keeps its morphology, and the rules that do not fit are left out.
    keeps_letters = recipe.substituted and recipe.grammar.morphology_files() and "morphology" not in recipe.without
    if not written or keeps_letters or not all(file.path.is_file() for file in recipe.lexicons):
        return binds or recipe.reads == "rules"

    def make() -> Archive:
        entries = lexicons.entries(list(inventory.features), reporter)
        return Archive(Manifest(characters=entries.alphabet(), symbols=entries.pronunciations.names))

    paths, formats = zip(*recipe.lexicons, strict=True)
    seen = cache.remembered("symbols", list(paths), (formats, bearing_on_reading(inventory.features)), make).manifest
    letters = {*seen.characters, *seen.characters.lower(), *Orthography(decompose=True).letters(seen.characters)}
    names = {name for name in written if not letters.issuperset(name)} - MARKS
    for name in sorted(names - {*inventory.features, *seen.symbols}):
        if is_ipa_only(name) and is_ipa(seen.symbols):
            line = written[name]
            reporter.warn(f"{line.path}:{line.number}: {name} is in neither phones.txt nor the lexicon: a new phone?")
            inventory.features[name] = frozenset([NUCLEUS] * is_nucleus(name))
    return binds or recipe.reads == "rules" or not names.isdisjoint([*inventory.features, *seen.symbols])


def propose(
    recipe: Recipe,
    inventory: Inventory,
    entries: list[Entry],
    held_out: list[Entry],
    notation: Notation,
    orthography: Orthography,
    reporter: Reporter,
) -> Proposals:
    assert recipe.grammar is not None
    everything = entries + held_out
    symbols = sorted({symbol for entry in everything for symbol in entry.symbols})
    phones = phones_of(inventory, symbols, notation)
    characters = "".join(sorted({character for entry in everything for character in entry.word}))
    rules = composition(proposing_steps(recipe.grammar, phones, characters, orthography), recipe.grammar)
    encoded = Alphabet(rules).encode([entry.word for entry in everything])
    readable = np.delete(np.arange(len(everything)), list(encoded.unknown))
    found = Cascade([rules], 0).search(select(encoded.strings, readable))
    proposed: list[list[str]] = [[] for _ in everything]
    for index, labels in zip(readable[found.strings].tolist(), unpack(found.outputs), strict=True):
        proposed[index] = [rules.outputs[label] for label in labels]
    obeys = [_obeys(entry, own) for entry, own in zip(entries, proposed, strict=False)]
    if overruled := [entry for entry, own in zip(entries, obeys, strict=True) if not own]:
        rows = (f"\n  {entry.source}:{entry.line}: {entry.word}\t{' '.join(entry.symbols)}" for entry in overruled[:3])
        reporter.warn(f"binding rules overrule {count_of(len(overruled), 'entry', 'entries')}:{''.join(rows)}")
    kept = [index for index, own in enumerate(obeys) if own]
    seen = {symbol for index in kept for symbol in proposed[index]}
    writable = {rules.outputs[label] for label in np.unique(rules.arcs["output"]).tolist() if label}
    spare = _spare_examples(
        sorted(name for name in writable if name not in seen or name.endswith(BOUND)), phones, notation
    )
    alphabet = symbol_table(sorted(seen | {name for name, _ in spare}))
    strings = [*(proposed[index] for index in kept), *([name] for name, _ in spare), *proposed[len(entries) :]]
    labels_by_name, entries = labels_of(alphabet), [entries[index] for index in kept]
    spelt = pack([[labels_by_name.get(name, len(alphabet)) for name in own] for own in strings])
    return Proposals(entries, entries + [Entry("", own) for _, own in spare], alphabet, spelt)


def _obeys(entry: Entry, proposed: Sequence[str]) -> bool:
    return Counter(plain_letter(name) for name in proposed if name.endswith(BOUND)) <= Counter(entry.symbols)


def _spare_examples(names: Sequence[str], phones: Phones, notation: Notation) -> list[tuple[str, tuple[str, ...]]]:
    """Each phone read as itself, after any mark that it may need."""
    marks = [(), *[(PRIMARY,)] * (notation.stress == "marks"), *[(BOUNDARY,)] * notation.syllables]
    sounds = set(phones.symbols) - MARKS
    return [(name, (*mark, plain_letter(name))) for name in names if plain_letter(name) in sounds for mark in marks]


def keeping_bound(aligned: Aligned, alphabet: Symbols) -> Aligned:
    """Without the entries whose alignment takes a bound phone away from its place."""
    phones = {label: plain_letter(name) for label, name in enumerate(alphabet) if name.endswith(BOUND)}
    pairs = zip(aligned.letters.items.tolist(), aligned.chunks.tolist(), strict=True)
    faults = np.array([label in phones and phones[label] not in aligned.inventory[chunk] for label, chunk in pairs])
    kept = np.flatnonzero(np.add.reduceat(faults, aligned.letters.bounds[:-1]) == 0)
    chunks = select(aligned.letters._replace(items=aligned.chunks), kept).items
    return replace(aligned, entries=aligned.entries[kept], letters=select(aligned.letters, kept), chunks=chunks)


def with_corrections(data: TrainingData, recipe: Recipe) -> Variant | None:
    """For a small lexicon. The experts see further than this model does, and take its place."""
    if recipe.has_experts or recipe.look_ahead is not None or data.training_entries > MOST_ENTRIES:
        return None
    if len(data.alphabet) > MOST_SYMBOLS:
        return None
    count = int(np.searchsorted(data.aligned.entries, data.training_entries))
    vowels = vowel_letters(data.aligned, data.notation.nuclei, data.alphabet)
    corrections = Corrections(data.aligned, count, data.alphabet, vowels, data.notation)
    aligned, pairs = corrections.paired()
    joint = Estimator(aligned, data.training_entries, pairs, recipe.order).estimate(False, recipe.max_ngrams)
    return Variant(joint, corrections.machine(), SHARPNESS)
