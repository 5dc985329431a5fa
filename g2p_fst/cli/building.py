"""`fst train` and `fst compile`."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from fst.files import replacing
from g2p_fst.cli.console import PATH, Console, check_writable, lexicon_format_option, say
from g2p_fst.parts import OPTIONAL

if TYPE_CHECKING:
    from g2p_fst.building.recipe import Recipe


best_option = click.option("--best", is_flag=True, help="Train the experts too: slow, and much more accurate.")
effort_option = click.option(
    "--effort", metavar="X", type=click.FloatRange(0.001, 100), help="With --best: train X times as long."
)
taggers_option = click.option(
    "--taggers", metavar="N", type=click.IntRange(1), help="With --best: train at most N taggers, for a smaller model."
)


@click.command()
@click.argument("lexicon", type=PATH)
@click.option("-o", "--output", metavar="OUT.far", type=PATH, required=True, help="The archive to write.")
@click.option("--grammar", metavar="GRAMMAR", help="Use this grammar, with LEXICON as its only dictionary.")
@click.option("--dev", metavar="FILE", type=PATH, help="A lexicon of other words, to tune on.")
@click.option("--order", metavar="N", type=int, help="The n-gram's order. The default is 8.")
@click.option("--max-ngrams", metavar="N", type=int, help="Prune to this many n-grams (about 40 bytes each).")
@click.option("--without", metavar="MACHINE", multiple=True, help=f"Leave out one of: {', '.join(OPTIONAL)}.")
@best_option
@effort_option
@taggers_option
@lexicon_format_option
def train(
    lexicon: Path,
    output: Path,
    grammar: str | None,
    dev: Path | None,
    order: int | None,
    max_ngrams: int | None,
    without: Sequence[str],
    best: bool,
    effort: float | None,
    taggers: int | None,
    lexicon_format: str | None,
) -> None:
    """Learn a model from a lexicon.

    Example: fst train lexicon.tsv --dev dev.tsv -o model.far
    """
    from g2p_fst.building.recipe import training_recipe

    recipe = training_recipe(lexicon, grammar, dev, order, max_ngrams, without, lexicon_format)
    _build(_with_effort(recipe, best, effort, taggers), output)


@click.command("compile")
@click.argument("grammar")
@click.option("-o", "--output", metavar="OUT.far", type=PATH, help="The default is build/NAME.far.")
@click.option("--list-rejected", is_flag=True, help="List every lexicon entry that the grammar rejects.")
@best_option
@effort_option
@taggers_option
def compile_grammar(
    grammar: str, output: Path | None, list_rejected: bool, best: bool, effort: float | None, taggers: int | None
) -> None:
    """Compile a grammar folder to an archive.

    Example: fst compile de -o de.far
    """
    from g2p_fst.building.recipe import grammar_recipe

    recipe = _with_effort(grammar_recipe(grammar), best, effort, taggers)
    assert recipe.grammar is not None
    _build(recipe, output or Path("build", f"{recipe.grammar.folder.resolve().name}.far"), list_rejected)


def _with_effort(recipe: "Recipe", best: bool, effort: float | None, taggers: int | None) -> "Recipe":
    if (effort or taggers) and not best:
        raise click.UsageError(f"{'--effort' if effort else '--taggers'} needs --best.")
    return recipe._replace(best=best, effort=effort or 1.0, taggers=taggers)


def _build(recipe: "Recipe", output: Path, list_rejected: bool = False) -> None:
    from g2p_fst.building.assembly import build
    from g2p_fst.errors import InputError
    from g2p_fst.grammar.folder import EXPERTS

    check_writable(output)
    sources = [file.path for file in (*recipe.lexicons, recipe.dev) if file]
    if output.exists() and any(source.exists() and output.samefile(source) for source in sources):
        raise InputError("the output would overwrite the lexicon", output)
    parts = build(recipe, Console(), None) if list_rejected else build(recipe, Console())
    parts.write(output)
    if recipe.best and recipe.grammar and not recipe.substituted:
        with replacing(recipe.grammar.folder / EXPERTS) as file:
            file.write(parts.attachments["experts"])
        say(f"Wrote {recipe.grammar.folder / EXPERTS}, which later compiles will use.")
    say(f"Wrote {output} ({output.stat().st_size / 1e6:.1f} MB): {' ∘ '.join(parts.cascade())}")
