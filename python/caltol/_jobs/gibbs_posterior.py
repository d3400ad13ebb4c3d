"""The exact Gibbs posterior of one quantile or two."""

from __future__ import annotations

from typing import overload

import numpy as np
from numpy.typing import ArrayLike

from .._base.errors import SampleTooSmallError
from .._inputs.batch import as_batch
from .._inputs.checks import number, pair
from .._inputs.data import Data
from .._methods.priors import Prior, Priors
from .._results.posterior import JointPosterior, Posterior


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
    values = Data(batch.values.reshape(-1)).rows("x")[:, 0].copy()
    if not len(values):
        raise SampleTooSmallError("x is empty, and a posterior needs at least 1 value", 1)
    eta = number("eta", eta)
    if np.ndim(tau) == 0:
        return Posterior(values, number("tau", tau), eta, prior)
    return JointPosterior(values, pair("tau", tau), eta, prior)
