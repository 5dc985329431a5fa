"""`fst info` and `fst export`."""

from pathlib import Path

import click

from g2p_fst.archive.contents import Archive
from g2p_fst.archive.parts import whole_size
from g2p_fst.building.locate import archive_of
from g2p_fst.cli.console import (
    PATH,
    Console,
    check_writable,
    model_argument,
    say,
)
from g2p_fst.errors import InputError
from g2p_fst.model import open_decoder
from g2p_fst.progress import count_of


@click.command()
@model_argument
def info(model: str) -> None:
    """Describe a model: its machines, its notation and what it learnt from.

    Example: fst info de
    """
    from g2p_fst.experts.storage import TrainedExperts

    path = archive_of(model, Console())
    archive = open_decoder(path, Console()).archive
    notation, training = archive.manifest.notation, archive.manifest.training
    print(f"archive     {path} ({whole_size(path) / 1e6:.1f} MB)")
    print(f"format      {archive.manifest.format}")
    print(f"pronounce   {archive.formula()}")
    print(f"stress      {notation.stress}")
    print(f"nuclei      {' '.join(sorted(notation.nuclei))}")
    if training:
        print(f"lexicon     {training.entries:,} entries, {len(training.unaligned):,} not aligned")
        print(f"n-gram      order {training.order}, {training.ngrams:,} n-grams")
    if packed := archive.attachments.get("experts"):
        experts = TrainedExperts.unpack(packed)
        weights = (
            f"{name} {w:g}" for name, w in experts.weights.items() if name in archive.machines or "tagger" in name
        )
        print(f"experts     {count_of(len(experts.members), 'tagger')}; weights: {', '.join(weights)}")
    print(f"\n{'machine':12}{'states':>12}{'arcs':>12}{'inputs':>9}{'outputs':>9}")
    for name in archive.formula_names():
        machine = archive.machines[name]
        sizes = f"{len(machine.states):12,}{len(machine.arcs):12,}"
        print(f"{name:12}{sizes}{len(machine.inputs) - 1:9,}{len(machine.outputs) - 1:9,}")


@click.command()
@model_argument
@click.option("-o", "--output", metavar="OUT", type=PATH, required=True, help="The file to write.")
@click.option("--composed", is_flag=True, help="One FST from characters to symbols.")
@click.option("--arpa", is_flag=True, help="The n-gram alone, as an ARPA file of graphones.")
@click.option("--machine", metavar="NAME", help="One machine, or a rule such as phonology.rules:3, as .att or .fst.")
@click.option("--max-states", metavar="N", type=click.IntRange(1, 1 << 29), help="Approximate past this (20 million).")
def export(model: str, output: Path, composed: bool, arpa: bool, machine: str | None, max_states: int | None) -> None:
    """Write a model in a form that other tools read.

    Example: fst export model.far --composed -o model.fst
    """
    from g2p_fst.exchange.arpa import kenlm_note, write_arpa
    from g2p_fst.exchange.composed import STATE_BUDGET, write_composed
    from g2p_fst.exchange.single_machine import write_machine

    if composed + arpa + (machine is not None) != 1:
        raise InputError("say what to export: either --composed or --arpa, or --machine NAME")
    check_writable(output)
    console = Console()
    archive = Archive.read(archive_of(model, console))
    with console.task("Writing the n-gram" if arpa else "Composing" if composed else "Writing the machine"):
        if machine is not None:
            write_machine(archive, machine, output)
            notes = []
        elif arpa:
            write_arpa(archive, output)
            notes = [note] if (note := kenlm_note(output)) else []
        else:
            notes = write_composed(archive, output, max_states or STATE_BUDGET)
    say(f"Wrote {output} ({output.stat().st_size / 1e6:.1f} MB)")
    for line in notes:
        say(line)
