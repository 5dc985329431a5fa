"""Epitran's data files for one language, and what they mean. All text is in NFD, as in Epitran."""

import csv
import importlib.util
import unicodedata
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import regex

from g2p_fst.errors import InputError, suggestion
from g2p_fst.grammar.lines import Line

NEED_DICTIONARIES = ("cmn-Hans", "cmn-Hant", "eng-Latn", "jpn-Jpan", "yue-Hant")
_NAME = r"::\w+::"
_RULE = regex.compile(r"(\S+)\s*->\s*(\S+)\s*/\s*(\S*)\s*_\s*(\S*)")
_TONE_LETTERS = regex.compile("[˥-˩]")


def decomposed(text: str) -> str:
    return unicodedata.normalize("NFD", text)


def composed(text: str) -> str:
    return unicodedata.normalize("NFC", text)


@dataclass(frozen=True)
class Substitution:
    """One of Epitran's rules. The target and the contexts are regular expressions."""

    line: Line
    target: str
    result: str
    left: str
    right: str

    @property
    def is_metathesis(self) -> bool:
        return regex.search(r"\?P<sw1>.+\?P<sw2>", self.target) is not None

    @cached_property
    def expression(self) -> regex.Pattern[str]:
        return regex.compile(f"(?P<left>{self.left})(?P<target>{self.target})(?P<right>{self.right})")

    def written(self, match: regex.Match[str]) -> str:
        return (match["sw2"] or "") + (match["sw1"] or "") if self.is_metathesis else self.result

    def apply(self, text: str) -> str:
        """A match uses up its contexts, so the next cannot share them."""
        return str(self.expression.sub(lambda match: match["left"] + self.written(match) + match["right"], text))


class RuleFile(NamedTuple):
    rules: list[Substitution]
    classes: dict[str, str]


@dataclass(frozen=True)
class Language:
    code: str
    stripped: frozenset[str]
    before: RuleFile
    sounds: dict[str, str]
    """By grapheme."""
    after: RuleFile

    @cached_property
    def _graphemes(self) -> regex.Pattern[str]:
        return regex.compile("|".join(map(regex.escape, sorted(self.sounds, key=len, reverse=True))), regex.IGNORECASE)

    def normalised(self, word: str) -> str:
        letters = (letter for letter in decomposed(word.lower()) if letter not in self.stripped)
        return "".join(map(_plain_jamo, letters))

    def mapped(self, text: str) -> str:
        """The longest grapheme first. What the map lacks stays as it is."""
        return str(self._graphemes.sub(lambda match: self.sounds.get(match[0], match[0]), text))

    def transcribed(self, word: str) -> str:
        text = self.normalised(word)
        for rule in self.before.rules:
            text = rule.apply(text)
        text = self.mapped(text)
        for rule in self.after.rules:
            text = rule.apply(text)
        return composed(text)


def data_folder() -> Path:
    """Found without importing Epitran, which takes seconds."""
    spec = importlib.util.find_spec("epitran")
    if spec is None or not spec.submodule_search_locations:
        raise InputError("Epitran is not installed", hint="Install it with: pip install 'g2p-fst[epitran]'")
    return Path(spec.submodule_search_locations[0], "data")


def codes(data: Path) -> list[str]:
    return sorted(path.stem for path in data.glob("map/*.csv") if not path.stem.endswith("_rev"))


def read_language(code: str, data: Path) -> Language:
    if code in NEED_DICTIONARIES:
        raise InputError(f"Epitran has no map for {code}: it looks the words up in a dictionary")
    if code not in (known := codes(data)):
        close = [own for own in known if own.lower().startswith(code.lower().partition("-")[0] + "-")]
        hint = f"For that language it has {', '.join(close)}." if close else f"Its maps are {', '.join(known)}."
        raise InputError(f"Epitran has no map {code!r}", hint=hint if close else suggestion(code, known, hint))
    stripped = frozenset(line.text.strip('"') for line in _lines(data / "strip" / f"{code}.csv"))
    before, after = (_read_rules(data / side / f"{code}.txt") for side in ("pre", "post"))
    return Language(code, stripped, before, _read_map(data / "map" / f"{code}.csv"), after)


def _lines(path: Path) -> list[Line]:
    try:
        texts = decomposed(path.read_text(encoding="utf-8")).split("\n") if path.is_file() else []
    except UnicodeDecodeError:
        raise InputError("this file is not in UTF-8", path) from None
    return [Line(path, number, text) for number, text in enumerate(texts, 1) if text.strip()]


def _read_map(path: Path) -> dict[str, str]:
    sounds: dict[str, str] = {}
    for line in _lines(path)[1:]:
        fields = next(csv.reader([line.text]))
        if len(fields) != 2 or not fields[0]:
            raise line.error("a line of a map has a grapheme, a comma and its sounds")
        if fields[0] in sounds:
            raise line.error(f"the map has {fields[0]!r} twice")
        sounds[fields[0]] = _TONE_LETTERS.sub("", fields[1])  # as Epitran does unless it is asked for tones
    if not sounds:
        raise InputError("the map is empty", path)
    return sounds


def _read_rules(path: Path) -> RuleFile:
    file = RuleFile([], {})
    for line in _lines(path):
        text = line.text.strip()
        if definition := regex.match(rf"({_NAME})\s*=\s*(.+)", text):
            file.classes[definition[1]] = _expanded(definition[2], file.classes)
        elif not text.startswith("%"):
            text = _expanded(text, file.classes)
            if unknown := regex.search(_NAME, text):
                raise line.error(f"{unknown[0]} is not defined")
            file.rules.append(_substitution(line, text))
    return file


def _expanded(text: str, classes: dict[str, str]) -> str:
    for _ in range(1 + len(classes)):  # a class may name one that is defined after it
        text = regex.sub(_NAME, lambda name: classes.get(name[0], name[0]), text)
    return text


def _substitution(line: Line, text: str) -> Substitution:
    if not (match := _RULE.match(text)):
        raise line.error("this is not a rule of the form a -> b / left _ right")
    target, result, left, right = match.groups()
    rule = Substitution(
        line, target.replace("0", ""), result.replace("0", ""), left.replace("#", "^"), right.replace("#", "$")
    )
    try:
        rule.apply("")
    except regex.error as error:
        raise line.error(f"this is not a regular expression: {error.msg}") from None
    return rule


def _plain_jamo(letter: str) -> str:
    """Epitran writes a Hangul letter the same way at the start and at the end of a syllable."""
    if not "\u1100" <= letter <= "\u11c2":
        return letter
    try:
        return unicodedata.lookup("HANGUL LETTER " + unicodedata.name(letter).split()[-1])
    except KeyError:
        return letter
