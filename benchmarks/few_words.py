"""Word errors after training on 200 words, alone and with Epitran's rules, for each folder named by an Epitran code.

python benchmarks/few_words.py DATA_FOLDER SCORE_PY [--split dev] [--only plain|best]

Only train.tsv is learnt from or tuned on. The taggers are trained afresh, so that the times are those of a first run.
"""

import argparse
import runpy
import shutil
import tempfile
from itertools import chain, product
from pathlib import Path
from statistics import mean
from typing import NamedTuple

from harness import (
    calibration_error,
    describe_machine,
    distinct_words,
    error_rates,
    fst_command,
    markdown_table,
    measure,
    write_words,
)

from fst.files import cache_folder


class Result(NamedTuple):
    errors: float
    seconds: float
    chances: list[float]
    right: list[bool]


def result(language: Path, rules: bool, best: bool, split: str, scorer: Path, work: Path) -> Result:
    reference, lexicon, model = language / f"{split}.tsv", language / "train.tsv", work / "model.far"
    if rules:
        measure(fst_command("init", work / "grammar", "--epitran", language.name, "--from", lexicon))
    training = ("compile", work / "grammar") if rules else ("train", lexicon)
    (work / "cache").mkdir()
    if (cache_folder() / "kernels").is_dir():
        shutil.copytree(cache_folder() / "kernels", work / "cache" / "kernels")
    command = fst_command(*training, "-o", model, *["--best"] * best)
    seconds = measure(command, environment={"G2P_FST_CACHE": str(work / "cache")}).seconds
    words, answers = write_words(work / "words", distinct_words(reference)), work / "answers.tsv"
    measure(fst_command("decode", model, words, "--scores"), answers, accepted_statuses=(0, 1))
    accepted = runpy.run_path(str(scorer))["read"](str(reference))
    rows = [line.split("\t") for line in answers.read_text(encoding="utf-8").splitlines()]
    rows = [row for row in rows if row[1]]
    right = [tuple(row[1].split()) in map(tuple, accepted[row[0]]) for row in rows]
    return Result(error_rates(scorer, reference, answers)["exact"], seconds, [float(row[3]) for row in rows], right)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("data", "scorer"):
        parser.add_argument(name, type=lambda text: Path(text).absolute())
    parser.add_argument("--split", choices=("dev", "test"), default="test")
    parser.add_argument("--only", choices=("plain", "best"))
    arguments = parser.parse_args()
    languages, rows = sorted((arguments.data / "few-words").iterdir()), []
    for recipe, rules in product([arguments.only] if arguments.only else ["plain", "best"], (False, True)):
        results = []
        for language in languages:
            with tempfile.TemporaryDirectory() as work:
                results.append(result(language, rules, recipe == "best", arguments.split, arguments.scorer, Path(work)))
        errors, seconds, chances, right = zip(*results, strict=True)
        calibration = calibration_error([*chain(*chances)], [*chain(*right)])
        name = "words" + " and rules" * rules + ", `--best`" * (recipe == "best")
        figures = [*(f"{error:.1f}" for error in errors), f"{mean(errors):.2f}", f"{calibration:.2f}"]
        rows.append([name, *figures, f"{max(seconds):.0f}"])
    header = ["from", *(language.name for language in languages), "mean", "calibration error", "most seconds"]
    print(markdown_table(header, rows), describe_machine(), sep="\n\n")


if __name__ == "__main__":
    main()
