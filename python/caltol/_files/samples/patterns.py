"""Notes on what the command did not allow for: groups that differ, and patterns in row order.

benchmarks/reading.py measures how often a sound file gets one, and how often a real pattern does.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ... import _core
from ..._inputs.arrays import Floats
from ..._present.hints import either, mention, offer
from ..columns.cells import is_missing
from ..columns.table import Table
from ..options import FileError, FileOptions, listed
from ..roles.contents import few_labels, holds_measurements, holds_whole_numbers, is_identifier
from ..roles.vocabulary import are_verdicts
from .sample import Sample

_LEVEL = 0.007  # of each of the two kinds of note, so that under 2% of sound files have either
# In a long sample any pattern is significant, so it must also be large enough to matter.
_LEAST_SHARE = 0.05  # of the ranks' variance, between groups
_LEAST_TAU = 0.15
_LEAST_LAG_CORRELATION = 0.2

_NESTING_LEVEL = 0.001
_LEAST_VALUES = 6
_MOST_VALUES = 200_000  # that are tested, of all samples together
_MOST_SAMPLES = 400
_RUNS = 40  # of consecutive rows, which stand for a sample that is longer than that
_MOST_NUMBERED_GROUPS = (
    30  # whole numbers with more values are a measurement, unless named as labels
)


class _Series(NamedTuple):
    """Some or all of a sample, less what its lots or covariates explain."""

    sample: Sample
    places: NDArray[np.intp]  # among its values
    values: Floats
    fitted: int  # the parameters that were taken out, beyond the mean
    has_order: bool  # False if the rows are sorted by the values or a covariate


def _is_sorted(values: Floats) -> bool:
    steps = np.diff(values)
    return bool((steps >= 0).all() or (steps <= 0).all())


def _about_trend(values: Floats, covariates: list[Floats]) -> tuple[Floats, int]:
    """The residuals of a cubic in one covariate, or of a plane in several."""
    scaled = [(x - x.mean()) / (x.std() or 1) for x in covariates]
    degree = 1 if len(scaled) > 1 else min(3, 1 + len(values) // 15)
    powers = [x**power for x in scaled for power in range(1, degree + 1)]
    design = np.column_stack([np.ones(len(values)), *powers])
    if not np.isfinite(design).all():
        return np.zeros(len(values)), 0
    coefficients, _, rank, _ = np.linalg.lstsq(design, values, rcond=1e-9)
    return values - design @ coefficients, int(rank) - 1


def _within_lots(values: Floats, lots: NDArray[np.intp], x: Floats | None) -> tuple[Floats, int]:
    """Takes out each lot's level, and its slope along `x`; and counts those parameters."""
    sizes = np.bincount(lots)

    def centred(figures: Floats) -> Floats:
        about_means: Floats = figures - (np.bincount(lots, figures) / sizes)[lots]
        return about_means

    values = centred(values)
    if x is None:
        return values, len(sizes) - 1
    x = centred(x)
    squares = np.bincount(lots, x * x)
    slopes = np.bincount(lots, x * values) / np.where(squares > 0, squares, 1)
    return values - slopes[lots] * x, len(sizes) - 1 + max(0, int((squares > 0).sum()) - 1)


def _series(sample: Sample, covariates: Sequence[Sample]) -> _Series:
    gaps = np.any([np.isnan(column.values) for column in (sample, *covariates)], axis=0)
    places = np.flatnonzero(~gaps)
    if len(places) > _MOST_VALUES:
        run = _MOST_VALUES // _RUNS
        starts = np.linspace(0, len(places) - run, _RUNS).astype(np.intp)
        places = places[(starts[:, None] + np.arange(run)).ravel()]
    values, fitted = sample.values[places], 0
    xs = [covariate.values[places] for covariate in covariates]
    has_order = not any(map(_is_sorted, [values, *xs]))
    if xs and len(places) >= _LEAST_VALUES:
        values, fitted = _about_trend(values, xs)
    if sample.lots:
        levels = np.transpose(sample.lots)[places]
        lots = np.unique(levels, axis=0, return_inverse=True)[1].ravel()
        values, by_lots = _within_lots(values, lots, xs[0] if len(xs) == 1 else None)
        fitted += by_lots
    return _Series(sample, places, np.nan_to_num(values), fitted, has_order)


def _tested(samples: Sequence[Sample]) -> list[_Series]:
    """Of many samples, an even choice."""
    covariates: dict[tuple[str, ...], list[Sample]] = {}
    for sample in samples:
        if sample.is_covariate:
            covariates.setdefault(sample.labels, []).append(sample)
    usable = [
        sample
        for sample in samples
        if len(sample.values) >= _LEAST_VALUES and not (sample.problem or sample.is_covariate)
    ]
    size = sum(len(sample.values) for sample in usable)
    step = max(1, math.ceil(size / _MOST_VALUES), math.ceil(len(usable) / _MOST_SAMPLES))
    with np.errstate(all="ignore"):
        return [_series(sample, covariates.get(sample.labels, ())) for sample in usable[::step]]


def _clearest(pvalues: Floats, effects: Floats, level: float) -> int | None:
    """The sample that shows a pattern best, if one shows it clearly or all together do.

    Each effect is a multiple of the least that matters. One that could not be tested is NaN.
    """
    tested = np.flatnonzero(~np.isnan(pvalues))
    if not len(tested):
        return None
    best = int(tested[pvalues[tested].argmin()])
    if len(tested) > 1:
        level /= 2
        half_chi_square = -np.log(np.maximum(pvalues[tested], 1e-300)).sum()  # Fisher's method
        together = _core.incomplete_gamma(len(tested), half_chi_square)[1]
        if together < level and abs(effects[tested].mean()) >= 1:
            return best
    return best if pvalues[best] * len(tested) < level and abs(effects[best]) >= 1 else None


def _joined(series: Sequence[_Series]) -> tuple[Floats, NDArray[np.uintp]]:
    offsets = np.cumsum([0, *(len(run.values) for run in series)], dtype=np.uintp)
    return np.concatenate([run.values for run in series]), offsets


def _holds_groups(table: Table, column: int) -> bool:
    cells = [cell for cell in table.glance(column) if not is_missing(cell)]
    if holds_measurements(table, column) and not is_identifier(table, column):
        return holds_whole_numbers(table, column) and len(cells) <= _MOST_NUMBERED_GROUPS
    return bool(cells) and not are_verdicts(few_labels(table, column))


def _differing_columns(
    table: Table, may_group: Sequence[int], series: list[_Series]
) -> dict[int, Sample]:
    """Each with the sample in which its groups differ most clearly."""
    if not (columns := [column for column in may_group if _holds_groups(table, column)]):
        return {}
    rows, back = np.unique(
        np.concatenate([run.sample.rows()[run.places] for run in series]), return_inverse=True
    )
    values, offsets = _joined(series)
    fitted = np.array([run.fitted for run in series], np.uintp)
    effects = {}
    for column in columns:
        _, codes = table.column(column, rows).distinct()
        effect = _core.group_effects(values, codes[back], offsets, fitted)
        if not np.isnan(effect["pvalue"]).all():
            effects[column] = effect
    clearest = {
        column: _clearest(effect["pvalue"], effect["share"] / _LEAST_SHARE, _LEVEL / len(effects))
        for column, effect in effects.items()
    }
    return {column: series[best].sample for column, best in clearest.items() if best is not None}


def _two_sided(scores: NDArray[Any]) -> Floats:
    return np.array([math.erfc(abs(score) / math.sqrt(2)) for score in scores.tolist()])


def _order_note(series: list[_Series], options: FileOptions) -> str:
    is_serial = options.serial
    if not (series := [run for run in series if run.has_order]):
        return ""
    orders = _core.row_orders(*_joined(series))
    drift = _clearest(
        _two_sided(orders["trend_score"]), np.abs(orders["tau"]) / _LEAST_TAU, _LEVEL / 2
    )
    # Residuals alternate by themselves, so only likeness counts among them.
    are_residuals = np.array([run.fitted > 0 for run in series])
    scores = np.where(are_residuals, np.maximum(orders["serial_score"], 0), orders["serial_score"])
    serial = _clearest(
        _two_sided(scores), orders["lag_correlation"] / _LEAST_LAG_CORRELATION, _LEVEL / 2
    )
    if drift is not None:
        best, tau = drift, orders["tau"][drift]
        pattern = f"{'rise' if tau > 0 else 'fall'} along the rows (Kendall's tau {tau:.2f})"
        if is_serial:
            return (
                f"The values of {series[best].sample.name!r} {pattern}. If that is a drift and no "
                "passing swing, --serial does not allow for it: use caltol band."
            )
    elif serial is not None and not is_serial:
        best, lagged = serial, orders["lag_correlation"][serial]
        pattern = f"are correlated from row to row (lag-1 correlation of the ranks {lagged:.2f})"
    else:
        return ""
    name = series[best].sample.name
    note = f"The values of {name!r} {pattern}, and the limits assume independent ones."
    if grouping := " or ".join(filter(None, [mention("{}", "--lot"), mention("{}", "--by")])):
        note += f" If the rows come in batches or periods, name their column with {grouping}."
    note += offer(" If neighbours in time are alike, give {}.", "--serial")
    return (
        note if options.covariates or options.is_region else f"{note} For a trend, use caltol band."
    )


def _nesting_note(series: Sequence[_Series]) -> str:
    """An inner lot's label should mean nothing outside its own outer lot."""
    for sample in (run.sample for run in series if len(run.sample.lots) > 1):
        known = ~np.isnan(sample.values)
        whole, fitted = np.array([0, known.sum()], np.uintp), np.zeros(1, np.uintp)
        outer, inner = (
            _core.group_effects(sample.values[known], level[known], whole, fitted)[0]
            for level in sample.lots[:2]
        )
        is_reused = len(np.unique(sample.lots[1])) < len(
            np.unique(np.transpose(sample.lots[:2]), axis=0)
        )
        if is_reused and inner["pvalue"] < _NESTING_LEVEL and inner["share"] > outer["share"]:
            return (
                f"Warning: the values of {sample.name!r} differ more between the labels of the "
                "second --lot than of the first. The outermost must come first, or the limits "
                "are too narrow."
            )
    return ""


def pattern_notes(
    table: Table, may_group: Sequence[int], samples: Sequence[Sample], options: FileOptions
) -> list[str]:
    """Groups stored one after another make a pattern in row order too, so one note does."""
    if not (series := _tested(samples)):
        return []
    if not (differing := _differing_columns(table, may_group, series)):
        return list(filter(None, [_nesting_note(series), _order_note(series, options)]))
    column, sample = next(iter(differing.items()))
    name = table.handle(column)
    remedy = either(
        offer("{} for limits that hold in a new one", "--lot", name),
        offer("{} for limits for each", "--by", name),
    )
    if options.refuses_pooling and not options.lots:
        remedy = either(
            offer("{}", "--lot", name),
            offer("{}", "--by", name),
            offer("to pool them all the same, {}", "--ignore", name),
        )
        raise FileError(
            f"the values of {sample.name!r} differ clearly between the groups of "
            f"{table.names[column]!r}, and one line for all would hide the worst. Give {remedy}"
        )
    return [
        f"The values of {sample.name!r} differ clearly between the groups of "
        f"{listed([table.names[column] for column in differing])}, and were pooled as if "
        f"independent. Give {remedy}."
    ]
