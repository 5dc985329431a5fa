"""The pieces of a token's wording, and how their pronunciations are joined and stressed."""

import re
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from fst.cascade import Cascade
from fst.machine import labels_of
from fst.strings import pack
from g2p_fst.archive.contents import Archive
from g2p_fst.symbols.notation import BOUNDARY, MARKS, PRIMARY, SECONDARY

_PIECE = re.compile(r"([-+= ˈ]*)(?:\{(.)\}|((?:\\.|[^-+= ˈ{])+|\{))")


class Piece(NamedTuple):
    before: str
    """What parts it from the last: a space, `-`, `+` or `=`, or nothing between spelled letters."""
    text: str
    is_letter: bool = False
    stressed: bool = False


def pieces_of(wording: str) -> list[Piece]:
    pieces: list[Piece] = []
    for marks, letter, text in _PIECE.findall(wording):
        before = next(
            (mark for mark in " -=+" if mark in marks), "" if letter and pieces and pieces[-1].is_letter else "+"
        )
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

    def spelling(self, piece: Piece) -> str:
        name = self._settings.letters.get(piece.text) if piece.is_letter else None
        return name.name if name else piece.text

    def fixed_sounds(self, piece: Piece) -> str | None:
        """Those of a letter that has them in its table. A clitic has none until it is joined."""
        if piece.before == "=" and any(clitic.form == piece.text for clitic in self._settings.clitics):
            return ""
        name = self._settings.letters.get(piece.text) if piece.is_letter else None
        return (name.sounds or None) if name else None

    def join(self, pieces: Sequence[Piece], texts: Sequence[str]) -> list[tuple[str, str]]:
        """The letters and the symbols of each piece, as they are in the whole."""
        sounds, letters = [text.split() for text in texts], list(map(self.spelling, pieces))
        for word in runs(pieces, " "):
            own = pieces[word.start : word.stop]
            parts = [[word[place] for place in run] for run in runs(own, " -+")]
            for part in parts:
                spelled = [[place] for place in part if pieces[place].is_letter]
                self._demote(pieces, sounds, spelled, self._settings.letter_stress)
            self._demote(pieces, sounds, parts, self._settings.part_stress)
        joined: list[tuple[str, list[str]]] = []
        for piece, spelt, own_sounds in zip(pieces, letters, sounds, strict=True):
            if piece.before == "=" and not own_sounds:
                joined[-1] = joined[-1][0] + spelt, self._with_clitic(joined[-1][1], piece.text)
                continue
            separator = {"": " ", "-": "-", " ": " "}.get(piece.before, " " * piece.is_letter) if joined else ""
            joined.append((separator + spelt, self._opened(own_sounds, piece.before, not joined)))
        return [(spelt, " ".join(symbols)) for spelt, symbols in joined]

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
        if self._notation.nuclei.isdisjoint(added) or not self._archive.manifest.inserts_syllables:
            return host + added
        mark, labels = host[:1] if host[0] == BOUNDARY else [], labels_of(self._syllables.machines[0].inputs)
        found = self._syllables.search(pack([[labels[symbol] for symbol in (host + added)[len(mark) :]]])).outputs
        return mark + [self._syllables.outputs[label] for label in found.items] if found.total else host + added

    @cached_property
    def _syllables(self) -> Cascade:
        return Cascade([self._archive.machines["syllables"]], 0)
