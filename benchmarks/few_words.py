"""Word errors of Epitran's rules corrected by a few words, for each folder that is named by an Epitran code."""

import argparse
import tempfile
from pathlib import Path
from statistics import mean

from harness import distinct_words, error_rates, fst_command, markdown_table, measure, write_words


def word_errors(language: Path, split: str, scorer: Path) -> float:
    reference = language / f"{split}.tsv"
    with tempfile.TemporaryDirectory() as scratch:
        grammar, answers = Path(scratch, "grammar"), Path(scratch, "answers.tsv")
        measure(fst_command("init", grammar, "--epitran", language.name, "--from", language / "train.tsv"))
        words = write_words(Path(scratch, "words"), distinct_words(reference))
        measure(fst_command("decode", grammar, words), answers, accepted_statuses=(0, 1))
        return error_rates(scorer, reference, answers)["exact"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("data", "scorer"):
        parser.add_argument(name, type=lambda text: Path(text).absolute())
    parser.add_argument("--split", choices=("dev", "test"), default="test")
    arguments = parser.parse_args()
    languages = sorted((arguments.data / "few-words").iterdir())
    errors = [word_errors(language, arguments.split, arguments.scorer) for language in languages]
    header = [*(language.name for language in languages), "mean"]
    print(markdown_table(header, [[f"{error:.1f}" for error in (*errors, mean(errors))]]))


if __name__ == "__main__":
    main()
