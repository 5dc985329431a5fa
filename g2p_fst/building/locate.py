"""Finds the archive that a MODEL argument means, and compiles it first if it is a grammar."""

from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path

from fst.files import cache_folder, taking_turns
from g2p_fst.archive.contents import Archive
from g2p_fst.building import cache
from g2p_fst.building.recipe import Recipe, grammar_recipe
from g2p_fst.errors import InputError
from g2p_fst.grammar.lineage import citation, shipped_grammars
from g2p_fst.progress import Reporter

ATTEMPTS = 3


def archive_of(model: str | PathLike[str], reporter: Reporter) -> Path:
    path = Path(model)
    if path.is_file() and path.suffix != ".toml":
        return path
    if not path.exists() and str(model) not in shipped_grammars():
        hint = f"A model is a FAR archive, a grammar folder, or one of {', '.join(shipped_grammars())}."
        raise InputError("there is no such model", model, hint=hint)
    for _ in range(ATTEMPTS):
        recipe = grammar_recipe(model)
        slot = _slot(recipe)
        if not cache.is_whole(slot.path):
            _require_writable(slot.path.parent)
            with taking_turns(slot.path):
                if not cache.is_whole(slot.path):
                    reporter.note(f"Compiling {model}. The result is kept until the grammar changes.")
                    archive = _compiled(recipe, reporter)
                    if _slot(grammar_recipe(model)) != slot:
                        continue
                    with _writing_cache():
                        cache.store(slot.path, archive)
        cache.mark_used(slot.path)
        return slot.path
    raise InputError("its files keep changing while it is being compiled", model)


def _slot(recipe: Recipe) -> cache.Slot:
    grammar = recipe.grammar
    assert grammar is not None
    files = [*grammar.sources(), *(file.path for file in recipe.lexicons)]
    names = [citation(path, grammar.folder) for path in files]
    return cache.slot_for("models", files, names, grammar.name, grammar.language, grammar.settings.values)


def _compiled(recipe: Recipe, reporter: Reporter) -> Archive:
    from g2p_fst.building.assembly import build
    from g2p_fst.building.warming import warm_in_background

    if recipe.grammar and recipe.grammar.is_shipped:
        warm_in_background(recipe.experts_file())
    return build(recipe, reporter)


def _require_writable(folder: Path) -> None:
    import tempfile

    with _writing_cache():
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()


@contextmanager
def _writing_cache() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        hint = "Set G2P_FST_CACHE to a folder that can be written, or use `fst compile -o`."
        raise InputError(f"the cache cannot be written: {error.strerror}", cache_folder(), hint=hint) from None
