"""The error rates of shipped grammars on words that neither their n-grams nor their taggers have learnt.

`fst compile --best` keeps a part of the dictionary from the taggers. This takes the same part out of a copy of the
grammar, keeps its experts.npz, and scores on that part. Two things still know those words: the experts' few weights
were tuned on them, and the morphology's stem list was derived from whole dictionaries.
"""

import argparse
import json
import random
import re
import shutil
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from harness import describe_machine, fst_command, markdown_table, measure

from g2p_fst.grammar.folder import EXPERTS, SETTINGS, Grammar, open_grammar
from g2p_fst.grammar.inventory import read_inventory
from g2p_fst.lexicon.entries import Entry
from g2p_fst.lexicon.formats import read_lexicon
from g2p_fst.lexicon.splits import hold_out

MOST_WORDS = 10_000
LEVELS = ("phones", "stress")
SEED = 1
LEXICON_TABLE = re.compile(r"^\[\[?lexicon[].].*\n(?:[^\[\n].*\n)*", re.MULTILINE)


def write_lexicon(path: Path, entries: list[Entry]) -> Path:
    path.write_text("".join(f"{entry.word}\t{' '.join(entry.symbols)}\n" for entry in entries), encoding="utf-8")
    if [entry[:2] for entry in read_lexicon(path, "tsv")] != [entry[:2] for entry in entries]:
        sys.exit("The dictionary does not survive being written as a table.")
    return path


def copy_and_hold_out(grammar: Grammar, folder: Path) -> list[Entry]:
    """Gives the entries that the copy in `folder` lacks."""
    phones = list(read_inventory(grammar.file("phones.txt")).features)
    kept, held_out = hold_out([entry for file in grammar.lexicons() for entry in read_lexicon(*file, phones=phones)])
    shutil.copytree(grammar.folder, folder)
    write_lexicon(folder / "kept.tsv", kept)
    settings = LEXICON_TABLE.sub("", (folder / SETTINGS).read_text(encoding="utf-8"))
    (folder / SETTINGS).write_text(settings + '\n[[lexicon]]\npath = "kept.tsv"\nformat = "tsv"\n', encoding="utf-8")
    if len(open_grammar(folder).lexicons()) != 1:
        sys.exit(f"The dictionary could not be taken out of {grammar.folder / SETTINGS}.")
    return held_out


def error_rows(name: str, work: Path) -> Iterator[list[str]]:
    grammar, folder, model, output = open_grammar(name), work / "grammar", work / "model.far", work / "scores.json"
    if not grammar.file(EXPERTS):
        sys.exit(f"{name} has no {EXPERTS}, so nothing was held out of its training.")
    held_out = copy_and_hold_out(grammar, folder)
    words = sorted({entry.word for entry in held_out})
    chosen = set(random.Random(SEED).sample(words, min(MOST_WORDS, len(words))))
    reference = write_lexicon(work / "reference.tsv", [entry for entry in held_out if entry.word in chosen])
    measure(fst_command("compile", folder, "-o", model))
    for options in ([], ["--fast"]):
        # Status 1 means that some words had no answer. They count as wrong.
        command = fst_command("eval", model, reference, "--no-lookup", "-n", "1", "--json", *options)
        measure(command, output, accepted_statuses=(0, 1))
        scores = json.loads(output.read_text(encoding="utf-8"))
        rates = ("" if scores[level] is None else f"{scores[level]:.2f}" for level in LEVELS)
        yield [" ".join([name, *options]), f"{len(chosen):,}", *rates]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("grammars", nargs="+", metavar="GRAMMAR", help="a shipped name, or a folder with experts")
    rows: list[list[str]] = []
    for name in parser.parse_args().grammars:
        with tempfile.TemporaryDirectory() as work:
            rows += error_rows(name, Path(work))
    print(markdown_table(["model", "words", *(f"word errors, {level}" for level in LEVELS)], rows))
    print(f"\n{describe_machine()}.")


if __name__ == "__main__":
    main()
