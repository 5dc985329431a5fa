"""The options and the HTML page that `fst eval` and `fst compare` share."""

from collections.abc import Callable
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from fst.files import replacing
from g2p_fst.cli.console import (
    PATH,
    check_writable,
    json_option,
    lexicon_format_option,
    say,
)
from g2p_fst.errors import InputError
from g2p_fst.lexicon.entries import Entry

if TYPE_CHECKING:
    from g2p_fst.evaluation.report import Report
    from g2p_fst.lexicon.splits import Split

HELD_OUT_PARTS = 10

_OPTIONS = (
    click.option("--folds", metavar="K", type=click.IntRange(2, 1000), help="Cross-validate in K parts."),
    click.option(
        "--split", type=click.Choice(["random", "stems"]), help="`stems` keeps a word's inflections in one part."
    ),
    click.option("--seed", metavar="N", type=int, help="For another division into parts."),
    click.option(
        "--level", type=click.Choice(["phones", "stress", "exact"]), help="For the tests and the error classes."
    ),
    click.option(
        "--frequencies", metavar="CORPUS", type=PATH, help="Text or a frequency list, to weight the errors by."
    ),
    click.option("--html", metavar="OUT.html", type=PATH, help="Write a report with a chart and all the errors."),
    json_option,
    lexicon_format_option,
)


def report_options(command: Callable[..., None]) -> Callable[..., None]:
    for option in reversed(_OPTIONS):
        command = option(command)
    return command


def splits_of(entries: list[Entry], shared: dict[str, Any]) -> list["Split"]:
    from g2p_fst.lexicon.splits import folds

    parts = folds(entries, shared["folds"] or HELD_OUT_PARTS, shared["split"] == "stems", shared["seed"] or 0)
    return list(islice(parts, shared["folds"] or 1))


def check_page(output: Path | None, *sources: Path | None) -> None:
    if output:
        check_writable(output)
        if output.exists() and any(source and source.exists() and output.samefile(source) for source in sources):
            raise InputError("the report would overwrite one of its own inputs", output)


def write_page(output: Path | None, report: "Report", title: str) -> None:
    from g2p_fst.evaluation.report_page import page

    if output:
        with replacing(output) as file:
            file.write(page(report, title).encode(errors="replace"))
        say(f"Wrote {output}")
