"""Compare g2p-fst with Phonetisaurus on accuracy, training, decoding and start-up; print a Markdown table.

Times are wall times of whole processes. Except in the start-up rows, the kernels are compiled beforehand.
PEER_PY runs in this Python, which therefore needs the package `phonetisaurus`.
"""

import argparse
import random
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
    first_pronunciations,
    fst_command,
    markdown_table,
    measure,
    write_words,
)

# A pattern that matches several sets stands for their mean.
ACCURACY_TARGETS = [
    ("de-wiktionary", "stress", 14.7),
    ("de-marytts", "exact", 36.5),
    ("en-cmudict", "phones", 25.5),
    ("en-cmudict-stress", "stress", 27.7),
    ("sigmorphon2021/medium-*", "exact", 17.2),
    ("sigmorphon2021/low-*", "exact", 37.0),
]
TRAINING_SET = "en-cmudict"
SPEED_UP_TARGET = 15
TWO_JOBS_TARGET = 1.7
AGREEMENT_TARGET = 99.5
FIRST_START_TARGET, LATER_START_TARGET = 120, 1.5
UNSEEN_WORDS = 100_000
STARTUP_WORD = "Granatapfelkernöltröpfchen"
SEED = 1
NOT_MEASURED = "–"


class Row(NamedTuple):
    measure: str
    peer: str
    ours: str
    target: str
    met: bool


@dataclass
class Bench:
    """The files of one run. Our models are trained afresh in each run; the peer's are kept in `work`."""

    data: Path
    peer: Path
    scorer: Path
    work: Path
    split: str
    peer_accuracy: bool
    agreement_words: int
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
    yield Row(
        f"training {TRAINING_SET}, time",
        f"{peer.seconds:.1f} s",
        f"{ours.seconds:.1f} s ({ratio:.1f}×)",
        f"≥ {SPEED_UP_TARGET}×",
        ratio >= SPEED_UP_TARGET,
    )
    yield Row(
        f"training {TRAINING_SET}, peak memory",
        f"{peer.megabytes:.0f} MB",
        f"{ours.megabytes:.0f} MB",
        "no more",
        ours.megabytes <= peer.megabytes,
    )


def accuracy(bench: Bench) -> Iterator[Row]:
    for pattern, level, target in ACCURACY_TARGETS:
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
            f"≤ {target}",
            round(mean(ours), 2) <= target,
        )


def held_out_words(lexicons: Path, chance: random.Random) -> Iterator[str]:
    """Real words from the full training set, shuffled."""
    words = distinct_words(lexicons / "train-full.tsv.gz")
    chance.shuffle(words)
    yield from words


def spliced_words(lexicons: Path, chance: random.Random) -> Iterator[str]:
    """Word-like strings: the first half of one word joined to the second half of another."""
    words = distinct_words(lexicons / "train.tsv") + distinct_words(lexicons / "dev.tsv")
    for _ in range(10 * UNSEEN_WORDS):
        left, right = chance.choices(words, k=2)
        yield left[: (len(left) + 1) // 2] + right[len(right) // 2 :]


def unseen_words(lexicons: Path, candidates: Iterator[str]) -> list[str]:
    """Distinct even without case, which the peer folds, and made of letters that both systems know."""
    seen = {word.lower() for word in distinct_words(lexicons / "train.tsv")}
    letters = set().union(*seen)
    words = []
    for word in candidates:
        if word.lower() not in seen and letters.issuperset(word.lower()):
            seen.add(word.lower())
            words.append(word)
            if len(words) == UNSEEN_WORDS:
                return words
    sys.exit(f"{lexicons} yields only {len(words)} unseen words.")


def decoding(bench: Bench) -> Iterator[Row]:
    for name, candidates in [("en-cmudict", spliced_words), ("de-wiktionary", held_out_words)]:
        yield beam_agreement(bench, name)  # first, because it also compiles the kernels
        lexicons = bench.data / name
        words = bench.word_list(name, unseen_words(lexicons, candidates(lexicons, random.Random(SEED))))
        one_job, two_jobs = (time_decoding(bench, name, words, jobs) for jobs in (1, 2))
        peer = bench.decode_peer(name, words)[0].seconds
        yield Row(
            f"decoding {UNSEEN_WORDS:,} unseen words, {name}, `-j 1`",
            f"{peer:.1f} s",
            f"{one_job:.2f} s ({peer / one_job:.1f}×)",
            f"≥ {SPEED_UP_TARGET}×",
            peer / one_job >= SPEED_UP_TARGET,
        )
        yield Row(
            "the same with `-j 2`",
            NOT_MEASURED,
            f"{two_jobs:.2f} s ({one_job / two_jobs:.2f}× `-j 1`)",
            f"≥ {TWO_JOBS_TARGET}×",
            one_job / two_jobs >= TWO_JOBS_TARGET,
        )


def time_decoding(bench: Bench, name: str, words: Path, jobs: int) -> float:
    measurement, output = bench.decode(name, words, "-j", str(jobs))
    answered = len(first_pronunciations(output))
    if answered < 0.999 * UNSEEN_WORDS:  # a crash also exits with 1, and must not pass for speed
        sys.exit(f"Only {answered} of the words in {words} were pronounced.")
    return measurement.seconds


def beam_agreement(bench: Bench, name: str) -> Row:
    words = distinct_words(bench.data / name / "dev.tsv")
    words = random.Random(SEED).sample(words, min(len(words), bench.agreement_words))
    path = bench.word_list(name, words)
    beam = first_pronunciations(bench.decode(name, path, "--no-lookup")[1])
    exact = first_pronunciations(bench.decode(name, path, "--no-lookup", "--exact")[1])
    share = 100 * sum(word in exact and beam.get(word) == exact[word] for word in words) / len(words)
    label = f"beam agrees with `--exact`, {len(words):,} dev words of {name}"
    return Row(label, NOT_MEASURED, f"{share:.2f}%", f"≥ {AGREEMENT_TARGET}%", share >= AGREEMENT_TARGET)


def startup(bench: Bench) -> Iterator[Row]:
    command = fst_command("decode", "de", "-w", STARTUP_WORD)
    with tempfile.TemporaryDirectory(dir=bench.work) as cache:
        empty_caches = {"G2P_FST_CACHE": f"{cache}/models", "NUMBA_CACHE_DIR": f"{cache}/numba"}
        first, *later = (measure(command, environment=empty_caches).seconds for _ in range(4))
    for label, seconds, target in [
        ("first `fst decode de -w …`, empty caches", first, FIRST_START_TARGET),
        (f"later ones, slowest of {len(later)}", max(later), LATER_START_TARGET),
    ]:
        yield Row(label, NOT_MEASURED, f"{seconds:.2f} s", f"≤ {target} s", seconds <= target)


# Training comes first: its memory must be measured while this process is still small.
PARTS: dict[str, Callable[[Bench], Iterator[Row]]] = {
    "training": training,
    "accuracy": accuracy,
    "decoding": decoding,
    "startup": startup,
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
    parser.add_argument("--agreement-words", type=int, default=2000, metavar="N", help="dev words decoded with --exact")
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
            agreement_words=arguments.agreement_words,
        )
        for name, part in PARTS.items():
            for row in part(bench) if name in arguments.only else ():
                rows.append([row.measure, row.peer, row.ours, row.target, "yes" if row.met else "**no**"])
                print(*rows[-1], sep=" | ", file=sys.stderr)
    print(markdown_table(["measure", "Phonetisaurus", "g2p-fst", "target", "met"], rows))
    print(f"\n{describe_machine()}.")


if __name__ == "__main__":
    main()
