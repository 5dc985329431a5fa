"""The last check on a lexicon whose layout was guessed: are these phones at all?"""

import re
import unicodedata
from collections.abc import Callable, Sequence

from g2p_fst.errors import InputError
from g2p_fst.lexicon.entries import Entry

_SAMPLE_SIZE = 400
_HINT = (
    "If another column has the pronunciation, name it, as in --columns 1,3."
    " If these are phones, state the format, as in --lexicon-format tsv."
)
_FRACTION = re.compile(r"[-+]?\d*[.,]\d+(?:[eE][-+]?\d+)?")
_INTEGER = re.compile(r"[-+]?[0-9]+")
_FIGURES = re.compile(r"[-+.,:/%ˌ0-9]*[0-9][-+.,:/%ˌ0-9]*")
_SYNTAX = re.compile(r".*;|[-=]+>|→|\w+,|</\w+>.*")
_SEPARATORS = frozenset(["=", ":", ",", "|", "/", "-", "--", "::", ":=", "–", "—"])
_PUNCTUATION = re.compile(r"[-!#()*+,/:;<=>\[\]_|]+")
_PHONETIC = re.compile(r"[\d\u0250-\u02ff\u0361@_]")


def refuse_implausible(entries: Sequence[Entry], source: str) -> None:
    """Looks at a sample from all through the file, so the cost does not grow with it."""
    sample = entries[:: max(1, len(entries) // _SAMPLE_SIZE)]
    for fault, find in (
        ("its phones would include numbers", _numbers),
        ("its phones would include punctuation", _punctuation),
        ("its phones would include whole words", _words),
        ("its pronunciations would start with a label, such as a part of speech", _labels),
        ("its words would end in punctuation", _punctuated_words),
    ):
        if found := find(sample):
            cause = f"this does not read as a pronouncing dictionary: {fault}"
            text = f"{found[0].word} → {' '.join(found[0].symbols)}"
            raise InputError(cause, source, found[0].line, text=text, hint=_HINT)


def _numbers(sample: Sequence[Entry]) -> list[Entry]:
    """Digits alone prove nothing: they are tones, and vowels in SAMPA. But neither comes in dozens of kinds."""
    integers = {symbol for entry in sample for symbol in entry.symbols if _INTEGER.fullmatch(symbol)}
    return (
        _if_over(0.1, sample, lambda symbols: any(map(_FRACTION.fullmatch, symbols)))
        or _if_over(0.5, sample, lambda symbols: _FIGURES.fullmatch("".join(symbols)))
        or _if_over(0.9, sample, lambda symbols: len(symbols) > 1 and len(integers) > 15 and symbols[0] in integers)
        or _if_over(0.5, sample, lambda symbols: len(integers) > 60 and not integers.isdisjoint(symbols))
    )


def _punctuation(sample: Sequence[Entry]) -> list[Entry]:
    return (
        _if_over(0.5, sample, lambda symbols: any(map(_SYNTAX.fullmatch, symbols)))
        or _if_over(0.9, sample, lambda symbols: len(sample) > 2 and symbols[0] in _SEPARATORS)
        or _if_over(0.5, sample, lambda symbols: len(sample) > 2 and all(map(_PUNCTUATION.fullmatch, symbols)))
    )


def _words(sample: Sequence[Entry]) -> list[Entry]:
    """A phone may have a long name, but then it comes again and again."""
    symbols = [symbol for entry in sample for symbol in entry.symbols]
    words = [symbol for symbol in symbols if len(symbol) > 4 and _is_word(symbol)]
    distinct = set(words)
    if 4 * len(words) > len(symbols) and len(distinct) > max(2, len(words) / 5):
        return [entry for entry in sample if not distinct.isdisjoint(entry.symbols)]
    # Parts of speech, cut into letters.
    if len({entry.symbols for entry in sample}) * 10 < len({entry.word for entry in sample}):
        return _if_over(0.5, sample, lambda symbols: re.fullmatch("[A-Z]{2,}", "".join(symbols)))
    return []


def _labels(sample: Sequence[Entry]) -> list[Entry]:
    """A phone that starts many words is found inside some too."""
    inner = {symbol for entry in sample for symbol in entry.symbols[1:]}
    labels = {first for entry in sample for first in entry.symbols[:1] if re.fullmatch("[A-Za-z]{2,}", first)} - inner
    if len(sample) < 20 or len(inner) < 10:
        return []
    return _if_over(0.9, sample, lambda symbols: len(symbols) > 2 and symbols[0] in labels)


def _punctuated_words(sample: Sequence[Entry]) -> list[Entry]:
    found = [entry for entry in sample if len(entry.word) > 1 and entry.word[-1] in ":;,="]
    return found if len(found) > max(2, 0.9 * len(sample)) else []


def _is_word(symbol: str) -> bool:
    letters = sum(unicodedata.category(character) in ("Lu", "Ll", "Lo", "Mc") for character in symbol)
    return letters > 3 and not _PHONETIC.search(symbol)


def _if_over(share: float, sample: Sequence[Entry], fits: Callable[[tuple[str, ...]], object]) -> list[Entry]:
    found = [entry for entry in sample if entry.symbols and fits(entry.symbols)]
    return found if len(found) > share * len(sample) else []
