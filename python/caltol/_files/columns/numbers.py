"""One column's cells as numbers.

Every cell of text is checked, but through its shape: the cell with each digit but a leading zero
made 1. Whether a cell is a number depends on nothing else, and a million cells have few shapes.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ... import _core
from ..._inputs.arrays import Floats, Mask
from ..._present.hints import either
from ..._present.text import plural
from ..options import FileError
from .cells import (
    UNSURE,
    Cell,
    Kind,
    is_censored,
    is_missing,
    is_number,
    qualified,
    respelled,
    to_number,
)
from .column import CellType, Column
from .problems import Problem, occurring

Kinds = NDArray[np.uint8]

# 1.234 among 1,25 and 1,31 would be read as nearly 1,000 times the largest of the rest.
_FAR_ABOVE = 50


class Numbers(NamedTuple):
    """Each array has an element for each row."""

    values: Floats  # or bounds; NaN if the cell is missing, has a problem, or is like ND
    kinds: Kinds
    problems: list[Problem]
    percent_signs: Mask | None  # None if no cell has one
    notes: list[str]
    unit: str = ""  # if the cells' type gives one


class Habits(NamedTuple):
    """What the rest of the file suggests of its decimal mark."""

    between_semicolons: bool = False
    marks: Callable[[], frozenset[str]] = frozenset  # see decimal_marks


class Wording(NamedTuple):
    """The parts of a message that depend on where the cells came from."""

    name: str  # of the column
    where: Callable[[int], str]  # a row, with its cell
    leave_out: Callable[[int], str]  # how to do so for a row
    name_mark: Callable[[str], str]  # how to name a decimal mark


def _only_mark(cell: Cell) -> str | None:
    """The decimal mark under which it is a number, if there is just one."""
    marks = [mark for mark in ".," if to_number(cell, mark) is not None]
    return marks[0] if len(marks) == 1 else None


def _is_doubtful(number: str) -> bool:
    """Such as 1.234 and 1,234."""
    point, comma = to_number(number, "."), to_number(number, ",")
    return point is not None and comma is not None and point != comma


def decimal_marks(cells: Iterable[Cell]) -> frozenset[str]:
    """Those that some cell has as its decimal mark, beyond doubt."""
    return frozenset(mark for cell in cells if (mark := _only_mark(cell)) and mark in str(cell))


class _Shape(NamedTuple):
    text: str
    kind: Kind = Kind.MEASURED
    number: str = ""  # the part of it that is one, under either decimal mark
    start: int = 0  # the place of that part, in bytes
    is_readable: bool = True

    @staticmethod
    def of(text: str) -> _Shape:
        if is_number(text):
            return _Shape(text, number=text)
        if parts := qualified(text):
            return _Shape(text, parts.kind, parts.number, len(text[: parts.start].encode()))
        return _Shape(text, is_readable=is_missing(text))


class _ShapedTexts:
    """A column's text, with each row's shape."""

    def __init__(self, column: Column) -> None:
        self.texts = column.texts
        shapes, self.codes = self.texts.shapes()
        if any(shape != respelled(shape) for shape in shapes):
            self.texts = self.texts.changed(respelled)
            shapes, self.codes = self.texts.shapes()
        self.shapes = list(map(_Shape.of, shapes))
        self.numbers = {shape.number for shape in self.shapes if shape.number}

    def rows_with(self, test: Callable[[_Shape], object]) -> Mask:
        passes = np.array([bool(test(shape)) for shape in self.shapes])
        if not passes.any():
            return np.zeros(len(self.codes), bool)
        rows: Mask = passes[self.codes]
        return rows

    def first_with(self, test: Callable[[str], object]) -> int:
        """The first row whose number passes the test."""
        return int(self.rows_with(lambda shape: test(shape.number)).argmax())

    def kinds(self) -> Kinds:
        if not any(shape.kind for shape in self.shapes):
            return np.zeros(len(self.codes), np.uint8)
        kinds: Kinds = np.array([shape.kind for shape in self.shapes], np.uint8)[self.codes]
        return kinds

    def values(self, mark: str) -> Floats:
        """NaN where there is no number under this mark."""
        starts, stops = self.texts.starts, self.texts.stops
        sizes = [
            0 if to_number(shape.number, mark) is None else len(shape.number)
            for shape in self.shapes
        ]
        if any(size != len(shape.text) for size, shape in zip(sizes, self.shapes, strict=True)):
            starts = (
                starts + np.array([shape.start for shape in self.shapes], np.uint32)[self.codes]
            )
            stops = starts + np.array(sizes, np.uint32)[self.codes]
        return _core.parse_cells(self.texts.data, starts, stops, mark)


def _mark_of_doubtful(cells: _ShapedTexts, habits: Habits, wording: Wording) -> str:
    """For cells such as 1.234 and 1,234, where none decides.

    Between semicolons either mark is in use, and is taken as decimal if every cell has it; whole
    numbers beside them (987) suggest thousands.
    """
    marks = {"," if "," in number else "." for number in cells.numbers if _is_doubtful(number)}
    if not marks or (
        marks == {"."} and not habits.between_semicolons and "," not in habits.marks()
    ):
        return "."
    all_have_it = len(marks) == 1 and all(map(_is_doubtful, cells.numbers))
    if all_have_it and habits.between_semicolons and habits.marks() <= marks:
        return marks.pop()
    marks_named = " or ".join(map(wording.name_mark, ".,"))
    raise FileError(
        f"{wording.where(cells.first_with(_is_doubtful))}, which is ambiguous: the mark may be "
        f"decimal, or separate thousands. Name the decimal mark, with {marks_named}"
    )


def _decimal_mark(cells: _ShapedTexts, habits: Habits, wording: Wording) -> str:
    """The cells that are numbers under one mark only decide, by their majority."""
    deciding = {_only_mark(number) for number in cells.numbers} - {None}
    if not deciding:
        return _mark_of_doubtful(cells, habits, wording)
    mark = "." if "." in deciding else ","
    if len(deciding) > 1:
        points = cells.rows_with(lambda shape: _only_mark(shape.number) == ".")
        commas = cells.rows_with(lambda shape: _only_mark(shape.number) == ",")
        mark, fewer = (".", commas) if points.sum() >= commas.sum() else (",", points)
        if any(map(_is_doubtful, cells.numbers)):  # they could follow either
            raise FileError(_other_mark(int(fewer.argmax()), mark, wording))
    # A spreadsheet that takes decimal points for thousands makes 1.812.345.678 of 1812.345678.
    other = "," if mark == "." else "."
    if not any(mark in number for number in cells.numbers) and other in habits.marks():
        raise FileError(
            f"{wording.where(cells.first_with(_only_mark))}, but elsewhere {other!r} is the "
            "decimal mark, so the number may have been damaged by a spreadsheet. Export it again; "
            f"or if those do separate thousands, give {wording.name_mark(mark)}"
        )
    return mark


def _other_mark(row: int, mark: str, wording: Wording) -> str:
    return (
        f"{wording.where(row)}, which is not a number when the decimal mark is {mark!r}; correct "
        f"it, or give {wording.name_mark(',' if mark == '.' else '.')}"
    )


def _unreadable(cells: _ShapedTexts, wording: Wording) -> Problem:
    def describe(row: int) -> str:
        text = cells.shapes[cells.codes[row]].text
        if text.startswith(UNSURE):
            place = wording.where(row).partition(" has ")[0]
            return f"{place} {text.removeprefix(UNSURE)}"
        if is_censored(text):
            cause = "a censored value with no plain bound; write it as <5 or >100"
        elif re.fullmatch(r"[\d.,]+ ?U?R", text):
            cause = f"a rejected result; {wording.leave_out(row) or 'delete it'}"
        else:
            cause = f"which is not a number; {either('correct it', wording.leave_out(row))}"
        return f"{wording.where(row)}, {cause}"

    return Problem(cells.rows_with(lambda shape: not shape.is_readable), describe)


def _false_thousands(cells: _ShapedTexts, values: Floats, mark: str, wording: Wording) -> Problem:
    """Among 1,25 and 1,31, a cell of 1.234 was typed with the other mark, and is not 1234."""
    grouped = cells.rows_with(lambda shape: mark not in shape.number and _is_doubtful(shape.number))
    if grouped.any():
        others = np.abs(values[~grouped & ~np.isnan(values)])
        grouped &= len(others) > 0 and np.abs(values[grouped]).min() > _FAR_ABOVE * others.max()
    return Problem(
        grouped,
        lambda row: (
            f"{wording.where(row)}, which is far above the rest if its mark separates "
            f"thousands. Correct it if the mark is decimal, or else give "
            f"{wording.name_mark(mark)}"
        ),
    )


def _mixed_formats(column: Column, values: Floats, wording: Wording) -> Problem:
    """A cell that shows 100.4% holds 1.004, which is wrong among plain cells of about 100.

    The cells of the rarer kind are the bad ones.
    """
    as_percent = column.has_type(CellType.PERCENTAGE)
    is_plain = column.has_type(CellType.NUMBER)
    rows = np.zeros(len(column), bool)
    if as_percent.any() and is_plain.any():
        held, plain = (np.median(np.abs(values[own])) for own in (as_percent, is_plain))
        if plain > 10 * held:
            rows = as_percent if as_percent.sum() <= is_plain.sum() else is_plain
    return Problem(
        rows,
        lambda row: (
            f"{wording.where(row)}, and only some cells of that column are formatted as "
            "percentages, which hold a hundredth of what they show; enter them all in one way"
        ),
    )


def _with_stored(numbers: Numbers, column: Column, stored: Floats, wording: Wording) -> Numbers:
    """Adds the cells that are not text. Durations are values only where all values are."""
    is_number_cell = column.has_type(CellType.NUMBER) | column.has_type(CellType.PERCENTAGE)
    values = np.where(is_number_cell, stored, numbers.values)
    is_time = ~is_number_cell & ~np.isnan(stored)
    durations = column.has_type(CellType.DURATION)
    if durations.any() and np.isnan(values).all():
        values, is_time = np.where(durations, stored, values), is_time & ~durations
        note = f"The durations in {wording.name} were read in days."
        numbers = numbers._replace(notes=[*numbers.notes, note], unit="days")
    times = Problem(
        is_time,
        lambda row: (
            f"{wording.where(row)}, which is a date or a time, not a number; "
            f"{either('correct it', wording.leave_out(row))}"
        ),
    )
    problems = occurring(times, _mixed_formats(column, values, wording))
    return numbers._replace(values=values, problems=[*numbers.problems, *problems])


def read_numbers(column: Column, decimal: str | None, habits: Habits, wording: Wording) -> Numbers:
    """A cell may be only a bound, such as <5. A doubt about the whole column is refused."""
    cells = _ShapedTexts(column)
    mark = decimal or _decimal_mark(cells, habits, wording)
    notes = []
    if not decimal and (mark == "," or habits.between_semicolons):
        notes.append(
            f"The decimal mark in {wording.name} was taken to be {mark!r}; --decimal overrides."
        )
    values = cells.values(mark)
    other_mark = Problem(
        cells.rows_with(lambda shape: shape.number and to_number(shape.number, mark) is None),
        lambda row: _other_mark(row, mark, wording),
    )
    problems = occurring(_unreadable(cells, wording), other_mark)
    if not decimal:
        problems += occurring(_false_thousands(cells, values, mark, wording))
    signs = cells.rows_with(lambda shape: shape.number.endswith("%"))
    numbers = Numbers(values, cells.kinds(), problems, signs if signs.any() else None, notes)
    if column.stored is not None:
        numbers = _with_stored(numbers, column, column.stored, wording)
    infinite = Problem(
        np.isinf(numbers.values),
        lambda row: f"{wording.where(row)}, which is too large to be held as a number",
    )
    numbers.problems.extend(occurring(infinite))
    for problem in numbers.problems:
        numbers.values[problem.rows] = np.nan
    return numbers


def without_codes(numbers: Numbers, codes: tuple[float, ...], name: str) -> Numbers:
    """Makes missing the values that --missing names."""
    if not codes:
        return numbers
    is_code = np.isin(numbers.values, codes) & (numbers.kinds == Kind.MEASURED)
    if count := int(is_code.sum()):
        left_out = numbers.values[is_code]
        numbers.values[is_code] = np.nan
        low, high = np.fmin.reduce(numbers.values), np.fmax.reduce(numbers.values)
        text = f"In {name}, --missing leaves out {plural(count, 'value')}."
        if ((low < left_out) & (left_out < high)).any():
            text = (
                f"Warning: {text} The code lies among that column's other values, so they may be "
                "real; if so, fit that column alone."
            )
        numbers.notes.append(text)
    return numbers


def lacks_bound(values: Floats, kinds: Kinds) -> Mask:
    """Some laboratories write 0 for a non-detect, and nothing is below a limit of 0."""
    if not kinds.any():
        return np.zeros(len(kinds), bool)
    rows: Mask = (kinds != Kind.MEASURED) & np.isnan(values) | (kinds == Kind.BELOW) & (values == 0)
    return rows


def with_limits(values: Floats, kinds: Kinds, limits: Floats) -> Floats:
    """The values, with the limits as the bounds that they lack; NaN where that cannot be.

    A detection limit is low. It is a run-out's bound only if it lies above most of the values.
    """
    bare = lacks_bound(values, kinds)
    known = values[~bare & ~np.isnan(values)]
    is_high = limits > (np.median(known) if len(known) else -np.inf)
    return np.where(bare, np.where((kinds == Kind.BELOW) | is_high, limits, np.nan), values)


def mixes_percentages(values: Floats, signs: Mask) -> bool:
    """A sign is a unit, so 95% is 95; beside a bare 0.95 that would be wrong."""
    present = ~np.isnan(values)
    bare, signed = np.abs(values[present & ~signs]), np.abs(values[present & signs])
    return len(bare) > 0 and len(signed) > 0 and bool(10 * np.median(bare) < np.median(signed))
