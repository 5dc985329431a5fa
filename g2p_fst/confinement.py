"""Which files may be read for a grammar. Only the workbench restricts that, as a web page edits the files there."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from g2p_fst.errors import InputError

HINT = "The workbench reads a file elsewhere only if it was started with --allow and that file or its folder."

_roots: list[Path] | None = None


@contextmanager
def confined_to(roots: Iterable[Path]) -> Iterator[None]:
    """For all threads. A root is a file or a folder, with its links resolved."""
    global _roots
    before, _roots = _roots, list(roots)
    try:
        yield
    finally:
        _roots = before


def lies_within(path: str | Path, roots: Iterable[Path]) -> bool:
    """Wherever its links lead. A folder's hidden files are not within it."""
    real = Path(os.path.realpath(path))
    inner = (real.relative_to(root).parts for root in roots if real.is_relative_to(root))
    return any(not any(part.startswith(".") for part in parts) for parts in inner)


def is_admitted(path: str | Path) -> bool:
    return _roots is None or ("\0" not in str(path) and lies_within(path, _roots))


def admitted(path: Path) -> Path:
    if not is_admitted(path):
        raise InputError("this file lies outside the grammar's folder", path, hint=HINT)
    return path
