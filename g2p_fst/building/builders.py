"""One builder for each stage. It gives a machine, the steps whose composition is the machine, or nothing."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from fst.machine import Machine, symbol_table, with_passing
from g2p_fst.archive.contents import Archive
from g2p_fst.archive.manifest import RULES_NOTATION, Manifest, TokenSettings
from g2p_fst.building import cache
from g2p_fst.building.kept_stages import remembered_known_stems
from g2p_fst.building.materials import Materials
from g2p_fst.building.prosody import stress, syllables
from g2p_fst.building.rules_alone import RuledStems, transcription
from g2p_fst.building.tones import Built, constraint_with_tones, phonology_with_tones, spelling_with_tones, tone
from g2p_fst.grammar import rule_files
from g2p_fst.grammar.case_folding import character_machine
from g2p_fst.grammar.inventory import phones_of, read_inventory
from g2p_fst.grammar.lineage import citation
from g2p_fst.grammar.lines import files_read
from g2p_fst.grammar.phonotactics import read_phonotactics, syllable_machine
from g2p_fst.grammar.proposing import keeping, proposing_steps
from g2p_fst.grammar.rule_files import Step
from g2p_fst.morphology.hinted_chunks import hinted_chunk_machine
from g2p_fst.ngram.joint import chunk_machine
from g2p_fst.symbols.characters import TYPED_BOUNDARY, Alphabet
from g2p_fst.symbols.hints import hint_symbols
from g2p_fst.tokens.folder import read_token_settings, token_machine


def tokens(materials: Materials) -> Built:
    grammar, built = materials.recipe.grammar, materials.built
    files = [path for path in grammar.files_in("tokens") if path.suffix != ".toml"] if grammar else []
    if not grammar or not any(path.suffix in (".rules", ".tsv") for path in files):
        return None
    folder, orthography = grammar.folder / "tokens", built.manifest.orthography
    built.manifest.tokens = settings = read_token_settings(folder, materials.phones, orthography, grammar.skip)
    if {path for path in files if path.suffix in (".rules", ".tsv")} <= set(files_read(folder / "variants.tsv")):
        return None
    characters = Alphabet(built.machines[built.manifest.stages[0]]).characters

    def make() -> Archive:
        machine, vowels = token_machine(folder, characters, settings, orthography)
        return Archive(Manifest(tokens=TokenSettings(vowels=vowels)), {"tokens": machine})

    made = cache.remembered(
        "tokens", files, ([citation(path, folder) for path in files], characters, orthography), make
    )
    built.manifest.tokens = replace(settings, vowels=made.manifest.tokens.vowels)
    return made.machines["tokens"].scaled(materials.weight("tokens"))


def spelling(materials: Materials) -> Built:
    """Even without rules, something must read the word as it is typed."""
    grammar, manifest = materials.recipe.grammar, materials.learnt.manifest
    if grammar and materials.letters is None and materials.morphology:
        letters = symbol_table([*rule_files.sounded_letters(grammar, materials.phones), TYPED_BOUNDARY])
        return character_machine("", manifest.orthography, letters, both_cases=True)
    if materials.letters is None:
        return rule_files.sounding_steps(grammar, materials.phones) if grammar else None
    if grammar and manifest.proposing:
        steps = proposing_steps(grammar, materials.phones, manifest.characters, manifest.orthography)
        return [*steps, keeping(steps[-1].machine.outputs, materials.letters, materials.letters)]
    letters = symbol_table([*materials.letters[1:], *[TYPED_BOUNDARY] * bool(materials.boundaries)])
    untyped = set(materials.survey[0].unteachable) - materials.ruled_letters
    if grammar and "spelling" not in materials.recipe.without:
        steps = rule_files.spelling_steps(grammar, manifest.characters, manifest.orthography, letters, untyped)
        if any(step.file for step in steps):
            return steps
    both_cases = grammar is not None or manifest.characters != manifest.characters.lower()
    return character_machine(manifest.characters, manifest.orthography, letters, both_cases, untyped)


def from_morphology(name: str, materials: Materials) -> Built:
    machine = materials.morphology.machines.get(name) if materials.morphology else None
    return machine.scaled(materials.weight(name)) if machine else None


def from_known_stems(name: str, materials: Materials) -> Built:
    grammar, built = materials.recipe.grammar, materials.built
    if grammar and materials.boundaries and "stems" not in built.machines:
        if materials.letters:
            known = remembered_known_stems(materials, grammar)
        else:
            known = RuledStems(materials, grammar, built.machines["spelling"]).archive()
        built.machines |= known.machines
        built.attachments |= known.attachments
    return built.machines.get(name)


def passing_tags(builder: Callable[[Materials], Built], materials: Materials) -> Built:
    built = builder(materials)
    return with_passing(built, materials.tags) if isinstance(built, Machine) and materials.has_tagged else built


def context(materials: Materials) -> Built:
    machine = materials.learnt.machines.get("context")
    passing = materials.boundaries and (*materials.boundaries, *hint_symbols(materials.phones.symbols))
    return with_passing(machine, passing) if machine else None


def ngram(materials: Materials) -> Built:
    return materials.learnt.machines.get("ngram")


def chunks(materials: Materials) -> Built:
    if not (machine := materials.learnt.machines.get("ngram")):
        return None
    if materials.boundaries:
        tables, notation = (machine.outputs, materials.phones.symbols, materials.boundaries), materials.notation
        return materials.remembered("chunks", [], tables, lambda: hinted_chunk_machine(*tables, notation))
    return chunk_machine(machine.outputs, materials.phones.symbols)


def phonology(materials: Materials) -> Built:
    grammar, phones = materials.recipe.grammar, materials.phones.symbols
    steps = rule_files.phonology_steps(grammar, materials.phones, materials.tags) if grammar else []
    if materials.tags and not materials.has_tagged:
        widening = Machine.substitution({symbol: [symbol] for symbol in phones[1:]}, phones, steps[0].machine.inputs)
        steps.insert(0, Step(widening, "without the morphology there are no boundaries"))
    return steps


BUILDERS: dict[str, Callable[[Materials], Built]] = {
    "tokens": tokens,
    "spelling": partial(spelling_with_tones, spelling),
    "stems": partial(from_known_stems, "stems"),
    "morphology": partial(from_morphology, "morphology"),
    "sounds": partial(from_known_stems, "sounds"),
    "lending": partial(from_known_stems, "lending"),
    "context": context,
    "ngram": ngram,
    "chunks": chunks,
    "transcription": transcription,
    "morphemes": partial(from_morphology, "morphemes"),
    "syllables": partial(passing_tags, partial(constraint_with_tones, "syllables.txt", syllables)),
    "stress": partial(passing_tags, partial(constraint_with_tones, "stress.txt", stress)),
    "tone": tone,
    "phonology": partial(phonology_with_tones, phonology),
}


def syllabifier(grammar: Path) -> Machine:
    """The grammar's `syllables` machine as it is for a lexicon that marks no syllables."""
    phones = phones_of(read_inventory(grammar / "phones.txt"), (), RULES_NOTATION)
    return syllable_machine(read_phonotactics(grammar / "syllables.txt", phones), phones, 1, True, False)
