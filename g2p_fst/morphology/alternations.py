"""`alternations.tsv`: how a known stem's sounds change with its spelling, and at its edges."""

from collections.abc import Iterator
from difflib import SequenceMatcher
from itertools import takewhile
from typing import NamedTuple

from g2p_fst.errors import suggestion
from g2p_fst.grammar.inventory import Phones
from g2p_fst.grammar.lines import Skip
from g2p_fst.morphology.aligning import Aligner
from g2p_fst.morphology.tables import Morphology, table_rows
from g2p_fst.symbols.chunks import Chunk
from g2p_fst.symbols.notation import MARKS

FILE = "alternations.tsv"
COLUMNS = ("letters", "sounds", "new letters", "new sounds", "where")
START, END, BEFORE = "start", "end", "before"


class Alternation(NamedTuple):
    letters: str
    sounds: Chunk
    new_letters: str
    new_sounds: Chunk
    where: str
    following: frozenset[str]


class Sounded(NamedTuple):
    """Letters, each with its chunk."""

    letters: str
    chunks: tuple[Chunk, ...]


class Variant(NamedTuple):
    """Other chunks for the letters from `start` on, and the letters that an affix after them must begin with."""

    start: int
    chunks: tuple[Chunk, ...]
    following: frozenset[str]


def read_alternations(morphology: Morphology, phones: Phones, skip: Skip) -> list[Alternation]:
    """Several spellings may share a line, with | between them. The longest come first."""
    alternations = []
    for row in table_rows(morphology.folder / FILE, COLUMNS):
        old, new = (tuple(row.cells[column].replace("∅", "").split()) for column in ("sounds", "new sounds"))
        where, *following = row.cells["where"].split() or [""]
        spellings = [morphology.underlying(text.strip()) for text in row.cells["letters"].split("|")]
        respelt = morphology.letters_of(row.cells["new letters"])
        if (where not in (START, END, BEFORE) or bool(following) != (where == BEFORE)) if not respelt else where:
            advice = "Give new letters, or else one of: start, end, before e i."
            raise row.error("where", "this does not say where the sounds change", advice)
        if not all(spellings):
            raise row.error("letters", "the letters are missing")
        if unknown := [name for name in (*old, *new) if name not in phones.scope.symbols]:
            hint = suggestion(unknown[0], phones.scope.symbols)
            skip(row.line.unknown(f"unknown symbol {unknown[0]!r}", row.line.text.rfind(unknown[0]) + 1, hint))
            continue
        alternations += [Alternation(own, old, respelt, new, where, frozenset(following)) for own in spellings]
    return sorted(alternations, key=lambda alternation: -len(alternation.letters))


class Alternator:
    def __init__(self, alternations: list[Alternation], aligner: Aligner) -> None:
        self._aligner, self._notation = aligner, aligner.notation
        self._respellings = [own for own in alternations if own.new_letters]
        self._at_edge: dict[tuple[bool, str], list[Alternation]] = {}
        for own in (other for other in alternations if not other.new_letters):
            key = (True, own.letters[0]) if own.where == START else (False, own.letters[-1])
            self._at_edge.setdefault(key, []).append(own)

    def respelt(self, stem: Sounded, letters: str) -> Sounded:
        """The sounds of an allomorph. A letter that is dropped takes its sounds along, and an added one is silent."""
        start = sum(1 for _ in takewhile(lambda pair: pair[0] == pair[1], zip(stem.letters, letters, strict=False)))
        for own, place in ((row, start - back) for row in self._respellings for back in range(len(row.letters))):
            if place >= 0 and letters.startswith(own.new_letters, place) and (new := self._applied(own, stem, place)):
                end = place + len(own.letters)
                spelt = stem.letters[:place] + own.new_letters + stem.letters[end:]
                stem = Sounded(spelt, stem.chunks[:place] + new + stem.chunks[end:])
                break
        chunks: list[Chunk] = []
        for _, old, old_end, new_start, new_end in SequenceMatcher(None, stem.letters, letters).get_opcodes():
            chunks += (*stem.chunks[old:old_end], *[()] * new_end)[: new_end - new_start]
        if len(letters) > max(1, len(stem.letters)) and letters[-1] == letters[-2] and not chunks[-1]:
            chunks[-2:] = (), chunks[-2]
        return Sounded(letters, tuple(chunks))

    def beginnings(self, stem: Sounded) -> Iterator[tuple[Chunk, ...]]:
        for own in self._at_edge.get((True, stem.letters[0]), ()):
            yield from filter(None, [self._applied(own, stem, 0)])

    def endings(self, stem: Sounded) -> Iterator[Variant]:
        for own in self._at_edge.get((False, stem.letters[-1]), ()):
            if (start := len(stem.letters) - len(own.letters)) > 0 and (new := self._applied(own, stem, start)):
                yield Variant(start, new, own.following)

    def _applied(self, alternation: Alternation, stem: Sounded, start: int) -> tuple[Chunk, ...]:
        """The new chunks, with the old ones' stress. Nothing if the alternation does not fit here."""
        if not stem.letters.startswith(alternation.letters, start):
            return ()
        old = [symbol for chunk in stem.chunks[start : start + len(alternation.letters)] for symbol in chunk]
        if self._notation.phones(old) != alternation.sounds:
            return ()
        nuclei = self._notation.nuclei
        digits = [symbol[-1] for symbol in old if symbol in nuclei] if self._notation.stress == "digits" else []
        new = [name + (digits or ["0"])[0] if name + "0" in nuclei else name for name in alternation.new_sounds]
        marks = list(takewhile(MARKS.__contains__, old)) if new else []
        return self._aligner.align(alternation.new_letters or alternation.letters, [*marks, *new])
