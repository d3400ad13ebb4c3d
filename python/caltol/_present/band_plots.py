"""The plot of a band."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np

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


def plot_band(facts: BandFacts, ax: Axes | None, spec: Spec | None) -> Axes:
    ax = new_axes(ax)
    x, y, kind = facts.shown[:, :-1], facts.shown[:, -1], facts.kinds[0]
    along_one = x.shape[1] == 1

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
    ax.plot(places, y, label=shown_of(len(y), facts.native.n(), "value"), **dots(len(y)))
    for index, edge_line in enumerate(facts.asked_limits(points).values()):
        name = None if index else literal(f"limit ({facts.method})")
        ax.plot(at, edge_line, "-" if along_one else "_", color=BLUE, linewidth=2, label=name)
    for index, edge in enumerate(filter(math.isfinite, spec or ())):
        ax.axhline(edge, color=GREEN, linestyle="--", label=None if index else "specification")
    if along_one:
        bottom, top = ax.set_ylim(ax.get_ylim())
        ax.fill_between(
            at, *np.clip(limits[:, :2], bottom, top).T, color=BLUE, alpha=0.08, linewidth=0
        )
        if spec and (leaves := facts.native.crossing(*spec)) is not None:
            when = crossing_text(leaves, kind)
            ax.axvline(placed(leaves), color=ORANGE, linestyle=":", label=f"leaves it at {when}")
        if kind == DATES:
            ax.tick_params(axis="x", labelrotation=30)
    ax.set_ylabel(literal(facts.response))
    ax.set_title(facts.heading, loc="left", pad=22, fontsize="medium")
    add_legend(ax)
    return ax
