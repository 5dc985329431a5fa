"""`fst serve`."""

from collections.abc import Sequence
from pathlib import Path

import click

from g2p_fst.cli.console import PATH, say


@click.command()
@click.argument("grammar")
@click.argument("lists", metavar="[LIST]...", nargs=-1, type=PATH)
@click.option("--port", metavar="N", type=click.IntRange(0, 65535), help="The port; 0 for any that is free.")
@click.option("--no-browser", is_flag=True, help="Only print the link.")
@click.option(
    "--allow", metavar="PATH", multiple=True, type=PATH, help="A file or folder elsewhere that the grammar may use."
)
def serve(grammar: str, lists: Sequence[Path], port: int | None, no_browser: bool, allow: Sequence[Path]) -> None:
    """Open a workbench in the browser: try words, edit the grammar, and see what changes. Prints the link.

    Each LIST is a word list or a reference lexicon to review and to watch. An archive or a shipped name is read-only.

    Example: fst serve my-de words.txt
    """
    from g2p_fst.workbench import serving

    def announce(link: str) -> None:
        print(link, flush=True)
        say("The workbench is at that link. Ctrl-C ends it.")

    serving.serve(grammar, lists, allow, port, not no_browser, announce)
