"""LIFT, the XML that FieldWorks and WeSay export. Each text in it comes in one or more writing systems."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element

from g2p_fst.lexicon.records import style_in, text_in, whole_words, xml_records
from g2p_fst.lexicon.segmenting import Written
from g2p_fst.lexicon.text import warn

Forms = dict[str, str]  # by writing system

_PHONETIC = re.compile(r"-fon(?:ipa|xsamp|upa|napa)\b|-x-.*\b(?:ipa|etic|emic)\b", re.I)
_HINT = "Fill in the Pronunciation field, or give the headword in an IPA writing system too."


class _Word(NamedTuple):
    line: int
    spellings: Forms
    pronunciations: list[Forms]
    is_headword: bool


def read_lift(lines: list[str], source: str) -> tuple[list[Written], str]:
    """One writing system is taken for the spellings and one for the pronunciations: mixed, they would teach nothing."""
    words = [word for line, _, entry in xml_records(lines, source, "lift", "entry") for word in _words(line, entry)]
    scripts = Counter(system for word in words for system in word.spellings)
    script = max(scripts, key=lambda system: (not _PHONETIC.search(system), scripts[system]), default="")
    notations = Counter(system for word in words for system in set[str]().union(*_sounds(word, script)))
    # A pronunciation field often repeats the spelling beside the IPA.
    notation = max(sorted(notations), key=lambda own: notations[own] * (2 if _PHONETIC.search(own) else 1), default="")
    written: list[Written] = []
    silent, unspelt = [], []
    for word in words:
        sounds = [forms[notation] for forms in _sounds(word, script) if notation in forms]
        if script in word.spellings and sounds:
            written += [(word.line, word.spellings[script], sound) for sound in sounds]
        elif sounds:
            unspelt.append(word.line)
        elif word.is_headword:
            silent.append((word.line, word.spellings.get(script, "")))
    if written and (others := sorted({*scripts, *notations} - {script, notation})):
        taken = f"spellings are taken from {script} and pronunciations from {notation}"
        warn(f"{taken}; not read: {', '.join(others)}", source, written[0][0])
    if unspelt:
        warn(f"entries with no spelling in {script or 'any script'} are skipped: {len(unspelt):,}", source, unspelt[0])
    written = whole_words(written, silent, source, _HINT)
    alphabet = "ipa" if "fonipa" in notation.lower() else "sampa" if "fonxsamp" in notation.lower() else None
    return written, style_in(written, alphabet)


def _words(line: int, entry: Element) -> Iterator[_Word]:
    """The pronunciation field goes with the citation form, since the lexeme form beside it may be a bare root."""
    if entry.get("dateDeleted"):
        return
    lexeme, citation = _forms(entry.find("lexical-unit")), _forms(entry.find("citation"))
    is_same_word = all(lexeme.get(system, text) == text for system, text in citation.items())
    headword = lexeme | citation if is_same_word else citation
    yield _Word(line, headword, _pronunciations(entry), True)
    if not is_same_word:
        yield _Word(line, lexeme, [], False)
    for variant in entry.findall("variant"):
        if (forms := _forms(variant)) or _pronunciations(variant):
            yield _Word(line, forms or headword, _pronunciations(variant), False)


def _sounds(word: _Word, script: str) -> list[Forms]:
    """The pronunciation fields, and the word's own form in the phonetic writing systems that they lack."""
    taken = {script}.union(*word.pronunciations)
    own = {system: text for system, text in word.spellings.items() if system not in taken and _PHONETIC.search(system)}
    return [*word.pronunciations, own]


def _pronunciations(element: Element) -> list[Forms]:
    return list(filter(None, map(_forms, element.findall("pronunciation"))))


def _forms(element: Element | None) -> Forms:
    """An audio writing system holds the names of sound files."""
    forms = [] if element is None else element.findall("form")
    texts = ((form.get("lang", "und"), text_in(text)) for form in forms for text in form.findall("text"))
    return {system: text for system, text in texts if text and "x-audio" not in system.lower()}
