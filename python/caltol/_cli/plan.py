"""caltol plan."""

from __future__ import annotations

import argparse

from .._jobs.planning import achieved_confidence, achieved_content, sample_size
from .._present.formats import FORMAT_VERSION
from .._present.text import paragraph, percent, percent_reached
from .output import DONE, print_records


def plan(arguments: argparse.Namespace) -> int:
    n, content, confidence, side = (
        arguments.n,
        arguments.content,
        arguments.confidence,
        arguments.side,
    )
    if [n, content, confidence].count(None) != 1:
        raise ValueError("give exactly two of --n, --content and --confidence")
    if n is None:
        n = sample_size(content, confidence, side)
        answer = f"Sample size: {n:,}"
    elif confidence is None:
        confidence = achieved_confidence(n, content, side)
        answer = f"Confidence: {percent_reached(confidence)}"
    else:
        content = achieved_content(n, confidence, side)
        answer = f"Content: {percent_reached(content)}"
    if arguments.format != "text":
        record = {"n": n, "content": content, "confidence": confidence, "side": side}
        print_records([{"format_version": FORMAT_VERSION, **record}], arguments.format)
        return DONE
    where = {
        "two-sided": "between the smallest and the largest",
        "upper": "at or below the largest",
        "lower": "at or above the smallest",
    }[side]
    sure, share = (
        (percent_reached if given is None else percent)(value)
        for given, value in ((arguments.confidence, confidence), (arguments.content, content))
    )
    print(answer)
    print(
        paragraph(
            f"With {sure} confidence, at least {share} of any population lies {where} of {n:,} "
            "independent values."
        )
    )
    return DONE
