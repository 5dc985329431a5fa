"""Makes a new grammar folder, whole or not at all."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from fst.files import scratch
from g2p_fst.errors import InputError
from g2p_fst.grammar.folder import open_grammar
from g2p_fst.induction.drafting import draft, skeleton


def create_grammar(folder: Path, lexicon: Path | None = None, format: str | None = None) -> None:
    """Induces a grammar from `lexicon`; without one, writes a small grammar of rules alone."""
    with _new_folder(folder) as partial:
        for name, text in (draft(lexicon, format) if lexicon else skeleton()).items():
            (partial / name).write_text(text, encoding="utf-8", newline="\n")


def copy_grammar(folder: Path, original: str) -> None:
    source = open_grammar(original).folder
    if source.resolve() in folder.resolve().parents:
        raise InputError("the copy cannot be inside the grammar that it copies", folder)
    with _new_folder(folder) as partial:
        # Contents only: an installed grammar may be read-only, and its copy is for editing.
        for parent, folders, names in os.walk(source, followlinks=True):
            folders[:] = [name for name in folders if not name.startswith(".")]
            target = partial / Path(parent).relative_to(source)
            target.mkdir(exist_ok=True)
            for name in names:
                shutil.copyfile(Path(parent, name), target / name)
        try:
            (copy := open_grammar(partial)).lexicons()
            copy.sources()
        except InputError as error:
            hint = "Move the files that it names into its folder, or give their absolute paths."
            raise InputError(f"a copy would not work: {error.cause}", original, hint=hint) from error


@contextmanager
def _new_folder(folder: Path) -> Iterator[Path]:
    """A hidden folder whose contents become those of `folder` once they are complete."""
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError("this exists already, and is not an empty folder", folder, hint="Choose a new name.")
    folder = folder.resolve()
    partial = (folder if folder.exists() else folder.parent) / f".grammar.{os.urandom(4).hex()}.partial"
    with scratch(partial):
        partial.mkdir(parents=True)
        yield partial
        if partial.parent == folder:  # replacing the folder itself would strand a shell that stands in it
            for path in list(partial.iterdir()):
                path.rename(folder / path.name)
        else:
            partial.rename(folder)
