"""A table's column of frequencies, which says which of a word's pronunciations comes first."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from g2p_fst.errors import InputError, suggestion
from g2p_fst.lexicon.cells import Written
from g2p_fst.lexicon.columns import NUMBER, position_of


def frequencies(
    rows: Sequence[tuple[int, list[str]]], heading: Sequence[str], column: str, source: str
) -> dict[int, float]:
    """By line number. An empty cell is left out."""
    at = position_of(column, heading)
    if at is None or at < 0 or not any(at < len(cells) for _, cells in rows):
        raise InputError(
            f"there is no column {column!r} to take frequencies from", source, hint=suggestion(column, heading)
        )
    found = {}
    for number, cells in rows:
        if at < len(cells) and (text := cells[at].strip()) and cells != heading:
            if not NUMBER.fullmatch(text):
                raise InputError(f"a frequency is a number, not {text!r}", source, number)
            found[number] = float(text.replace(",", "."))
    return found


def commonest_first(written: Sequence[Written], by_line: Mapping[int, float]) -> list[Written]:
    """Rows that say the same add up. Words keep their order, and so do pronunciations that are as common."""
    totals, firsts = defaultdict[tuple[str, str], float](float), dict[str, int]()
    for number, word, text in written:
        totals[word, text] += by_line.get(number, 0)
        firsts.setdefault(word, number)
    return sorted(written, key=lambda row: (firsts[row[1]], -totals[row[1], row[2]]))
