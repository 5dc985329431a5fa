"""Which format a lexicon is in, by what most of its first lines look like."""

import re
from collections.abc import Callable
from itertools import islice

from g2p_fst.lexicon.records import record_format
from g2p_fst.lexicon.segmenting import SAMPLE_SIZE, style_of
from g2p_fst.lexicon.toolkits import NETTALK_LINE, PROBABILITY

_XML = re.compile(r"<(?:\?xml|!--|!DOCTYPE|(?:\w+:)?lexicon\b)")
_MARYTTS = re.compile(r"[^\s|]+ ?\|")
_MARYTTS_STRESSED = re.compile(r"[^\s|,;]+ ?\|[^\t']*'[^\t]*$")


def detect_format(lines: list[str]) -> str:
    """`table` stands for any delimiter and any style of transcription."""
    sample = _sample(lines)

    def most(fits: Callable[[str], object]) -> bool:
        return 2 * sum(bool(fits(line)) for line in sample) > len(sample)

    if format := record_format(lines):
        return format
    if sample and _XML.match(sample[0]):
        return "pls"
    if sample[:1] == ["MNCL"] or most(re.compile(r'\(\s*".*\)').match):
        return "festival"
    if most(NETTALK_LINE.fullmatch):
        return "nettalk"
    if any(map(_has_probability, sample)) and not any(re.search(r"\t.*[^\d.e\t-].*\t", line) for line in sample):
        return "kaldi"
    delimiter = detect_delimiter(lines)
    is_table = delimiter == "\t" or (delimiter and all(delimiter in line for line in sample))
    if most(_MARYTTS_STRESSED.match) or (not is_table and most(_MARYTTS.match)):
        return "marytts"
    if delimiter:
        return "table"
    # Unsegmented transcriptions after a space, perhaps with one more word that gives the part of speech.
    rows = [(0, fields[0], fields[1]) for line in sample if len(fields := line.split()) in (2, 3)]
    if 2 * len(rows) > len(sample) and (style := style_of(rows)) != "spaced":
        return "marytts" if style == "sampa" else "table"
    return "cmudict"


def is_word_list(lines: list[str]) -> bool:
    """Whether no line has a tab, and most have neither another delimiter nor several fields, as in CMUdict."""
    if record_format(lines):
        return False
    if any("\t" in line for line in lines) or 2 * sum(len(line.split()) > 2 for line in lines) > len(lines):
        return False
    return detect_delimiter(lines) is None and detect_format(lines) not in ("pls", "marytts")


def detect_delimiter(lines: list[str]) -> str | None:
    sample = _sample(lines)
    if 2 * sum("\t" in line for line in sample) >= len(sample):
        return "\t"
    # A comma after a space-separated word is a secondary stress, not the end of a cell.
    after_first_cell = re.compile(r'(?:"[^"]*"|[^\s,;]*|[^,;]*?\w) ?([,;])')
    found = [match[1] for line in sample if (match := after_first_cell.match(line)) and not line.startswith("sep=")]
    return max(",;", key=found.count) if 2 * len(found) > len(sample) else None


def _sample(lines: list[str]) -> list[str]:
    return list(islice((line for line in map(str.strip, lines) if line and line[0] not in "#;"), SAMPLE_SIZE))


def _has_probability(line: str) -> bool:
    fields = line.split("\t", 1)[-1].split() if "\t" in line else line.split()[1:]
    if len(fields) < 2 or not PROBABILITY.fullmatch(fields[0]):
        return False
    return len(fields[0]) > 1 or line.count("\t") > 1
