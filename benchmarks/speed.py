"""The decoding speed of shipped `en` and `de`, and of bare n-grams, as ratios to the peer; and the beam's accuracy.

python benchmarks/speed.py DATA_FOLDER PEER_PY WORK

Times are wall times of whole processes; ours are the median of three. WORK keeps the peer's models between runs.
"""

import argparse
import random
import sys
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from harness import (
    describe_machine,
    distinct_words,
    first_pronunciations,
    fst_command,
    markdown_table,
    measure,
    write_words,
)

from g2p_fst.model import open_decoder
from g2p_fst.progress import Reporter

LEXICONS = {"en": "en-cmudict", "de": "de-wiktionary"}
GERMAN_WORDS, AGREEMENT_WORDS = 60_000, 1_000
RUNS, SEED = 3, 1


def english_words(data: Path) -> list[str]:
    return distinct_words(data / "texts" / "en-unlisted.txt")


def german_words(data: Path) -> list[str]:
    """The data sets have few real words that `de` does not list, so compounds of two listed nouns are added."""
    chance, training = random.Random(SEED), distinct_words(data / "de-wiktionary" / "train.tsv")
    letters = set("".join(training))
    real = [word for name in ("de-boundaries", "de-lemmas", "de-marytts") for word in _all_words(data / name)]
    nouns = [word for word in training if word.istitle() and word.isalpha() and len(word) <= 8]
    compounds = [chance.choice(nouns) + chance.choice(nouns).lower() for _ in range(2 * GERMAN_WORDS)]
    words = [word for word in dict.fromkeys(real + compounds) if word.isalpha() and letters.issuperset(word)]
    listed = open_decoder("de", Reporter()).lookup.reach(words, ()).listed
    words = [word for index, word in enumerate(words) if index not in listed][:GERMAN_WORDS]
    chance.shuffle(words)
    return words


def _all_words(folder: Path) -> list[str]:
    return [word for file in sorted(folder.glob("*.tsv")) for word in distinct_words(file)]


def seconds(model: str | Path, words: Path, *options: str) -> float:
    command, output = fst_command("decode", model, words, *options), words.with_suffix(".out")
    times = [measure(command, output, accepted_statuses=(0, 1)).seconds for _ in range(RUNS)]
    if len(first_pronunciations(output)) < 0.999 * len(distinct_words(words)):  # a crash must not pass for speed
        sys.exit(f"Too few of the words in {words} were pronounced.")
    return median(times)


def agreement(model: str | Path, words: Path, *options: str) -> float:
    """The percentage of words whose answer is that of the exact search."""
    answers, output = [], words.with_suffix(".out")
    for search in ([], ["--exact"]):
        measure(fst_command("decode", model, words, *options, *search), output, accepted_statuses=(0, 1))
        answers.append(first_pronunciations(output))
    return 100 * len(answers[0].items() & answers[1].items()) / AGREEMENT_WORDS


def rows(name: str, arguments: argparse.Namespace) -> Iterator[list[str]]:
    lexicons, work = arguments.data / LEXICONS[name], arguments.work
    peer_model, bare = work / "peer" / lexicons.name, work / f"{name}-bare.far"
    if not (peer_model / "train" / "model.fst").exists():
        peer_model.mkdir(parents=True, exist_ok=True)
        measure([sys.executable, arguments.peer, "train", lexicons / "train.tsv", peer_model])
    measure(fst_command("train", lexicons / "train.tsv", "--dev", lexicons / "dev.tsv", "-o", bare))
    measure(fst_command("decode", name, "-w", "unlistedword"))  # compiles the model and the kernels
    words = english_words(arguments.data) if name == "en" else german_words(arguments.data)
    path = write_words(work / f"{name}-words.txt", words)
    sample = write_words(work / f"{name}-sample.txt", random.Random(SEED).sample(words, AGREEMENT_WORDS))
    peer = measure([sys.executable, arguments.peer, "decode", peer_model, path]).seconds
    for label, model, options in [("bare", bare, []), ("`--fast`", name, ["--fast"]), ("with experts", name, [])]:
        one, two = (seconds(model, path, *options, "-j", jobs) for jobs in "12")
        ratios = f"{peer / one:.1f}×", f"{one / two:.2f}×", f"{agreement(model, sample, *options):.1f}%"
        yield [f"{name}, {label}", f"{len(words):,}", f"{peer:.1f} s", f"{one:.2f} s", *ratios]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("data", "peer", "work"):
        parser.add_argument(name, type=lambda text: Path(text).absolute())
    parser.add_argument("--only", choices=LEXICONS)
    arguments = parser.parse_args()
    table = [row for name in LEXICONS if arguments.only in (None, name) for row in rows(name, arguments)]
    header = "model", "words", "peer", "`-j 1`", "against the peer", "`-j 2` against `-j 1`", "as `--exact`"
    print(markdown_table(header, table), describe_machine(), sep="\n\n")


if __name__ == "__main__":
    main()
