"""Measure the shipped grammars: Spanish by rule, German against bare training, and recompiling after an edit.

Prints a Markdown table. Times are wall times of whole processes, with the kernels compiled beforehand.
"""

import argparse
import filecmp
import random
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from harness import describe_machine, distinct_words, error_rates, fst_command, markdown_table, measure, write_words

GERMAN_LEVELS = {"de-marytts": "exact", "de-wiktionary": "stress"}
SPANISH_ERROR_TARGET = 3.0
SPEED_RATIO_TARGET = 0.5
RECOMPILE_SECONDS_TARGET = 5.0
TIMED_WORDS = 20_000
TIMED_RUNS = 3
SEED = 1

# What is edited, the file, and the line added to it.
EDITS = [
    ("a rule", "phonology.rules", "ç -> k / ɪ _ #"),
    ("a cluster", "syllables.txt", "onset t l <1.5>"),
    ("an exception", "exceptions.tsv", "Laboe\tl a ˈ b øː"),
]


class Row(NamedTuple):
    measure: str
    result: str
    target: str
    met: bool


@dataclass
class Bench:
    data: Path
    scorer: Path
    work: Path
    split: str

    def decode(self, model: str | Path, words: Path) -> tuple[float, Path]:
        output = self.work / "output.tsv"
        # Status 1 means that some words had unknown letters; the scorer counts those as wrong.
        return measure(fst_command("decode", model, words, "-j", "1"), output, accepted_statuses=(0, 1)).seconds, output

    def error(self, model: str | Path, name: str, level: str) -> float:
        reference = self.data / name / f"{self.split}.tsv"
        _, output = self.decode(model, write_words(self.work / "scored.txt", distinct_words(reference)))
        return error_rates(self.scorer, reference, output)[level]

    def train(self, name: str, label: str, *options: str) -> Path:
        model, lexicons = self.work / f"{name}-{label}.far", self.data / name
        measure(fst_command("train", lexicons / "train.tsv", "--dev", lexicons / "dev.tsv", "-o", model, *options))
        return model

    def unseen_words(self, name: str) -> Path:
        """German words that a model of this set cannot look up."""
        seen = {word.lower() for word in distinct_words(self.data / name / "train.tsv")}
        candidates = distinct_words(self.data / "de-wiktionary" / "train-full.tsv.gz")
        unseen = [word for word in candidates if word.lower() not in seen]
        return write_words(self.work / "timed.txt", random.Random(SEED).sample(unseen, TIMED_WORDS))


def spanish(bench: Bench) -> Iterator[Row]:
    error = bench.error("es", "es-wikipron", "phones")
    target = SPANISH_ERROR_TARGET
    yield Row("word errors of `es`, es-wikipron, phones", f"{error:.2f}%", f"≤ {target:g}%", error <= target)


def german(bench: Bench) -> Iterator[Row]:
    for name, level in GERMAN_LEVELS.items():
        models = bench.train(name, "bare"), bench.train(name, "de", "--grammar", "de", "--without", "morphology")
        bare, ours = (bench.error(model, name, level) for model in models)
        yield Row(f"word errors with `de`, {name}, {level}", f"{ours:.2f}%", f"≤ {bare:.2f}% (bare)", ours <= bare)
        words = bench.unseen_words(name)
        bare, ours = (min(bench.decode(model, words)[0] for _ in range(TIMED_RUNS)) for model in models)
        yield Row(
            f"decoding {TIMED_WORDS:,} unseen words with `de`, {name}, best of {TIMED_RUNS}",
            f"{ours:.2f} s ({bare / ours:.2f}× the speed of bare, {bare:.2f} s)",
            f"≥ {SPEED_RATIO_TARGET}×",
            bare / ours >= SPEED_RATIO_TARGET,
        )


def recompiling(bench: Bench) -> Iterator[Row]:
    grammar, edited, clean = bench.work / "de", bench.work / "edited.far", bench.work / "clean.far"
    measure(fst_command("init", grammar, "--like", "de"))
    measure(fst_command("compile", grammar, "-o", edited))
    for what, file_name, line in EDITS:
        with open(grammar / file_name, "a", encoding="utf-8") as file:
            print(line, file=file)
        seconds, target = measure(fst_command("compile", grammar, "-o", edited)).seconds, RECOMPILE_SECONDS_TARGET
        yield Row(f"compiling `de` after adding {what}", f"{seconds:.1f} s", f"≤ {target:g} s", seconds <= target)
    empty_cache = {"G2P_FST_CACHE": str(bench.work / "empty-cache")}
    seconds = measure(fst_command("compile", grammar, "-o", clean), environment=empty_cache).seconds
    same = filecmp.cmp(edited, clean, shallow=False)
    result = f"{'the same' if same else 'different'} bytes, in {seconds:.0f} s"
    yield Row("compiling the edited grammar with an empty cache", result, "the same bytes", same)


PARTS: dict[str, Callable[[Bench], Iterator[Row]]] = {"spanish": spanish, "german": german, "recompiling": recompiling}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, metavar="DATA_FOLDER", help="holds SET/train.tsv, dev.tsv and test.tsv")
    parser.add_argument("scorer", type=Path, metavar="SCORE_PY", help="the script that prints word error rates")
    parser.add_argument("--only", nargs="+", choices=list(PARTS), default=list(PARTS), help="parts to run")
    parser.add_argument("--split", choices=["dev", "test"], default="test", help="where accuracy is measured")
    arguments = parser.parse_args()
    if missing := [path for path in (arguments.data, arguments.scorer) if not path.exists()]:
        parser.error(f"{missing[0]} does not exist")
    return arguments


def main() -> None:
    arguments = parse_arguments()
    rows = []
    with tempfile.TemporaryDirectory() as work:
        bench = Bench(arguments.data.resolve(), arguments.scorer, Path(work), arguments.split)
        for name in arguments.only:
            for row in PARTS[name](bench):
                rows.append([row.measure, row.result, row.target, "yes" if row.met else "**no**"])
                print(*rows[-1], sep=" | ", file=sys.stderr)
    print(markdown_table(["measure", "result", "target", "met"], rows))
    print(f"\n{describe_machine()}.")


if __name__ == "__main__":
    main()
