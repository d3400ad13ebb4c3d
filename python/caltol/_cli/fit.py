"""caltol fit and caltol compare."""

from __future__ import annotations

import argparse
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, NamedTuple

from .._base import codes
from .._base.errors import CalibrationError
from .._files.samples.sample import Reading, Sample
from .._inputs.batch import Batch
from .._inputs.request import Controls, Request
from .._jobs.compare import compare_batch
from .._jobs.tolerance_interval import fit
from .._methods.method import Method, label_methods
from .._present.document import Document
from .._present.notes import coded_notes, warning_text
from .._present.progress import progress_bar
from .._present.records import Record
from .._present.text import printable
from .._present.verdict import OUTSIDE
from .._results.comparison import Comparison
from .._results.interval import facts_of
from .answer import bad_rows, conclude
from .findings import Findings, Part
from .findings_text import findings_document, separate_claims
from .inputs import batch_of, controls_of, read, request_of
from .method_text import parse_method
from .output import Message

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_REPORTED = 5000  # samples
_MOST_NAMED = 10  # samples with no limits

Job = Callable[[Batch, Request, Controls], Comparison]


class Limits(NamedTuple):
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
                facts, codes.MISFIT | codes.SMALL_SHAPE | codes.WIDE_TAIL | codes.SECOND_MODE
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
    return lambda batch, request, controls: Comparison(
        {text: fit(batch, request, method, controls)[0]}, {}
    )


def _comparing(texts: list[str], request: Request) -> Job:
    if "all" in texts and set(texts) != {"all"}:
        raise ValueError("--method all cannot be given with another --method")
    methods = "all" if "all" in texts else _parsed(texts, request) if texts else None
    return lambda batch, request, controls: compare_batch(batch, request, methods, controls)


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
    parts = []
    skipped: dict[str, str] = {}
    for side, places in _by_censoring(reading.samples).items():
        samples = [reading.samples[place] for place in places]
        batch = batch_of(samples, reading)
        try:
            with progress_bar("fitting") as progress:
                results = job(
                    batch,
                    request.for_marks(batch.marks, side),
                    controls._replace(progress=progress),
                )
        except (ValueError, CalibrationError) as error:
            raise ValueError(
                str(error).replace("x cannot", f"{samples[0].column!r} cannot")
            ) from None
        skipped |= results.skipped
        facts = {
            name: facts_of(result, batch, controls.threads)._replace(method=name)
            for name, result in results.items()
        }
        parts.append(Part(places, facts))
    return Findings(reading, specs, parts, skipped, side_by_side=arguments.command == "compare")


def run(arguments: argparse.Namespace) -> int:
    request = request_of(arguments)
    if arguments.command == "compare":
        job = _comparing(arguments.method or [], request)
    else:
        job = _fitting(arguments.method, request)
    return conclude(arguments, Limits(find(arguments, request, job)))
