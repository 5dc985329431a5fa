"""The files that the page may see and save. It asks by name, and a name is never taken for a path."""

import os
import re
import time
from contextlib import suppress
from pathlib import Path

from fst.files import replacing
from g2p_fst.confinement import is_admitted, lies_within
from g2p_fst.curation.text_files import Conflict, TextFile
from g2p_fst.errors import InputError
from g2p_fst.evaluation.examples import EXAMPLES
from g2p_fst.grammar.folder import FILES, LexiconFile, open_grammar
from g2p_fst.grammar.lineage import SUBFOLDERS, citation
from g2p_fst.grammar.lines import files_read

TEXT_SUFFIXES = (".toml", ".txt", ".rules", ".tsv", ".csv", ".att", ".dict")
LARGEST_FILE, LARGEST_SEARCHED = 8_000_000, 1_000_000
MOST_FILES = 2_000
UNSAVED = "unsaved"
"""The folder that keeps the page's version of a file which had changed on disk."""

_NEW_NAME = re.compile(rf"(?:(?:{'|'.join(SUBFOLDERS)})/)?\w[\w-]{{0,60}}\.(?:toml|txt|rules|tsv)")

Stamp = list[tuple[Path, int, int, int]]


class GrammarFiles:
    def __init__(self, folder: Path, writable: list[Path]) -> None:
        """`writable` are the roots within which files may be saved."""
        self.folder, self._writable = folder, writable
        self._elsewhere: list[Path] = []
        self.lexicons: list[LexiconFile] = []

    def survey(self) -> None:
        """Notes what the grammar reads beyond its folder. While it is broken, what it last read stands."""
        with suppress(InputError, OSError):
            grammar = open_grammar(self.folder)
            self.lexicons = grammar.lexicons()
            read = *grammar.sources(), *files_read(self.folder / EXAMPLES), *(own.path for own in self.lexicons)
            self._elsewhere = [path for path in read if not self._is_own(path)]

    def _is_own(self, path: Path) -> bool:
        return path.is_relative_to(self.folder) and ".." not in path.relative_to(self.folder).parts

    def _all(self) -> list[Path]:
        found: list[Path] = []
        for parent, folders, names in os.walk(self.folder):
            inner = [name for name in folders if not name.startswith(".") and name != UNSAVED]
            folders[:] = sorted(inner) if len(found) < MOST_FILES and parent == str(self.folder) else []
            found += [Path(parent, name) for name in sorted(names)[:MOST_FILES] if not name.startswith(".")]
        return found + self._elsewhere

    def stamp(self) -> Stamp:
        """It differs after any edit."""
        stamp = []
        for path in self._all():
            with suppress(OSError):
                status = path.stat()
                stamp.append((path, status.st_ino, status.st_size, status.st_mtime_ns))
        return stamp

    def named(self) -> dict[str, Path]:
        """The text files, by the names that archives cite them by."""
        texts = (path for path in self._all() if path.suffix in TEXT_SUFFIXES and is_admitted(path) and path.is_file())
        return {citation(path, self.folder): path for path in reversed(list(texts))}

    def listing(self) -> list[dict[str, object]]:
        """With the usual files that could be made."""
        named = self.named()
        rows: list[dict[str, object]] = [
            {"name": name, "exists": True, "writable": self.may_write(path), "changed": str(path.stat().st_mtime_ns)}
            for name, path in sorted(named.items(), key=lambda own: (not self._is_own(own[1]), "/" in own[0], own[0]))
        ]
        missing = (name for name in dict.fromkeys((*FILES, EXAMPLES)) if name not in named)
        new = (name for name in missing if self.may_write(self.folder / name))
        return rows + [{"name": name, "exists": False, "writable": True, "changed": ""} for name in new]

    def may_write(self, path: Path) -> bool:
        return lies_within(path, self._writable) and (path.is_file() or not path.exists())

    def writable(self, path: Path) -> Path:
        if not self.may_write(path):
            raise InputError("this file is read-only here", path)
        return path

    def read(self, name: str) -> TextFile:
        path = self.named().get(name)
        if path is None and _NEW_NAME.fullmatch(name) and not os.path.lexists(self.folder / name):
            path = self.folder / name
        if path is None or not is_admitted(path):
            raise InputError(f"the grammar has no text file {name!r}")
        if path.exists() and path.stat().st_size > LARGEST_FILE:
            raise InputError("it is too large for this editor", path, hint="Edits in another editor are picked up.")
        return TextFile.read(path)

    def save(self, name: str, text: str, version: str) -> str:
        """`version` is the one that was edited. Gives the new one."""
        file = self.read(name)._replace(version=version)
        self.writable(file.path).parent.mkdir(exist_ok=True)
        try:
            return file.replace_with(text)
        except Conflict:
            stamp = f"{time.strftime('%Y%m%d-%H%M%S')}-{os.urandom(2).hex()}"
            kept = self.writable(self.folder / UNSAVED / f"{stamp}-{name.replace('/', '-')}")
            kept.parent.mkdir(exist_ok=True)
            with replacing(kept) as copy:
                copy.write(file.encoded(text))
            hint = f"It was left as it is. Your version is in {citation(kept, self.folder)}."
            raise Conflict("it has changed on disk since it was opened here", name, hint=hint) from None

    def place_of(self, tables: str, *cells: str) -> str | None:
        """`file:line` of the first row that starts with these cells, in the files whose names start with `tables`."""
        for name, path in sorted(self.named().items(), key=lambda own: not self._is_own(own[1])):
            if path.name.startswith(tables) and path.stat().st_size < LARGEST_SEARCHED:
                with suppress(InputError):
                    for number, line in enumerate(TextFile.read(path).text.lower().split("\n"), 1):
                        if line.split("\t")[: len(cells)] == [cell.lower() for cell in cells]:
                            return f"{name}:{number}"
        return None
