"""The exact Gibbs posterior of one quantile or two."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, overload

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._checks import Seed, number, pair, seed_value, whole
from ._data import Floats, as_batch, numeric
from ._errors import SampleTooSmallError
from ._priors import Prior, Priors, check_prior_count, native_priors

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False)
class _Remade:
    """The compiled density cannot be pickled, so it is made again from a copy of the data."""

    _x: Floats = field(repr=False)
    tau: Any
    eta: float
    prior: Priors

    def __reduce__(self) -> tuple[Any, ...]:
        return gibbs_posterior, (self._x, self.tau, self.eta, self.prior)


@dataclass(frozen=True, eq=False)
class Posterior(_Remade):
    """The posterior of the `tau` quantile at learning rate `eta`; made by `gibbs_posterior`."""

    tau: float
    _density: _core.Posterior = field(repr=False)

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

    def plot(self, ax: Axes | None = None, *, confidence: float = 0.95) -> Axes:
        """Draw the density, and the limit that it gives at `confidence`."""
        from ._plots import plot_posterior

        return plot_posterior(self, ax, confidence)


@dataclass(frozen=True, eq=False)
class JointPosterior(_Remade):
    """The posterior of two quantiles, the lower below the upper; made by `gibbs_posterior`."""

    tau: tuple[float, float]
    _density: _core.JointPosterior = field(repr=False)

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

    def plot(self, ax: Axes | None = None, *, confidence: float = 0.95) -> Axes:
        """Draw posterior draws, with the symmetry rule's limits and the marginal ones."""
        from ._plots import plot_joint_posterior

        return plot_joint_posterior(self, ax, confidence)


def _broadcast(lower: ArrayLike, upper: ArrayLike) -> tuple[Floats, Floats]:
    first, second = numeric(lower, "lower"), numeric(upper, "upper")
    try:
        np.broadcast_shapes(first.shape, second.shape)
    except ValueError:
        raise ValueError(
            f"lower and upper must broadcast together; got shapes {first.shape} and {second.shape}"
        ) from None
    return first, second


@overload
def gibbs_posterior(x: ArrayLike, tau: float, eta: float, prior: Prior = None) -> Posterior: ...
@overload
def gibbs_posterior(
    x: ArrayLike, tau: tuple[float, float], eta: float, prior: tuple[Prior, Prior] | None = None
) -> JointPosterior: ...
def gibbs_posterior(
    x: ArrayLike, tau: float | tuple[float, float], eta: float, prior: Priors = None
) -> Posterior | JointPosterior:
    """Return the exact Gibbs posterior of a quantile, or of an ordered pair.

    Parameters
    ----------
    x : array_like
        One sample of finite values.
    tau : float or (float, float)
        The level of the quantile, or two increasing levels.
    eta : float
        The learning rate, in the inverse of the data's unit.
    prior : NormalPrior, UniformPrior or a pair, optional
        Flat by default.

    Returns
    -------
    Posterior or JointPosterior
        With `pdf`, `cdf`, `ppf`, `mean`, `sample` and `plot`.

    Notes
    -----
    The density is proportional to ``prior(q) * exp(-eta * sum(r * (tau - (r < 0))))``, where
    ``r = x - q``. The sum is piecewise linear in q, so no sampling is needed.

    Examples
    --------
    >>> import caltol
    >>> posterior = caltol.gibbs_posterior(caltol.datasets.air_lead(), 0.75, 0.0034)
    >>> round(posterior.ppf(0.85), 2)
    527.68
    """
    batch = as_batch(x)
    if batch.shape:
        raise ValueError(f"x must be one sample, with one dimension; got shape {np.shape(x)}")
    values = batch.values.reshape(-1).astype(np.float64)
    if not len(values):
        raise SampleTooSmallError("x is empty, and a posterior needs at least 1 value", 1)
    eta = number("eta", eta)
    first, second = native_priors(prior)
    check_prior_count(prior, np.ndim(tau) > 0)
    if np.ndim(tau) == 0:
        level = number("tau", tau)
        return Posterior(values, level, eta, prior, _core.Posterior(values, level, eta, first))
    levels = pair("tau", tau)
    density = _core.JointPosterior(values, *levels, eta, first, second)
    return JointPosterior(values, levels, eta, prior, density)
