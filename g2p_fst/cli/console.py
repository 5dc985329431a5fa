"""Messages and progress bars on standard error, and the arguments that commands share."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from pathlib import Path
from typing import Any

import click

from g2p_fst.errors import InputError
from g2p_fst.lexicon.entries import FORMATS, layout_of
from g2p_fst.progress import Reporter, Tick

SOME_FAILED = 1
LOG_SECONDS = 30

PATH = click.Path(path_type=Path, readable=False)  # the readers say what is wrong with a path

model_argument = click.argument("model")
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
fast_option = click.option("--fast", is_flag=True, help="Leave the experts out: quicker, and less accurate.")
no_lookup_option = click.option("--no-lookup", is_flag=True, help="Predict listed words too.")


def lexicon_format_option(command: Callable[..., None]) -> Callable[..., None]:
    """--lexicon-format and --columns, which reach the command together as `lexicon_format`."""

    @click.option(
        "--lexicon-format", type=click.Choice(FORMATS), metavar="F", help=f"If detection fails: {', '.join(FORMATS)}."
    )
    @click.option("--columns", metavar="W,P", help="The word's and the pronunciation's columns: 1,3 or ortho,phon.")
    @wraps(command)
    def with_layout(lexicon_format: str | None, columns: str | None, **arguments: Any) -> None:
        command(lexicon_format=layout_of(lexicon_format, columns), **arguments)

    return with_layout


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def check_writable(output: Path) -> None:
    """Refuses an impossible output before the work is done, not after."""
    if output.is_dir():
        raise InputError("this is a folder; the output must be a file", output)
    output.parent.mkdir(parents=True, exist_ok=True)


class _LoggedProgress:
    """Where no bar can be drawn, long work writes a line now and then."""

    def __init__(self, steps: int) -> None:
        self._steps, self._done = steps, 0
        self._started = self._logged = time.monotonic()

    def tick(self) -> None:
        self._done += 1
        if (now := time.monotonic()) - self._logged > LOG_SECONDS:
            left = (now - self._started) * (self._steps / self._done - 1)
            say(f"  {self._done / self._steps:.0%} done, about {left / 60:.0f} min left")
            self._logged = now


class Console(Reporter):
    def note(self, message: str) -> None:
        say(message)

    def warn(self, message: str) -> None:
        say(f"warning: {message}")

    @contextmanager
    def task(self, description: str, steps: int | None = None) -> Iterator[Tick]:
        if not sys.stderr.isatty():
            say(description)
            yield _LoggedProgress(steps).tick if steps else lambda: None
            return
        from rich import console, progress

        columns = (
            progress.TextColumn("{task.description}", markup=False),
            progress.BarColumn(),
            progress.TimeElapsedColumn(),
            progress.TimeRemainingColumn() if steps else progress.TextColumn(""),
        )
        with progress.Progress(*columns, console=console.Console(stderr=True), redirect_stdout=False) as bar:
            task = bar.add_task(description, total=steps)
            yield lambda: bar.advance(task)
            bar.update(task, total=1, completed=1)
