"""caltol fit, caltol predict and caltol compare."""

from __future__ import annotations

import argparse
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, NamedTuple

from .._base import codes
from .._base.errors import CalibrationError
from .._files.samples.sample import Reading, Sample
from .._inputs.batch import Batch
from .._inputs.request import Controls, Request
from .._inputs.spec import OPEN
from .._jobs.compare import compare_batch
from .._jobs.conformance import find_shares
from .._jobs.tolerance_interval import fit_limits
from .._methods.method import Method, label_methods, resolve
from .._present.document import Document
from .._present.notes import coded_notes, warning_text
from .._present.progress import progress_bar
from .._present.records import Record
from .._present.text import printable
from .._present.verdict import OUTSIDE
from .._results.alternatives import explained_facts
from .._results.interval import Limits, ToleranceInterval, facts_of
from .._results.prediction import PredictionInterval
from .answer import bad_rows, conclude
from .findings import Findings, Part
from .findings_text import findings_document, separate_claims
from .inputs import batch_of, controls_of, is_explained, read, request_of
from .method_text import parse_method
from .output import Message

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_REPORTED = 5000  # samples
_MOST_NAMED = 10  # samples with no limits

Results = tuple[Mapping[str, Limits], dict[str, str]]  # by method; and why others have none
Job = Callable[[Batch, Request, Controls], Results]


class Intervals(NamedTuple):
    """An `Answer`."""

    findings: Findings

    @property
    def reading(self) -> Reading:
        return self.findings.reading

    @property
    def is_outside(self) -> bool:
        return any(row.verdict == OUTSIDE for row in self.findings.rows)

    def document(self, for_page: bool) -> Document:
        document = findings_document(self.findings, for_page)
        if for_page:
            from .picture import complete_page

            complete_page(document, self.findings)
        return document

    def records(self) -> Iterable[Record]:
        return self.findings.records()

    def asides(self) -> Iterator[Message]:
        findings = self.findings
        for facts in findings.fits:
            for doubt in coded_notes(
                facts,
                codes.BELOW_ZERO
                | codes.MISFIT
                | codes.SMALL_SHAPE
                | codes.WIDE_TAIL
                | codes.SECOND_MODE,
            ):
                yield f"note on {facts.method}", doubt
        for line in separate_claims(findings):
            yield "note", line
        if not findings.side_by_side:
            for warning in filter(None, map(warning_text, findings.fits)):
                yield "warning", warning
        for method, why in findings.skipped.items():
            yield f"no answer from {method}", why

    def failures(self) -> list[str]:
        if not (unfitted := self.findings.unfitted()):
            return []
        names = printable("; ".join(unfitted[:_MOST_NAMED]))
        if len(unfitted) > _MOST_NAMED:
            names += f"; and {len(unfitted) - _MOST_NAMED:,} more"
        return [*bad_rows(self.reading), f"there are no limits for {names}"]

    def draw(self) -> Figure:
        from .picture import draw

        return draw(self.findings)


def _parsed(texts: list[str], request: Request) -> dict[str, str | Method]:
    return label_methods({text: parse_method(text, request.transform) for text in texts}, request)


def _fitting(text: str, request: Request) -> Job:
    method = _parsed([text], request)[text]
    kind = PredictionInterval if request.future else ToleranceInterval

    def job(batch: Batch, request: Request, controls: Controls) -> Results:
        return {text: fit_limits(kind, batch, request, method, controls)[0]}, {}

    return job


def _comparing(texts: list[str], request: Request) -> Job:
    if "all" in texts and set(texts) != {"all"}:
        raise ValueError("--method all cannot be given with another --method")
    methods = "all" if "all" in texts else _parsed(texts, request) if texts else None

    def job(batch: Batch, request: Request, controls: Controls) -> Results:
        comparison = compare_batch(batch, request, methods, controls)
        return comparison, comparison.skipped

    return job


def _wants_shares(arguments: argparse.Namespace, reading: Reading, is_judged: bool) -> bool:
    if arguments.command != "fit":
        return False
    if arguments.share and not is_judged:
        raise ValueError("--share needs a specification: give --spec or --specs")
    return arguments.share or (is_judged and is_explained(reading) and not arguments.tails)


def _by_censoring(samples: list[Sample]) -> dict[str, list[int]]:
    """The places of the samples that can be fitted. An uncensored one goes with either side."""
    sound = {place: sample for place, sample in enumerate(samples) if not sample.problem}
    usual = next((sample.censoring for sample in sound.values() if sample.censoring), "left")
    places: dict[str, list[int]] = {}
    for place, sample in sound.items():
        places.setdefault(sample.censoring or usual, []).append(place)
    return places


def find(arguments: argparse.Namespace, request: Request, job: Job) -> Findings:
    controls = controls_of(arguments)
    reading, specs = read(arguments)
    if arguments.report and len(reading.samples) > _MOST_REPORTED:
        raise ValueError(
            f"--report takes up to {_MOST_REPORTED:,} samples, and there are "
            f"{len(reading.samples):,}; choose some with --where, or use --format csv"
        )
    with_shares = _wants_shares(arguments, reading, any(specs))
    is_compared = arguments.command == "compare"
    parts = []
    skipped: dict[str, str] = {}
    for side, places in _by_censoring(reading.samples).items():
        samples = [reading.samples[place] for place in places]
        batch = batch_of(samples, reading)
        marked = request.for_marks(batch.marks, side)
        try:
            with progress_bar("fitting") as progress:
                results, reasons = job(batch, marked, controls._replace(progress=progress))
        except (ValueError, CalibrationError) as error:
            raise ValueError(
                str(error).replace("x cannot", f"{samples[0].column!r} cannot")
            ) from None
        skipped |= reasons
        part = Part(places, {})
        for name, result in results.items():
            facts = facts_of(result, batch, controls.threads)._replace(method=name)
            if not is_compared and is_explained(reading):
                facts = explained_facts(facts, batch, resolve(result.method, request.transform))
            part.facts[name] = facts
            if with_shares:
                bounds = [specs[place] or OPEN for place in places]
                part = part._replace(
                    shares=find_shares(batch, bounds, marked, result.method, controls)[0]
                )
        parts.append(part)
    return Findings(reading, specs, parts, skipped, side_by_side=is_compared)


def run(arguments: argparse.Namespace) -> int:
    request = request_of(arguments)
    if arguments.command == "compare":
        job = _comparing(arguments.method or [], request)
    else:
        job = _fitting(arguments.method, request)
    return conclude(arguments, Intervals(find(arguments, request, job)))
