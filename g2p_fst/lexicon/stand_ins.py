"""What a keyboard offers in place of the IPA's signs: ' and , for stress, : for length, g for ɡ."""

import re
from collections.abc import Collection, Sequence

from g2p_fst.lexicon.cells import Written
from g2p_fst.lexicon.text import warn
from g2p_fst.symbols import sampa
from g2p_fst.symbols.ipa import JOINER, is_nucleus, sequences_in
from g2p_fst.symbols.notation import PRIMARY, SECONDARY

_APOSTROPHES = "'’‘"  # a word processor curls them
_APOSTROPHE = re.compile(f"(.?)[{_APOSTROPHES}]")
_TYPED_STRESS = re.compile(f'(?:^| )["{_APOSTROPHES}]')
_JOINED_MARK = re.compile(r"[ˈˌ]")
_MAY_BE_RESPELT = re.compile(r"[gɡˈˌ\u035c]|[^\w\u0300-\u036f]")
_SAMPLE_SIZE = 2000
_USUAL = 0.8  # the share of the words that have a mark, if it is that of stress


def bearing_on_reading(phones: Collection[str]) -> list[str]:
    """The declared phones that can change how a lexicon is read. Adding any other need not have it learnt again."""
    return sorted({*sequences_in(phones), *filter(_MAY_BE_RESPELT.search, phones)})


def without_stand_ins(written: list[Written], phones: Collection[str], source: str) -> list[Written]:
    """For unsegmented IPA. A g is left alone where it is the file's only stand-in and its only g."""
    texts = [text for _, _, text in written]
    everything = "".join(texts)
    meant = {":": "ː", ",": SECONDARY}
    if any(own in everything for own in _APOSTROPHES) and _apostrophe_is_stress(texts):
        meant |= dict.fromkeys(_APOSTROPHES, PRIMARY)
    listed = "".join(phones)
    meant = {typed: sign for typed, sign in meant.items() if typed in everything and typed not in listed}
    if "g" in everything and "g" not in listed and (meant or "ɡ" in everything or "ɡ" in listed):
        meant["g"] = "ɡ"
    if "\u035c" in everything and "\u0361" in everything and "\u035c" not in listed:
        meant["\u035c"] = "\u0361"
    if not meant:
        return written
    _report(meant, source, next(number for number, _, text in written if not meant.keys().isdisjoint(text)))
    table = str.maketrans(meant)
    return [(number, word, text.translate(table)) for number, word, text in written]


def spaced_readings(
    rows: Sequence[tuple[int, str, tuple[str, ...]]], inventory: Collection[str], phones: Collection[str], source: str
) -> dict[str, str]:
    """What to read for each spaced symbol that holds a stand-in or a joined mark; spaces part the result."""
    open_symbols = [symbol for symbol in inventory if symbol not in phones]
    marks: dict[str, str] = {}
    is_sampa = sampa.has_its_characters("".join(inventory))
    if PRIMARY not in inventory and any(map(_TYPED_STRESS.match, open_symbols)):
        sample = rows[:: len(rows) // _SAMPLE_SIZE + 1]
        if 2 * sum(bool(_TYPED_STRESS.search(" ".join(row[2]))) for row in sample) > len(sample):
            marks = sampa.MARK_OF | dict.fromkeys(_APOSTROPHES, PRIMARY)
    has_colon = "ː" not in "".join(inventory) and any(":" in symbol[1:] for symbol in open_symbols)
    letters = {"g": "ɡ", ":": "ː"} if (marks or has_colon) and not is_sampa else {}
    table, readings, typed = str.maketrans(letters), dict[str, str](), dict[str, str]()
    for symbol in open_symbols:
        reading = symbol.translate(table).replace(JOINER, "")
        if symbol.startswith('""') and marks:
            reading = f"{PRIMARY} {sampa.SECOND_ACCENT} {reading[2:]}"
        elif symbol[0] in marks:
            reading = f"{marks[symbol[0]]} {reading[1:]}"
        reading = " ".join(_JOINED_MARK.sub(r" \g<0> ", reading).split())
        if reading != symbol:
            readings[symbol] = reading
            typed |= {own: letters[own] for own in symbol if own in letters}
            if marks.get(symbol[0], symbol[0]) != symbol[0]:
                typed[symbol[0]] = marks[symbol[0]]
    if typed and not is_sampa:
        _report(typed, source, next(number for number, _, symbols in rows if not readings.keys().isdisjoint(symbols)))
    return readings


def _apostrophe_is_stress(texts: list[str]) -> bool:
    """An ejective or palatalised consonant has one too, but never without the consonant, and not once in each word."""
    having = [(text, before) for text in texts if (before := _APOSTROPHE.findall(text))]
    if 2 * sum(PRIMARY in text for text, _ in having) > len(having):
        return False
    if any(PRIMARY in text for text in texts) or sum(len(own) == 1 for _, own in having) >= _USUAL * len(texts):
        return True
    return 10 * sum(own[0] in " .-:ː" or is_nucleus(own[0]) for _, own in having) > len(having)


def _report(meant: dict[str, str], source: str, line: int) -> None:
    readings = ", ".join(f"{typed!r} as {sign!r} (U+{ord(sign):04X})" for typed, sign in sorted(meant.items()))
    warn(f"stand-ins for IPA signs are read, from here on: {readings}", source, line)
