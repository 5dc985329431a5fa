"""Lexicons as tables: tab-separated, CSV or a workbook, with or without a title and a header."""

import csv
import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, repeat
from operator import itemgetter
from typing import Any, NamedTuple

from g2p_fst.errors import InputError
from g2p_fst.lexicon import cldf
from g2p_fst.lexicon.bad_rows import BadRows
from g2p_fst.lexicon.columns import COLUMNS_HINT, NUMBER, Positions, as_stated, by_content, by_heading, leaves_no_choice
from g2p_fst.lexicon.frequencies import commonest_first, frequencies
from g2p_fst.lexicon.segmenting import SAMPLE_SIZE, Written, style_of
from g2p_fst.lexicon.text import warn
from g2p_fst.lexicon.toolkits import without_variant_number

Cells = tuple[int, list[str]]  # line number, cells

TAB_HINT = "Each line holds a word, one tab, and the pronunciation."
_QUOTING_HINT = 'A cell with a quotation mark is written in quotation marks, with the inner one doubled: """a".'
_ANY_HEADING = re.compile("[A-Z][a-zà-ÿ]{4,}")
_TITLE_ROWS = 10


class _Table(NamedTuple):
    heading: list[str]
    rows: Sequence[Cells]
    positions: Positions
    width: int
    """The cells that a row should have."""


class _TabbedLines(Sequence[Cells]):
    """The lines with the given numbers. Each is cut when it is read, as all the cells would take much memory."""

    def __init__(self, lines: list[str], numbers: range) -> None:
        self._lines, self._numbers = lines, numbers

    def __len__(self) -> int:
        return len(self._numbers)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return _TabbedLines(self._lines, self._numbers[index])
        return self._numbers[index], self._lines[self._numbers[index] - 1].split("\t")

    def __iter__(self) -> Iterator[Cells]:
        lines = self._lines[self._numbers.start - 1 : self._numbers.stop - 1 : self._numbers.step]
        return zip(self._numbers, map(str.split, lines, repeat("\t")), strict=True)


def delimited_rows(
    lines: list[str], delimiter: str | None, source: str, columns: tuple[str, str] | None, frequency: str | None = None
) -> list[Written]:
    """With no delimiter, spaces part the cells."""
    bad = BadRows(source)
    cells: Iterable[Cells]
    if delimiter is None:
        cuts = _cuts_before_phones(lines, columns)
        cells = enumerate(([line] if line.startswith("# ") else line.split(None, cuts) for line in lines), 1)
    elif delimiter == "\t" and not any(re.search(r'\t"""|^"[^\t]+"\t".+"', line) for line in lines[:SAMPLE_SIZE]):
        # Taken literally, unless a spreadsheet has plainly quoted them: SAMPA's stress is `"`.
        cells = _TabbedLines(lines, range(1, len(lines) + 1))
    else:
        cells = _quoted_cells(lines, delimiter, bad)
    return written_rows(cells, source, delimiter == "\t", columns, bad, frequency)


def _cuts_before_phones(lines: list[str], columns: tuple[str, str] | None) -> int:
    """Where spaces part both cells and phones, the phones run to the end of the line. -1 cuts at every space."""
    rows = [fields for line in lines[:SAMPLE_SIZE] if (fields := line.split()) and fields[0] != "#"]
    if not (columns and rows and (positions := as_stated(columns, rows[0]))):
        return -1
    word_at, sound_at = positions
    sample = [(0, fields[word_at], fields[sound_at]) for fields in rows if word_at < sound_at < len(fields)]
    return sound_at if sample and style_of(sample) == "spaced" else -1


def _quoted_cells(lines: list[str], delimiter: str, bad: BadRows) -> Iterator[Cells]:
    # Line by line, so that a stray quotation mark cannot swallow the entries after it.
    for number, line in enumerate(lines, 1):
        if line.startswith("# ") or (number == 1 and line.startswith("sep=")):
            continue
        try:
            yield number, next(csv.reader([line.rstrip(" ")], delimiter=delimiter, skipinitialspace=True, strict=True))
        except csv.Error as error:
            bad.add(f"this is not a row of CSV ({error})", number, line, _QUOTING_HINT)


def written_rows(
    cells_by_row: Iterable[Cells],
    source: str,
    tabbed: bool = False,
    columns: tuple[str, str] | None = None,
    bad: BadRows | None = None,
    frequency: str | None = None,
) -> list[Written]:
    """Each row's word and pronunciation. A blank row, or a `#` comment in a single cell, is passed over."""
    bad = bad or BadRows(source)
    every_row = cells_by_row if isinstance(cells_by_row, Sequence) else list(cells_by_row)
    heading, rows, (word_at, sound_at), width = _find_table(every_row, source, columns)
    # A tab is never part of a cell, so a row may end in a remark. A comma too many may have cut a transcription.
    has_remarks = bool(columns) or (tabbed and not heading)
    written, remarked = [], []
    for number, cells in rows:
        if len(cells) != width:
            if _is_comment(cells):
                continue
            if "".join(cells[width:]).strip():
                if not has_remarks or (not columns and _is_displaced(cells[sound_at], cells[-1], rows, sound_at)):
                    cause = f"there are more than {'two' if width == 2 else width} columns"
                    bad.add(cause, number, "  ".join(cells), COLUMNS_HINT)
                    continue
                remarked.append(number)
            if tabbed and len(cells) == 1 and cells[0].strip():
                bad.add("there is no tab between word and pronunciation", number, cells[0], TAB_HINT)
                continue
            cells = cells + [""] * (width - len(cells))
        word, text = cells[word_at].strip(), cells[sound_at].strip()
        if word and text:
            if cells != heading:  # files joined end to end repeat it
                written.append((number, without_variant_number(word) if word[-1] == ")" else word, text))
        elif "".join(cells).strip():
            cause = f"{word!r} has no pronunciation" if word else "the word is missing"
            bad.add(cause, number, "  ".join(cells), COLUMNS_HINT if width > 2 else TAB_HINT if tabbed else None)
    bad.report(len(written))
    if frequency and written:
        written = commonest_first(written, frequencies(rows, heading, frequency, source))
    if written and not columns and (remarked or width > 2) and not leaves_no_choice(heading):
        word, sound = (f"{at + 1} ({heading[at].strip()})" if heading else str(at + 1) for at in (word_at, sound_at))
        message = f"the word is taken from column {word} and the pronunciation from column {sound}"
        number = written[0][0] if width > 2 else remarked[0]
        warn(f"{message}; the rest is ignored. To choose, use --columns", source, number)
    if cldf.is_form_table(heading, sound_at):
        cldf.warn_of_several_languages(heading, rows, source)
        return cldf.sounds_only(written)
    return written


def _find_table(rows: Sequence[Cells], source: str, columns: tuple[str, str] | None) -> _Table:
    head = _filled(rows, SAMPLE_SIZE)
    if not head:
        return _Table([], [], (0, 1), 2)
    numbered = as_stated(columns, []) if columns else None
    for index, (number, cells) in enumerate(head[:_TITLE_ROWS]):
        if positions := as_stated(columns, cells) if columns and not numbered else by_heading(cells):
            _skip_titles(head[:index], source, headed=True)
            positions = numbered or positions
            _refuse_absent_column(positions, head, source)
            return _Table(cells, _from_line(rows, number + 1), positions, max(len(cells), max(positions) + 1))
    if columns and not numbered:
        cause = f"no header row has the columns {columns[0]!r} and {columns[1]!r}"
        raise InputError(cause, source, head[0][0], text="  ".join(head[0][1]), hint=COLUMNS_HINT)
    head = _skip_titles(head, source)
    rows = _from_line(rows, head[0][0])
    sample = [cells for _, cells in _filled(rows[:: max(1, len(rows) // SAMPLE_SIZE)], 2 * SAMPLE_SIZE) or head]
    if numbered:
        _refuse_absent_column(numbered, head, source)
        positions, width = numbered, max(numbered) + 1
    elif 2 * sum(bool("".join(cells[2:]).strip()) for cells in sample) > len(sample):
        if not (positions := by_content(sample)):
            cause = "there are more than two columns, and it is not clear which has the pronunciation"
            raise InputError(cause, source, head[0][0], text="  ".join(head[0][1]), hint=COLUMNS_HINT)
        width = max(Counter(map(len, sample)).most_common(1)[0][0], max(positions) + 1)
    else:
        _refuse_swapped_columns(head, source)
        positions, width = (0, 1), 2
        if len(lengths := set(map(len, sample))) == 1 and any(
            len(cells) > 2 and "".join(cells[2:]).strip() for _, cells in rows
        ):
            width = max(*lengths, 2)  # a column of remarks that is mostly empty
    if _is_unknown_header(head, positions[1]):
        warn(f"this row is taken for a header, and skipped: {' '.join(head[0][1])}", source, head[0][0])
        rows = rows[1:]
    return _Table([], rows, positions, width)


def _filled(rows: Iterable[Cells], most: int) -> list[Cells]:
    return list(islice((row for row in rows if "".join(row[1]).strip() and not _is_comment(row[1])), most))


def _from_line(rows: Sequence[Cells], first: int) -> Sequence[Cells]:
    return rows[bisect_left(rows, first, key=itemgetter(0)) :]


def _is_displaced(cell: str, last: str, rows: Sequence[Cells], sound_at: int) -> bool:
    """Whether a row with a cell too many has something else, such as a part of speech, before its pronunciation."""
    if NUMBER.fullmatch(cell.strip()) and len(cell.strip()) > 1:
        return True
    if not re.fullmatch(r"[^\W\d]{3,}\.?", cell.strip()):
        return False
    usual = [cells[sound_at] for _, cells in rows[:SAMPLE_SIZE] if len(cells) == sound_at + 1]
    spaced = 2 * sum(" " in text for text in usual) > len(usual)
    return bool(usual) and ((spaced and " " in last) or set(cell).isdisjoint("".join(usual)))


def _refuse_absent_column(positions: Positions, head: Sequence[Cells], source: str) -> None:
    if (widest := max(len(cells) for _, cells in head)) <= max(positions):
        cause = f"there is no column {max(positions) + 1}: the rows have {widest}"
        raise InputError(cause, source, head[0][0], text="  ".join(head[0][1]))
    if positions[0] == positions[1]:
        raise InputError("the word and the pronunciation cannot be the same column", source, head[0][0])


def _refuse_swapped_columns(head: list[Cells], source: str) -> None:
    def transcribed(cell: str) -> bool:
        return "ˈ" in cell or cell.strip().count(" ") > 1

    swapped = [number for number, cells in head if list(map(transcribed, cells[:2])) == [True, False]]
    if 2 * len(swapped) > len(head):
        hint = "Use --columns 2,1, or add a header row that names the 'pronunciation' and the 'word' column."
        raise InputError("the pronunciation seems to stand before the word", source, swapped[0], hint=hint)


def _is_comment(cells: list[str]) -> bool:
    return len(cells) == 1 and cells[0].lstrip().startswith("#")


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


def _is_unknown_header(head: Sequence[Cells], sound_at: int) -> bool:
    """A header in any language has a capitalised word above the pronunciations, or a word above phones or figures."""
    if len(head) < 2:
        return False
    capitalised = [len(cells) > sound_at and bool(_ANY_HEADING.match(cells[sound_at].strip())) for _, cells in head]
    if capitalised[0] and not any(capitalised[1:]):
        return True
    first, *others = (cells[sound_at].strip() if len(cells) > sound_at else "" for _, cells in head)
    symbols = " ".join(others).split()
    if re.fullmatch("[a-zà-ÿ]{5,}", first) and len(symbols) > 2 * len(others) and max(map(len, symbols)) < len(first):
        return True
    return len(head[0][1]) > 2 and any(
        name.strip().isalpha() and all(len(cells) > at and NUMBER.fullmatch(cells[at].strip()) for _, cells in head[1:])
        for at, name in enumerate(head[0][1])
    )
