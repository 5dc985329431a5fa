"""The W3C's Pronunciation Lexicon Specification. Nothing that the file refers to is fetched or expanded."""

import unicodedata
from xml.parsers import expat

from g2p_fst.errors import InputError
from g2p_fst.lexicon.segmenting import SAMPLE_SIZE, Written, style_of
from g2p_fst.lexicon.text import visible, warn


def read_pls(lines: list[str], source: str) -> tuple[list[Written], str]:
    """Every spelling of a lexeme with each of its pronunciations, the preferred one first, and their style."""
    reader = _Reader(source)
    text = "\n".join(lines)
    try:
        reader.parser.Parse(text, True)
    except expat.ExpatError as error:
        raise InputError(
            f"this is not well-formed XML: {expat.ErrorString(error.code)}", source, error.lineno
        ) from None
    if reader.skipped:
        warn(f"lexemes with no grapheme or no phoneme are skipped: {len(reader.skipped):,}", source, reader.skipped[0])
    if len(reader.alphabets) > 1:
        raise InputError(f"the lexicon mixes alphabets: {', '.join(sorted(reader.alphabets))}", source)
    sample, alphabet = reader.written[:SAMPLE_SIZE], "".join(reader.alphabets)
    if 2 * sum(" " in text for _, _, text in sample) > len(sample):
        return reader.written, "spaced"
    return reader.written, "sampa" if "sampa" in alphabet else "ipa" if alphabet == "ipa" else style_of(sample)


class _Reader:
    def __init__(self, source: str) -> None:
        self.written: list[Written] = []
        self.skipped: list[int] = []
        self.alphabets: set[str] = set()
        self._source, self._alphabet, self._line, self._preferred = source, "", 0, False
        self._text: list[str] = []
        self._words: list[str] = []
        self._sounds: list[str] = []
        self.parser = expat.ParserCreate(namespace_separator=" ")
        self.parser.StartElementHandler, self.parser.EndElementHandler = self._start, self._end
        self.parser.CharacterDataHandler = self._text.append
        self.parser.EntityDeclHandler = self.parser.SkippedEntityHandler = self._refuse_entity

    def _refuse_entity(self, name: str, *_: object) -> None:
        raise InputError(f"XML entities such as {name!r} are not read", self._source, self.parser.CurrentLineNumber)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        name = tag.rpartition(" ")[2]
        self._text.clear()
        if name == "lexicon":
            self._alphabet = attributes.get("alphabet", "")
        elif name == "lexeme":
            self._line, self._words, self._sounds = self.parser.CurrentLineNumber, [], []
        elif name == "phoneme":
            self.alphabets.add(attributes.get("alphabet", self._alphabet).lower())
            self._preferred = attributes.get("prefer") == "true"

    def _end(self, tag: str) -> None:
        name = tag.rpartition(" ")[2]
        text = " ".join(unicodedata.normalize("NFC", visible("".join(self._text))).split())
        if name == "grapheme" and text:
            self._words.append(text)
        elif name == "phoneme" and text:
            self._sounds.insert(0 if self._preferred else len(self._sounds), text)
        elif name == "lexeme":
            self.written += [(self._line, word, sound) for word in self._words for sound in self._sounds]
            if not (self._words and self._sounds):
                self.skipped.append(self._line)
