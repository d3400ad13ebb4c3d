"""What each command does."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

import numpy as np

from .._base.optional import require
from .._files.cells import FileError
from .._files.columns import Sample, read_samples
from .._files.sheet import FileOptions
from .._inputs.batch import as_batch, ragged
from .._inputs.checks import bounds, seed_value, thread_count
from .._inputs.request import make_request
from .._jobs.compare import compare_batch
from .._jobs.planning import achieved_confidence, achieved_content, sample_size
from .._jobs.tolerance_interval import fit
from .._methods.method import label_methods
from .._present.axes import literal
from .._present.formats import FORMAT_VERSION
from .._present.notes import warning_text
from .._present.plots import Row, plot_rows, rows_height
from .._present.progress import progress_bar
from .._present.report import heading, terms
from .._present.text import paragraph, percent, percent_reached, printable
from .findings import Findings
from .output import print_records, text_report

DONE, OUTSIDE, BAD_INPUT = 0, 1, 2


def _plan(arguments: argparse.Namespace) -> int:
    n, content, confidence, side = (
        arguments.n,
        arguments.content,
        arguments.confidence,
        arguments.side,
    )
    if [n, content, confidence].count(None) != 1:
        raise ValueError("give exactly two of --n, --content and --confidence")
    if n is None:
        n = sample_size(content, confidence, side)
        answer = f"Sample size: {n:,}"
    elif confidence is None:
        confidence = achieved_confidence(n, content, side)
        answer = f"Confidence: {percent_reached(confidence)}"
    else:
        content = achieved_content(n, confidence, side)
        answer = f"Content: {percent_reached(content)}"
    if arguments.format != "text":
        record = {"n": n, "content": content, "confidence": confidence, "side": side}
        print_records([{"format_version": FORMAT_VERSION, **record}], arguments.format)
        return DONE
    where = {
        "two-sided": "between the smallest and the largest",
        "upper": "at or below the largest",
        "lower": "at or above the smallest",
    }[side]
    sure, share = (
        (percent_reached if given is None else percent)(value)
        for given, value in ((arguments.confidence, confidence), (arguments.content, content))
    )
    print(answer)
    print(
        paragraph(
            f"With {sure} confidence, at least {share} of any population lies {where} of {n:,} "
            "independent values."
        )
    )
    return DONE


def _read(arguments: argparse.Namespace) -> tuple[list[Sample], list[str]]:
    options = FileOptions(
        tuple(arguments.column),
        arguments.by,
        arguments.sheet,
        arguments.delimiter,
        arguments.decimal,
        arguments.encoding,
        arguments.header_row,
    )
    try:
        with progress_bar("reading") as progress:
            return read_samples(arguments.file, options, progress)
    except FileError as error:
        source = "standard input" if arguments.file == "-" else arguments.file
        raise FileError(f"{source}: {error}") from None


def _find(arguments: argparse.Namespace) -> Findings:
    """Checks the flags first, so that a mistake in them does not wait for a long file."""
    request = make_request(
        arguments.content,
        arguments.confidence,
        arguments.side,
        arguments.coverage,
        arguments.tails,
        arguments.support and bounds("--support", arguments.support),
    )
    request.native()
    methods = arguments.method and label_methods(arguments.method, request)
    if arguments.spec == [None, None]:
        raise ValueError("--spec needs at least one bound")
    spec = arguments.spec and bounds("--spec", arguments.spec)
    controls = "raise", seed_value(arguments.seed), thread_count(arguments.threads)
    if arguments.plot:
        require("matplotlib", "plot", "--plot")
        if Path(arguments.plot).suffix.lower() not in (".png", ".svg", ".pdf", ".jpg", ".jpeg"):
            raise ValueError(f"--plot must end in .png, .svg, .pdf or .jpg; got {arguments.plot!r}")

    samples, notes = _read(arguments)
    values = np.concatenate([sample.values for sample in samples])
    if len(samples) == 1:
        batch = as_batch(values)
    else:
        sizes = [len(sample.values) for sample in samples]
        batch = ragged(values, sizes, (len(samples),), None, len(values))
    try:
        with progress_bar("fitting") as progress:
            if arguments.command == "fit":
                result, _ = fit(batch, request, arguments.method, *controls, progress)
                return Findings(samples, {arguments.method: result}, {}, spec, notes)
            found = compare_batch(batch, request, methods, *controls, progress)
    except ValueError as error:
        raise ValueError(str(error).replace("x cannot", f"{samples[0].column!r} cannot")) from None
    return Findings(samples, dict(found), found.skipped, spec, notes)


def _save_plot(findings: Findings, path: str) -> None:
    from matplotlib.figure import Figure

    facts, records = findings.first, findings.records
    alone = len(records) == 1
    canvas = Figure(
        figsize=(7.5, 4.2 if alone else rows_height(len(records) + 1)), layout="constrained"
    )
    ax = canvas.subplots()
    if alone:
        next(iter(findings.results.values())).plot(ax, spec=findings.spec)
    else:
        rows = []
        for record in records:
            lower, upper = findings.limits(record)
            rows.append(
                Row(findings.name(record), lower, upper, record["verdict"] in (None, "within"))
            )
        plot_rows(
            rows,
            f"{heading(facts.request)}s: {terms(facts.request)}",
            ax,
            findings.spec,
            facts.values,
        )
    ax.set_xlabel(literal(", ".join(dict.fromkeys(sample.column for sample in findings.samples))))
    try:
        canvas.savefig(path, dpi=130)
    except OSError as error:
        raise ValueError(f"--plot {path} cannot be written: {error.strerror}") from None


def _fit_or_compare(arguments: argparse.Namespace) -> int:
    findings = _find(arguments)
    if arguments.plot:
        _save_plot(findings, arguments.plot)
    if arguments.format == "text":
        print(text_report(findings, side_by_side=arguments.command == "compare"))
    else:
        print_records(findings.records, arguments.format)
        if arguments.command == "fit" and (warning := warning_text(findings.first)):
            print(f"caltol: warning: {warning}", file=sys.stderr)
        for method, why in findings.skipped.items():
            print(f"caltol: no answer from {method}: {why}", file=sys.stderr)
    if unfitted := findings.unfitted():
        print(
            f"caltol: error: there are no limits for {printable(', '.join(unfitted[:10]))}",
            file=sys.stderr,
        )
        return BAD_INPUT
    return OUTSIDE if any(record["verdict"] == "outside" for record in findings.records) else DONE


def run(arguments: argparse.Namespace) -> int:
    return _plan(arguments) if arguments.command == "plan" else _fit_or_compare(arguments)
