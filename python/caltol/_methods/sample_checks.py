"""Tests for outliers, for lots that differ, and for patterns in row order.

Each gives a statistic, a p-value and a finding.
"""

from __future__ import annotations

import math
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._inputs.arrays import Floats
from .family_check import LEVEL

Outcome: TypeAlias = tuple[float, float, str]

_MOST_OUTLIERS = 10
_UNTIED_SQUARES, _UNTIED_CUBES = math.pi**2 / 3 - 3, 10 - math.pi**2  # see _limit_of_ties
_MOST_LEVELS = 200  # distinct values, past which ties hardly matter
_LEAST_IN_ORDER = 6


def not_made(why: str) -> Outcome:
    return math.nan, math.nan, f"Not checked: {why}."


def _unit_range(values: Floats) -> Floats:
    """So that no square overflows, and no offset costs digits."""
    halves = values / 2 - values.min() / 2
    scaled: Floats = halves / (halves.max() or 1)
    return scaled


def completed(scores: Floats, censored: NDArray[Any], left: bool) -> Floats:
    """With the censored ones spread evenly over the normal tail beyond their bounds."""
    sign, filled = 1 if left else -1, scores.copy()
    for bound in np.unique(scores[censored]):
        hidden = censored & (scores == bound)
        shares = (np.arange(hidden.sum()) + 0.5) / hidden.sum()
        beyond = _core.normal_quantile(np.maximum(_core.normal_cdf(sign * bound) * shares, 1e-300))
        filled[hidden] = sign * np.minimum(beyond, sign * bound)
    return filled


def _normed_residual(values: Floats, measured: NDArray[Any]) -> tuple[float, float, int]:
    """Grubbs's test, by Bonferroni's bound, which is all but exact at small p-values."""
    n, scaled = len(values), _unit_range(values)
    distances = np.abs(scaled - scaled.mean()) * measured
    place = int(distances.argmax())
    statistic = float(distances[place] / scaled.std(ddof=1))
    share = max(0.0, 1 - n * statistic**2 / (n - 1) ** 2)
    return statistic, min(1.0, n * _core.incomplete_beta(n / 2 - 1, 0.5, share)), place


def outliers(
    values: Floats, measured: NDArray[Any], *, given: Floats | None = None, family: str = "normal"
) -> tuple[Outcome, list[int]]:
    """The maximum normed residual, tried again without each value that it flags, as in CMH-17.

    `values` are on the scale where `family` is normal. `given` has them in their own, if it
    differs.
    """
    if len(values) < 3 or values.min() == values.max():
        return not_made("it needs 3 values, not all equal"), []
    statistic, pvalue, _ = _normed_residual(values, measured)
    flagged: list[int] = []
    rest = np.arange(len(values))
    while len(flagged) < _MOST_OUTLIERS and len(rest) > 2 and len(np.unique(values[rest])) > 2:
        _, own, place = _normed_residual(values[rest], measured[rest])
        if own >= LEVEL:
            break
        flagged.append(int(rest[place]))
        rest = np.delete(rest, place)
    if pvalue >= LEVEL:
        return (statistic, pvalue, f"No value is too far out for a {family} population."), []
    flagged = flagged or [_normed_residual(values, measured)[2]]
    listed = ", ".join(f"{value:.6g}" for value in (values if given is None else given)[flagged])
    if len(flagged) == _MOST_OUTLIERS:
        listed += ", and perhaps more"
    finding = (
        f"Too far out for a {family} population: {listed}. Nothing was removed: a long tail "
        "gives such values too, so leave one out only for a known cause."
    )
    return (statistic, pvalue, finding), flagged


def _limit_of_ties(values: Floats) -> tuple[float, float]:
    """For two lots, the statistic tends to a weighted sum of chi-squares; these are the sums of the
    weights' squares and cubes. Without ties, the weights are 1 / (j (j + 1))."""
    shares = np.unique(values, return_counts=True)[1] / len(values)
    if len(shares) == len(values) or len(shares) > _MOST_LEVELS:
        return _UNTIED_SQUARES, _UNTIED_CUBES
    below = np.tri(len(shares), k=-1) + np.eye(len(shares)) / 2
    covariance = np.cov(below, aweights=shares, ddof=0)
    scales = np.sqrt(shares / np.diag(covariance))
    weights = np.linalg.eigvalsh(covariance * np.outer(scales, scales))
    return float((weights**2).sum()), float((weights**3).sum())


def _least_pvalue(sizes: NDArray[Any]) -> float:
    """The chance of any one way to deal the values into lots of these sizes."""
    twins = np.unique(sizes, return_counts=True)[1]
    ways = sum(math.lgamma(count + 1) for count in [*sizes.tolist(), *twins.tolist()])
    return math.exp(ways - math.lgamma(sizes.sum() + 1))


def lots_differ(values: Floats, lots: NDArray[Any]) -> Outcome:
    """The k-sample Anderson-Darling test.

    The p-value is from the gamma curve that has the skewness of the statistic's limit, and allows
    for ties.
    """
    sizes = np.unique(lots, return_counts=True)[1]
    if not 1 < len(sizes) < len(values) or len(values) < 4 or values.min() == values.max():
        return not_made("it needs 2 lots and 4 values, not all equal, with some in one lot")
    statistic, variance = _core.lots_distance(values, lots)
    freedom, (squares, cubes) = len(sizes) - 1, _limit_of_ties(values)
    score = (statistic - freedom) / math.sqrt(variance * squares / _UNTIED_SQUARES)
    shape = freedom * squares**3 / (2 * cubes**2)
    above = _core.incomplete_gamma(shape, max(0.0, shape + score * math.sqrt(shape)))[1]
    pvalue = max(above, _least_pvalue(sizes))
    finding = (
        "The lots differ, so the pooled values are not independent: fit them as lots. The checks "
        "of the families and of outliers pool them, and are then less sure."
        if pvalue < LEVEL
        else "No difference between the lots shows."
    )
    return statistic, pvalue, finding


def spreads_differ(values: Floats, lots: NDArray[Any]) -> Outcome:
    """Levene's test on medians. Two values lie equally far from theirs, so a lot needs three."""
    _, places, sizes = np.unique(lots, return_inverse=True, return_counts=True)
    if np.count_nonzero(sizes > 2) < 2:
        return not_made("it needs 2 lots of at least 3 values")
    used = sizes[places] > 2
    statistic, pvalue = _core.lots_spread(_unit_range(values)[used], lots[used])
    if not math.isfinite(statistic):
        return not_made("the values vary too little within their lots")
    finding = (
        "The lots differ in spread, and the methods for lots assume one spread."
        if pvalue < LEVEL
        else "No difference in spread shows."
    )
    return statistic, pvalue, finding


def row_order(values: Floats, lots: NDArray[Any] | None = None) -> Outcome:
    """Kendall's test for a trend, and the lag-1 correlation of the ranks: the larger normal score,
    with Sidak's allowance for taking two. Lots may differ, so each value is compared within its
    own."""
    within = "" if lots is None else " within lots"
    lots = np.zeros(len(values), np.uint32) if lots is None else lots
    tau, trend, lagged, serial = _core.order_within_lots(values, lots).item(0)
    if math.isnan(tau):
        return not_made(f"it needs {_LEAST_IN_ORDER} values that differ{within}")
    sorting = ""
    if (values[1:] >= values[:-1]).all() or (values[1:] <= values[:-1]).all():
        tau = math.copysign(1, tau)
        sorting = " They are in sorted order: if the file was sorted, its order says nothing."
    score = max(trend, serial, key=abs)
    each = 2 * float(_core.normal_cdf(-abs(score)))
    pvalue = each * (2 - each)
    if pvalue >= LEVEL:
        return score, pvalue, f"No drift or serial correlation shows in row order{within}."
    pattern = (
        f"{'rise' if tau > 0 else 'fall'} along the rows (Kendall's tau {tau:.2f})"
        if score == trend
        else f"are correlated with their neighbours (lag-1 correlation of the ranks {lagged:.2f})"
    )
    remedy = "If neighbours in time are alike, give serial=True (--serial); a drift needs a band."
    if within:
        remedy = "For a drift within lots, fit a band in lots."
    return (
        score,
        pvalue,
        f"The values{within} {pattern}, so they are not independent. {remedy}{sorting}",
    )
