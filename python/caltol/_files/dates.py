"""One column's cells as dates."""

from __future__ import annotations

import datetime
import itertools
import re

import numpy as np

from .._inputs.arrays import Floats
from .cells import FileError, as_text, is_missing
from .labels import read_labels
from .layout import Table

_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_TIME = r"(?:[T ]+(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))? ?([ap]m)? ?(Z|[+-]\d\d:?\d\d)?)?"
_DATE = re.compile(
    r"(\d{1,4}|[a-z]{3,9})[-/. ]+(\d\d?|[a-z]{3,9})[-/., ]+(\d{1,4})" + _TIME, re.I | re.A
)
_COMPACT = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)" + _TIME, re.I | re.A)
_EPOCH = datetime.date(1970, 1, 1)
_Order = tuple[int, int, int]  # the places of the year, the month and the day
_ORDERS: dict[_Order, str] = {(0, 1, 2): "", (2, 1, 0): "day first", (2, 0, 1): "month first"}


def _month(text: str) -> int:
    return int(text) if text.isdigit() else _MONTHS.index(text[:3].lower()) + 1


def _days(parts: re.Match[str], order: _Order) -> float | None:
    """Since 1970, in UTC if a zone is given; None if it is no date in this order."""
    year, month, day = (parts[place + 1] for place in order)
    hour, minute, second, half, zone = parts.groups()[3:]
    try:
        days = (datetime.date(int(year), _month(month), int(day)) - _EPOCH).days
    except ValueError:
        return None
    hours = int(hour or 0) % 12 + 12 * (half.lower() == "pm") if half else int(hour or 0)
    if len(year) < 4 or hours > 24 or int(minute or 0) > 59:
        return None
    ahead = 0 if zone in (None, "Z", "z") else int(zone[:3]) * 60 + int(zone[0] + zone[-2:])
    return days + (hours * 60 + int(minute or 0) - ahead + float(second or 0) / 60) / 1440


def read_dates(table: Table, column: int) -> Floats | None:
    """In days, with NaN where missing; None if the first cell is not a date.

    Eight digits are one only under a name that says so.
    """
    name = table.names[column]
    patterns = [_DATE, _COMPACT] if "dat" in name.lower() else [_DATE]

    def match(cell: str) -> re.Match[str] | None:
        return next(filter(None, (pattern.fullmatch(cell) for pattern in patterns)), None)

    cells = itertools.chain.from_iterable(block.cells() for block in table.column(column))
    if not match(as_text(next(itertools.filterfalse(is_missing, cells), ""))):
        return None
    labels = read_labels(table.column(column))
    readings = {order: np.full(len(labels.distinct), np.nan) for order in _ORDERS}
    for code, cell in enumerate(labels.distinct):
        if is_missing(cell):
            continue
        parts = match(cell)
        for order in list(readings):
            if (days := parts and _days(parts, order)) is None:
                del readings[order]
            else:
                readings[order][code] = days
        if not readings:
            row = table.row_number((labels.codes == code).argmax())
            raise FileError(
                f"row {row} of {name!r} is {cell!r}, which is not a date like those above it; "
                "write dates as 2025-03-31"
            )
    (order, found), *others = readings.items()
    if any(not np.array_equal(found, other, equal_nan=True) for _, other in others):
        raise FileError(
            f"the dates in {name!r} could have the day first or the month first; write them as "
            "2025-03-31"
        )
    if _ORDERS[order]:
        table.grid.notes.append(f"The dates in {name!r} were read with the {_ORDERS[order]}.")
    return found[labels.codes]
