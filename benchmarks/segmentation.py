"""How well the shipped morphologies find boundaries, with productivity weights and with one flat cost for affixes.

Each is measured with its stems listed, and with all of them hidden, so that every stem has to be guessed.

Usage: python benchmarks/segmentation.py DATA [--split test]

DATA holds de-boundaries/ (word, left+right, kind: one known boundary a row) and en-segments/ (word, all its segments).
"""

import argparse
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate
from pathlib import Path
from statistics import fmean

from harness import markdown_table

from g2p_fst.archive.contents import Archive
from g2p_fst.grammar.folder import open_grammar
from g2p_fst.morphology.analyzer import Analyzer
from g2p_fst.morphology.compiling import analyzer_of, compile_morphology
from g2p_fst.morphology.tables import read_morphology

SIMPLE_WORDS = Path(__file__).with_name("simple-words.de.txt")
Figures = Iterator[tuple[str, float]]


def boundaries(segmented: str) -> set[int]:
    return set(accumulate(map(len, segmented.split("+")[:-1])))


def best_boundaries(analyzer: Analyzer, words: Sequence[str]) -> list[set[int]]:
    """A word with no analysis has none."""
    return [boundaries(analyses[0].segmented) if analyses else set() for analyses in analyzer.analyze(words)]


def analyzer_without_stems(name: str, use_productivity: bool) -> Analyzer:
    grammar = open_grammar(name)
    tables = replace(read_morphology(grammar, use_productivity), stems=[])
    return Analyzer(Archive(machines=compile_morphology(tables, grammar.orthography, None)))


def read_rows(path: Path) -> list[list[str]]:
    return [line.split("\t") for line in path.read_text(encoding="utf-8").splitlines()]


def german(analyzer: Analyzer, rows: list[list[str]]) -> Figures:
    found = best_boundaries(analyzer, [row[0] for row in rows])
    hits = defaultdict(list)
    for (_, listed, kind), own in zip(rows, found, strict=True):
        hits[kind].append(boundaries(listed) <= own)
    for kind in sorted(hits):
        yield f"{kind} boundaries found, % of {len(hits[kind]):,}", 100 * fmean(hits[kind])
    yield "segments a word", fmean(len(own) + 1 for own in found)
    lines = SIMPLE_WORDS.read_text(encoding="utf-8").splitlines()
    simple = [word for line in lines if not line.startswith("#") for word in line.split()]
    yield (
        f"simple words kept whole, % of {len(simple)}",
        100 * fmean(not own for own in best_boundaries(analyzer, simple)),
    )


def english(analyzer: Analyzer, rows: list[list[str]]) -> Figures:
    found = best_boundaries(analyzer, [row[0] for row in rows])
    listed = [boundaries(row[1]) for row in rows]
    right = sum(len(own & true) for own, true in zip(found, listed, strict=True))
    proposed, wanted = sum(map(len, found)), sum(map(len, listed))
    yield "boundary precision, %", 100 * right / proposed
    yield "boundary recall, %", 100 * right / wanted
    yield "boundary F, %", 200 * right / (proposed + wanted)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--split", choices=("dev", "test"), default="dev")
    parser.add_argument("--stems", nargs="+", choices=("listed", "hidden"), default=["listed", "hidden"])
    arguments = parser.parse_args()
    table = []
    for grammar, name, figures in (("de", "de-boundaries", german), ("en", "en-segments", english)):
        rows = read_rows(arguments.data / name / f"{arguments.split}.tsv")
        for stems in arguments.stems:
            analyzer = analyzer_of if stems == "listed" else analyzer_without_stems
            weighted, flat = (dict(figures(analyzer(grammar, use), rows)) for use in (True, False))
            table += [[name, stems, figure, f"{weighted[figure]:.2f}", f"{flat[figure]:.2f}"] for figure in weighted]
    print(markdown_table(["set", "stems", "figure", "productivity weights", "flat weights"], table))


if __name__ == "__main__":
    main()
