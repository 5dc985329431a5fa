"""The size of `fst export --composed`, and the errors that pynini alone makes with it.

python benchmarks/export.py DATA_FOLDER SCORE_PY [--split dev]
"""

import argparse
import tempfile
from collections.abc import Iterator
from pathlib import Path

import pynini
from harness import describe_machine, distinct_words, error_rates, fst_command, markdown_table, measure, write_words


def decode_with_pynini(export: Path, words: list[str], output: Path) -> None:
    machine = pynini.Fst.read(str(export))
    characters, symbols = machine.input_symbols(), machine.output_symbols()
    with open(output, "w", encoding="utf-8") as lines:
        for word in words:
            if all(map(characters.member, word)):
                spelt = pynini.accep(" ".join(word), token_type=characters)
                path = pynini.shortestpath(pynini.compose(spelt, machine, connect=False))
                if path.num_states():
                    lines.write(f"{word}\t{path.string(symbols)}\n")


def figures(arguments: argparse.Namespace, scratch: Path) -> Iterator[tuple[str, str]]:
    lexicons, export, answers = arguments.data / "de-wiktionary", scratch / "model.fst", scratch / "answers.tsv"
    whole, plain, reference = scratch / "de-wiktionary.far", scratch / "plain.far", lexicons / f"{arguments.split}.tsv"
    tuning = ["--dev", lexicons / "dev.tsv"] if arguments.split == "test" else []
    for model, options in ((whole, tuning), (plain, [*tuning, "--without", "morphology"])):
        measure(fst_command("train", lexicons / "train.tsv", "--grammar", "de", "-o", model, *options))
    for model in ("de", "en", whole):
        measure(fst_command("info", model))  # compiles it
        seconds, megabytes = measure(fst_command("export", model, "--composed", "-o", export))
        yield (
            f"export of {Path(model).stem}",
            f"{export.stat().st_size / 1e6:.0f} MB; {seconds:.0f} s, {megabytes:.0f} MB of memory",
        )
    words = distinct_words(reference)
    decode_with_pynini(export, words, answers)
    yield "errors of pynini on the export", str(error_rates(arguments.scorer, reference, answers)["stress"])
    measure(fst_command("decode", plain, write_words(scratch / "words", words)), answers, accepted_statuses=(0, 1))
    yield "errors of the model without morphology", str(error_rates(arguments.scorer, reference, answers)["stress"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("data", "scorer"):
        parser.add_argument(name, type=lambda text: Path(text).absolute())
    parser.add_argument("--split", choices=("dev", "test"), default="test")
    with tempfile.TemporaryDirectory() as scratch:
        rows = list(figures(parser.parse_args(), Path(scratch)))
    print(markdown_table(("measure", "result"), rows), describe_machine(), sep="\n\n")


if __name__ == "__main__":
    main()
