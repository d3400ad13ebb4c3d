"""Probability plots and a run chart."""

from __future__ import annotations

import functools
from collections.abc import Collection, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import _core
from .._core import CHECK_LEVEL, FAMILIES
from .._inputs.arrays import Floats
from .._methods.fit import Fit
from .axes import BLUE, GREY, ORANGE, add_legend, literal, new_axes, new_canvas, new_figure
from .check_text import (
    Checked,
    Run,
    assumed_families,
    assumed_line,
    check_section,
    doubts_line,
    family_title,
    pvalue_statement,
)
from .document import Document, Picture, Section

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_SIZE = (7.5, 4.4)
_MOST_LOTS = 10
_MOST_DRAWN = 6  # samples, on a page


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
        return first * second * _core.mean_square_quantile(2 * first, shares)
    if family == "weibull":
        return second * (-np.log1p(-shares)) ** (1 / first)
    scores = first + second * _core.normal_quantile(shares)
    return np.exp(scores) if family == "lognormal" else scores


def _draw_family(ax: Axes, family: str, run: Run, fit: Mapping[str, float], pvalue: float) -> None:
    values, shares = _positions(run)
    fitted = _quantiles(family, shares, *fit.values())
    ax.plot(fitted, fitted, color=GREY, linewidth=1)
    ax.plot(fitted, values, "o", color=ORANGE if pvalue < CHECK_LEVEL else BLUE, markersize=2.5)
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
            own = measured & [label == lot for label in np.asarray(run.lots).tolist()]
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


def _size(checked: Checked) -> tuple[float, float]:
    return _SIZE if checked.fits else (_SIZE[0], _SIZE[1] / 2)


def plot_checks(checked: Checked, figure: Figure | None) -> Figure:
    """A family that could not be fitted has no panel."""
    figure = figure or new_figure(_size(checked))
    fitted = [family for family in FAMILIES if family in checked.fits]
    panels: Any = [fitted, ["run"] * len(fitted)] if fitted else [["run"]]
    axes = figure.subplot_mosaic(panels)
    for ax in axes.values():
        new_axes(ax).tick_params(labelsize="x-small")
    for family in fitted:
        ax, pvalue = axes[family], checked.checks[family][1]
        ax.set_title(
            f"{family_title(family)}: {pvalue_statement(pvalue)}", fontsize="small", loc="left"
        )
        _draw_family(ax, family, checked.run, checked.fits[family], pvalue)
    next(iter(axes.values())).set_ylabel("value", fontsize="small")
    _draw_run(axes["run"], checked.run)
    return figure


def draw_checks(checked: Checked) -> Figure:
    canvas = plot_checks(checked, new_canvas(*_size(checked)))
    if checked.name:
        canvas.suptitle(literal(checked.name), x=0.01, ha="left", fontsize="medium")
    return canvas


def checks_for_page(
    samples: Sequence[Checked], bearing: Collection[str] = FAMILIES, first: Collection[str] = ()
) -> Section:
    """The checks with their plots: first of the samples named in `first`, then of any that fail."""
    section = check_section(samples, for_page=True)
    drawn = sorted(
        samples, key=lambda sample: (sample.name not in first, not sample.failed(bearing))
    )
    if len(drawn) > _MOST_DRAWN:
        section.notes = [
            *section.notes,
            f"Plots are shown for {_MOST_DRAWN} of the {len(drawn):,} samples, those in most doubt "
            "first. For another, choose it with --where or --column.",
        ]
    section.pictures = [
        Picture(
            functools.partial(draw_checks, sample),
            f"Probability plots and run chart of {sample.name or 'the values'}",
        )
        for sample in drawn[:_MOST_DRAWN]
    ]
    return section


def add_checks(
    document: Document,
    samples: Sequence[Checked],
    fits: Sequence[Fit],
    first: Collection[str] = (),
) -> None:
    """Adds the checks of the samples to the page of their limits."""
    if not samples:
        return
    request = fits[0].request
    assumed = assumed_families(fits)
    section = checks_for_page(samples, assumed, first)
    section.lead = [assumed_line(assumed), *section.lead]
    document.appendix.append(section)
    document.doubts = [*document.doubts, doubts_line(samples, assumed, request)]
