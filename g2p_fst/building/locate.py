"""Finds the archive that a MODEL argument means, and compiles it first if it is a grammar."""

from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from fst.files import taking_turns
from g2p_fst.errors import InputError
from g2p_fst.progress import Reporter

if TYPE_CHECKING:
    from g2p_fst.building.recipe import Recipe


def archive_of(model: str | PathLike[str], reporter: Reporter) -> Path:
    path = Path(model)
    if path.is_file() and path.suffix != ".toml":
        return path
    from g2p_fst.building import cache
    from g2p_fst.building.recipe import grammar_recipe
    from g2p_fst.grammar.folder import shipped_grammars

    if not path.exists() and str(model) not in shipped_grammars():
        hint = f"A model is a FAR archive, a grammar folder, or one of {', '.join(shipped_grammars())}."
        raise InputError("there is no such model", model, hint=hint)
    recipe = grammar_recipe(model)
    assert recipe.grammar is not None
    sources = recipe.grammar.sources()
    key = cache.fingerprint(
        [*sources, *(file.path for file in recipe.lexicons)], [p.name for p in sources], recipe.grammar.name
    )
    archive = cache.cached_path("models", key)
    if not cache.is_whole(archive):
        with taking_turns(archive):
            if not cache.is_whole(archive):
                reporter.note(f"Compiling {model}. The result is kept until the grammar changes.")
                _compile(recipe, archive, recipe.grammar.folder in shipped_grammars().values(), reporter)
    cache.mark_used(archive)
    return archive


def _compile(recipe: "Recipe", archive: Path, is_shipped: bool, reporter: Reporter) -> None:
    from fst.warming import warm_in_background
    from g2p_fst.building.assembly import build
    from g2p_fst.building.cache import store

    if is_shipped:
        warm_in_background()
    # What a shipped grammar rejects is of no use to someone who only wants words pronounced.
    parts = build(recipe, reporter, 0) if is_shipped else build(recipe, reporter)
    try:
        store(archive, parts)
    except OSError as error:
        hint = "Set G2P_FST_CACHE to a folder that can be written, or use `fst compile -o`."
        raise InputError(f"the cache cannot be written: {error.strerror}", archive.parent, hint=hint) from None
