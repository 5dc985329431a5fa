"""The builders of the stages that work on syllables."""

import math
from dataclasses import replace
from pathlib import Path

from fst.machine import Machine
from g2p_fst.building.materials import Materials
from g2p_fst.errors import InputError
from g2p_fst.grammar.folder import Grammar
from g2p_fst.grammar.lineage import citation
from g2p_fst.grammar.phonotactics import read_phonotactics, syllable_machine
from g2p_fst.grammar.rule_files import Step, composition
from g2p_fst.grammar.scope import leaves
from g2p_fst.grammar.stress import StressFacts, read_stress, stress_machine
from g2p_fst.grammar.stress_placing import Setting, placing_steps
from g2p_fst.symbols.constraints import notation_constraints
from g2p_fst.symbols.notation import SECONDARY


def syllables(materials: Materials) -> Machine | None:
    recipe, phones, notation = materials.recipe, materials.phones, materials.notation
    if not (path := recipe.file("syllables.txt")):
        return notation_constraints(notation, phones.symbols).get("syllables")
    options = materials.weight("syllables"), not notation.syllables, not recipe.lexicons

    def make() -> Machine:
        return syllable_machine(read_phonotactics(path, phones), phones, *options)

    files = [path, *filter(None, [recipe.file("phones.txt")])]
    return _allowing_some(materials.remembered("syllables", files, (options, phones.classes()), make), path)


def stress(materials: Materials) -> Machine | list[Step] | None:
    phones, notation = materials.phones, materials.notation
    if not (path := materials.recipe.file("stress.txt")):
        return notation_constraints(notation, phones.symbols).get("stress")
    facts = read_stress(path, phones)
    if facts.primary or facts.secondary:
        setting = _setting(materials)
        _check_setting(facts, setting, materials)
        return cited_from(materials, placing_steps(facts, phones, setting))
    if notation.stress == "none" or not (facts.one_primary or facts.costs):
        return None
    return _allowing_some(stress_machine(facts, phones, notation.stress == "digits", materials.weight("stress")), path)


def stressing(materials: Materials, grammar: Grammar) -> list[Machine]:
    """The machines that stress a word with no morphemes, if stress.txt does."""
    if not isinstance(steps := stress(replace(materials, morphology=None)), list):
        return []
    return [machine for machine in (syllables(materials), composition(steps, grammar)) if machine]


def adds_stress(materials: Materials) -> bool:
    """Whether stress.txt places a kind of stress that the lexicon does not mark, so that its entries need it too."""
    if not (path := materials.recipe.file("stress.txt")) or "stress" not in materials.built.manifest.steps:
        return False
    facts, setting = read_stress(path, materials.phones), _setting(materials)
    return bool((facts.primary and not setting.has_primary) or (facts.secondary and not setting.has_secondary))


def is_divided(materials: Materials) -> bool:
    recipe = materials.recipe
    return materials.notation.syllables or bool(recipe.file("syllables.txt") and "syllables" not in recipe.without)


def _setting(materials: Materials) -> Setting:
    notation, written = materials.notation, materials.learnt.manifest.symbols
    digits, has_primary = notation.stress == "digits", bool(materials.recipe.lexicons) and notation.stress != "none"
    has_secondary = any(s in notation.nuclei and s.endswith("2") if digits else s == SECONDARY for s in written)
    tags = materials.tags if materials.morphology else ()
    return Setting(digits, is_divided(materials), has_primary, has_secondary, tags, materials.weight("stress"))


def _check_setting(facts: StressFacts, setting: Setting, materials: Materials) -> None:
    if facts.secondary and not facts.primary and materials.notation.stress == "none":
        raise facts.secondary.line.error("the lexicon marks no stress, and no `primary` line places it")
    for own in () if setting.divided else facts.statements:
        named = leaves(own.condition) if isinstance(own.condition, tuple) else ()
        if not all(materials.phones.nuclei.issuperset(leaf.symbols) for leaf in named):
            hint = "Write syllables.txt, or use a lexicon that marks every syllable."
            raise own.line.error("without syllable boundaries, no coda is known", hint=hint)


def cited_from(materials: Materials, steps: list[Step]) -> list[Step]:
    assert materials.recipe.grammar is not None
    folder = materials.recipe.grammar.folder
    return [step._replace(file=citation(step.path, folder)) if step.path else step for step in steps]


def _allowing_some(constraint: Machine, path: Path) -> Machine:
    if not (constraint.states["final"] < math.inf).any():
        raise InputError("it forbids every word", path)
    return constraint
