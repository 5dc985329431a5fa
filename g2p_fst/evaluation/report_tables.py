"""A report as tables, which the terminal and the HTML page share."""

import unicodedata
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from g2p_fst.evaluation.error_classes import CLASSES
from g2p_fst.evaluation.report import Report
from g2p_fst.symbols.levels import LEVELS

CONFUSIONS_SHOWN = 5


class Table(NamedTuple):
    title: str
    rows: list[list[Any]]
    """Header first."""

    def is_numeric(self, column: int) -> bool:
        return column > 0 and all(
            str(row[column])[:1] in "0123456789<-" and " " not in str(row[column]) for row in self.rows[1:]
        )

    def __str__(self) -> str:
        cells = [list(map(str, row)) for row in self.rows]
        widths = [max(map(_width, column)) for column in zip(*cells, strict=True)]
        numeric = list(map(self.is_numeric, range(len(widths))))
        lines = []
        for row in cells:
            gaps = (" " * (width - _width(cell)) for cell, width in zip(row, widths, strict=True))
            padded = (gap + cell if right else cell + gap for cell, gap, right in zip(row, gaps, numeric, strict=True))
            lines.append("  ".join(padded).rstrip())
        return "\n".join([self.title, *lines])


def overview(report: Report, nbest: int) -> str:
    """The first system's error rates, a line for each level."""
    own = next(iter(report.systems.values()))
    lines = [
        f"{own['words']:,} words, {own['missing']:,} with no answer",
        f"{'level':8}{'word error':>12}{'phone error':>13}{f'{nbest}-best error':>15}",
    ]
    for level in LEVELS:
        if why := report.not_applicable.get(level):
            lines.append(f"{level:8}  does not apply: {why}")
        else:
            lines.append(f"{level:8}{own[level]:12.2f}{own['phone_error'][level]:13.2f}{own['oracle'][level]:15.2f}")
    return "\n".join(lines)


def training_overlap(report: Report) -> list[str]:
    """A sentence for each system."""
    return [
        f"{name} does not list the words that it was trained on."
        if own["trained_on"] is None
        else f"{name} was trained on {own['trained_on']:,} of the {report.words:,} words."
        for name, own in report.systems.items()
    ]


def tables(report: Report, details: bool) -> Iterator[Table]:
    systems = report.systems
    yield _summary(report)
    classes = [[name, *own["error_classes"].values()] for name, own in systems.items()]
    yield Table("Wrong words by class of error. A word can be in several.", [["system", *CLASSES], *classes])
    if confusions := [[name, _confusions(own["confusions"])] for name, own in systems.items() if own["confusions"]]:
        yield Table("Commonest confusions.", [["system", "right → guessed, and how often"], *confusions])
    if report.segmenters:
        header = ["segmenter", *next(iter(report.segmenters.values()))]
        rows = [[name, *(f"{value:.2f}" for value in own.values())] for name, own in report.segmenters.items()]
        yield Table("Morpheme boundaries, in percent.", [header, *rows])
    if figures := [[name, text] for name, own in systems.items() if (text := _figures(own["details"]))]:
        yield Table("What was learnt.", [["system", "figures"], *figures])
    for name, own in systems.items() if details else ():
        yield from (
            Table(f"{name}: {title}.", rows) for title, rows in own["details"].items() if isinstance(rows, list)
        )


def _summary(report: Report) -> Table:
    systems, level, first = list(report.systems.values()), report.level, next(iter(report.systems))
    columns: dict[str, Sequence[str]] = {"system": list(report.systems)}
    columns |= {name: [f"{own[name]:.2f}" for own in systems] for name in LEVELS if name not in report.not_applicable}
    columns["95% interval"] = ["{:.1f}–{:.1f}".format(*own["intervals"][level]) for own in systems]
    title = f"Word errors in percent, of {report.words:,} words. The interval and all that follows: level `{level}`."
    title += "".join(f"\nLevel `{name}` does not apply: {why}." for name, why in report.not_applicable.items())
    if len(systems) > 1:
        columns["p"] = ["-", *(_p(own["p_values"][first]) for own in systems[1:])]
        title += f"\np is that of McNemar's test against {first}."
    if systems[0]["weighted"] is not None:
        columns["weighted"] = [f"{own['weighted']:.2f}" for own in systems]
    if any(own["training_seconds"] for own in systems):
        columns["train s"] = [f"{own['training_seconds']:.1f}" for own in systems]
    columns["decode s"] = [f"{own['decoding_seconds']:.1f}" for own in systems]
    columns["MB"] = [f"{own['bytes'] / 1e6:.2f}" for own in systems]
    return Table(title, [list(columns), *map(list, zip(*columns.values(), strict=True))])


def _p(value: float) -> str:
    return "<0.001" if value < 0.001 else f"{value:.3f}"


def _confusions(rows: list[dict[str, Any]]) -> str:
    return ", ".join(f"{row['reference']} → {row['guess']} {row['count']}" for row in rows[:CONFUSIONS_SHOWN])


def _figures(details: dict[str, Any]) -> str:
    return "; ".join(f"{name}: {value}" for name, value in details.items() if not isinstance(value, list | None))


def _width(text: str) -> int:
    return sum(0 if unicodedata.combining(c) else 1 + (unicodedata.east_asian_width(c) in "WF") for c in text)
