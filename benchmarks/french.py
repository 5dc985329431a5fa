"""The grammar `fr` against Phonetisaurus, on Lexique split by lemma: 80% to train on, 10% dev and 10% test.

Lemmas that share a form stay together. The copy of the grammar that is measured has no exceptions and no written
stems, and its stem list is derived from the training words alone. Both systems learn the phones, without marks.
Models that are in WORK_FOLDER already are used again.
"""

import argparse
import shutil
import sys
import zlib
from collections.abc import Iterator
from pathlib import Path

from harness import describe_machine, distinct_words, error_rates, fst_command, markdown_table, measure, write_words

from g2p_fst.grammar.folder import EXPERTS, open_grammar
from g2p_fst.lexicon.formats import read_lexicon

STEM_TOOL = Path(__file__).resolve().parent.parent / "tools" / "derive_french_stems.py"
PARTS = ("test", "dev", *["train"] * 8)
PEER = "Phonetisaurus"
HEIGHTS = str.maketrans("ɛɔœə", "eoøø")
"""Lexique varies between these in like words, which no system can foresee."""
SYSTEMS = ("bare", "grammar", "best")


def families(lexique: Path, encoding: str) -> dict[str, str]:
    """For each word, the first of the lemmas that shared forms connect it with."""
    rows = [line.split("\t", 3) for line in lexique.read_text(encoding=encoding).splitlines()[1:]]
    leader: dict[str, str] = {}

    def root(word: str) -> str:
        while word in leader:
            word = leader[word]
        return word

    for word, _, lemma, _ in rows:
        first, second = sorted((root(word), root(lemma)))
        if first != second:
            leader[second] = first
    return {word: root(word) for word, *_ in rows}


def write_split(work: Path) -> None:
    ((path, layout),) = open_grammar("fr").lexicons()
    family, lines = families(path, layout.encoding), {part: list[str]() for part in PARTS}
    for entry in read_lexicon(path, layout):
        part = PARTS[zlib.crc32(family[entry.word].encode()) % len(PARTS)]
        lines[part].append(f"{entry.word}\t{' '.join(entry.symbols)}\n")
    for part, own in lines.items():
        (work / f"{part}.tsv").write_text("".join(own), encoding="utf-8")


def grammar_without_answers(work: Path) -> Path:
    folder, knowing = work / "fr", shutil.ignore_patterns(EXPERTS, "exceptions.tsv", "stems*")
    shutil.rmtree(folder, ignore_errors=True)
    shutil.copytree(open_grammar("fr").folder, folder, ignore=knowing)
    stems = folder / "morphology" / "stems-derived.tsv.gz"
    measure([sys.executable, STEM_TOOL, "--words", work / "train.tsv", "-o", stems])
    return folder


def trained(system: str, work: Path, best: list[str]) -> Path:
    model = work / f"{system}.far"
    if not model.exists():
        options = [] if system == "bare" else ["--grammar", grammar_without_answers(work)]
        options += best if system == "best" else []
        measure(fst_command("train", work / "train.tsv", "--dev", work / "dev.tsv", "-o", model, *options))
    return model


def answers(arguments: argparse.Namespace) -> Iterator[tuple[str, Path]]:
    work, peer = arguments.work, [sys.executable, arguments.peer]
    words = write_words(work / "words.txt", distinct_words(work / f"{arguments.split}.tsv"))
    if not (work / "peer" / "train" / "model.fst").exists():
        measure([*peer, "train", work / "train.tsv", work / "peer"])
    if not (output := work / f"peer.{arguments.split}.tsv").exists():
        measure([*peer, "decode", work / "peer", words], output)
    yield PEER, output
    best = ["--best", "--effort", arguments.effort, *(["--taggers", arguments.taggers] if arguments.taggers else [])]
    names = {"bare": "", "grammar": " --grammar fr", "best": " ".join([" --grammar fr", *best])}
    for system in arguments.only:
        output = work / f"{system}.{arguments.split}.tsv"
        # Status 1 means that some words had no answer. They count as wrong.
        measure(fst_command("decode", trained(system, work, best), words), output, accepted_statuses=(0, 1))
        yield f"`fst train{names[system]}`", output


def error(scorer: Path, reference: Path, output: Path, merged: bool) -> float:
    files = [reference, output]
    if merged:
        files = [path.with_suffix(".merged") for path in files]
        for path, copy in zip((reference, output), files, strict=True):
            copy.write_text(path.read_text(encoding="utf-8").translate(HEIGHTS), encoding="utf-8")
    return error_rates(scorer, *files)["phones"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("work", type=Path, metavar="WORK_FOLDER", help="keeps the split, the models and their answers")
    parser.add_argument("scorer", type=Path, metavar="SCORE_PY", help="the script that prints word error rates")
    parser.add_argument("peer", type=Path, metavar="PEER_PY", help="the script that trains and runs Phonetisaurus")
    parser.add_argument("--only", nargs="*", choices=SYSTEMS, default=SYSTEMS, help="our systems to run")
    parser.add_argument("--split", choices=["dev", "test"], default="test", help="where accuracy is measured")
    parser.add_argument("--effort", default="1", help="for --best")
    parser.add_argument("--taggers", help="for --best")
    arguments = parser.parse_args()
    arguments.work = arguments.work.resolve()
    arguments.work.mkdir(parents=True, exist_ok=True)
    write_split(arguments.work)
    reference = arguments.work / f"{arguments.split}.tsv"
    errors = {
        name: [error(arguments.scorer, reference, output, merged) for merged in (False, True)]
        for name, output in answers(arguments)
    }
    rows = (
        [name, *(f"{ours:.2f} ({ours / theirs:.2f})" for ours, theirs in zip(own, errors[PEER], strict=True))]
        for name, own in errors.items()
    )
    print(markdown_table(["system", "word errors, phones (ratio to the peer's)", "with mid vowels merged"], rows))
    print(f"\n{len(distinct_words(reference)):,} {arguments.split} words. {describe_machine()}.")


if __name__ == "__main__":
    main()
