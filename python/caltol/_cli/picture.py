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

_MOST_PANELS = 120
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
        differ = [_unlike(same) for same in others.values() if len(same) > len(findings.facts)]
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
        name = ", ".join(filter(None, [" / ".join(where), row.method * (len(findings.facts) > 1)]))
        panels.setdefault(title, []).append(
            Row(
                name or row.method,
                row.lower,
                row.upper,
                row.verdict != "outside",
                row.spec,
                sample.values,
                sample.censored,
            )
        )
    if len(panels) > _MOST_PANELS:
        raise ValueError(
            f"--plot would need {len(panels):,} axes, and the limit is {_MOST_PANELS}; choose some "
            "attributes with --column or --where"
        )
    return panels


def _draw(findings: Findings) -> Figure:
    first = findings.first
    if len(findings.rows) == 1:
        canvas = Figure(figsize=(7.5, 4.2), layout="constrained")
        ax = plot_limits(first, canvas.subplots(), findings.specs[0])
        ax.set_xlabel(literal(findings.reading.columns[0]))
        return canvas
    panels, title = _panels(findings), f"{heading(first.request)}s: {terms(first.request)}"
    across = 1 if len(panels) < 4 else min(5, math.ceil(len(panels) ** 0.4))
    down = math.ceil(len(panels) / across)
    height = rows_height(max(map(len, panels.values()))) * (1 if len(panels) == 1 else 0.7)
    canvas = Figure(
        figsize=(7.5 if across == 1 else 5.5 * across, height * down + 0.3), layout="constrained"
    )
    for place, (name, rows) in enumerate(panels.items(), 1):
        ax = canvas.add_subplot(down, across, place)
        plot_rows(rows, title if len(panels) == 1 else name, ax, first.request.censoring)
        if len(panels) == 1:
            ax.set_xlabel(literal(name))
    if len(panels) > 1:
        canvas.suptitle(title)
    return canvas


def save_plot(findings: Findings, path: str) -> None:
    canvas = _draw(findings)
    try:
        canvas.savefig(path, dpi=min(130, 9000 / max(canvas.get_size_inches())))
    except OSError as error:
        raise ValueError(f"--plot {path} cannot be written: {error.strerror}") from None
