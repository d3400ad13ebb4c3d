"""Dates and durations as days, which is how the core takes them, and dates from text."""

from __future__ import annotations

import datetime
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .arrays import Floats

NUMBERS, DATES, DURATIONS = "numbers", "dates", "durations"  # the kinds of covariate
EPOCH = datetime.datetime(1970, 1, 1)
DAY = datetime.timedelta(days=1)

_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_TIME = r"(?:[T ]+(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))? ?([ap]m)? ?(Z|[+-]\d\d(?::?\d\d)?)?)?"
_DATE = re.compile(
    r"(\d{1,4}|[a-z]{3,9})[-/. ]+(\d\d?|[a-z]{3,9})[-/., ]+(\d{1,4})" + _TIME, re.I | re.A
)
_COMPACT = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)" + _TIME, re.I | re.A)


# The words by which a column's name gives the unit of a time in storage. A lone letter counts only
# in brackets, and "m" not at all, since it may be minutes.
_UNIT_WORDS = {
    "day": {"day", "days", "(d)"},
    "week": {"week", "weeks", "wk", "wks", "(w)"},
    "month": {"month", "months", "mo", "mos", "mth", "mths"},
    "year": {"year", "years", "yr", "yrs", "(y)"},
}


class _Order(NamedTuple):
    """The places of a date's parts in its text, from 1."""

    year: int
    month: int
    day: int


_ORDERS = {
    "year first": _Order(year=1, month=2, day=3),
    "day first": _Order(year=3, month=2, day=1),
    "month first": _Order(year=3, month=1, day=2),
}


class ParsedDates(NamedTuple):
    days: Floats  # NaN for a text that is no date in this order
    order: str


def in_days(times: NDArray[Any]) -> tuple[Floats, str]:
    """NumPy's dates, counted from 1970, or its durations; and which they were."""
    day = np.timedelta64(DAY)
    if times.dtype.kind == "M":
        return np.asarray((times.astype("datetime64[us]") - np.datetime64(EPOCH)) / day), DATES
    return np.asarray(times.astype("timedelta64[us]") / day), DURATIONS


def as_given(days: Any, kind: str) -> Any:
    """From days back to dates or durations, to the millisecond."""
    if kind == NUMBERS:
        return days
    moments = np.round(np.asarray(days, float) * 86_400_000).astype("timedelta64[ms]")
    return (np.datetime64(0, "ms") + moments if kind == DATES else moments)[()]


def unit_in(name: object) -> str | None:
    """The one unit of time that a name such as "Time (months)" or "ageDays" has, if any."""
    words = {word.lower() for word in re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", str(name))}
    words |= {f"({letter})" for letter in re.findall(r"[(\[]([a-z])[)\]]", str(name).lower())}
    units = [unit for unit, spellings in _UNIT_WORDS.items() if words & spellings]
    return units[0] if len(units) == 1 else None


def looks_like_a_date(text: str, compact: bool) -> bool:
    """Eight digits do only if `compact`."""
    return bool(_DATE.fullmatch(text) or (compact and _COMPACT.fullmatch(text)))


def _month(text: str) -> int:
    return int(text) if text.isdigit() else _MONTHS.index(text[:3].lower()) + 1


def _days(parts: re.Match[str] | None, order: _Order) -> float:
    """In UTC if a zone is given; NaN if it is no date in this order."""
    if parts is None:
        return np.nan
    year, month, day = (parts[place] for place in order)
    hour, minute, second, half, zone = parts.groups()[3:]
    try:
        days = (datetime.datetime(int(year), _month(month), int(day)) - EPOCH).days
    except ValueError:
        return np.nan
    hours = int(hour or 0)
    if (half and not 0 < hours <= 12) or float(second or 0) >= 61:
        return np.nan
    if half:
        hours = hours % 12 + (12 if half.lower() == "pm" else 0)
    if len(year) < 4 or hours > 24 or int(minute or 0) > 59:
        return np.nan
    ahead = 0  # in minutes
    if zone not in (None, "Z", "z"):
        ahead = int(zone[:3]) * 60 + int(zone[0] + (zone[3:].lstrip(":") or "0"))
    return days + (hours * 60 + int(minute or 0) - ahead + float(second or 0) / 60) / 1440


def parse_dates(texts: Sequence[str], name: str) -> ParsedDates:
    """In the order of year, month and day that reads the most of them. A tie is refused."""
    matches = [_DATE.fullmatch(text) or _COMPACT.fullmatch(text) for text in texts]
    readings = [
        ParsedDates(np.array([_days(parts, order) for parts in matches], float), title)
        for title, order in _ORDERS.items()
    ]
    failures = [int(np.isnan(reading.days).sum()) for reading in readings]
    best, *rivals = (
        reading for reading, count in zip(readings, failures, strict=True) if count == min(failures)
    )
    if any(not np.array_equal(best.days, rival.days, equal_nan=True) for rival in rivals):
        raise ValueError(
            f"the dates in {name} could have the day first or the month first; write them as "
            "2025-03-31"
        )
    return best


def date_in_days(text: str, name: str) -> float:
    """One that was typed. As in ISO 8601, it may stop at its year, its month or its hour."""
    text = text.strip()
    if text.lower() in ("nat", "today", "now"):  # NumPy's words
        return float(in_days(np.array(text, "datetime64[us]"))[0])
    if re.fullmatch(r"\d{4}(-\d\d)?", text):
        text = f"{text}-01-01"[:10]
    elif re.search(r"[T ]\d\d$", text):
        text += ":00"
    days = float(parse_dates([text], name).days[0])
    if np.isnan(days):
        raise ValueError(f"{name} must hold dates such as 2025-03-31; got {text!r}")
    return days
