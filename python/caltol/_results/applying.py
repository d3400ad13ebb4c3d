"""Each kind of limits on new values: the core's verdicts, and the charts to keep."""

from typing import Any

import numpy as np

from .. import _core
from .._inputs.arrays import Floats
from .._inputs.new_values import NewValues, Placed
from .._methods.fit import Fit
from .._present.band_text import BandFacts
from .._present.region_text import RegionFacts
from .._present.run_charts import MOST_CHARTS, Chart, most_in_doubt
from .._present.text import plural, printable
from .applicable import Applicable
from .applied import Applied, applied_by, chart_of


def judge_values(fit: Fit, placed: Placed) -> tuple[Any, Any]:
    """The core's verdict on each value, and its tally for each sample."""
    values, below, above = placed.new.for_core()
    places = np.ravel(placed.places)
    return _core.apply_intervals(fit.records, fit.request.native(), values, below, above, places)


def _sample_charts(fit: Fit, placed: Placed, verdicts: Any, tallies: Any) -> list[Chart]:
    chosen, places = np.sort(most_in_doubt(tallies, MOST_CHARTS)), np.ravel(placed.places)
    is_chosen = np.zeros(len(tallies), bool)
    is_chosen[chosen] = True
    wanted = _core.places_of_chosen(places, is_chosen).astype(np.intp)
    shape, index = placed.places.shape or (1,), fit.sample.naming
    names, flat = fit.names, placed.new.for_core()
    charts = []
    for sample in chosen.tolist():
        own = wanted[places[wanted] == sample]
        name = (index.columns or [""])[0] if names is None else names[sample]
        charts.append(
            chart_of(
                printable(name),
                NewValues(*(None if array is None else array[own] for array in flat)),  # type: ignore[arg-type]
                verdicts[own],
                np.unravel_index(own, shape)[index.row_axis(len(shape))],
                **{end: fit.records[end][sample] for end in ("lower", "upper")},
            )
        )
    return charts


def apply_interval(
    limits: Applicable, fit: Fit, placed: Placed, notes: tuple[str, ...] = ()
) -> Applied:
    found = judge_values(fit, placed)
    charts = _sample_charts(fit, placed, *found)
    return applied_by(limits, found, placed.places.shape, charts, placed.unknown_labels, notes)


def apply_band(
    band: Applicable, facts: BandFacts, x: Floats, y: NewValues, notes: tuple[str, ...] = ()
) -> Applied:
    values, below, above = y.for_core()
    found = _core.apply_band(facts.native, facts.request.native(), x, values, below, above)
    lower, upper, _ = facts.native.at(x).T
    drawn: dict[str, Any] = {"lower": lower, "upper": upper}
    if len(facts.names) == 1:
        drawn |= {"x": x[:, 0], "x_name": printable(facts.names[0]), "x_kind": facts.kinds[0]}
    name, flat = printable(facts.response), NewValues(values, below, above)
    chart = chart_of(name, flat, found[0], np.arange(len(x)), **drawn)
    cautions = [*notes, facts.beyond(x[~np.isnan(values)])]
    if unplaced := int((np.isnan(lower) & ~np.isnan(values)).sum()):
        cautions.append(f"There are no limits for {plural(unplaced, 'value')} whose x is missing.")
    return applied_by(band, found, y.values.shape, [chart], cautions=tuple(filter(None, cautions)))


def apply_region(region: Applicable, facts: RegionFacts, rows: Floats, is_one: bool) -> Applied:
    """A chart is of one column, and marks each row that is outside the whole region."""
    found = _core.apply_region(facts.native, facts.request.native(), rows)
    lower, upper = np.array(facts.native.lower()), np.array(facts.native.upper())
    beyond = ((rows < lower) | (rows > upper)).sum(axis=0)
    charts = [
        chart_of(
            printable(facts.names[column]),
            NewValues(rows[:, column]),
            np.where(np.isnan(rows[:, column]), np.uint8(_core.Verdict.missing), found[0]),
            np.arange(len(rows)),
            lower=lower[column],
            upper=upper[column],
        )
        for column in sorted(np.argsort(-beyond, kind="stable")[:MOST_CHARTS].tolist())
    ]
    return applied_by(region, found, () if is_one else (len(rows),), charts)
