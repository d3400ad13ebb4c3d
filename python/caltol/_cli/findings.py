"""A command's limits, as one row for each sample and method."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from .._base import codes
from .._files.samples.sample import Reading, Sample
from .._inputs.arrays import Floats
from .._inputs.spec import Spec
from .._present.facts import Facts
from .._present.notes import coded_notes, reasons
from .._present.records import Record, fields_of
from .._present.verdict import verdict_word
from .answer import Recorder

_FIELDS = """column group method n missing lower upper verdict content confidence side coverage
    tails support spec extrapolated assumes reason notes keys n_censored censoring n_lots
    effective_n transform ranks parameters roles serial kind future at_least occasions share
    alternatives"""
_ASKED = (
    "content",
    "confidence",
    "side",
    "coverage",
    "tails",
    "support",
    "transform",
    "serial",
    "kind",
)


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
    details: dict[str, Any]  # those of a record's fields that only some samples have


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


def _details(facts: Facts) -> list[dict[str, Any]]:
    figures, ranks = facts.figures, facts.ranks()
    details: list[dict[str, Any]] = [{} for _ in range(figures.samples)]
    for name in ("n_lots", "effective_n"):
        counts = getattr(figures, name)
        for index in np.flatnonzero(counts):
            details[index][name] = int(counts[index])
    for index in np.flatnonzero(ranks.any(axis=1)):
        details[index]["ranks"] = [rank or None for rank in ranks[index].tolist()]
    for index in np.flatnonzero(~np.isnan(figures.parameters[:, 0])):
        fitted = figures.parameters[index].tolist()
        details[index]["parameters"] = dict(zip(facts.claim.parameters, fitted, strict=True))
    if others := facts.others:
        for index in np.flatnonzero(figures.have(codes.RESTS_ON_TAIL)):
            details[index]["alternatives"] = {
                name: pairs[:, index].tolist() for name, pairs in others.limits.items()
            }
    return details


def _with_bound_note(remarks: Remarks, sample: Sample, spec: Spec) -> Remarks:
    bounds = sample.values[sample.censored]
    if sample.censoring == "left" and (bounds > spec.high).any():
        note = "A detection limit lies above the specification, so that value may exceed it."
    elif sample.censoring == "right" and (bounds < spec.low).any():
        note = "A censored value's bound lies below the specification, so that value may too."
    else:
        return remarks
    return remarks._replace(notes=(*remarks.notes, note))


class Part(NamedTuple):
    """Samples that were fitted together, which takes their censoring to be on one side."""

    places: list[int]  # among the reading's samples
    facts: dict[str, Facts]  # by method
    shares: Floats | None = None  # within the specification, by the only method


@dataclass(frozen=True)
class Findings:
    reading: Reading
    specs: list[Spec | None]  # for each sample
    parts: list[Part]  # they leave out the samples that have a problem
    skipped: dict[str, str]
    side_by_side: bool  # whether methods are compared

    @cached_property
    def fits(self) -> list[Facts]:
        return [facts for part in self.parts for facts in part.facts.values()]

    @cached_property
    def methods(self) -> dict[str, Facts]:
        """Each with what it found in one part."""
        methods: dict[str, Facts] = {}
        for facts in self.fits:
            methods.setdefault(facts.method, facts)
        return methods

    @property
    def first(self) -> Facts:
        return self.fits[0]

    def _unfitted_row(self, place: int, method: str) -> Finding:
        sample, spec = self.reading.samples[place], self.specs[place]
        return Finding(
            sample=sample,
            method=method,
            lower=math.nan,
            upper=math.nan,
            spec=spec,
            verdict=verdict_word(spec, is_met=False, has_answer=False),
            reason=sample.problem,
            remarks=Remarks((), self.methods[method].claim_behind.brief, extrapolated=False),
            details={},
        )

    def _rows_of(self, facts: Facts, part: Part) -> list[Finding]:
        """It is made a column at a time, since there may be very many rows."""
        places, details = part.places, _details(facts)
        samples = [self.reading.samples[place] for place in places]
        specs = [self.specs[place] for place in places]
        why_not = reasons(facts)
        are_met = facts.meets(specs).tolist() if any(specs) else [False] * len(specs)
        for index, share in enumerate([] if part.shares is None else part.shares.tolist()):
            if specs[index] and not math.isnan(share):
                details[index]["share"] = share
        columns = {
            "sample": samples,
            "method": [facts.method] * len(places),
            "lower": facts.figures.lower.tolist(),
            "upper": facts.figures.upper.tolist(),
            "spec": specs,
            "verdict": map(verdict_word, specs, are_met, (not reason for reason in why_not)),
            "reason": why_not,
            "remarks": (
                _with_bound_note(remarks, sample, spec) if spec and sample.censoring else remarks
                for remarks, sample, spec in zip(_remarks(facts), samples, specs, strict=True)
            ),
            "details": details,
        }
        return list(
            map(Finding._make, zip(*map(columns.__getitem__, Finding._fields), strict=True))
        )

    @cached_property
    def rows(self) -> list[Finding]:
        """Sample by sample, with each one's methods together."""
        by_sample: dict[int, tuple[Finding, ...]] = {}
        for part in self.parts:
            by_method = [self._rows_of(facts, part) for facts in part.facts.values()]
            by_sample.update(zip(part.places, zip(*by_method, strict=True), strict=True))
        return [
            row
            for place in range(len(self.reading.samples))
            for row in by_sample.get(place)
            or [self._unfitted_row(place, method) for method in self.methods]
        ]

    @cached_property
    def several_columns(self) -> bool:
        return len(set(self.reading.columns)) > 1

    def records(self) -> Iterator[Record]:
        recorder, asked = Recorder(self.reading, _FIELDS), fields_of(self.first.request, _ASKED)
        if future := self.first.request.future:
            asked |= {
                "content": None,
                "future": future.values,
                "at_least": future.at_least,
                "occasions": future.occasions,
            }
        for row in self.rows:
            sample = row.sample
            yield recorder.record(
                sample,
                row.remarks.notes,
                method=row.method,
                n=len(sample.values),
                missing=sample.missing,
                lower=row.lower,
                upper=row.upper,
                verdict=row.verdict,
                spec=row.spec,
                extrapolated=row.remarks.extrapolated,
                assumes=row.remarks.assumes,
                reason=row.reason or None,
                n_censored=sample.n_censored,
                censoring=sample.censoring,
                **asked,
                **row.details,
            )

    def unfitted(self) -> list[str]:
        """The names of the samples that no method could fit."""
        is_fitted = np.zeros(len(self.reading.samples), bool)
        for places, fits, _ in self.parts:
            is_fitted[places] = np.any(
                [facts.figures.status == codes.OK for facts in fits.values()], axis=0
            )
        samples = (self.reading.samples[index] for index in np.flatnonzero(~is_fitted))
        return [
            sample.name if self.several_columns else sample.group or sample.column
            for sample in samples
        ]
