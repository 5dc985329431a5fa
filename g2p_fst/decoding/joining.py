"""The pieces of a token's wording, and how their pronunciations are joined and stressed."""

import re
from collections.abc import Sequence
from functools import cached_property
from itertools import dropwhile
from typing import NamedTuple

from fst.cascade import Cascade
from fst.machine import labels_of
from fst.strings import pack
from g2p_fst.archive.contents import Archive
from g2p_fst.archive.manifest import Clitic
from g2p_fst.symbols.notation import BOUNDARY, MARKS, PRIMARY, SECONDARY

_PIECE = re.compile(r"([-+= ˈ]*)(?:\{(.)\}|((?:\\.|[^-+= ˈ{])+|\{))")


class Piece(NamedTuple):
    before: str
    """What parts it from the last: a space, `-`, `+` or `=`, or nothing between spelled letters."""
    text: str
    is_letter: bool = False
    stressed: bool = False
    leaning: str = ""
    """The marks after it up to a `=`. With them, it may be a proclitic's form."""


def pieces_of(wording: str) -> list[Piece]:
    pieces: list[Piece] = []
    for marks, letter, text in _PIECE.findall(wording):
        before = next(
            (mark for mark in " -=+" if mark in marks), "" if letter and pieces and pieces[-1].is_letter else "+"
        )
        if pieces and "=" in marks:
            pieces[-1] = pieces[-1]._replace(leaning=marks[: marks.index("=") + 1])
        text = letter or re.sub(r"\\(.)", r"\1", text)
        pieces.append(Piece(before if pieces else " ", text, bool(letter), PRIMARY in marks))
    return pieces


def runs(pieces: Sequence[Piece], separators: str) -> list[range]:
    """The stretches between those separators."""
    starts = [place for place, piece in enumerate(pieces) if not place or piece.before in set(separators)]
    return [range(start, end) for start, end in zip(starts, [*starts[1:], len(pieces)], strict=True)]


class Joiner:
    def __init__(self, archive: Archive) -> None:
        self._archive, self._settings, self._notation = archive, archive.manifest.tokens, archive.manifest.notation
        self._has_syllables = "syllables" in archive.machines
        self._onsets: dict[tuple[str, ...], list[str]] = {}
        self._proclitics: dict[str, list[Clitic]] = {}
        for clitic in (clitic for clitic in self._settings.clitics if clitic.form.endswith("=")):
            self._proclitics.setdefault(clitic.form, []).append(clitic)

    def proclitics(self, piece: Piece) -> list[Clitic]:
        """Its lines in the table."""
        if not piece.leaning or piece.is_letter:
            return []
        return self._proclitics.get(self._archive.manifest.orthography.lower(piece.text) + piece.leaning, [])

    def spelling(self, piece: Piece) -> str:
        name = self._settings.letters.get(piece.text) if piece.is_letter else None
        return name.name if name else piece.text

    def fixed_sounds(self, piece: Piece) -> str | None:
        """Those of a letter that has them in its table. A clitic's are settled when it is joined."""
        if piece.before == "=" and any(clitic.form == piece.text for clitic in self._settings.clitics):
            return ""
        if always := [clitic.sounds for clitic in self.proclitics(piece) if not clitic.after]:
            return always[0]
        name = self._settings.letters.get(piece.text) if piece.is_letter else None
        return (name.sounds or None) if name else None

    def join(self, pieces: Sequence[Piece], texts: Sequence[str]) -> list[tuple[str, str]]:
        """The letters and the symbols of each piece, as they are in the whole."""
        sounds, letters = [text.split() for text in texts], list(map(self.spelling, pieces))
        leaning = self._lean(pieces, sounds)
        for word in runs(pieces, " "):
            own = pieces[word.start : word.stop]
            parts = [[word[place] for place in run] for run in runs(own, " -+")]
            for part in parts:
                spelled = [[place] for place in part if pieces[place].is_letter]
                self._demote(pieces, sounds, spelled, self._settings.letter_stress)
            hosts = [part for part in parts if not leaning.issuperset(part)]
            self._demote(pieces, sounds, hosts, self._settings.part_stress)
        joined: list[tuple[str, list[str]]] = []
        for place, (piece, spelt, own_sounds) in enumerate(zip(pieces, letters, sounds, strict=True)):
            if piece.before == "=" and not own_sounds and place not in leaning:
                joined[-1] = joined[-1][0] + spelt, self._with_clitic(joined[-1][1], piece.text)
                continue
            is_host = place - 1 in leaning
            separator = {"": " ", "-": "-", " ": " "}.get(piece.before, " " * (piece.is_letter and not is_host))
            separator *= bool(joined)
            own_sounds = self._opened(own_sounds, " " if is_host else piece.before, not joined)
            if is_host or (self._settings.resyllabify and piece.before != " "):
                left, own_sounds = self._linked(joined[-1][1], own_sounds, is_host)
                if not left:  # it was only an onset
                    separator = joined.pop()[0] + separator
                    own_sounds = self._opened(own_sounds, " ", not joined)
                else:
                    joined[-1] = joined[-1][0], left
            joined.append((separator + spelt, own_sounds))
        return [(spelt, " ".join(symbols)) for spelt, symbols in joined]

    def _lean(self, pieces: Sequence[Piece], sounds: list[list[str]]) -> set[int]:
        """Gives each proclitic the sounds that fit the phone after it. Returns the places of those that have such."""
        leaning = set()
        for place in reversed(range(len(pieces) - 1)) if self._proclitics else ():
            first = next((symbol for own in sounds[place + 1 :] for symbol in own if symbol not in MARKS), "")
            if fitting := [own for own in self.proclitics(pieces[place]) if first in own.after or not own.after]:
                sounds[place] = fitting[0].sounds.split()
                leaning.add(place)
        return leaning

    def _linked(self, left: list[str], right: list[str], is_proclitic: bool) -> tuple[list[str], list[str]]:
        """With the consonants that go from the end of `left` to the first syllable of `right`."""
        start, nuclei = int(bool(right) and right[0] in MARKS), self._notation.nuclei
        last = max((place for place, symbol in enumerate(left) if symbol in MARKS), default=-1)
        syllable = left[last + 1 :]
        if is_proclitic and nuclei.isdisjoint(syllable):
            return left[: max(last, 0)], [*right[:start], *syllable, *right[start:]]
        if self._settings.resyllabify and start and nuclei.intersection(right[1:2]):
            rhyme = dropwhile(lambda symbol: symbol not in nuclei, syllable)
            if onset := self._onset((*rhyme, right[1])):
                return left[: -len(onset)], [right[0], *onset, *right[1:]]
        return left, right

    def _onset(self, between_nuclei: tuple[str, ...]) -> list[str]:
        """That of the second. There are few such stretches, and each is searched for once."""
        if between_nuclei not in self._onsets:
            divided = self._divided(list(between_nuclei))
            self._onsets[between_nuclei] = divided[divided.index(BOUNDARY) + 1 : -1] if BOUNDARY in divided else []
        return self._onsets[between_nuclei]

    def _demote(self, pieces: Sequence[Piece], sounds: list[list[str]], groups: list[list[int]], which: str) -> None:
        if len(groups) < 2:
            return
        weak = [group for group in groups if pieces[group[0]].text.lower() in self._settings.unstressed]
        weak = [group for group in weak if not pieces[group[0]].is_letter and not pieces[group[0]].stressed]
        strong = [group for group in groups if group not in weak] or groups
        kept = [group for group in groups if pieces[group[0]].stressed]
        kept = kept or {"first": strong[:1], "last": strong[-1:], "each": strong}[which]
        for group in (group for group in groups if group not in kept):
            secondary = self._settings.demoted == "secondary" and group not in weak
            for place in group:
                sounds[place] = [self._demoted(symbol, secondary) for symbol in sounds[place]]

    def _demoted(self, symbol: str, secondary: bool) -> str:
        if not self._notation.is_primary(symbol):
            return symbol
        return (SECONDARY if secondary else BOUNDARY) if symbol == PRIMARY else symbol[:-1] + "02"[secondary]

    def _opened(self, symbols: list[str], before: str, is_first: bool) -> list[str]:
        """With the mark and the onset that a piece needs at its start."""
        symbols = [
            symbol for symbol in symbols if symbol != BOUNDARY or self._has_syllables or self._notation.syllables
        ]
        start = bool(symbols) and symbols[0] in MARKS
        if (
            before != " "
            and self._settings.vowel_onset
            and self._notation.nuclei.intersection(symbols[start : start + 1])
        ):
            symbols.insert(start, self._settings.vowel_onset)
        if is_first:
            return symbols[symbols[:1] == [BOUNDARY] :]
        return [BOUNDARY, *symbols] if self._has_syllables and not start else symbols

    def _with_clitic(self, host: list[str], form: str) -> list[str]:
        fitting = (
            own for own in self._settings.clitics if own.form == form and (host[-1] in own.after or not own.after)
        )
        added = next((clitic.sounds.split() for clitic in fitting), [])
        if self._notation.nuclei.isdisjoint(added):
            return host + added
        mark = host[:1] if host[0] == BOUNDARY else []
        return mark + self._divided((host + added)[len(mark) :])

    def _divided(self, symbols: list[str]) -> list[str]:
        """With the boundaries that the grammar inserts, if it does and can."""
        if not self._archive.manifest.inserts_syllables:
            return symbols
        labels = labels_of(self._syllables.machines[0].inputs)
        found = self._syllables.search(pack([[labels.get(symbol, 0) for symbol in symbols]])).outputs
        return [self._syllables.outputs[label] for label in found.items] if found.total else symbols

    @cached_property
    def _syllables(self) -> Cascade:
        return Cascade([self._archive.machines["syllables"]], 0)
