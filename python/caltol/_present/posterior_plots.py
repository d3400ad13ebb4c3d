"""Plots of a posterior, and of the search for its learning rate."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from .._inputs.arrays import Floats
from .axes import BLUE, GREEN, GREY, ORANGE, add_legend, new_axes
from .text import digits_for, figure, percent

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot_posterior(
    grid: Floats,
    density: Floats,
    limit: float,
    tau: float,
    eta: float,
    confidence: float,
    ax: Axes | None,
) -> Axes:
    upper = tau >= 0.5
    ax = new_axes(ax)
    ax.plot(grid, density, color=BLUE)
    inside = grid <= limit if upper else grid >= limit
    ax.fill_between(
        grid,
        density,
        where=inside,
        color=BLUE,
        alpha=0.2,
        label=f"{percent(confidence)} of the posterior",
    )
    name = f"{'upper' if upper else 'lower'} limit, {figure(limit, digits_for(grid[[0, -1]]))}"
    ax.axvline(limit, color=ORANGE, label=name)
    ax.set(xlabel=f"{tau:g} quantile", ylabel="density", ylim=(0, None))
    ax.set_title(f"Gibbs posterior at eta = {eta:.3g}", loc="left", pad=22)
    add_legend(ax)
    return ax


def plot_joint_posterior(
    draws: Floats,
    limits: tuple[float, float],
    tau: tuple[float, float],
    eta: float,
    confidence: float,
    ax: Axes | None,
) -> Axes:
    lower, upper = limits
    marginal = np.quantile(draws[:, 0], 1 - confidence), np.quantile(draws[:, 1], confidence)
    shown = draws[:3000]
    inside = (shown[:, 0] >= lower) & (shown[:, 1] <= upper)
    ax = new_axes(ax, 5.2)
    ax.scatter(shown[inside, 0], shown[inside, 1], s=5, color=BLUE, alpha=0.35, linewidths=0)
    ax.scatter(shown[~inside, 0], shown[~inside, 1], s=5, color=ORANGE, alpha=0.6, linewidths=0)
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
    ax.axline((lower, upper), slope=-1, color=GREY, linestyle=":", label="line of symmetry")
    ax.set(xlabel=f"{tau[0]:g} quantile", ylabel=f"{tau[1]:g} quantile")
    ax.set_title(f"Joint Gibbs posterior at eta = {eta:.3g}", loc="left", pad=22)
    add_legend(ax)
    return ax


def plot_calibration(
    eta: Floats, coverage: Floats, converged: bool, confidence: float, ax: Axes | None
) -> Axes:
    ax = new_axes(ax)
    ax.plot(eta, coverage, color=GREY, linewidth=0.6, zorder=1)
    ax.scatter(eta, coverage, s=22, color=BLUE, label="rates tried", zorder=2)
    ax.scatter(eta[:1], coverage[:1], s=90, facecolors="none", edgecolors="black", label="first")
    ax.scatter(eta[-1:], coverage[-1:], s=45, color=ORANGE, marker="D", label="last", zorder=3)
    ax.axhline(confidence, color=GREEN, linestyle="--", label="confidence")
    ax.set(xlabel="learning rate", ylabel="estimated coverage")
    if eta.max() > 10 * eta.min():
        ax.set_xscale("log")
    verdict = "converged" if converged else "not converged"
    ax.set_title(f"Calibration path: {verdict}", loc="left", pad=22)
    add_legend(ax)
    return ax
