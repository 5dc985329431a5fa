"""From a pronunciation as it is written to its symbols.

spaced  symbols with spaces between them, taken as they are
ipa     unsegmented IPA, `|` between variants; if any marks stress, an unmarked monosyllable gets ˈ
sampa   unsegmented SAMPA or X-SAMPA; the phones keep their spelling, and the marks become ˈ ˌ .
"""

import re
import sys
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cache

from g2p_fst.errors import InputError
from g2p_fst.symbols.ipa import is_nucleus, segmenter
from g2p_fst.symbols.notation import BOUNDARY, MARKS, PRIMARY, SECONDARY

Written = tuple[int, str, str]  # line number, word, pronunciation
Row = tuple[int, str, tuple[str, ...]]  # line number, word, symbols

SAMPLE_SIZE = 200

_SAMPA_MARKS = {'"': PRIMARY, "'": PRIMARY, "%": SECONDARY, ",": SECONDARY} | dict.fromkeys(".-$", BOUNDARY)
_ONLY_IN_SAMPA = re.compile(r"""[A-Z0-9@{}&?:"'%\\~]""")
# After an underscore, these letters are diacritics or tones; any other is the second half of a tied pair.
_SAMPA_DIACRITIC = r"""_(?:[TB]\d|[0-9]+|[^\s.$])|[\\`:~=\u0300-\u036fː]"""


def style_of(sample: Sequence[Written]) -> str:
    """Read as spaced, each unsegmented transcription would silently become one giant symbol."""
    segment = segmenter()
    unsegmented = sum(len(word) > 1 and " " not in text and len(segment(text)) > 2 for _, word, text in sample)
    if 2 * unsegmented <= len(sample):
        return "spaced"
    texts = "".join(text for _, _, text in sample)
    return "sampa" if texts.isascii() and _ONLY_IN_SAMPA.search(texts) else "ipa"


def segmented(written: Sequence[Written], style: str | None, phones: Collection[str], source: str) -> Iterator[Row]:
    style = style or style_of(written[:SAMPLE_SIZE])
    if style == "ipa":
        return _ipa_rows(written, phones, source)
    if style == "sampa":
        return _sampa_rows(written, phones, source)
    return ((number, word, interned(text.split())) for number, word, text in written)


def interned(symbols: Iterable[str]) -> tuple[str, ...]:
    return tuple(map(sys.intern, symbols))


def syllabified(syllables: Iterable[tuple[str, Sequence[str]]]) -> tuple[str, ...]:
    """The symbols of (stress digit, phones) pairs. A stress mark is a boundary too."""
    symbols: list[str] = []
    for stress, phones in syllables:
        mark = {"1": PRIMARY, "2": SECONDARY}.get(stress, BOUNDARY)
        if phones:
            symbols += [mark, *phones] if symbols or mark != BOUNDARY else phones
    return interned(symbols)


def _ipa_rows(written: Sequence[Written], phones: Collection[str], source: str) -> Iterator[Row]:
    segment = segmenter(phones)

    @cache  # inflections and compounds repeat the stretches between stress marks
    def symbols_of(stretch: str) -> tuple[str, ...]:
        return interned(segment(stretch))

    marks_stress = any(PRIMARY in text for _, _, text in written)
    for number, word, text in written:
        for variant in text.split("|"):
            symbols: tuple[str, ...] = ()
            for stretch in variant.strip(" /[]").replace(PRIMARY, " ˈ").replace(SECONDARY, " ˌ").split():
                symbols += symbols_of(stretch)
            if not symbols:
                raise InputError(f"{word!r} has an empty pronunciation", source, number, text=f"{word} {text}")
            if marks_stress and PRIMARY not in variant and _is_unmarked_monosyllable(symbols):
                symbols = (PRIMARY, *symbols)
            yield number, word, symbols


def _is_unmarked_monosyllable(symbols: tuple[str, ...]) -> bool:
    """Dictionaries leave out the stress mark where there is only one syllable to bear it."""
    return SECONDARY not in symbols and sum(map(is_nucleus, symbols)) == 1


def _sampa_rows(written: Sequence[Written], phones: Collection[str], source: str) -> Iterator[Row]:
    marks, diacritic = dict(_SAMPA_MARKS), _SAMPA_DIACRITIC
    if any('"' in text.replace('_"', "") for _, _, text in written):
        del marks["'"]  # where " is the stress mark, ' is palatalisation
        diacritic += "|'"
    mark = f"[{re.escape(''.join(marks))}ˈˌ]"
    sample = written[:SAMPLE_SIZE]
    if 2 * sum(" " in text for _, _, text in sample) > len(sample):
        phone = r"\S+"
    else:
        start = "|".join([*map(re.escape, sorted(phones, key=len, reverse=True)), r"\S\\?\S\\?\)", r"\S"])
        phone = f"(?:{start})(?:{diacritic})*"
    segment = re.compile(f"{mark}|{phone}").findall
    for number, word, text in written:
        symbols: list[str] = []
        for token in segment(text[1:-1] if text[0] + text[-1] in ("//", "[]") else text):
            symbol = marks.get(token, token)
            if symbol in MARKS and symbols[-1:] == [BOUNDARY]:
                symbols.pop()
            symbols.append(symbol)
        if MARKS.issuperset(symbols):
            raise InputError(f"{word!r} has an empty pronunciation", source, number, text=f"{word} {text}")
        yield number, word, interned(symbols)
