"""Compare plain `fst train` with Phonetisaurus on accuracy and on training; print a Markdown table.

Times are wall times of whole processes, with the kernels compiled beforehand.
PEER_PY runs in this Python, which therefore needs the package `phonetisaurus`.
"""

import argparse
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from statistics import mean
from typing import NamedTuple

from harness import (
    Command,
    Measurement,
    describe_machine,
    distinct_words,
    error_rates,
    fst_command,
    markdown_table,
    measure,
    write_words,
)

# A pattern that matches several sets stands for their mean.
LEVELS = {
    "de-wiktionary": "stress",
    "de-marytts": "exact",
    "en-cmudict": "phones",
    "en-cmudict-stress": "stress",
    "sigmorphon2021/medium-*": "exact",
    "sigmorphon2021/low-*": "exact",
}
TRAINING_SET = "en-cmudict"
NOT_MEASURED = "–"


class Row(NamedTuple):
    measure: str
    peer: str
    ours: str


@dataclass
class Bench:
    """The files of one run. Our models are trained afresh in each run; the peer's are kept in `work`."""

    data: Path
    peer: Path
    scorer: Path
    work: Path
    split: str
    peer_accuracy: bool
    trained: set[str] = field(default_factory=set)

    def folder(self, system: str, name: str) -> Path:
        folder = self.work / system / name
        folder.mkdir(parents=True, exist_ok=True)
        return folder

    def train(self, name: str) -> Measurement:
        lexicons, model = self.data / name, self.folder("fst", name) / "model.far"
        self.trained.add(name)
        return measure(fst_command("train", lexicons / "train.tsv", "--dev", lexicons / "dev.tsv", "-o", model))

    def train_peer(self, name: str) -> Measurement:
        return measure([sys.executable, self.peer, "train", self.data / name / "train.tsv", self.folder("peer", name)])

    def decode(self, name: str, words: Path, *options: str) -> tuple[Measurement, Path]:
        if name not in self.trained:
            self.train(name)
        folder = self.folder("fst", name)
        command = fst_command("decode", folder / "model.far", words, *options)
        # Status 1 means that some words had unknown letters; the scorer counts those as wrong.
        return measure(command, folder / "output.tsv", accepted_statuses=(0, 1)), folder / "output.tsv"

    def decode_peer(self, name: str, words: Path) -> tuple[Measurement, Path]:
        folder = self.folder("peer", name)
        if not (folder / "train" / "model.fst").exists():
            self.train_peer(name)
        command: Command = [sys.executable, self.peer, "decode", folder, words]
        return measure(command, folder / "output.tsv"), folder / "output.tsv"

    def word_list(self, name: str, words: list[str]) -> Path:
        return write_words(self.folder("words", name) / "words.txt", words)


def training(bench: Bench) -> Iterator[Row]:
    bench.train(TRAINING_SET)  # compiles the kernels
    ours, peer = bench.train(TRAINING_SET), bench.train_peer(TRAINING_SET)
    ratio = peer.seconds / ours.seconds
    yield Row(f"training {TRAINING_SET}, time", f"{peer.seconds:.1f} s", f"{ours.seconds:.1f} s ({ratio:.1f}×)")
    yield Row(f"training {TRAINING_SET}, peak memory", f"{peer.megabytes:.0f} MB", f"{ours.megabytes:.0f} MB")


def accuracy(bench: Bench) -> Iterator[Row]:
    for pattern, level in LEVELS.items():
        names = [str(folder.relative_to(bench.data)) for folder in sorted(bench.data.glob(pattern))]
        if not names:
            sys.exit(f"{bench.data} has no set {pattern}.")
        ours, peer = [], []
        for name in names:
            reference = bench.data / name / f"{bench.split}.tsv"
            words = bench.word_list(name, distinct_words(reference))
            ours.append(error_rates(bench.scorer, reference, bench.decode(name, words)[1])[level])
            if bench.peer_accuracy:
                peer.append(error_rates(bench.scorer, reference, bench.decode_peer(name, words)[1])[level])
        yield Row(
            f"{pattern}{', mean' if len(names) > 1 else ''}, {level}: word error % on {bench.split}",
            f"{mean(peer):.2f}" if peer else NOT_MEASURED,
            f"{mean(ours):.2f}",
        )


# Training comes first: its memory must be measured while this process is still small.
PARTS: dict[str, Callable[[Bench], Iterator[Row]]] = {
    "training": training,
    "accuracy": accuracy,
}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, metavar="DATA_FOLDER", help="holds SET/train.tsv, dev.tsv and test.tsv")
    parser.add_argument("peer", type=Path, metavar="PEER_PY", help="the script that runs Phonetisaurus")
    parser.add_argument("scorer", type=Path, metavar="SCORE_PY", help="the script that prints word error rates")
    parser.add_argument("--work", type=Path, metavar="DIR", help="keeps the peer's models between runs")
    parser.add_argument("--only", default=",".join(PARTS), help="parts to run (default: %(default)s)")
    parser.add_argument("--split", choices=["dev", "test"], default="test", help="where accuracy is measured")
    parser.add_argument("--no-peer-accuracy", action="store_true", help="leave out the peer's word error rates")
    arguments = parser.parse_args()
    arguments.only = arguments.only.split(",")
    if unknown := [part for part in arguments.only if part not in PARTS]:
        parser.error(f"--only takes {', '.join(PARTS)}, not {', '.join(unknown)}")
    if missing := [path for path in (arguments.data, arguments.peer, arguments.scorer) if not path.exists()]:
        parser.error(f"{missing[0]} does not exist")
    return arguments


def main() -> None:
    arguments = parse_arguments()
    rows = []
    with tempfile.TemporaryDirectory() as scratch:
        work = (arguments.work or Path(scratch)).resolve()
        work.mkdir(parents=True, exist_ok=True)
        bench = Bench(
            data=arguments.data.resolve(),
            peer=arguments.peer,
            scorer=arguments.scorer,
            work=work,
            split=arguments.split,
            peer_accuracy=not arguments.no_peer_accuracy,
        )
        for name, part in PARTS.items():
            for row in part(bench) if name in arguments.only else ():
                rows.append(list(row))
                print(*rows[-1], sep=" | ", file=sys.stderr)
    print(markdown_table(["measure", "Phonetisaurus", "g2p-fst"], rows))
    print(f"\n{describe_machine()}.")


if __name__ == "__main__":
    main()
