"""The exact Gibbs posteriors."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._base.stored import public
from .._inputs.arrays import Floats, numeric
from .._inputs.checks import Seed, number, seed_value, whole
from .._methods.options import Native
from .._methods.priors import Priors, check_prior_count, native_priors
from .._present.records import Record, make_record
from .._present.text import figure
from .result import TabularResult

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SUMMARISED = (0.01, 0.05, 0.1, 0.5, 0.9, 0.95, 0.99)


@dataclass(frozen=True, eq=False)
class _Remade(TabularResult):
    """The compiled density cannot be pickled, so it is made again from a copy of the data."""

    _x: Floats = field(repr=False)
    tau: Any
    eta: float
    prior: Priors

    def _priors(self, two_quantiles: bool) -> tuple[Native, Native]:
        priors = native_priors(self.prior)
        check_prior_count(self.prior, two_quantiles)
        return priors

    def _heading(self) -> str:
        levels = " and ".join(map(figure, np.ravel(self.tau)))
        return f"Gibbs posterior at tau = {levels}, eta = {figure(self.eta)} (n = {len(self._x):,})"

    def to_dict(self) -> Record:
        """The request, and the quantiles of its summary, in types that JSON can hold."""
        request = {"n": len(self._x), "tau": self.tau, "eta": self.eta, "prior": self.prior}
        return make_record(request | self._columns())


@public
@dataclass(frozen=True, eq=False)
class Posterior(_Remade):
    """The posterior of the `tau` quantile at learning rate `eta`; made by `gibbs_posterior`."""

    tau: float
    _density: _core.Posterior = field(init=False, repr=False)

    def __post_init__(self) -> None:
        density = _core.Posterior(self._x, self.tau, self.eta, self._priors(False)[0])
        object.__setattr__(self, "_density", density)

    def _columns(self) -> dict[str, Any]:
        return {"probability": _SUMMARISED, "quantile": self.ppf(_SUMMARISED)}

    def pdf(self, q: ArrayLike) -> Any:
        """The density at `q`."""
        return self._density.pdf(numeric(q, "q"))

    def cdf(self, q: ArrayLike) -> Any:
        """The probability that the quantile is at most `q`."""
        return self._density.cdf(numeric(q, "q"))

    def ppf(self, probability: ArrayLike) -> Any:
        """The inverse of `cdf`."""
        return self._density.ppf(numeric(probability, "probability"))

    def mean(self) -> float:
        """The posterior mean."""
        return self._density.mean()

    def sample(self, size: int, seed: Seed = 0) -> Floats:
        """Independent draws, at most 100,000,000."""
        return self._density.sample(whole("size", size), seed_value(seed))

    def plot(self, ax: "Axes | None" = None, *, confidence: float = 0.95) -> "Axes":
        """Draw the density, and the limit that it gives at `confidence`."""
        from .._present.posterior_plots import plot_posterior

        limit = self.ppf(confidence if self.tau >= 0.5 else 1 - confidence)
        grid = np.union1d(np.linspace(self.ppf(5e-4), self.ppf(1 - 5e-4), 600), [limit])
        return plot_posterior(grid, self.pdf(grid), limit, self.tau, self.eta, confidence, ax)


@public
@dataclass(frozen=True, eq=False)
class JointPosterior(_Remade):
    """The posterior of two quantiles, the lower below the upper; made by `gibbs_posterior`."""

    tau: tuple[float, float]
    _density: _core.JointPosterior = field(init=False, repr=False)

    def __post_init__(self) -> None:
        density = _core.JointPosterior(self._x, *self.tau, self.eta, *self._priors(True))
        object.__setattr__(self, "_density", density)

    def _columns(self) -> dict[str, Any]:
        probabilities = [probability for probability in _SUMMARISED if probability >= 0.5]
        lower, upper = np.transpose(list(map(self.ppf, probabilities)))
        return {"probability": probabilities, "lower": lower, "upper": upper}

    def pdf(self, lower: ArrayLike, upper: ArrayLike) -> Any:
        """The joint density."""
        return self._density.pdf(*_broadcast(lower, upper))

    def cdf(self, lower: ArrayLike, upper: ArrayLike) -> Any:
        """The probability that the two quantiles are at most `lower` and `upper`."""
        return self._density.cdf(*_broadcast(lower, upper))

    def ppf(self, probability: float) -> tuple[float, float]:
        """The symmetry rule: the interval about the mean midpoint that holds both quantiles."""
        return self._density.ppf(number("probability", probability))

    def mean(self) -> tuple[float, float]:
        """The posterior means."""
        return self._density.mean()

    def sample(self, size: int, seed: Seed = 0) -> Floats:
        """Independent draws, of shape ``(size, 2)``; at most 100,000,000."""
        return self._density.sample(whole("size", size), seed_value(seed))

    def plot(self, ax: "Axes | None" = None, *, confidence: float = 0.95) -> "Axes":
        """Draw posterior draws, with the symmetry rule's limits and the marginal ones."""
        from .._present.posterior_plots import plot_joint_posterior

        limits = self.ppf(confidence)
        return plot_joint_posterior(
            self.sample(100_000), limits, self.tau, self.eta, confidence, ax
        )


def _broadcast(lower: ArrayLike, upper: ArrayLike) -> tuple[Floats, Floats]:
    first, second = numeric(lower, "lower"), numeric(upper, "upper")
    try:
        np.broadcast_shapes(first.shape, second.shape)
    except ValueError:
        raise ValueError(
            f"lower and upper must broadcast together; got shapes {first.shape} and {second.shape}"
        ) from None
    return first, second
