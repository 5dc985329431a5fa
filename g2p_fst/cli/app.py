"""The table of commands, and how errors become messages and exit statuses."""

import io
import sys
from contextlib import suppress
from functools import cache

import typer

from fst import native
from g2p_fst.cli import building, decoding, inspecting
from g2p_fst.cli.console import say
from g2p_fst.errors import InputError

UNUSABLE_INPUT = 2
INTERRUPTED, BROKEN_PIPE = 130, 141

app = typer.Typer(
    help="Pronunciations with syllables and stress from one weighted finite-state transducer.\n\n"
    "Example: fst decode de -w Granatapfel",
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.command("decode")(decoding.decode)
app.command("train")(building.train)
app.command("compile")(building.compile_grammar)
app.command("eval")(inspecting.evaluate)
app.command("info")(inspecting.info)
app.command("export")(inspecting.export)


def run(arguments: list[str]) -> int:
    """Runs one command line, and gives its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace", newline="\n")
    native.announce_compilation = cache(lambda: say("Compiling code for this computer. This happens once."))
    try:
        try:
            app(arguments, prog_name="fst")
        except SystemExit as leaving:
            sys.stdout.flush()
            return leaving.code if isinstance(leaving.code, int) else 0
    except BrokenPipeError:
        return BROKEN_PIPE
    except KeyboardInterrupt:
        return INTERRUPTED
    except InputError as error:
        say(f"error: {error}")
    except OSError as error:
        say(f"error: {error.filename or 'standard output'}: {error.strerror or error}")
    except MemoryError:
        say("error: out of memory")
    with suppress(OSError):
        sys.stdout.flush()
    return UNUSABLE_INPUT
