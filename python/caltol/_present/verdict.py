"""Whether limits meet a specification, in words. The rule itself is in _inputs/spec.py."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from .._inputs.spec import Spec

WITHIN, OUTSIDE, NO_ANSWER = "within", "outside", "no answer"
MODEL_DOUBTED = "The data speak against the model: see the notes below."
_UNJUDGED = "with no specification"


class Verdict(NamedTuple):
    lines: Sequence[str]  # the first stands out
    is_met: bool

    @staticmethod
    def on(words: Iterable[str | None], lines: Sequence[str]) -> Verdict:
        """From the word for each thing that was judged."""
        return Verdict(lines, is_met=all(word in (WITHIN, None) for word in words))


def verdict_word(spec: Spec | None, is_met: bool, has_answer: bool = True) -> str | None:
    """None with no specification."""
    if spec is None:
        return None
    if not has_answer:
        return NO_ANSWER
    return WITHIN if is_met else OUTSIDE


def tally(words: Iterable[str | None]) -> str:
    counts = Counter(word or _UNJUDGED for word in words)
    order = (WITHIN, OUTSIDE, NO_ANSWER, _UNJUDGED)
    return ", ".join(f"{counts[word]:,} {word}" for word in order if counts[word])


def open_side_line(side: str) -> str:
    """Why a one-sided limit is outside a specification that has a bound on the other side."""
    article = "An" if side == "upper" else "A"
    return (
        f"{article} {side} limit is open on the other side, so it cannot meet that bound. Leave "
        "the bound open (none), state the support, or fit two sides."
    )
