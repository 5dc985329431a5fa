"""Archives in the cache share their large entries. Each of those is a FAR of its own, named by a hash of its contents.

A cached archive holds its small entries, and under `PARTS` where the others are.
"""

import hashlib
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Annotated, NamedTuple
from weakref import WeakKeyDictionary

import msgspec

from fst.binary import machine_pieces
from fst.errors import FstError
from fst.far import CHECKSUM, Far, write_far
from fst.machine import Machine

PARTS, FOLDER, ENTRY = "parts", "parts", "part"
SMALLEST_PART = 50_000
"""In bytes."""

Entry = Machine | bytes | memoryview


class Part(NamedTuple):
    name: Annotated[str, msgspec.Meta(pattern="^[0-9a-f]+$")]
    size: int
    written: int
    """The file's time when it was known to be sound. While it keeps that and its size, it is not read through again."""


_origins: WeakKeyDictionary[object, tuple[str, int]] = WeakKeyDictionary()
"""For each machine or mapped attachment that came from a part: that part's name and the entry's size."""


def folder_beside(archive: Path) -> Path:
    return archive.absolute().parent.parent / FOLDER


def parts_of(far: Far) -> dict[str, Part]:
    try:
        return msgspec.json.decode(far.attachment(PARTS), type=dict[str, Part]) if PARTS in far else {}
    except msgspec.DecodeError:
        raise FstError("it is damaged: its list of parts cannot be read") from None


def whole_size(archive: Path) -> int:
    """In bytes, with its parts."""
    return archive.stat().st_size + sum(part.size for part in parts_of(Far(archive, mapped=True)).values())


def set_apart(contents: Mapping[str, Entry], folder: Path) -> dict[str, Entry]:
    """What a cached archive holds of these contents. The parts that `folder` lacks are written."""
    parts = {name: _stored(entry, folder) for name, entry in contents.items() if size_of(entry) >= SMALLEST_PART}
    kept = {name: entry for name, entry in contents.items() if name not in parts}
    return kept | {PARTS: msgspec.json.encode(parts, order="sorted")}


def opened(part: Part, folder: Path, trusted: bool = True) -> Far:
    """A part that is not `trusted` lies outside this program's cache, and is read as any other archive is."""
    path = folder / f"{part.name}.far"
    try:
        far, status = Far(path, mapped=trusted), path.stat()
    except FileNotFoundError:
        raise FstError("it is from a cache, and its parts are not with it; `fst compile` writes a whole one") from None
    if not trusted or (status.st_size, status.st_mtime_ns) != (part.size, part.written):
        try:
            _verify(far)
        except FstError:
            if trusted:  # or a model that read it earlier would list it as sound again
                with suppress(OSError):
                    path.unlink()
            raise
    return far


def read_machine(part: Part, folder: Path, trusted: bool) -> Machine:
    machine = opened(part, folder, trusted).machine(ENTRY, trusted=trusted)
    if trusted:
        _origins[machine] = part.name, size_of(machine)
    return machine


def read_attachment(part: Part, folder: Path, trusted: bool) -> memoryview:
    attachment = opened(part, folder, trusted).attachment(ENTRY)
    if trusted:
        _origins[attachment.obj] = part.name, size_of(attachment)
    return attachment


def size_of(entry: Entry) -> int:
    return entry.states.nbytes + entry.arcs.nbytes if isinstance(entry, Machine) else memoryview(entry).nbytes


def name_of(entry: Entry) -> str:
    """A hash of its contents. For an entry that was read from a part it costs nothing."""
    return _name_if_read(entry) or _digest(entry)


def _stored(entry: Entry, folder: Path) -> Part:
    name = _name_if_read(entry)
    path = folder / f"{name or _digest(entry)}.far"
    try:
        if not name:  # else it was checked when it was read
            _verify(Far(path, mapped=True))
        status = path.stat()
    except (OSError, FstError):
        folder.mkdir(parents=True, exist_ok=True)
        write_far(path, {ENTRY: entry})
        status = path.stat()
    return Part(path.stem, status.st_size, status.st_mtime_ns)


def _name_if_read(entry: Entry) -> str | None:
    with suppress(TypeError, KeyError):  # most buffers have no weak references
        name, size = _origins[entry.obj if isinstance(entry, memoryview) else entry]
        return name if size == size_of(entry) else None
    return None


def _digest(entry: Entry) -> str:
    digest = hashlib.sha256(b"machine" if isinstance(entry, Machine) else b"attachment")
    for piece in machine_pieces(entry) if isinstance(entry, Machine) else [entry]:
        digest.update(piece)
    return digest.hexdigest()[:24]


def _verify(far: Far) -> None:
    if CHECKSUM not in far:
        raise FstError("it is damaged: it has no checksum")
    far.verify()
