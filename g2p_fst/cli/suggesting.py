"""`fst suggest`."""

from itertools import chain
from pathlib import Path

import click

from g2p_fst.cli.console import PATH, Console


@click.command()
@click.argument("file", type=PATH)
@click.option("-n", type=click.IntRange(1), default=50, show_default=True, help="Pick this many words.")
@click.option("--model", metavar="MODEL", help="Prefer what this model is unsure of, and print its guesses.")
def suggest(file: Path, n: int, model: str | None) -> None:
    """Pick the words of a list that are most worth transcribing next.

    Prints a word on each line, the most useful first. With --model it prints word<TAB>guess: correct the guesses, and
    add the lines to your lexicon.

    Example: fst suggest words.txt -n 200 --model mine
    """
    from g2p_fst.curation.suggesting import suggestions
    from g2p_fst.decoding.streaming import BATCH
    from g2p_fst.lexicon.text import read_word_batches
    from g2p_fst.model import open_decoder

    words = list(chain.from_iterable(read_word_batches(None if str(file) == "-" else file, BATCH)))
    decoder = None if model is None else open_decoder(model, Console())
    for own in suggestions(words, n, decoder, Console()):
        print(f"{own.word}\t{' '.join(own.symbols)}" if decoder else own.word)
