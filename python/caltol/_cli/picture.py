"""Findings as a picture, with an axis for each attribute."""

from __future__ import annotations

import math
import re

import numpy as np
from matplotlib.figure import Figure

from .._present.axes import literal
from .._present.plots import Row, plot_limits, plot_rows, rows_height
from .._present.report import heading, terms
from .findings import Finding, Findings
from .saving import new_canvas

_MOST_PANELS = 120
_ROWS_ON_A_PAGE = 40
_MOST_PARTS = 40
_ATTRIBUTE = re.compile(
    r"analyte|attribute|characteristic|constituent|parameter|property|test|variable", re.I
)


def _attribute_keys(findings: Findings) -> list[int]:
    """In a long file, the keys that say what was measured: the unit, specification or scale goes
    with them, or their name says so."""
    rows = [row for row in findings.rows if len(row.sample.values)]
    found = []
    for place, key in enumerate(findings.reading.keys):
        others: dict[object, list[Finding]] = {}
        for row in rows:
            labels = row.sample.labels
            others.setdefault((row.sample.column, labels[:place], labels[place + 1 :]), []).append(
                row
            )
        differ = [_unlike(same) for same in others.values() if len(same) > len(findings.methods)]
        if _ATTRIBUTE.search(key) or 2 * sum(differ) > len(differ):
            found.append(place)
    return found


def _unlike(rows: list[Finding]) -> bool:
    lows, highs = np.array([(row.sample.values.min(), row.sample.values.max()) for row in rows]).T
    apart = len(rows) <= _MOST_PANELS and highs.max() - lows.min() > 30 * np.median(highs - lows)
    return bool(apart) or len({(row.spec, row.sample.unit) for row in rows}) > 1


def _panels(findings: Findings) -> dict[str, list[Row]]:
    attribute = _attribute_keys(findings)
    panels: dict[str, list[Row]] = {}
    for row in findings.rows:
        sample = row.sample
        what = [sample.labels[place] for place in attribute]
        where = [label for place, label in enumerate(sample.labels) if place not in attribute]
        column = [sample.column] * (findings.several_columns or not what)
        title = ", ".join(column + what) + f" ({sample.unit})" * bool(sample.unit)
        name = ", ".join(
            filter(None, [" / ".join(where), row.method * (len(findings.methods) > 1)])
        )
        panels.setdefault(title, []).append(
            Row(
                name or row.method,
                row.lower,
                row.upper,
                row.verdict != "outside",
                row.spec,
                sample.values,
                sample.censored,
                sample.censoring,
            )
        )
    return panels


def draw(findings: Findings) -> Figure:
    first = findings.first
    if len(findings.rows) == 1:
        canvas = new_canvas(7.5, 4.2)
        ax = plot_limits(first, canvas.subplots(), findings.specs[0])
        ax.set_xlabel(literal(findings.reading.columns[0]))
        return canvas
    panels, title = _panels(findings), f"{heading(first.request)}s: {terms(first.request)}"
    if len(panels) > _MOST_PANELS:
        raise ValueError(
            f"--plot would need {len(panels):,} axes, and the limit is {_MOST_PANELS}; choose some "
            "attributes with --column or --where"
        )
    across = 1 if len(panels) < 4 else min(5, math.ceil(len(panels) ** 0.4))
    down = math.ceil(len(panels) / across)
    height = rows_height(max(map(len, panels.values()))) * (1 if len(panels) == 1 else 0.7)
    canvas = new_canvas(7.5 if across == 1 else 5.5 * across, height * down + 0.3)
    for place, (name, rows) in enumerate(panels.items(), 1):
        ax = canvas.add_subplot(down, across, place)
        plot_rows(rows, title if len(panels) == 1 else name, ax)
        if len(panels) == 1:
            ax.set_xlabel(literal(name))
    if len(panels) > 1:
        canvas.suptitle(title)
    return canvas


def draw_in_parts(findings: Findings) -> tuple[list[Figure], int]:
    """Pictures that each fit a page, and the number of rows left undrawn. An attribute's parts
    share their scale."""
    parts = [
        (name, rows, rows[start : start + _ROWS_ON_A_PAGE])
        for name, rows in _panels(findings).items()
        for start in range(0, len(rows), _ROWS_ON_A_PAGE)
    ]
    canvases = []
    for name, rows, part in parts[:_MOST_PARTS]:
        canvases.append(new_canvas(7.5, 1.5 + 0.2 * max(len(part), 3)))
        ax = canvases[-1].subplots()
        ends = np.array([(row.lower, row.upper) for row in rows])
        ax.update_datalim([(end, 0) for end in ends[np.isfinite(ends)]])
        plot_rows(part, name, ax).tick_params(labelsize="small")
    return canvases, sum(len(part) for _, _, part in parts[_MOST_PARTS:])
