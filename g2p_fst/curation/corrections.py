"""Writes one word's pronunciation into `exceptions.tsv` or a lexicon, by changing or adding a single line."""

import re
import unicodedata
from collections.abc import Collection
from pathlib import Path
from typing import NamedTuple

from g2p_fst.archive.contents import Archive
from g2p_fst.curation.text_files import TextFile
from g2p_fst.errors import InputError
from g2p_fst.evaluation.examples import COMMENT
from g2p_fst.grammar.exceptions import exceptions_table, read_exceptions
from g2p_fst.grammar.folder import LexiconFile
from g2p_fst.grammar.table_files import as_saved
from g2p_fst.lexicon.entries import Layout
from g2p_fst.lexicon.formats import parse_lexicon
from g2p_fst.lexicon.text import visible
from g2p_fst.symbols.ipa import segmenter
from g2p_fst.symbols.notation import BOUNDARY, MARKS
from g2p_fst.symbols.transcription import LOOKALIKES, Transcription

Symbols = tuple[str, ...]

_NOT_A_WORD = re.compile(r"\A(?:#|include |(?:drop|replace|before|after): |\Z)|  #|[\x00-\x1f]")


class LineEdit(NamedTuple):
    path: Path
    number: int
    old: str | None
    """None if the line was added."""
    new: str
    made_file: bool = False

    def undo(self) -> None:
        """Wherever the line has moved to since."""
        file = TextFile.read(self.path)
        lines = file.text.split("\n")
        places = [place for place, line in enumerate(lines) if line == self.new]
        if not places:
            raise InputError("the line has been edited since, so it is left as it is", self.path, text=self.new)
        place = min(places, key=lambda place: abs(place + 1 - self.number))
        lines[place : place + 1] = [] if self.old is None else [self.old]
        if self.made_file and not any(lines):
            self.path.unlink()
        else:
            file.replace_with("\n".join(lines))


def typed_symbols(text: str, known: Collection[str], may_be_new: bool = False) -> Symbols:
    """The spaces may be left out."""
    pieces = unicodedata.normalize("NFC", visible(text)).split()
    if not pieces:
        raise InputError("the pronunciation is empty")
    cut = segmenter(known)
    symbols = tuple(symbol for piece in pieces for symbol in ([piece] if piece in known else cut(piece)))
    for symbol in (symbol for symbol in symbols if symbol not in known):
        if not may_be_new or not symbol[0].isalpha() or symbol.translate(LOOKALIKES) in known:
            raise InputError(f"the grammar has no symbol {symbol!r}", hint=Transcription("", known).hint(symbol))
    return symbols


def as_exception(path: Path, word: str, symbols: Symbols, known: Collection[str]) -> LineEdit | None:
    """It replaces the word's first line in this file. None if that says so already."""
    _check_word(word)
    file, table = TextFile.read(path), exceptions_table(known)
    lines, row = file.text.split("\n"), f"{word}\t{' '.join(symbols)}"
    for own in read_exceptions(path, known, lambda error: None):
        if own.entry.word == word and own.line.path == path:
            if own.entry.symbols == symbols:
                return None
            comment = found[0] if (found := COMMENT.search(lines[own.line.number - 1])) else ""
            row += f"\t{own.scope}" * bool(own.scope) + comment
            return _written(file, own.line.number, as_saved(row, lines, own.line.number, table))
    return _written(file, None, as_saved(row, lines, None, table))


def as_entry(lexicon: LexiconFile, archive: Archive, word: str, symbols: Symbols, wrong: Symbols) -> LineEdit | None:
    """It replaces the word's entry that has the `wrong` phones, or else its first. None if that says so already.

    The line is made to look like the file's others, and counts only if the file then reads as it should.
    """
    _check_word(word)
    hint = "Write it to exceptions.tsv, or edit the lexicon yourself."
    if isinstance(lexicon.format, Layout) and lexicon.format.encoding:
        raise InputError("a lexicon with a stated encoding is only read", lexicon.path, hint=hint)
    file, notation, known = TextFile.read(lexicon.path), archive.manifest.notation, archive.symbols[1:]
    lines = file.text.split("\n")
    entries = parse_lexicon([unicodedata.normalize("NFC", visible(line)) for line in lines], *lexicon, known)
    used = {symbol for entry in entries for symbol in entry.symbols}
    if "syllables" in archive.manifest.stages and not notation.syllables:  # the grammar adds those
        symbols = tuple(symbol for symbol in symbols if symbol != BOUNDARY)
    symbols = tuple(symbol for symbol in symbols if symbol not in MARKS - used)
    own = [entry for entry in entries if entry.word == word]
    old = next((entry for entry in own if notation.phones(entry.symbols) == notation.phones(wrong)), None)
    old = old or next(iter(own), None)
    if old and old.symbols == symbols:
        return None
    wanted = {entry[:2] for entry in entries if entry is not old} | {(word, symbols)}
    rest = lines[old.line - 1].split("\t")[2:] if old else []
    spaced = any(" " in line.partition("\t")[2].partition("\t")[0] for line in lines[:100] if line[:1] != "#")
    for text in [" ".join(symbols)] if spaced else ["".join(symbols), f"/{''.join(symbols)}/"]:
        row = "\t".join([word, text, *rest])
        changed = [*lines[: old.line - 1], row, *lines[old.line :]] if old else [*lines, row]
        try:
            read = parse_lexicon([unicodedata.normalize("NFC", visible(line)) for line in changed], *lexicon, known)
        except InputError:
            continue
        if {entry[:2] for entry in read} == wanted:
            return _written(file, old.line if old else None, row)
    raise InputError("a line of a word, a tab and these symbols would not fit this lexicon", lexicon.path, hint=hint)


def _check_word(word: str) -> None:
    if _NOT_A_WORD.search(word) or word != visible(word).strip():
        raise InputError(f"{word!r} cannot stand as a word in a table")


def _written(file: TextFile, number: int | None, row: str) -> LineEdit:
    lines, made_file = file.text.removesuffix("\n").split("\n") if file.text else [], not file.path.exists()
    edit = LineEdit(file.path, number or len(lines) + 1, lines[number - 1] if number else None, row, made_file)
    lines[edit.number - 1 : edit.number] = [row]
    file.replace_with("\n".join(lines) + "\n")
    return edit
