"""Puts a model together from what is learnt and what the grammar says."""

from dataclasses import replace

from fst.machine import Machine
from g2p_fst.archive.contents import Archive
from g2p_fst.archive.manifest import Manifest, StepSource
from g2p_fst.archive.stages import NGRAM_TRIE, STAGES
from g2p_fst.building.builders import BUILDERS
from g2p_fst.building.expert_folds import cross_validates
from g2p_fst.building.experts import read_experts, require_torch, train_experts
from g2p_fst.building.from_lexicon import learn, learnt_archive
from g2p_fst.building.kept_stages import add_remembered_variation
from g2p_fst.building.lexicons import Lexicons
from g2p_fst.building.materials import Materials
from g2p_fst.building.morphology import fitted_morphology
from g2p_fst.building.proposals import rules_propose
from g2p_fst.building.prosody import adds_stress
from g2p_fst.building.recipe import Recipe
from g2p_fst.building.rejects import report_rejects
from g2p_fst.errors import InputError
from g2p_fst.grammar.inventory import read_inventory
from g2p_fst.grammar.rule_files import composition
from g2p_fst.lexicon.listing import pack_listing
from g2p_fst.progress import Reporter, count_of


def build(recipe: Recipe, reporter: Reporter) -> Archive:
    for message in recipe.grammar.strays() if recipe.grammar else ():
        reporter.warn(message)
    inventory, experts, lexicons = read_inventory(recipe.file("phones.txt")), None, Lexicons(recipe)
    proposing = rules_propose(recipe, inventory, reporter, lexicons)
    if recipe.best:
        if not recipe.lexicons:
            raise InputError("experts learn from a lexicon, and the grammar has none")
        require_torch()
        in_folds = cross_validates(recipe, len(lexicons.entries(list(inventory.features), reporter)))
        # Otherwise, with no dev words, the experts are tuned on a part that the n-grams get only afterwards.
        is_whole = in_folds or recipe.dev is not None
        learnt, data, words = learn(recipe, inventory, reporter, lexicons, not is_whole, proposing)
        archive = _assembled(Materials(recipe, reporter, inventory, learnt))
        experts = train_experts(archive, data, words, recipe, in_folds, reporter)
        del data, words
    if not (recipe.best and is_whole):
        nothing = Archive(Manifest(case_pairs=recipe.case_pairs))
        learnt = learnt_archive(recipe, inventory, reporter, lexicons, proposing) if recipe.lexicons else nothing
        del lexicons
        archive = _assembled(Materials(recipe, reporter, inventory, learnt))
    if recipe.grammar and recipe.lexicons and recipe.rejects_shown != 0:
        report_rejects(learnt, archive, recipe, reporter)
    if path := recipe.experts_file():
        experts = read_experts(path, archive)
    archive.attachments |= {"experts": experts.pack()} if experts else {}
    return archive


def _assembled(materials: Materials) -> Archive:
    recipe, grammar, learnt = materials.recipe, materials.recipe.grammar, materials.learnt
    _describe_symbols(materials)
    if grammar and grammar.morphology_files() and recipe.wants(STAGES["morphology"]):
        if learnt.manifest.proposing:
            hint = "With a lexicon and a morphology, spelling rules write letters. Or train with --without morphology."
            raise InputError(
                "these rules propose phones, which no morphology can read", recipe.file("spelling.rules"), hint=hint
            )
        materials.morphology = fitted_morphology(materials, grammar)
    manifest = replace(learnt.manifest, stages=[], before_words=[], steps={}, notation=materials.notation)
    archive = Archive(manifest, learnt.machines | (materials.morphology or Archive()).machines)
    archive.attachments |= materials.morphology.attachments if materials.morphology else {}
    materials.built = archive
    # The tokens come last, as their patterns range over the characters that the other stages read.
    for name, stage in sorted(STAGES.items(), key=lambda item: item[1].writes == "words"):
        if (recipe.wants(stage) or stage.writes == "letters") and (built := BUILDERS[name](materials)):
            if not isinstance(built, Machine):
                assert grammar is not None
                steps = {f"{name}.{number:04}": step for number, step in enumerate(built)}
                manifest.steps[name] = [
                    StepSource(key, step.text, step.file, step.line, step.classes) for key, step in steps.items()
                ]
                archive.machines |= {key: step.machine for key, step in steps.items()}
                built = composition(built, grammar)
            archive.machines[name] = built
            (manifest.before_words if stage.writes == "words" else manifest.stages).append(name)
    finishing = (
        ["syllables"] * (not materials.notation.syllables) + ["stress"] * adds_stress(materials) + ["tone", "phonology"]
    )
    manifest.after_lookup = [name for name in manifest.stages if name in finishing]
    archive.attachments |= {name: learnt.attachments[name] for name in ("lexicon", NGRAM_TRIE) if recipe.lexicons}
    if grammar:
        manifest.language, manifest.alphabets = grammar.language, materials.inventory.alphabets
        manifest.classes = materials.phones.classes()
        if grammar.file("exceptions.tsv"):
            exceptions = [own.entry for own in materials.exceptions]
            archive.attachments["exceptions"] = pack_listing(exceptions, manifest.fold_case, manifest.case_pairs)
    add_remembered_variation(materials)
    archive.machines |= archive.dividing_cleanly(manifest.stages)
    return archive


def _describe_symbols(materials: Materials) -> None:
    recipe, unlisted = materials.recipe, materials.phones.unlisted
    if materials.inventory.features and unlisted:
        lacking = f"{count_of(len(unlisted), 'symbol')} of the lexicon: {' '.join(unlisted)}"
        materials.reporter.warn(f"{recipe.file('phones.txt')}: it lacks {lacking}")
    if recipe.lexicons and not (recipe.file("syllables.txt") or recipe.file("stress.txt")):
        materials.reporter.note(materials.notation.describe())
