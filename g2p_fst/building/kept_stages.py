"""Work that an edit of the rules leaves alone, kept in the cache under all that it depends on."""

import msgspec

from g2p_fst.archive.contents import Archive
from g2p_fst.archive.manifest import Manifest
from g2p_fst.archive.parts import name_of
from g2p_fst.building import cache
from g2p_fst.building.known_stems import KnownStems, spellings
from g2p_fst.building.materials import Materials
from g2p_fst.building.variation import add_variation
from g2p_fst.grammar.folder import Grammar
from g2p_fst.grammar.lineage import citation
from g2p_fst.grammar.lines import files_read
from g2p_fst.grammar.rule_files import named_properties
from g2p_fst.grammar.stress import properties_heeded
from g2p_fst.grammar.variant_table import VARIANTS


def remembered_known_stems(materials: Materials, grammar: Grammar) -> Archive:
    built, learnt, morphology = materials.built, materials.learnt, materials.morphology
    assert morphology is not None

    def make() -> Archive:
        # Both may have been read before their files were hashed.
        vars(materials).pop("exceptions", None)
        if materials.tables_slot != cache.slot_for("tables", grammar.morphology_files()):
            materials.read_tables()
        known = KnownStems(materials, grammar, built.machines["spelling"]).archive()
        known.manifest.lending = built.manifest.lending
        return known

    if materials.recipe.substituted:  # what does not fit the lexicon is warned of each time
        return make()
    files = [*grammar.morphology_files(), *files_read(grammar.folder / "exceptions.tsv")]
    spelling = built.machines["spelling"]  # few edits of its rules change how an exception is spelt
    spelt = spelling.outputs, spellings(spelling, [own.entry.word for own in materials.exceptions])
    machines = learnt.machines["ngram"], *morphology.machines.values()
    entries = *machines, *(learnt.attachments[name] for name in ("lexicon", "lenders", "sample"))
    sounds = materials.phones.symbols, sorted(materials.phones.scope.symbols), bool(grammar.file("syllables.txt"))
    named = sorted(named_properties(grammar) | properties_heeded(grammar.file("stress.txt")))
    places = [citation(path, grammar.folder) for path in files], learnt.manifest.orthography
    notation = msgspec.json.encode(materials.notation, order="sorted")
    facts = list(map(name_of, entries)), spelt, sounds, named, places, notation, materials.weight("morphology")
    known = cache.remembered("known_stems", files, facts, make)
    built.manifest.lending = known.manifest.lending
    return known


def add_remembered_variation(materials: Materials) -> None:
    recipe, built, ruled = materials.recipe, materials.built, materials.ruled_letters
    listings = {name: own for name, own in built.attachments.items() if name in ("lexicon", "exceptions")}

    def make() -> Archive:
        add_variation(own := Archive(built.manifest, attachments=dict(listings)), recipe, *materials.survey, ruled)
        added = {name: entry for name, entry in own.attachments.items() if name not in listings}
        return Archive(Manifest(variation=own.manifest.variation), attachments=added)

    if recipe.grammar and recipe.lexicons:
        letters = built.manifest.orthography, built.manifest.characters, sorted(ruled)
        facts = {name: name_of(own) for name, own in listings.items()}, letters
        made = cache.remembered("variations", files_read(recipe.grammar.folder / VARIANTS), facts, make)
    else:
        made = make()
    built.manifest.variation = made.manifest.variation
    built.attachments |= made.attachments
