"""A lexicon is a list of entries."""

from typing import NamedTuple

FORMATS = (
    "tsv",
    "ipa",
    "sampa",
    "csv",
    "xlsx",
    "cmudict",
    "kaldi",
    "marytts",
    "festival",
    "nettalk",
    "pls",
    "lift",
    "toolbox",
)


class Entry(NamedTuple):
    """One pronunciation of one word, both in NFC, with the place where it was written."""

    word: str
    symbols: tuple[str, ...]
    source: str = ""
    line: int = 0
