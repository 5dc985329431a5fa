"""Epitran's rules see code points, and a grammar's see whole letters and phones. This relates the two."""

import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import product
from typing import NamedTuple

import regex

PLACEHOLDER = regex.compile(r"<\w+>")
"""What one of Epitran's rules writes for a later one to read."""
_TIES = "\u035c\u0361"

Segments = tuple[str, ...]


def is_modifier(character: str) -> bool:
    return bool(unicodedata.combining(character)) or character in "ːˑʰʱʲʷˠˤˀʼ˞ⁿˡ"


def is_unseen(character: str) -> bool:
    """Spaces and invisible characters are no part of a word."""
    return unicodedata.category(character)[0] in "ZC"


def detached_modifiers(texts: Iterable[str]) -> frozenset[str]:
    """Those that some text has without the letter that they belong to."""
    ends = ((text[0], text[-1]) for text in texts if text)
    return frozenset(own for first, last in ends for own in (first, last * (last in _TIES)) if own and is_modifier(own))


class Cover(NamedTuple):
    """Segments that hold a text, and what else the first and the last of them hold."""

    segments: Segments
    before: str
    after: str


@dataclass
class Alphabet:
    """The segments that a word can have at one point in the rules."""

    detached: frozenset[str]
    """Modifiers that are segments of their own, since some rule treats them so."""
    segments: set[str] = field(default_factory=set)

    @property
    def characters(self) -> str:
        return "".join(sorted({c for own in self.segments if not PLACEHOLDER.fullmatch(own) for c in own}))

    def split(self, text: str) -> Segments:
        found: list[str] = []
        for piece in regex.findall(rf"{PLACEHOLDER.pattern}|.", "".join(c for c in text if not is_unseen(c))):
            last = found[-1] if found else ""
            takes_more = last and not is_modifier(last[0]) and not PLACEHOLDER.fullmatch(last)
            if (
                takes_more
                and len(piece) == 1
                and (last[-1] in _TIES or is_modifier(piece))
                and piece not in self.detached
            ):
                found[-1] += piece
            else:
                found.append(piece)
        return tuple(found)

    def add(self, text: str) -> Segments:
        self.segments.update(segments := self.split(text))
        return segments

    def covers(self, text: str, open_left: bool = False, open_right: bool = False) -> Iterator[Cover]:
        """At an open end, the text may stop inside a segment: `t` is also the start of `t͡s`."""
        if any(map(is_unseen, text)):
            return
        pieces = self.split(text)
        choices = [
            self._holding(piece, open_left and place == 0, open_right and place == len(pieces) - 1)
            for place, piece in enumerate(pieces)
        ]
        for chosen in product(*choices):
            before = chosen[0].partition(pieces[0])[0] if chosen else ""
            yield Cover(chosen, before, "".join(chosen)[len(before) + len(text) :])

    def _holding(self, piece: str, open_left: bool, open_right: bool) -> list[str]:
        longer = [
            own
            for own in (self.segments if open_left or open_right else ())
            if len(own) > len(piece)
            and piece in own
            and (open_left or own.startswith(piece))
            and (open_right or own.endswith(piece))
            and not PLACEHOLDER.fullmatch(own)
        ]
        return [piece] * (piece in self.segments) + sorted(longer)
