"""`fst check`."""

from pathlib import Path

import click

from fst.files import replacing
from g2p_fst.building.recipe import training_recipe
from g2p_fst.cli.console import PATH, Console, lexicon_format_option, say
from g2p_fst.cli.reports import check_page
from g2p_fst.lexicon.entries import Format


@click.command()
@click.argument("lexicon", type=PATH)
@click.option("-n", type=click.IntRange(1), default=50, show_default=True, help="List at most this many entries.")
@click.option("--grammar", metavar="GRAMMAR", help="Check against this grammar's phones, syllables and stress too.")
@click.option("-o", "--output", metavar="OUT.tsv", type=PATH, help="Write a table for a spreadsheet.")
@click.option("--html", metavar="OUT.html", type=PATH, help="Write a page.")
@lexicon_format_option
def check(
    lexicon: Path, n: int, grammar: str | None, output: Path | None, html: Path | None, lexicon_format: Format
) -> None:
    """List the entries that are most likely to be wrong. The lexicon is never changed.

    Prints word<TAB>symbols<TAB>suggestion<TAB>reason, the most suspect first.

    Example: fst check lexicon.tsv -n 100 --html suspects.html
    """
    from g2p_fst.curation.checking import suspects
    from g2p_fst.curation.reports import cells, page, spreadsheet

    for path in (output, html):
        check_page(path, lexicon)
    found = suspects(training_recipe(lexicon, grammar, lexicon_format=lexicon_format), n, Console())
    for path, text in ((output, spreadsheet(found)), (html, page(found, f"Doubtful entries of {lexicon.name}"))):
        if path:
            with replacing(path) as file:
                file.write(text.encode(errors="replace"))
            say(f"Wrote {path}")
    for suspect in found:
        print(*cells(suspect), sep="\t")
    if not found:
        say("No entry looks wrong.")
