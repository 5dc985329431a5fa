"""A grammar folder's `grammar.toml`: which data it learns from, and its settings."""

import importlib.util
import re
import unicodedata
from dataclasses import dataclass
from difflib import get_close_matches
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from g2p_fst.archive.stages import STAGES
from g2p_fst.errors import InputError, suggestion
from g2p_fst.grammar.lines import Skip, refuse
from g2p_fst.grammar.settings_file import Keys, Number, Schema, SettingsFile
from g2p_fst.lexicon.entries import FORMATS
from g2p_fst.symbols.orthography import SPECIAL_CASING, Orthography

FORMAT_VERSION = 1
SETTINGS = "grammar.toml"
FILES = ("phones.txt", *(stage.source for stage in STAGES.values() if "." in stage.source), "exceptions.tsv")
EXPERTS = "experts.npz"
HIGHEST_ORDER = 16

_LANGUAGE_TAG = re.compile(r"(?:[a-z]{2,3}|x(?=-))(?:-[a-z0-9]{1,8})*", re.IGNORECASE | re.ASCII)
_LANGUAGE_NAME = re.compile(r"[a-z]{2,3}(?:-[A-Z][a-z]{3})?(?:-[A-Z]{2}|-[0-9]{3})?")
"""Language, script and region only: `my-grammar` is a well-formed tag, but is not Burmese."""
_LEXICON: Schema = {"path": str, "package": str, "format": tuple(FORMATS)}
_STAGE: Schema = {
    "path": str,
    "machine": str,
    "after": ("spelling", "phonology"),
    "tokens": ("symbols", "byte", "utf8"),
}
SCHEMA: Schema = {
    "format": Number(1, whole=True),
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
    format: str | None = None


@dataclass(frozen=True)
class Grammar:
    folder: Path
    settings: SettingsFile
    skip: Skip = refuse

    @property
    def name(self) -> str:
        return str(self.settings.values.get("name", self.folder.resolve().name))

    @property
    def is_shipped(self) -> bool:
        return self.folder in shipped_grammars().values()

    @property
    def language(self) -> str:
        """A BCP 47 tag: the one that is set, else the name if it looks like one, else nothing."""
        return str(self.settings.values.get("language", self.name if _LANGUAGE_NAME.fullmatch(self.name) else ""))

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
        return self.folder / name if (self.folder / name).exists() else None

    def sources(self) -> list[Path]:
        """The files whose contents make the grammar, apart from the lexicons."""
        stages = [self.data_file(table, keys) for side in _STAGE["after"] for keys, table in self.stages(side)]
        return (
            [path for path in map(self.file, (SETTINGS, EXPERTS, *FILES)) if path]
            + stages
            + self.morphology_files()
            + self.files_in("tokens")
        )

    def morphology_files(self) -> list[Path]:
        return self.files_in("morphology")

    def files_in(self, folder: str) -> list[Path]:
        paths = sorted(self.folder.glob(f"{folder}/*"))
        return [path for path in paths if path.is_file() and not path.name.startswith(".")]

    def strays(self) -> list[str]:
        """Warnings about files that are not read, although their names are close to one that would be."""
        missing = [name for name in (*FILES, "examples.tsv") if not self.file(name)]
        close = {path: get_close_matches(path.name.lower(), missing, 1, 0.8) for path in sorted(self.folder.iterdir())}
        return [f"{path}: this file is not read. Did you mean {names[0]!r}?" for path, names in close.items() if names]

    def weight(self, machine: str) -> float:
        return float(self.section("weights").get(machine, 1))

    def stages(self, after: str) -> list[tuple[Keys, dict[str, Any]]]:
        stages: list[tuple[Keys, dict[str, Any]]] = []
        for index, table in enumerate(self.settings.values.get("stage", [])):
            for key in sorted({"machine", "after"}.difference(table)):
                raise self.settings.error(("stage", index), f"this section needs the key {key!r}")
            stages += [(("stage", index), table)] * (table["after"] == after)
        return stages

    def lexicons(self) -> list[LexiconFile]:
        tables = enumerate(self.settings.values.get("lexicon", []))
        return [LexiconFile(self.data_file(table, ("lexicon", index)), table.get("format")) for index, table in tables]

    def data_file(self, table: dict[str, Any], keys: Keys) -> Path:
        """The file that a table's `path` names, within the folder or within an installed `package`."""
        if "path" not in table:
            raise self.settings.error(keys, "this section needs a path", 'Add a line such as path = "lexicon.tsv".')
        root = self.folder
        if package := table.get("package"):
            # Finding a top-level package does not import it, so naming one runs no code.
            spec = importlib.util.find_spec(package) if package.isidentifier() and package != "__main__" else None
            if spec is None or not spec.submodule_search_locations:
                raise self.settings.error((*keys, "package"), f"the package {package!r} is not installed")
            root = Path(spec.submodule_search_locations[0])
        if "\0" in table["path"] or not (root / table["path"]).is_file():
            hint = suggestion(table["path"], (path.name for path in root.iterdir()))
            raise self.settings.error((*keys, "path"), f"there is no file {table['path']!r}", hint)
        return Path(root / table["path"])


def shipped_grammars() -> dict[str, Path]:
    package = Path(__file__).parents[1]
    root = package / "grammars" if (package / "grammars").is_dir() else package.parent / "grammars"
    return {path.parent.name: path.parent for path in sorted(root.glob(f"*/{SETTINGS}"))}


def open_grammar(name: str | PathLike[str], skip: Skip = refuse) -> Grammar:
    """A grammar folder, or else the shipped grammar of that name."""
    folder = Path(name).parent if Path(name).name == SETTINGS else Path(name)
    if not (folder / SETTINGS).is_file():
        shipped = shipped_grammars()
        if str(name) not in shipped:
            cause = f"this folder has no {SETTINGS}" if folder.is_dir() else "there is no such grammar folder"
            raise InputError(cause, name, hint=f"The shipped grammars are {', '.join(shipped)}.")
        folder = shipped[str(name)]
    settings = SettingsFile(folder / SETTINGS)
    version = settings.values.get("format")
    if version is None:
        raise settings.error((), "the format version is missing", f"Start the file with: format = {FORMAT_VERSION}")
    if type(version) is int and version > FORMAT_VERSION:
        cause = f"the grammar has format {version}, and this g2p-fst reads up to {FORMAT_VERSION}"
        raise settings.error(("format",), cause, "Upgrade g2p-fst.")
    settings.check(SCHEMA)
    if not _LANGUAGE_TAG.fullmatch(settings.values.get("language", "und")):
        raise settings.error(("language",), "this is not a language tag", 'Write one such as "de", "gsw" or "pt-BR".')
    return Grammar(folder, settings, skip)
