"""`fst syllabify`."""

import sys
import unicodedata
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

import click

from g2p_fst.archive.contents import Archive
from g2p_fst.building import cache
from g2p_fst.building.locate import archive_of
from g2p_fst.cli.console import Console, model_argument
from g2p_fst.cli.decoding import files_argument
from g2p_fst.errors import InputError
from g2p_fst.lexicon.text import read_line_batches, visible
from g2p_fst.symbols.ipa import segmenter


class _Item(NamedTuple):
    given: str
    symbols: tuple[str, ...]
    """Empty for a spelling."""
    rest: tuple[str, ...]
    place: str


@click.command()
@model_argument
@files_argument
@click.option("-w", "--word", "words", metavar="TEXT", multiple=True, help="A spelling or a transcription.")
@click.option("--stress", is_flag=True, help="Add stress too.")
@click.option("--spellings", is_flag=True, help="Divide the first column as a spelling, whatever the line holds.")
def syllabify(model: str, files: Sequence[Path], words: Sequence[str], stress: bool, spellings: bool) -> None:
    """Add syllable marks to transcriptions or spellings. Marks that are there are kept.

    A line holds word<TAB>symbols, symbols alone, or a spelling. Prints its first column<TAB>the marked form.

    Example: fst syllabify de -w Granatapfel -w "t o m aː t ə" --stress
    """
    from g2p_fst.syllabifying.syllabifier import Syllabifier

    console, warned = Console(), set[str]()
    syllabifier = Syllabifier(
        Archive.read(archive_of(model, console)), stress, console, partial(cache.remembered, "syllabifiers", [])
    )
    for batch in _batches(files, words):
        items = [_item(line, path, number, syllabifier.symbols, spellings) for path, number, line in batch]
        for item in items:
            for symbol in sorted(set(item.symbols) - syllabifier.symbols - warned):
                console.warn(f"{item.place}: the model has no symbol {symbol!r}; the IPA decides whether it is a vowel")
                warned.add(symbol)
        written = [unicodedata.normalize("NFC", item.given) for item in items if not item.symbols]
        spoken = [item.symbols for item in items if item.symbols]
        letters = iter(syllabifier.spellings(written) if written else ())
        phones = iter(syllabifier.transcriptions(spoken) if spoken else ())
        for item in items:
            print(item.given, " ".join(next(phones)) if item.symbols else next(letters), *item.rest, sep="\t")
        sys.stdout.flush()


def _batches(files: Sequence[Path], words: Sequence[str]) -> Iterator[list[tuple[str, int, str]]]:
    for path in files or ([] if words else [Path("-")]):
        name = "standard input" if path == Path("-") else str(path)
        for first, lines in read_line_batches(None if path == Path("-") else path):
            yield [(name, number, line) for number, line in enumerate(lines, first) if line.strip()]
    yield [("-w", number, visible(word).replace("\n", " ")) for number, word in enumerate(words, 1)]


def _item(line: str, path: str, number: int, known: frozenset[str], is_spelling: bool) -> _Item:
    given, *columns = (column.strip() for column in line.rstrip().split("\t"))
    if not given:
        raise InputError("the word is missing", path, number, text=line)
    if columns and not columns[0] and not is_spelling:
        raise InputError("the transcription, in the second column, is missing", path, number, text=line)
    symbols = unicodedata.normalize("NFC", columns[0] if columns else given).split()
    if is_spelling or not (columns or (len(symbols) > 1 and 2 * sum(map(known.__contains__, symbols)) > len(symbols))):
        return _Item(given, (), tuple(columns), "")
    if len(symbols) == 1 and symbols[0] not in known:  # written without spaces, as dictionaries do
        symbols = segmenter(known)(symbols[0].strip("/[]")) or symbols
    return _Item(given, tuple(symbols), tuple(columns[1:]), f"{path}:{number}")
