"""The core's diagnosis of one sample, as the findings that a reader gets."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._core import CHECK_LEVEL, FAMILIES, MOST_OUTLIERS, CheckStatus
from .._inputs.marks import Marks
from .._methods.fit import Outcome, Outcomes
from .._methods.method import resolve
from .check_text import Checked, Run, family_title
from .hints import offer

_CAUSES_FOR_FAMILIES = {
    CheckStatus.too_few_values: "it needs 4 values",
    CheckStatus.too_few_detects: "it needs 4 values that are not censored",
    CheckStatus.constant: "the measured values are all equal",
    CheckStatus.not_positive: "a value is zero or less, which this family cannot give",
    CheckStatus.overflow: "the fit overflows",
    CheckStatus.censored_side: "this family has no form for {censoring}-censored values",
}


def _failed(outcome: Outcome) -> bool:
    return bool(outcome["pvalue"] < CHECK_LEVEL)


def _cause(name: str, status: int, censoring: str | None, within: str) -> str:
    """Why a check could not be made."""
    if name in FAMILIES:
        return _CAUSES_FOR_FAMILIES[status].format(censoring=censoring)
    if status == CheckStatus.no_family:
        return "it needs the normal fit"
    if name == "lot-spread" and status == CheckStatus.constant:
        return "the values vary too little within their lots"
    return {
        "outliers": "it needs 3 values, not all equal",
        "lots": "it needs 2 lots and 4 values, not all equal, with some in one lot",
        "lot-spread": "it needs 2 lots of at least 3 values",
        "order": f"it needs 6 values that differ{within}",
    }[name]


def _of_outliers(outcome: Outcome, outliers: Sequence[float]) -> str:
    family = family_title(outcome["family"])
    if not _failed(outcome):
        return f"No value is too far out for a {family} population."
    listed = ", ".join(f"{value:.6g}" for value in outliers)
    if len(outliers) == MOST_OUTLIERS:
        listed += ", and perhaps more"
    return (
        f"Too far out for a {family} population: {listed}. Nothing was removed: a long tail "
        "gives such values too, so leave one out only for a known cause."
    )


def _of_order(outcome: Outcome, within: str) -> str:
    if not _failed(outcome):
        return f"No drift or serial correlation shows in row order{within}."
    tau, lagged = outcome["tau"], outcome["lag_correlation"]
    pattern = (
        f"{'rise' if tau > 0 else 'fall'} along the rows (Kendall's tau {tau:.2f})"
        if outcome["is_trend"]
        else f"are correlated with their neighbours (lag-1 correlation of the ranks {lagged:.2f})"
    )
    how = offer("give serial=True ({})", "--serial") or "fit them as serial values"
    remedy = f"If neighbours in time are alike, {how}; a drift needs a band."
    if within:
        remedy = "For a drift within lots, fit a band in lots."
    if outcome["is_sorted"]:
        remedy += " They are in sorted order: if the file was sorted, its order says nothing."
    return f"The values{within} {pattern}, so they are not independent. {remedy}"


def _finding(name: str, outcome: Outcome, outliers: Sequence[float], within: str) -> str:
    if name == "outliers":
        return _of_outliers(outcome, outliers)
    if name == "order":
        return _of_order(outcome, within)
    if name in FAMILIES:
        verb = "reject" if _failed(outcome) else "do not reject"
        return f"The data {verb} a {family_title(name)} shape."
    if not _failed(outcome):
        return f"No difference {'between the lots' if name == 'lots' else 'in spread'} shows."
    if name == "lots":
        return (
            "The lots differ, so the pooled values are not independent: fit them as lots. The "
            "checks of the families and of outliers pool them, and are then less sure."
        )
    return "The lots differ in spread, and the methods for lots assume one spread."


def run_of(
    places: NDArray[Any],
    values: NDArray[Any],
    marks: Marks,
    censoring: str | None,
    outcomes: Outcomes,
    evenly: NDArray[Any],
) -> Run:
    """The run chart of the values kept at `places`. Even thinning kept the places `evenly`."""
    known = ~np.isnan(values)
    places, marks = places[known], marks.take(known)
    return Run(
        censoring=censoring,
        places=places,
        values=values[known].astype(float),
        censored=np.zeros(len(places), bool) if marks.censored is None else marks.censored,
        flagged=np.isin(places, outcomes["outliers"]["places"]),
        evenly=np.isin(places, evenly),
        lots=marks.labelled_lots,
    )


def in_words(outcomes: Outcomes, n: int, run: Run, notes: Sequence[str]) -> Checked:
    within = " within lots" if "lots" in outcomes else ""
    outliers = run.values[np.searchsorted(run.places, outcomes["outliers"]["places"])].tolist()
    checks, fits = {}, {}
    for name, outcome in outcomes.items():
        if outcome["status"] != CheckStatus.made:
            finding = f"Not checked: {_cause(name, outcome['status'], run.censoring, within)}."
        else:
            finding = _finding(name, outcome, outliers, within)
            if name in FAMILIES:
                names = resolve(name)._claim().parameters
                fits[name] = dict(zip(names, outcome["parameters"], strict=True))
        checks[name] = outcome["statistic"], outcome["pvalue"], finding
    return Checked("", n, checks, fits, notes, run)
