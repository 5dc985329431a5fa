"""`fst decode`."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import nullcontext
from pathlib import Path

import click
import numpy as np

from g2p_fst.cli.console import PATH, SOME_FAILED, Console, fast_option, model_argument, no_lookup_option, say
from g2p_fst.decoding.answers import Answers, Request
from g2p_fst.decoding.repeats import decode_tokens
from g2p_fst.decoding.streaming import BATCH, TextBatch, batched, map_in_order
from g2p_fst.errors import InputError, Problems
from g2p_fst.exchange.alphabets import ALPHABETS
from g2p_fst.exchange.writers import FORMATS, Writer
from g2p_fst.lexicon.text import as_lines, read_text_blocks, read_word_batches, visible
from g2p_fst.model import MOST_PRONUNCIATIONS, open_decoder

files_argument = click.argument("files", metavar="[FILE]...", nargs=-1, type=PATH)
words_option = click.option("-w", "--word", "words", metavar="WORD", multiple=True, help="A word. May be repeated.")
NBEST = click.IntRange(1, MOST_PRONUNCIATIONS)


@click.command()
@model_argument
@files_argument
@words_option
@click.option("--text", is_flag=True, help="Read running text, and split it into tokens by the grammar's rules.")
@click.option("--types", is_flag=True, help="With --text: print each distinct token once.")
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
    text: bool,
    types: bool,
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
    and no -w, words come from standard input. With --text they hold running text, and a blank line is printed between
    the tokens of one line and those of the next.

    Example: fst decode de -w Granatapfel -n 3 --scores
    """
    if types and not text:
        raise InputError("--types needs --text", hint="Add --text.")
    console = Console()
    decoder = open_decoder(model, console)
    writer = Writer(decoder.archive, form, alphabet, scores)
    request = Request(n, exact, not no_lookup, scores or least_certain_first or (form == "kaldi" and n > 1), fast)

    def answer(batch: TextBatch) -> tuple[TextBatch, Answers, np.ndarray, list[str]]:
        answers = decode_tokens(decoder, batch.tokens, request) if text else decoder.decode(batch.tokens, request)
        answers.problems.warnings |= batch.warnings
        return batch, answers, *writer.records(batch.tokens, answers, batch.lines)

    complaints = Complaints()
    waiting: list[tuple[float, str]] = []
    size = max(1, (BATCH // 32 if exact else BATCH) // n)
    if text:
        from g2p_fst.decoding.splitting import Splitter, in_portions

        batches = in_portions(Splitter.of(decoder).split(_text_blocks(files, words)), size, types or writer.is_lexicon)
    else:
        batches = (TextBatch(batch, [], 0, {}) for batch in writer.distinct(word_batches(files, words, size)))
    keeps_lines, line_reached = text and form == "tsv" and not types, 1
    shows_progress = files and sys.stderr.isatty() and not sys.stdout.isatty()
    sys.stdout.write(writer.opening)
    with console.task("Pronouncing") if shows_progress else nullcontext():
        for batch, answers, owners, lines in map_in_order(answer, batches, jobs):
            if least_certain_first:
                certainties, is_best = np.zeros(len(batch.tokens)), answers.rows.ranks() == 0
                certainties[answers.rows.words[is_best]] = answers.probabilities[is_best]
                waiting += zip(certainties[owners].tolist(), lines, strict=True)
            else:
                if keeps_lines:
                    lines, line_reached = _with_blank_lines(lines, owners, batch, line_reached), batch.last_line
                sys.stdout.write("\n".join([*lines, ""]))
                sys.stdout.flush()
            complaints.report(batch.tokens, answers.problems)
    sys.stdout.writelines(line + "\n" for _, line in sorted(waiting, key=lambda row: row[0]))
    sys.stdout.write(writer.closing)
    complaints.conclude()


def _text_blocks(files: Sequence[Path], texts: Sequence[str]) -> Iterator[str]:
    for path in files or ([] if texts else [Path("-")]):
        yield from read_text_blocks(None if path == Path("-") else path)
    yield from map(as_lines, texts)


def _with_blank_lines(records: list[str], owners: np.ndarray, batch: TextBatch, line_reached: int) -> list[str]:
    """One for each input line that has begun since `line_reached`."""
    spaced: list[str] = []
    for owner, record in zip(owners.tolist(), records, strict=True):
        spaced += [*[""] * (batch.lines[owner] - line_reached), record]
        line_reached = batch.lines[owner]
    return spaced + [""] * (batch.last_line - line_reached)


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
