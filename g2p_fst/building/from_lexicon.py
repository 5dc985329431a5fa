"""The slow part of a build: all that is learnt from the lexicons."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from fst.input_trie import input_trie
from fst.memory import release_memory
from fst.strings import select
from g2p_fst.archive.contents import Archive
from g2p_fst.archive.manifest import Manifest, Training
from g2p_fst.archive.stages import NGRAM_TRIE
from g2p_fst.building import cache
from g2p_fst.building.aligned_entries import pack_aligned
from g2p_fst.building.expert_ngrams import expert_ngrams, wanted_ngrams
from g2p_fst.building.lexicons import Lexicons
from g2p_fst.building.ngram_selection import TrainingData, narrowest_beam, select_variant
from g2p_fst.building.proposals import keeping_bound, propose, with_corrections
from g2p_fst.building.recipe import Recipe
from g2p_fst.building.rejects import pack_entries
from g2p_fst.errors import InputError
from g2p_fst.grammar.inventory import Inventory
from g2p_fst.lexicon.entries import Entry
from g2p_fst.lexicon.formats import read_lexicon
from g2p_fst.lexicon.inference import infer_notation
from g2p_fst.lexicon.listing import pack_listing
from g2p_fst.lexicon.packed import PackedEntries
from g2p_fst.lexicon.splits import hold_out
from g2p_fst.lexicon.stand_ins import bearing_on_reading
from g2p_fst.ngram import alignment
from g2p_fst.ngram.graphones import align_entries
from g2p_fst.progress import Reporter, count_of
from g2p_fst.symbols.orthography import infer_case_pairs, infer_orthography


class Learnt(NamedTuple):
    archive: Archive
    """The n-grams, the `lexicon` listing, and what was inferred about the data."""
    data: TrainingData
    words: list[str]
    """Those of the training entries, if experts are to be trained."""


def learnt_archive(
    recipe: Recipe, inventory: Inventory, reporter: Reporter, lexicons: Lexicons, proposing: bool
) -> Archive:
    """For a grammar, which will be compiled again and again, the result is cached."""
    if recipe.grammar is None:
        return learn(recipe, inventory, reporter, lexicons, proposing=proposing).archive
    files = [*recipe.lexicons, *([recipe.dev] if recipe.dev else [])]
    phones = bearing_on_reading(inventory.features)
    settings = recipe.order, recipe.max_ngrams, recipe.look_ahead, recipe.has_experts, wanted_ngrams(recipe), phones
    formats = [file.format for file in files], len(recipe.lexicons), recipe.case_pairs
    paths = [file.path for file in files]
    if proposing:
        paths += [path for path in recipe.grammar.sources() if path.suffix in (".rules", ".txt", ".toml", ".far")]
    archive = cache.remembered(
        "learnt",
        paths,
        (formats, settings),
        lambda: learn(recipe, inventory, reporter, lexicons, proposing=proposing).archive,
    )
    release_memory()
    return archive


def learn(
    recipe: Recipe,
    inventory: Inventory,
    reporter: Reporter,
    lexicons: Lexicons,
    holding_out: bool = False,
    proposing: bool = False,
) -> Learnt:
    """With `holding_out`, a part of the lexicon serves as the dev words."""
    phones = list(inventory.features)
    entries = lexicons.entries(phones, reporter)
    words, characters = entries.words(), entries.alphabet()
    case_pairs = recipe.case_pairs if recipe.grammar else infer_case_pairs(words)
    notation, orthography = infer_notation(entries), infer_orthography(words)._replace(case_pairs=case_pairs)
    kept, held_out = hold_out(entries) if holding_out else (entries, _held_out(recipe, words, phones, reporter))
    del words
    entries, dev = PackedEntries.of(kept), PackedEntries.of(held_out)
    if proposing:
        proposed = propose(recipe, inventory, list(entries), held_out, notation, orthography, reporter)
        entries, examples = PackedEntries.of(proposed.entries), PackedEntries.of(proposed.examples)
        letters, spelt = proposed.alphabet, proposed.spelt
    else:
        examples, letters = entries, orthography.alphabet(characters)
        spelt = orthography.encode((entries + dev).characters(), letters)
    release_memory()
    listing = pack_listing(entries, orthography.fold_case, orthography.case_pairs)
    release_memory()
    with reporter.task("Aligning letters with phones", alignment.PASSES) as tick:
        aligned = align_entries(spelt, examples.pronunciations + dev.pronunciations, len(examples), tick)
    held_out_letters = select(spelt, np.arange(len(examples), spelt.total))
    del kept, spelt
    unaligned = [entries[index] for index in np.flatnonzero(~np.isin(np.arange(len(entries)), aligned.entries))]
    _report_unaligned(unaligned, len(entries), reporter)
    release_memory()
    with reporter.task("Estimating the n-gram"):
        aligned = keeping_bound(aligned, letters) if proposing else aligned
        data = TrainingData(aligned, len(examples), letters, notation, held_out, held_out_letters)
        borrowed = pack_aligned(data) if recipe.grammar else {}
        release_memory()
        variant = (proposing and with_corrections(data, recipe)) or select_variant(data, recipe, reporter)
        (joint, context, sharpness), beam = variant, narrowest_beam(variant, data)
    release_memory()
    symbols = sorted({*entries.pronunciations.names, *dev.pronunciations.names})
    machines = ({"context": context} if context else {}) | {"ngram": joint.machine}
    manifest = Manifest(
        stages=list(machines),
        notation=notation,
        beam=beam,
        sharpness=sharpness,
        proposing=proposing,
        characters=characters,
        symbols=symbols,
        training=Training(len(entries), [entry.word for entry in unaligned], *joint[1:]),
        fold_case=orthography.fold_case,
        decompose=orthography.decompose,
        case_pairs=orthography.case_pairs,
    )
    if wanted_ngrams(recipe):
        with reporter.task("Estimating the experts' n-grams"):
            machines |= expert_ngrams(data, recipe)
    attachments = pack_entries(entries, symbols) | borrowed if recipe.grammar else {}
    attachments |= {"lexicon": listing, NGRAM_TRIE: input_trie(joint.machine)}
    return Learnt(Archive(manifest, machines, attachments), data, examples.words() if recipe.best else [])


def _held_out(recipe: Recipe, words: list[str], phones: Collection[str], reporter: Reporter) -> list[Entry]:
    """The dev entries, less those of training words, which would teach the smoothing to trust its memory."""
    if recipe.dev is None:
        return []
    known = set(words)
    held_out = [entry for entry in read_lexicon(*recipe.dev, phones=phones) if entry.word not in known]
    if not held_out:
        reporter.warn(f"{recipe.dev.path}: it has no word that is not in the lexicon, so nothing is tuned on it")
    return held_out


def _report_unaligned(unaligned: list[Entry], total: int, reporter: Reporter) -> None:
    if not unaligned:
        return
    limits = f"at most {alignment.WIDEST_SPAN} phones a letter, and {alignment.LONGEST_ENTRY} letters or phones in all"
    if len(unaligned) == total:
        raise InputError(f"no entry can be aligned ({limits})", unaligned[0].source, unaligned[0].line)
    rows = [f"  {entry.source}:{entry.line}: {entry.word}\t{' '.join(entry.symbols)}" for entry in unaligned]
    heading = f"{count_of(len(unaligned), 'entry', 'entries')} could not be aligned ({limits}); used for look-up only:"
    reporter.warn("\n".join([heading, *rows]))
