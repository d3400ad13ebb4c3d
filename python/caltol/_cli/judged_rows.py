"""The verdict on each row of a file, by an interval, a band or a region."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import Applied, ToleranceBand, ToleranceRegion
from .._core import NO_SAMPLE, Verdict
from .._files.options import listed
from .._files.samples.sample import Sample
from .._inputs.arrays import Floats
from .._inputs.new_values import NewValues, Placed
from .._present.applied_text import AppliedFacts
from .._present.run_charts import MOST_CHARTS, most_in_doubt
from .._present.text import printable
from .._results.applied import applied_facts, verdict_codes
from .._results.applying import apply_band, apply_interval
from .._results.band import band_facts, band_units
from .._results.interval import Limits, fit_of
from .._saved.grouped import ByGroup
from .new_rows import NewRows, Saved, check_unit


class JudgedRows(NamedTuple):
    """The rows of one sample, or of one group of a region. Each array has an element a row."""

    samples: list[Sample]  # one, or a region's columns
    covariates: list[Sample]
    rows: NDArray[Any]  # their numbers in the file
    verdicts: NDArray[np.uint8]
    lower: Floats  # for a region, one for each column
    upper: Floats

    def bad_row(self, place: int) -> str:
        """What is wrong with a row, if anything."""
        every = (*self.samples, *self.covariates)
        return next((own.bad_rows[place] for own in every if place in own.bad_rows), "")

    @property
    def bad_places(self) -> list[int]:
        return sorted(
            {place for own in (*self.samples, *self.covariates) for place in own.bad_rows}
        )


def _sound_values(samples: list[Sample]) -> Floats:
    """A column for each sample, with NaN throughout a row that is bad in any."""
    values = np.column_stack([sample.values for sample in samples])
    values[[place for sample in samples for place in sample.bad_rows]] = math.nan
    return values


def _new_values(samples: list[Sample], values: Floats) -> NewValues:
    """`values` are those of the samples, end to end."""
    if all(sample.censored is None for sample in samples):
        return NewValues(values)
    censored, above = (
        np.concatenate(
            [
                np.zeros(len(own.values), bool) if (flags := getattr(own, name)) is None else flags
                for own in samples
            ]
        )
        for name in ("censored", "above_bound")
    )
    return NewValues(values, censored & ~above, above)


def _row_numbers(new: NewRows, sample: Sample) -> NDArray[Any]:
    numbers: NDArray[Any] = new.reading.row_numbers[sample.rows()]
    return numbers


def _facts_by_row(applied: Applied, rows: NDArray[Any]) -> AppliedFacts:
    """The facts, with charts that have the file's own row numbers."""
    facts = applied_facts(applied)
    return facts._replace(charts=[own._replace(rows=rows[own.rows]) for own in facts.charts])


def _count_of(values: Floats) -> int:
    return int((~np.isnan(values)).sum())


def _by_interval(
    limits: Limits, saved: Saved, new: NewRows
) -> tuple[list[JudgedRows], AppliedFacts]:
    fit, samples = fit_of(limits), new.reading.samples
    values = [_sound_values([sample])[:, 0] for sample in samples]
    places: list[int] = []
    unknown: dict[str | None, int] = {}
    for sample, own in zip(samples, values, strict=True):
        group, column = new.groups[sample.labels], new.columns.get(sample.column)
        if column is None or group == NO_SAMPLE:
            places.append(NO_SAMPLE)
            label = sample.column if column is None else sample.group
            unknown[label] = unknown.get(label, 0) + _count_of(own)
            continue
        places.append(group * len(saved.columns) + column)
        unit = fit.sample.units[places[-1]] if fit.sample.units else None
        check_unit(sample, unit, saved.columns[column], new.reading.notes)
    sizes = list(map(len, values))
    placed = Placed(
        _new_values(samples, np.concatenate(values)),
        np.repeat(np.array(places, np.uint32), sizes),
        {label: count for label, count in unknown.items() if count},
    )
    applied = apply_interval(limits, fit, placed)
    rows = [_row_numbers(new, sample) for sample in samples]
    verdicts = np.split(verdict_codes(applied), np.cumsum(sizes)[:-1])
    judged = []
    for sample, place, numbers, own_verdicts in zip(samples, places, rows, verdicts, strict=True):
        lower, upper = (
            np.broadcast_to(
                math.nan if place == NO_SAMPLE else fit.records[end][place], len(numbers)
            )
            for end in ("lower", "upper")
        )
        judged.append(JudgedRows([sample], [], numbers, own_verdicts, lower, upper))
    return judged, _facts_by_row(applied, np.concatenate(rows))


def _by_band(
    band: ToleranceBand, saved: Saved, part: JudgedRows, notes: list[str]
) -> tuple[JudgedRows, Applied]:
    facts, every = band_facts(band), [*part.covariates, *part.samples]
    for sample, kind in zip(part.covariates, facts.kinds, strict=True):
        if sample.kind != kind:
            raise ValueError(f"{sample.column!r} holds {sample.kind}, and the band's x held {kind}")
    names = (*saved.covariates, *saved.columns)
    for sample, unit, name in zip(every, band_units(band), names, strict=True):
        check_unit(sample, unit, name, notes)
    table = _sound_values(every)
    x, y = table[:, :-1], _new_values(part.samples, table[:, -1])
    lower, upper, _ = facts.native.at(x).T
    return part._replace(lower=lower, upper=upper), apply_band(band, facts, x, y)


def _by_region(
    region: ToleranceRegion, saved: Saved, part: JudgedRows, notes: list[str]
) -> tuple[JudgedRows, Applied]:
    units = region.unit if isinstance(region.unit, tuple) else [region.unit] * len(saved.columns)
    for sample, unit, name in zip(part.samples, units, saved.columns, strict=True):
        check_unit(sample, unit, name, notes)
    applied = region.apply(_sound_values(part.samples))
    return part._replace(lower=region.lower, upper=region.upper), applied


def _groups_with_no_verdict(new: NewRows) -> Iterator[JudgedRows]:
    """Each group's rows, as they stand until limits are found for them."""
    by_name = {(sample.labels, sample.column): sample for sample in new.reading.samples}
    for labels in new.groups:
        samples = [by_name[labels, own] for own in sorted(new.columns, key=new.columns.__getitem__)]
        covariates = [by_name[labels, own] for own in new.covariates]
        values = _sound_values([*samples, *covariates])[:, : len(samples)]
        verdicts = np.where(np.isnan(values).all(axis=1), Verdict.missing, Verdict.no_limits)
        blank = np.full(len(values) if covariates else len(samples), math.nan)
        rows = _row_numbers(new, samples[0])
        yield JudgedRows(samples, covariates, rows, verdicts.astype(np.uint8), blank, blank)


def _joined_facts(named: dict[str, AppliedFacts]) -> AppliedFacts:
    """The facts of several groups' models, by the name of each group."""
    name, first = next(iter(named.items()))
    each, names = list(named.values()), list(named)
    tallies = np.concatenate([facts.tallies for facts in each])
    charts = [
        chart._replace(name=f"{names[place]}, {chart.name}")
        for place in most_in_doubt(
            tallies, max(1, MOST_CHARTS // max(1, len(first.charts)))
        ).tolist()
        for chart in each[place].charts
    ]
    claim, *basis = first.limits.claims
    words = first.limits._replace(
        names=names,
        claims=[f"Each group has a claim of its own, such as that of {name}. {claim}", *basis],
        notes=[f"{own}: {note}" for own, facts in named.items() for note in facts.limits.notes],
    )
    cautions = [f"{own}: {note}" for own, facts in named.items() for note in facts.cautions]
    return first._replace(limits=words, tallies=tallies, cautions=cautions, charts=charts)


def _by_models(limits: Any, saved: Saved, new: NewRows) -> tuple[list[JudgedRows], AppliedFacts]:
    models = list(limits.values()) if isinstance(limits, ByGroup) else [limits]
    judge = _by_region if saved.is_region else _by_band
    judged, named, unknown = [], {}, {}
    for part in _groups_with_no_verdict(new):
        group, place = part.samples[0].group, new.groups[part.samples[0].labels]
        if place == NO_SAMPLE:
            judged.append(part)
            if count := int((part.verdicts == Verdict.no_limits).sum()):
                unknown[group] = count
            continue
        part, applied = judge(models[place], saved, part, new.reading.notes)
        judged.append(part._replace(verdicts=verdict_codes(applied)))
        named[printable(group)] = _facts_by_row(applied, part.rows)
    if not named:
        raise ValueError(
            f"no group of the file has limits: it has {listed(list(map(str, unknown)))}"
        )
    facts = _joined_facts(named) if isinstance(limits, ByGroup) else next(iter(named.values()))
    return judged, facts._replace(unknown_labels=unknown)


def judge_rows(limits: Any, saved: Saved, new: NewRows) -> tuple[list[JudgedRows], AppliedFacts]:
    judge = _by_interval if isinstance(limits, Limits) else _by_models
    judged, facts = judge(limits, saved, new)
    verdicts = np.concatenate([part.verdicts for part in judged])
    counts = dict(enumerate(np.bincount(verdicts, minlength=len(facts.counts)).tolist()))
    bad_rows = sum(len(part.bad_places) for part in judged)
    counts[Verdict.missing] -= bad_rows
    return judged, facts._replace(counts=counts, bad_rows=bad_rows)
