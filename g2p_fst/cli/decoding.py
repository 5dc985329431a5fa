"""`fst decode`."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import nullcontext
from pathlib import Path

import click
import numpy as np

from g2p_fst.cli.console import PATH, SOME_FAILED, Console, fast_option, model_argument, no_lookup_option, say
from g2p_fst.decoding.answers import Answers, Request
from g2p_fst.decoding.streaming import BATCH, batched, map_in_order
from g2p_fst.errors import InputError, Problems
from g2p_fst.exchange.alphabets import ALPHABETS
from g2p_fst.exchange.writers import FORMATS, Writer
from g2p_fst.lexicon.text import read_word_batches, visible
from g2p_fst.model import MOST_PRONUNCIATIONS, open_decoder

files_argument = click.argument("files", metavar="[FILE]...", nargs=-1, type=PATH)
words_option = click.option("-w", "--word", "words", metavar="WORD", multiple=True, help="A word. May be repeated.")
NBEST = click.IntRange(1, MOST_PRONUNCIATIONS)


@click.command()
@model_argument
@files_argument
@words_option
@click.option("-n", "--nbest", "n", metavar="N", type=NBEST, default=1, help="Pronunciations for each word.")
@click.option("-j", "--jobs", metavar="JOBS", type=click.IntRange(1, 256), default=1, help="Threads.")
@click.option("--scores", is_flag=True, help="Add cost, probability and source.")
@click.option("--format", "form", type=click.Choice(FORMATS), default="tsv", help="The kind of lexicon to print (tsv).")
@click.option("--alphabet", type=click.Choice(ALPHABETS), help="Rewrite the phones, as the grammar's phones.txt says.")
@click.option("--exact", is_flag=True, help="Search without a beam, as OpenFst would. Slow.")
@fast_option
@no_lookup_option
@click.option("--least-certain-first", is_flag=True, help="Sort the words by probability. Waits for the whole list.")
def decode(
    model: str,
    files: Sequence[Path],
    words: Sequence[str],
    n: int,
    jobs: int,
    scores: bool,
    form: str,
    alphabet: str | None,
    exact: bool,
    fast: bool,
    least_certain_first: bool,
    no_lookup: bool,
) -> None:
    """Pronounce words. Prints word<TAB>symbols, in input order, best first.

    MODEL is a FAR archive, a grammar folder, or a shipped name such as de. Each FILE has one word a line. With no FILE
    and no -w, words come from standard input.

    Example: fst decode de -w Granatapfel -n 3 --scores
    """
    console = Console()
    decoder = open_decoder(model, console)
    writer = Writer(decoder.archive, form, alphabet, scores)
    request = Request(n, exact, not no_lookup, scores or least_certain_first or (form == "kaldi" and n > 1), fast)

    def answer(batch: list[str]) -> tuple[list[str], Answers, np.ndarray, list[str]]:
        answers = decoder.decode(batch, request)
        return batch, answers, *writer.records(batch, answers)

    complaints = Complaints()
    waiting: list[tuple[float, str]] = []
    size = max(1, (BATCH // 32 if exact else BATCH) // n)
    batches = writer.distinct(word_batches(files, words, size))
    shows_progress = files and sys.stderr.isatty() and not sys.stdout.isatty()
    sys.stdout.write(writer.opening)
    with console.task("Pronouncing") if shows_progress else nullcontext():
        for batch, answers, owners, lines in map_in_order(answer, batches, jobs):
            if least_certain_first:
                certainties, is_best = np.zeros(len(batch)), answers.rows.ranks() == 0
                certainties[answers.rows.words[is_best]] = answers.probabilities[is_best]
                waiting += zip(certainties[owners].tolist(), lines, strict=True)
            else:
                sys.stdout.write("\n".join([*lines, ""]))
                sys.stdout.flush()
            complaints.report(batch, answers.problems)
    sys.stdout.writelines(line + "\n" for _, line in sorted(waiting, key=lambda row: row[0]))
    sys.stdout.write(writer.closing)
    complaints.conclude()


def word_batches(files: Sequence[Path], words: Sequence[str], size: int) -> Iterator[list[str]]:
    """The files' words, then those given with -w."""
    words = [visible(word) for word in words]
    if any(not word.strip() for word in words):
        raise InputError("-w was given an empty word")
    if broken := [word for word in words if set(word.strip()) & set("\t\n\r")]:
        raise InputError(f"-w was given a word with a tab or a line end in it: {broken[0]!r}")
    for path in files or ([] if words else [Path("-")]):
        yield from read_word_batches(None if path == Path("-") else path, size)
    yield from batched(map(str.strip, words), size)


class Complaints:
    """Prints each warning once, and every failure."""

    def __init__(self) -> None:
        self._warned: set[str] = set()
        self.failures = 0

    def report(self, batch: list[str], problems: Problems) -> None:
        for subject, message in problems.warnings.items():
            if subject not in self._warned:
                say(f"warning: {message}")
            if len(subject) == 1:  # only letters are remembered, so that memory stays bounded
                self._warned.add(subject)
        for index, cause in sorted(problems.failures.items()):
            say(f"error: {batch[index]}: {cause}")
        self.failures += len(problems.failures)

    def conclude(self) -> None:
        if self.failures:
            raise SystemExit(SOME_FAILED)
