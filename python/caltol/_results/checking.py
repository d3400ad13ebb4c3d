"""All the checks of one sample, for a diagnosis or for a result's page."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base import codes
from .._inputs.arrays import Floats, Mask
from .._inputs.batch import Batch
from .._inputs.marks import Marks
from .._methods import sample_checks as tests
from .._methods.family_check import FAMILIES, LEVEL, family_checks, takes_censoring
from .._methods.method import NAMED
from .._present.check_text import Checked, Run, family_title
from .._present.facts import Facts
from .._present.notes import censored_note, left_out_note
from .result import shown_part

_CAUSES = {
    codes.TOO_SMALL: "it needs 4 values",
    codes.TOO_FEW_DETECTS: "it needs 4 values that are not censored",
    codes.CONSTANT: "the measured values are all equal",
    codes.NOT_POSITIVE: "a value is zero or less, which this family cannot give",
}


def _families(
    batch: Batch, censoring: str | None
) -> tuple[dict[str, tests.Outcome], dict[str, Any]]:
    """Each one's check, and the parameters of those that could be fitted."""
    checks, fits = {}, {}
    for family in FAMILIES:
        if not takes_censoring(family, censoring):
            checks[family] = tests.not_made(
                f"this family has no form for {censoring}-censored values"
            )
            continue
        statistic, pvalue, *fit, status = family_checks(family, batch, censoring).item(0)
        if status != codes.OK:
            checks[family] = tests.not_made(_CAUSES.get(status, "the fit overflows"))
            continue
        fits[family] = dict(zip(NAMED[family]._claim().parameters, fit, strict=True))
        verb = "reject" if pvalue < LEVEL else "do not reject"
        checks[family] = statistic, pvalue, f"The data {verb} a {family_title(family)} shape."
    return checks, fits


def _comparable(values: Floats, censored: Mask, censoring: str) -> Floats:
    """Only beyond the furthest bound are all ranks known, so the rest are tied."""
    sign = 1 if censoring == "left" else -1
    floor = (sign * values[censored]).max()
    is_hidden = censored | (sign * values < floor)
    return sign * np.where(is_hidden, np.nextafter(floor, -np.inf), sign * values)


def _normal_scores(values: Floats, family: str, first: float, second: float) -> Floats:
    """Under a fitted family, from its two parameters."""
    if family in ("normal", "lognormal"):
        return np.asarray(((np.log(values) if family == "lognormal" else values) - first) / second)
    if family == "weibull":
        hazards = (values / second) ** first
        below, above = -np.expm1(-hazards), np.exp(-hazards)
    else:
        below, above = np.transpose(
            [_core.incomplete_gamma(first, value / second) for value in values.tolist()]
        )
    nearer = _core.normal_quantile(np.maximum(np.minimum(below, above), 1e-300))
    return np.asarray(np.where(below < above, nearer, -nearer))


def check_outliers(
    values: Floats, censored: Mask, censoring: str | None, family: str, fit: dict[str, float]
) -> tuple[tests.Outcome, list[int]]:
    scores = _normal_scores(values, family, *fit.values())
    if censoring:
        scores = tests.completed(scores, censored, left=censoring == "left")
    return tests.outliers(scores, ~censored, given=values, family=family_title(family))


def check_sample(
    values: Floats,
    marks: Marks,
    side: str | None,
    *,
    name: str = "",
    places: NDArray[Any] | None = None,
    left_out: int = 0,
    families: Sequence[str] = ("normal",),
) -> Checked:
    """Of finite values, which stood at `places` in what was given, and are censored on `side`.

    An outlier is a value that is too far out for each of `families`.
    """
    n = len(values)
    censored = np.zeros(n, bool) if marks.censored is None else marks.censored
    censoring = side if censored.any() else None
    notes = [left_out_note(left_out)] if left_out else []
    comparable = values
    if censoring:
        notes.append(censored_note(censoring, int(censored.sum()), n))
        comparable = _comparable(values, censored, censoring)

    checks, fits = _families(Batch(values, marks=marks), censoring)
    by_family = [
        check_outliers(values, censored, censoring, family, fits[family])
        for family in families
        if family in fits
    ]
    if not by_family:
        by_family = [
            (tests.not_made("it needs the normal fit"), [])
            if censoring
            else tests.outliers(values, ~censored)
        ]
    checks["outliers"], flagged = max(by_family, key=lambda outcome: outcome[0][1])
    if marks.lots is not None:
        checks["lots"] = tests.lots_differ(comparable, marks.lots)
        checks["lot-spread"] = tests.spreads_differ(comparable, marks.lots)
    checks["order"] = tests.row_order(comparable, marks.innermost_lots)

    evenly = np.arange(n)[shown_part(n)]
    shown = np.union1d(evenly, np.array(flagged, int))
    run = Run(
        censoring=censoring,
        places=shown if places is None else places[shown],
        values=values[shown],
        censored=censored[shown],
        flagged=np.isin(shown, flagged),
        evenly=np.isin(shown, evenly),
        lots=marks.take(shown).labelled_lots,
    )
    return Checked(name, n, checks, fits, notes, run)


def check_shown(facts: Facts, families: Sequence[str]) -> Checked | None:
    """The checks of a result's sample; None unless it is of one, and kept all its values."""
    if facts.values is None:
        return None
    kept = np.isfinite(facts.values)
    if not 0 < np.count_nonzero(kept) == facts.figures.n[0]:
        return None
    return check_sample(
        facts.values[kept].astype(float),
        facts.marks.take(kept),
        facts.request.censoring,
        families=families,
    )
