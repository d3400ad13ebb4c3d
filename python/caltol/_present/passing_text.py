"""A plan to pass a specification, in words."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from .._inputs.request import Request
from .._inputs.spec import Spec
from .text import percent


def passing_lines(figures: Mapping[str, Any], is_search: bool) -> list[str]:
    """A heading, and what it means."""
    chance = f"{figures['chance']:.1%}"
    limits = "interval" if figures["side"] == "two-sided" else f"{figures['side']} limit"
    return [
        f"Sample size: {figures['n']:,}" if is_search else f"Chance of passing: {chance}",
        f"With {figures['n']:,} values from this population, the {figures['method']} {limits} for "
        f"{percent(figures['content'])} content with {percent(figures['confidence'])} confidence "
        f"is within the specification, {Spec(*figures['spec'])}, with a chance of {chance}. That "
        f"is from {figures['repetitions']:,} simulated samples, with a standard error of "
        f"{100 * figures['error']:.1g}%.",
        "It is only as good as the population that was given. Plan the whole sample before "
        "judging it: adding values until it passes lowers the confidence.",
    ]


def obstacle_text(below: float, not_above: float, spec: Spec, request: Request) -> str:
    """Why no number of values can pass but by luck; an empty string if enough values can.

    `below` and `not_above` are the population's distribution function at the two bounds.
    """
    if not_above - below <= request.content:
        return (
            f"the population itself does not meet the specification: {not_above - below:.2%} "
            f"of it is within, and the content is {percent(request.content)}"
        )
    if spec.bounds_open_side(request.side, request.reach):
        return (
            f"the specification has a bound on the side that the {request.side} limit leaves open"
        )
    tail = (1 - request.content) / 2
    if request.side == "two-sided" and max(below, 1 - not_above) >= tail:
        return (
            f"the population is off centre: {max(below, 1 - not_above):.2%} of it is beyond "
            f"one bound, and a two-sided interval leaves out only {percent(tail)} on each side"
        )
    return ""
