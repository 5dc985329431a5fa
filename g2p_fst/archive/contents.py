"""A model in memory: its manifest, machines and attachments."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from fst.errors import FstError
from fst.far import CHECKSUM, Far, write_far
from fst.files import cache_folder
from fst.machine import Machine, Symbols, with_passing
from g2p_fst.archive import parts
from g2p_fst.archive.manifest import Manifest
from g2p_fst.archive.migrations import FORMAT_VERSION, RENAMED
from g2p_fst.archive.stages import NGRAM_TRIE, STAGES, Stage
from g2p_fst.errors import InputError, suggestion
from g2p_fst.symbols.hints import is_hint
from g2p_fst.symbols.stray_boundaries import without_stray_boundaries

MANIFEST = "manifest"


@dataclass
class Archive:
    manifest: Manifest = field(default_factory=Manifest)
    machines: dict[str, Machine] = field(default_factory=dict)
    attachments: dict[str, bytes | memoryview] = field(default_factory=dict)

    @property
    def stages(self) -> list[Stage]:
        return [STAGES[name] for name in self.manifest.stages]

    @property
    def symbols(self) -> Symbols:
        """What the last stage writes."""
        return self.machines[self.manifest.stages[-1]].outputs

    def formula_names(self) -> list[str]:
        return [*self.manifest.before_words, *self.manifest.stages]

    def formula(self) -> str:
        return " ∘ ".join(self.formula_names())

    def composable(self, name: str) -> Machine:
        """The n-gram is stored without loops for boundaries and hints: they would be most of its arcs."""
        return with_passing(self.machines[name], self.passing()) if name == "ngram" else self.machines[name]

    def boundaries(self) -> Symbols:
        return tuple(symbol for symbol in self.passing() if not is_hint(symbol))

    def passing(self) -> Symbols:
        if "transcription" in self.machines:
            return tuple(symbol for symbol in self.machines["transcription"].inputs[1:] if len(symbol) > 1)
        return self.machines["chunks"].inputs[len(self.machines["ngram"].outputs) :] if "ngram" in self.machines else ()

    def steps(self, stage: str) -> list[tuple[str, Machine]]:
        """The factors of a machine made of rules, each named `file:line: rule`. An internal one has an empty name."""
        return [(str(step), self.machines[step.machine]) for step in self.manifest.steps.get(stage, [])]

    def machine_named(self, name: str) -> tuple[str, Machine]:
        """A machine, or the rule at a `file:line`, with its title."""
        names = self.formula_names()
        titled = {name: (name, self.machines[name]) for name in names}
        rules = (rule for name in names for rule in self.steps(name))
        titled |= {title.partition(": ")[0]: (title, machine) for title, machine in rules if title}
        if name not in titled:
            how = "A rule is named by file and line, as in phonology.rules:3."
            listing = f"Its machines are {', '.join(names)}. {how}"
            raise InputError(f"the model has no machine {name!r}", hint=suggestion(name, titled, listing))
        return titled[name]

    def dividing_cleanly(self, stages: Sequence[str]) -> dict[str, Machine]:
        """The stage that settles the syllable boundaries, changed so that it writes no stray one."""
        writing = [name for name in stages if name not in self.manifest.steps]
        name = "syllables" if "syllables" in stages else writing[-1] if writing else None
        # An imported model has no entries to show how it writes its boundaries.
        if name is None or ("ngram" in stages and "lexicon" not in self.attachments):
            return {}
        machine = self.machines[name]
        tags = set(machine.outputs).difference(self.symbols)
        return {name: without_stray_boundaries(machine, self.attachments.get("lexicon", b""), tags)}

    def size(self) -> int:
        """In bytes, less the symbol tables and the manifest."""
        return sum(map(parts.size_of, (*self.machines.values(), *self.attachments.values())))

    def write(self, path: Path) -> None:
        write_far(path, {MANIFEST: self._listed(), **self.machines, **self.attachments})

    def write_in_parts(self, path: Path) -> None:
        """Only for the cache."""
        kept = parts.set_apart({**self.machines, **self.attachments}, parts.folder_beside(path))
        write_far(path, {MANIFEST: self._listed(), **kept}, durable=False)

    def _listed(self) -> bytes:
        names = sorted(self.machines), sorted(self.attachments)
        return replace(self.manifest, format=FORMAT_VERSION, machines=names[0], attachments=names[1]).encode()

    @classmethod
    def read(cls, path: Path) -> "Archive":
        is_cached, folder = cache_folder().absolute() in Path(path).absolute().parents, parts.folder_beside(Path(path))
        try:
            far = Far(path, mapped=is_cached)  # only there is a file sure to be replaced, and never written over
            if MANIFEST not in far:
                raise FstError("it is a FAR archive, but not one that `fst train` or `fst compile` wrote")
            archive = cls(manifest := Manifest.decode(far.attachment(MANIFEST)))
            far.verify()
            apart, trusted = parts.parts_of(far), is_cached and parts.PARTS in far and CHECKSUM in far
            for name in manifest.machines:
                archive.machines[RENAMED.get(name, name)] = (
                    parts.read_machine(apart[name], folder, trusted)
                    if name in apart
                    else far.machine(name, manifest.format > 1, trusted)
                )
            for name in manifest.attachments:
                if name == NGRAM_TRIE and CHECKSUM not in far:  # made again by other tools, perhaps with a new n-gram
                    continue
                archive.attachments[name] = (
                    parts.read_attachment(apart[name], folder, trusted) if name in apart else far.attachment(name)
                )
            if manifest.format == 1:
                archive.machines |= archive.dividing_cleanly(manifest.stages)
            return archive
        except FstError as error:
            hint = "Delete it, and it will be compiled again." if is_cached else None
            raise InputError(f"cannot be used as a model: {error}", path, hint=hint) from None
        except OSError as error:
            raise InputError(f"cannot be read: {error.strerror}", path) from None
