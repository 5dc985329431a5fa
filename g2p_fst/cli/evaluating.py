"""`fst eval`."""

import json
from functools import partial
from pathlib import Path
from typing import Any

import click

from g2p_fst.archive.parts import whole_size
from g2p_fst.building.locate import archive_of
from g2p_fst.cli.console import (
    PATH,
    Console,
    fast_option,
    model_argument,
    no_lookup_option,
)
from g2p_fst.cli.decoding import NBEST, Complaints
from g2p_fst.cli.reports import check_page, report_options, splits_of, write_page
from g2p_fst.decoding.answers import Request
from g2p_fst.decoding.decoder import Decoder
from g2p_fst.errors import InputError
from g2p_fst.lexicon.entries import Entry
from g2p_fst.model import open_decoder


@click.command("eval")
@model_argument
@click.argument("reference", type=PATH, required=False)
@click.option("-n", "--nbest", "n", metavar="N", type=NBEST, default=5, help="Guesses for the oracle (5).")
@fast_option
@no_lookup_option
@click.option("--against", metavar="MODEL", help="Test whether this other model's errors differ.")
@click.option("--curve", is_flag=True, help="Plot errors against the size of the lexicon.")
@report_options
def evaluate(
    model: str,
    reference: Path | None,
    n: int,
    fast: bool,
    no_lookup: bool,
    against: str | None,
    curve: bool,
    **shared: Any,
) -> None:
    """Measure word and phone error rates, in percent, against a reference lexicon.

    With --folds, MODEL is a grammar, and is trained on the other parts of the reference for each part.

    With --curve, MODEL is a grammar, an archive or a lexicon, and more and more of its words are learnt. Without
    a reference, its own words are held out in turn.

    Example: fst eval model.far test.tsv
    """
    from g2p_fst.evaluation.report import Report, token_counts
    from g2p_fst.evaluation.report_tables import overview, tables, training_overlap
    from g2p_fst.evaluation.runs import Examiner
    from g2p_fst.lexicon.formats import read_lexicon

    if curve:
        from g2p_fst.cli.curves import plot_curve

        if against or shared["frequencies"]:
            raise click.UsageError("--curve goes with neither --against nor --frequencies.")
        check_page(shared["html"], reference, Path(model))
        return plot_curve(model, reference, shared)
    if reference is None:
        raise click.UsageError("Missing argument 'REFERENCE'.")
    if not shared["folds"] and (shared["split"] or shared["seed"] is not None):
        raise click.UsageError("--split and --seed need --folds.")
    check_page(shared["html"], reference, Path(model), shared["frequencies"])
    entries, console, complaints = read_lexicon(reference, shared["lexicon_format"]), Console(), Complaints()
    frequencies = token_counts(shared["frequencies"], entries)
    examiner, runs = Examiner(Request(n, lookup=not no_lookup, fast=fast), console, complaints.report), []
    models = {model: model} | ({against + " again" * (against == model): against} if against else {})
    for title, name in models.items():
        if shared["folds"]:
            runs.append(examiner.cross_validate(title, partial(_train, name), splits_of(entries, shared)))
        else:
            path = archive_of(name, console)
            runs.append(examiner.test(title, open_decoder(path, console), whole_size(path), entries))
    report = Report(entries, runs, shared["level"], frequencies)
    for warning in report.warnings:
        console.warn(warning)
    own, *other = report.systems.values()
    if shared["as_json"]:
        print(json.dumps(own | {"nbest": n, "level": report.level} | ({"against": other[0]} if other else {})))
    else:
        print(overview(report, n), "\n".join(training_overlap(report)), *tables(report, details=False), sep="\n\n")
    write_page(shared["html"], report, f"{Path(model).name} on {reference.name}")
    complaints.conclude()


def _train(grammar: str, entries: list[Entry]) -> tuple[Decoder, int]:
    from g2p_fst.building.folds import build_from_entries

    if Path(grammar).is_file() and Path(grammar).suffix != ".toml":
        hint = "Name a grammar, or use: fst compare LEXICON --folds K --systems fst"
        raise InputError("an archive cannot be trained again for --folds", grammar, hint=hint)
    archive = build_from_entries(entries, grammar, False, Console())
    return Decoder(archive), archive.size()
