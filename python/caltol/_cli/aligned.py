"""What caltol band and caltol region share: a table for each group, and the way they end."""

from __future__ import annotations

import argparse
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

import numpy as np

from .._base.errors import CalibrationError
from .._files.samples.sample import Reading, Sample
from .._files.specs import Spec
from .._inputs.tables import Table
from .._present import html
from .._present.axes import literal
from .._present.formats import FORMAT_VERSION
from .._present.progress import progress_bar
from .._present.text import paragraph, plural, printable, table
from .output import DONE, FAILED, OUTSIDE, print_records, say, tell_of
from .report import NO_VERDICT, data_lines
from .saving import new_canvas, save_plot, save_report

if TYPE_CHECKING:
    from matplotlib.figure import Figure, SubFigure

_MOST_DRAWN = 24  # groups


class Group(NamedTuple):
    samples: list[Sample]  # a column each, of one length
    specs: list[Spec | None]

    def table(self, columns: slice) -> Table:
        chosen = self.samples[columns]
        values = np.column_stack([one.values for one in chosen])
        return Table(
            values,
            tuple(one.column for one in chosen),
            tuple(one.kind for one in chosen),
            values.shape,
        )


class Fitted(Protocol):
    """One group's band or region."""

    @property
    def heading(self) -> str: ...

    @property
    def notes(self) -> Sequence[str]: ...

    @property
    def is_doubted(self) -> bool: ...

    @property
    def verdict(self) -> str | None:
        """Within or outside; None with no specification."""

    @property
    def size(self) -> tuple[float, float]:
        """Of its picture."""

    def verdict_lines(self) -> list[str]: ...
    def claims(self) -> list[str]: ...
    def cells(self) -> tuple[list[str], list[list[str]], list[int]]: ...
    def records(self) -> Iterable[dict[str, Any]]: ...
    def draw(self, canvas: Figure | SubFigure) -> None: ...


class Outcome(NamedTuple):
    sample: Sample  # the group's first
    fitted: Fitted | None
    reason: str = ""

    @property
    def prefix(self) -> str:
        return f"{printable(self.sample.group)}: " * bool(self.sample.labels)


def fit_groups(
    reading: Reading, specs: list[Spec | None], fit: Callable[[Group], Fitted]
) -> list[Outcome]:
    """A group that cannot be fitted gets a reason, unless none can be."""
    groups: dict[tuple[str, ...], Group] = {}
    for sample, spec in zip(reading.samples, specs, strict=True):
        group = groups.setdefault(sample.labels, Group([], []))
        group.samples.append(sample)
        group.specs.append(spec)
    outcomes = []
    with progress_bar("fitting") as progress:
        for done, group in enumerate(groups.values()):
            progress(done / len(groups))
            if problem := next(filter(None, (sample.problem for sample in group.samples)), ""):
                outcomes.append(Outcome(group.samples[0], None, problem))
                continue
            try:
                outcomes.append(Outcome(group.samples[0], fit(group)))
            except (ValueError, CalibrationError) as error:
                outcomes.append(Outcome(group.samples[0], None, str(error)))
    if not any(one.fitted for one in outcomes):
        raise ValueError(outcomes[0].prefix + outcomes[0].reason)
    return outcomes


def _tally(outcomes: list[Outcome]) -> list[str]:
    verdicts = [one.fitted.verdict if one.fitted else "no answer" for one in outcomes]
    counts = (
        f"{verdicts.count(word):,} {word}"
        for word in ("within", "outside", "no answer")
        if word in verdicts
    )
    judged = len(outcomes) > 1 and {"within", "outside"} & set(verdicts)
    return [f"Verdict, for each group alone: {', '.join(counts)}."] if judged else []


def _text(reading: Reading, outcomes: list[Outcome]) -> str:
    blocks = [list(map(paragraph, data_lines(reading)))]
    for one in outcomes:
        if one.fitted is None:
            blocks.append([paragraph(f"{one.prefix}No answer: {one.reason}.")])
            continue
        said = [*one.fitted.claims(), *(f"Note: {note}" for note in one.fitted.notes)]
        blocks.append(
            [one.prefix + one.fitted.heading, table(*one.fitted.cells()), *map(paragraph, said)]
        )
        blocks.append([paragraph(line) for line in one.fitted.verdict_lines()])
    return "\n\n".join("\n".join(block) for block in [*blocks, _tally(outcomes)] if block)


def _records(reading: Reading, outcomes: list[Outcome]) -> Iterator[dict[str, Any]]:
    """A group with no answer has one, with the same fields."""
    blank = next(dict.fromkeys(next(iter(one.fitted.records()))) for one in outcomes if one.fitted)
    roles = reading.roles()
    for sample, fitted, reason in outcomes:
        for record in fitted.records() if fitted else [blank]:
            yield {
                "format_version": FORMAT_VERSION,
                "group": sample.group,
                "keys": dict(zip(reading.keys, sample.labels, strict=True)),
                **record,
                "reason": reason or None,
                "notes": [*reading.notes, *(fitted.notes if fitted else ())],
                "roles": roles,
            }


def _draw(outcomes: Sequence[Outcome]) -> Figure:
    drawn = [(one.prefix, one.fitted) for one in outcomes if one.fitted]
    if len(drawn) > _MOST_DRAWN:
        raise ValueError(
            f"--plot draws up to {_MOST_DRAWN} groups, and there are {len(drawn):,}; choose some "
            "with --where"
        )
    across = 1 + (len(drawn) > 2)
    down, (width, height) = -(-len(drawn) // across), drawn[0][1].size
    canvas = new_canvas(width * across, height * down)
    if not drawn[0][0]:
        drawn[0][1].draw(canvas)
        return canvas
    for part, (prefix, fitted) in zip(
        canvas.subfigures(down, across, squeeze=False).flat, drawn, strict=False
    ):
        fitted.draw(part)
        part.suptitle(
            literal(prefix + part.get_suptitle()).removesuffix(": "),
            x=0.02,
            ha="left",
            fontsize="medium",
        )
    return canvas


def _opening(outcomes: list[Outcome]) -> str:
    fitted = [one.fitted for one in outcomes if one.fitted]
    lines = _tally(outcomes) or fitted[0].verdict_lines()
    met = all(one.fitted and one.fitted.verdict != "outside" for one in outcomes) if lines else None
    checks = "The data speak against the model: see the notes below." * any(
        one.is_doubted for one in fitted
    )
    return html.verdict([*(lines or [NO_VERDICT]), checks], met)


def _parts(outcomes: list[Outcome]) -> Iterator[str]:
    for place, one in enumerate(outcomes):
        if one.fitted is None:
            yield html.heading(f"{one.prefix}No answer") + html.paragraphs([one.reason])
            continue
        yield html.heading(one.prefix + one.fitted.heading)
        yield html.paragraphs(one.fitted.verdict_lines() * (len(outcomes) > 1))
        yield html.table(*one.fitted.cells())
        yield html.paragraphs(
            [*one.fitted.claims(), *(f"Note: {note}" for note in one.fitted.notes)]
        )
        if place < _MOST_DRAWN:
            yield html.picture(_draw([one]), "The values, their limits and any specification")
    if (undrawn := len(outcomes) - _MOST_DRAWN) > 0:
        yield html.paragraphs([f"Not drawn: the last {plural(undrawn, 'group')}."])


def conclude(arguments: argparse.Namespace, reading: Reading, outcomes: list[Outcome]) -> int:
    if arguments.plot:
        save_plot(_draw(outcomes), arguments.plot)
    if arguments.report:
        save_report(
            arguments,
            f"Tolerance {arguments.command}",
            reading,
            [_opening(outcomes)],
            _parts(outcomes),
        )
    if arguments.format == "text":
        print(_text(reading, outcomes))
    else:
        print_records(_records(reading, outcomes), arguments.format)
        tell_of(reading)
        for one in outcomes:
            for note in one.fitted.notes if one.fitted else ():
                say("note", one.prefix + note)
    if failed := [one for one in outcomes if one.fitted is None]:
        say(
            "error",
            f"there are no limits for {plural(len(failed), 'group')}, from "
            f"{failed[0].prefix}{failed[0].reason}",
        )
        return FAILED
    return (
        OUTSIDE if any(one.fitted and one.fitted.verdict == "outside" for one in outcomes) else DONE
    )
