"""`fst explain`, `fst test`, `fst diff` and `fst draw`."""

from collections import Counter
from pathlib import Path

import click

from fst.errors import FstError
from fst.files import replacing
from g2p_fst.cli.console import (
    PATH,
    SOME_FAILED,
    Console,
    check_writable,
    lexicon_format_option,
    model_argument,
    no_lookup_option,
    say,
)
from g2p_fst.cli.decoding import Complaints
from g2p_fst.decoding.answers import Request
from g2p_fst.errors import InputError
from g2p_fst.lexicon.entries import Format
from g2p_fst.model import open_decoder, open_model
from g2p_fst.progress import count_of

LATTICE_PATHS = 8


@click.command()
@model_argument
@click.argument("word")
@click.option("--expect", metavar="PHONES", help="Say why this does not win. Put spaces between its symbols.")
def explain(model: str, word: str, expect: str | None) -> None:
    """Show why a word is pronounced as it is: letters, rules, costs and runners-up.

    Example: fst explain de Quittenweg --expect "k v ɪ t n̩ v ɛ k"
    """
    explanation = open_model(model, Console()).explain(word, expect)
    print(explanation)
    if not explanation.answers:
        raise SystemExit(SOME_FAILED)


@click.command("test")
@click.argument("grammar")
@click.option("--update", is_flag=True, help="First rewrite the examples that fail, and fill in bare words.")
def run_tests(grammar: str, update: bool) -> None:
    """Check a grammar against its examples.tsv. Shows the examples that fail, and the rules that none uses.

    Example: fst test de
    """
    from g2p_fst.evaluation.examples import EXAMPLES, LAYOUT, read_examples, run_examples, variants_required
    from g2p_fst.evaluation.snapshot import update_examples
    from g2p_fst.explaining.coverage import unused_rules
    from g2p_fst.grammar.folder import open_grammar

    opened = open_grammar(grammar)
    path = opened.folder / EXAMPLES
    if not opened.file(EXAMPLES):
        raise InputError("there is no such file, so there is nothing to test", path, hint=LAYOUT)
    if update and opened.is_shipped and not Path(grammar).exists():
        raise InputError("a shipped grammar is not updated by its name", grammar, hint="Give the folder of a copy.")
    decoder = open_decoder(grammar, Console())
    if update:
        print("\n".join(update_examples(opened, decoder)) or "No example was changed.")
    examples = read_examples(path, frozenset(decoder.archive.symbols[1:]))
    if not examples:
        say(f"warning: {path} has no examples")
    failed = [outcome for outcome in run_examples(examples, decoder) if not outcome.passed]
    for example, actual, failure in failed:
        print(f"{example.line.path}:{example.line.number}: {example.word}")
        print(f"  {'must not be' if example.forbidden else 'expected':11}  {example.transcription}")
        for text in actual or [f"no pronunciation ({failure})"]:
            print(f"  {'actual':11}  {text}")
    if examples and (unused := unused_rules(decoder, variants_required(examples))):
        say("\n  ".join([f"No example uses {count_of(len(unused), 'rule')}:", *unused]))
    print(f"{len(examples) - len(failed):,} passed, {len(failed):,} failed")
    if failed:
        raise SystemExit(SOME_FAILED)


@click.command()
@click.argument("old", metavar="MODEL")
@click.argument("new", metavar="MODEL")
@click.argument("file", type=PATH)
@click.option("--level", type=click.Choice(["phones", "stress", "exact"]), help="What must match the reference.")
@no_lookup_option
@lexicon_format_option
def diff(old: str, new: str, file: Path, level: str | None, no_lookup: bool, lexicon_format: Format) -> None:
    """List the words that two models pronounce differently. Prints word<TAB>old<TAB>new.

    FILE is a word list or a reference lexicon. A lexicon adds a verdict (fixed, broken, still wrong, still right) and
    the reference.

    Example: fst diff de my-de dev.tsv
    """
    from g2p_fst.evaluation.difference import VERDICTS, pronounce_with_both, read_words, strictest_level

    words = read_words(file, lexicon_format)
    entries = [entry for references in words.values() for entry in references]
    if level and not entries:
        raise InputError("--level needs a reference lexicon, and this is a word list", file)
    level = (level or strictest_level(entries)) if entries else None
    before, after = (open_decoder(model, Console()) for model in (old, new))
    counts: Counter[str] = Counter()
    for pair in pronounce_with_both(before, after, words, not no_lookup):
        counts["unanswered"] += not (pair.old and pair.new)
        if pair.old != pair.new:
            counts["changed"] += 1
            columns = list(pair)
            if level:
                verdict = pair.verdict(words[pair.word], level)
                counts[verdict] += 1
                columns += [verdict, " | ".join(" ".join(entry.symbols) for entry in words[pair.word])]
            print(*columns, sep="\t")
    verdicts = ", ".join(f"{counts[verdict]:,} {verdict}" for verdict in VERDICTS.values())
    say(f"{counts['changed']:,} of {len(words):,} words differ" + (f": {verdicts} (level: {level})" if level else ""))
    if counts["unanswered"]:
        say(f"error: {counts['unanswered']:,} of the words got no pronunciation from one model or both")
        raise SystemExit(SOME_FAILED)


@click.command()
@model_argument
@click.option("--machine", metavar="NAME", help="A machine such as stress, or a rule such as phonology.rules:3.")
@click.option("-w", "--word", metavar="WORD", help="Draw the lattice of this word's best pronunciations.")
@click.option("-n", "--nbest", "n", metavar="N", type=click.IntRange(1, 100), help="How many of them (8).")
@click.option("-o", "--output", metavar="OUT.svg", type=PATH, required=True, help="A .svg, .png, .pdf or .dot file.")
def draw(model: str, machine: str | None, word: str | None, n: int | None, output: Path) -> None:
    """Draw a machine, a word's lattice, or with neither the order of the machines.

    Example: fst draw de -w Granatapfel -o lattice.svg
    """
    from fst.drawing import FORMATS, render
    from g2p_fst.explaining import pictures

    if machine is not None and word is not None:
        raise InputError("give --machine or -w, not both")
    if (word is not None or n) and not (word or "").strip():
        raise InputError("a lattice needs a word: -w WORD")
    if (format := output.suffix[1:].lower()) not in FORMATS:
        raise InputError(f"the name must end in one of .{', .'.join(FORMATS)}", output)
    check_writable(output)
    decoder = open_decoder(model, Console())
    archive = decoder.archive
    if word is not None:
        answers = decoder.decode([word.strip()], Request(n or LATTICE_PATHS, lookup=False))
        complaints = Complaints()
        complaints.report([word], answers.problems)
        complaints.conclude()
        graph = pictures.lattice_picture(word, answers.rows)
    else:
        graph = pictures.cascade_picture(archive) if machine is None else pictures.machine_picture(archive, machine)
    try:
        picture = render(graph, format)
    except FstError as error:
        raise InputError(str(error), output) from None
    with replacing(output) as file:
        file.write(picture)
    say(f"Wrote {output}")
