"""How long a linguist waits after an edit, and how large the cache grows.

Works on a copy of `de`, in an empty cache. The first table times a whole `fst decode` of one unlisted word. The second
times one long-running program, which loads the folder again and pronounces the word. Every edit is new, so nothing
that it changes can be in the cache.
"""

import argparse
import os
import statistics
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path

from harness import Measurement, describe_machine, fst_command, markdown_table, measure

WORD = "Blumentopfquarkerde"
LETTERS = "bdfklmnptv"
"""Each is a German phone too, and makes one edit of each kind."""
EDITS: dict[str, tuple[str, Callable[[str], str]]] = {
    "a phonological rule": ("phonology.rules", lambda own: f"ə -> ɛ / {own} _ #"),
    "a spelling rule": ("spelling.rules", lambda own: f"{own} h h -> {own}"),
    "an exception": ("exceptions.tsv", lambda own: f"Quor{own}\tˈ k v ɔ ʁ {own}"),
    "an affix": ("morphology/affixes.tsv", lambda own: f"{own}ing\tsuffix\tV\tN N-en\tnever\t{own} ɪ ŋ"),
}


def megabytes(folder: Path) -> float:
    return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file()) / 1e6


def edit(path: Path, line: str) -> None:
    with open(path, "a", encoding="utf-8") as file:
        file.write(f"\n{line}\n")


def command_rows(grammar: Path, cache: Path, letters: str) -> Iterator[list[str]]:
    def answer() -> Measurement:
        return measure(fst_command("decode", grammar, "-w", WORD))

    def row(title: str, runs: list[Measurement]) -> list[str]:
        seconds, memory, processor = map(statistics.median, zip(*runs, strict=True))
        return [title, f"{seconds:.2f}", f"{processor:.2f}", f"{memory:.0f}", f"{megabytes(cache):.0f}"]

    yield row("the first run", [answer()])
    yield row("no edit", [answer() for _ in letters])
    for title, (name, line) in EDITS.items():
        runs = []
        for letter in letters:
            edit(grammar / name, line(letter))
            runs.append(answer())
        yield row(title, runs)


def program_rows(grammar: Path, cache: Path, letters: str) -> Iterator[list[str]]:
    import g2p_fst  # only now, as a child's peak memory starts at its parent's

    warnings.simplefilter("ignore", g2p_fst.G2PWarning)
    model = g2p_fst.load(grammar)
    model.pronounce(WORD)
    for title, (name, line) in EDITS.items():
        seconds = []
        for letter in letters:
            edit(grammar / name, line(letter))
            started = time.perf_counter()
            model = g2p_fst.load(grammar)
            model.pronounce(WORD)
            seconds.append(time.perf_counter() - started)
        yield [title, f"{statistics.median(seconds):.2f}", resident_megabytes(), f"{megabytes(cache):.0f}"]


def resident_megabytes() -> str:
    path = Path("/proc/self/statm")
    return f"{int(path.read_text().split()[1]) * os.sysconf('SC_PAGE_SIZE') / 1e6:.0f}" if path.exists() else "unknown"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    choices = range(1, len(LETTERS) // 2 + 1)
    parser.add_argument("--runs", type=int, default=3, choices=choices, help="edits of each kind")
    runs = parser.parse_args().runs
    with tempfile.TemporaryDirectory() as work:
        grammar, cache = Path(work, "de"), Path(work, "cache")
        os.environ["G2P_FST_CACHE"] = str(cache)
        measure(fst_command("init", grammar, "--like", "de"))
        header = ["command after", "seconds", "processor seconds", "peak memory, MB", "cache afterwards, MB"]
        print(markdown_table(header, command_rows(grammar, cache, LETTERS[:runs])), end="\n\n", flush=True)
        header = ["program after", "seconds", "memory afterwards, MB", "cache afterwards, MB"]
        print(markdown_table(header, program_rows(grammar, cache, LETTERS[-runs:])))
    print(f"\nMedians of {runs} runs, apart from the first. {describe_machine()}.")


if __name__ == "__main__":
    main()
