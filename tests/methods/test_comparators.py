"""BQR-AL and Ext-AL against quadrature."""

import numpy as np
import pytest
from scipy import integrate, optimize, special, stats

import caltol
import oracle

X = np.random.default_rng(5).gamma(2, size=12)


@pytest.mark.parametrize(("side", "tau", "level"), [("upper", 0.9, 0.85), ("lower", 0.1, 0.15)])
@pytest.mark.parametrize(
    ("sigma", "prior"), [(1.0, caltol.NormalPrior(0, 1000)), (0.4, caltol.NormalPrior(2, 1))]
)
def test_bqr_al(side, tau, level, sigma, prior):
    posterior = oracle.Single(X, tau, 1 / sigma, prior)
    error = np.sqrt(len(X) * tau * (1 - tau)) * posterior.variance / sigma
    for sandwich, expected in (
        (True, posterior.mean + stats.norm.ppf(level) * error),
        (False, posterior.ppf(level)),
    ):
        result = caltol.tolerance_interval(
            X, 0.9, 0.85, side=side, method=caltol.BqrAl(sandwich, sigma, prior)
        )
        assert getattr(result, side) == pytest.approx(expected, abs=1e-5)
        assert "uncalibrated" in result.notes[0]


def gain(gamma):
    return special.erfcx(abs(gamma) / np.sqrt(2))


def extended_laplace(tau, gamma, points):
    """The density, by integrating the asymmetric Laplace over the half-normal variable."""
    p = (gamma < 0) + (tau - (gamma < 0)) / gain(gamma)
    s = np.linspace(0, 7, 351)
    error = points[:, None] - abs(gamma) / ((gamma > 0) - p) * s
    return integrate.trapezoid(
        p * (1 - p) * np.exp(-error * (p - (error < 0))) * 2 * stats.norm.pdf(s), s
    )


def ext_al_quantile(tau, level):
    low, high = (optimize.brentq(lambda g, to=to: gain(g) - to, 0, 100) for to in (1 - tau, tau))
    edges = np.linspace(-low, high, 81)
    centre = np.quantile(X, tau)
    q = np.linspace(centre - 6, centre + 6, 241)
    sigma = np.geomspace(0.03, 8, 70)
    standard = (X - q[:, None, None]) / sigma[:, None]
    points = np.sinh(np.linspace(-6.5, 6.5, 1201))
    marginal = np.zeros_like(q)
    for gamma in (edges[1:] + edges[:-1]) / 2:
        log_density = np.log(extended_laplace(tau, gamma, points) + 1e-300)
        likelihood = np.exp(np.interp(standard, points, log_density).sum(axis=2)) / sigma ** len(X)
        marginal += likelihood @ (stats.invgamma(2, scale=2).pdf(sigma) * sigma)
    below = integrate.cumulative_trapezoid(
        marginal * stats.norm(centre, np.sqrt(10)).pdf(q), q, initial=0
    )
    return np.interp(level, below / below[-1], q)


@pytest.mark.parametrize(
    ("side", "content", "tau", "level"),
    [("upper", 0.9, 0.9, 0.9), ("lower", 0.75, 0.25, 0.1), ("upper", 0.5, 0.5, 0.9)],
)
def test_ext_al(side, content, tau, level):
    result = caltol.tolerance_interval(
        X, content, 0.9, side=side, method=caltol.ExtAl(draws=60_000)
    )
    assert getattr(result, side) == pytest.approx(ext_al_quantile(tau, level), abs=0.025)
    assert result.effective_sample_size > 5000
    assert "uncalibrated" in result.notes[0]
