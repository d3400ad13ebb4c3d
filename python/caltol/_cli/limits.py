"""A file's limits: the library's records, with what the file and the specification add."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from .. import __version__
from .._files.samples.sample import Reading, Sample
from .._inputs.spec import Spec
from .._methods.fit import Fit
from .._present import interval_records
from .._present.records import Record
from .._present.verdict import verdict_word
from .answer import Recorder

# Users rely on this order. The library's other fields follow these.
_FIRST_FIELDS = """column group method n missing lower upper verdict content confidence side
    coverage tails support spec extrapolated assumes reason notes keys n_censored censoring n_lots
    effective_n transform ranks parameters roles serial kind future at_least occasions share
    alternatives"""
_FIELDS = " ".join(dict.fromkeys(f"{_FIRST_FIELDS} {interval_records.FIELDS} unit version".split()))


class Row(NamedTuple):
    """One method's answer for one sample."""

    sample: Sample
    method: str
    spec: Spec | None
    verdict: str | None
    record: Record  # the sample's own fields, and its share if that was found

    @property
    def limits(self) -> tuple[float, float]:
        return self.record["lower"], self.record["upper"]


def _bound_notes(sample: Sample, spec: Spec) -> tuple[str, ...]:
    """A note if a censored value could lie outside the specification."""
    bounds = sample.values[sample.censored]
    if sample.censoring == "left" and (bounds > spec.high).any():
        return ("A detection limit lies above the specification, so that value may exceed it.",)
    if sample.censoring == "right" and (bounds < spec.low).any():
        return ("A censored value's bound lies below the specification, so that value may too.",)
    return ()


def rows_of(
    fit: Fit, samples: Sequence[Sample], specs: list[Spec | None], shares: Sequence[float] | None
) -> Iterator[Row]:
    method = fit.label
    are_met = fit.meets(specs).tolist() if any(specs) else [False] * len(specs)
    for index, record in enumerate(interval_records.sample_records(fit)):
        sample, spec = samples[index], specs[index]
        if spec and shares and not math.isnan(shares[index]):
            record["share"] = shares[index]
        if spec and sample.censoring:
            record["notes"] += _bound_notes(sample, spec)
        verdict = verdict_word(spec, are_met[index], has_answer=not record["reasons"])
        yield Row(sample, method, spec, verdict, record)


def _unfitted_row(fit: Fit, sample: Sample, spec: Spec | None) -> Row:
    """The row of a sample that the reader found a problem in."""
    record = {"lower": math.nan, "upper": math.nan, "reasons": sample.problem, "notes": ()}
    record |= {"assumes": fit.claim_behind.brief, "extrapolated": False}
    return Row(sample, fit.label, spec, verdict_word(spec, False, has_answer=False), record)


@dataclass(frozen=True)
class FileLimits:
    reading: Reading
    specs: list[Spec | None]  # for each sample
    places: list[list[int]]  # of each set of samples that were fitted together
    fits: list[Fit]  # for each of those sets, and each method
    fitted: dict[int, tuple[Row, ...]]  # each method's row, by the place of the sample
    skipped: dict[str, str]  # why a method has no answer
    side_by_side: bool  # whether methods are compared

    @property
    def first(self) -> Fit:
        return self.fits[0]

    @cached_property
    def methods(self) -> dict[str, Fit]:
        """The first fit of each method."""
        methods: dict[str, Fit] = {}
        for fit in self.fits:
            methods.setdefault(fit.label, fit)
        return methods

    @cached_property
    def rows(self) -> list[Row]:
        """Sample by sample, with the methods of each sample together."""
        return [
            row
            for place, sample in enumerate(self.reading.samples)
            for row in self.fitted.get(place)
            or [_unfitted_row(fit, sample, self.specs[place]) for fit in self.methods.values()]
        ]

    @cached_property
    def several_columns(self) -> bool:
        return len(set(self.reading.columns)) > 1

    def records(self) -> Iterator[Record]:
        recorder, asked = Recorder(self.reading, _FIELDS), interval_records.asked_fields(self.first)
        for sample, method, spec, verdict, record in self.rows:
            added: Record = {
                "method": method,
                "n": len(sample.values),
                "missing": sample.missing,
                "n_censored": sample.n_censored,
                "censoring": sample.censoring,
                "reason": record["reasons"] or None,
                "spec": spec,
                "verdict": verdict,
                "unit": sample.unit or None,
                "version": __version__,
            }
            yield recorder.record(sample, **asked | record | added)

    def unfitted(self) -> list[str]:
        """The names of the samples that no method could fit."""
        return [
            sample.name if self.several_columns else sample.group or sample.column
            for place, sample in enumerate(self.reading.samples)
            if all(row.record["reasons"] for row in self.fitted.get(place, ()))
        ]
