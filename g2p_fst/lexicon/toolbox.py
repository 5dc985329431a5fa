"""Toolbox and Shoebox dictionaries, with the markers of the Multi-Dictionary Formatter (MDF)."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from g2p_fst.errors import InputError
from g2p_fst.lexicon.records import style_in, whole_words
from g2p_fst.lexicon.segmenting import Written

_FIELD = re.compile(r"\s*\\(\S+)(.*)")
_OTHER_FORMS = ("va", "pl", "sg", "pdv")  # variant, plural, singular, paradigm form
_FONT = re.compile(r"\|[a-z]{2}\{([^}]*)\}")
_HINT = r"The word is read from \lx, \lc or \se, and its pronunciation from \ph. Rename other markers to these."


@dataclass
class _Word:
    line: int
    spelling: str
    sounds: list[tuple[int, str]] = field(default_factory=list)


def read_toolbox(lines: list[str], source: str) -> tuple[list[Written], str]:
    """A pronunciation belongs to the entry or subentry above it, or to another form that stands directly before it."""
    words: list[_Word] = []
    head, other = _Word(0, ""), None
    for line, marker, text in _fields(lines):
        if marker == "lx" or (marker == "se" and text):
            head = _Word(line, text)
            words.append(head)
        elif marker == "lc" and text:
            head.spelling = text
        elif marker == "ph" and text:
            if not head.spelling:
                raise InputError("this pronunciation has no word above it", source, line, hint=_HINT)
            owner = other if other and head.sounds else head
            if owner is other and not owner.sounds:
                words.append(owner)
            owner.sounds += [(line, sound.strip()) for sound in text.split(";") if sound.strip()]
        if marker != "ph":
            other = _Word(line, text) if marker in _OTHER_FORMS and text else None
    if not words:
        raise InputError(r"this Toolbox file has no \lx field, so it is not a dictionary", source, hint=_HINT)
    written = [(line, word.spelling, sound) for word in words for line, sound in word.sounds]
    silent = [(word.line, word.spelling) for word in words if word.spelling and not word.sounds]
    written = whole_words(written, silent, source, _HINT)
    return written, style_in(written, None)


def _fields(lines: list[str]) -> Iterator[tuple[int, str, str]]:
    """Line, marker and text. A field runs on to the next marker."""
    starts = [(index, match) for index, line in enumerate(lines) if (match := _FIELD.match(line))]
    for (index, match), end in zip(starts, [*(index for index, _ in starts[1:]), len(lines)], strict=False):
        text = " ".join(" ".join([match[2], *lines[index + 1 : end]]).split())
        yield index + 1, match[1], _FONT.sub(r"\1", re.sub(r"\|hm\{\d+\}", "", text))
