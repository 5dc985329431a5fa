"""Puts a model together from what is learnt and what the grammar says."""

from dataclasses import replace

from fst.machine import symbol_table
from g2p_fst.building import cache
from g2p_fst.building.learning import learn
from g2p_fst.building.recipe import Recipe
from g2p_fst.grammar.characters import character_machine
from g2p_fst.grammar.constraints import notation_constraints
from g2p_fst.grammar.inventory import Inventory, read_inventory
from g2p_fst.lexicon.notation import Notation
from g2p_fst.lexicon.orthography import Orthography
from g2p_fst.parts import Parts
from g2p_fst.reporting import Reporter
from g2p_fst.training.joint import chunk_machine, symbols_in


def build(recipe: Recipe, reporter: Reporter) -> Parts:
    phones_file = recipe.grammar and recipe.grammar.file("phones.txt")
    inventory = read_inventory(phones_file) if phones_file else None
    parts = _learnt(recipe, inventory, reporter)
    manifest, machines = parts.manifest, parts.machines
    notation = Notation(**manifest["notation"] | {"nuclei": frozenset(manifest["notation"]["nuclei"])})
    if inventory:
        notation = replace(notation, nuclei=frozenset(filter(inventory.is_nucleus, manifest["symbols"])))
    reporter.note(notation.describe())
    ngram = machines["ngram"]
    phones = symbol_table(sorted({*manifest["symbols"], *symbols_in(ngram.outputs)}))
    orthography = Orthography(manifest["fold_case"], manifest["decompose"])
    letters = machines.get("context", ngram).inputs
    both_cases = recipe.grammar is not None or manifest["characters"] != manifest["characters"].lower()
    machines["spelling"] = character_machine(manifest["characters"], orthography, letters, both_cases)
    machines["chunks"] = chunk_machine(ngram.outputs, phones)
    constraints = notation_constraints(notation, phones)
    machines |= {name: machine for name, machine in constraints.items() if name not in recipe.without}
    return parts


def _learnt(recipe: Recipe, inventory: Inventory | None, reporter: Reporter) -> Parts:
    long_phones = sorted(phone for phone in inventory.features if len(phone) > 1) if inventory else []
    if recipe.grammar is None:
        return learn(recipe, long_phones, reporter)
    files = [*recipe.lexicons, *([recipe.dev] if recipe.dev else [])]
    settings = (
        [file.format for file in files],
        len(recipe.lexicons),
        recipe.order,
        recipe.max_ngrams,
        recipe.look_ahead,
        long_phones,
    )
    key = cache.fingerprint((file.path for file in files), settings)
    return cache.remembered(
        f"{recipe.grammar.folder.resolve().name}/learnt", key, lambda: learn(recipe, long_phones, reporter)
    )
