"""A plan to pass a specification, in words."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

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
