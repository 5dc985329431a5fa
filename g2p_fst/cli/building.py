"""`fst train` and `fst compile`."""

from collections.abc import Sequence
from pathlib import Path

import click

from fst.files import replacing
from g2p_fst.archive.stages import OPTIONAL
from g2p_fst.building.recipe import Best, Recipe, grammar_recipe, training_recipe
from g2p_fst.cli.console import PATH, Console, check_writable, lexicon_format_option, say
from g2p_fst.lexicon.entries import Format

best_option = click.option("--best", is_flag=True, help="Train the experts too: slow, and much more accurate.")
effort_option = click.option(
    "--effort", metavar="X", type=click.FloatRange(0.001, 100), help="With --best: train X times as long."
)
taggers_option = click.option(
    "--taggers", metavar="N", type=click.IntRange(1), help="With --best: keep at most N taggers, for a smaller model."
)
pool_option = click.option(
    "--words", metavar="FILE", type=PATH, help="With --best: untranscribed words, on which the taggers teach the first."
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
@pool_option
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
    words: Path | None,
    lexicon_format: Format,
) -> None:
    """Learn a model from a lexicon.

    Example: fst train lexicon.tsv --dev dev.tsv -o model.far
    """
    recipe = training_recipe(
        lexicon,
        grammar,
        dev,
        order=order,
        max_ngrams=max_ngrams,
        without=without,
        best=_best(best, effort, taggers, words),
        lexicon_format=lexicon_format,
    )
    _build(recipe, output)


@click.command("compile")
@click.argument("grammar")
@click.option("-o", "--output", metavar="OUT.far", type=PATH, help="The default is build/NAME.far.")
@click.option("--list-rejected", is_flag=True, help="List every lexicon entry that the grammar rejects.")
@best_option
@effort_option
@taggers_option
@pool_option
def compile_grammar(
    grammar: str,
    output: Path | None,
    list_rejected: bool,
    best: bool,
    effort: float | None,
    taggers: int | None,
    words: Path | None,
) -> None:
    """Compile a grammar folder to an archive.

    Example: fst compile de -o de.far
    """
    recipe = grammar_recipe(grammar, _best(best, effort, taggers, words), list_rejected)
    assert recipe.grammar is not None
    _build(recipe, output or Path("build", f"{recipe.grammar.folder.resolve().name}.far"))


def _best(best: bool, effort: float | None, taggers: int | None, words: Path | None) -> Best | None:
    for option, value in {"--effort": effort, "--taggers": taggers, "--words": words}.items():
        if value and not best:
            raise click.UsageError(f"{option} needs --best.")
    return Best(effort or 1.0, taggers, words) if best else None


def _build(recipe: Recipe, output: Path) -> None:
    from g2p_fst.building.assembly import build
    from g2p_fst.errors import InputError
    from g2p_fst.grammar.folder import EXPERTS

    check_writable(output)
    sources = [file.path for file in (*recipe.lexicons, recipe.dev) if file]
    if recipe.best and recipe.best.words and output.resolve() == recipe.best.words.resolve():
        raise InputError("the output would overwrite the word list", output)
    if output.exists() and any(source.exists() and output.samefile(source) for source in sources):
        raise InputError("the output would overwrite the lexicon", output)
    archive = build(recipe, Console())
    archive.write(output)
    if recipe.best and recipe.grammar and not recipe.substituted:
        with replacing(recipe.grammar.folder / EXPERTS) as file:
            file.write(archive.attachments["experts"])
        say(f"Wrote {recipe.grammar.folder / EXPERTS}, which later compiles will use.")
    say(f"Wrote {output} ({output.stat().st_size / 1e6:.1f} MB): {archive.formula()}")
