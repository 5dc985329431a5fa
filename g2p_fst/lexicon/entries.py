"""A lexicon is a list of entries, kept in a file of some format."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from g2p_fst.errors import InputError

FORMATS = (
    "tsv",
    "ipa",
    "sampa",
    "csv",
    "xlsx",
    "cmudict",
    "kaldi",
    "htk",
    "marytts",
    "festival",
    "nettalk",
    "nst",
    "pls",
    "lift",
    "toolbox",
)
TABLES = (None, "tsv", "ipa", "sampa", "csv", "xlsx")


class Layout(NamedTuple):
    """What the user has said about a file, beyond its format. It goes wherever the name of a format does."""

    format: str | None
    columns: tuple[str, str] | None = None
    """The word's and the pronunciation's: each a heading, or a number from 1."""
    frequency: str | None = None
    """The column that orders a word's pronunciations."""
    symbols: tuple[tuple[str, str], ...] = ()
    """What stands in the pronunciations, and what is read for it."""
    encoding: str | None = None


Format = str | Layout | None
"""How to read a lexicon. None leaves it all to detection."""


class Entry(NamedTuple):
    """One pronunciation of one word, both in NFC, with the place where it was written."""

    word: str
    symbols: tuple[str, ...]
    source: str = ""
    line: int = 0


def layout_of(format: str | None, columns: str | Sequence[str | int] | None) -> Format:
    """`columns` are the word's and the pronunciation's, as in `"1,3"` or `("ortho", "phon")`."""
    if columns is None:
        return format
    if format not in TABLES:
        raise InputError(f"columns can be chosen only in a table, not in the format {format!r}")
    return Layout(format, _split_columns(columns))


def _split_columns(columns: str | Sequence[str | int]) -> tuple[str, str]:
    names = [str(name).strip() for name in (columns.split(",") if isinstance(columns, str) else columns)]
    if len(names) != 2 or not all(names) or names[0] == names[1] or any(re.fullmatch(r"0+|-\d+", n) for n in names):
        cause = f"the columns must be two different names, or numbers from 1, not {columns!r}"
        raise InputError(cause, hint="Give the word's and then the pronunciation's, as in 1,3 or ortho,phon.")
    return names[0], names[1]
