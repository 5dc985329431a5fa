"""Lexicons as tables: tab-separated, CSV or a workbook, with or without a title and a header."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice, repeat

from g2p_fst.errors import InputError
from g2p_fst.lexicon.segmenting import SAMPLE_SIZE, Written
from g2p_fst.lexicon.text import warn

Cells = tuple[int, list[str]]  # line number, cells

TAB_HINT = "Each line holds a word, one tab, and the pronunciation."
_COLUMN_HINT = "Give two columns, or a header row that names a 'word' and a 'pronunciation' column."
_WORD_HEADING = re.compile(r"(head)?words?|word.?forms?|spelling|orthography|graphemes?|lemma|entry|token", re.I)
_SOUND_HEADING = re.compile(r"(pron|pronunciation|transcription|phone|phoneme|phonetic|ipa|(x-?)?sampa)s?\b.*", re.I)
_ANY_HEADING = re.compile("[A-Z][a-zà-ÿ]{4,}")
_TITLE_ROWS = 10


def delimited_cells(lines: list[str], delimiter: str, source: str) -> Iterator[Cells]:
    """Tab-separated cells are taken literally, unless a spreadsheet has plainly quoted them: SAMPA's stress is `"`."""
    if delimiter == "\t" and not any(re.search(r'\t"""|^"[^\t]+"\t".+"', line) for line in lines[:SAMPLE_SIZE]):
        return enumerate(map(str.split, lines, repeat("\t")), 1)
    return _quoted_cells(lines, delimiter, source)


def _quoted_cells(lines: list[str], delimiter: str, source: str) -> Iterator[Cells]:
    # Line by line, so that a stray quotation mark cannot swallow the entries after it.
    for number, line in enumerate(lines, 1):
        if line.startswith("# ") or (number == 1 and line.startswith("sep=")):
            continue
        try:
            yield number, next(csv.reader([line.rstrip(" ")], delimiter=delimiter, skipinitialspace=True, strict=True))
        except csv.Error as error:
            hint = 'A cell with a quotation mark is written in quotation marks, with the inner one doubled: """a".'
            raise InputError(f"this is not a row of CSV ({error})", source, number, text=line, hint=hint) from None


def written_rows(table: Iterable[Cells], source: str, tabbed: bool = False) -> list[Written]:
    """Each row's word and pronunciation. A blank row, or a `#` comment in a single cell, is passed over."""
    rows = iter(table)
    head = list(islice((row for row in rows if "".join(row[1]).strip() and not _is_comment(row[1])), SAMPLE_SIZE))
    heading: list[str] = []
    columns = None
    for index, (_, cells) in enumerate(head[:_TITLE_ROWS]):
        if columns := _named_columns(cells):
            heading, head = cells, _skip_titles(head[:index], source, headed=True) + head[index + 1 :]
            break
    else:
        head = _skip_unknown_header(_skip_titles(head, source), source)
        _refuse_swapped_columns(head, source)
    word_at, sound_at = columns or (0, 1)
    width = max(len(heading), 2)
    written = []
    for number, cells in chain(head, rows):
        if len(cells) != width:
            if _is_comment(cells):
                continue
            if "".join(cells[width:]).strip():
                cause = f"there are more than {'two' if width == 2 else width} columns"
                raise InputError(cause, source, number, text="  ".join(cells), hint=_COLUMN_HINT)
            if tabbed and len(cells) == 1 and cells[0].strip():
                cause = "there is no tab between word and pronunciation"
                raise InputError(cause, source, number, text=cells[0], hint=TAB_HINT)
            cells = cells + [""] * (width - len(cells))
        word, text = cells[word_at].strip(), cells[sound_at].strip()
        if word and text:
            if cells != heading:  # files joined end to end repeat it
                written.append((number, word, text))
        elif "".join(cells).strip():
            cause = f"{word!r} has no pronunciation" if word else "the word is missing"
            raise InputError(cause, source, number, text="  ".join(cells), hint=TAB_HINT if tabbed else None)
    return written


def _refuse_swapped_columns(head: list[Cells], source: str) -> None:
    def transcribed(cell: str) -> bool:
        return "ˈ" in cell or cell.strip().count(" ") > 1

    swapped = [number for number, cells in head if list(map(transcribed, cells[:2])) == [True, False]]
    if 2 * len(swapped) > len(head):
        hint = "Put the word first, or add a header row that names the 'pronunciation' and the 'word' column."
        raise InputError("the pronunciation seems to stand before the word", source, swapped[0], hint=hint)


def _is_comment(cells: list[str]) -> bool:
    return len(cells) == 1 and cells[0].lstrip().startswith("#")


def _named_columns(cells: list[str]) -> tuple[int, int] | None:
    names = [cell.strip(" #") for cell in cells]
    words = [index for index, name in enumerate(names) if _WORD_HEADING.fullmatch(name)]
    sounds = [index for index, name in enumerate(names) if _SOUND_HEADING.fullmatch(name)]
    if words and sounds:
        return words[0], sounds[0]
    # "phone" and "pron" could be transcriptions; the longer names and those in capitals could not.
    if sounds == [1] and len(names) == 2 and names[0] and re.fullmatch(r"\w{9,}|IPA|(X-)?SAMPA", names[1]):
        return 0, 1
    return None


def _skip_titles(head: list[Cells], source: str, headed: bool = False) -> list[Cells]:
    """Anything above a header is a title. With no header, a title is a first row with one cell of several words."""
    if headed:
        for number, cells in head:
            if "".join(cells[1:]).strip():
                warn(f"this row is above the header, and is skipped: {' '.join(cells).strip()}", source, number)
        return []
    if len(head) > 1 and " " in (title := head[0][1][0].strip()) and not "".join(head[0][1][1:]).strip():
        warn(f"this row is taken for a title, and skipped: {title}", source, head[0][0])
        return head[1:]
    return head


def _skip_unknown_header(head: Sequence[Cells], source: str) -> list[Cells]:
    """A header in any language: its second cell is a capitalised word, and no pronunciation looks like that."""
    capitalised = [len(cells) > 1 and bool(_ANY_HEADING.match(cells[1].strip())) for _, cells in head]
    if len(head) > 1 and capitalised[0] and not any(capitalised[1:]):
        warn(f"this row is taken for a header, and skipped: {' '.join(head[0][1])}", source, head[0][0])
        return list(head[1:])
    return list(head)
