"""`fst eval` and `fst compare`."""

import json
import time
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from fst.files import replacing
from g2p_fst.building.locate import archive_of
from g2p_fst.cli.console import (
    PATH,
    SOME_FAILED,
    Console,
    check_writable,
    fast_option,
    json_option,
    lexicon_format_option,
    model_argument,
    no_lookup_option,
    say,
)
from g2p_fst.cli.decoding import NBEST, Complaints
from g2p_fst.decoding.answers import Request
from g2p_fst.decoding.decoder import Decoder
from g2p_fst.decoding.streaming import batched
from g2p_fst.errors import InputError
from g2p_fst.lexicon.entries import Entry
from g2p_fst.model import open_decoder
from g2p_fst.progress import count_of

if TYPE_CHECKING:
    from g2p_fst.evaluation.report import Report, Run

HELD_OUT_PARTS = 10

_SHARED_OPTIONS = (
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


def _shared_options(command: Callable[..., None]) -> Callable[..., None]:
    for option in reversed(_SHARED_OPTIONS):
        command = option(command)
    return command


@click.command("eval")
@model_argument
@click.argument("reference", type=PATH)
@click.option("-n", "--nbest", "n", metavar="N", type=NBEST, default=5, help="Guesses for the oracle (5).")
@fast_option
@no_lookup_option
@click.option("--against", metavar="MODEL", help="Test whether this other model's errors differ.")
@_shared_options
def evaluate(
    model: str, reference: Path, n: int, fast: bool, no_lookup: bool, against: str | None, **shared: Any
) -> None:
    """Measure word and phone error rates, in percent, against a reference lexicon.

    With --folds, MODEL is a grammar, and is trained on the other parts of the reference for each part.

    Example: fst eval model.far test.tsv
    """
    from g2p_fst.evaluation.report import Report, Run
    from g2p_fst.evaluation.report_tables import tables
    from g2p_fst.lexicon.formats import read_lexicon

    if not shared["folds"] and (shared["split"] or shared["seed"] is not None):
        raise click.UsageError("--split and --seed need --folds.")
    _check_output(shared["html"], reference, Path(model), shared["frequencies"])
    entries, complaints = read_lexicon(reference, shared["lexicon_format"]), Complaints()
    frequencies, request = _frequencies(shared["frequencies"], entries), Request(n, lookup=not no_lookup, fast=fast)
    runs = [Run(model), *([Run(against + " again" * (against == model))] if against else [])]
    for run, name in zip(runs, (model, against or ""), strict=False):
        if shared["folds"]:
            _cross_validate(run, name, _splits(entries, shared), request, complaints)
        else:
            path = archive_of(name, Console())
            _pronounce(run, open_decoder(path, Console()), entries, request, complaints)
            run.sizes.append(path.stat().st_size)
    report = Report(entries, runs, shared["level"], frequencies)
    own, *other = report.systems.values()
    if shared["as_json"]:
        print(json.dumps(own | {"nbest": n, "level": report.level} | ({"against": other[0]} if other else {})))
    else:
        print(f"{own['words']:,} words, {own['missing']:,} with no answer")
        print(f"{'level':8}{'word error':>12}{'phone error':>13}{f'{n}-best error':>15}")
        for level, phone_error in own["phone_error"].items():
            print(f"{level:8}{own[level]:12.2f}{phone_error:13.2f}{own['oracle'][level]:15.2f}")
        print(*(f"\n{table}" for table in tables(report, details=False)), sep="\n")
    _write_page(shared["html"], report, f"{Path(model).name} on {reference.name}")
    complaints.conclude()


@click.command()
@click.argument("lexicon", type=PATH)
@click.option("--systems", metavar="A,B,...", required=True, help="Names, each with any :option=value; or `all`.")
@click.option("--test", metavar="FILE", type=PATH, help="Train on all of LEXICON, and test on this.")
@click.option("--grammar", metavar="GRAMMAR", help="For the systems that need a morphology or rules.")
@click.option(
    "--segmenters", metavar="A,B,...", default="", help="Score these, and give their boundaries to the systems."
)
@click.option("--boundaries", metavar="FILE", type=PATH, help="word<TAB>seg+ments, to score the segmenters on.")
@click.option("--details", is_flag=True, help="Print each system's tables too, such as the syllable classes.")
@_shared_options
def compare(
    lexicon: Path,
    systems: str,
    test: Path | None,
    grammar: str | None,
    segmenters: str,
    boundaries: Path | None,
    details: bool,
    **shared: Any,
) -> None:
    """Train and test published systems on the same split. With no --test or --folds, a tenth is held out.

    \b
    Systems: ngram, ngram-schmid, ngram-variant, fst, table-lookup, ib1-ig, backprop, igtree, mgs, magys, tree,
      amsp-tree, syllable-classes, pipeline-pre, pipeline-post, rule-stress, weight-stress.
    Segmenters: morphology, naive, morfessor, reports, bernhard, bordag.

    Example: fst compare lexicon.tsv --folds 10 --systems ngram,igtree,ngram:constraints=none
    """
    from g2p_fst.baselines.catalogue import choose, choose_segmenters
    from g2p_fst.baselines.comparing import Comparison
    from g2p_fst.baselines.resources import Resources
    from g2p_fst.evaluation.boundaries import read_boundaries
    from g2p_fst.evaluation.report import Report
    from g2p_fst.evaluation.report_tables import tables
    from g2p_fst.lexicon.formats import read_lexicon

    if test and (shared["folds"] or shared["split"] or shared["seed"] is not None):
        raise click.UsageError("--test cannot go with --folds, --split or --seed.")
    if boundaries and not segmenters:
        raise click.UsageError("--boundaries needs --segmenters.")
    choices = choose(systems, chosen := choose_segmenters(segmenters))
    _check_output(shared["html"], lexicon, test, boundaries, shared["frequencies"])
    entries, console = read_lexicon(lexicon, shared["lexicon_format"]), Console()
    splits = [(entries, read_lexicon(test, shared["lexicon_format"]))] if test else _splits(entries, shared)
    reference, words = [entry for _, own in splits for entry in own], [entry.word for entry in entries]
    if test and (seen := {entry.word for entry in reference}.intersection(words)):
        console.warn(f"{test}: the lexicon has {count_of(len(seen), 'test word')} too, such as {min(seen)!r}")
    frequencies = _frequencies(shared["frequencies"], reference)
    gold = read_boundaries(boundaries) if boundaries else None
    comparison = Comparison(choices, chosen, gold, Resources(words, grammar, frequencies, console))
    for number, (training, own) in enumerate(splits, 1):
        name = f"Fold {number} of {len(splits)}: " if len(splits) > 1 else ""
        comparison.add_split(name, training, list(dict.fromkeys(entry.word for entry in own)))
    if not comparison.runs():
        raise InputError("none of the systems can be used with this lexicon", lexicon)
    report = Report(reference, comparison.runs(), shared["level"], frequencies)
    report.segmenters = comparison.boundaries()
    split = "given" if test else shared["split"] or "random"
    if shared["as_json"]:
        facts = {"words": report.words, "folds": len(splits), "split": split, "level": report.level}
        print(
            json.dumps(
                facts | {"systems": report.systems, "segmenters": report.segmenters, "left_out": comparison.left_out}
            )
        )
    else:
        print(*tables(report, details), sep="\n\n")
    tested = test.name if test else f"{len(splits)} folds ({split})" if len(splits) > 1 else f"a tenth of it ({split})"
    _write_page(shared["html"], report, f"{lexicon.name}, tested on {tested}")
    if comparison.left_out and "all" not in (*systems.split(","), *segmenters.split(",")):
        raise SystemExit(SOME_FAILED)


def _splits(entries: list[Entry], shared: dict[str, Any]) -> list[tuple[list[Entry], list[Entry]]]:
    from g2p_fst.lexicon.splits import folds

    parts = folds(entries, shared["folds"] or HELD_OUT_PARTS, shared["split"] == "stems", shared["seed"] or 0)
    return list(islice(parts, shared["folds"] or 1))


def _cross_validate(
    run: "Run",
    grammar: str,
    splits: Sequence[tuple[list[Entry], list[Entry]]],
    request: Request,
    complaints: Complaints,
) -> None:
    from g2p_fst.building.folds import build_from_entries

    if Path(grammar).is_file() and Path(grammar).suffix != ".toml":
        hint = "Name a grammar, or use: fst compare LEXICON --folds K --systems fst"
        raise InputError("an archive cannot be trained again for --folds", grammar, hint=hint)
    for number, (training, own) in enumerate(splits, 1):
        started = time.perf_counter()
        with Console().task(f"Training for fold {number} of {len(splits)}"):
            archive = build_from_entries(training, grammar, False, Console())
        run.training_seconds += time.perf_counter() - started
        _pronounce(run, Decoder(archive), own, request, complaints)
        run.sizes.append(archive.size())


def _pronounce(run: "Run", decoder: Decoder, entries: list[Entry], request: Request, complaints: Complaints) -> None:
    batches = list(batched(dict.fromkeys(entry.word for entry in entries)))
    with Console().task("Pronouncing", len(batches)) as tick:
        for batch in batches:
            # The first guess is the one that `fst decode` prints, whose beam is narrower than that of an n-best search.
            for wanted in sorted({1, request.n}):
                started = time.perf_counter()
                answers = decoder.decode(batch, request._replace(n=wanted))
                run.decoding_seconds += (time.perf_counter() - started) * (wanted == 1)
                for index, text in zip(answers.rows.words.tolist(), answers.rows.texts, strict=True):
                    ranked, guess = run.guesses.setdefault(batch[index], []), tuple(text.split(" "))
                    ranked += [guess] * (len(ranked) < request.n and guess not in ranked)
            complaints.report(batch, answers.problems)
            tick()


def _frequencies(corpus: Path | None, reference: list[Entry]) -> Counter[str]:
    """By word in lower case."""
    from g2p_fst.lexicon.corpus import count_words

    counts = Counter[str]()
    for word, count in count_words(corpus).items() if corpus else ():
        counts[word.lower()] += count
    if corpus and not any(entry.word.lower() in counts for entry in reference):
        raise InputError("none of the test words occurs in this corpus", corpus)
    return counts


def _check_output(output: Path | None, *sources: Path | None) -> None:
    if output:
        check_writable(output)
        if output.exists() and any(source and source.exists() and output.samefile(source) for source in sources):
            raise InputError("the report would overwrite one of its own inputs", output)


def _write_page(output: Path | None, report: "Report", title: str) -> None:
    from g2p_fst.evaluation.report_page import page

    if output:
        with replacing(output) as file:
            file.write(page(report, title).encode(errors="replace"))
        say(f"Wrote {output}")
