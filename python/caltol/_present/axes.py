"""What all plots share. Each takes an optional Axes, and returns the one that it drew on."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

from .._base.optional import require
from .text import printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure, SubFigure

# From Okabe and Ito's palette, which readers with colour blindness can tell apart.
BLUE, ORANGE, GREEN, GREY = "#0072b2", "#d55e00", "#009e73", "#8c8c8c"
WIDTH, HEIGHT = 7.5, 4.2  # of a plain plot, in inches
_LEGEND_COLUMNS = 5


def literal(text: object) -> str:
    """Text that matplotlib will not read as mathematics."""
    return printable(text).replace("$", r"\$")


def new_axes(ax: Axes | None, height: float = HEIGHT) -> Axes:
    if ax is None:
        pyplot = require("matplotlib.pyplot", "plot", "plotting")
        _, ax = pyplot.subplots(figsize=(WIDTH, height), layout="constrained")
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def new_figure(size: tuple[float, float]) -> Figure:
    """For a plot of several Axes."""
    pyplot = require("matplotlib.pyplot", "plot", "plotting")
    figure: Figure = pyplot.figure(figsize=size, layout="constrained")
    return figure


def new_canvas(width: float, height: float) -> Figure:
    """For a file or a page. pyplot does not know of it, and so neither shows nor keeps it."""
    figure: Figure = require("matplotlib.figure", "plot", "plotting").Figure(
        figsize=(width, height), layout="constrained"
    )
    return figure


def laid_out(canvas: Figure) -> Figure:
    """With its layout fixed. Saving it would otherwise draw it twice."""
    if engine := canvas.get_layout_engine():
        engine.execute(canvas)
        canvas.set_layout_engine(None)
    return canvas


def add_legend(ax: Axes, title: str = "") -> None:
    """Above the plot, and under any title."""
    entries = len(ax.get_legend_handles_labels()[0])
    if title:
        lines = math.ceil(entries / _LEGEND_COLUMNS)
        ax.set_title(title, loc="left", pad=7 + 15 * lines, fontsize="medium")
    if entries:
        ax.legend(
            loc="lower left",
            bbox_to_anchor=(0, 1),
            ncols=_LEGEND_COLUMNS,
            columnspacing=1,
            handletextpad=0.4,
            frameon=False,
            fontsize="small",
            borderaxespad=0.1,
        )


def dots(count: int) -> dict[str, Any]:
    """The style of so many points."""
    size, alpha = (4, 0.7) if count < 300 else (2, 0.35)
    return {
        "marker": "o",
        "linestyle": "",
        "color": "#333333",
        "markersize": size,
        "alpha": alpha,
        "markeredgewidth": 0,
    }


class Drawing(NamedTuple):
    """A plot that can be a figure of its own, or a part of one."""

    size: tuple[float, float]
    draw_on: Callable[[Figure | SubFigure], object]

    def alone(self) -> Figure:
        canvas = new_canvas(*self.size)
        self.draw_on(canvas)
        return canvas
