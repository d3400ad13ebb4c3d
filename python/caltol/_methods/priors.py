"""Priors on a quantile."""

from dataclasses import dataclass
from typing import TypeAlias

from .. import _core
from .._inputs.checks import number
from .options import Native, Options


@dataclass(frozen=True)
class NormalPrior(Options):
    """A normal prior on a quantile, with `mean` and `sd` in the data's unit."""

    mean: float
    sd: float

    def _native(self) -> Native:
        return _core.options.NormalPrior(number("mean", self.mean), number("sd", self.sd))


@dataclass(frozen=True)
class UniformPrior(Options):
    """A uniform prior on a quantile, from `low` to `high`."""

    low: float
    high: float

    def _native(self) -> Native:
        return _core.options.UniformPrior(number("low", self.low), number("high", self.high))


Prior: TypeAlias = NormalPrior | UniformPrior | None
Priors: TypeAlias = Prior | tuple[Prior, Prior]


def native_priors(prior: Priors) -> tuple[Native, Native]:
    """The priors on the first and second quantile."""
    both = prior if isinstance(prior, tuple | list) else (prior, None)
    if len(both) != 2 or not all(isinstance(part, Prior) for part in both):
        raise TypeError(
            f"prior must be None, a NormalPrior, a UniformPrior or a pair of them; got {prior!r}"
        )
    first, second = (_core.options.FlatPrior() if part is None else part._native() for part in both)
    return first, second


def check_prior_count(prior: Priors, two_quantiles: bool) -> None:
    if prior is None or isinstance(prior, tuple | list) == two_quantiles:
        return
    raise ValueError(
        "prior must be a pair here, one for each of the two quantiles (None is flat)"
        if two_quantiles
        else "prior must be a single prior here, not a pair: there is one quantile"
    )
