"""`tokens/variants.tsv`: what writers put in place of an entry's letters."""

import re
import unicodedata
from collections.abc import Iterator
from pathlib import Path

from g2p_fst.grammar.lineage import citation
from g2p_fst.grammar.lines import content_lines
from g2p_fst.grammar.table_files import REMARK_HINT, Table
from g2p_fst.symbols.orthography import Orthography
from g2p_fst.symbols.variants import NOTHING, Variant, is_mark

VARIANTS = "tokens/variants.tsv"
BOTH = "both"

_CARRIER = "◌"
_COMPOSED = range(0xC0, 0x3100)
"""Unicode's letters with a mark built in are all here."""
_HINT = f"A line holds what is written, a tab, what an entry has for it, and perhaps a tab and {BOTH!r}."


def read_variants(folder: Path, orthography: Orthography) -> list[Variant]:
    variants: dict[tuple[str, str], Variant] = {}
    for line in content_lines(folder / VARIANTS, Table(("written", "listed", "direction"))):
        cells = re.split(r"\s*\t\s*| {2,}", re.split(r"\s#", line.text)[0].strip())
        if len(cells) < 2:
            raise line.error("the second column is missing", len(line.text) + 1, _HINT)
        if cells[2:] not in ([], [BOTH]):
            raise line.error(f"{' '.join(cells[2:])!r} cannot follow the two spellings", None, f"{_HINT} {REMARK_HINT}")
        for first, second in ((first, second) for first in cells[0].split() for second in cells[1].split()):
            pair = _letters(first, orthography), _letters(second, orthography)
            for written, listed in (pair, pair[::-1])[: len(cells) - 1]:
                if not written and len(listed) != 1:
                    hint = "Give the letters around it too."
                    raise line.error("only a single character can be left out", None, hint)
                for sides in _with_composed(written, listed):
                    variants.setdefault(sides, Variant(*sides, line.number, citation(line.path, folder)))
    return list(variants.values())


def _letters(text: str, orthography: Orthography) -> str:
    text = unicodedata.normalize("NFC", text).replace(_CARRIER, "").replace(NOTHING, "")
    return orthography.lower(text) if orthography.fold_case else text


def _with_composed(written: str, listed: str) -> Iterator[tuple[str, str]]:
    """What holds for a mark on its own holds for the letters that have it built in."""
    yield written, listed
    if len(mark := written + listed) == 1 and is_mark(mark):
        for letter in map(chr, _COMPOSED):
            if mark in (parts := unicodedata.normalize("NFD", letter))[1:] and letter.isalpha():
                plain = unicodedata.normalize("NFC", parts.replace(mark, ""))
                yield (letter, plain) if written else (plain, letter)
