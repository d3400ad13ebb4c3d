"""caltol fit and caltol compare."""

from __future__ import annotations

import argparse

from .._base import codes
from .._base.errors import CalibrationError
from .._files.samples.sample import Sample
from .._inputs.batch import for_marks
from .._inputs.checks import bounds, seed_value, thread_count
from .._inputs.request import Request, make_request
from .._jobs.compare import compare_batch
from .._jobs.tolerance_interval import fit
from .._methods.method import Method, label_methods
from .._present.notes import coded_notes, warning_text
from .._present.progress import progress_bar
from .._present.text import printable
from .._results.interval import facts_of
from .findings import Findings, Part
from .inputs import batch_of, read
from .method_text import parse_method
from .output import DONE, FAILED, OUTSIDE, print_records, say, tell_of, tell_problems
from .report import separate_claims, text_report
from .saving import check_outputs, save_plot, save_report

_MOST_REPORTED = 5000  # samples


def _methods(
    arguments: argparse.Namespace, request: Request
) -> dict[str, str | Method] | str | None:
    texts = [arguments.method] if arguments.command == "fit" else arguments.method
    if arguments.command == "compare" and "all" in (texts or ()):
        if set(texts) != {"all"}:
            raise ValueError("--method all cannot be given with another --method")
        return "all"
    parsed = {text: parse_method(text, request.transform) for text in texts or ()}
    return label_methods(parsed, request) if parsed else None


def _by_censoring(samples: list[Sample]) -> dict[str, list[int]]:
    """The places of the samples that can be fitted. An uncensored one goes with either side."""
    sound = {place: sample for place, sample in enumerate(samples) if not sample.problem}
    usual = next((sample.censoring for sample in sound.values() if sample.censoring), "left")
    places: dict[str, list[int]] = {}
    for place, sample in sound.items():
        places.setdefault(sample.censoring or usual, []).append(place)
    return places


def _find(arguments: argparse.Namespace) -> Findings:
    """Checks the flags first, so that a mistake in them does not wait for a long file."""
    request = make_request(
        arguments.content,
        arguments.confidence,
        arguments.side,
        arguments.coverage,
        arguments.tails,
        arguments.support and bounds("--support", arguments.support),
        arguments.transform,
    )
    request.native()
    methods = _methods(arguments, request)
    controls = "raise", seed_value(arguments.seed), thread_count(arguments.threads)
    check_outputs(arguments)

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
        batch = batch_of(samples, reading.lots, alone=len(reading.samples) == 1)
        marked = for_marks(request, batch, side)
        try:
            with progress_bar("fitting") as progress:
                if arguments.command == "fit" and isinstance(methods, dict):
                    result, _ = fit(batch, marked, methods[arguments.method], *controls, progress)
                    results = {arguments.method: result}
                else:
                    comparison = compare_batch(batch, marked, methods, *controls, progress)
                    results = dict(comparison)
                    skipped |= comparison.skipped
        except (ValueError, CalibrationError) as error:
            raise ValueError(
                str(error).replace("x cannot", f"{samples[0].column!r} cannot")
            ) from None
        facts = {
            name: facts_of(result)._replace(method=name).checked(batch, controls[2])
            for name, result in results.items()
        }
        parts.append(Part(places, facts))
    return Findings(reading, specs, parts, skipped)


def _tell(findings: Findings, warn: bool) -> None:
    """What the text output would say, and a reader of JSON or CSV might not look for."""
    tell_of(findings.reading)
    for facts in findings.every_fit():
        doubts = coded_notes(facts, codes.MISFIT | codes.WIDE_TAIL | codes.SECOND_MODE)
        for doubt in doubts:
            say(f"note on {facts.method}", doubt)
    for line in separate_claims(findings):
        say("note", line)
    if warn:
        for warning in filter(None, map(warning_text, findings.every_fit())):
            say("warning", warning)
    for method, why in findings.skipped.items():
        say(f"no answer from {method}", why)


def run(arguments: argparse.Namespace) -> int:
    findings = _find(arguments)
    if arguments.plot:
        from .picture import draw

        save_plot(draw(findings), arguments.plot)
    if arguments.report:
        from .page import page_parts

        parts = page_parts(findings, side_by_side=arguments.command == "compare")
        save_report(arguments, "Tolerance limits", findings.reading, *parts)
    if arguments.format == "text":
        print(text_report(findings, side_by_side=arguments.command == "compare"))
    else:
        print_records(findings.records(), arguments.format)
        _tell(findings, warn=arguments.command == "fit")
    if unfitted := findings.unfitted():
        tell_problems(findings.reading)
        more = f"; and {len(unfitted) - 10:,} more" if len(unfitted) > 10 else ""
        say("error", f"there are no limits for {printable('; '.join(unfitted[:10]))}{more}")
        return FAILED
    return OUTSIDE if any(row.verdict == "outside" for row in findings.rows) else DONE
