"""What all plots share. Each takes an optional Axes, and returns the one that it drew on."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .._base.optional import require
from .text import printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# From Okabe and Ito's palette, which readers with colour blindness can tell apart.
BLUE, ORANGE, GREEN, GREY = "#0072b2", "#d55e00", "#009e73", "#8c8c8c"


def literal(text: object) -> str:
    """Text that matplotlib will not read as mathematics."""
    return printable(text).replace("$", r"\$")


def new_axes(ax: Axes | None, height: float = 4.2) -> Axes:
    if ax is None:
        pyplot = require("matplotlib.pyplot", "plot", "plotting")
        _, ax = pyplot.subplots(figsize=(7.5, height), layout="constrained")
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def new_figure(size: tuple[float, float]) -> Figure:
    """For a plot of several Axes."""
    pyplot = require("matplotlib.pyplot", "plot", "plotting")
    figure: Figure = pyplot.figure(figsize=size, layout="constrained")
    return figure


def add_legend(ax: Axes) -> None:
    if ax.get_legend_handles_labels()[0]:
        ax.legend(
            loc="lower left",
            bbox_to_anchor=(0, 1),
            ncols=5,
            columnspacing=1,
            handletextpad=0.4,
            frameon=False,
            fontsize="small",
            borderaxespad=0.1,
        )
