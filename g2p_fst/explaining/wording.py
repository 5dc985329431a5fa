"""What `fst explain` found, and its wording."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

from rich.cells import cell_len

from g2p_fst.archive.stages import STAGES
from g2p_fst.decoding.answers import Reading
from g2p_fst.decoding.variants import Respelling
from g2p_fst.explaining.derivation import END, Derivation
from g2p_fst.morphology.analyzer import Morph
from g2p_fst.symbols.notation import BOUNDARY, MARKS, PRIMARY, SECONDARY
from g2p_fst.symbols.transcription import Transcription

_ORIGINS = {"exception": "exceptions.tsv", "lexicon": "the lexicon", "model": "the model"}
_STRESSES = {PRIMARY: "primary stress", SECONDARY: "secondary stress", BOUNDARY: ""}
_INTERNAL = [name for name, stage in STAGES.items() if stage.writes in ("tagged letters", "chunks")]
"""Their outputs are in a code of their own, which the alignment shows better."""
_NEGLIGIBLE = 0.005


class Expectation(NamedTuple):
    transcription: Transcription
    derivation: Derivation | None
    obstacle: str | None


class Tabulated(list[str]):
    """A table's lines, with the cells that they were made of. The first row is the heading."""

    cells: list[Sequence[str]]
    numbers: Sequence[int]
    """The columns that hold them."""


@dataclass
class Explanation:
    """`str()` gives the report."""

    word: str
    source: str = "model"
    listed: list[str] = field(default_factory=list)
    entry: str | None = None
    """As the lexicon has it, before `finishing` adds syllables and applies phonology."""
    finishing: Derivation | None = None
    respelling: Respelling | None = None
    """The listed spelling of which the word is a variant."""
    notes: list[str] = field(default_factory=list)
    failure: str | None = None
    predicted: str | None = None
    """The model's own choice, even for a listed word."""
    winner: Derivation | None = None
    reading: Reading | None = None
    other_readings: list[Reading] = field(default_factory=list)
    pieces: list["Explanation"] = field(default_factory=list)
    """The words of the reading that are not listed."""
    analysis: str | None = None
    """The one on the winner's path."""
    runners_up: list[tuple[str, float]] = field(default_factory=list)
    expectation: Expectation | None = None
    morphs: tuple[Morph, ...] = ()
    """Those of `analysis`."""

    @property
    def answers(self) -> list[str]:
        return self.listed or ([self.predicted] if self.predicted else [])

    def __str__(self) -> str:
        return "\n\n".join("\n".join(lines) for lines in self._paragraphs() if lines)

    def _paragraphs(self) -> Iterator[list[str]]:
        winner = self.winner
        own = self.predicted or f"no pronunciation ({self.failure})"
        opening = [f"{self.word}: {text}" for text in self.listed or [own]]
        if self.respelling:
            opening.append(f"It is a variant of the listed {self.respelling.spelling}:")
            opening += [f"  {variant}" for variant in dict.fromkeys(self.respelling.variants)]
        if self.listed:
            opening.append(f"This comes from {_ORIGINS[self.source]}.")
            if self.finishing:
                opening += [f"The entry is: {self.entry}", *_rules("Rules that changed the entry", self.finishing)]
            yield opening
            opening = [f"Without that entry, the model would say: {own}"]
        yield opening + [f"Note: {note}." for note in self.notes]
        if winner:
            yield [f"Analysis: {self.analysis}"] if self.analysis else []
            yield _table(("Morph", "sounds from"), winner.morphs)
            links = [(link.letter, link.sounds, _cost(link.cost)) for link in winner.alignment]
            yield _table(("Letter", "sounds", "cost"), links, numbers=[2])
            yield _syllables(winner.symbols)
            yield _rules("Rules that fired", winner)
            yield _table(("Machine", "cost", "result, if changed"), machine_rows(winner), numbers=[1])
            rivals = [(text, _cost(cost), _change(cost - winner.cost)) for text, cost in self.runners_up]
            yield _table(("Runners-up", "cost", "behind"), rivals, numbers=[1, 2])
        if reading := self.reading:
            yield [
                f"It is read as: {reading.text}  (cost {_cost(reading.cost)})",
                *(f"  {line}" for line in reading.lines),
            ]
            yield _table(("Piece", "sounds"), [(letters.strip(" -"), sounds) for letters, sounds in reading.pieces])
            others = [(own.text, own.symbols, _cost(own.cost)) for own in self.other_readings]
            yield _table(("Other readings", "", "cost"), others, numbers=[2])
            yield from ([str(piece)] for piece in self.pieces)
        if self.expectation:
            yield from self._verdict(*self.expectation)

    def _verdict(self, expected: Transcription, rival: Derivation | None, obstacle: str | None) -> Iterator[list[str]]:
        lines = [f"Expected: {expected}"]
        if self.listed:
            is_listed = any(expected.matches(text.split(" ")) for text in self.listed)
            verb = "is" if is_listed else "is not"
            lines.append(f"It {verb} what {_ORIGINS[self.source]} lists, and that decides. As for the model:")
        if self.predicted and expected.matches(self.predicted.split(" ")):
            yield [*lines, "It is the model's first choice."]
        elif rival is None:
            yield [*lines, str(obstacle)]
        else:
            if rival.symbols != expected.symbols:
                lines.append(f"Its cheapest form is {' '.join(rival.symbols)}")
            if self.winner is None or rival.cost < self.winner.cost - _NEGLIGIBLE:
                yield [
                    *lines,
                    f"It costs only {_cost(rival.cost)}, but the search missed it. Try `fst decode --exact`.",
                ]
            else:
                yield from _defeat(lines, self.winner, rival)


def verdict(explanation: Explanation) -> list[list[str]]:
    """The paragraphs about what was expected."""
    return list(filter(None, explanation._verdict(*explanation.expectation))) if explanation.expectation else []


def _defeat(lines: list[str], winner: Derivation, rival: Derivation) -> Iterator[list[str]]:
    gaps = {name: rival.costs[name] - cost for name, cost in winner.costs.items()}
    if (gap := rival.cost - winner.cost) < _NEGLIGIBLE:
        yield [*lines, "It ties with the first choice. Any cost on that one would decide."]
    else:
        yield [*lines, f"It loses by {_cost(gap)}, most of all in the machine `{max(gaps, key=gaps.__getitem__)}`."]
    rows = [
        (name, _cost(winner.costs[name]), _cost(rival.costs[name]), _change(gap))
        for name, gap in gaps.items()
        if abs(gap) >= _NEGLIGIBLE
    ]
    yield _table(("Machine", "chosen", "expected", "difference"), rows, numbers=[1, 2, 3])
    if [link.letter for link in winner.alignment] == [link.letter for link in rival.alignment]:
        differences = [
            (f"{place} {won.letter}" if won.letter != END else END, won.sounds, lost.sounds, _change(gap))
            for place, (won, lost) in enumerate(zip(winner.alignment, rival.alignment, strict=True), 1)
            if abs(gap := lost.cost - won.cost) >= _NEGLIGIBLE or won.sounds != lost.sounds
        ]
        yield _table(("Letter", "chosen", "expected", "difference"), differences, numbers=[3])
    else:
        links = [(link.letter, link.sounds, _cost(link.cost)) for link in rival.alignment]
        yield _table(("Letter", "expected", "cost"), links, numbers=[2])
    if rival.firings != winner.firings:
        yield _rules("Rules that it needs", rival)


def syllables_of(symbols: Sequence[str]) -> list[tuple[str, str]]:
    """The phones between the marks, and the name of their stress."""
    rows, stress = [], ""
    for is_mark, run in groupby(symbols, MARKS.__contains__):
        if is_mark:
            stress = max(_STRESSES[mark] for mark in run)
        else:
            rows.append((" ".join(run), stress))
    return rows


def _syllables(symbols: Sequence[str]) -> list[str]:
    if MARKS.isdisjoint(symbols):
        return []
    return _table(("Between the marks" if BOUNDARY not in symbols else "Syllables", ""), syllables_of(symbols))


def _rules(title: str, derivation: Derivation) -> list[str]:
    lines = []
    for firing in derivation.firings:
        cost = f"  (cost {_cost(firing.cost)})" if abs(firing.cost) >= _NEGLIGIBLE else ""
        change = f"  →  {firing.after}" * (firing.after != firing.before)
        lines += [f"  {firing.rule}", f"      {firing.before}{change}{cost}"]
    return [title, *lines] if lines else []


def machine_rows(derivation: Derivation) -> list[tuple[str, str, str]]:
    """Each one's name, cost and result."""
    rows, last = [], None
    for name, cost in derivation.costs.items():
        output = " ".join(derivation.outputs.get(name, ()))
        rows.append((name, _cost(cost), "" if name in _INTERNAL or output == last else output))
        last = None if name in _INTERNAL else output
    return [*rows, ("total", _cost(derivation.cost), "")]


def _cost(cost: float) -> str:
    return f"{cost:z.2f}"


def _change(cost: float) -> str:
    return f"{cost:+z.2f}"


def _table(heading: Sequence[str], rows: Sequence[Sequence[str]], numbers: Sequence[int] = ()) -> list[str]:
    """Padded by width on the screen, which diacritics do not add to."""
    if not rows:
        return []
    table = [heading, *(("  " + first, *others) for first, *others in rows)]
    widths = [max(map(cell_len, column)) for column in zip(*table, strict=True)]

    def padded(column: int, cell: str) -> str:
        padding = " " * (widths[column] - cell_len(cell))
        return padding + cell if column in numbers else cell + padding

    lines = Tabulated("  ".join(padded(*cell) for cell in enumerate(row)).rstrip() for row in table)
    lines.cells, lines.numbers = [heading, *rows], numbers
    return lines
