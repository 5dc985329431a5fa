"""`fst eval`, `fst info` and `fst export`."""

import json
from pathlib import Path

import click

from g2p_fst.building.locate import archive_of
from g2p_fst.cli.console import (
    PATH,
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
from g2p_fst.decoding.streaming import batched
from g2p_fst.errors import InputError
from g2p_fst.model import open_decoder
from g2p_fst.parts import Parts
from g2p_fst.reporting import count_of


@click.command("eval")
@model_argument
@click.argument("reference", type=PATH)
@click.option("-n", "--nbest", "n", metavar="N", type=NBEST, default=5, help="Guesses for the oracle (5).")
@fast_option
@no_lookup_option
@json_option
@lexicon_format_option
def evaluate(
    model: str, reference: Path, n: int, fast: bool, no_lookup: bool, as_json: bool, lexicon_format: str | None
) -> None:
    """Measure word and phone error rates, in percent, against a reference lexicon.

    Example: fst eval model.far test.tsv
    """
    from g2p_fst.evaluation.scores import score
    from g2p_fst.lexicon.formats import read_lexicon

    console, complaints = Console(), Complaints()
    entries = read_lexicon(reference, lexicon_format)
    if not entries:
        raise InputError("the reference lexicon has no entries", reference)
    decoder = open_decoder(archive_of(model, console))
    batches = list(batched(dict.fromkeys(entry.word for entry in entries)))
    guesses: dict[str, dict[tuple[str, ...], None]] = {}
    with console.task("Pronouncing", len(batches)) as tick:
        for batch in batches:
            # The first guess is the one that `fst decode` prints, whose beam is narrower than that of an n-best search.
            for wanted in sorted({1, n}):
                answers = decoder.decode(batch, Request(wanted, lookup=not no_lookup, fast=fast))
                for index, text in zip(answers.rows.words.tolist(), answers.rows.texts, strict=True):
                    guesses.setdefault(batch[index], {})[tuple(text.split(" "))] = None
            complaints.report(batch, answers.problems)
            tick()
    scores = score(entries, {word: list(ranked)[:n] for word, ranked in guesses.items()})
    if as_json:
        print(json.dumps(scores.as_dict() | {"nbest": n}))
    else:
        print(f"{scores.words:,} words, {scores.missing:,} with no answer")
        print(f"{'level':8}{'word error':>12}{'phone error':>13}{f'{n}-best error':>15}")
        for level, phone_error in scores.phone_error.items():
            print(f"{level:8}{getattr(scores, level):12.2f}{phone_error:13.2f}{scores.oracle[level]:15.2f}")
    complaints.conclude()


@click.command()
@model_argument
def info(model: str) -> None:
    """Describe a model: its machines, its notation and what it learnt from.

    Example: fst info de
    """
    path = archive_of(model, Console())
    parts = Parts.read(path)
    panel = open_decoder(path, parts).panel
    notation, training = parts.manifest.get("notation", {}), parts.manifest.get("training")
    print(f"archive     {path} ({path.stat().st_size / 1e6:.1f} MB)")
    print(f"format      {parts.manifest['format']}")
    print(f"pronounce   {' ∘ '.join(parts.cascade())}")
    print(f"stress      {notation.get('stress')}")
    print(f"nuclei      {' '.join(notation.get('nuclei', ()))}")
    if training:
        print(f"lexicon     {training['entries']:,} entries, {len(training['unaligned']):,} not aligned")
        print(f"n-gram      order {training['order']}, {training['ngrams']:,} n-grams")
    if panel:
        weights = (
            f"{name} {weight:g}"
            for name, weight in panel.bundle.weights.items()
            if name in parts.machines or "tagger" in name
        )
        print(f"experts     {count_of(len(panel.bundle.members), 'tagger')}; weights: {', '.join(weights)}")
    print(f"\n{'machine':12}{'states':>12}{'arcs':>12}{'inputs':>9}{'outputs':>9}")
    for name in parts.cascade():
        machine = parts.machines[name]
        sizes = f"{len(machine.states):12,}{len(machine.arcs):12,}"
        print(f"{name:12}{sizes}{len(machine.inputs) - 1:9,}{len(machine.outputs) - 1:9,}")


@click.command()
@model_argument
@click.option("-o", "--output", metavar="OUT", type=PATH, required=True, help="The file to write.")
@click.option("--composed", is_flag=True, help="One FST from characters to symbols.")
@click.option("--arpa", is_flag=True, help="The n-gram alone, as an ARPA file of graphones.")
@click.option("--max-states", metavar="N", type=click.IntRange(1, 1 << 29), help="Refuse past this (20 million).")
def export(model: str, output: Path, composed: bool, arpa: bool, max_states: int | None) -> None:
    """Write a model in a form that other tools read.

    Example: fst export model.far --composed -o model.fst
    """
    from g2p_fst.exchange.arpa import write_arpa
    from g2p_fst.exchange.composed import STATE_BUDGET, write_composed

    if composed == arpa:
        raise InputError("say what to export: either --composed or --arpa")
    check_writable(output)
    console = Console()
    parts = Parts.read(archive_of(model, console))
    with console.task("Writing the n-gram" if arpa else "Composing"):
        if arpa:
            write_arpa(parts, output)
        else:
            write_composed(parts, output, max_states or STATE_BUDGET)
    say(f"Wrote {output} ({output.stat().st_size / 1e6:.1f} MB)")
