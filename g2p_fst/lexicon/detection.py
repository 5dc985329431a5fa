"""Which format a lexicon is in, by what most of its first lines look like."""

import re
from collections.abc import Callable
from itertools import islice

from g2p_fst.lexicon.columns import by_heading
from g2p_fst.lexicon.nst import NST_LINE
from g2p_fst.lexicon.records import record_format
from g2p_fst.lexicon.segmenting import SAMPLE_SIZE, style_of
from g2p_fst.lexicon.toolkits import FIGURES_BEFORE_TAB, HTK_LINE, NETTALK_LINE, PROBABILITY, without_variant_number

_XML = re.compile(r"<(?:\?xml|!--|!DOCTYPE|(?:\w+:)?lexicon\b)")
_FESTIVAL = re.compile(r"""'?\(\s*(?:".*\)|"[^"]+" \w+$|lex\.add\.entry|\(\()""")
_NOT_SPEECH = re.compile(r"!SIL|<\S+>|\[\S+\]|\{\S+\}", re.I)
# A column of text before the last one, or of counts, makes a table.
_NOT_KALDI = re.compile(r"\t.*[^\d.e\t-].*\t|^[^\t]*\t(?:[2-9]|\d\d+|-[\d.]+)\t")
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
    if sample[:1] == ["MNCL"] or most(_FESTIVAL.match):
        return "festival"
    if most(NETTALK_LINE.fullmatch):
        return "nettalk"
    if most(NST_LINE.match):
        return "nst"
    if _has_output_symbols(lines):
        return "htk"
    if _has_probabilities(sample + _sample(lines[:: max(1, len(lines) // SAMPLE_SIZE)])):
        return "table" if _ends_unsegmented(sample) else "kaldi"
    delimiter = detect_delimiter(lines)
    is_table = delimiter == "\t" or (delimiter and all(delimiter in line for line in sample))
    if sample and "|" in sample[0] and by_heading(sample[0].split("|")):
        return "table"
    if most(_MARYTTS_STRESSED.match) or (not is_table and most(_MARYTTS.match)):
        return "marytts"
    if delimiter:
        return "table"
    # Unsegmented transcriptions after a space, perhaps with one more word that gives the part of speech.
    sample = [line for line in sample if not _NOT_SPEECH.fullmatch(line.split()[0])]
    rows = [(0, fields[0], fields[1]) for line in sample if len(fields := line.split()) in (2, 3)]
    if 2 * sum(text.startswith("'") or "-'" in text for _, _, text in rows) > len(rows) > 10:
        sample = [line for line in sample if " " in line]  # MaryTTS lists words that nobody has transcribed yet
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


def has_bars(lines: list[str]) -> bool:
    """Whether `|` ends the first cell. Further on, it may part variants."""
    sample = _sample(lines)
    return 2 * sum(bool(_MARYTTS.match(line)) for line in sample) > len(sample)


def _sample(lines: list[str]) -> list[str]:
    return list(islice((line for line in map(str.strip, lines) if line and line[0] not in "#;"), SAMPLE_SIZE))


def _has_output_symbols(lines: list[str]) -> bool:
    """HTK's `[output]` is empty or the word itself, or else phones follow it, as they do no transcription."""
    bracketed = _sample([line for line in lines if "]" in line])
    entries = [entry for line in bracketed if (entry := HTK_LINE.fullmatch(line)) and entry[2] is not None]
    on_most_lines = 2 * len(entries) > len(_sample(lines))

    def is_htk(word: str, output: str, rest: str) -> bool:
        has_phones = len(fields := rest.split()) > 1 and max(map(len, fields[1:])) <= 3
        is_word = output.casefold() == without_variant_number(word).casefold()
        return bool(fields) and (not output or (has_phones and (is_word or (on_most_lines and output.isascii()))))

    return 2 * sum(is_htk(*entry.groups()) for entry in entries) > len(entries)


def _has_probabilities(sample: list[str]) -> bool:
    if any(map(_NOT_KALDI.search, sample)):
        return False
    # A bare 1 might be a phone, or part of a word, unless nearly every line has one.
    second_fields = [fields[1] for line in sample if len(fields := line.split()) > 2]
    everywhere = 10 * sum(bool(PROBABILITY.fullmatch(field)) for field in second_fields) > 9 * len(sample)
    before_tab = 2 * sum(bool(FIGURES_BEFORE_TAB.match(line)) for line in sample) > len(sample)
    return (everywhere and len(sample) > 2) or before_tab or any(map(_has_probability, sample))


def _ends_unsegmented(sample: list[str]) -> bool:
    """Whether a word, a figure and one run of phones make most lines."""
    rows = [(0, fields[0], fields[2]) for line in sample if len(fields := line.split()) == 3]
    return 10 * len(rows) > 9 * len(sample) and style_of(rows) != "spaced"


def _has_probability(line: str) -> bool:
    fields = line.split("\t", 1)[-1].split() if "\t" in line else line.split()[1:]
    if len(fields) < 2 or not PROBABILITY.fullmatch(fields[0]):
        return False
    return len(fields[0]) > 1 or line.count("\t") > 1
