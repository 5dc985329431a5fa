"""`fst init`."""

import shlex
from pathlib import Path

import click

from g2p_fst.cli.console import PATH, Console, lexicon_format_option, say
from g2p_fst.lexicon.entries import Format


@click.command()
@click.argument("folder", type=PATH)
@click.option("--from", "lexicon", metavar="LEXICON", type=PATH, help="Induce the grammar from this lexicon.")
@click.option(
    "--like", "original", metavar="GRAMMAR", help="Copy a grammar folder, a shipped name, or an archive's words."
)
@click.option("--epitran", "code", metavar="CODE", help="Convert Epitran's rules for this language, such as pol-Latn.")
@lexicon_format_option
def init(folder: Path, lexicon: Path | None, original: str | None, code: str | None, lexicon_format: Format) -> None:
    """Start a grammar folder. With no option, it is a small one of rules alone.

    Example: fst init mine --from lexicon.tsv
    """
    from g2p_fst.induction.creating import convert_epitran, copy_archive, copy_grammar, create_grammar

    if lexicon_format and lexicon is None:
        raise click.UsageError("--lexicon-format and --columns need --from.")
    if code is not None and original is not None:
        raise click.UsageError("Give --epitran or --like, not both.")
    if code is not None:
        convert_epitran(folder, code, lexicon, lexicon_format, Console())
    elif original is None:
        create_grammar(folder, lexicon, lexicon_format)
    elif lexicon is None and Path(original).is_file() and Path(original).suffix != ".toml":
        copy_archive(folder, Path(original), Console())
    elif lexicon is None:
        copy_grammar(folder, original)
    else:
        raise click.UsageError("Give --from or --like, not both.")
    say(f"Wrote {folder}: {', '.join(sorted(path.name for path in folder.iterdir()))}")
    say(f"Edit its files, and check them with: fst test {shlex.quote(str(folder))}")
