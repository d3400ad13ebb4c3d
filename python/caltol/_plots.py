"""Plots. Each takes an optional Axes and returns the one that it drew on."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ._checks import Bounds, bounds
from ._methods import label
from ._optional import require
from ._report import heading, limit_digits, terms
from ._text import digits_for, figure, percent, printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from ._compare import Comparison
    from ._data import Floats
    from ._posterior import JointPosterior, Posterior
    from ._result import Calibration, ToleranceInterval

# From Okabe and Ito's palette, which readers with colour blindness can tell apart.
_BLUE, _ORANGE, _GREEN, _GREY = "#0072b2", "#d55e00", "#009e73", "#8c8c8c"
_MOST_LABELLED_ROWS = 60


class Row(NamedTuple):
    name: str
    lower: float
    upper: float
    within: bool


def literal(text: object) -> str:
    """Text that matplotlib will not read as mathematics."""
    return printable(text).replace("$", r"\$")


def _axes(ax: Axes | None, height: float = 4.2) -> Axes:
    if ax is None:
        pyplot = require("matplotlib.pyplot", "plot", "plotting")
        _, ax = pyplot.subplots(figsize=(7.5, height), layout="constrained")
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def rows_height(count: int) -> float:
    return 1.7 + 0.42 * min(count, 30)


def _legend(ax: Axes) -> None:
    if ax.get_legend_handles_labels()[0]:
        ax.legend(
            loc="lower left",
            bbox_to_anchor=(0, 1),
            ncols=4,
            frameon=False,
            fontsize="small",
            borderaxespad=0.1,
        )


def _draw_spec(ax: Axes, spec: Bounds | None) -> None:
    edges = [] if spec is None else [edge for edge in bounds("spec", spec) if math.isfinite(edge)]
    for index, edge in enumerate(edges):
        ax.axvline(edge, color=_GREEN, linestyle="--", label=None if index else "specification")


def _finite(values: Floats | None) -> Floats:
    return np.empty(0) if values is None else values[np.isfinite(values)]


def rows_of(result: ToleranceInterval, spec: Bounds | None, name: str = "") -> list[Row]:
    records = result._records
    within = np.ravel(result.within(*(spec or (None, None))))
    samples = range(len(records)) if result.groups is None else result.groups
    names = (
        [f"{sample}{name and ': '}{name}" for sample in samples] if np.ndim(result.n) else [name]
    )
    return [
        Row(*row) for row in zip(names, records["lower"], records["upper"], within, strict=True)
    ]


def plot_rows(
    rows: Sequence[Row],
    title: str,
    ax: Axes | None,
    spec: Bounds | None,
    data: Floats | None = None,
) -> Axes:
    """Intervals one above another; an open side runs to the edge."""
    values = _finite(data)
    ax = _axes(ax, rows_height(len(rows) + bool(len(values))))
    limits = np.array([(row.lower, row.upper) for row in rows])
    within = np.array([row.within for row in rows])
    places = np.arange(len(rows))
    names = [literal(row.name) for row in rows]
    if len(values):
        ax.plot(
            values, np.full(len(values), len(rows)), "|", color="black", markersize=11, alpha=0.7
        )
        names.append("data")
    _draw_spec(ax, spec)
    kinds = [(within, _BLUE, "within"), (~within & ~np.isnan(limits[:, 0]), _ORANGE, "outside")]
    for chosen, colour, _ in kinds:
        ends = np.where(np.isfinite(limits[chosen]), limits[chosen], np.nan)
        ax.plot(ends.ravel(), places[chosen].repeat(2), "o", color=colour, markersize=5)
    ax.margins(x=0.13)
    left, right = ax.set_xlim(ax.get_xlim())
    for chosen, colour, name in kinds:
        if chosen.any():
            starts, stops = np.clip(limits[chosen], left, right).T
            ax.hlines(
                places[chosen],
                starts,
                stops,
                color=colour,
                linewidth=2.5,
                label=name if spec else "",
            )
    if len(rows) <= _MOST_LABELLED_ROWS:
        ax.set_yticks(range(len(names)), names)
        digits = digits_for(limits.ravel().tolist())
        for place, row in enumerate(rows):
            for limit, shift, align in ((row.lower, -6, "right"), (row.upper, 6, "left")):
                if math.isfinite(limit):
                    ax.annotate(
                        figure(limit, digits),
                        (limit, place),
                        (shift, 0),
                        textcoords="offset points",
                        ha=align,
                        va="center",
                        fontsize="small",
                        bbox={"facecolor": "white", "edgecolor": "none", "pad": 0.6},
                    )
            if math.isnan(row.lower):
                ax.text(
                    left / 2 + right / 2,
                    place,
                    "no answer",
                    color=_GREY,
                    ha="center",
                    va="center",
                    fontsize="small",
                )
    ax.set_ylim(len(names) - 0.4, -0.6)
    ax.set_title(literal(title), loc="left", pad=22)
    _legend(ax)
    return ax


def plot_result(result: ToleranceInterval, ax: Axes | None, spec: Bounds | None) -> Axes:
    title = f"{heading(result)}: {terms(result)}"
    if result._shown is None:
        return plot_rows(rows_of(result, spec), title, ax, spec)
    ax = _axes(ax)
    values = _finite(result._shown).astype(float)
    shown = f"{len(values):,} of " if len(values) < result.n else ""
    bins = int(np.clip(2 * math.sqrt(len(values)), 1, 60))
    ax.hist(values, bins, color="#cfcfcf", edgecolor="white", label=f"{shown}{result.n:,} values")
    ax.plot(values, np.zeros(len(values)), "|", color="black", markersize=14, alpha=0.6)
    for index, limit in enumerate(filter(math.isfinite, result)):
        name = literal(f"limit ({label(result.method)})")
        ax.axvline(limit, color=_BLUE, linewidth=2, label=None if index else name)
        ax.annotate(
            figure(limit, limit_digits(result)),
            (limit, 0.97),
            (4, 0),
            xycoords=ax.get_xaxis_transform(),
            textcoords="offset points",
            color=_BLUE,
            va="top",
        )
    _draw_spec(ax, spec)
    ax.margins(x=0.1, y=0.12)
    ax.locator_params(axis="y", integer=True)
    ax.set_ylabel("count")
    ax.set_title(title, loc="left", pad=22)
    _legend(ax)
    return ax


def plot_comparison(comparison: Comparison, ax: Axes | None, spec: Bounds | None) -> Axes:
    first = next(iter(comparison.values()))
    by_method = [rows_of(result, spec, name) for name, result in comparison.items()]
    rows = [row for sample in zip(*by_method, strict=True) for row in sample]
    return plot_rows(rows, f"{heading(first)}s: {terms(first)}", ax, spec, first._shown)


def plot_posterior(posterior: Posterior, ax: Axes | None, confidence: float) -> Axes:
    upper = posterior.tau >= 0.5
    limit = posterior.ppf(confidence if upper else 1 - confidence)
    grid = np.union1d(np.linspace(posterior.ppf(5e-4), posterior.ppf(1 - 5e-4), 600), [limit])
    density = posterior.pdf(grid)
    ax = _axes(ax)
    ax.plot(grid, density, color=_BLUE)
    inside = grid <= limit if upper else grid >= limit
    ax.fill_between(
        grid,
        density,
        where=inside,
        color=_BLUE,
        alpha=0.2,
        label=f"{percent(confidence)} of the posterior",
    )
    name = f"{'upper' if upper else 'lower'} limit, {figure(limit, digits_for(grid[[0, -1]]))}"
    ax.axvline(limit, color=_ORANGE, label=name)
    ax.set(xlabel=f"{posterior.tau:g} quantile", ylabel="density", ylim=(0, None))
    ax.set_title(f"Gibbs posterior at eta = {posterior.eta:.3g}", loc="left", pad=22)
    _legend(ax)
    return ax


def plot_joint_posterior(posterior: JointPosterior, ax: Axes | None, confidence: float) -> Axes:
    lower, upper = posterior.ppf(confidence)
    draws = posterior.sample(100_000)
    marginal = np.quantile(draws[:, 0], 1 - confidence), np.quantile(draws[:, 1], confidence)
    shown = draws[:3000]
    inside = (shown[:, 0] >= lower) & (shown[:, 1] <= upper)
    ax = _axes(ax, 5.2)
    ax.scatter(shown[inside, 0], shown[inside, 1], s=5, color=_BLUE, alpha=0.35, linewidths=0)
    ax.scatter(shown[~inside, 0], shown[~inside, 1], s=5, color=_ORANGE, alpha=0.6, linewidths=0)
    right, bottom = ax.set_xlim(ax.get_xlim())[1], ax.set_ylim(ax.get_ylim())[0]
    for name, (low, high), style in (
        ("symmetry rule", (lower, upper), "-"),
        ("marginal limits", marginal, "--"),
    ):
        held = np.mean((draws[:, 0] >= low) & (draws[:, 1] <= high))
        ax.plot(
            [low, low, right],
            [bottom, high, high],
            style,
            color="black",
            label=f"{name}: holds {held:.0%}",
        )
    ax.axline((lower, upper), slope=-1, color=_GREY, linestyle=":", label="line of symmetry")
    ax.set(xlabel=f"{posterior.tau[0]:g} quantile", ylabel=f"{posterior.tau[1]:g} quantile")
    ax.set_title(f"Joint Gibbs posterior at eta = {posterior.eta:.3g}", loc="left", pad=22)
    _legend(ax)
    return ax


def plot_calibration(calibration: Calibration, ax: Axes | None) -> Axes:
    ax = _axes(ax)
    eta = calibration.eta.reshape(len(calibration.coverage), -1)[:, 0]
    coverage = calibration.coverage
    ax.plot(eta, coverage, color=_GREY, linewidth=0.6, zorder=1)
    ax.scatter(eta, coverage, s=22, color=_BLUE, label="rates tried", zorder=2)
    ax.scatter(eta[:1], coverage[:1], s=90, facecolors="none", edgecolors="black", label="first")
    ax.scatter(eta[-1:], coverage[-1:], s=45, color=_ORANGE, marker="D", label="last", zorder=3)
    ax.axhline(calibration.confidence, color=_GREEN, linestyle="--", label="confidence")
    ax.set(xlabel="learning rate", ylabel="estimated coverage")
    if eta.max() > 10 * eta.min():
        ax.set_xscale("log")
    verdict = "converged" if calibration.converged else "not converged"
    ax.set_title(f"Calibration path: {verdict}", loc="left", pad=22)
    _legend(ax)
    return ax
