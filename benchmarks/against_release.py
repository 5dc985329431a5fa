"""Compare two versions of the program, each with its own archive of one grammar: their answers, and their CPU times.

Also times the new version's `explain` against its one-word `decode`. Exits with 1 if any answer differs.
"""

import argparse
import random
import shlex
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import median

from harness import (
    Command,
    describe_machine,
    distinct_words,
    first_pronunciations,
    markdown_table,
    measure,
    write_words,
)

EXPLAINED_LENGTHS = (5, 15, 25, 35)
DIFFERENCES_SHOWN = 10
SEED = 1


def cpu_seconds(commands: Sequence[Command], outputs: Sequence[Path], runs: int) -> list[float]:
    """Each command's median. They take turns, so that a change in the machine's load falls on all alike."""
    # Status 1 means that some words had unknown letters.
    pairs = list(zip(commands, outputs, strict=True))
    rounds = [[measure(*pair, accepted_statuses=(0, 1)).cpu_seconds for pair in pairs] for _ in range(runs)]
    return [median(times) for times in zip(*rounds, strict=True)]


def compare(decoders: Sequence[Command], words: list[str], work: Path, runs: int) -> tuple[int, int, float, float]:
    """How many words the old decoder answers, how many answers differ, and the two times."""
    outputs, listing = [work / "old.tsv", work / "new.tsv"], write_words(work / "words.txt", words)
    for decoder in decoders:  # compiles the kernels
        measure([*decoder, write_words(work / "few.txt", words[:20])], accepted_statuses=(0, 1))
    old_time, new_time = cpu_seconds([[*decoder, listing] for decoder in decoders], outputs, runs)
    old, new = map(first_pronunciations, outputs)
    if not old:
        sys.exit("The old version pronounced no word.")
    differing = [word for word in words if old.get(word) != new.get(word)]
    for word in differing[:DIFFERENCES_SHOWN]:
        print(word, old.get(word), new.get(word), sep="\t", file=sys.stderr)
    return len(old), len(differing), old_time, new_time


def word_of_length(words: list[str], length: int) -> str:
    """A word of the list, or else a compound of its longest words."""
    if not (fitting := [word for word in words if word.isalpha() and len(word) <= length]):
        return ""
    longest = max(fitting, key=len)
    return longest + word_of_length(words, length - len(longest)).lower()


def explaining(program: Command, model: str, words: list[str], work: Path, runs: int) -> Iterator[list[str]]:
    """The expectations are the model's second choice, which loses, and its first reversed, which has no path."""
    output = work / "one.tsv"
    for word in filter(None, (word_of_length(words, length) for length in EXPLAINED_LENGTHS)):
        decode, explain = [*program, "decode", model, "-w", word], [*program, "explain", model, word]
        measure([*decode, "--no-lookup", "-n", "2"], output)
        choices = [line.split("\t")[1] for line in output.read_text(encoding="utf-8").splitlines()]
        expectations = choices[-1], " ".join(reversed(choices[0].split(" ")))
        commands = [decode, explain, *([*explain, "--expect", expected] for expected in expectations)]
        measure(commands[-1])  # compiles the kernels
        base, *others = cpu_seconds(commands, [output] * len(commands), runs)
        yield [word, str(len(word)), f"{base:.2f} s", *(f"{seconds / base:.1f}×" for seconds in others)]


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    for version in ("old", "new"):
        parser.add_argument(version, type=shlex.split, metavar=f"{version.upper()}_FST", help=f"the {version} command")
        parser.add_argument(f"{version}_model", metavar=f"{version.upper()}_MODEL", help="the archive that it compiled")
    parser.add_argument("words", type=Path, metavar="WORDS", help="a word list or a lexicon")
    parser.add_argument("--count", type=int, default=5000, help="words to compare on (default: %(default)s)")
    parser.add_argument("--runs", type=int, default=3, help="of each timed command (default: %(default)s)")
    parser.add_argument("--no-lookup", action="store_true", help="predict listed words too")
    parser.add_argument("--only", choices=["decode", "explain"], help="run just this part")
    return parser.parse_args()


def main() -> None:
    given = parse_arguments()
    words = distinct_words(given.words)
    words = random.Random(SEED).sample(words, min(given.count, len(words)))
    versions, rows, differences = [(given.old, given.old_model), (given.new, given.new_model)], [], 0
    with tempfile.TemporaryDirectory() as work:
        if given.only != "explain":
            for fast in ([], ["--fast"]):
                options = ["--no-lookup"] * given.no_lookup + fast
                decoders = [[*program, "decode", model, *options] for program, model in versions]
                answered, differing, old, new = compare(decoders, words, Path(work), given.runs)
                counts = f"{answered:,} of {len(words):,}", str(differing)
                rows.append(
                    [" ".join(["decode", *options]), *counts, f"{old:.2f} s", f"{new:.2f} s", f"{new / old:.2f}×"]
                )
                differences += differing
            print(markdown_table(["command", "answered", "differing", "old", "new", "new / old"], rows), end="\n\n")
        if given.only != "decode":
            header = ["word", "letters", "decode", "explain", "--expect, losing", "--expect, reversed"]
            print(
                markdown_table(header, explaining(given.new, given.new_model, words, Path(work), given.runs)),
                end="\n\n",
            )
    print(f"CPU times of whole processes. {describe_machine()}.")
    sys.exit(bool(differences))


if __name__ == "__main__":
    main()
