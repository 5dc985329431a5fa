"""Suspects as a table for a spreadsheet, and as a page."""

import csv
import io
from collections.abc import Sequence
from html import escape

from g2p_fst.curation.checking import Suspect

HEADER = ("line", "word", "symbols", "suggestion", "reason")
FORMULA_STARTS = ("=", "+", "-", "@")
_STYLE = """:root { color-scheme: light dark; }
body { font: 15px/1.45 system-ui, sans-serif; margin: 2rem; }
table { border-collapse: collapse; }
th, td { padding: .2rem .6rem; border-bottom: 1px solid #8884; text-align: left; }
th { position: sticky; top: 0; background: Canvas; }"""


def cells(suspect: Suspect) -> tuple[str, str, str, str]:
    return suspect.word, " ".join(suspect.symbols), " ".join(suspect.suggestion), "; ".join(suspect.reasons)


def spreadsheet(suspects: Sequence[Suspect]) -> str:
    """An apostrophe keeps a cell such as -ung from being taken for a formula."""
    text = io.StringIO()
    rows = ([own.line, *("'" * c.startswith(FORMULA_STARTS) + c for c in cells(own))] for own in suspects)
    csv.writer(text, "excel-tab").writerows([HEADER, *rows])
    return "\ufeff" + text.getvalue()


def page(suspects: Sequence[Suspect], title: str) -> str:
    head = "".join(f"<th>{name}</th>" for name in HEADER)
    rows = ("".join(f'<td dir="auto">{escape(c)}</td>' for c in (str(own.line), *cells(own))) for own in suspects)
    body = "".join(f"<tr>{row}</tr>\n" for row in rows)
    return (
        f'<!doctype html>\n<html lang="en">\n<head><meta charset="utf-8"><title>{escape(title)}</title>\n'
        f"<style>{_STYLE}</style></head>\n<body><h1>{escape(title)}</h1>\n"
        f"<table><thead><tr>{head}</tr></thead>\n<tbody>{body}</tbody></table></body></html>\n"
    )
