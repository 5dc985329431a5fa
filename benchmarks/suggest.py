"""Word errors after training on the words that `fst suggest` picks, against as many random words.

python benchmarks/suggest.py DATA_FOLDER SCORE_PY [--sets PATTERN]

The words come from a set's train and dev files. "In rounds" picks a quarter without a model, and each further quarter
with the model of the words so far.
"""

import argparse
import random
import runpy
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path
from statistics import mean

from harness import markdown_table

import g2p_fst

WORDS, ROUNDS, SEEDS = 200, 4, 5


def figures(folder: Path, scorer: Path, work: Path) -> Iterator[tuple[float, float]]:
    """Errors and mean length: of random words, of words suggested at once, and in rounds."""
    read = runpy.run_path(str(scorer))["read"]
    pool, reference = read(str(folder / "train.tsv")) | read(str(folder / "dev.tsv")), read(str(folder / "test.tsv"))

    def trained(words: list[str]) -> g2p_fst.Model:
        lines = (f"{word}\t{' '.join(symbols)}\n" for word in words for symbols in pool[word])
        (work / "lexicon.tsv").write_text("".join(lines), encoding="utf-8")
        return g2p_fst.train(work / "lexicon.tsv", work / "model.far")

    def measured(words: list[str]) -> tuple[float, float]:
        answers = zip(trained(words).pronounce_all(reference), reference.values(), strict=True)
        right = mean(bool(own) and own[0].symbols in map(tuple, wanted) for own, wanted in answers)
        return 100 * (1 - right), mean(map(len, words))

    errors, lengths = zip(
        *(measured(random.Random(seed).sample(list(pool), WORDS)) for seed in range(SEEDS)), strict=True
    )
    yield mean(errors), mean(lengths)
    yield measured([own.word for own in g2p_fst.suggest(pool, WORDS)])
    chosen: list[str] = []
    for _ in range(ROUNDS):
        chosen += [
            own.word for own in g2p_fst.suggest(pool, WORDS // ROUNDS, model=trained(chosen) if chosen else None)
        ]
    yield measured(chosen)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, metavar="DATA_FOLDER")
    parser.add_argument("scorer", type=Path, metavar="SCORE_PY")
    parser.add_argument("--sets", default="few-words/*")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", g2p_fst.G2PWarning)
    rows = {}
    with tempfile.TemporaryDirectory() as work:
        for folder in sorted(arguments.data.glob(arguments.sets)):
            errors, (usual, *lengths) = zip(*figures(folder, arguments.scorer, Path(work)), strict=True)
            rows[folder.name] = [*errors, *(length / usual for length in lengths)]
    rows["mean"] = [mean(column) for column in zip(*rows.values(), strict=True)]
    header = ["set", "random", "suggested", "in rounds", "length, suggested", "length, in rounds"]
    print(markdown_table(header, [[name, *(f"{figure:.2f}" for figure in own)] for name, own in rows.items()]))


if __name__ == "__main__":
    main()
