"""What the builders of the stages share."""

from dataclasses import dataclass, replace
from functools import cached_property

from fst.machine import Symbols
from g2p_fst.archive.contents import Archive
from g2p_fst.building.recipe import Recipe
from g2p_fst.grammar.inventory import Inventory, Phones, phones_of
from g2p_fst.progress import Reporter
from g2p_fst.symbols.notation import Notation


@dataclass
class Materials:
    recipe: Recipe
    reporter: Reporter
    inventory: Inventory
    learnt: Archive
    """Empty for a grammar of rules alone."""
    morphology: Archive | None = None

    @cached_property
    def phones(self) -> Phones:
        return phones_of(self.inventory, self.learnt.manifest.symbols, self.learnt.manifest.notation)

    @cached_property
    def notation(self) -> Notation:
        return replace(self.learnt.manifest.notation, nuclei=self.phones.nuclei)

    @property
    def letters(self) -> Symbols | None:
        """Those of the lexicon."""
        return self.learnt.machines[self.learnt.manifest.stages[0]].inputs if self.recipe.lexicons else None

    @property
    def boundaries(self) -> Symbols:
        machine = self.morphology.machines.get("morphemes") if self.morphology else None
        return machine.inputs[len(machine.outputs) :] if machine else ()

    def weight(self, stage: str) -> float:
        return self.recipe.grammar.weight(stage) if self.recipe.grammar else 1.0
