"""`alternations.tsv`: how a known stem's sounds change with its spelling, and at its edges."""

from collections.abc import Iterator
from difflib import SequenceMatcher
from itertools import takewhile
from typing import NamedTuple

from g2p_fst.errors import suggestion
from g2p_fst.grammar.inventory import Phones
from g2p_fst.grammar.lines import Skip
from g2p_fst.morphology.tables import Morphology, table_rows
from g2p_fst.ngram.aligner import Aligner
from g2p_fst.symbols.chunks import Chunk
from g2p_fst.symbols.notation import MARKS

FILE = "alternations.tsv"
COLUMNS = ("letters", "sounds", "new letters", "new sounds", "where")
START, END, BEFORE, ALWAYS, UNSTRESSED = "start", "end", "before", "always", "unstressed"
ANY, SEAM = "*", "+"
"""In the new sounds: what follows is said for the first letter of an ending or link."""


class Alternation(NamedTuple):
    letters: str
    sounds: Chunk
    new_letters: str
    new_sounds: Chunk
    where: str
    following: tuple[str, ...]
    next_sounds: Chunk | None


class Sounded(NamedTuple):
    """Letters, each with its chunk."""

    letters: str
    chunks: tuple[Chunk, ...]


class Variant(NamedTuple):
    """Other chunks for the letters from `start` on."""

    start: int
    chunks: tuple[Chunk, ...]
    alternation: Alternation


def read_alternations(morphology: Morphology, phones: Phones, skip: Skip) -> list[Alternation]:
    """Several spellings may share a line, with | between them. The longest come first."""
    alternations = []
    for row in table_rows(morphology.folder / FILE, COLUMNS):
        old, new = (tuple(row.cells[column].replace("∅", "").split()) for column in ("sounds", "new sounds"))
        where, *following = row.cells["where"].replace(f"{ALWAYS} {BEFORE}", ALWAYS).split() or [""]
        new, next_sounds = (new[: new.index(SEAM)], new[new.index(SEAM) + 1 :]) if SEAM in new else (new, None)
        spellings = [morphology.underlying(text.strip()) for text in row.cells["letters"].split("|")]
        respelt = morphology.letters_of(row.cells["new letters"])
        places = [""] if respelt else [BEFORE, ALWAYS] if following else [START, END, UNSTRESSED]
        if where not in places or (next_sounds is not None and not following):
            advice = "Give new letters, or else one of: start, end, before e i, always before s, unstressed."
            raise row.error("where", "this does not say where the sounds change", advice)
        if spellings == [ANY]:
            spellings = [""] if next_sounds is not None and not old and not new else []
        elif not all(spellings):
            spellings = []
        if not spellings:
            raise row.error(
                "letters", "the letters are missing", f"{ANY} is for a line whose new sounds start with {SEAM}."
            )
        if unknown := [name for name in (*old, *new, *(next_sounds or ())) if name not in phones.scope.symbols]:
            hint = suggestion(unknown[0], phones.scope.symbols)
            skip(row.line.unknown(f"unknown symbol {unknown[0]!r}", row.line.text.rfind(unknown[0]) + 1, hint))
            continue
        alternations += [Alternation(own, old, respelt, new, where, tuple(following), next_sounds) for own in spellings]
    return sorted(alternations, key=lambda alternation: -len(alternation.letters))


class Alternator:
    def __init__(self, alternations: list[Alternation], aligner: Aligner) -> None:
        self._aligner, self._notation = aligner, aligner.notation
        self._respellings = [own for own in alternations if own.new_letters]
        self._by_letter: dict[tuple[str, str], list[Alternation]] = {}
        for own in (other for other in alternations if not other.new_letters):
            key = (own.where, own.letters[0]) if own.where in (START, UNSTRESSED) else (END, own.letters[-1:])
            self._by_letter.setdefault(key, []).append(own)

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
        for own in self._by_letter.get((START, stem.letters[0]), ()):
            yield from filter(None, [self._applied(own, stem, 0)])

    def endings(self, stem: Sounded) -> Iterator[Variant]:
        """Those of more letters come first."""
        for own in self._by_letter.get((END, stem.letters[-1]), ()):
            if (start := len(stem.letters) - len(own.letters)) > 0 and (new := self._applied(own, stem, start)):
                yield Variant(start, new, own)
        yield from (Variant(len(stem.letters), (), own) for own in self._by_letter.get((END, ""), ()))

    def unstressed(self, stem: Sounded) -> Sounded:
        """As before a suffix that takes its stress."""
        for place, letter in enumerate(stem.letters):
            for own in self._by_letter.get((UNSTRESSED, letter), ()):
                if new := self._applied(own, stem, place):
                    stem = stem._replace(chunks=stem.chunks[:place] + new + stem.chunks[place + len(new) :])
                    break
        return stem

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
