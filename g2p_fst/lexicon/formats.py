"""Pronouncing dictionaries as files: finds the format, and has its reader give the entries.

tables     tsv, ipa, sampa, csv, xlsx
toolkits   cmudict, kaldi, htk, marytts, festival, nettalk
nst        nst
records    pls, lift, toolbox
"""

from collections.abc import Collection, Iterable
from pathlib import Path

from fst.memory import collector_paused
from g2p_fst.errors import InputError
from g2p_fst.lexicon import spreadsheets, toolkits
from g2p_fst.lexicon.detection import detect_delimiter, detect_format, has_bars
from g2p_fst.lexicon.entries import FORMATS, Entry, Format, Layout
from g2p_fst.lexicon.lift import read_lift
from g2p_fst.lexicon.nst import nst_rows
from g2p_fst.lexicon.packed import PackedEntries
from g2p_fst.lexicon.plausibility import refuse_implausible
from g2p_fst.lexicon.pls import read_pls
from g2p_fst.lexicon.records import lexc_refusal
from g2p_fst.lexicon.segmenting import Row, respelt, segmented, standardised
from g2p_fst.lexicon.text import read_lines_or_zip
from g2p_fst.lexicon.toolbox import read_toolbox
from g2p_fst.lexicon.workbooks import workbook_rows

_STYLES = {"tsv": "spaced", "ipa": "ipa", "sampa": "sampa"}
_TOOLKITS = {
    "cmudict": toolkits.cmudict_rows,
    "kaldi": toolkits.kaldi_rows,
    "htk": toolkits.htk_rows,
    "nst": nst_rows,
    "festival": toolkits.festival_rows,
    "nettalk": toolkits.nettalk_rows,
}
_RECORDS = {"pls": read_pls, "lift": read_lift, "toolbox": read_toolbox}
_NO_SOUND = ("<eps>", "<no sound>")  # what the machines call the absence of a phone


def read_lexicon(path: str | Path, format: Format = None, phones: Collection[str] = ()) -> list[Entry]:
    """The file's entries in order, without exact repeats. The format is detected unless it is given.

    `phones` names the letter sequences that are one symbol in unsegmented IPA or SAMPA.
    """
    return parse_lexicon(_content(path, format), path, format, phones)


def read_packed(path: str | Path, format: Format = None, phones: Collection[str] = ()) -> PackedEntries:
    """The same entries in arrays."""
    return _packed(_content(path, format), path, format, phones)


def parse_lexicon(
    content: list[str] | bytes, path: str | Path, format: Format = None, phones: Collection[str] = ()
) -> list[Entry]:
    """As `read_lexicon`, for a file that has been read: its lines, or the bytes of a workbook."""
    with collector_paused():
        return list(_packed(content, path, format, phones))


def _content(path: str | Path, format: Format) -> list[str] | bytes:
    return read_lines_or_zip(path, format.encoding if isinstance(format, Layout) else None)


def _packed(content: list[str] | bytes, path: str | Path, format: Format, phones: Collection[str]) -> PackedEntries:
    layout = format if isinstance(format, Layout) else Layout(format)
    format, is_table = layout.format, bool(layout.columns or layout.frequency or layout.symbols)
    if format is not None and format not in FORMATS:
        raise InputError(f"unknown lexicon format {format!r}", path, hint=f"The formats are {', '.join(FORMATS)}.")
    source = str(path)
    with collector_paused():
        if isinstance(content, bytes):
            written = respelt(workbook_rows(content, source, layout.columns, layout.frequency), layout.symbols)
            rows = _audible(segmented(written, _STYLES.get(format or ""), phones, source), source)
        elif format == "xlsx":
            raise InputError("this is not a readable xlsx workbook (it is text)", path)
        else:
            found = format or ("table" if is_table else detect_format(content))
            rows = _text_rows(content, found, phones, source, layout)
            if any("<" in line for line in content):
                rows = _audible(rows, source)
        del content
        entries = PackedEntries.of_distinct(rows, source)
    if not entries:
        raise InputError("the lexicon has no entries", path, hint=spreadsheets.TAB_HINT)
    if format in (None, "csv", "xlsx"):  # the others say what a phone is
        refuse_implausible(entries, source)
    return entries


def _text_rows(lines: list[str], format: str, phones: Collection[str], source: str, layout: Layout) -> Iterable[Row]:
    if format in _TOOLKITS:
        return standardised(_TOOLKITS[format](lines, source), phones, source)
    if format == "marytts":
        return segmented(list(toolkits.marytts_written(lines, source)), "sampa", phones, source)
    if format in _RECORDS:
        return segmented(*_RECORDS[format](lines, source), phones, source)
    if format == "lexc":
        raise lexc_refusal(source)
    delimiter = detect_delimiter(lines) or {"csv": ",", "tsv": "\t"}.get(format) or ("|" if has_bars(lines) else None)
    written = spreadsheets.delimited_rows(lines, delimiter, source, layout.columns, layout.frequency)
    return segmented(respelt(written, layout.symbols), _STYLES.get(format), phones, source)


def _audible(rows: Iterable[Row], source: str) -> Iterable[Row]:
    for number, word, symbols in rows:
        joined = "".join(symbols)
        for name in _NO_SOUND:
            if name.replace(" ", "") in joined:
                hint = "Leave it out, since silent letters need no symbol, or give the phone another name."
                raise InputError(
                    f"{name} cannot be a phone of {word!r}: it stands for no sound", source, number, hint=hint
                )
        yield number, word, symbols
