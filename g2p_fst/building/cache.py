"""Archives kept in the user's cache, named by a hash of everything that went into them."""

import hashlib
import os
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path

import fst
import g2p_fst
from fst.errors import FstError
from fst.far import Far
from fst.files import cache_folder
from g2p_fst.errors import InputError
from g2p_fst.parts import Parts

KEPT, KEPT_BYTES = 3, 1_500_000_000
"""Of each kind, this many archives stay in the cache, and more while they fit. The least recently used go first."""
MOST_KEPT = 50
ABANDONED_SECONDS = 3600


def fingerprint(files: Iterable[Path], *settings: object) -> str:
    """A hash of the files' contents, the settings and the program itself."""
    digest = hashlib.sha256(repr((_program(), settings)).encode())
    for path in files:
        try:
            with open(path, "rb") as file:
                digest.update(hashlib.file_digest(file, "sha256").digest())
        except OSError as error:
            raise InputError(f"cannot be read: {error.strerror}", path) from None
    return digest.hexdigest()[:24]


@cache
def _program() -> str:
    sources = sorted(path for package in (fst, g2p_fst) for path in Path(package.__path__[0]).rglob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()


def cached_path(kind: str, key: str) -> Path:
    return cache_folder() / "archives" / kind / f"{key}.far"


def store(path: Path, parts: Parts) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    parts.write(path)
    with suppress(OSError):  # another process may be tidying up too
        size = 0
        for rank, old in enumerate(sorted(path.parent.glob("*.far"), key=lambda other: -other.stat().st_mtime)):
            size += old.stat().st_size
            if rank >= MOST_KEPT or (rank >= KEPT and size > KEPT_BYTES):
                old.unlink()
        for litter in (*path.parent.glob(".*.partial"), *path.parent.glob("*.lock")):  # as a killed run leaves them
            if time.time() - litter.stat().st_mtime > ABANDONED_SECONDS:
                litter.unlink()


def is_whole(path: Path) -> bool:
    """Whether the archive is there, and has its table of contents, which is written last."""
    try:
        Far(path)
    except (OSError, FstError):
        return False
    return True


def mark_used(path: Path) -> None:
    with suppress(OSError):
        os.utime(path)


def remembered(kind: str, key: str, make: Callable[[], Parts]) -> Parts:
    """What `make` gives, from the cache if it is there and sound."""
    path = cached_path(kind, key)
    with suppress(InputError):
        parts = Parts.read(path)
        mark_used(path)
        return parts
    parts = make()
    with suppress(OSError):  # without a cache the work is only done again
        store(path, parts)
    return parts
