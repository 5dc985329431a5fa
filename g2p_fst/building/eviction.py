"""Keeps the cached archives within bounds. The least recently used go first."""

import os
import time
from collections import Counter
from contextlib import suppress
from pathlib import Path

from fst.errors import FstError
from fst.far import Far
from g2p_fst.archive.parts import folder_beside, parts_of

KEPT, MOST_KEPT = 3, 50
"""Of each kind of archive."""
KEPT_BYTES, BYTES_AFTER_SWEEP = 800_000_000, 600_000_000
"""Of all archives and their parts. Only the `KEPT` and the pinned may take more."""
LIFETIMES = {".partial": 3600, ".lock": 3600, ".pinned": 30 * 86_400}
"""In seconds. A killed run leaves the first two behind."""
GRACE_SECONDS = 60
"""A part younger than this may belong to an archive that another process is still writing."""


def make_room(stored: Path) -> None:
    """After an archive has been stored."""
    parts, now = folder_beside(stored), time.time()
    files = _files_under(parts.parent)
    for path, status in files.items():
        if now - status.st_mtime > LIFETIMES.get(os.path.splitext(path)[1], now):
            _remove(path)
    archives = [path for path in files if path.endswith(".far") and os.path.dirname(path) != str(parts)]
    archives.sort(key=lambda path: -files[path].st_mtime_ns)
    is_full = sum(status.st_size for status in files.values()) > KEPT_BYTES
    ranks, needed, size = Counter[str](), set[str](), 0
    for path in archives:
        is_pinned, kind = path.removesuffix(".far") + ".pinned" in files, os.path.dirname(path)
        ranks[kind] += not is_pinned
        added = {path, *_parts_named(path, parts)}.difference(needed).intersection(files) if is_full else set()
        cost = sum(files[own].st_size for own in added)
        if is_pinned or ranks[kind] <= (MOST_KEPT if size + cost <= BYTES_AFTER_SWEEP else min(KEPT, MOST_KEPT)):
            needed, size = needed | added, size + cost
        else:
            _remove(path)
    for path in files.keys() - needed - set(archives) if is_full else ():
        if path.endswith(".far") and now - files[path].st_mtime > GRACE_SECONDS:
            _remove(path)


def _files_under(root: Path) -> dict[str, os.stat_result]:
    files = {}
    for folder, _, names in os.walk(root):
        for path in (os.path.join(folder, name) for name in names):
            with suppress(OSError):  # another process may be tidying up too
                files[path] = os.stat(path)
    return files


def _parts_named(archive: str, folder: Path) -> list[str]:
    try:
        return [str(folder / f"{part.name}.far") for part in parts_of(Far(Path(archive), mapped=True)).values()]
    except (OSError, FstError):
        return []


def _remove(path: str) -> None:
    with suppress(OSError):
        os.unlink(path)
