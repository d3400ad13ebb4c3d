"""The answer of a command that fits a model to each group's rows: a band, say, or a region."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .._base.errors import CalibrationError
from .._files.samples.sample import Reading, Sample
from .._inputs.data import Data
from .._inputs.spec import Spec
from .._present.axes import Drawing, literal, new_canvas
from .._present.document import Document, Picture, Section
from .._present.judged import Judged
from .._present.progress import progress_bar
from .._present.records import Record
from .._present.text import plural, printable
from .._present.verdict import (
    MODEL_DOUBTED,
    NO_ANSWER,
    OUTSIDE,
    WITHIN,
    Verdict,
    tally,
    verdict_word,
)
from .answer import Recorder
from .output import Message

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_DRAWN = 24  # groups

Fields = dict[str, Any]
Fitted = tuple[object, Judged]  # the library's result, and what it comes to


class Group(NamedTuple):
    samples: list[Sample]  # a column each, of one length
    specs: list[Spec | None]

    @property
    def prefix(self) -> str:
        return f"{printable(self.samples[0].group)}: " if self.samples[0].labels else ""

    @property
    def values(self) -> Data:
        return self._data([sample for sample in self.samples if not sample.is_covariate])

    @property
    def covariates(self) -> Data:
        return self._data([sample for sample in self.samples if sample.is_covariate])

    @staticmethod
    def _data(chosen: list[Sample]) -> Data:
        return Data(
            np.column_stack([sample.values for sample in chosen]),
            names=tuple(sample.column for sample in chosen),
            kinds=tuple(sample.kind for sample in chosen),
            restored=tuple(sample.is_float32 for sample in chosen),
        )


class Outcome(NamedTuple):
    group: Group
    judged: Judged | None
    reason: str = ""  # why there is none
    model: object = None  # the library's result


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
                outcomes.append(Outcome(group, None, problem))
                continue
            try:
                model, judged = fit(group)
                outcomes.append(Outcome(group, judged, model=model))
            except (ValueError, CalibrationError) as error:
                outcomes.append(Outcome(group, None, str(error)))
    if not any(outcome.judged for outcome in outcomes):
        raise ValueError(outcomes[0].group.prefix + outcomes[0].reason)
    return outcomes


class Layout(NamedTuple):
    """The names of the fields in a command's records."""

    fields: str
    of_request: str  # the fields that all groups share, which a group with no answer has too


def _draw(drawings: Sequence[tuple[str, Drawing]]) -> Figure:
    """Draws each group's picture under that group's prefix."""
    prefix, first = drawings[0]
    if not prefix:
        return first.alone()
    across = 2 if len(drawings) > 2 else 1
    down, (width, height) = math.ceil(len(drawings) / across), first.size
    canvas = new_canvas(width * across, height * down)
    parts = canvas.subfigures(down, across, squeeze=False).flat
    for part, (prefix, drawing) in zip(parts, drawings, strict=False):
        drawing.draw_on(part)
        title = literal(prefix + part.get_suptitle()).removesuffix(": ")
        part.suptitle(title, x=0.02, ha="left", fontsize="medium")
    return canvas


def _picture(prefix: str, judged: Judged) -> Picture:
    return Picture(lambda: _draw([(prefix, judged.drawing)]))


class Groups(NamedTuple):
    """The `Answer` of such a command."""

    title: str
    layout: Layout
    reading: Reading
    outcomes: list[Outcome]
    is_judged: bool = True  # False if a page need not say that it has no verdict

    @property
    def _answered(self) -> list[tuple[str, Judged]]:
        return [(group.prefix, judged) for group, judged, *_ in self.outcomes if judged]

    @property
    def is_outside(self) -> bool:
        return any(judged.word == OUTSIDE for _, judged in self._answered)

    def _verdict(self) -> Verdict | None:
        words = [judged.word if judged else NO_ANSWER for _, judged, *_ in self.outcomes]
        if len(words) == 1 or not {WITHIN, OUTSIDE} & set(words):
            return None
        return Verdict.on(words, [f"Verdict, for each group alone: {tally(filter(None, words))}."])

    def _sections(self) -> Iterator[Section]:
        """The last of a section's claims is its assumption, which is said once."""
        said: set[str] = set()
        for place, (group, judged, reason, _) in enumerate(self.outcomes):
            if judged is None:
                yield Section(notes=[f"{group.prefix}No answer: {reason}."])
                continue
            section = dataclasses.replace(
                judged.section, heading=group.prefix + judged.section.heading
            )
            if (assumption := section.claims[-1]) in said:
                section.claims = section.claims[:-1]
            said.add(assumption)
            if place < _MOST_DRAWN:
                section.pictures = [_picture(group.prefix, judged)]
            yield section

    def document(self, for_page: bool) -> Document:
        document = Document(
            self.title, list(self._sections()), verdict=self._verdict(), takes_spec=self.is_judged
        )
        if any(judged.is_doubted for _, judged in self._answered):
            document.doubts = [MODEL_DOUBTED]
        if (undrawn := len(self.outcomes) - _MOST_DRAWN) > 0:
            document.appendix = [
                Section(notes=[f"Not drawn: the last {plural(undrawn, 'group')}."])
            ]
        return document

    def _unanswered(self, group: Group, asked: Fields) -> Iterator[Fields]:
        """The fields of a group that has no answer, for each of its columns of values."""
        is_complete = ~np.any([np.isnan(sample.values) for sample in group.samples], axis=0)
        counts = {"n": int(is_complete.sum()), "missing": int((~is_complete).sum())}
        whole = NO_ANSWER if any(group.specs) else None
        for sample, spec in zip(group.samples, group.specs, strict=True):
            if not sample.is_covariate:
                verdicts = {
                    "verdict": verdict_word(spec, is_met=False, has_answer=False),
                    "region_verdict": whole,
                }
                yield {**asked, **counts, **verdicts, "column": sample.column, "spec": spec}

    def records(self) -> Iterator[Record]:
        recorder = Recorder(self.reading, self.layout.fields)
        example = self._answered[0][1].records[0]
        asked = {name: example[name] for name in self.layout.of_request.split()}
        for group, judged, reason, _ in self.outcomes:
            notes = judged.notes if judged else ()
            for fields in judged.records if judged else self._unanswered(group, asked):
                yield recorder.record(group.samples[0], notes, reason=reason or None, **fields)

    def asides(self) -> list[Message]:
        return [
            ("note", prefix + note) for prefix, judged in self._answered for note in judged.notes
        ]

    def failures(self) -> list[str]:
        if not (failed := [outcome for outcome in self.outcomes if outcome.judged is None]):
            return []
        first = failed[0].group.prefix + failed[0].reason
        return [f"there are no limits for {plural(len(failed), 'group')}, from {first}"]

    def draw(self) -> Figure:
        if (count := len(self._answered)) > _MOST_DRAWN:
            raise ValueError(
                f"--plot draws up to {_MOST_DRAWN} groups, and there are {count:,}; choose some "
                "with --where"
            )
        return _draw([(prefix, judged.drawing) for prefix, judged in self._answered])
