"""Finds the archive that a MODEL argument means, and compiles it first if it is a grammar."""

from os import PathLike
from pathlib import Path

from g2p_fst.errors import InputError
from g2p_fst.reporting import Reporter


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
    if cache.is_whole(archive):
        cache.mark_used(archive)
    else:
        from g2p_fst.building.assembly import build

        reporter.note(f"Compiling {model}. The result is kept until the grammar changes.")
        # What a shipped grammar rejects is of no use to someone who only wants words pronounced.
        is_shipped = recipe.grammar.folder in shipped_grammars().values()
        cache.store(archive, build(recipe, reporter, 0) if is_shipped else build(recipe, reporter))
    return archive
