"""Limits under lighter assumptions, in words."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._inputs.arrays import Floats
from .._inputs.request import Request
from .hints import offer_change
from .text import digits_for, figure

_LIGHT, _NORMAL = "light tails", "normal"
FIELDS_OF_ASSUMPTIONS = {_LIGHT: "light", _NORMAL: "normal"}  # in a caltol::Alternatives
IN_A_TABLE = (
    "A limit rests on the assumed tail: it is much further from the median than normal "
    "theory's. The same request under lighter assumptions stands beside it. So few values seldom "
    "show which is right: choose from what is known of the population."
)


def by_assumption(alternatives: NDArray[Any] | None) -> dict[str, Floats] | None:
    """From the core's records, a pair of limits for each sample under each assumption."""
    if alternatives is None:
        return None
    pairs = {
        name: np.column_stack([alternatives[f"{field}_lower"], alternatives[f"{field}_upper"]])
        for name, field in FIELDS_OF_ASSUMPTIONS.items()
    }
    return {name: limits for name, limits in pairs.items() if not np.isnan(limits).all()}


def alternatives_note(
    alternatives: NDArray[Any],
    request: Request,
    is_deep: bool,
    subject: str = "A limit",
    normal_also: str = "",
) -> str:
    """The note for one record. `normal_also` says what else the normal limits assume."""
    family = "lognormal" if request.transform else "normal"
    titles = {
        _LIGHT: "light tails" + offer_change(" ({})", "--method", "gibbs:tails=light"),
        _NORMAL: f"a {family} population{normal_also}",
    }
    pairs = {name: own[0].tolist() for name, own in (by_assumption(alternatives) or {}).items()}
    digits = digits_for([limit for pair in pairs.values() for limit in pair])
    given = [
        " to ".join(figure(lower if end == "lower" else upper, digits) for end in request.ends)
        + f" under {titles[name]}"
        for name, (lower, upper) in pairs.items()
    ]
    how = "is a deep extrapolation, and rests" if is_deep else "rests"
    choice = f"These data cannot choose between {'them' if len(given) > 1 else 'the two'}"
    if alternatives["rejects_normal"][0]:
        choice = f"These data reject a {family} shape, but cannot choose between tails"
    return (
        f"{subject} {how} on the assumed tail. The same request gives {', and '.join(given)}. "
        f"{choice}: choose from what is known of the population."
    )
