"""The Swedish, Norwegian and Danish lexicons of Nordisk Språkteknologi: 51 fields a row, between semicolons."""

import re
from collections.abc import Iterator

from g2p_fst.lexicon.bad_rows import BadRows
from g2p_fst.lexicon.segmenting import Row, interned
from g2p_fst.symbols.notation import BOUNDARY, PRIMARY, SECONDARY

NST_LINE = re.compile(r'(?:[^;]*;){11}[^;"]*"{1,2}[^;"][^;]*(?<!");(?:[^;]*;){14}')

_TRANSCRIPTIONS = slice(11, 24, 4)  # each is followed by three fields about it
_SYMBOL = re.compile(r'""|["%$_]|[^\s¤](?:[`:\\=~0]|\*\S)*')
_MARKS = {'""': [PRIMARY, "²"], '"': [PRIMARY], "%": [SECONDARY], "$": [BOUNDARY], "_": [BOUNDARY]}


def nst_rows(lines: list[str], source: str) -> Iterator[Row]:
    """Here `""` is stress with accent 2, `*` joins a diphthong, `_` parts words and `¤` marks the main one."""
    bad, good = BadRows(source), 0
    for number, line in enumerate(lines, 1):
        fields = line.split(";", _TRANSCRIPTIONS.stop)
        word, variants = fields[0].strip(), list(filter(None, map(_symbols, fields[_TRANSCRIPTIONS])))
        if word and variants:
            good += 1
            yield from ((number, word, symbols) for symbols in variants)
        elif line.strip():
            bad.add(f"{word!r} has no pronunciation in field 12" if word else "the word is missing", number, line)
    bad.report(good)


def _symbols(transcription: str) -> tuple[str, ...]:
    symbols: list[str] = []
    for token in _SYMBOL.findall(transcription):
        if token in _MARKS and symbols[-1:] == [BOUNDARY]:
            symbols.pop()
        symbols += _MARKS.get(token, [token])
    return interned(symbols)
