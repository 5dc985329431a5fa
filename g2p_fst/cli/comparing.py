"""`fst compare`."""

import json
from pathlib import Path
from typing import Any

import click

from g2p_fst.cli.console import (
    PATH,
    SOME_FAILED,
    Console,
)
from g2p_fst.cli.reports import check_page, report_options, splits_of, write_page
from g2p_fst.errors import InputError
from g2p_fst.progress import count_of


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
@report_options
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
    from g2p_fst.evaluation.report import Report, token_counts
    from g2p_fst.evaluation.report_tables import tables
    from g2p_fst.lexicon.formats import read_lexicon

    if test and (shared["folds"] or shared["split"] or shared["seed"] is not None):
        raise click.UsageError("--test cannot go with --folds, --split or --seed.")
    if boundaries and not segmenters:
        raise click.UsageError("--boundaries needs --segmenters.")
    choices = choose(systems, chosen := choose_segmenters(segmenters))
    check_page(shared["html"], lexicon, test, boundaries, shared["frequencies"])
    entries, console = read_lexicon(lexicon, shared["lexicon_format"]), Console()
    splits = [(entries, read_lexicon(test, shared["lexicon_format"]))] if test else splits_of(entries, shared)
    reference, words = [entry for _, own in splits for entry in own], [entry.word for entry in entries]
    if test and (seen := {entry.word for entry in reference}.intersection(words)):
        console.warn(f"{test}: the lexicon has {count_of(len(seen), 'test word')} too, such as {min(seen)!r}")
    frequencies = token_counts(shared["frequencies"], reference)
    gold = read_boundaries(boundaries) if boundaries else None
    comparison = Comparison(choices, chosen, gold, Resources(words, grammar, frequencies, console))
    for number, (training, own) in enumerate(splits, 1):
        name = f"Fold {number} of {len(splits)}: " if len(splits) > 1 else ""
        comparison.add_split(name, training, list(dict.fromkeys(entry.word for entry in own)))
    if not comparison.runs():
        raise InputError("none of the systems can be used with this lexicon", lexicon)
    report = Report(reference, comparison.runs(), shared["level"], frequencies)
    for warning in report.warnings:
        console.warn(warning)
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
    write_page(shared["html"], report, f"{lexicon.name}, tested on {tested}")
    if comparison.left_out and "all" not in (*systems.split(","), *segmenters.split(",")):
        raise SystemExit(SOME_FAILED)
