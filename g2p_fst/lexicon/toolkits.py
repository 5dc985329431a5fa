"""The line-by-line lexicons of speech toolkits: CMUdict, Kaldi and MFA, MaryTTS, Festival, NETtalk."""

import re
from collections.abc import Iterator

from g2p_fst.errors import InputError
from g2p_fst.lexicon.segmenting import Row, Written, interned, syllabified
from g2p_fst.lexicon.text import warn

# A bare digit other than 0 and 1 is a SAMPA vowel.
PROBABILITY = re.compile(r"[01]|\d*\.\d+(?:[eE][-+]?\d+)?|\d[eE]-\d+")
NETTALK_LINE = re.compile(r"(\S+)\s+(\S+)\s+([<>012]+)\s+\d")

_CMUDICT_VARIANT = re.compile(r"(?<=.)\(\d+\)$")
_CMUDICT_COMMENT = re.compile(r"^;;;|^#+(?:\s|$)|\s#")  # "#HASH-MARK" and ";SEMI-COLON" are words
_MFA_COLUMNS = 4  # the pronunciation's probability, and three figures about silence
_FESTIVAL_ENTRY = re.compile(r'\(\s*"((?:[^"\\]|\\.)+)"\s+(?:[^\s()]+|\([^()]*\))\s*\((.*?)\)\s*\)\s*(?:;.*)?')
_FESTIVAL_SYLLABLE = re.compile(r"\(\s*\(([^()]*)\)\s*(\d)\s*\)")
_NETTALK_SYLLABLE = re.compile("[<>]*([012])<*(?:[<>]+$)?")


def cmudict_rows(lines: list[str], source: str) -> Iterator[Row]:
    for number, line in enumerate(lines, 1):
        fields = (_CMUDICT_COMMENT.split(line.lstrip(), 1)[0] if "#" in line or ";" in line else line).split()
        if len(fields) == 1:
            raise InputError(f"{fields[0]!r} has no pronunciation", source, number, text=line)
        if fields:
            yield number, _CMUDICT_VARIANT.sub("", fields[0]), interned(fields[1:])


def kaldi_rows(lines: list[str], source: str) -> Iterator[Row]:
    """A word's variants are put in order of probability, so that look-up gives the likeliest first."""
    variants: dict[str, list[tuple[float, Row]]] = {}
    for number, line in enumerate(map(str.strip, lines), 1):
        if not line:
            continue
        word, *rest = line.split("\t" if "\t" in line else None, 1)
        word, fields = word.strip(), "".join(rest).split()
        figures = 0
        while figures < min(len(fields), _MFA_COLUMNS) and PROBABILITY.fullmatch(fields[figures]):
            figures += 1
        figures = figures if figures == _MFA_COLUMNS else min(figures, 1)
        if len(fields) == figures:
            raise InputError(f"{word!r} has no pronunciation", source, number, text=line)
        probability = float(fields[0]) if figures else 1.0
        variants.setdefault(word, []).append((probability, (number, word, interned(fields[figures:]))))
    for rows in variants.values():
        yield from (row for _, row in sorted(rows, key=lambda pair: -pair[0]))


def marytts_written(lines: list[str], source: str) -> Iterator[Written]:
    """`word|transcription|part of speech`, or the same with spaces. Words without a transcription are usual there."""
    untranscribed = []
    for number, line in enumerate(map(str.strip, lines), 1):
        if not line or line.startswith("#"):
            continue
        word, text, *_ = [*map(str.strip, line.split("|" if "|" in line else None)), ""]
        if not word:
            raise InputError("the word is missing", source, number, text=line)
        if "\t" in word:
            raise InputError("the word has a tab in it", source, number, text=line)
        if text in ("", "functional"):
            untranscribed.append((number, word))
        else:
            yield number, word, text
    if untranscribed:
        number, word = untranscribed[0]
        warn(f"words with no pronunciation are skipped: {len(untranscribed):,}, from {word!r} on", source, number)


def festival_rows(lines: list[str], source: str) -> Iterator[Row]:
    for number, line in enumerate(map(str.strip, lines), 1):
        if not line or line == "MNCL" or line.startswith(";"):
            continue
        symbols: tuple[str, ...] = ()
        if entry := _FESTIVAL_ENTRY.fullmatch(line):
            if not re.search("[()]", entry[2]):
                symbols = interned(entry[2].split())
            elif not _FESTIVAL_SYLLABLE.sub("", entry[2]).strip():
                syllables = _FESTIVAL_SYLLABLE.findall(entry[2])
                symbols = syllabified((stress, phones.split()) for phones, stress in syllables)
        if not (entry and symbols and entry[1].strip()):
            hint = 'An entry stands on one line, and reads ("about" nil (((ax) 0) ((b aw t) 1))).'
            raise InputError("this is not a Festival entry", source, number, text=line, hint=hint)
        yield number, re.sub(r"\\(.)", r"\1", entry[1]), symbols


def nettalk_rows(lines: list[str], source: str) -> Iterator[Row]:
    """Each letter has a phone or `-`, and a code: `>` before the nucleus, its stress digit, `<` after it."""
    in_preamble = True
    for number, line in enumerate(map(str.strip, lines), 1):
        entry = NETTALK_LINE.fullmatch(line)
        in_preamble = in_preamble and not entry
        if in_preamble or not line:
            continue
        symbols: tuple[str, ...] = ()
        if entry and len(entry[2]) == len(entry[3]):
            syllables = _NETTALK_SYLLABLE.finditer(entry[3])
            symbols = syllabified((s[1], entry[2][s.start() : s.end()].replace("-", "")) for s in syllables)
        if entry and symbols:
            yield number, entry[1], symbols
        else:  # the published file has such lines
            warn(
                f"the phones and stress codes do not match, so it is skipped: {' '.join(line.split())}", source, number
            )
