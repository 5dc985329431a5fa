"""A report as one HTML file that needs nothing else."""

import json
import math
from html import escape
from importlib.resources import files
from string import Template

from g2p_fst.evaluation.error_classes import CLASSES
from g2p_fst.evaluation.report import Report
from g2p_fst.evaluation.report_tables import Table, tables, training_overlap

ROW, BARS, CHARACTER = 26, 480, 7.5
"""In pixels."""


def page(report: Report, title: str) -> str:
    summary, *others = map(html_table, tables(report, details=True))
    errors = [[name, *mistake[:4]] for name, own in report.mistakes.items() for mistake in own]
    content = filled(
        "report_page.html",
        chart=_chart(report),
        warnings="".join(f"<p><strong>Warning:</strong> {escape(warning)}.</p>" for warning in report.warnings),
        summary=f"{summary}<p>{escape(' '.join(training_overlap(report)))}</p>",
        others="\n".join(others),
        systems="".join(f'<option value="{escape(name)}">{escape(name)}</option>' for name in report.systems),
        classes="".join(f"<option>{name}</option>" for name in CLASSES),
        errors=json.dumps(errors, ensure_ascii=False).replace("<", "\\u003c"),
    )
    return filled("page.html", title=escape(title), content=content)


def filled(template: str, **parts: str) -> str:
    return Template(files(__package__).joinpath(template).read_text(encoding="utf-8")).substitute(parts)


def html_table(table: Table) -> str:
    kinds = [' class="number"' * table.is_numeric(column) for column in range(len(table.rows[0]))]
    head, *body = (
        "<tr>"
        + "".join(f"<{tag}{kind}>{escape(str(cell))}</{tag}>" for cell, kind in zip(row, kinds, strict=True))
        + "</tr>"
        for row, tag in ((row, "td" if number else "th") for number, row in enumerate(table.rows))
    )
    caption = escape(table.title.replace("`", "'"))
    return f'<p>{caption}</p><div class="wide"><table><thead>{head}</thead><tbody>{"".join(body)}</tbody></table></div>'


def _chart(report: Report) -> str:
    """Bars from zero, best first, with their intervals."""
    rows = sorted((own[report.level], name, own["intervals"][report.level]) for name, own in report.systems.items())
    step = next(step for step in (1, 2, 5, 10, 20) if 5 * step >= max(high for _, _, (_, high) in rows))
    top = step * math.ceil(max(high for _, _, (_, high) in rows) / step)
    left, height, scale = 16 + CHARACTER * max(len(name) for _, name, _ in rows), ROW * len(rows), BARS / top
    shapes = []
    for tick in range(0, top + 1, step):
        x = left + tick * scale
        shapes.append(f'<path class="grid" d="M{x:.1f} 0v{height}"/>')
        shapes.append(f'<text x="{x:.1f}" y="{height + 14}" class="tick">{tick}%</text>')
    for number, (error, name, (low, high)) in enumerate(rows):
        y = ROW * (number + 0.5)
        shapes.append(
            f'<text x="{left - 8}" y="{y}" class="name">{escape(name)}</text>'
            f'<rect x="{left}" y="{y - 8}" width="{error * scale:.1f}" height="16"/>'
            f'<path class="interval" d="M{left + low * scale:.1f} {y - 4}v8m0-4h{(high - low) * scale:.1f}m0-4v8"/>'
            f'<text x="{left + high * scale + 6:.1f}" y="{y}">{error:.1f}</text>'
        )
    label = f"Word errors at the level '{report.level}', with 95% intervals. Shorter is better."
    box = f'viewBox="0 0 {left + BARS + 50} {height + 26}" width="{left + BARS + 50}"'
    picture = f'<svg {box} role="img" aria-label="{label}">{"".join(shapes)}</svg>'
    return f"<figure>{picture}<figcaption>{label}</figcaption></figure>"
