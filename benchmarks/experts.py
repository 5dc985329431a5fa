"""What the morphology and each expert contribute, and how well probabilities are calibrated.

python benchmarks/experts.py DATA_FOLDER SCORE_PY [--sets PATTERN...] [--work DIR] [--only morphology|best]
"""

import argparse
import runpy
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import mean

from harness import calibration_error, describe_machine, distinct_words, fst_command, markdown_table, measure

import g2p_fst
from g2p_fst.archive.contents import Archive
from g2p_fst.experts.storage import TrainedExperts

LEVELS = {"de-wiktionary": "stress", "en-cmudict-stress": "stress", "en-cmudict": "phones", "en-nettalk": "phones"}
SETS = ["de-wiktionary", "de-marytts", "en-cmudict", "en-cmudict-stress", "en-nettalk"]
SETS += [f"sigmorphon2021/{size}-*" for size in ("high", "medium", "low")]
ABLATIONS = {
    "no reversed n-gram": ["reversed"],
    "no phone n-grams": ["phones", "phone-prior"],
    "no heads": ["tagger-left", "tagger-right"],
}


class Bench:
    def __init__(self, lexicons: Path, scorer: Path, work: Path) -> None:
        self.lexicons, self.model = lexicons, work / f"{lexicons.name}.far"
        scoring = runpy.run_path(str(scorer))
        self._view = scoring["LEVELS"][LEVELS.get(lexicons.name, "exact")]
        self._reference = scoring["read"](str(lexicons / "test.tsv"))

    def train(self, *options: str) -> float:
        """In minutes. Taggers in the cache are not trained again."""
        dev = ["--dev", self.lexicons / "dev.tsv"] if (self.lexicons / "dev.tsv").exists() else []
        grammar = ["--grammar", "de"] if self.lexicons.name.startswith("de-") else []
        command = fst_command("train", self.lexicons / "train.tsv", "-o", self.model, *dev, *grammar, *options)
        return measure(command).seconds / 60

    def errors(self, model: Path | None = None, fast: bool = False) -> tuple[float, float]:
        """Word error and expected calibration error (ten equal bins), in percent."""
        words = distinct_words(self.lexicons / "test.tsv")
        answers = g2p_fst.load(model or self.model).pronounce_all(words, fast=fast)
        wanted = ([self._view(symbols) for symbols in self._reference[word]] for word in words)
        right = [bool(own) and self._view(own[0].symbols) in views for own, views in zip(answers, wanted, strict=True)]
        return 100 * (1 - mean(right)), calibration_error([own[0].probability if own else 0 for own in answers], right)

    def without(self, names: list[str], taggers: int | None = None) -> float:
        """With some weights at 0 and the others as they were tuned, except that the heads' go to the plain tagger."""
        archive = Archive.read(self.model)
        bundle = TrainedExperts.unpack(archive.attachments["experts"])
        moved = sum(bundle.weights[name] for name in names if name.startswith("tagger"))
        weights = bundle.weights | dict.fromkeys(names, 0.0) | {"tagger": bundle.weights["tagger"] + moved}
        archive.attachments["experts"] = bundle._replace(weights=weights, members=bundle.members[:taggers]).pack()
        archive.write(self.model.with_suffix(".ablated"))
        return self.errors(self.model.with_suffix(".ablated"))[0]


def best_figures(bench: Bench) -> Iterator[float]:
    minutes = bench.train("--best")
    error, calibration = bench.errors()
    ablated = [*map(bench.without, ABLATIONS.values()), bench.without([], taggers=1)]
    yield from (bench.errors(fast=True)[0], *ablated, error, calibration, minutes)


def morphology_figures(bench: Bench) -> Iterator[float]:
    errors = []
    for options in (["--without", "morphology"], []):
        bench.train(*options)
        errors.append(bench.errors()[0])
    yield from (*errors, 100 * (1 - errors[1] / errors[0]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, metavar="DATA_FOLDER")
    parser.add_argument("scorer", type=Path, metavar="SCORE_PY")
    parser.add_argument("--sets", nargs="+", default=SETS, help="a pattern that matches several gives their mean")
    parser.add_argument("--work", type=Path, help="keeps the models")
    parser.add_argument("--only", choices=["morphology", "best"])
    arguments = parser.parse_args()
    tables = {
        "morphology": (morphology_figures, ("without morphology", "with it", "% fewer errors")),
        "best": (best_figures, ("`--fast`", *ABLATIONS, "one tagger", "`--best`", "calibration error", "minutes")),
    }
    with tempfile.TemporaryDirectory() as scratch:
        for name in [arguments.only] if arguments.only else tables:
            figures, header = tables[name]
            rows = []
            for pattern in (p for p in arguments.sets if name == "best" or p.startswith("de-")):
                benches = (
                    Bench(path, arguments.scorer, arguments.work or Path(scratch))
                    for path in sorted(arguments.data.glob(pattern))
                )
                columns = zip(*(list(figures(bench)) for bench in benches), strict=True)
                rows.append(
                    [f"{pattern}, {LEVELS.get(pattern, 'exact')}", *(f"{mean(column):.2f}" for column in columns)]
                )
            print(markdown_table(("set, level", *header), rows), end="\n\n")
    print(describe_machine())


if __name__ == "__main__":
    main()
