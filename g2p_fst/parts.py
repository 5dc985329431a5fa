"""What a model consists of, and how that is kept in a FAR. docs/archives.md describes the format."""

import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from fst.errors import FstError
from fst.far import Far, write_far
from fst.files import cache_folder
from fst.machine import Machine, Symbols, with_passing
from g2p_fst.errors import InputError

FORMAT_VERSION = 1
MANIFEST = "manifest"

PRONOUNCE = ("spelling", "morphology", "context", "ngram", "chunks", "morphemes", "syllables", "stress", "phonology")
"""The one transducer is the composition of these, in this order. Any may be absent."""
CONSTRAINTS = ("syllables", "stress")
OPTIONAL = ("spelling", "morphology", "syllables", "stress", "phonology")
"""What `--without` accepts."""


@dataclass
class Parts:
    manifest: dict[str, Any] = field(default_factory=dict)
    machines: dict[str, Machine] = field(default_factory=dict)
    attachments: dict[str, bytes | memoryview] = field(default_factory=dict)

    def cascade(self) -> list[str]:
        """The names of the machines that pronounce a word, in order."""
        return [name for name in PRONOUNCE if name in self.machines]

    def composable(self, name: str) -> Machine:
        """The n-gram is stored without loops for the morphology's boundaries: they would be most of its arcs."""
        return with_passing(self.machines[name], self.boundaries()) if name == "ngram" else self.machines[name]

    def boundaries(self) -> Symbols:
        machine = self.machines.get("morphemes")
        return machine.inputs[len(machine.outputs) :] if machine else ()

    def size(self) -> int:
        """In bytes: that of its archive, less the symbol tables and the manifest."""
        arrays = (array for machine in self.machines.values() for array in (machine.states, machine.arcs))
        return sum(array.nbytes for array in arrays) + sum(map(len, self.attachments.values()))

    def write(self, path: Path) -> None:
        listing = {"format": FORMAT_VERSION, "machines": sorted(self.machines), "attachments": sorted(self.attachments)}
        manifest = json.dumps(self.manifest | listing, ensure_ascii=False, sort_keys=True, indent=1).encode()
        write_far(path, {MANIFEST: manifest, **self.machines, **self.attachments})

    @classmethod
    def read(cls, path: Path) -> "Parts":
        try:
            archive = Far(path)
            if MANIFEST not in archive:
                raise FstError("it is a FAR archive, but not one that `fst train` or `fst compile` wrote")
            manifest = _parse_manifest(archive.attachment(MANIFEST))
            archive.verify()
            machines = {name: archive.machine(name) for name in manifest["machines"]}
            return cls(manifest, machines, {name: archive.attachment(name) for name in manifest["attachments"]})
        except FstError as error:
            is_cached = cache_folder() in Path(path).parents
            hint = "Delete it, and it will be compiled again." if is_cached else None
            raise InputError(f"cannot be used as a model: {error}", path, hint=hint) from None
        except OSError as error:
            raise InputError(f"cannot be read: {error.strerror}", path) from None


def _parse_manifest(text: memoryview) -> dict[str, Any]:
    try:
        manifest = json.loads(bytes(text))
        if manifest["format"] > FORMAT_VERSION:
            raise FstError(
                f"it has format {manifest['format']}, and this g2p-fst reads up to {FORMAT_VERSION}; upgrade g2p-fst"
            )
        if not all(isinstance(name, str) for name in manifest["machines"] + manifest["attachments"]):
            raise TypeError
    except (ValueError, KeyError, TypeError, RecursionError):
        raise FstError("its manifest is damaged") from None
    return manifest
