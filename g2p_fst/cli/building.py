"""`fst train` and `fst compile`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from g2p_fst.cli.console import Console, GrammarArgument, check_writable, say

if TYPE_CHECKING:
    from g2p_fst.building.recipe import Recipe


def train(
    lexicon: Annotated[Path, typer.Argument(metavar="LEXICON", help="word<TAB>symbols separated by spaces.")],
    output: Annotated[Path, typer.Option("-o", "--output", metavar="OUT.far", help="The archive to write.")],
    grammar: Annotated[
        str | None, typer.Option("--grammar", metavar="GRAMMAR", help="Use this grammar, with LEXICON for its own.")
    ] = None,
    dev: Annotated[Path | None, typer.Option("--dev", metavar="FILE", help="Other words, to tune on.")] = None,
    order: Annotated[int | None, typer.Option("--order", metavar="N", help="The n-gram's order.")] = None,
    max_ngrams: Annotated[
        int | None, typer.Option("--max-ngrams", metavar="N", help="Prune to this many n-grams (40 bytes each).")
    ] = None,
    without: Annotated[
        list[str] | None, typer.Option("--without", metavar="MACHINE", help="Leave out stress, syllables, ...")
    ] = None,
) -> None:
    """Learn a model from a lexicon.

    Example: fst train lexicon.tsv --dev dev.tsv -o model.far
    """
    from g2p_fst.building.recipe import training_recipe

    _build(training_recipe(lexicon, grammar, dev, order, max_ngrams, without or ()), output)


def compile_grammar(
    grammar: GrammarArgument,
    output: Annotated[
        Path | None, typer.Option("-o", "--output", metavar="OUT.far", help="[default: build/NAME.far]")
    ] = None,
) -> None:
    """Compile a grammar folder to an archive.

    Example: fst compile de -o de.far
    """
    from g2p_fst.building.recipe import grammar_recipe

    recipe = grammar_recipe(grammar)
    assert recipe.grammar is not None
    _build(recipe, output or Path("build", f"{recipe.grammar.folder.resolve().name}.far"))


def _build(recipe: "Recipe", output: Path) -> None:
    from g2p_fst.building.assembly import build
    from g2p_fst.errors import InputError

    check_writable(output)
    sources = [file.path for file in (*recipe.lexicons, recipe.dev) if file]
    if output.exists() and any(source.exists() and output.samefile(source) for source in sources):
        raise InputError("the output would overwrite the lexicon", output)
    parts = build(recipe, Console())
    parts.write(output)
    say(f"Wrote {output} ({output.stat().st_size / 1e6:.1f} MB): {' ∘ '.join(parts.cascade())}")
