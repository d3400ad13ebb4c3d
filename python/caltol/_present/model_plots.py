"""Plots of bands and regions."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from .._inputs.times import DATES, as_given
from .axes import BLUE, GREEN, GREY, ORANGE, add_legend, literal, new_axes, new_figure
from .band_text import BandFacts, crossing_text
from .region_text import RegionFacts

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure, SubFigure

Spec = tuple[float, float]
MOST_PAIRED = 8  # columns


def _dots(count: int) -> dict[str, Any]:
    size, alpha = (4, 0.7) if count < 300 else (2, 0.35)
    return {
        "marker": "o",
        "linestyle": "",
        "color": "#333333",
        "markersize": size,
        "alpha": alpha,
        "markeredgewidth": 0,
    }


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
    shown = f"{len(y):,} of " * (len(y) < facts.native.n())
    ax.plot(places, y, label=f"{shown}{facts.native.n():,} values", **_dots(len(y)))
    ends = [end for end in (0, 1) if facts.request.side != ("upper", "lower")[end]]
    for end in ends:
        name = literal(f"limit ({facts.method})") if end == ends[0] else None
        ax.plot(at, limits[:, end], "-" if along_one else "_", color=BLUE, linewidth=2, label=name)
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


def _outline(facts: RegionFacts, pair: list[int]) -> Any:
    """Of the ellipsoid's shadow on two columns."""
    size = len(facts.names)
    covariance = np.reshape(facts.native.covariance(), (size, size))[np.ix_(pair, pair)]
    angles = np.linspace(0, 2 * math.pi, 200)
    circle = facts.native.radius() * np.array([np.cos(angles), np.sin(angles)])
    outline = np.array(facts.native.centre())[pair, None] + np.linalg.cholesky(covariance) @ circle
    return np.exp(outline) if facts.request.transform else outline


def _draw_pair(ax: Axes, facts: RegionFacts, pair: list[int], specs: Sequence[Spec] | None) -> None:
    rows, inside = facts.shown[:, pair], facts.native.contains(facts.shown)
    dots = _dots(len(rows) * (len(facts.names) - 1))
    shown = f"{len(rows):,} of " * (len(rows) < facts.native.n())
    ax.plot(*rows[inside].T, label=f"{shown}{facts.native.n():,} rows", **dots)
    if not inside.all():
        dots.update(color=ORANGE, alpha=0.9)
        ax.plot(*rows[~inside].T, label="outside it", **dots)
    limits = np.array([facts.native.lower(), facts.native.upper()])[:, pair]
    edges = np.transpose([specs[place] for place in pair]) if specs else limits
    for own in (limits, edges):
        ax.update_datalim(np.where(np.isfinite(own), own, rows[:1]))
    ax.margins(0.06)
    ax.autoscale_view()
    view = np.array([ax.set_xlim(ax.get_xlim()), ax.set_ylim(ax.get_ylim())]).T

    def rectangle(corners: Any) -> Any:
        """An open side lies beyond the view."""
        (left, bottom), (right, top) = np.clip(
            corners, 2 * view[0] - view[1], 2 * view[1] - view[0]
        )
        return [left, right, right, left, left], [bottom, bottom, top, top, bottom]

    outline = rectangle(limits) if facts.shape == "box" else _outline(facts, pair)
    ax.fill(*outline, color=BLUE, alpha=0.08, linewidth=0)
    ax.plot(*outline, color=BLUE, linewidth=1.5, label=literal(f"{facts.shape} ({facts.method})"))
    if specs:
        ax.plot(*rectangle(edges), color=GREEN, linestyle="--", label="specification")
    ax.set(xlabel=literal(facts.names[pair[0]]), ylabel=literal(facts.names[pair[1]]))


def region_size(columns: int) -> tuple[float, float]:
    width = max(6.5, 1.5 * (columns - 1))
    return width, 0.8 * width


def plot_region(
    facts: RegionFacts,
    places: list[int],
    specs: Sequence[Spec] | None,
    ax: Axes | None,
    figure: Figure | SubFigure | None = None,
) -> Any:
    if not 2 <= len(places) <= MOST_PAIRED:
        raise ValueError(
            f"a plot takes 2 to {MOST_PAIRED} columns; got {len(places):,}. Choose some with "
            "columns"
        )
    if len(places) == 2:
        ax = new_axes(ax if figure is None else figure.subplots(), 5.2)
        _draw_pair(ax, facts, places, specs)
        ax.set_title(facts.heading, loc="left", pad=22, fontsize="medium")
        add_legend(ax)
        return ax
    if ax is not None:
        raise ValueError("ax can hold one pair; choose it with columns")
    figure, across = figure or new_figure(region_size(len(places))), len(places) - 1
    for row, column in zip(*np.tril_indices(across), strict=True):
        ax = new_axes(figure.add_subplot(across, across, int(row * across + column + 1)))
        _draw_pair(ax, facts, [places[column], places[row + 1]], specs)
        ax.tick_params(labelsize="x-small")
        ax.label_outer()
    figure.legend(
        *figure.axes[0].get_legend_handles_labels(),
        loc="upper right",
        bbox_to_anchor=(0.98, 0.92),
        frameon=False,
    )
    figure.suptitle(facts.heading, x=0.02, ha="left", fontsize="medium")
    return figure
