"""What the labels of a column of flags or qualifiers mean.

A phrase, such as "Not Detected", means the same anywhere. A code, such as U or LT, does so only in
a column that is named for qualifiers: elsewhere it may be a site, a country or someone's initials.
"""

from __future__ import annotations

import re
from collections.abc import Collection

from ..columns.cells import Kind, qualified
from .portal import REJECTED_CODES, codes_in, kind_of_portal_code

Meanings = dict[str, Kind | None]  # by label; None where it is not understood

_YES = re.compile(r"-?1(\.0+)?|y|yes|t|true", re.I)  # Access writes -1, and pandas 1.0
_NO = re.compile(r"0(\.0+)?|n|no|f|false", re.I)

_LIMIT = r"([ul]?lo[dqr]|[mip]?[dqr]l|(\w+ )?(detection|quanti\w+|reporting)( (limit|level))?)"
_PHRASES = {
    Kind.BELOW: re.compile(
        rf"<=?|\u2264|less than|(present )?(below|less than|lt|<)[ ;,]*(the )?{_LIMIT}"
        r"|detected,? (but )?not quantified|(not |non[- ]?|un)detect(ed|s)?( at .*)?|not present"
        r"|left[- ]?censored",
        re.I,
    ),
    Kind.ABOVE: re.compile(
        rf">=?|\u2265|greater than|(present )?(above|greater than) (\w+ )?(limit|range)|> ?{_LIMIT}"
        r"|run[- _]?outs?|right[- ]?censored",
        re.I,
    ),
    Kind.MEASURED: re.compile(
        r"=|-+|detect(ed|s)?|estimated|measured|quantified|uncensored|observed|ok|valid|accepted"
        r"|not (reported|analy[sz]ed|sampled|measured)",
        re.I,
    ),
}
_REJECTED = re.compile(r"U?R|R[ ,;/].*|(?i:rejected)")
_CODES = {
    # U is the laboratories' code for a non-detect, alone or among others, as in UJ.
    Kind.BELOW: re.compile(
        r"(?!UR)([uU][jJ]?|[JB]?U[A-Z]?[-+*]?([ ,;/].{1,8})?|[A-Z]+[ ,;/]+UJ?|LT|(?i:left))"
    ),
    Kind.ABOVE: re.compile(r"GT|(?i:right)"),
    # Estimated, found in a blank, diluted, over the calibration, past its holding time, and so on.
    Kind.MEASURED: re.compile(rf"([JBDEHNP][-+*]?[ ,;/]*){{1,4}}|j|(?i:none)|{_REJECTED.pattern}"),
}
# The few codes that laboratories' files have under any name.
_COMMON_CODES = {"U": Kind.BELOW, "UJ": Kind.BELOW, "J": Kind.MEASURED, "D": Kind.MEASURED}
_AGAINST_A_RANGE = frozenset({"h", "l", "n", "hh", "ll", "high", "low", "normal", "abnormal"})

_FAILED = re.compile(r"fail(ed|ures?)?|fractured?|broken?|ruptured?|event|dead|died|death", re.I)
_RUNNING = re.compile(
    r"suspen(ded|sions?)|survived|survivor|unbroken|running|in service|alive|no failure|not failed"
    r"|censored",
    re.I,
)
_VERDICT = re.compile(
    r"pass(ed)?|fail(ed)?|n?ok|oos|(in|out of) spec|accept(ed)?|reject(ed)?", re.I
)


def is_yes(label: str) -> bool:
    return bool(_YES.fullmatch(label))


def is_no(label: str) -> bool:
    return bool(_NO.fullmatch(label))


def are_yes_and_no(labels: Collection[str]) -> bool:
    return bool(labels) and all(is_yes(label) or is_no(label) for label in labels)


def are_ticks(labels: Collection[str]) -> bool:
    """Yes and no, or a single mark such as x or ?, alone or beside them."""
    marks = [label for label in labels if not (is_yes(label) or is_no(label))]
    is_a_mark = len(marks) == 1 and len(marks[0]) == 1 and not marks[0].isdigit()
    return bool(labels) and (not marks or is_a_mark)


def are_verdicts(labels: Collection[str]) -> bool:
    """Such as pass and fail. They follow from the values, so they say nothing new of them."""
    return bool(labels) and all(map(_VERDICT.fullmatch, labels))


def is_rejected(label: str) -> bool:
    return bool(_REJECTED.fullmatch(label)) or not REJECTED_CODES.isdisjoint(codes_in(label))


def is_estimate(label: str) -> bool:
    """Estimates lie just above the detection limit and have few digits, so they pile up low."""
    return kind_of_code(label) is Kind.MEASURED and ("J" in label.upper() or "estim" in label)


def speaks_of_lives(label: str) -> bool:
    return bool(_FAILED.fullmatch(label) or _RUNNING.fullmatch(label))


def kind_of_phrase(label: str) -> Kind | None:
    return next((kind for kind, phrase in _PHRASES.items() if phrase.fullmatch(label)), None)


def _kind_of_entry(label: str) -> Kind | None:
    """Of what may also stand in place of a value, as ND and BDL do."""
    parts = qualified(label)
    return parts.kind if parts and not parts.number else None


def _first_known(*kinds: Kind | None) -> Kind | None:
    return next((kind for kind in kinds if kind is not None), None)


def kind_of_code(label: str) -> Kind | None:
    """In a column of qualifiers, where phrases count too."""
    codes = (kind for kind, code in _CODES.items() if code.fullmatch(label))
    return _first_known(kind_of_phrase(label), _kind_of_entry(label), *codes)


def kind_in_portal(label: str) -> Kind | None:
    """Of several codes in a cell, one that censors decides. Otherwise all must be known."""
    kinds = {
        _first_known(
            kind_of_portal_code(code),
            kind_of_phrase(code),
            _kind_of_entry(code),
            _COMMON_CODES.get(code),
        )
        for code in codes_in(label)
    }
    sides = kinds & {Kind.BELOW, Kind.ABOVE}
    if sides:
        return sides.pop() if len(sides) == 1 else None
    return None if None in kinds else Kind.MEASURED


def _with_lives(meanings: Meanings) -> Meanings:
    """Suspended and its like mean a run-out only beside a word for a failure."""
    if not (failed := list(filter(_FAILED.fullmatch, meanings))):
        return meanings
    running = filter(_RUNNING.fullmatch, meanings)
    return meanings | dict.fromkeys(failed, Kind.MEASURED) | dict.fromkeys(running, Kind.ABOVE)


def meanings_as_qualifiers(labels: Collection[str]) -> Meanings:
    lowered = {label.lower() for label in labels}
    if lowered <= _AGAINST_A_RANGE and lowered != {"l"}:  # alone, L has meant "greater than"
        return dict.fromkeys(labels, Kind.MEASURED)
    return _with_lives({label: kind_of_code(label) for label in labels})


def meanings_under_any_name(labels: Collection[str]) -> Meanings:
    return _with_lives(
        {
            label: _first_known(
                kind_of_phrase(label), _kind_of_entry(label), _COMMON_CODES.get(label)
            )
            for label in labels
        }
    )
