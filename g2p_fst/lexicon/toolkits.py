"""The line-by-line lexicons of speech toolkits: CMUdict, Kaldi and MFA, HTK, MaryTTS, Festival, NETtalk."""

import re
import unicodedata
from collections.abc import Iterable, Iterator

from g2p_fst.lexicon.bad_rows import BadRows
from g2p_fst.lexicon.segmenting import SAMPLE_SIZE, Row, Written, interned, syllabified
from g2p_fst.lexicon.text import warn

# A bare digit other than 0 and 1 is a SAMPA vowel.
PROBABILITY = re.compile(r"[01]|\d*\.\d+(?:[eE][-+]?\d+)?|\d[eE]-\d+")
NETTALK_LINE = re.compile(r"(\S+)\s+(\S+)\s+([<>012]+)\s+\d")
HTK_LINE = re.compile(r"""("[^"]+"|\S+)\s+(?:\[([^\]]*)\](?!\S))?(.*)""")
FIGURES_BEFORE_TAB = re.compile(rf"\S+ +(?:{PROBABILITY.pattern})(?: +[\d.]+)* *\t")

_VARIANT_NUMBER = re.compile(r"(?<=\S) ?\(\d+\)$")
_CMUDICT_COMMENT = re.compile(r"^;;;|^#+(?:\s|$)|\s#")  # "#HASH-MARK" and ";SEMI-COLON" are words
_COMMENT_LINE = re.compile(r"^;;;|^#+(?:\s|$)")
_MFA_COLUMNS = 4  # the pronunciation's probability, and three figures about silence
_SILENCE_FIGURE = re.compile(rf"\d+|{PROBABILITY.pattern}")
_DISAMBIGUATION = re.compile(r"#\d+")
_HTK_PAUSES = ("sp", "sil")
_FESTIVAL_ENTRY = re.compile(r'\(\s*"((?:[^"\\]|\\.)+)"\s+(?:[^\s()]+|\([^()]*\))\s*\((.*?)\)\s*\)\s*(?:;.*)?')
_FESTIVAL_ADDITION = re.compile(r"\(\s*lex\.add\.entry\s*'\s*(.*\))\s*\)\s*(?:;.*)?")
_FESTIVAL_START = re.compile(r'\(\s*(?:"|lex\.add\.entry)')
_LONGEST_FESTIVAL_ENTRY = 2000
_FESTIVAL_HINT = 'An entry reads ("about" nil (((ax) 0) ((b aw t) 1))).'
_FESTIVAL_SYLLABLE = re.compile(r"\(\s*\(([^()]*)\)\s*(\d)\s*\)")
_NETTALK_SYLLABLE = re.compile("[<>]*([012])<*(?:[<>]+$)?")


def without_variant_number(word: str) -> str:
    """`read(2)` is the second pronunciation of `read`."""
    return _VARIANT_NUMBER.sub("", word)


def cmudict_rows(lines: list[str], source: str) -> Iterator[Row]:
    comment, bad, good = _COMMENT_LINE if _hash_is_phone(lines) else _CMUDICT_COMMENT, BadRows(source), 0
    for number, line in enumerate(lines, 1):
        fields = (comment.split(line.lstrip(), 1)[0] if "#" in line or ";" in line else line).split()
        if len(fields) == 1:
            bad.add(f"{fields[0]!r} has no pronunciation", number, line)
        elif fields:
            good += 1
            yield number, without_variant_number(fields[0]) if ")" in line else fields[0], interned(fields[1:])
    bad.report(good)


def _hash_is_phone(lines: list[str]) -> bool:
    """It is, if what follows it is mostly phones and not a remark."""
    ends = [line.split(" #", 1)[1] for line in lines if " #" in line and not _COMMENT_LINE.match(line.lstrip())]
    if not ends:
        return False
    phones = {"#"}.union(*(line.split("#")[0].split()[1:] for line in lines[:: max(1, len(lines) // 2000)]))
    return 2 * sum(not end[:1].strip() and phones.issuperset(end.split()) for end in ends) > len(ends)


def kaldi_rows(lines: list[str], source: str) -> Iterator[Row]:
    # Only a tab lets a word have spaces, and not even that where the probabilities stand before it.
    tabbed = [line for line in lines[:SAMPLE_SIZE] if "\t" in line]
    tab_ends_word = 2 * sum(bool(FIGURES_BEFORE_TAB.match(line)) for line in tabbed) <= len(tabbed)

    def words_and_fields() -> Iterator[tuple[int, str, list[str]]]:
        for number, line in enumerate(map(str.strip, lines), 1):
            if line:
                word, *rest = line.split("\t" if tab_ends_word and "\t" in line else None, 1)
                fields = "".join(rest).split()
                if "#" in line and len(fields) > 1 and _DISAMBIGUATION.fullmatch(fields[-1]):
                    fields.pop()
                yield number, word.strip(), fields

    return _likeliest_first(words_and_fields(), lines, source)


def htk_rows(lines: list[str], source: str) -> Iterator[Row]:
    """`WORD [output] probability phones`, where the second and third may be absent."""
    rows, paused = [], []
    for number, line in enumerate(map(str.strip, lines), 1):
        if line and not _COMMENT_LINE.match(line):
            entry = HTK_LINE.fullmatch(line)
            word, fields = (entry[1], entry[3].split()) if entry else (line, [])
            if len(fields) > 1 and fields[-1] in _HTK_PAUSES and not PROBABILITY.fullmatch(fields[-2]):
                paused.append((number, fields.pop()))
            rows.append((number, without_variant_number(_htk_unquoted(word)), fields))
    if paused:
        warn(f"a final pause, such as {paused[0][1]!r}, is left out of {len(paused):,} entries", source, paused[0][0])
    return _likeliest_first(rows, lines, source)


def _htk_unquoted(word: str) -> str:
    """HTK writes a backslash before a quotation mark, and a byte beyond ASCII as three octal digits."""
    if len(word) > 2 and word[0] == word[-1] == '"':
        word = word[1:-1]
    if "\\" not in word:
        return word
    raw = re.sub(rb"\\([0-3][0-7]{2})|\\(.)", lambda found: found[2] or bytes([int(found[1], 8)]), word.encode())
    try:
        return unicodedata.normalize("NFC", raw.decode())
    except UnicodeDecodeError:
        return raw.decode("latin-1")


def _likeliest_first(rows: Iterable[tuple[int, str, list[str]]], lines: list[str], source: str) -> Iterator[Row]:
    """A word's variants are put in order of probability, so that look-up gives the likeliest first."""
    variants: dict[str, list[tuple[float, Row]]] = {}
    bad = BadRows(source)
    for number, word, fields in rows:
        figures = _leading_figures(fields)
        if len(fields) == figures:
            bad.add(f"{word!r} has no pronunciation", number, lines[number - 1])
        else:
            probability = float(fields[0]) if figures else 1.0
            variants.setdefault(word, []).append((probability, (number, word, interned(fields[figures:]))))
    bad.report(sum(map(len, variants.values())))
    for own in variants.values():
        yield from (row for _, row in sorted(own, key=lambda pair: -pair[0]))


def _leading_figures(fields: list[str]) -> int:
    if not fields or not PROBABILITY.fullmatch(fields[0]):
        return 0
    if len(fields) >= _MFA_COLUMNS and all(map(_SILENCE_FIGURE.fullmatch, fields[1:_MFA_COLUMNS])):
        return _MFA_COLUMNS
    count = 1
    while count < len(fields) and len(fields[count]) > 1 and PROBABILITY.fullmatch(fields[count]):
        count += 1
    return count


def marytts_written(lines: list[str], source: str) -> Iterator[Written]:
    """`word|transcription|part of speech`, or the same with spaces. Words without a transcription are usual there."""
    untranscribed, bad, good = [], BadRows(source), 0
    for number, line in enumerate(map(str.strip, lines), 1):
        if not line or line.startswith("#"):
            continue
        word, text, *_ = [*map(str.strip, line.split("|" if "|" in line else None)), ""]
        if not word:
            bad.add("the word is missing", number, line)
        elif "\t" in word:
            bad.add("the word has a tab in it", number, line)
        elif text in ("", "functional"):
            untranscribed.append((number, word))
        else:
            good += 1
            yield number, word, text
    bad.report(good)
    if untranscribed:
        number, word = untranscribed[0]
        warn(f"words with no pronunciation are skipped: {len(untranscribed):,}, from {word!r} on", source, number)


def festival_rows(lines: list[str], source: str) -> Iterator[Row]:
    bad, good = BadRows(source), 0
    for number, text in _festival_entries(lines):
        symbols: tuple[str, ...] = ()
        addition = _FESTIVAL_ADDITION.fullmatch(text)
        if entry := _FESTIVAL_ENTRY.fullmatch(addition[1] if addition else text):
            if not re.search("[()]", entry[2]):
                symbols = interned(entry[2].split())
            elif not _FESTIVAL_SYLLABLE.sub("", entry[2]).strip():
                syllables = _FESTIVAL_SYLLABLE.findall(entry[2])
                symbols = syllabified((stress, phones.split()) for phones, stress in syllables)
        if entry and symbols and entry[1].strip():
            good += 1
            yield number, re.sub(r"\\(.)", r"\1", entry[1]), symbols
        else:
            bad.add("this is not a Festival entry with phones", number, text, _FESTIVAL_HINT)
    bad.report(good)


def _festival_entries(lines: list[str]) -> Iterator[tuple[int, str]]:
    """An entry goes on while a bracket is open, but never into the next entry."""
    first, text = 0, ""
    for number, line in enumerate(map(str.strip, lines), 1):
        if not line or line == "MNCL" or line.startswith(";"):
            continue
        goes_on = text.endswith("'") or not _FESTIVAL_START.match(line)
        if goes_on and text.count("(") > text.count(")") and len(text) < _LONGEST_FESTIVAL_ENTRY:
            text += " " + line
            continue
        if text:
            yield first, text
        first, text = number, line
    if text:
        yield first, text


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
