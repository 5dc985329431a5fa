"""`exceptions.tsv`: pronunciations written out by the grammar's author."""

import re
from collections.abc import Collection
from pathlib import Path
from typing import NamedTuple

from g2p_fst.errors import suggestion
from g2p_fst.grammar.lines import Line, Skip, UnknownSymbol, content_lines
from g2p_fst.grammar.table_files import REMARK_HINT, TITLE_HINT, Table, order_hint
from g2p_fst.lexicon.entries import Entry

WHOLE_WORD = "word"


class ExceptionLine(NamedTuple):
    entry: Entry
    scope: str
    """The third column: empty, WHOLE_WORD, or a category and class."""
    line: Line


def exceptions_table(symbols: Collection[str]) -> Table:
    return Table(("word", "pronunciation", "scope"), frozenset(symbols))


def read_exceptions(path: Path, symbols: Collection[str], skip: Skip) -> list[ExceptionLine]:
    exceptions = {}
    for line in content_lines(path, exceptions_table(symbols)):
        cells, scope = [cell.strip() for cell in re.split(r"(?:  |\t)#", line.text)[0].rstrip().split("\t")], ""
        # Tabs may also stand between the symbols.
        if len(cells) == 3 and cells[1] and (cells[2] not in symbols or " " in cells[1]):
            is_scope = not all(name in symbols for name in cells[2].split()) or cells[2][0].isupper()
            scope = cells[2] * is_scope
        try:
            entry = parse_entry(line._replace(text="\t".join(line.text.split("\t")[:2])) if scope else line, symbols)
            exceptions[entry.word, entry.symbols] = ExceptionLine(entry, "" if scope == "-" else scope, line)
        except UnknownSymbol as error:
            skip(error)
    return list(exceptions.values())


def parse_entry(line: Line, symbols: Collection[str]) -> Entry:
    """A `word<TAB>symbols` line, with every symbol checked."""
    word, tab, rest = line.text.partition("\t")
    tokens = list(re.finditer(r"\S+", re.split(r"(?:  |\t)#", rest)[0]))
    if not tab or not word.strip() or not tokens:
        hint = f"A line holds a word, a tab, and symbols with spaces between them. {TITLE_HINT}"
        cause = "there is no word" if not word.strip() else "there is no tab with a pronunciation after it"
        raise line.error(cause, len(line.text.split()[0]) + 1 if word.strip() else 1, hint)
    for token in tokens:
        if token[0] not in symbols:
            advice = suggestion(token[0], symbols, "Add it to phones.txt. Symbols in a row need spaces between them.")
            if "\t" in rest[: token.start()].lstrip():
                advice = f"{advice} {REMARK_HINT}"
            raise line.unknown(
                f"unknown symbol {token[0]!r}", len(word) + token.start() + 2, order_hint(word, symbols) or advice
            )
    return Entry(word.strip(), tuple(token[0] for token in tokens), str(line.path), line.number)
