"""Probability plots and a run chart."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import special

from .._inputs.arrays import Floats
from .._methods.family_check import FAMILIES, LEVEL
from .axes import BLUE, GREY, ORANGE, add_legend, literal, new_axes, new_figure
from .checks import Checks, Run, family_title, pvalue_text

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

SIZE = (7.5, 4.4)
_MOST_LOTS = 10


def _positions(run: Run) -> tuple[Floats, Floats]:
    """The measured values, and the share below each: the middle of its Kaplan-Meier step."""
    sign = -1 if run.censoring == "right" else 1
    values, censored = run.values[run.evenly], run.censored[run.evenly]
    order = np.lexsort((censored, -sign * values))
    steps = np.where(censored[order], 0, 1 / np.arange(len(order), 0, -1))
    after = np.cumprod(1 - steps)
    shares = ((after + np.concatenate([[1], after[:-1]])) / 2)[~censored[order]]
    return values[order][~censored[order]], shares if sign > 0 else 1 - shares


def _quantiles(family: str, shares: Floats, first: float, second: float) -> Any:
    if family == "gamma":
        return second * special.gammaincinv(first, shares)
    if family == "weibull":
        return second * (-np.log1p(-shares)) ** (1 / first)
    scores = first + second * special.ndtri(shares)
    return np.exp(scores) if family == "lognormal" else scores


def _draw_family(ax: Axes, family: str, run: Run, fit: Mapping[str, float], pvalue: float) -> None:
    values, shares = _positions(run)
    fitted = _quantiles(family, shares, *fit.values())
    ax.plot(fitted, fitted, color=GREY, linewidth=1)
    ax.plot(fitted, values, "o", color=ORANGE if pvalue < LEVEL else BLUE, markersize=2.5)
    if family in ("lognormal", "weibull") and values.max() > 50 * values.min():
        ax.set(xscale="log", yscale="log")
        ax.minorticks_off()
    else:
        ax.locator_params(nbins=3)
    ax.set_xlabel("fitted quantile", fontsize="small")


def _draw_run(ax: Axes, run: Run) -> None:
    rows, measured = run.places + 1, ~run.censored
    ax.plot(rows, run.values, color="#cfcfcf", linewidth=0.8)
    lots = [] if run.lots is None else list(dict.fromkeys(run.lots.tolist()))
    if 0 < len(lots) <= _MOST_LOTS:
        for lot in lots:
            own = measured & [one == lot for one in np.asarray(run.lots).tolist()]
            ax.plot(rows[own], run.values[own], "o", markersize=3, label=literal(f"lot {lot}"))
    else:
        ax.plot(rows[measured], run.values[measured], "o", color=BLUE, markersize=3)
    for chosen, marker, colour, size, name in (
        (run.censored, "v" if run.censoring == "left" else "^", "black", 5, "censored"),
        (run.flagged, "o", ORANGE, 9, "flagged as an outlier"),
    ):
        if chosen.any():
            points = rows[chosen], run.values[chosen]
            ax.plot(*points, marker, color=colour, fillstyle="none", markersize=size, label=name)
    ax.locator_params(axis="x", integer=True)
    ax.set_xlabel("values in row order", fontsize="small")
    add_legend(ax)


def plot_checks(
    run: Run, fits: Mapping[str, Mapping[str, float]], checks: Checks, figure: Figure | None
) -> Figure:
    figure = figure or new_figure(SIZE)
    axes = figure.subplot_mosaic([list(FAMILIES), ["run"] * len(FAMILIES)])
    for ax in axes.values():
        new_axes(ax).tick_params(labelsize="x-small")
    for family in FAMILIES:
        ax, pvalue = axes[family], checks[family][1]
        found = (
            f"p = {pvalue_text(pvalue)}".replace("= <", "< ") if family in fits else "not fitted"
        )
        ax.set_title(f"{family_title(family)}: {found}", fontsize="small", loc="left")
        if family in fits:
            _draw_family(ax, family, run, fits[family], pvalue)
        else:
            ax.set(xticks=[], yticks=[])
    axes["normal"].set_ylabel("value", fontsize="small")
    _draw_run(axes["run"], run)
    return figure
