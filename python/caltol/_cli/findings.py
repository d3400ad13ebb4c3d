"""A command's results, as one record for each sample and method."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from .._base import codes
from .._files.columns import Sample
from .._present.facts import Facts
from .._present.formats import FORMAT_VERSION, plain
from .._present.notes import coded_notes
from .._results.interval import ToleranceInterval, facts_of

Record = dict[str, Any]


@dataclass(frozen=True)
class Findings:
    samples: list[Sample]
    results: dict[str, ToleranceInterval]
    skipped: dict[str, str]
    spec: tuple[float, float] | None
    file_notes: list[str]

    @cached_property
    def facts(self) -> dict[str, Facts]:
        return {name: facts_of(result) for name, result in self.results.items()}

    @property
    def first(self) -> Facts:
        return next(iter(self.facts.values()))

    def _records_of(self, name: str) -> list[Record]:
        result = self.results[name]
        reasons = np.ravel(result.reasons).tolist()
        within = np.ravel(result.within(*self.spec or (None, None)))
        records = []
        for index, sample in enumerate(self.samples):
            facts = self.facts[name].sample(index)
            notes = [facts.claim.caveat, *coded_notes(facts)]
            verdict = "no answer" if reasons[index] else "within" if within[index] else "outside"
            records.append(
                {
                    "format_version": FORMAT_VERSION,
                    "column": sample.column,
                    "group": sample.group,
                    "method": name,
                    "n": len(sample.values),
                    "missing": sample.missing,
                    "lower": plain(facts.figures.lower[0]),
                    "upper": plain(facts.figures.upper[0]),
                    "verdict": verdict if self.spec else None,
                    "content": result.content,
                    "confidence": result.confidence,
                    "side": result.side,
                    "coverage": result.coverage,
                    "tails": plain(result.tails),
                    "support": plain(result.support),
                    "spec": plain(self.spec),
                    "extrapolated": bool(facts.figures.have(codes.EXTRAPOLATED)[0]),
                    "assumes": facts.claim_behind.brief,
                    "reason": reasons[index] or None,
                    "notes": [*self.file_notes, *filter(None, notes)],
                }
            )
        return records

    @cached_property
    def records(self) -> list[Record]:
        """Sample by sample, with each one's methods together."""
        by_sample = zip(*map(self._records_of, self.results), strict=True)
        return [record for records in by_sample for record in records]

    @cached_property
    def varying(self) -> list[str]:
        """The fields that tell the records apart."""
        fields = ("column", "group", "method")
        differ = [key for key in fields if len({record[key] for record in self.records}) > 1]
        return differ or ["method" if self.samples[0].group is None else "group"]

    def name(self, record: Record) -> str:
        return ", ".join(record[key] for key in self.varying)

    @staticmethod
    def limits(record: Record) -> tuple[float, float]:
        if record["reason"]:
            return math.nan, math.nan
        lower, upper = record["lower"], record["upper"]
        return -math.inf if lower is None else lower, math.inf if upper is None else upper

    def unfitted(self) -> list[str]:
        """The samples that no method could fit."""
        fitted = {
            (record["column"], record["group"]) for record in self.records if not record["reason"]
        }
        return [
            sample.group or sample.column
            for sample in self.samples
            if (sample.column, sample.group) not in fitted
        ]
