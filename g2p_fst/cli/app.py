"""The table of commands, and how errors become messages and exit statuses."""

import io
import os
import sys
import warnings
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cache, lru_cache
from importlib import import_module
from typing import Any, cast

import click

from fst.errors import CacheWarning, KernelError
from fst.native import kernel
from g2p_fst.cli.console import say
from g2p_fst.errors import InputError
from g2p_fst.progress import G2PWarning

UNUSABLE_INPUT = 2
INTERRUPTED, BROKEN_PIPE = 130, 141

COMMANDS = {
    "decode": "decoding.decode",
    "init": "starting.init",
    "train": "building.train",
    "compile": "building.compile_grammar",
    "eval": "evaluating.evaluate",
    "compare": "comparing.compare",
    "check": "checking.check",
    "suggest": "suggesting.suggest",
    "info": "inspecting.info",
    "export": "inspecting.export",
    "import": "exchanging.import_model",
    "explain": "debugging.explain",
    "test": "debugging.run_tests",
    "diff": "debugging.diff",
    "draw": "debugging.draw",
    "serve": "serving.serve",
    "syllabify": "syllabifying.syllabify",
    "analyze": "morphology.analyze",
    "generate": "morphology.generate",
    "productivity": "morphology.productivity",
    "completion": "exchanging.completion",
}
"""Each command's module in this package, and its function."""


class _Commands(Mapping[str, click.Command]):
    """Imports only the command that is run."""

    def __getitem__(self, name: str) -> click.Command:
        module, function = COMMANDS[name].split(".")
        return cast(click.Command, getattr(import_module(f"{__package__}.{module}"), function))

    def __iter__(self) -> Iterator[str]:
        return iter(COMMANDS)

    def __len__(self) -> int:
        return len(COMMANDS)


@click.group(commands=_Commands(), context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(package_name="g2p-fst", message="g2p-fst %(version)s")
def app() -> None:
    """Pronunciations with syllables and stress from one weighted finite-state transducer.

    Example: fst decode de -w Granatapfel
    """


def run(arguments: list[str]) -> int:
    """Runs one command line, and gives its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace", newline="\n")
    kernel.announce_compilation = cache(lambda: say("Compiling code for this computer. This happens once."))
    try:
        with warnings.catch_warnings():
            _print_warnings_plainly()
            status = _invoke(arguments)
        sys.stdout.flush()
        return status
    except click.ClickException as error:
        error.show()
    except BrokenPipeError:
        return BROKEN_PIPE
    except KeyboardInterrupt:
        return INTERRUPTED
    except (InputError, KernelError) as error:
        say(f"error: {error}")
    except OSError as error:
        say(f"error: {error.filename or 'standard output'}: {error.strerror or error}")
    except MemoryError:
        say("error: out of memory")
    with suppress(OSError):
        sys.stdout.flush()
    return UNUSABLE_INPUT


def _print_warnings_plainly() -> None:
    """The library's warnings are for the user, who needs each once, and without a line of Python."""
    show_other, say_once = warnings.showwarning, lru_cache(256)(say)

    def show(message: Warning | str, category: type[Warning], *place: Any, **more: Any) -> None:
        if issubclass(category, G2PWarning | CacheWarning):
            say_once(f"warning: {message}")
        else:
            show_other(message, category, *place, **more)

    warnings.simplefilter("always", G2PWarning)
    warnings.showwarning = show


def _invoke(arguments: list[str]) -> int:
    """Click's own main loop would answer Ctrl-C and a closed pipe with status 1, which here means failed words."""
    try:
        if "_FST_COMPLETE" in os.environ:
            app.main(arguments, "fst")
        with app.make_context("fst", list(arguments)) as context:
            app.invoke(context)
    except click.exceptions.Exit as leaving:
        return leaving.exit_code
    except SystemExit as leaving:
        return leaving.code if isinstance(leaving.code, int) else 0
    return 0
