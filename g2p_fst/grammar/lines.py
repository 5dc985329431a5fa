"""The lines of grammar files, with those that they include or inherit, and the errors that point at them."""

import os
import re
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from g2p_fst import confinement
from g2p_fst.errors import InputError, suggestion
from g2p_fst.grammar.lineage import grammar_of, joined, layers, shipped_grammars
from g2p_fst.grammar.table_files import Table, typed_rows
from g2p_fst.lexicon.text import read_text

MOST_INCLUDED = 200
KEY_COLUMNS = {"stems": 2, "lemmas": 2, "affixes": 3, "inflection": 3, "productivity": 2, "alternations": 2}
"""How many columns say what a table's line is about, where that is more than one."""

_INCLUDE = re.compile(r' *include +(?:"([^"\t]+)"|(\S+\.(?:rules|txt|tsv|gz)))(?:\s+#.*)?')
_EDIT = re.compile(r" *(drop|replace|before|after): +(\S.*)")
_DEFINITION = re.compile(r"\s*(?:pattern +)?(feature +\S+|\w+)\s*=")
_COMMENT = re.compile(r"(?:  |\t)#")


class UnknownSymbol(InputError):
    """A mistake in a grammar, unless the grammar is being tried on a lexicon that lacks the symbol."""


Skip = Callable[[UnknownSymbol], None]
"""Is told of a statement with an unknown symbol. If it does not raise, the statement is left out."""


def refuse(error: UnknownSymbol) -> None:
    raise error


class Line(NamedTuple):
    path: Path
    number: int
    text: str

    def error(self, cause: str, column: int | None = None, hint: str | None = None) -> InputError:
        return InputError(cause, self.path, self.number, column, self.text, hint)

    def unknown(self, cause: str, column: int, hint: str | None) -> UnknownSymbol:
        return UnknownSymbol(cause, self.path, self.number, column, self.text, hint)

    def column_of(self, word: str) -> int:
        return max(self.text.find(word), 0) + 1


def content_lines(path: Path, table: Table | None = None) -> Iterator[Line]:
    """The lines that are neither blank nor a comment, each with its real place. A file that is not there has none.

    A name with a `*` in it stands for several files, which are read as one. A `table` may come from a spreadsheet.
    """
    return _Reader(table).layered(path)


def files_read(path: Path) -> list[Path]:
    """Those that `content_lines` would open, in order."""
    found = [own for layer in layers(path) for own in layer]
    for own in found:  # grows as includes are met
        for included in _includes(own):
            parts = [part for layer in layers(included) for part in layer] if _is_foreign(included, own) else [included]
            found += [part for part in parts if not any(map(part.samefile, found))]
    return found


class _Reader:
    def __init__(self, table: Table | None) -> None:
        self._table = table
        self._open: list[Path] = []
        self._included = 0

    def layered(self, path: Path) -> Iterator[Line]:
        oldest, *later = layers(path)
        lines: Iterable[Line] = self._unedited(_outermost(oldest))
        for files in filter(None, later):
            lines = _edited(list(lines), [line for own in _outermost(files) for line in self._paragraphs(own)], path)
        yield from lines

    def _unedited(self, files: list[Path]) -> Iterator[Line]:
        for path in files:
            for line in self._paragraphs(path):
                if line and ": " in line.text and "\t" not in line.text and _EDIT.match(line.text):
                    hint = "It belongs in the file of that name in a grammar that `extends` another."
                    raise line.error("this changes an inherited line, and nothing is inherited here", 1, hint)
                if line:
                    yield line

    def _paragraphs(self, path: Path) -> Iterator[Line | None]:
        """None stands for a blank line, and for the end of the file."""
        self._open.append(path)
        for line in _written(path, self._table):
            if line and "include" in line.text and (included := _included_by(line)):
                yield from self._include(included, line)
            else:
                yield line
        yield None
        self._open.pop()

    def _include(self, path: Path, line: Line) -> Iterator[Line]:
        if any(map(path.samefile, self._open)):
            names = " includes ".join(own.name for own in (*self._open, path))
            raise line.error(f"a file cannot include itself: {names}", line.column_of("include"))
        self._included += 1
        if self._included > MOST_INCLUDED:
            raise line.error(f"more than {MOST_INCLUDED} files are included", line.column_of("include"))
        return self.layered(path) if _is_foreign(path, line.path) else self._unedited([path])


def _written(path: Path, table: Table | None = None) -> Iterator[Line | None]:
    texts = read_text(path).split("\n")
    for number, text in enumerate(typed_rows(texts, path, table) if table else texts, 1):
        if not text.lstrip().startswith("#"):
            yield Line(path, number, text.rstrip()) if text.strip() else None


def _included_by(line: Line) -> Path | None:
    if not (match := _INCLUDE.fullmatch(line.text)):
        return None
    name, column = match[match.lastindex or 0], match.start(match.lastindex or 0) + 1
    if line.path.suffix == ".gz":
        raise line.error("a compressed file cannot include another", column)
    path, (first, _, rest) = joined(line.path.parent, name), name.partition("/")
    if not os.path.isfile(path) and first in shipped_grammars():
        path = joined(shipped_grammars()[first], rest)
        path = next((layer[0] for layer in reversed(layers(path)) if layer and "*" not in rest), path)
    if not confinement.is_admitted(path):
        raise line.error("this file lies outside the grammar's folder", column, confinement.HINT)
    if not os.path.isfile(path):
        hint = "Give its path from this file's folder, or from a shipped grammar's name: es/phones.txt."
        raise line.error(f"there is no file {name!r}", column, suggestion(name, os.listdir(line.path.parent), hint))
    return path


def _includes(path: Path) -> list[Path]:
    """Quick where there are none: every use of a cached model asks this of all its files."""
    if path.suffix in (".gz", ".npz", ".far", ".toml"):
        return []
    if not os.access(path, os.R_OK) or not path.is_file() or b"include" not in path.read_bytes().replace(b"\0", b""):
        return []
    return [included for line in _written(path) if line and (included := _included_by(line))]


def _is_foreign(included: Path, path: Path) -> bool:
    """Another grammar's file is included as that grammar has it, with what it inherits."""
    own, other = grammar_of(path), grammar_of(included)
    return other is not None and not (own and own.samefile(other))


def _outermost(files: list[Path]) -> list[Path]:
    """A file that another of them includes is read in that place only."""
    inner = [own for path in files for own in _includes(path)] if len(files) > 1 else []
    outer = [path for path in files if not any(map(path.samefile, inner))]
    reached = list(outer)
    for path in reached if inner else ():  # grows as includes are met
        reached += [own for own in _includes(path) if not any(map(own.samefile, reached))]
    # What nothing reaches includes itself, and reading it says so.
    return outer + [path for path in files if not any(map(path.samefile, reached))]


def _edited(inherited: list[Line], own: list[Line | None], kind: Path) -> list[Line]:
    """A line takes the place of the inherited ones about the same thing, or else goes last, unless it is placed."""
    places: dict[str, list[int]] = {}
    for index, old in enumerate(inherited):
        places.setdefault(_subject(old, kind), []).append(index)
    dropped: set[int] = set()
    added: dict[float, list[Line]] = {}
    place: float | None = None
    for line in own:
        if line is None:
            place = None
        elif edit := _EDIT.fullmatch(line.text):
            named = _named(line, edit, inherited, kind)
            dropped.update(named if edit[1] in ("drop", "replace") else ())
            first, last = min(named, default=0), max(named, default=0)
            place = {"drop": None, "replace": first, "before": first - 0.25, "after": last + 0.25}[edit[1]]
        else:
            # Several lines for one token pattern are alternatives.
            subject = "" if kind.parent.name == "tokens" and kind.suffix == ".rules" else _subject(line, kind)
            same = [*places.get(subject, ()), *places.get("*" + subject, ())] if subject else []
            dropped.update(same)
            added.setdefault(min(same, default=len(inherited)) if place is None else place, []).append(line)
    for index, old in enumerate(inherited):
        added.setdefault(index, []).extend([] if index in dropped else [old])
    return [line for place in sorted(added) for line in added[place]]


def _subject(line: Line, kind: Path) -> str:
    """What a line defines or lists: a phone, a class, a word. A rule has no subject. `kind` is the file being read."""
    if "\t" in line.text and ".tsv" in kind.suffixes:
        count = next((count for name, count in KEY_COLUMNS.items() if kind.name.startswith(name)), 1)
        cells = _COMMENT.split(line.text)[0].split("\t")[:count]
        return " ".join(" ".join(cells).split())
    if definition := _DEFINITION.match(line.text):
        return " ".join(definition[1].split())
    return line.text.split()[0].strip('"') if kind.name == "phones.txt" else ""


def _named(line: Line, edit: re.Match[str], inherited: list[Line], kind: Path) -> list[int]:
    """By the whole statement, or else by its subject, or else by a table's first column. `*` is every line."""

    def statement(text: str) -> str:
        return " ".join(_COMMENT.split(text)[0].replace("→", "->").split())

    if statement(edit[2]) == "*":
        return list(range(len(inherited)))
    namings: list[Callable[[Line], str]] = [
        lambda old: statement(old.text),
        lambda old: _subject(old, kind),
        lambda old: old.text.split("\t")[0].strip() * (".tsv" in kind.suffixes),
    ]
    for name in namings:
        if found := [index for index, old in enumerate(inherited) if name(old) == statement(edit[2])]:
            return found
    names = {name(old) for old in inherited for name in namings[:2]} - {""}
    hint = suggestion(statement(edit[2]), names, "Copy the line, or name the phone, class or word that it is about.")
    raise line.error("no inherited line reads like this", edit.start(2) + 1, hint)
