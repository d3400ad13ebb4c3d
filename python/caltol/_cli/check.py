"""caltol check, and the checks in a report."""

from __future__ import annotations

import argparse
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from .._files.samples.sample import Reading, Sample
from .._jobs.diagnose import diagnose_batch
from .._methods.family_check import FAMILIES, LEVEL
from .._present import checks, html
from .._present.axes import literal
from .._present.formats import FORMAT_VERSION, plain
from .._present.progress import progress_bar
from .._present.text import paragraph, plural, printable, table
from .._results.diagnosis import Diagnosis
from .inputs import batch_of, read
from .output import DONE, FAILED, print_records, say, tell_of, tell_problems
from .report import data_lines
from .saving import check_outputs, new_canvas, save_plot, save_report

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_DRAWN = 6


class Checked(NamedTuple):
    sample: Sample
    diagnosis: Diagnosis

    def failed(self, bearing: Sequence[str] = FAMILIES) -> list[str]:
        """The failed checks, less the families that have no bearing."""
        return [
            name
            for name, check in self.diagnosis.items()
            if check.pvalue < LEVEL and (name in bearing or name not in FAMILIES)
        ]


def check_samples(reading: Reading) -> list[Checked]:
    """Those that have values, and no problem."""
    found = []
    with progress_bar("checking") as progress:
        for done, sample in enumerate(reading.samples):
            progress(done / len(reading.samples))
            if len(sample.values) and not sample.problem:
                batch = batch_of([sample], reading.lots, alone=True)
                found.append(Checked(sample, diagnose_batch(batch, sample.censoring or "left")))
    return found


def _overview(found: Sequence[Checked]) -> tuple[list[str], list[list[str]]]:
    rows = [
        [
            printable(sample.name),
            f"{diagnosis.n:,}",
            *(
                checks.pvalue_text(check.pvalue) + "*" * (check.pvalue < LEVEL)
                for check in diagnosis.values()
            ),
        ]
        for sample, diagnosis in found
    ]
    return ["sample", "n", *found[0].diagnosis], rows


_KEY = "The p-value of each check; * marks a failure, and - a check that could not be made."


def _findings(found: Sequence[Checked]) -> list[str]:
    """Of the failed checks that say more than their name."""
    return [
        f"{printable(one.sample.name)}: {one.diagnosis[name].finding}"
        for one in found
        for name in one.failed(bearing=())
    ]


def _draw(one: Checked) -> Figure:
    from .._present.check_plots import SIZE

    canvas = one.diagnosis.plot(new_canvas(*SIZE))
    canvas.suptitle(literal(one.sample.name), x=0.01, ha="left", fontsize="medium")
    return canvas


def check_parts(
    found: Sequence[Checked], bearing: Sequence[str], first: Sequence[Sample] = ()
) -> Iterator[str]:
    """For a page. Of many samples it draws those in `first`, then those that fail a check."""
    if not found:
        return
    yield html.paragraphs([checks.CAUTION])
    if len(found) == 1:
        yield html.table(checks.HEADER, checks.rows_of(found[0].diagnosis), text=(0, 3, 4))
    else:
        yield html.paragraphs([_KEY])
        yield html.table(*_overview(found))
        yield html.paragraphs(_findings(found))
    wanted = set(map(id, first))
    drawn = sorted(found, key=lambda one: (id(one.sample) not in wanted, not one.failed(bearing)))
    if len(drawn) > _MOST_DRAWN:
        yield html.paragraphs(
            [
                f"Plots are shown for {_MOST_DRAWN} of the {len(drawn):,} samples, those in most "
                "doubt first. For another, choose it with --where or --column."
            ]
        )
    for one in drawn[:_MOST_DRAWN]:
        yield html.picture(_draw(one), f"Probability plots and run chart of {one.sample.name}")


def _records(reading: Reading, found: Sequence[Checked]) -> Iterator[dict[str, Any]]:
    for sample, diagnosis in found:
        for name, check in diagnosis.items():
            yield {
                "format_version": FORMAT_VERSION,
                "column": sample.column,
                "group": sample.group,
                "keys": dict(zip(reading.keys, sample.labels, strict=True)),
                "n": diagnosis.n,
                "missing": sample.missing,
                "n_censored": sample.n_censored,
                "check": name,
                **plain(check._asdict()),
                "outcome": checks.outcome(check.pvalue).lower(),
                "parameters": plain(diagnosis.parameters.get(name)),
                "roles": reading.roles(sample.column),
            }


def _text(reading: Reading, found: Sequence[Checked]) -> str:
    blocks = [list(map(paragraph, data_lines(reading)))]
    if len(found) == 1:
        blocks.append([found[0].diagnosis.summary()])
    else:
        blocks.append([_KEY, table(*_overview(found))])
        blocks.append(list(map(paragraph, [*_findings(found), f"Note: {checks.CAUTION}"])))
    return "\n\n".join(map("\n".join, blocks))


def run(arguments: argparse.Namespace) -> int:
    check_outputs(arguments)
    reading, _ = read(arguments)
    if arguments.plot and len(reading.samples) > 1:
        raise ValueError(
            f"--plot draws one sample's checks, and there are {len(reading.samples):,}; choose one "
            "with --column or --where, or use --report"
        )
    if not (found := check_samples(reading)):
        raise ValueError("there are no values to check")
    if arguments.plot:
        save_plot(_draw(found[0]), arguments.plot)
    if arguments.report:
        save_report(
            arguments,
            "Checks",
            reading,
            [],
            [html.heading("Checks"), *check_parts(found, FAMILIES)],
        )
    if arguments.format == "text":
        print(_text(reading, found))
    else:
        print_records(_records(reading, found), arguments.format)
        tell_of(reading)
    tell_problems(reading)
    if empty := [one.name for one in reading.samples if not (len(one.values) or one.problem)]:
        say("error", f"{plural(len(empty), 'sample')} with no values, from {printable(empty[0])}")
    return DONE if len(found) == len(reading.samples) else FAILED
