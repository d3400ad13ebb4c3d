"""caltol fit and caltol compare."""

from __future__ import annotations

import argparse
import contextlib
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from .._base.errors import CalibrationError
from .._base.optional import require
from .._files.cells import FileError
from .._files.options import FileOptions
from .._files.samples import Reading, read_samples
from .._files.specs import Spec, match_specs, read_specs
from .._inputs.batch import as_batch, for_marks, ragged
from .._inputs.checks import bounds, seed_value, thread_count
from .._inputs.request import make_request
from .._jobs.compare import compare_batch
from .._jobs.tolerance_interval import fit
from .._methods.method import label_methods
from .._present.notes import warning_text
from .._present.progress import progress_bar
from .._present.text import plural, printable
from .._results.interval import facts_of
from .findings import Findings
from .method_text import parse_method
from .output import DONE, FAILED, OUTSIDE, print_records, say
from .report import missing_text, text_report


@contextlib.contextmanager
def _about(source: str) -> Iterator[None]:
    try:
        yield
    except FileError as error:
        raise FileError(f"{'standard input' if source == '-' else source}: {error}") from None


def _given_specs(arguments: argparse.Namespace) -> list[Spec]:
    given = arguments.spec or []
    if [None, None] in given and all(spec == [None, None] for spec in given):
        raise ValueError("--spec needs at least one bound")
    if given and arguments.specs:
        raise ValueError("give --spec or --specs, not both")
    if len(given) > 1 and len(given) != len(arguments.column):
        raise ValueError(
            f"--spec is given {len(given)} times, for {plural(len(arguments.column), '--column')}; "
            "give it once, or once for each --column in their order"
        )
    return [bounds("--spec", spec) for spec in given]


def _paired(specs: list[Spec], reading: Reading) -> list[Spec | None]:
    """Each sample's. With no bound, there is no verdict."""
    by_column: dict[str, Spec] = {}
    for column, spec in zip(reading.columns, specs * len(reading.columns), strict=False):
        if by_column.setdefault(column, spec) != spec:
            raise ValueError(f"--column {column!r} is given twice, with a different --spec")
    bounded = {column: spec for column, spec in by_column.items() if np.isfinite(spec).any()}
    return [bounded.get(sample.column) for sample in reading.samples]


def _read(arguments: argparse.Namespace) -> tuple[Reading, list[Spec | None]]:
    given, table, columns = _given_specs(arguments), None, arguments.column
    if arguments.specs:
        with _about(f"--specs {arguments.specs}"):
            table = read_specs(arguments.specs, arguments.decimal)
            columns = columns or list(dict.fromkeys(table.labels("column") or ()))
    options = FileOptions(
        columns=tuple(columns),
        by=tuple(arguments.by),
        where=tuple(arguments.where),
        skip_rows=arguments.skip_rows,
        sheet=arguments.sheet,
        delimiter=arguments.delimiter,
        decimal=arguments.decimal,
        encoding=arguments.encoding,
        header_row=arguments.header_row,
        lot=arguments.lot,
        nondetect=arguments.nondetect,
        detection_limit=arguments.detection_limit,
    )
    with _about(arguments.file), progress_bar("reading") as progress:
        reading = read_samples(arguments.file, options, progress)
    if table is None:
        return reading, _paired(given, reading)
    with _about(f"--specs {arguments.specs}"):
        return reading, match_specs(table, reading, reading.notes)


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
    texts = [arguments.method] if arguments.command == "fit" else arguments.method
    methods = texts and label_methods({text: parse_method(text) for text in texts}, request)
    controls = "raise", seed_value(arguments.seed), thread_count(arguments.threads)
    if arguments.plot:
        require("matplotlib", "plot", "--plot")
        if Path(arguments.plot).suffix.lower() not in (".png", ".svg", ".pdf", ".jpg", ".jpeg"):
            raise ValueError(f"--plot must end in .png, .svg, .pdf or .jpg; got {arguments.plot!r}")

    reading, specs = _read(arguments)
    samples = reading.samples
    values = np.concatenate([sample.values for sample in samples])
    if len(samples) == 1:
        batch = as_batch(values)
    else:
        sizes = [len(sample.values) for sample in samples]
        names = [", ".join(filter(None, [one.column, one.group])) for one in samples]
        batch = ragged(values, sizes, (len(samples),), np.array(names, object), len(values))
    if any(one.censored is not None for one in samples):
        flags = [
            np.zeros(len(one.values), bool) if one.censored is None else one.censored
            for one in samples
        ]
        batch = batch._replace(censored=np.concatenate(flags))
    if lots := [one.lots for one in samples if one.lots is not None]:
        batch = batch._replace(lots=np.concatenate(lots), lot_labels=np.array(reading.lots, object))
    request = for_marks(request, batch, reading.censoring)
    try:
        with progress_bar("fitting") as progress:
            if arguments.command == "fit":
                result, _ = fit(batch, request, methods[arguments.method], *controls, progress)
                results, skipped = {arguments.method: result}, {}
            else:
                found = compare_batch(batch, request, methods, *controls, progress)
                results, skipped = dict(found), found.skipped
    except (ValueError, CalibrationError) as error:
        raise ValueError(str(error).replace("x cannot", f"{samples[0].column!r} cannot")) from None
    facts = {name: facts_of(result)._replace(method=name) for name, result in results.items()}
    return Findings(reading, specs, facts, skipped)


def _tell(findings: Findings, warn: bool) -> None:
    """What the text output would say, and a reader of JSON or CSV might not look for."""
    for note in findings.reading.notes:
        say("warning" if note.startswith("Warning: ") else "note", note.removeprefix("Warning: "))
    if missing := missing_text(findings):
        say("note", f"{missing}.")
    if warn and (warning := warning_text(findings.first)):
        say("warning", warning)
    for method, why in findings.skipped.items():
        say(f"no answer from {method}", why)


def fit_or_compare(arguments: argparse.Namespace) -> int:
    findings = _find(arguments)
    if arguments.plot:
        from .picture import save_plot

        save_plot(findings, arguments.plot)
    if arguments.format == "text":
        print(text_report(findings, side_by_side=arguments.command == "compare"))
    else:
        print_records(findings.records(), arguments.format)
        _tell(findings, warn=arguments.command == "fit")
    if unfitted := findings.unfitted():
        more = f"; and {len(unfitted) - 10:,} more" if len(unfitted) > 10 else ""
        say("error", f"there are no limits for {printable('; '.join(unfitted[:10]))}{more}")
        return FAILED
    return OUTSIDE if any(row.verdict == "outside" for row in findings.rows) else DONE
