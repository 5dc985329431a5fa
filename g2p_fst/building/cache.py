"""Archives kept in the user's cache, named by a hash of everything that went into them."""

import hashlib
import os
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from io import BufferedReader
from pathlib import Path
from typing import NamedTuple

import fst
from fst.errors import FstError
from fst.far import CHECKSUM, Far
from fst.files import cache_folder, replacing
from g2p_fst.archive import parts
from g2p_fst.archive.contents import Archive
from g2p_fst.errors import InputError

LARGE_FILE, DIGEST_BYTES = 4_000_000, 32
CLOCK_TICK = 3
"""In seconds. A file changed more recently could change again and keep its times."""


class Slot(NamedTuple):
    """Where something made from some files belongs. Two slots differ if a file was written to between them."""

    path: Path
    versions: list[tuple[int, int]]


def slot_for(kind: str, files: Sequence[Path], *settings: object) -> Slot:
    folders = [path.parent for path in files]  # a file means something else once it is moved to a parent grammar
    digest, versions = hashlib.sha256(repr((_program(), settings, *map(folders.index, folders))).encode()), []
    for path in files:
        try:
            with open(path, "rb") as file:
                versions.append(((status := os.fstat(file.fileno())).st_ino, status.st_ctime_ns))
                digest.update(_digest(file, status))
        except OSError as error:
            raise InputError(f"cannot be read: {error.strerror}", path) from None
    return Slot(cache_folder() / "archives" / kind / f"{digest.hexdigest()[:24]}.far", versions)


def _digest(file: BufferedReader, status: os.stat_result) -> bytes:
    """That of a large file is kept until its size or times change."""
    if status.st_size < LARGE_FILE or time.time() - status.st_ctime < CLOCK_TICK:
        return hashlib.file_digest(file, "sha256").digest()
    version = repr((status.st_size, status.st_mtime_ns, status.st_ctime_ns)).encode()
    path = cache_folder() / "digests" / f"{status.st_dev}-{status.st_ino}"
    with suppress(OSError):
        if (kept := path.read_bytes())[:-DIGEST_BYTES] == version:
            return kept[-DIGEST_BYTES:]
    digest = hashlib.file_digest(file, "sha256").digest()
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(path) as record:
            record.write(version + digest)
    return digest


@cache
def _program() -> str:
    digest = hashlib.sha256()
    for root in (fst.__path__[0], Path(__file__).parents[1]):
        for path in sorted(_sources(root)):
            with open(path, "rb", buffering=0) as file:
                digest.update(file.read())
    return digest.hexdigest()


def _sources(folder: str | Path) -> Iterator[str]:
    for entry in os.scandir(folder):
        if entry.name.endswith(".py"):
            yield entry.path
        elif entry.name != "__pycache__" and entry.is_dir():
            yield from _sources(entry.path)


def store(path: Path, archive: Archive) -> None:
    from g2p_fst.building.eviction import make_room

    path.parent.mkdir(parents=True, exist_ok=True)
    archive.write_in_parts(path)
    make_room(path)


def pin(path: Path, archive: Archive) -> None:
    """Keeps an archive from being evicted for a month, and puts it back if it has been."""
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.with_suffix(".pinned").touch()
        if not is_whole(path):
            archive.write_in_parts(path)


def in_one_file(path: Path, archive: Archive) -> Path:
    """For the archive at `path`, a file that other programs can read. It is written only when it is asked for."""
    whole = path.parent.with_name("wholes") / path.name
    if not is_whole(whole):
        from g2p_fst.building.eviction import make_room

        whole.parent.mkdir(parents=True, exist_ok=True)
        archive.write(whole)
        make_room(whole)
    mark_used(whole)
    return whole


def is_whole(path: Path) -> bool:
    """Whether the archive and its parts are there, and sound."""
    try:
        far = Far(path, mapped=True)
        far.verify()
        for part in parts.parts_of(far).values():
            parts.opened(part, parts.folder_beside(path))
    except (OSError, FstError):
        return False
    return CHECKSUM in far


def mark_used(path: Path) -> None:
    with suppress(OSError):
        os.utime(path)


def remembered(kind: str, files: Sequence[Path], settings: object, make: Callable[[], Archive]) -> Archive:
    """What `make` gives, from the cache if it is there and sound."""
    if not all(path.is_file() for path in files):  # hashing a pipe would drain it
        return make()
    slot = slot_for(kind, files, settings)
    if is_whole(slot.path):
        mark_used(slot.path)
        with suppress(InputError):
            return Archive.read(slot.path)
    archive = make()
    with suppress(OSError, InputError):  # without a cache the work is only done again
        if slot == slot_for(kind, files, settings):
            store(slot.path, archive)
            return Archive.read(slot.path)  # mapped, so its memory is freed and its parts are known by name
    return archive
