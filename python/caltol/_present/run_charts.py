"""New values against their limits, in a chart for each sample."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._core import Verdict
from .._inputs.arrays import Floats, Mask
from .._inputs.times import DATES, NUMBERS, as_given
from .axes import BLUE, GREY, HEIGHT, ORANGE, WIDTH, Drawing, add_legend, dots, literal, new_axes
from .text import shown_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure, SubFigure

MOST_CHARTS = 12
_MOST_JOINED = 300  # points


class Chart(NamedTuple):
    """Each array has an element for each value that is drawn."""

    name: str
    total: int  # the count of the values, drawn or not
    rows: NDArray[np.intp]  # the number of each value's row
    values: Floats
    lower: Floats
    upper: Floats
    verdicts: NDArray[np.uint8]
    below_bound: Mask
    above_bound: Mask
    x: Floats | None = None  # a band's only covariate, which then stands in place of the rows
    x_name: str = "row"
    x_kind: str = NUMBERS


def most_in_doubt(tallies: NDArray[Any], most: int) -> NDArray[np.intp]:
    """The places of the samples that have new values; of too many, those of the least p-values."""
    places = np.flatnonzero(tallies["n"])
    if len(places) <= most:
        return places
    return places[np.argsort(tallies["pvalue"][places], kind="stable")[:most]]


def _draw_limits(ax: Axes, chart: Chart, x: Any) -> None:
    name: str | None = "limit"
    order = np.argsort(x, kind="stable")
    for limits in (chart.lower, chart.upper):
        if not np.isfinite(limits).any():
            continue
        if (limits == limits[0]).all():
            ax.axhline(limits[0], color=BLUE, linewidth=1.6, label=name)
        else:
            style = "_" if chart.x is None or len(set(chart.x)) == 1 else "-"
            ax.plot(x[order], limits[order], style, color=BLUE, linewidth=1.6, label=name)
        name = None


def draw_chart(ax: Axes, chart: Chart) -> Axes:
    x = chart.rows if chart.x is None else chart.x
    x = as_given(x, DATES) if chart.x_kind == DATES else x
    if chart.x is None and len(x) <= _MOST_JOINED and len(set(chart.rows)) == len(x):
        ax.plot(x, chart.values, color=GREY, linewidth=0.6)
    _draw_limits(ax, chart, x)
    is_outside, is_inside = chart.verdicts == Verdict.outside, chart.verdicts == Verdict.inside
    is_measured = ~(chart.below_bound | chart.above_bound)
    kinds: list[tuple[Mask, str, dict[str, Any]]] = [
        (is_inside, "inside", {}),
        (is_outside, "outside", {"color": ORANGE, "alpha": 1, "markersize": 6, "marker": "D"}),
        (~(is_inside | is_outside), "unknown", {"color": GREY, "marker": "s"}),
    ]
    for chosen, name, style in kinds:
        style = dots(len(x)) | style
        hollow: dict[str, Any] = {"markerfacecolor": "white", "markeredgewidth": 1, "markersize": 6}
        for marks, label, own in (
            (is_measured, name, {}),
            (chart.below_bound, f"non-detect, {name}", hollow | {"marker": "v"}),
            (chart.above_bound, f"run-out, {name}", hollow | {"marker": "^"}),
        ):
            if (drawn := chosen & marks).any():
                looks: dict[str, Any] = {**style, **own}
                ax.plot(x[drawn], chart.values[drawn], label=label, **looks)
    if chart.x is None:
        ax.locator_params(axis="x", integer=True)
    if chart.x_kind == DATES:
        ax.tick_params(axis="x", labelrotation=30)
    ax.set_xlabel(literal(chart.x_name))
    counted = shown_of(len(x), chart.total, "value")
    add_legend(ax, title=literal(f"{chart.name}: {counted}" if chart.name else counted))
    return ax


def charts_drawing(charts: Sequence[Chart]) -> Drawing:
    if not charts:
        raise ValueError("there is nothing to draw, since no new value has limits")
    across = 1 if len(charts) < 4 else 2
    down = math.ceil(len(charts) / across)

    def draw_on(figure: Figure | SubFigure) -> None:
        for place, chart in enumerate(charts, 1):
            draw_chart(new_axes(figure.add_subplot(down, across, place)), chart)

    height = HEIGHT if len(charts) == 1 else 2.5 * down
    return Drawing((WIDTH if across == 1 else 1.4 * WIDTH, height), draw_on)
