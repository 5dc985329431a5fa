"""Lexicons as xlsx workbooks."""

import io
import unicodedata
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any, NamedTuple

from g2p_fst.errors import InputError
from g2p_fst.lexicon.segmenting import Written
from g2p_fst.lexicon.spreadsheets import written_rows
from g2p_fst.lexicon.text import LARGEST_FILE, visible, warn

MOST_CELLS = 50_000_000
"""Filled rows times filled columns."""
_CONVERSIONS = {"b": "a truth value", "d": "a date or time", "e": "an error value"}
_EXPORT_HINT = "Save the words and their pronunciations as CSV."


class _Cell(NamedTuple):
    text: str
    kind: str


_Sheet = dict[int, dict[int, _Cell]]  # by row and column, from 1


def workbook_rows(
    content: bytes, source: str, chosen: tuple[str, str] | None = None, frequency: str | None = None
) -> list[Written]:
    """The words and pronunciations of the sheet that has the most rows."""
    sheets = _sheets(content, source)
    filled = sorted((title for title, rows in sheets.items() if rows), key=lambda title: -len(sheets[title]))
    if len(filled) > 1:
        warn(f"only the sheet {filled[0]!r} is read, not {', '.join(map(repr, filled[1:]))}", source, 1)
    sheet = sheets[filled[0]] if filled else {}
    columns = sorted({1, 2}.union(*sheet.values()))
    if chosen or frequency:  # the user counts empty columns too
        columns = list(range(1, columns[-1] + 1))
    if len(sheet) * len(columns) > MOST_CELLS:
        raise InputError(f"the table is too large (over {MOST_CELLS:,} cells)", source, hint=_EXPORT_HINT)
    blank = _Cell("", "")
    table = ((number, [row.get(column, blank).text for column in columns]) for number, row in sheet.items())
    written = written_rows(
        ((number, _trimmed(cells)) for number, cells in table), source, columns=chosen, frequency=frequency
    )
    for number, *used in written:
        for text, kind in sheet[number].values():
            if kind in _CONVERSIONS and text in used:
                message = f"the spreadsheet has made {_CONVERSIONS[kind]} of what was typed; it is read as {text!r}"
                warn(f"{message}. Format the column as text, and type it again", source, number)
    return written


def _trimmed(cells: list[str]) -> list[str]:
    """A comment is known by having only one cell."""
    return cells if any(cells[1:]) else cells[:1]


def _sheets(content: bytes, source: str) -> dict[str, _Sheet]:
    import openpyxl

    try:
        if sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(content)).infolist()) <= LARGEST_FILE:
            with warnings.catch_warnings(action="ignore"):  # about styles that it ignores
                book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
                return {sheet.title: dict(_filled_rows(book, sheet)) for sheet in book.worksheets}
    except Exception as error:  # a damaged workbook raises whatever its zip or XML parser does
        raise InputError(f"this is not a readable xlsx workbook ({error})", source) from None
    raise InputError(f"the workbook is too large (over {LARGEST_FILE:,} bytes unpacked)", source, hint=_EXPORT_HINT)


def _filled_rows(book: Any, sheet: Any) -> Iterator[tuple[int, dict[int, _Cell]]]:
    # openpyxl's public iterators make up every row and cell before the last one, however far off that is.
    from openpyxl.worksheet._reader import WorkSheetParser

    with sheet._get_source() as xml:
        parser = WorkSheetParser(xml, sheet._shared_strings, True, book.epoch, book._date_formats)
        for number, cells in parser.parse():
            if row := {cell["column"]: _cell(cell) for cell in cells if cell["value"] is not None}:
                yield number, row


def _cell(parsed: dict[str, Any]) -> _Cell:
    return _Cell(" ".join(unicodedata.normalize("NFC", visible(str(parsed["value"]))).split()), parsed["data_type"])
