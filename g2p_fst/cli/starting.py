"""`fst init`."""

import shlex
from pathlib import Path

import click

from g2p_fst.cli.console import PATH, lexicon_format_option, say


@click.command()
@click.argument("folder", type=PATH)
@click.option("--from", "lexicon", metavar="LEXICON", type=PATH, help="Induce the grammar from this lexicon.")
@click.option("--like", "original", metavar="GRAMMAR", help="Copy this grammar: a folder or a shipped name.")
@lexicon_format_option
def init(folder: Path, lexicon: Path | None, original: str | None, lexicon_format: str | None) -> None:
    """Start a grammar folder. With no option, it is a small one of rules alone.

    Example: fst init mine --from lexicon.tsv
    """
    from g2p_fst.induction.creating import copy_grammar, create_grammar

    if lexicon_format and lexicon is None:
        raise click.UsageError("--lexicon-format needs --from.")
    if original is None:
        create_grammar(folder, lexicon, lexicon_format)
    elif lexicon is None:
        copy_grammar(folder, original)
    else:
        raise click.UsageError("Give --from or --like, not both.")
    say(f"Wrote {folder}: {', '.join(sorted(path.name for path in folder.iterdir()))}")
    say(f"Edit its files, and check them with: fst test {shlex.quote(str(folder))}")
