"""Which columns of a table hold the word and the pronunciation.

by_heading  the header names them
by_content  their cells look like words and like transcriptions
as_stated   the user names or numbers them
"""

import re
from collections.abc import Callable, Sequence

Positions = tuple[int, int]  # of the word and the pronunciation, from 0

COLUMNS_HINT = (
    "Name or number the word's and the pronunciation's columns, as in --columns 1,3"
    ' (in grammar.toml, columns = "1,3").'
)
NUMBER = re.compile(r"[-+]?\d*[.,]?\d+(?:[eE][-+]?\d+)?")

# Best first: a table with both has the pronunciation of its word form, not of its lemma.
_WORD_HEADINGS = (r"(head)?words?|word.?forms?|spelling|orthography", "ortho?|form", "graphemes?|entry|token", "lemma")
_SOUND_HEADINGS = (
    r"(pron|pronunciation|transcription|phone|phoneme|phonetic|ipa|(x-?)?sampa)s?\b.*",
    r"segments|phon|phono|phonology|phonemic|arpabet|(pron|pronunciation|transcription|ipa|sampa)_.*|.*[ _]ipa",
)
_IPA = re.compile(r"[\u0250-\u02ff\u0329\u032f\u0361θ⁰-⁹¹²³]|^/.+/$|^\[.+\]$")
_SAMPA = re.compile(r"""[@{]|[a-zA-Z]:|^["'%]\w|[a-z][A-Z]|^[A-Z]+[a-z]+[0-9]""")
_FEATURES = re.compile(r"\w=\w|\w[|;]\w|:.*:.*\d|://")


def by_heading(cells: Sequence[str]) -> Positions | None:
    names = list(map(_bare, cells))
    word, sound = _first_named(names, _WORD_HEADINGS), _first_named(names, _SOUND_HEADINGS)
    if word is not None and sound is not None:
        return word, sound
    # "phone" and "pron" could be transcriptions; the longer names and those in capitals could not.
    if sound == 1 and len(names) == 2 and names[0] and re.fullmatch(r"\w{9,}|IPA|(X-)?SAMPA", names[1]):
        return 0, 1
    return None


def leaves_no_choice(heading: Sequence[str]) -> bool:
    """Whether just one column is called a word, and just one a pronunciation, in so many words."""
    words = [name for name in map(_bare, heading) if _first_named([name], _WORD_HEADINGS) is not None]
    sounds = [name for name in map(_bare, heading) if _first_named([name], _SOUND_HEADINGS) is not None]
    plain = _first_named(words, _WORD_HEADINGS[:1]), _first_named(sounds, _SOUND_HEADINGS[:1])
    return len(words) == len(sounds) == 1 and plain == (0, 0)


def by_content(rows: Sequence[Sequence[str]]) -> Positions | None:
    """The pronunciation is the column most like transcriptions, and the word is the first other that has words."""
    width = max(map(len, rows))
    columns = [[row[at].strip() for row in rows if at < len(row) and row[at].strip()] for at in range(width)]
    texts = [at for at, cells in enumerate(columns) if 2 * len(cells) > len(rows) and not _are_numbers(cells)]
    if len(texts) > 2:
        variety = {at: len(set(columns[at])) for at in texts}
        varied = [at for at in texts if 4 * variety[at] > max(variety.values())]  # the others are labels
    else:
        varied = texts
    if len(varied) < 2:
        return None
    likeness = {at: _share(_is_transcribed, columns[at]) for at in varied}
    best = max(likeness.values())
    if best < 0.25:
        return (texts[0], texts[1]) if len(texts) == 2 else None
    # Many spellings have letters of the IPA, so the first column must be far ahead to be the pronunciation.
    likeness[varied[0]] -= 0.5 if max(likeness[at] for at in varied[1:]) >= 0.25 else 0
    sound = next(at for at in varied if likeness[at] >= max(likeness.values()) - 0.1)
    return next(at for at in varied if at != sound), sound


def as_stated(columns: tuple[str, str], heading: Sequence[str]) -> Positions | None:
    """None if a column's name is not in this row."""
    word, sound = (position_of(name, heading) for name in columns)
    return None if word is None or sound is None else (word, sound)


def position_of(name: str, heading: Sequence[str]) -> int | None:
    if name.isdecimal():
        return int(name) - 1
    for names in ([cell.strip() for cell in heading], [_bare(cell).casefold() for cell in heading]):
        for spelling in (name, name.casefold()):
            if spelling in names:
                return names.index(spelling)
    return None


def _bare(heading: str) -> str:
    """Lexique numbers its headings: `2_phon`."""
    return re.sub(r"^\d+_", "", heading.strip(' #"'))


def _first_named(names: Sequence[str], patterns: Sequence[str]) -> int | None:
    found = (at for pattern in patterns for at, name in enumerate(names) if re.fullmatch(pattern, name, re.I))
    return next(found, None)


def _share(fits: Callable[[str], object], cells: Sequence[str]) -> float:
    return sum(bool(fits(cell)) for cell in cells) / len(cells)


def _are_numbers(cells: Sequence[str]) -> bool:
    """Figures, or identifiers such as `w017`."""
    numbered = _share(re.compile(r"[^\s\d]*\d\d+|\S*[-_]\d+").fullmatch, cells) > 0.9
    return numbered or _share(NUMBER.fullmatch, cells) > 0.5


def _is_transcribed(cell: str) -> bool:
    symbols = cell.split()
    if len(symbols) > 1 and sum(map(len, symbols)) <= 2.7 * len(symbols):
        return True
    return bool(_IPA.search(cell) or (_SAMPA.search(cell) and not _FEATURES.search(cell)))
