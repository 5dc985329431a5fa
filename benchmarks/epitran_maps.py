"""How often grammars from `fst init --epitran` give Epitran's own answer, spaces aside.

With --words, on the dev.tsv of each folder in it that is named by an Epitran code. Without, on random strings of
each map's graphemes, for every map or for the given ones.
"""

import argparse
import tempfile
import unicodedata
import warnings
from functools import cache
from pathlib import Path

import panphon
from epitran.simple import SimpleEpitran
from harness import distinct_words, markdown_table

import g2p_fst
from g2p_fst.induction.from_epitran.converting import made_up_words
from g2p_fst.induction.from_epitran.source import codes, data_folder, read_language

MADE_UP_WORDS = 500


def agreement(code: str, words: list[str] | None) -> tuple[str, str, str]:
    """The number of words, the share with Epitran's answer, and the shortest word without it or why none was tried."""
    with tempfile.TemporaryDirectory() as folder:
        try:
            model = g2p_fst.compile(g2p_fst.init(folder, epitran=code), Path(folder, "model.far"))
        except g2p_fst.InputError as error:
            return "0", "refused", error.cause
        words = words or made_up_words(read_language(code, data_folder()), MADE_UP_WORDS, seed=2)
        found = model.pronounce_all(words)
    ours = [unicodedata.normalize("NFC", "".join(own[0].symbols)) if own else "" for own in found]
    theirs = ["".join(answer.split()) for answer in map(SimpleEpitran(code).transliterate, words)]
    differing = sorted(
        (row for row in zip(words, ours, theirs, strict=True) if row[1] != row[2]), key=lambda r: len(r[0])
    )
    example = "{}: [{}] for [{}]".format(*differing[0]) if differing else ""
    return str(len(words)), f"{100 - 100 * len(differing) / len(words):.1f}", example


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("codes", nargs="*")
    parser.add_argument("--words", type=Path, help="a folder such as few-words")
    arguments = parser.parse_args()
    panphon.FeatureTable = cache(panphon.FeatureTable)  # Epitran would read it for each map, which takes a second
    warnings.simplefilter("ignore", g2p_fst.G2PWarning)
    lexicons = {path.parent.name: path for path in sorted(arguments.words.glob("*/dev.tsv"))} if arguments.words else {}
    print(markdown_table(("map", "words", "as Epitran", "example or reason"), []))
    for code in arguments.codes or lexicons or codes(data_folder()):
        row = agreement(code, distinct_words(lexicons[code]) if code in lexicons else None)
        print("|", " | ".join((code, *row)), "|", flush=True)


if __name__ == "__main__":
    main()
