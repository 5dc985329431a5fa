"""Pronouncing dictionaries as files.

tsv      word<TAB>symbols separated by spaces
cmudict  word and symbols separated by spaces, `word(2)` for a variant, comments after `#` or `;;;`
ipa      word<TAB>unsegmented IPA, `|` between variants; if it marks stress, an unmarked monosyllable gets ˈ
"""

import gc
import re
import sys
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from functools import cache
from itertools import islice
from pathlib import Path

from g2p_fst.errors import InputError
from g2p_fst.lexicon.entries import Entry
from g2p_fst.lexicon.ipa import is_nucleus, segmenter
from g2p_fst.lexicon.notation import PRIMARY, SECONDARY
from g2p_fst.lexicon.text import read_text

FORMATS = ("tsv", "cmudict", "ipa")

_Row = tuple[int, str, tuple[str, ...]]  # line number, word, symbols

_LINES_TO_DETECT = 200
_CMUDICT_VARIANT = re.compile(r"(?<=.)\(\d+\)$")
_CMUDICT_COMMENT = re.compile(r"^;;;|^#+(?:\s|$)|\s#")  # "#HASH-MARK" and ";SEMI-COLON" are words
_TAB_HINT = "Each line holds a word, one tab, and the pronunciation."


def read_lexicon(path: str | Path, format: str | None = None, phones: Collection[str] = ()) -> list[Entry]:
    """The file's entries in order, without exact repeats. The format is detected unless it is given.

    `phones` names the letter sequences that are one symbol in unsegmented IPA.
    """
    if format is not None and format not in FORMATS:
        raise InputError(f"unknown lexicon format {format!r}", path, hint=f"The formats are {', '.join(FORMATS)}.")
    source, lines = str(path), read_text(path).split("\n")
    format = format or _detect_format(lines)
    if format == "cmudict":
        rows = _cmudict_rows(lines, source)
    elif format == "ipa":
        rows = _ipa_rows(lines, source, segmenter(phones))
    else:
        rows = ((number, word, _interned(symbols.split())) for number, word, symbols in _columns(lines, source))
    with _collector_paused():
        entries = _distinct_entries(rows, source)
    if not entries:
        raise InputError("the lexicon has no entries", path, hint=_TAB_HINT)
    return entries


def _detect_format(lines: list[str]) -> str:
    sample = list(islice((line for line in lines if line.strip() and line[0] not in "#;"), _LINES_TO_DETECT))
    columns = [line.strip().split("\t")[:2] for line in sample if "\t" in line.strip()]
    if 2 * len(columns) < len(sample):
        return "cmudict"
    # Read as tsv, each unsegmented transcription would silently become one giant symbol.
    segment = segmenter()
    unsegmented = sum(len(word) > 1 and " " not in text and len(segment(text)) > 2 for word, text in columns)
    return "ipa" if 2 * unsegmented > len(columns) else "tsv"


def _columns(lines: list[str], source: str) -> Iterator[tuple[int, str, str]]:
    """Line number, word and pronunciation of each line that is neither blank nor a tabless `#` comment."""
    for number, line in enumerate(lines, 1):
        word, tab, text = line.partition("\t")
        word, text = word.strip(), text.rstrip()
        if word and text and "\t" not in text:
            yield number, word, text
        elif (word or text) and (tab or not word.startswith("#")):
            raise InputError(_column_fault(word, tab, text), source, number, text=line, hint=_TAB_HINT)


def _column_fault(word: str, tab: str, text: str) -> str:
    if not tab:
        return "there is no tab between word and pronunciation"
    if not word:
        return "the word is missing"
    return "there are more than two columns" if text else f"{word!r} has no pronunciation"


def _ipa_rows(lines: list[str], source: str, segment: Callable[[str], list[str]]) -> Iterator[_Row]:
    @cache  # inflections and compounds repeat the stretches between stress marks
    def symbols_of(stretch: str) -> tuple[str, ...]:
        return _interned(segment(stretch))

    marks_stress = any(PRIMARY in line for line in lines)
    for number, word, text in _columns(lines, source):
        for variant in text.split("|"):
            symbols: tuple[str, ...] = ()
            for stretch in variant.strip(" /[]").replace(PRIMARY, " ˈ").replace(SECONDARY, " ˌ").split():
                symbols += symbols_of(stretch)
            if not symbols:
                raise InputError(f"{word!r} has an empty pronunciation", source, number, text=lines[number - 1])
            if marks_stress and PRIMARY not in variant and _is_unmarked_monosyllable(symbols):
                symbols = (PRIMARY, *symbols)
            yield number, word, symbols


def _is_unmarked_monosyllable(symbols: tuple[str, ...]) -> bool:
    """Dictionaries leave out the stress mark where there is only one syllable to bear it."""
    return SECONDARY not in symbols and sum(map(is_nucleus, symbols)) == 1


def _cmudict_rows(lines: list[str], source: str) -> Iterator[_Row]:
    for number, line in enumerate(lines, 1):
        fields = (_CMUDICT_COMMENT.split(line, 1)[0] if "#" in line or ";" in line else line).split()
        if len(fields) == 1:
            raise InputError(f"{fields[0]!r} has no pronunciation", source, number, text=line)
        if fields:
            yield number, _CMUDICT_VARIANT.sub("", fields[0]), _interned(fields[1:])


def _interned(symbols: list[str]) -> tuple[str, ...]:
    return tuple(map(sys.intern, symbols))


def _distinct_entries(rows: Iterator[_Row], source: str) -> list[Entry]:
    entries: dict[tuple[str, tuple[str, ...]], Entry] = {}
    for number, word, symbols in rows:
        entries.setdefault((word, symbols), Entry(word, symbols, source, number))
    return list(entries.values())


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Entries hold no cycles, and the garbage collector would otherwise scan them again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
