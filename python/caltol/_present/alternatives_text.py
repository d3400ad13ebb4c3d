"""Limits under lighter assumptions, in words."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from .._inputs.arrays import Floats
from .._inputs.request import Request
from .text import digits_for, figure

LIGHT, NORMAL = "light tails", "normal"
COARSE = (
    "Values are rounded to half an SD or more, and a family's limits ignore that: new values can "
    "fail twice as often as stated. The default, gibbs, allows for rounding."
)
IN_A_TABLE = (
    "A limit rests on the assumed tail: it is much further from the median than normal "
    "theory's. The same request under lighter assumptions stands beside it. So few values seldom "
    "show which is right: choose from what is known of the population."
)


class Alternatives(NamedTuple):
    """Each part has an entry for every sample."""

    limits: Mapping[str, Floats]  # by assumption, a row of lower limits and one of upper
    rejects_normal: Any
    is_deep: Any

    def texts(self, index: int, request: Request) -> dict[str, str]:
        """By assumption; empty where that gives no limits."""
        pairs = {name: limits[:, index].tolist() for name, limits in self.limits.items()}
        digits = digits_for([limit for pair in pairs.values() for limit in pair])
        return {
            name: ""
            if math.isnan(lower)
            else " to ".join(
                figure(lower if end == "lower" else upper, digits) for end in request.ends
            )
            for name, (lower, upper) in pairs.items()
        }


def alternatives_note(
    others: Alternatives, request: Request, subject: str = "A limit", normal_also: str = ""
) -> str:
    """For the first sample."""
    family = "lognormal" if request.transform else "normal"
    titles = {
        LIGHT: "light tails (--method gibbs:tails=light)",
        NORMAL: f"a {family} population{normal_also}",
    }
    given = [
        f"{text} under {titles[name]}" for name, text in others.texts(0, request).items() if text
    ]
    how = "is a deep extrapolation, and rests" if others.is_deep[0] else "rests"
    choice = f"These data cannot choose between {'them' if len(given) > 1 else 'the two'}"
    if others.rejects_normal[0]:
        choice = f"These data reject a {family} shape, but cannot choose between tails"
    return (
        f"{subject} {how} on the assumed tail. The same request gives {', and '.join(given)}. "
        f"{choice}: choose from what is known of the population."
    )
