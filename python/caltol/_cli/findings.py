"""A command's results, as one row for each sample and method."""

from __future__ import annotations

import functools
import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from .._base import codes
from .._files.samples.sample import Reading, Sample
from .._files.specs import Spec
from .._present.facts import Facts
from .._present.formats import FORMAT_VERSION, plain
from .._present.notes import coded_notes, reasons

Record = dict[str, Any]
OPEN: Spec = (-math.inf, math.inf)


class Remarks(NamedTuple):
    notes: tuple[str, ...]
    assumes: str
    extrapolated: bool


class Finding(NamedTuple):
    sample: Sample
    method: str
    lower: float  # NaN where there is no answer
    upper: float
    spec: Spec | None
    verdict: str | None
    reason: str
    remarks: Remarks
    n_lots: int | None = None
    effective_n: int | None = None
    ranks: list[int | None] | None = None
    parameters: dict[str, float] | None = None


def _remarks(facts: Facts) -> Iterator[Remarks]:
    """For each sample. Those with the same codes share their words, which are made once."""
    figures = facts.figures
    kinds = zip(
        figures.notes.tolist(),
        np.isnan(figures.wilks_lower).tolist(),
        np.where(figures.have(codes.CONTRADICTED | codes.BELOW_CONFIDENCE), figures.n, 0).tolist(),
        figures.outside.tolist(),
        (figures.n_censored > 0).tolist(),
        strict=True,
    )
    known: dict[object, Remarks] = {}
    for index, kind in enumerate(kinds):
        if kind not in known:
            own = facts.sample(index)
            notes = tuple(filter(None, [own.claim.caveat, *coded_notes(own)]))
            known[kind] = Remarks(notes, own.claim_behind.brief, bool(kind[0] & codes.EXTRAPOLATED))
        yield known[kind]


def _bound_note(sample: Sample, spec: Spec, facts: Facts) -> str:
    bounds = sample.values[sample.censored]
    if facts.request.censoring == "left" and (bounds > spec[1]).any():
        return "A detection limit lies above the specification, so that value may exceed it."
    if facts.request.censoring == "right" and (bounds < spec[0]).any():
        return "A censored value's bound lies below the specification, so that value may too."
    return ""


class Part(NamedTuple):
    """Samples that were fitted together, which takes their censoring to be on one side."""

    places: list[int]  # among the reading's samples
    facts: dict[str, Facts]  # by method


@dataclass(frozen=True)
class Findings:
    reading: Reading
    specs: list[Spec | None]  # for each sample
    parts: list[Part]  # they leave out the samples that have a problem
    skipped: dict[str, str]

    @cached_property
    def methods(self) -> dict[str, Facts]:
        """Each with what it found in one part."""
        methods: dict[str, Facts] = {}
        for facts in self.every_fit():
            methods.setdefault(facts.method, facts)
        return methods

    def every_fit(self) -> list[Facts]:
        return [facts for part in self.parts for facts in part.facts.values()]

    @property
    def first(self) -> Facts:
        return self.every_fit()[0]

    def _unfitted_row(self, place: int, method: str) -> Finding:
        sample, spec = self.reading.samples[place], self.specs[place]
        return Finding(
            sample=sample,
            method=method,
            lower=math.nan,
            upper=math.nan,
            spec=spec,
            verdict=spec and "no answer",
            reason=sample.problem,
            remarks=Remarks((), self.methods[method].claim_behind.brief, extrapolated=False),
        )

    def _rows_of(self, facts: Facts, places: list[int]) -> Iterator[Finding]:
        figures = facts.figures
        specs = [self.specs[place] for place in places]
        within = facts.within(*np.array([spec or OPEN for spec in specs]).T).tolist()
        for sample, lower, upper, spec, meets, reason, remarks, lots, effective, ranks, fit in zip(
            (self.reading.samples[place] for place in places),
            figures.lower.tolist(),
            figures.upper.tolist(),
            specs,
            within,
            reasons(facts),
            _remarks(facts),
            figures.n_lots.tolist(),
            figures.effective_n.tolist(),
            facts.ranks().tolist(),
            figures.parameters.tolist(),
            strict=True,
        ):
            if spec and sample.censored is not None and (note := _bound_note(sample, spec, facts)):
                remarks = remarks._replace(notes=(*remarks.notes, note))
            verdict = "no answer" if reason else "within" if meets else "outside"
            yield Finding(
                sample,
                facts.method,
                lower,
                upper,
                spec,
                spec and verdict,
                reason,
                remarks,
                lots or None,
                effective or None,
                [rank or None for rank in ranks] if any(ranks) else None,
                None if math.isnan(fit[0]) else dict(zip(facts.claim.parameters, fit, strict=True)),
            )

    @cached_property
    def rows(self) -> list[Finding]:
        """Sample by sample, with each one's methods together."""
        by_sample: list[list[Finding]] = [[] for _ in self.reading.samples]
        for places, fits in self.parts:
            for facts in fits.values():
                for place, row in zip(places, self._rows_of(facts, places), strict=True):
                    by_sample[place].append(row)
        return [
            row
            for place, rows in enumerate(by_sample)
            for row in rows or [self._unfitted_row(place, method) for method in self.methods]
        ]

    @cached_property
    def several_columns(self) -> bool:
        return len(set(self.reading.columns)) > 1

    def name(self, row: Finding) -> str:
        """What tells it from the other rows."""
        parts = [row.sample.column] * self.several_columns + [row.sample.group or ""]
        return ", ".join(filter(None, parts + [row.method] * (len(self.methods) > 1))) or row.method

    def records(self) -> Iterator[Record]:
        request = {name: plain(value) for name, value in self.first.request._asdict().items()}
        transform = request.pop("transform")
        del request["censoring"], request["in_lots"]
        roles = functools.cache(self.reading.roles)
        for (
            sample,
            method,
            lower,
            upper,
            spec,
            verdict,
            reason,
            remarks,
            lots,
            effective,
            ranks,
            parameters,
        ) in self.rows:
            yield {
                "format_version": FORMAT_VERSION,
                "column": sample.column,
                "group": sample.group,
                "method": method,
                "n": len(sample.values),
                "missing": sample.missing,
                "lower": lower if math.isfinite(lower) else None,
                "upper": upper if math.isfinite(upper) else None,
                "verdict": verdict,
                **request,
                "spec": spec and plain(spec),
                "extrapolated": remarks.extrapolated,
                "assumes": remarks.assumes,
                "reason": reason or None,
                "notes": [*self.reading.notes, *remarks.notes],
                "keys": dict(zip(self.reading.keys, sample.labels, strict=True)),
                "n_censored": sample.n_censored,
                "censoring": sample.censoring,
                "n_lots": lots,
                "effective_n": effective,
                "transform": transform,
                "ranks": ranks,
                "parameters": parameters and plain(parameters),
                "roles": roles(sample.column),
            }

    def unfitted(self) -> list[str]:
        """The samples that no method could fit."""
        fitted = np.zeros(len(self.reading.samples), bool)
        for places, fits in self.parts:
            fitted[places] = np.any(
                [facts.figures.status == codes.OK for facts in fits.values()], axis=0
            )
        samples = (self.reading.samples[index] for index in np.flatnonzero(~fitted))
        return [
            ", ".join(filter(None, [one.column] * self.several_columns + [one.group])) or one.column
            for one in samples
        ]
