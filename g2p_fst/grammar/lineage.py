"""Which folder a file comes from, where one grammar extends another.

A grammar's file is asked for by the path that it would have in the grammar's own folder, whether or not it is there.
"""

import os
from pathlib import Path

from g2p_fst import confinement
from g2p_fst.errors import suggestion
from g2p_fst.grammar.settings_file import SettingsFile

SETTINGS = "grammar.toml"
SUBFOLDERS = ("morphology", "tokens")


def shipped_grammars() -> dict[str, Path]:
    package = Path(__file__).parents[1]
    root = package / "grammars" if (package / "grammars").is_dir() else package.parent / "grammars"
    return {path.parent.name: path.parent for path in sorted(root.glob(f"*/{SETTINGS}"))}


def lineage(folder: Path) -> list[SettingsFile]:
    """The settings of a grammar, of the one that it extends, and so on."""
    chain = [SettingsFile(folder / SETTINGS)]
    while "extends" in (settings := chain[-1]).values:
        settings.check({"extends": str, "except": [str]}, others=True)
        name, shipped = settings.values["extends"], shipped_grammars()
        parent = joined(settings.path.parent, name)
        if not confinement.is_admitted(parent / SETTINGS):
            if name not in shipped:
                raise settings.error(("extends",), "this lies outside the grammar's folder", confinement.HINT)
            parent = shipped[name]
        elif not os.path.isfile(parent / SETTINGS):
            if name not in shipped:
                hint = f"Give a folder relative to this one, such as ../base, or one of {', '.join(shipped)}."
                raise settings.error(("extends",), f"there is no grammar {name!r}", suggestion(name, shipped, hint))
            parent = shipped[name]
        if any(own.path.parent.samefile(parent) for own in chain):
            names = [place.resolve().name for place in (*(own.path.parent for own in chain), parent)]
            raise settings.error(("extends",), f"a grammar cannot extend itself: {' extends '.join(names)}")
        chain.append(SettingsFile(parent / SETTINGS))
    return chain


def joined(folder: Path, name: str) -> Path:
    """Without `..` in the middle, unless a symbolic link makes that another place."""
    path = folder / name.replace("\0", "␀")
    short = Path(os.path.normpath(path))
    return short if os.path.realpath(short) == os.path.realpath(path) else path


def grammar_of(path: Path) -> Path | None:
    """The folder of the grammar that has a file at this place."""
    folder = path.parent.parent if path.parent.name in SUBFOLDERS else path.parent
    return next((own for own in (path.parent, folder) if os.path.isfile(own / SETTINGS)), None)


def layers(path: Path) -> list[list[Path]]:
    """The files at this place in each grammar of the lineage, the oldest first. The name may have a `*` in it."""
    if (folder := grammar_of(path)) is None:
        return [_matching(path)]
    place, left_out = path.relative_to(folder), set[Path]()
    found = []
    for settings in lineage(folder):
        root = settings.path.parent
        paths = [] if place.parent in left_out else _matching(root / place)
        found.append([own for own in paths if own.relative_to(root) not in left_out])
        left_out.update(map(Path, settings.values.get("except", ()) if "extends" in settings.values else ()))
    return found[::-1]


def _matching(path: Path) -> list[Path]:
    if "*" not in path.name:
        return [confinement.admitted(path)] if path.exists() else []
    names = [path.name, *[path.name + ".gz"] * (path.suffix == ".tsv")]
    paths = sorted(own for name in names for own in path.parent.glob(name))
    return [confinement.admitted(own) for own in paths if not own.is_dir() and not own.name.startswith(".")]


def versions(path: Path) -> list[Path]:
    return [own for layer in layers(path) for own in layer]


def nearest(path: Path) -> Path | None:
    return next(reversed(versions(path)), None)


def settings_at(path: Path) -> SettingsFile:
    """A TOML file, over those that it inherits from."""
    settings = None
    for own in versions(path):
        settings = SettingsFile(own, settings)
    return settings or SettingsFile(path)


def citation(path: Path, folder: Path) -> str:
    """What an archive calls a file: its name within `folder`, or else one that starts with its grammar's folder."""
    if path.is_relative_to(folder) and ".." not in path.relative_to(folder).parts:
        return path.relative_to(folder).as_posix()
    if grammar := grammar_of(path):
        return Path(grammar.resolve().name, path.relative_to(grammar)).as_posix()
    return f"{path.parent.resolve().name}/{path.name}"
