"""A grammar folder's `grammar.toml`: which data it learns from, and its settings."""

import importlib.util
import re
import unicodedata
from dataclasses import dataclass
from difflib import get_close_matches
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from g2p_fst import confinement
from g2p_fst.archive.stages import STAGES
from g2p_fst.errors import InputError, suggestion
from g2p_fst.grammar.lineage import SETTINGS, SUBFOLDERS, lineage, nearest, shipped_grammars, versions
from g2p_fst.grammar.lines import Skip, files_read, refuse
from g2p_fst.grammar.settings_file import Keys, Number, Schema, SettingsFile
from g2p_fst.lexicon.entries import FORMATS, TABLES, Format, Layout, layout_of
from g2p_fst.symbols.orthography import SPECIAL_CASING, Orthography

FORMAT_VERSION = 1
FILES = ("phones.txt", *(stage.source for stage in STAGES.values() if "." in stage.source), "exceptions.tsv")
EXPERTS = "experts.npz"
HIGHEST_ORDER = 16

_LANGUAGE_TAG = re.compile(r"(?:[a-z]{2,3}|x(?=-))(?:-[a-z0-9]{1,8})*", re.IGNORECASE | re.ASCII)
_LANGUAGE_NAME = re.compile(r"[a-z]{2,3}(?:-[A-Z][a-z]{3})?(?:-[A-Z]{2}|-[0-9]{3})?")
"""Language, script and region only: `my-grammar` is a well-formed tag, but is not Burmese."""
_LEXICON: Schema = {
    "path": str,
    "package": str,
    "extra": str,
    "format": tuple(FORMATS),
    "encoding": str,
    "columns": str,
    "frequency": str,
    "symbols": dict,
}
_STAGE: Schema = {
    "path": str,
    "machine": str,
    "after": ("spelling", "phonology"),
    "tokens": ("symbols", "byte", "utf8"),
}
SCHEMA: Schema = {
    "format": Number(1, whole=True),
    "extends": str,
    "except": [str],
    "name": str,
    "language": str,
    "case_pairs": [str],
    "lexicon": [_LEXICON],
    "weights": {name: Number(0, 100) for name, stage in STAGES.items() if stage.source},
    "stage": [_STAGE],
    "ngram": {
        "order": Number(1, HIGHEST_ORDER, whole=True),
        "max_ngrams": Number(1, whole=True),
        "look_ahead": bool,
        "reads": ("letters", "rules"),
    },
}


class LexiconFile(NamedTuple):
    path: Path
    format: Format = None


class Section(NamedTuple):
    """A [[lexicon]] or a [[stage]], with the grammar whose settings have it."""

    grammar: "Grammar"
    keys: Keys
    table: dict[str, Any]


@dataclass(frozen=True)
class Grammar:
    folder: Path
    settings: SettingsFile
    skip: Skip = refuse
    parent: "Grammar | None" = None

    @property
    def name(self) -> str:
        return str(self.settings.own.get("name", self.folder.resolve().name))

    @property
    def is_shipped(self) -> bool:
        return self.folder in shipped_grammars().values()

    @property
    def language(self) -> str:
        """A BCP 47 tag: the one that is set, else the name if it looks like one and fits the parent's, else that."""
        inherited = self.parent.language if self.parent else ""
        fits = _LANGUAGE_NAME.fullmatch(self.name) and inherited.split("-")[0] in ("", self.name.split("-")[0])
        return str(self.settings.own.get("language", self.name if fits else inherited))

    @property
    def orthography(self) -> Orthography:
        """As far as it is known without the lexicon."""
        usual = SPECIAL_CASING.get(self.language.partition("-")[0].lower(), ())
        pairs = tuple(unicodedata.normalize("NFC", pair) for pair in self.settings.values.get("case_pairs", usual))
        capitals = [pair[:1] for pair in pairs]
        for pair in pairs:
            if len(pair) != 2 or pair[1] != pair[1].lower() or pair[1] in capitals or capitals.count(pair[0]) > 1:
                hint = 'Write each capital once, and then its small letter: case_pairs = ["Iı", "İi"].'
                raise self.settings.error(("case_pairs",), f"{pair!r} cannot be a case pair", hint)
        return Orthography(case_pairs=pairs)

    def section(self, name: str) -> dict[str, Any]:
        return dict(self.settings.values.get(name, {}))

    def file(self, name: str) -> Path | None:
        """Its own file of that name, or else the one that it inherits. Its `content_lines` are those of them all."""
        found = nearest(self.folder / name)
        return None if found and name == EXPERTS and not self._learns_like(found.parent) else found

    def _learns_like(self, ancestor: Path) -> bool:
        """Experts serve only the lexicons that they were trained on."""
        if self.parent is None or self.folder == ancestor:
            return True
        return self.lexicons() == self.parent.lexicons() and self.parent._learns_like(ancestor)

    def sources(self) -> list[Path]:
        """The files whose contents make the grammar, apart from the lexicons."""
        stages = [own.grammar.data_file(own.table, own.keys) for side in _STAGE["after"] for own in self.stages(side)]
        return (
            [*versions(self.folder / SETTINGS), *filter(None, [self.file(EXPERTS)])]
            + [path for name in FILES for path in files_read(self.folder / name)]
            + stages
            + self.morphology_files()
            + self.files_in("tokens")
        )

    def morphology_files(self) -> list[Path]:
        return self.files_in("morphology")

    def files_in(self, folder: str) -> list[Path]:
        """With those that are inherited or included."""
        return files_read(self.folder / folder / "*")

    def inheritable(self) -> list[str]:
        """What the `except` of a grammar that extends this one can name."""
        names = [name for name in (*FILES, "examples.tsv", "weight.rules", EXPERTS) if self.file(name)]
        for folder in SUBFOLDERS:
            inside = sorted({f"{folder}/{path.name}" for path in versions(self.folder / folder / "*")})
            names += [folder, *inside] if inside else []
        return names + [kind for kind in ("lexicon", "stage") if self._sections(kind)]

    def strays(self) -> list[str]:
        """Warnings about files that are not read, although their names are close to one that would be."""
        missing = [name for name in (*FILES, "examples.tsv") if not (self.folder / name).exists()]
        read = {*self.sources(), *files_read(self.folder / "examples.tsv")}
        missing += {path.name for path in read if path.parent != self.folder and path.parent.name not in SUBFOLDERS}
        unread = [path for path in sorted(self.folder.iterdir()) if path not in read]
        close = {path: get_close_matches(path.name.lower(), missing, 1, 0.8) for path in unread}
        return [
            f"{path}: this file is not read. "
            + (f"Did you mean {name!r}?" if name != path.name else "Put its lines in the file that would include it.")
            for path, names in close.items()
            for name in names
        ]

    def weight(self, machine: str) -> float:
        return float(self.section("weights").get(machine, 1))

    def stages(self, after: str) -> list[Section]:
        for own in (sections := self._sections("stage")):
            if "after" not in own.table:
                raise own.grammar.settings.error(own.keys, "this section needs the key 'after'")
        return [own for own in sections if own.table["after"] == after]

    def lexicons(self) -> list[LexiconFile]:
        """Its own come first, so that their pronunciations do."""
        sections = sorted(self._sections("lexicon"), key=lambda own: -len(lineage(own.grammar.folder)))
        return [_lexicon_file(*section) for section in sections]

    def _sections(self, kind: str) -> list[Section]:
        inherited = (
            self.parent._sections(kind) if self.parent and kind not in self.settings.own.get("except", ()) else []
        )
        return inherited + [Section(self, (kind, n), table) for n, table in enumerate(self.settings.own.get(kind, []))]

    def data_file(self, table: dict[str, Any], keys: Keys) -> Path:
        """The file that a table's `path` names, within the folder or within an installed `package`."""
        if "path" not in table:
            raise self.settings.error(keys, "this section needs a path", 'Add a line such as path = "lexicon.tsv".')
        root = self.folder
        if package := table.get("package"):
            # Finding a top-level package does not import it, so naming one runs no code.
            spec = importlib.util.find_spec(package) if package.isidentifier() and package != "__main__" else None
            if spec is None or not spec.submodule_search_locations:
                extra = table.get("extra")
                hint = extra and f"Install the `{extra}` extra, as with pip install '.[{extra}]' in a clone."
                raise self.settings.error((*keys, "package"), f"the package {package!r} is not installed", hint)
            root = Path(spec.submodule_search_locations[0])
        if not confinement.is_admitted(root / table["path"]):
            raise self.settings.error((*keys, "path"), "this file lies outside the grammar's folder", confinement.HINT)
        if "\0" in table["path"] or not (root / table["path"]).is_file():
            hint = suggestion(table["path"], (path.name for path in root.iterdir()))
            raise self.settings.error((*keys, "path"), f"there is no file {table['path']!r}", hint)
        return Path(root / table["path"])


def open_grammar(name: str | PathLike[str], skip: Skip = refuse) -> Grammar:
    """A grammar folder, or else the shipped grammar of that name."""
    folder = Path(name).parent if Path(name).name == SETTINGS else Path(name)
    if not (folder / SETTINGS).is_file():
        shipped = shipped_grammars()
        if str(name) not in shipped:
            cause = f"this folder has no {SETTINGS}" if folder.is_dir() else "there is no such grammar folder"
            raise InputError(cause, name, hint=f"The shipped grammars are {', '.join(shipped)}.")
        folder = shipped[str(name)]
    grammar = None
    for settings in reversed(lineage(folder)):
        _check(settings, grammar)
        merged = SettingsFile(settings.path, grammar.settings) if grammar else settings
        grammar = Grammar(settings.path.parent, merged, skip, grammar)
    assert grammar is not None
    return grammar


def _check(settings: SettingsFile, parent: Grammar | None) -> None:
    version = settings.values.get("format")
    if version is None:
        raise settings.error((), "the format version is missing", f"Start the file with: format = {FORMAT_VERSION}")
    if type(version) is int and version > FORMAT_VERSION:
        cause = f"the grammar has format {version}, and this g2p-fst reads up to {FORMAT_VERSION}"
        raise settings.error(("format",), cause, "Upgrade g2p-fst.")
    settings.check(SCHEMA)
    if not _LANGUAGE_TAG.fullmatch(settings.values.get("language", "und")):
        raise settings.error(("language",), "this is not a language tag", 'Write one such as "de", "gsw" or "pt-BR".')
    for name in settings.values.get("except", ()):
        offered = parent.inheritable() if parent else []
        if name.rstrip("/") not in offered:
            hint = suggestion(name, offered, f"It can name: {', '.join(offered)}." if parent else "Set `extends`.")
            raise settings.error(("except",), f"there is no {name!r} to inherit", hint)


def _lexicon_file(grammar: Grammar, keys: Keys, table: dict[str, Any]) -> LexiconFile:
    format = _format(grammar.settings, keys, table)
    return LexiconFile(grammar.data_file(table, keys), format)


def _format(settings: SettingsFile, keys: Keys, table: dict[str, Any]) -> Format:
    try:
        format = layout_of(table.get("format"), table.get("columns"))
    except InputError as error:
        raise settings.error((*keys, "columns"), error.cause, error.hint) from None
    if not table.keys() & {"frequency", "symbols", "encoding"}:
        return format
    for key in ("frequency", "symbols"):
        if key in table and table.get("format") not in TABLES:
            raise settings.error((*keys, key), f"{key} can be given only for a table, not for the format {format!r}")
    if "" in (symbols := table.get("symbols", {})):
        raise settings.error((*keys, "symbols"), "the empty text cannot stand for a symbol")
    try:
        "a".encode(table.get("encoding", "utf-8"))
    except (LookupError, ValueError):
        hint = 'Write one such as "windows-1252", "iso-8859-2" or "koi8-r".'
        raise settings.error((*keys, "encoding"), f"unknown encoding {table['encoding']!r}", hint) from None
    layout = format if isinstance(format, Layout) else Layout(format)
    return layout._replace(
        frequency=table.get("frequency"), symbols=tuple(symbols.items()), encoding=table.get("encoding")
    )
