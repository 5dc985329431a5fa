"""What the builders of the stages share."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from pathlib import Path

import msgspec

from fst.machine import Machine, Symbols
from g2p_fst.archive.contents import Archive
from g2p_fst.archive.stages import STAGES
from g2p_fst.building import cache
from g2p_fst.building.recipe import Recipe
from g2p_fst.building.stem_list import remembered_stems
from g2p_fst.building.variation import surveyed
from g2p_fst.grammar.exceptions import ExceptionLine, read_exceptions
from g2p_fst.grammar.inventory import Inventory, Phones, phones_of
from g2p_fst.grammar.rule_compiler import read_rules
from g2p_fst.grammar.rule_files import named_tags, rewritten_letters
from g2p_fst.grammar.stress import properties_heeded
from g2p_fst.grammar.tone import ToneFacts, read_tone
from g2p_fst.lexicon.census import Census
from g2p_fst.morphology.formation import boundaries
from g2p_fst.morphology.tables import Morphology, read_morphology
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
    built: Archive = field(default_factory=Archive)
    """What the builders of the earlier stages have made."""
    tables_slot: cache.Slot | None = None
    """That of the morphology's files just before the `tables` were read."""

    @cached_property
    def phones(self) -> Phones:
        return self.tone.widened(self._bare_phones) if self.tone else self._bare_phones

    @cached_property
    def _bare_phones(self) -> Phones:
        return phones_of(self.inventory, self.learnt.manifest.symbols, self.learnt.manifest.notation)

    @cached_property
    def tone(self) -> ToneFacts | None:
        path = self.recipe.file("tone.txt")
        return read_tone(path, self._bare_phones) if path else None

    @cached_property
    def notation(self) -> Notation:
        return replace(self.learnt.manifest.notation, nuclei=self.phones.nuclei)

    @cached_property
    def exceptions(self) -> list[ExceptionLine]:
        grammar, path = self.recipe.grammar, self.recipe.file("exceptions.tsv")
        return read_exceptions(path, self.phones.symbols[1:], grammar.skip) if grammar and path else []

    @cached_property
    def tables(self) -> Morphology:
        return self.read_tables()

    def read_tables(self) -> Morphology:
        grammar, orthography = self.recipe.grammar, self.learnt.manifest.orthography
        assert grammar is not None
        self.tables_slot = cache.slot_for("tables", grammar.morphology_files())
        stems_of = partial(remembered_stems, orthography)
        self.tables = read_morphology(grammar, letters_of=orthography.letters, stems_of=stems_of)
        return self.tables

    @cached_property
    def tags(self) -> Symbols:
        """What phonology.rules sees of the boundaries, each one's `Boundary.tag`. Nothing, unless a file needs them."""
        grammar, has_rules = self.recipe.grammar, self.recipe.wants(STAGES["phonology"])
        if not (grammar and has_rules and grammar.morphology_files()):
            return ()
        if not (named_tags(grammar, self.phones) or properties_heeded(grammar.file("stress.txt"))):
            return ()
        return tuple(sorted({boundary.tag(self.tables.named) for boundary in boundaries(self.tables)}))

    @cached_property
    def survey(self) -> tuple[Census, str]:
        return surveyed(self.recipe, self.learnt.attachments.get("lexicon", b""))

    @cached_property
    def ruled_letters(self) -> set[str]:
        """Those that spelling.rules gives a reading."""
        if self.letters is None:
            return {symbol for symbol in self.built.machines["spelling"].inputs if len(symbol) == 1}
        path = None if "spelling" in self.recipe.without else self.recipe.file("spelling.rules")
        return rewritten_letters(read_rules(path), self.learnt.manifest.orthography, {}) if path else set()

    @property
    def has_tagged(self) -> bool:
        """Whether the last stage built writes the tags."""
        return bool(self.tags) and self.tags[-1] in self.built.machines[self.built.manifest.stages[-1]].outputs

    @property
    def letters(self) -> Symbols | None:
        """Those of the lexicon."""
        return self.learnt.machines[self.learnt.manifest.stages[0]].inputs if self.recipe.lexicons else None

    @property
    def boundaries(self) -> Symbols:
        machine = self.morphology.machines.get("morphology") if self.morphology else None
        return tuple(symbol for symbol in machine.outputs[1:] if len(symbol) > 1) if machine else ()

    def weight(self, stage: str) -> float:
        return self.recipe.grammar.weight(stage) if self.recipe.grammar else 1.0

    def remembered(self, name: str, files: list[Path], settings: object, make: Callable[[], Machine]) -> Machine:
        """For a machine that is slow to make, and depends only on these and on the symbols and their notation."""
        notations = msgspec.json.encode((self.learnt.manifest.notation, self.notation), order="sorted")
        facts = settings, self.phones.symbols, notations
        return cache.remembered(name, files, facts, lambda: Archive(machines={name: make()})).machines[name]
