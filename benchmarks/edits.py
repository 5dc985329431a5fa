"""How long a linguist waits after an edit, and how large the cache grows.

Works on a copy of `de`, in an empty cache. Each time is that of a whole `fst decode` of one
word. Every edit is new, so nothing that it changes can be in the cache.
"""

import argparse
import statistics
import tempfile
from collections.abc import Callable
from pathlib import Path

from harness import Measurement, describe_machine, fst_command, markdown_table, measure

WORD = "Blumentopferde"
LETTERS = "bdfklmnpt"
"""Each is a German phone too, and makes one edit of each kind."""
EDITS: dict[str, tuple[str, Callable[[str], str]]] = {
    "a phonological rule": ("phonology.rules", lambda own: f"ə -> ɛ / {own} _ #"),
    "a spelling rule": ("spelling.rules", lambda own: f"{own} h h -> {own}"),
    "an exception": ("exceptions.tsv", lambda own: f"Quor{own}\tˈ k v ɔ ʁ {own}"),
    "an affix": ("morphology/affixes.tsv", lambda own: f"{own}ing\tsuffix\tV\tN N-en\tnever\t{own} ɪ ŋ"),
}


def megabytes(folder: Path) -> float:
    return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file()) / 1e6


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=3, choices=range(1, len(LETTERS) + 1), help="edits of each kind")
    letters = LETTERS[: parser.parse_args().runs]
    with tempfile.TemporaryDirectory() as work:
        grammar, cache = Path(work, "de"), Path(work, "cache")

        def answer() -> Measurement:
            return measure(fst_command("decode", grammar, "-w", WORD), environment={"G2P_FST_CACHE": str(cache)})

        def edited(name: str, line: str) -> Measurement:
            with open(grammar / name, "a", encoding="utf-8") as file:
                file.write(f"\n{line}\n")
            return answer()

        def row(title: str, runs: list[Measurement]) -> list[str]:
            seconds, memory, processor = map(statistics.median, zip(*runs, strict=True))
            return [title, f"{seconds:.2f}", f"{processor:.2f}", f"{memory:.0f}", f"{megabytes(cache):.0f}"]

        measure(fst_command("init", grammar, "--like", "de"))
        rows = [row("the first run", [answer()]), row("no edit", [answer() for _ in letters])]
        rows += [row(title, [edited(name, line(own)) for own in letters]) for title, (name, line) in EDITS.items()]
    print(markdown_table(["answer after", "seconds", "processor seconds", "memory, MB", "cache afterwards, MB"], rows))
    print(f"\nMedians of {len(letters)} runs, apart from the first. {describe_machine()}.")


if __name__ == "__main__":
    main()
