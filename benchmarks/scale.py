"""How training time and decoding memory grow with the input.

python benchmarks/scale.py DATA_FOLDER
"""

import argparse
import random
import tempfile
from pathlib import Path

from harness import describe_machine, distinct_words, fst_command, markdown_table, measure

SMALL_LIST, LARGE_LIST = 500_000, 5_000_000


def write_spliced(path: Path, words: list[str], count: int) -> Path:
    """Written as they are made: a child's peak memory starts from its parent's."""
    chance = random.Random(0)
    with open(path, "w", encoding="utf-8") as file:
        for _ in range(count):
            left, right = chance.choice(words), chance.choice(words)
            file.write(left[: (len(left) + 1) // 2] + right[len(right) // 2 :] + "\n")
    return path


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, metavar="DATA_FOLDER")
    data = parser.parse_args().data
    with tempfile.TemporaryDirectory() as scratch:
        model, english = Path(scratch, "model.far"), data / "en-nettalk" / "train.tsv"
        measure(fst_command("train", english, "-o", model))  # also compiles the kernels
        measure(fst_command("decode", model, "-w", "unlisted"))
        lists = (write_spliced(Path(scratch, "words"), distinct_words(english), n) for n in (SMALL_LIST, LARGE_LIST))
        few, many = (measure(fst_command("decode", model, words)) for words in lists)
        lexicons = (data / "de-wiktionary" / name for name in ("train.tsv", "train-full.tsv.gz"))
        part, whole = (measure(fst_command("train", lexicon, "-o", model)) for lexicon in lexicons)
    rows = [
        ("training de-wiktionary, train.tsv", f"{part.seconds:.1f} s, {part.megabytes:.0f} MB", ""),
        (
            "the same, train-full",
            f"{whole.seconds:.1f} s ({whole.seconds / part.seconds:.2f}×), {whole.megabytes:.0f} MB",
            "≤ 4×, ≤ 4 GB",
        ),
        (f"decoding {SMALL_LIST:,} words, en-nettalk", f"{few.megabytes:.0f} MB", ""),
        (
            f"decoding {LARGE_LIST:,} words",
            f"{many.megabytes:.0f} MB ({many.megabytes / few.megabytes:.2f}×)",
            "≤ 1.1×",
        ),
    ]
    print(markdown_table(("measure", "result", "target"), rows), describe_machine(), sep="\n\n")


if __name__ == "__main__":
    main()
