"""What the labels of a column of flags or qualifiers mean."""

from __future__ import annotations

import re
from collections.abc import Collection

from ..columns.cells import Kind, qualified

YES = frozenset({"1", "y", "yes", "t", "true"})
NO = frozenset({"0", "n", "no", "f", "false"})

_LIMIT = r"([ul]?lo[dqr]|[mip]?[dqr]l|(\w+ )?(detection|quanti\w+|reporting)( (limit|level))?)"
_BELOW_PHRASE = re.compile(
    rf"<=?|\u2264|less than|(present )?(below|less than|lt|<)[ ;,]*(the )?{_LIMIT}"
    r"|detected,? (but )?not quantified|(not |non[- ]?|un)detect(ed|s)?( at .*)?|not present"
    r"|left[- ]?censored",
    re.I,
)
_ABOVE_PHRASE = re.compile(
    r">=?|\u2265|greater than|(present )?(above|greater than) (\w+ )?(limit|range)"
    r"|run[- _]?outs?|right[- ]?censored",
    re.I,
)
# U is the laboratories' code for a non-detect, alone or among others, as in UJ.
_BELOW_CODE = re.compile(
    r"[uU][jJ]?|[JB]?U[A-Z]?[-+*]?([ ,;/].{1,8})?|[A-Z]+[ ,;/]+UJ?|LT|(?i:left)"
)
_ABOVE_CODE = re.compile(r"GT|(?i:right)")
# Estimated, found in a blank, diluted, over the calibration, past its holding time, and so on.
_DETECT_CODE = re.compile(r"([JBDEHNP*][-+]?[ ,;/]*){1,4}|j")
_DETECT_PHRASE = re.compile(
    r"=|-+|detect(ed|s)?|estimated|measured|quantified|uncensored|observed|ok|valid|accepted"
    r"|not (reported|analy[sz]ed|sampled|measured)",
    re.I,
)
_REJECTED = re.compile(r"U?R|R[ ,;/].*|(?i:rejected)")
_FAILURE = re.compile(r"fail(ed|ures?)?|fractured?|broken?|ruptured?", re.I)
_STILL_RUNNING = re.compile(
    r"suspen(ded|sions?)|survived|survivor|unbroken|running|no failure|not failed|censored", re.I
)
_AGAINST_A_RANGE = frozenset({"h", "l", "n", "hh", "ll", "high", "low", "normal", "abnormal"})
_VERDICT = re.compile(
    r"pass(ed)?|fail(ed)?|n?ok|oos|(in|out of) spec|accept(ed)?|reject(ed)?", re.I
)


def is_yes_no(labels: Collection[str]) -> bool:
    return bool(labels) and all(label.lower() in YES | NO for label in labels)


def are_verdicts(labels: Collection[str]) -> bool:
    """They follow from the values, so they say nothing new of them."""
    return bool(labels) and all(map(_VERDICT.fullmatch, labels))


def is_rejected(label: str) -> bool:
    return bool(_REJECTED.fullmatch(label))


def is_unmistakable(label: str) -> bool:
    """Whether it means a censored value in any column. U could be "unknown", and ND a state."""
    return bool(_BELOW_PHRASE.fullmatch(label) or _ABOVE_PHRASE.fullmatch(label)) or (
        label.startswith(("<", ">")) and kind_of(label) is not None
    )


def kind_of(label: str) -> Kind | None:
    """What one qualifier says of its value; None if it is not understood."""
    if _BELOW_PHRASE.fullmatch(label) or _BELOW_CODE.fullmatch(label):
        return Kind.BELOW
    if _ABOVE_PHRASE.fullmatch(label) or _ABOVE_CODE.fullmatch(label):
        return Kind.ABOVE
    if (parts := qualified(label)) and not parts.number:
        return parts.kind
    if _DETECT_CODE.fullmatch(label) or _DETECT_PHRASE.fullmatch(label) or is_rejected(label):
        return Kind.MEASURED
    return None


def kinds_of(labels: Collection[str]) -> dict[str, Kind | None]:
    """The same for a column's labels, some of which have a meaning only beside others."""
    lowered = {label.lower() for label in labels}
    if lowered <= _AGAINST_A_RANGE and lowered != {"l"}:  # alone, L has meant "greater than"
        return dict.fromkeys(labels, Kind.MEASURED)
    kinds = {label: kind_of(label) for label in labels}
    if failures := list(filter(_FAILURE.fullmatch, labels)):
        kinds |= dict.fromkeys(failures, Kind.MEASURED)
        kinds |= dict.fromkeys(filter(_STILL_RUNNING.fullmatch, labels), Kind.ABOVE)
    return kinds
