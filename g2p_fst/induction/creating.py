"""Makes a new grammar folder, whole or not at all."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from fst.files import scratch
from g2p_fst.archive.contents import Archive
from g2p_fst.decoding.lookup import Lookup
from g2p_fst.errors import InputError
from g2p_fst.grammar.folder import open_grammar
from g2p_fst.induction.drafting import draft, skeleton
from g2p_fst.induction.from_epitran.converting import made_up_words
from g2p_fst.induction.from_epitran.drafting import draft_from_epitran, proposed
from g2p_fst.induction.from_epitran.source import data_folder, read_language
from g2p_fst.lexicon.entries import Format
from g2p_fst.progress import Reporter

CHECKED_WORDS = 1000


def create_grammar(folder: Path, lexicon: Path | None = None, format: Format = None) -> None:
    """Induces a grammar from `lexicon`; without one, writes a small grammar of rules alone."""
    with _new_folder(folder) as partial:
        _write(draft(lexicon, format) if lexicon else skeleton(), partial)


def convert_epitran(folder: Path, code: str, lexicon: Path | None, format: Format, reporter: Reporter) -> None:
    """Refuses rules that do not compile, and warns if they do not do all that Epitran's do."""
    language = read_language(code, data_folder())
    words = made_up_words(language, CHECKED_WORDS, seed=1)
    with _new_folder(folder) as partial:
        _write(draft_from_epitran(language, lexicon, format), partial)
        try:
            answers = proposed(partial, words)
        except InputError as error:
            raise InputError(f"the rules for {code} do not compile: {error.cause}", text=error.text) from error
    pairs = zip(words, answers, map(language.transcribed, words), strict=True)
    if differing := [(word, ours, theirs) for word, ours, theirs in pairs if (ours or "") != "".join(theirs.split())]:
        word, ours, theirs = min(differing, key=lambda own: len(own[0]))
        reporter.warn(
            f"the rules differ from Epitran's on {len(differing)} of {len(words):,} made-up words:"
            f" {word} is {ours or 'not pronounced'} here, and {theirs or 'empty'} there"
        )


def copy_archive(folder: Path, original: Path, reporter: Reporter) -> None:
    """A grammar induced from its listed words. It does not keep the files that it was compiled from."""
    archive = Archive.read(original)
    lookup = Lookup(archive)
    if not lookup.lexicon:
        hint = "Copy the grammar folder that it was compiled from."
        raise InputError("this archive lists no words, from which a grammar could start", original, hint=hint)
    exceptions = {entry.word for entry in lookup.exceptions}
    entries = [*(entry for entry in lookup.lexicon if entry.word not in exceptions), *lookup.exceptions]
    with _new_folder(folder) as partial:
        _write({"lexicon.tsv": "".join(f"{entry.word}\t{' '.join(entry.symbols)}\n" for entry in entries)}, partial)
        _write(draft(partial / "lexicon.tsv", "tsv"), partial)
    if archive.manifest.steps or not {"morphology", "tokens", "experts"}.isdisjoint(
        {*archive.machines, *archive.attachments}
    ):
        reporter.warn(f"only the words of {original} were copied: an archive's rules and experts cannot be edited")


def copy_grammar(folder: Path, original: str) -> None:
    source = (grammar := open_grammar(original)).folder
    grammar.lexicons()  # a missing one is the original's fault, and has its own advice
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


def _write(texts: dict[str, str], folder: Path) -> None:
    for name, text in texts.items():
        (folder / name).write_text(text, encoding="utf-8", newline="\n")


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
