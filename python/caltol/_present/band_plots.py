"""The plot of a band."""

from __future__ import annotations

import itertools
import math
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from .._inputs.spec import Spec
from .._inputs.times import DATES, as_given
from .axes import (
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    add_legend,
    dots,
    literal,
    new_axes,
)
from .band_text import BandFacts, crossing_text
from .text import shown_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LOT_COLOURS = ("#e69f00", "#56b4e9", "#cc79a7", "#8c564b", "#7f7f7f", "#bcbd22", "#9467bd")
_LOT_MARKERS = "os^Dv"
_MOST_NAMED_LOTS = 10
_WIDE_RATIO = 20  # of values whose logarithms were fitted, past which the axis is logarithmic


def draw_spec(ax: Axes, spec: Spec | None) -> None:
    for index, edge in enumerate(filter(math.isfinite, spec or ())):
        ax.axhline(edge, color=GREEN, linestyle="--", label=None if index else "specification")


def draw_lots(
    ax: Axes, x: Any, y: Any, lots: NDArray[Any] | None, joined: bool = False
) -> dict[Any, str]:
    """Each in a colour and a marker of its own, as far as those go. It returns the colours."""
    rows: dict[Any, list[int]] = {}
    for row in np.argsort(x, kind="stable").tolist():
        rows.setdefault(None if lots is None else lots.item(row), []).append(row)
    colours = dict(zip(rows, itertools.cycle(_LOT_COLOURS)))
    for (lot, places), marker in zip(rows.items(), itertools.cycle(_LOT_MARKERS)):
        style: dict[str, Any] = dots(len(y)) | {
            "color": colours[lot],
            "marker": marker,
            "alpha": 0.9,
        }
        if joined:
            style.update(linestyle="-", linewidth=0.6)
        is_named = lots is not None and len(rows) <= _MOST_NAMED_LOTS
        ax.plot(x[places], y[places], label=literal(f"lot {lot}") if is_named else None, **style)
    return colours


def plot_band(facts: BandFacts, ax: Axes | None, spec: Spec | None) -> Axes:
    ax = new_axes(ax)
    x, y, kind = facts.shown[:, :-1], facts.shown[:, -1], facts.kinds[0]
    along_one, has_data = x.shape[1] == 1, len(y) > 0
    x = x if has_data else facts.usual_points()

    def placed(values: Any) -> Any:
        return as_given(values, kind) if along_one and kind == DATES else values

    points = np.union1d(x, np.linspace(*facts.native.ranges()[0], 200))[:, None] if along_one else x
    limits = facts.native.at(points)
    if along_one:
        at, places = placed(points[:, 0]), placed(x[:, 0])
        ax.plot(at, limits[:, 2], color=GREY, linewidth=1, label="trend")
        ax.set_xlabel(literal(facts.names[0]))
    else:
        at = places = limits[:, 2]
        ax.set_xlabel("fitted trend")
    if not has_data:
        y = facts.native.at(x)[:, 2]
    elif facts.request.censoring and (bounds := facts.shown_censored) is not None:
        marker, kind_of_bound = (
            ("v", "non-detect") if facts.request.censoring == "left" else ("^", "run-out")
        )
        ax.plot(places[~bounds], y[~bounds], label="measured", **dots(len(y)))
        ax.plot(
            places[bounds], y[bounds], marker, color="black", fillstyle="none", label=kind_of_bound
        )
    elif facts.shown_lots is None:
        ax.plot(places, y, label=shown_of(len(y), facts.native.n(), "value"), **dots(len(y)))
    else:
        draw_lots(ax, places, y, facts.shown_lots, joined=True)
    for index, edge_line in enumerate(facts.asked_limits(points).values()):
        name = None if index else literal(f"limit ({facts.method})")
        ax.plot(at, edge_line, "-" if along_one else "_", color=BLUE, linewidth=2, label=name)
    draw_spec(ax, spec)
    if facts.request.transform and y.max() > _WIDE_RATIO * y.min():
        ax.set_yscale("log")
    if along_one:
        bottom, top = ax.set_ylim(ax.get_ylim())
        ax.fill_between(
            at, *np.clip(limits[:, :2], bottom, top).T, color=BLUE, alpha=0.08, linewidth=0
        )
        if spec and (leaves := facts.native.crossing(*spec, None)) is not None:
            when = crossing_text(leaves, kind)
            ax.axvline(placed(leaves), color=ORANGE, linestyle=":", label=f"leaves it at {when}")
        if kind == DATES:
            ax.tick_params(axis="x", labelrotation=30)
    ax.set_ylabel(literal(facts.response))
    add_legend(ax, title=facts.heading)
    return ax
