"""Plots of a region."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from .._inputs.spec import Spec
from .axes import (
    BLUE,
    GREEN,
    ORANGE,
    add_legend,
    dots,
    literal,
    new_axes,
    new_figure,
)
from .region_text import RegionFacts
from .text import shown_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure, SubFigure

MOST_PAIRED = 8  # columns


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
    style = dots(len(rows) * (len(facts.names) - 1))
    if len(rows):  # a loaded region has none
        ax.plot(*rows[inside].T, label=shown_of(len(rows), facts.native.n(), "row"), **style)
    if not inside.all():
        style.update(color=ORANGE, alpha=0.9)
        ax.plot(*rows[~inside].T, label="outside it", **style)
    limits = np.array([facts.native.lower(), facts.native.upper()])[:, pair]
    edges = np.transpose([specs[place] for place in pair]) if specs else limits
    centre = np.array(facts.native.centre())[pair]
    centre = np.exp(centre) if facts.request.transform else centre
    for own in (limits, edges):
        ax.update_datalim(np.where(np.isfinite(own), own, centre))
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
    ax: Axes | None = None,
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
