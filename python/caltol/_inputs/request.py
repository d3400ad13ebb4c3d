"""A checked request, and its translation for the compiled core."""

from __future__ import annotations

import math
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .checks import Bounds, bounds, choice, number, pair

Side: TypeAlias = Literal["two-sided", "upper", "lower"]
Coverage: TypeAlias = Literal["content", "quantile"]
Censoring: TypeAlias = Literal["left", "right"]
Transform: TypeAlias = Literal["log"] | None
NanPolicy: TypeAlias = Literal["raise", "omit", "propagate"]

SIDES = {"two-sided": _core.Side.two_sided, "upper": _core.Side.upper, "lower": _core.Side.lower}
COVERAGES = {"content": _core.Coverage.content, "quantile": _core.Coverage.quantile}
NAN_POLICIES = {
    "raise": _core.NanPolicy.raise_,
    "omit": _core.NanPolicy.omit,
    "propagate": _core.NanPolicy.propagate,
}


class Request(NamedTuple):
    content: float
    confidence: float
    side: str
    coverage: str
    tails: tuple[float, float] | None
    support: tuple[float, float] | None
    censoring: str | None = None  # None unless some value is censored
    in_lots: bool = False
    transform: str | None = None

    @property
    def levels(self) -> tuple[float, float]:
        """Of a two-sided interval's quantiles."""
        return self.tails or ((1 - self.content) / 2, (1 + self.content) / 2)

    def native(self, nan_policy: str = "raise", seed: int = 0) -> _core.Request:
        return _core.Request(
            self.content,
            self.confidence,
            SIDES[self.side],
            COVERAGES[self.coverage],
            self.tails,
            self.support or (-math.inf, math.inf),
            NAN_POLICIES[choice("nan_policy", nan_policy, NAN_POLICIES)],
            seed,
            self.censoring == "right",
            self.transform == "log",
        )

    def censored(self, censoring: str, flags: NDArray[np.bool_] | None) -> Request:
        """With nothing censored, the request is the plain one."""
        side = choice("censoring", censoring, ("left", "right"))
        return self._replace(censoring=side) if flags is not None and flags.any() else self

    @property
    def wilks_size(self) -> int:
        """The fewest values that have a distribution-free answer."""
        return _core.required_size(self.native(), _core.options.Wilks(True))


def make_request(
    content: float,
    confidence: float,
    side: str,
    coverage: str = "content",
    tails: tuple[float, float] | None = None,
    support: Bounds | None = None,
    transform: str | None = None,
) -> Request:
    if transform is not None and (not isinstance(transform, str) or transform != "log"):
        raise ValueError(f"transform must be None or 'log'; got {transform!r}")
    return Request(
        number("content", content),
        number("confidence", confidence),
        choice("side", side, SIDES),
        choice("coverage", coverage, COVERAGES),
        None if tails is None else pair("tails", tails),
        None if support is None else bounds("support", support),
        transform=transform,
    )
