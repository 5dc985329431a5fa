"""`fst train` and `fst compile`."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from g2p_fst.cli.console import PATH, Console, check_writable, say
from g2p_fst.parts import OPTIONAL

if TYPE_CHECKING:
    from g2p_fst.building.recipe import Recipe


@click.command()
@click.argument("lexicon", type=PATH)
@click.option("-o", "--output", metavar="OUT.far", type=PATH, required=True, help="The archive to write.")
@click.option("--grammar", metavar="GRAMMAR", help="Use this grammar, with LEXICON as its only dictionary.")
@click.option("--dev", metavar="FILE", type=PATH, help="A lexicon of other words, to tune on.")
@click.option("--order", metavar="N", type=int, help="The n-gram's order. The default is 8.")
@click.option("--max-ngrams", metavar="N", type=int, help="Prune to this many n-grams (about 40 bytes each).")
@click.option("--without", metavar="MACHINE", multiple=True, help=f"Leave out one of: {', '.join(OPTIONAL)}.")
def train(
    lexicon: Path,
    output: Path,
    grammar: str | None,
    dev: Path | None,
    order: int | None,
    max_ngrams: int | None,
    without: Sequence[str],
) -> None:
    """Learn a model from a lexicon.

    Example: fst train lexicon.tsv --dev dev.tsv -o model.far
    """
    from g2p_fst.building.recipe import training_recipe

    _build(training_recipe(lexicon, grammar, dev, order, max_ngrams, without), output)


@click.command("compile")
@click.argument("grammar")
@click.option("-o", "--output", metavar="OUT.far", type=PATH, help="The default is build/NAME.far.")
@click.option("--list-rejected", is_flag=True, help="List every lexicon entry that the grammar rejects.")
def compile_grammar(grammar: str, output: Path | None, list_rejected: bool) -> None:
    """Compile a grammar folder to an archive.

    Example: fst compile de -o de.far
    """
    from g2p_fst.building.recipe import grammar_recipe

    recipe = grammar_recipe(grammar)
    assert recipe.grammar is not None
    _build(recipe, output or Path("build", f"{recipe.grammar.folder.resolve().name}.far"), list_rejected)


def _build(recipe: "Recipe", output: Path, list_rejected: bool = False) -> None:
    from g2p_fst.building.assembly import build
    from g2p_fst.errors import InputError

    check_writable(output)
    sources = [file.path for file in (*recipe.lexicons, recipe.dev) if file]
    if output.exists() and any(source.exists() and output.samefile(source) for source in sources):
        raise InputError("the output would overwrite the lexicon", output)
    parts = build(recipe, Console(), None) if list_rejected else build(recipe, Console())
    parts.write(output)
    say(f"Wrote {output} ({output.stat().st_size / 1e6:.1f} MB): {' ∘ '.join(parts.cascade())}")
