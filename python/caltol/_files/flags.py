"""Columns that say which values are non-detects."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .cells import FileError, Kind, is_missing, qualified
from .companions import belonging_to
from .header import same_name
from .labels import Labels, folded, read_labels
from .layout import Table, listed
from .numbers import Kinds

_TRUE, _FALSE = {"1", "y", "yes", "t", "true"}, {"0", "n", "no", "f", "false"}
_WORD = r"(?:(?<![a-z])|(?-i:(?<=[a-z])(?=[A-Z])))(?:{})(?:(?![a-z])|(?-i:(?<=[a-z])(?=[A-Z])))"
_HIDDEN = (
    r"(?:non|not|un)[ _-]?detect(?:s|ed|ion)?|nd|bdl|bl[do]?[dq]|below[ _-]?\w+|less[ _-]?than"
)
_CENSORED = r"cens?(?:or(?:ed|ing)?)?"
_DETECTED = r"detect(?:s|ed|ion)?"
_QUALIFIER = r"qual(?:ifiers?|s)?|q|flags?|remarks?|prefix|operator|sign"
_NAME = re.compile(
    _WORD.format(
        f"{_HIDDEN}|{_CENSORED}|{_DETECTED}|{_QUALIFIER}|is|lab|code|condition|text|measure"
    ),
    re.I,
)
_PORTAL_LIMITS = ("DetectionQuantitationLimitMeasure/MeasureValue", "DetectionLimit_MeasureA")

_BELOW = re.compile(
    r"(present )?(below|less than|<) ?(the )?(\w+ )?(detection|quanti\w+|reporting)( limit)?"
    r"|detected,? (but )?not quantified|not (detected|present)( at .*)?|undetected",
    re.I,
)
_ABOVE = re.compile(r"(present )?(above|greater than) (\w+ )?(limit|range)", re.I)
_MEASURED = re.compile(r"=|detect(ed)?|(?-i:[DJ][+-]?|R)", re.I)


class Flagged(NamedTuple):
    column: int
    kinds: Kinds
    says_detect: bool  # whether a row that it does not flag is thereby a detect


def _named(name: str, words: str) -> bool:
    return bool(re.search(_WORD.format(words), name, re.I))


def _qualifier(label: str) -> Kind:
    """U is the laboratories' code for a non-detect, alone or among others, as in UJ."""
    if label in ("<", "<=", "\u2264") or _BELOW.fullmatch(label):
        return Kind.BELOW
    if label in (">", ">=", "\u2265") or _ABOVE.fullmatch(label):
        return Kind.ABOVE
    if re.fullmatch(r"[uU][jJ]?|[JB]?U[A-Z]?[-+*]?([ ,;/].{1,8})?|[A-Z]+[ ,;/]+UJ?", label):
        return Kind.BELOW
    found = qualified(label)
    return found.kind if found and not found.number else Kind.MEASURED


def _speaks_for_itself(labels: set[str]) -> bool:
    """Under any name, as "Not Detected" does. U alone could be "unknown"."""
    flags = {label for label in labels if _qualifier(label) != Kind.MEASURED}
    rest_fits = all(_MEASURED.fullmatch(label) for label in labels - flags)
    return rest_fits and any(
        not re.fullmatch("[A-Z]?U[A-Z]?", flag, re.I) or flag == "UJ" or "J" in labels
        for flag in flags
    )


def _reading(name: str, partner: bool, labels: set[str]) -> Callable[[str], Kind] | bool:
    """How to read a column's labels; True if it may flag non-detects but how is in doubt, and False
    if it flags none."""
    lowered = {label.lower() for label in labels}
    if lowered and lowered <= _TRUE | _FALSE:
        # Under "censored", survival data have 1 for a value that is not.
        hidden = _named(name, _HIDDEN) or (_named(name, _CENSORED) and not lowered & {"0", "1"})
        if partner or hidden or _named(name, _DETECTED):
            flags = _TRUE if hidden and not partner else _FALSE
            return lambda label: Kind.BELOW if label.lower() in flags else Kind.MEASURED
        return _named(name, _CENSORED) or (_named(name, _QUALIFIER) and bool(lowered & _TRUE))
    if _speaks_for_itself(labels) or _named(name, f"{_QUALIFIER}|condition"):
        return _qualifier
    is_flag = (
        len(labels) <= 4
        and not any(map(qualified, labels))
        and all(re.fullmatch(r"\D{1,20}|\d", one) for one in labels)
    )
    if _named(name, f"{_HIDDEN}|{_CENSORED}|{_DETECTED}") and not re.search(
        "lim|method|type|unit", name, re.I
    ):
        return (
            _qualifier
            if all(_MEASURED.fullmatch(one) or _qualifier(one) for one in labels)
            else is_flag
        )
    return partner or ("U" in labels and all(_MEASURED.fullmatch(one) for one in labels - {"U"}))


def _kinds(labels: Labels, read: Callable[[str], Kind]) -> Kinds:
    kinds: Kinds = np.array([read(folded(one)) for one in labels.distinct], np.uint8)[labels.codes]
    return kinds


def _refuse_rejected(table: Table, column: int, labels: Labels) -> None:
    for code, label in enumerate(labels.distinct):
        if re.fullmatch(r"U?R|R[ ,;/].*|(?i:rejected)", label):
            name, row = (
                table.names[column],
                table.row_number(np.argmax(labels.codes == code)),
            )
            raise FileError(
                f"row {row} has {label!r} in {name!r}, so its result was rejected; leave such rows "
                f"out with --where {f'{name}!={label}'!r}"
            )


def _is_partner(table: Table, other: int, column: int) -> bool:
    return same_name(table.names[other], f"D_{table.names[column]}")


def is_companion(table: Table, column: int) -> bool:
    """Whether it holds flags or limits, and so is no column of values although it has numbers."""
    name = table.names[column]
    cells = {row.at(column).strip("\x02").removesuffix(".0") for row in table.head()} - {""}
    named = (
        _named(name, f"{_HIDDEN}|{_CENSORED}|{_DETECTED}|{_QUALIFIER}") or name[:2].lower() == "d_"
    )
    return name in _PORTAL_LIMITS or (named and cells <= {"0", "1"})


def portal_limits(table: Table) -> int | None:
    """The Water Quality Portal's column of detection limits."""
    return next((at for at, name in enumerate(table.names) if name in _PORTAL_LIMITS), None)


def _candidates(table: Table, column: int, taken: set[int]) -> list[int]:
    """By name or, for one that is not empty near the top, by a word that only flags have."""
    found = []
    for other, name in enumerate(table.names):
        if other in taken or (name[:2].lower() == "d_" and not _is_partner(table, other, column)):
            continue
        named = _named(name, f"{_HIDDEN}|{_CENSORED}|{_DETECTED}|{_QUALIFIER}")
        head = {cell for row in table.head() if not is_missing(cell := row.at(other))}
        if (
            named
            or _is_partner(table, other, column)
            or all(_qualifier(one) or _MEASURED.fullmatch(one) for one in head)
        ):
            found.append(other)
    partners = [other for other in found if _is_partner(table, other, column)]
    return partners + belonging_to(
        column, [one for one in found if one not in partners], table.names, _NAME
    )


def given_flags(table: Table, wanted: str) -> Flagged:
    """From the text of --nondetect."""
    name, _, values = wanted.partition("=")
    column = table.find(name.strip(), "--nondetect")
    labels = read_labels(table.column(column))
    if _named(table.names[column], _QUALIFIER):
        _refuse_rejected(table, column, labels)
    flags = {folded(one).casefold() for one in values.split(",")}
    kinds = _kinds(
        labels,
        lambda label: (
            (_qualifier(label) or Kind.BELOW) if label.casefold() in flags else Kind.MEASURED
        ),
    )
    if not kinds.any():
        table.grid.notes.append(
            f"Warning: --nondetect {wanted} matches no row; the column has "
            f"{listed(labels.distinct)}."
        )
    return Flagged(column, kinds, False)


def found_flags(table: Table, column: int, taken: set[int]) -> list[Flagged]:
    """The columns that plainly flag this one's non-detects. One that may do so is refused."""
    found = []
    for other in _candidates(table, column, taken):
        labels, name = read_labels(table.column(other)), table.names[other]
        present = {folded(one) for one in labels.distinct if not is_missing(one)}
        read = _reading(name, _is_partner(table, other, column), present)
        if read is True:
            raise FileError(
                f"column {name!r} ({listed(sorted(present))}) may flag the non-detects of "
                f"{table.names[column]!r}; give the labels that mean one, as --nondetect "
                f"{f'{name}={max(present)}'!r}, or --nondetect none"
            )
        if read is _qualifier and (_named(name, _QUALIFIER) or _speaks_for_itself(present)):
            _refuse_rejected(table, other, labels)
        if read and (kinds := _kinds(labels, read)).any():
            found.append(Flagged(other, kinds, read is not _qualifier))
    return found
