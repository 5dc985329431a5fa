"""A grammar's tables as spreadsheets save them: with a header, quoted cells, remarks and failed formulas.

Each row is rewritten as it would have been typed, so that inheritance and the readers know only that form.
"""

import re
from collections.abc import Collection, Iterator
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from g2p_fst.errors import InputError
from g2p_fst.lexicon.text import warn

REMARK_HINT = "A remark starts with #, or stands in a column that a header row names 'note'."
TITLE_HINT = "A title starts with #, or stands above a header row."

_TITLE_ROWS = 10
_QUOTED = re.compile(r'"(?:[^"]|"")*"')
_COMMENT = re.compile(r"(?:^ *|  )#")
_STATEMENT = re.compile(r" *(?:include|drop:|replace:|before:|after:) +\S")
_FAILED_FORMULA = re.compile(
    r"#(?:N/[AD]|NV|N/B|¡?(?:DIV/0|NULL?|NULO|NUM|REF|VALUE|VALOR|VALEUR|NOMBRE|WERT|ZAHL|BEZUG|SPILL|CALC|ERROR)!"
    r"|¿?(?:NAME|NOM|NOME|NOMBRE)\?|Н/Д|(?:ДЕЛ/0|ЗНАЧ|ССЫЛКА|ЧИСЛО)!|ИМЯ\?)|Err:\d{3}"
)
_REMARK = re.compile(r"(?:note|remark|comment|gloss|meaning|source|status|checked|id)s?|")
_SYNONYMS = {
    "pronunciation": ("pron", "ipa", "sampa", "x-sampa", "transcription", "phones", "phonemes", "symbols"),
    "word": ("spelling", "orthography", "headword", "form"),
    "form": ("stem", "affix", "word"),
    "category": ("pos", "part of speech"),
    "cost": ("weight",),
}


class Table(NamedTuple):
    columns: tuple[str, ...]
    """In the order that they have without a header. A header must name the first two."""
    symbols: Collection[str] = ()
    """A quotation mark in one of these does not quote a cell."""


class _Header(NamedTuple):
    number: int
    cells: list[str]
    places: list[int | None]
    """Of each of the table's columns."""


def typed_rows(texts: list[str], path: Path, table: Table) -> Iterator[str]:
    """A text for each of the file's lines, with tabs between the table's columns and any remark as a comment."""
    _refuse_other_delimiters(texts, path)
    header = _header(texts, table)
    for number, text in enumerate(texts, 1):
        if not (header or '"' in text or "#" in text or "Err:" in text) or _STATEMENT.match(text):
            yield text
            continue
        cells = _cells(text, table, has_header=bool(header))
        if not "".join(cells).strip() or _is_comment(cells):
            yield "\t".join(cells)
        elif header and number < header.number and not "".join(cells[1:]).strip():
            warn(f"this row is taken for a title, and skipped: {cells[0]}", path, number)
            yield "#"
        elif header and cells == header.cells:
            _warn_of_unread_columns(header, path, number, table)
            yield "#"
        else:
            cells = _arranged(cells, header, path, number) if header and number > header.number else cells
            _check_cells(cells, path, number, table)
            yield "\t".join(cells)


def as_saved(row: str, texts: list[str], number: int | None, table: Table) -> str:
    """The reverse of `typed_rows`, for a row that replaces line `number` and keeps its remarks, or else is new."""
    header = _header(texts, table)
    if not header or not row or row.startswith("#") or (number and number < header.number):
        return row
    cells = texts[number - 1].rstrip("\r\n").split("\t") if number else []
    cells += [""] * (len(header.cells) - len(cells))
    values = re.split(r"(?:  |\t)#", row)[0].split("\t")
    for place, value in zip(header.places, values, strict=False):
        if place is not None:
            comment = _COMMENT.search(cells[place])
            cells[place] = value + (cells[place][comment.start() :] if comment else "")
    return "\t".join(cells).rstrip("\t")


def order_hint(word: str, symbols: Collection[str]) -> str | None:
    """For a row whose pronunciation has an unknown symbol."""
    if " " in word.strip() and all(piece in symbols for piece in word.split()):
        return "The pronunciation seems to stand before the word. Swap them, or name the columns in a header row."
    return None


def _is_comment(cells: list[str]) -> bool:
    return cells[0].lstrip().startswith("#") and not _FAILED_FORMULA.fullmatch(cells[0].strip())


def _cells(text: str, table: Table, has_header: bool) -> list[str]:
    """Quotation marks are also SAMPA's stress, and punctuation, so they are removed only where they plainly quote."""
    cells = text.rstrip().split("\t")
    if '"' not in text:
        return cells
    quoted = [bool(_QUOTED.fullmatch(cell.strip())) for cell in cells]

    def is_plainly_quoted(place: int, cell: str) -> bool:
        inner = cell[1:-1]
        if all(symbol in table.symbols for symbol in cell.split()):
            return False
        if place == 0 and not has_header:
            return '""' in inner or inner.startswith("#") or any(quoted[1:])
        return (place > 0 and quoted[0]) or '""' in inner or not (inner.endswith((" ", "_")) or not inner)

    return [
        cell.strip()[1:-1].replace('""', '"') if quoted[place] and is_plainly_quoted(place, cell.strip()) else cell
        for place, cell in enumerate(cells)
    ]


def _header(texts: list[str], table: Table) -> _Header | None:
    rows = ((number, _cells(text, table, True)) for number, text in enumerate(texts, 1) if text.strip())
    for number, cells in islice((row for row in rows if not _is_comment(row[1])), _TITLE_ROWS):
        names = [cell.strip().lower() for cell in cells]
        places = [
            next((names.index(name) for name in (column.lower(), *_SYNONYMS.get(column, ())) if name in names), None)
            for column in table.columns
        ]
        if None not in places[:2]:
            return _Header(number, cells, places)
    return None


def _warn_of_unread_columns(header: _Header, path: Path, number: int, table: Table) -> None:
    """It may be a misspelt name."""
    for place, name in enumerate(map(str.strip, header.cells)):
        if place not in header.places and not _REMARK.fullmatch(name.lower()) and not name.startswith("#"):
            warn(f"the column {name!r} is taken for remarks; those read are {', '.join(table.columns)}", path, number)


def _arranged(cells: list[str], header: _Header, path: Path, number: int) -> list[str]:
    comment = ""
    for place, cell in enumerate(cells):
        is_remark = place < len(header.cells) and place not in header.places
        if is_remark and cell.startswith('"') and cell.count('"') % 2:
            hint = "Remove the line break, or the quotation mark that opens the cell."
            raise InputError("a quoted cell runs over the end of the line", path, number, hint=hint)
        if not is_remark and (found := _COMMENT.search(cell)) and not _FAILED_FORMULA.fullmatch(cell.strip()):
            comment = " ".join([cell[found.end() :], *cells[place + 1 :]]).strip()
            cells = [*cells[:place], cell[: found.start()]]
            break
    if extra := " ".join(cells[len(header.cells) :]).strip():
        cause = f"the header on line {header.number} names no column for {extra!r}"
        raise InputError(cause, path, number, text="\t".join(cells), hint=REMARK_HINT)
    values = [cells[place] if place is not None and place < len(cells) else "" for place in header.places]
    while values and not values[-1].strip():
        values.pop()
    remarks = [cell for place, cell in enumerate(cells) if place not in header.places]
    remark = " ".join(" ".join([*remarks, comment]).split())
    return [*values, f"# {remark}"] if remark else values


def _check_cells(cells: list[str], path: Path, number: int, table: Table) -> None:
    for place, cell in enumerate(map(str.strip, cells)):
        if _FAILED_FORMULA.fullmatch(cell):
            what = f"the {table.columns[place]}" if place < len(table.columns) else "a cell"
            hint = "Mend the formula. If the cell is text that starts with - + or =, format it as text and retype it."
            column = sum(map(len, cells[:place])) + place + 1
            raise InputError(f"{what} is a spreadsheet's error, {cell}", path, number, column, "\t".join(cells), hint)
        if _COMMENT.search(cell):
            break
    if re.fullmatch(r'"[^"]*[,; ][^"]*"', cells[0]):
        warn(
            f"the quotation marks are read as part of {cells[0]}; remove them if a spreadsheet added them", path, number
        )


def _refuse_other_delimiters(texts: list[str], path: Path) -> None:
    def rows() -> Iterator[tuple[int, str]]:
        for number, text in enumerate(texts, 1):
            if text.strip() and not text.lstrip(' "').startswith("#") and not _STATEMENT.match(text):
                yield number, text

    for name, delimiter in (("semicolons", ";"), ("commas", r"(?<!\d),|,(?!\d)"), ("bars", r"\|")):
        if all(re.search(delimiter, text) and not re.search(r"\t|\S  +[^#\s]", text) for _, text in rows()):
            for number, text in rows():
                hint = "Save the table as tab-separated text."
                raise InputError(f"the cells have {name} between them, not tabs", path, number, text=text, hint=hint)
