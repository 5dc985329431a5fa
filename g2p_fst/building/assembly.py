"""Puts a model together from what is learnt and what the grammar says."""

from dataclasses import asdict, replace
from functools import partial
from os import PathLike

from fst.machine import Machine, Symbols
from g2p_fst.building.experts import read_bundle, require_torch, train_bundle
from g2p_fst.building.from_lexicon import learn, learnt_parts
from g2p_fst.building.morphology import add_morphology
from g2p_fst.building.recipe import Recipe
from g2p_fst.building.rejects import report_rejects
from g2p_fst.decoding.decoder import BEAM
from g2p_fst.errors import InputError
from g2p_fst.grammar import rule_files
from g2p_fst.grammar.case_folding import character_machine
from g2p_fst.grammar.constraints import notation_constraints
from g2p_fst.grammar.exceptions import read_exceptions
from g2p_fst.grammar.folder import Grammar, open_grammar
from g2p_fst.grammar.inventory import Inventory, Phones, phones_of, read_inventory
from g2p_fst.grammar.phonotactics import read_phonotactics, syllable_machine
from g2p_fst.grammar.stress import read_stress, stress_machine
from g2p_fst.lexicon.listing import pack_listing
from g2p_fst.ngram.joint import chunk_machine
from g2p_fst.parts import Parts
from g2p_fst.progress import Reporter, count_of
from g2p_fst.symbols.notation import Notation
from g2p_fst.symbols.orthography import Orthography

RULES_NOTATION = Notation("marks", syllables=False, nuclei=frozenset(), one_stress=False, one_nucleus=False)


def build(recipe: Recipe, reporter: Reporter, rejects_shown: int | None = 3) -> Parts:
    if recipe.grammar and recipe.substituted:
        recipe = recipe._replace(grammar=replace(recipe.grammar, skip=partial(_report_skipped, reporter)))
    grammar = recipe.grammar
    for message in grammar.strays() if grammar else ():
        reporter.warn(message)
    inventory = read_inventory(grammar.file("phones.txt") if grammar else None)
    if recipe.best:
        return _with_trained_experts(recipe, inventory, reporter, rejects_shown)
    learnt = learnt_parts(recipe, inventory.features, reporter) if recipe.lexicons else None
    parts = _assemble(recipe, inventory, learnt, reporter, rejects_shown)
    if path := recipe.experts_file():
        parts.attachments["experts"] = read_bundle(path, parts).pack()
    return parts


def _with_trained_experts(recipe: Recipe, inventory: Inventory, reporter: Reporter, rejects_shown: int | None) -> Parts:
    """With no dev words, the experts are tuned on a part of the lexicon, which the n-grams get only afterwards."""
    if not recipe.lexicons:
        raise InputError("experts learn from a lexicon, and the grammar has none")
    require_torch()
    learnt, data, words = learn(recipe, inventory.features, reporter, holding_out=recipe.dev is None)
    parts = _assemble(recipe, inventory, learnt, reporter, rejects_shown)
    bundle = train_bundle(parts, data, words, recipe, reporter)
    if recipe.dev is None:
        del learnt, data, words, parts
        parts = _assemble(recipe, inventory, learnt_parts(recipe, inventory.features, reporter), reporter, 0)
    parts.attachments["experts"] = bundle.pack()
    return parts


def _assemble(
    recipe: Recipe, inventory: Inventory, learnt: Parts | None, reporter: Reporter, rejects_shown: int | None
) -> Parts:
    grammar = recipe.grammar
    if learnt:
        listing = {"lexicon": learnt.attachments["lexicon"]}
        parts = Parts(dict(learnt.manifest), dict(learnt.machines), listing)
        notation = Notation(**parts.manifest["notation"] | {"nuclei": frozenset(parts.manifest["notation"]["nuclei"])})
    else:
        parts, notation = Parts({"fold_case": True, "beam": BEAM, "symbols": []}), RULES_NOTATION
    phones = phones_of(inventory, parts.manifest["symbols"], notation)
    notation = replace(notation, nuclei=phones.nuclei)
    parts.manifest["notation"] = asdict(notation) | {"nuclei": sorted(notation.nuclei)}
    if inventory.alphabets:
        parts.manifest["alphabets"] = inventory.alphabets
    if grammar and inventory.features and phones.unlisted:
        unlisted = f"{count_of(len(phones.unlisted), 'symbol')} of the lexicon: {' '.join(phones.unlisted)}"
        reporter.warn(f"{grammar.folder / 'phones.txt'}: it lacks {unlisted}")
    if recipe.lexicons:
        parts.machines["chunks"] = chunk_machine(parts.machines["ngram"].outputs, phones.symbols)
        if not (grammar and (grammar.file("syllables.txt") or grammar.file("stress.txt"))):
            reporter.note(notation.describe())
    if grammar and grammar.morphology_files() and "morphology" not in recipe.without:
        add_morphology(parts, learnt, grammar, phones, notation, "syllables" not in recipe.without, reporter)
    _add_spelling(parts, recipe, phones)
    constraints = _constraints(recipe, phones, notation)
    parts.machines |= {name: machine for name, machine in constraints.items() if name not in recipe.without}
    if grammar:
        if "phonology" not in recipe.without:
            _add_steps(parts, "phonology", rule_files.phonology_steps(grammar, phones), grammar)
        if path := grammar.file("exceptions.tsv"):
            exceptions = read_exceptions(path, phones.symbols[1:], grammar.skip)
            parts.attachments["exceptions"] = pack_listing(exceptions, parts.manifest["fold_case"])
        if learnt and rejects_shown != 0:
            report_rejects(
                learnt, parts.machines, [str(file.path) for file in recipe.lexicons], reporter, rejects_shown
            )
    inserts = "syllables" in parts.machines and not notation.syllables
    parts.manifest["after_lookup"] = ["syllables"] * inserts + ["phonology"] * ("phonology" in parts.machines)
    return parts


def syllabifier(grammar_folder: str | PathLike[str]) -> Machine:
    """The grammar's `syllables` machine as it is for a lexicon that marks no syllables."""
    grammar = open_grammar(grammar_folder)
    phones = phones_of(read_inventory(grammar.file("phones.txt")), (), RULES_NOTATION)
    facts = read_phonotactics(grammar.folder / "syllables.txt", phones)
    return syllable_machine(facts, phones, grammar.weight("syllables"), insert=True, move_stress=False)


def _report_skipped(reporter: Reporter, error: InputError) -> None:
    reporter.warn(f"{error.path}:{error.line}: left out, as it does not fit this lexicon: {error.cause}")


def _add_spelling(parts: Parts, recipe: Recipe, phones: Phones) -> None:
    grammar = recipe.grammar
    if grammar and not recipe.lexicons:
        _add_steps(parts, "spelling", rule_files.sounding_steps(grammar, phones), grammar)
        return
    manifest = parts.manifest
    orthography, characters = Orthography(manifest["fold_case"], manifest["decompose"]), manifest["characters"]
    letters: Symbols = parts.machines[parts.cascade()[0]].inputs
    if grammar and "spelling" not in recipe.without:
        steps = rule_files.spelling_steps(grammar, characters, orthography, letters)
        if any(step.file for step in steps):
            _add_steps(parts, "spelling", steps, grammar)
            return
    both_cases = grammar is not None or characters != characters.lower()
    parts.machines["spelling"] = character_machine(characters, orthography, letters, both_cases)


def _add_steps(parts: Parts, name: str, steps: list[rule_files.Step], grammar: Grammar) -> None:
    if not steps:
        return
    parts.machines[name] = rule_files.composition(steps, grammar)
    listed = parts.manifest.setdefault("steps", {})[name] = []
    for number, step in enumerate(steps):
        parts.machines[f"{name}/{number:04}"] = step.machine
        listed.append({"machine": f"{name}/{number:04}", "file": step.file, "line": step.line, "text": step.text})


def _constraints(recipe: Recipe, phones: Phones, notation: Notation) -> dict[str, Machine]:
    """The grammar's own where it has the file, and otherwise those that the lexicon obeys."""
    machines, grammar = notation_constraints(notation, phones.symbols), recipe.grammar
    if grammar and (path := grammar.file("syllables.txt")):
        facts, weight = read_phonotactics(path, phones), grammar.weight("syllables")
        machines["syllables"] = syllable_machine(facts, phones, weight, not notation.syllables, not recipe.lexicons)
    if grammar and (path := grammar.file("stress.txt")):
        stress = read_stress(path, phones)
        machines.pop("stress", None)
        if notation.stress != "none" and (stress.one_primary or stress.costs):
            machines["stress"] = stress_machine(stress, phones, notation.stress == "digits", grammar.weight("stress"))
    for name, machine in machines.items():
        if grammar and not (machine.states["final"] < float("inf")).any():
            raise InputError("it forbids every word", grammar.folder / f"{name}.txt")
    return machines
