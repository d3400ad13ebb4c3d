"""A checked request, and its translation for the compiled core."""

from __future__ import annotations

import functools
import math
from collections.abc import Iterable, Mapping
from typing import Literal, NamedTuple, TypeAlias

from . import _core
from ._checks import Bounds, bounds, choice, number, pair
from ._methods import Gibbs, Lognormal, Method, Normal, label, resolve
from ._normal import normal_factor
from ._priors import check_prior_count

Side: TypeAlias = Literal["two-sided", "upper", "lower"]
Coverage: TypeAlias = Literal["content", "quantile"]
NanPolicy: TypeAlias = Literal["raise", "omit", "propagate"]
Methods: TypeAlias = str | Method | Iterable[str | Method] | Mapping[str, str | Method]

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
        )

    def required_size(self, method: str | Method) -> int:
        return _core.required_size(self.native(), native_method(resolve(method), self))


def make_request(
    content: float,
    confidence: float,
    side: str,
    coverage: str = "content",
    tails: tuple[float, float] | None = None,
    support: Bounds | None = None,
) -> Request:
    return Request(
        number("content", content),
        number("confidence", confidence),
        choice("side", side, SIDES),
        choice("coverage", coverage, COVERAGES),
        None if tails is None else pair("tails", tails),
        None if support is None else bounds("support", support),
    )


@functools.lru_cache(maxsize=256)
def native_method(method: Method, request: Request) -> _core.Method:
    """The C++ options; raises ValueError if the method cannot answer the request."""
    native: _core.Method
    if isinstance(method, Normal | Lognormal):
        factor = functools.partial(
            normal_factor,
            content=request.content,
            confidence=request.confidence,
            side=request.side,
            coverage=request.coverage,
        )
        native = _core.NormalTheory(factor, isinstance(method, Lognormal))
    else:
        native = method._native()
    if isinstance(method, Gibbs):
        check_prior_count(method.prior, request.side == "two-sided")
    _core.check(request.native(), native)
    return native


def label_methods(methods: Methods, request: Request) -> dict[str, str | Method]:
    """Methods by label, each checked against the request."""
    labelled: dict[str, str | Method]
    if isinstance(methods, Mapping):
        labelled = dict(methods)
    else:
        one = isinstance(methods, str) or not isinstance(methods, Iterable)
        listed: list[str | Method] = [methods] if one else list(methods)  # type: ignore[list-item, arg-type]
        labelled = {label(method): method for method in listed}
        if len(labelled) < len(listed):
            raise ValueError("methods has two with the same label; give a dict of label: method")
    if not labelled:
        raise ValueError("methods must name at least one method")
    for method in labelled.values():
        native_method(resolve(method), request)
    return labelled
