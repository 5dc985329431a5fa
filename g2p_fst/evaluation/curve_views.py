"""A learning curve as text, and as a page."""

import math
from html import escape

from g2p_fst.evaluation.curve import NEXT_WORDS, Curve
from g2p_fst.evaluation.report_page import filled, html_table
from g2p_fst.evaluation.report_tables import Table
from g2p_fst.progress import count_of

BAR_CHARACTERS = 40
LEFT, TOP, WIDTH, HEIGHT = 50, 20, 600, 300
"""In pixels."""


def curve_text(curve: Curve) -> str:
    table, most = _table(curve), max(point.error for point in curve.points) or 1
    bars = ["", *("█" * round(BAR_CHARACTERS * point.error / most) for point in curve.points)]
    plotted = table._replace(rows=[[*row, bar] for row, bar in zip(table.rows, bars, strict=True)])
    return f"{plotted}\n\n{_outlook(curve)}"


def curve_page(curve: Curve, title: str) -> str:
    content = f"{_chart(curve)}<p>{escape(_outlook(curve))}</p>{html_table(_table(curve))}"
    return filled("page.html", title=escape(title), content=content)


def _table(curve: Curve) -> Table:
    rows = [[f"{words:,}", f"{error:.2f}", f"{low:.1f}–{high:.1f}"] for words, error, (low, high) in curve.points]
    title = (
        f"Word errors in percent at the level `{curve.level}`, on {count_of(curve.tested, 'word')}, without experts:"
    )
    return Table(title, [["words learnt", "errors", "95% interval"], *rows])


def _outlook(curve: Curve) -> str:
    (size, now), (_, soon), *doubled = curve.outlook()
    further = "".join(f", and twice as many words to about {error:.1f}%" for _, error in doubled)
    return (
        f"The lexicon has {count_of(size, 'word')}. If the trend holds, the next {NEXT_WORDS} would bring errors"
        f" from {now:.1f}% to about {soon:.1f}%{further}."
    )


def _chart(curve: Curve) -> str:
    """Sizes are on a logarithmic axis."""
    last = curve.points[-1]
    ahead = [own for own in curve.outlook() if own[0] > last.words]
    highest, least, most = max(point.interval[1] for point in curve.points), curve.points[0].words, ahead[-1][0]
    step = next(step for step in (1, 2, 5, 10, 20) if 5 * step >= highest)
    top = step * math.ceil(highest / step)

    def x(words: int) -> float:
        return round(LEFT + 25 + (WIDTH - 50) * math.log(words / least) / math.log(most / least), 1)

    def y(error: float) -> float:
        return round(TOP + HEIGHT * (1 - error / top), 1)

    def line(kind: str, places: list[tuple[int, float]]) -> str:
        return f'<polyline class="{kind}" points="{" ".join(f"{x(words)},{y(error)}" for words, error in places)}"/>'

    shapes = [
        f'<path class="grid" d="M{LEFT} {y(tick)}h{WIDTH}"/>'
        f'<text x="{LEFT - 6}" y="{y(tick)}" class="name">{tick}%</text>'
        for tick in range(0, top + 1, step)
    ]
    shapes += [line("curve", [point[:2] for point in curve.points]), line("curve ahead", [last[:2], *ahead])]
    for words, error, (low, high) in curve.points:
        shapes.append(
            f'<path class="interval" d="M{x(words) - 4} {y(low)}h8m-4 0V{y(high)}m-4 0h8"/>'
            f'<circle cx="{x(words)}" cy="{y(error)}" r="4"><title>{words:,} words: {error:.1f}%</title></circle>'
        )
    for words, error in [*(point[:2] for point in curve.points), ahead[-1]]:
        shapes.append(f'<text x="{x(words)}" y="{TOP + HEIGHT + 16}" class="tick">{words:,}</text>')
        shapes.append(f'<text x="{x(words) + 7}" y="{y(error) - 12}">{error:.1f}</text>')
    shapes.append(f'<text x="{LEFT + WIDTH / 2}" y="{TOP + HEIGHT + 38}" class="tick">words learnt</text>')
    label = "Word errors against the size of the lexicon, with 95% intervals. The dashed line is an estimate."
    box = f'viewBox="0 0 {LEFT + WIDTH + 20} {TOP + HEIGHT + 50}" width="{LEFT + WIDTH + 20}"'
    picture = f'<svg {box} role="img" aria-label="{label}">{"".join(shapes)}</svg>'
    return f"<figure>{picture}<figcaption>{label}</figcaption></figure>"
