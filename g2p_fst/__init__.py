"""Pronunciations with syllables and stress from one weighted finite-state transducer.

load     opens an archive, a grammar folder or a shipped grammar ("de"), compiling the last two if need be
train    learns from a lexicon and writes an archive
compile  builds a grammar folder's archive
init     starts a grammar folder
check    lists a lexicon's doubtful entries
suggest  picks the words that are most worth transcribing
serve    opens the workbench in the browser

Only the names in `__all__` are public. Imports wait until they are needed, so that the command starts quickly.
"""

from collections.abc import Iterable
from os import PathLike, fspath
from pathlib import Path
from typing import TYPE_CHECKING, Any

from g2p_fst.errors import InputError
from g2p_fst.progress import G2PWarning, Reporter

if TYPE_CHECKING:
    from g2p_fst.curation.checking import Suspect
    from g2p_fst.curation.suggesting import Suggestion
    from g2p_fst.model import Model, Pronunciation

__all__ = [
    "G2PWarning",
    "InputError",
    "Model",
    "Pronunciation",
    "check",
    "compile",
    "init",
    "load",
    "serve",
    "suggest",
    "train",
]

_Columns = str | tuple[str | int, str | int]
_Path = str | PathLike[str]


def load(model: _Path) -> "Model":
    from g2p_fst.model import open_model

    return open_model(model, Reporter())


def train(
    lexicon: _Path,
    output: _Path,
    *,
    grammar: _Path | None = None,
    dev: _Path | None = None,
    order: int | None = None,
    max_ngrams: int | None = None,
    without: Iterable[str] = (),
    best: bool = False,
    columns: _Columns | None = None,
    words: _Path | None = None,
) -> "Model":
    """The arguments are those of `fst train`."""
    from g2p_fst.building.assembly import build
    from g2p_fst.building.recipe import Best, training_recipe
    from g2p_fst.lexicon.entries import layout_of

    if words is not None and not best:
        raise InputError("words needs best=True")
    recipe = training_recipe(
        lexicon,
        grammar,
        dev,
        order=order,
        max_ngrams=max_ngrams,
        without=without,
        best=Best(words=None if words is None else Path(words)) if best else None,
        lexicon_format=layout_of(None, columns),
    )
    build(recipe, Reporter()).write(Path(output))
    return load(output)


def compile(grammar: _Path, output: _Path | None = None) -> "Model":
    """With no `output`, the archive stays in the cache."""
    from g2p_fst.building.assembly import build
    from g2p_fst.building.recipe import grammar_recipe

    recipe = grammar_recipe(grammar)  # refuses an archive, which `load` would take
    if output is None:
        return load(grammar)
    build(recipe, Reporter()).write(Path(output))
    return load(output)


def init(
    folder: _Path, *, lexicon: _Path | None = None, epitran: str | None = None, columns: _Columns | None = None
) -> Path:
    """The arguments are those of `fst init`; `lexicon` is its `--from`. Returns the folder."""
    from g2p_fst.induction.creating import convert_epitran, create_grammar
    from g2p_fst.lexicon.entries import layout_of

    source = None if lexicon is None else Path(lexicon)
    if epitran is None:
        create_grammar(Path(folder), source, layout_of(None, columns))
    else:
        convert_epitran(Path(folder), epitran, source, layout_of(None, columns), Reporter())
    return Path(folder)


def check(
    lexicon: _Path, n: int = 50, *, grammar: _Path | None = None, columns: _Columns | None = None
) -> list["Suspect"]:
    """The arguments are those of `fst check`. The most suspect entry comes first."""
    from g2p_fst.building.recipe import training_recipe
    from g2p_fst.curation.checking import suspects
    from g2p_fst.lexicon.entries import layout_of

    if n < 1:
        raise InputError(f"n must be at least 1, not {n}")
    return suspects(training_recipe(lexicon, grammar, lexicon_format=layout_of(None, columns)), n, Reporter())


def suggest(words: Iterable[str], n: int = 50, *, model: "Model | _Path | None" = None) -> list["Suggestion"]:
    """As `fst suggest` picks from the words of its file. The most useful comes first."""
    from g2p_fst.curation.suggesting import suggestions
    from g2p_fst.model import Model

    if isinstance(words, str | PathLike):
        raise TypeError("suggest takes a list of words")
    if n < 1:
        raise InputError(f"n must be at least 1, not {n}")
    opened = model if model is None or isinstance(model, Model) else load(model)
    return suggestions(words, n, opened._decoder if opened else None, Reporter())


def serve(
    grammar: _Path,
    lists: Iterable[_Path] = (),
    *,
    port: int | None = None,
    browser: bool = True,
    allow: Iterable[_Path] = (),
) -> None:
    """The arguments are those of `fst serve`. Prints the link, and runs until it is interrupted."""
    from g2p_fst.workbench import serving

    if isinstance(lists, str) or isinstance(allow, str):
        raise TypeError("lists and allow take lists of paths")
    paths = [*map(Path, lists)], [*map(Path, allow)]
    serving.serve(fspath(grammar), *paths, port, browser, lambda link: print(link, flush=True))


def __getattr__(name: str) -> Any:
    if name in ("Model", "Pronunciation"):
        from g2p_fst import model

        return getattr(model, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
