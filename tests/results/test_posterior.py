"""The exact posteriors against quadrature."""

import numpy as np
import pytest
from scipy import stats

import caltol
import oracle
from caltol import NormalPrior, UniformPrior

DATA = {
    "smooth": np.random.default_rng(1).gamma(2, size=20),
    "tied": np.array([1.0, 1, 2, 2, 2, 3, 5, 5]),
    "two": np.array([0.5, 2.0]),
}


@pytest.mark.parametrize("name", DATA)
@pytest.mark.parametrize(("tau", "eta"), [(0.9, 1.5), (0.5, 0.05), (0.25, 8.0)])
@pytest.mark.parametrize(
    "prior", [None, NormalPrior(3, 0.7), NormalPrior(0, 1e6), UniformPrior(1.2, 2.6)]
)
def test_one_quantile(name, tau, eta, prior):
    x = DATA[name]
    expected = oracle.Single(x, tau, eta, prior)
    posterior = caltol.gibbs_posterior(x, tau, eta, prior)
    levels = np.array([0.001, 0.2, 0.5, 0.9, 0.999])
    points = expected.ppf(levels)
    tolerance = 1e-4 * np.ptp(points)
    assert posterior.ppf(levels) == pytest.approx(points, abs=tolerance)
    assert posterior.cdf(points) == pytest.approx(levels, abs=1e-4)
    assert posterior.mean() == pytest.approx(expected.mean, abs=tolerance)
    assert posterior.pdf(points) == pytest.approx(
        np.interp(points, expected.grid, expected.density), rel=1e-3
    )


@pytest.mark.parametrize("name", DATA)
@pytest.mark.parametrize(
    ("taus", "eta"), [((0.05, 0.95), 2.0), ((0.25, 0.75), 0.05), ((0.5, 0.6), 1.0)]
)
@pytest.mark.parametrize(
    "priors",
    [
        (None, None),
        (UniformPrior(0.7, 4), UniformPrior(0, 3)),
        (NormalPrior(2, 1), NormalPrior(2.5, 0.5)),
        (NormalPrior(2, 0.2), None),
        (UniformPrior(1.5, 2.5), NormalPrior(2, 2)),
        (None, NormalPrior(2, 0.1)),
    ],
)
def test_ordered_pair(name, taus, eta, priors):
    x = DATA[name]
    expected = oracle.Pair(x, taus, eta, priors)
    posterior = caltol.gibbs_posterior(x, taus, eta, priors)
    limits = expected.symmetric(0.9)
    tolerance = 1e-4 * np.ptp(limits)
    assert posterior.mean() == pytest.approx(expected.mean, abs=tolerance)
    assert posterior.ppf(0.9) == pytest.approx(limits, abs=tolerance)
    assert posterior.cdf(*expected.mean) == pytest.approx(expected.cdf(*expected.mean), abs=1e-4)
    height = np.prod(
        [
            np.interp(q, one.grid, one.density)
            for q, one in zip(expected.mean, (expected.lower, expected.upper), strict=True)
        ]
    )
    assert posterior.pdf(*expected.mean) == pytest.approx(height / expected.total, rel=1e-3)
    assert posterior.pdf(3, 2) == 0
    fitted = caltol.tolerance_interval(
        x, taus[1] - taus[0], 0.9, tails=taus, method=caltol.Gibbs(eta, prior=priors)
    )
    assert tuple(fitted) == pytest.approx(limits, abs=tolerance)


def test_draws_follow_the_posterior():
    posterior = caltol.gibbs_posterior(DATA["smooth"], 0.9, 1.5)
    assert stats.kstest(posterior.sample(20_000), posterior.cdf).pvalue > 1e-3
    assert np.array_equal(posterior.sample(5, seed=3), posterior.sample(5, seed=3))
    joint = caltol.gibbs_posterior(DATA["smooth"], (0.4, 0.6), 0.1)
    draws = joint.sample(50_000)
    assert (draws[:, 0] < draws[:, 1]).all()
    lower, upper = joint.ppf(0.8)
    assert np.mean((draws[:, 0] >= lower) & (draws[:, 1] <= upper)) == pytest.approx(0.8, abs=0.008)


def test_far_tails_are_exact():
    """For one value, the posterior is an asymmetric Laplace distribution."""
    posterior = caltol.gibbs_posterior([0.0], 0.3, 2.0)
    assert posterior.cdf(-400) == pytest.approx(0.7 * np.exp(-0.6 * 400), rel=1e-10)
    assert posterior.ppf(1e-200) == pytest.approx(np.log(1e-200 / 0.7) / 0.6)
    assert posterior.ppf([0, 1]).tolist() == [-np.inf, np.inf]


def test_a_prior_far_from_the_data():
    """Beyond the data the loss is linear, so it only shifts the normal prior."""
    x = DATA["smooth"]
    posterior = caltol.gibbs_posterior(x, 0.9, 1.0, NormalPrior(1000, 2))
    assert posterior.ppf(0.9) == pytest.approx(stats.norm(1000 - 2 * 4, 2).ppf(0.9), abs=1e-9)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([1, np.nan], 0.5, 1), "x contains NaN"),
        (([], 0.5, 1), "x is empty"),
        (([[1, 2], [3, 4]], 0.5, 1), "one sample"),
        (([1, 2], 90, 1), "tau.*0.9"),
        (([1, 2], (0.9, 0.1), 1), "tau must be in increasing order"),
        (([1, 2], 0.5, 0), "eta must be positive"),
        (([1, 2], (0.1, 0.9), 1, NormalPrior(0, 1)), "prior must be a pair"),
        (([1, 2], (0.1, 0.9), 1, (UniformPrior(5, 6), UniformPrior(0, 1))), "no room"),
        (([1, 2], (0.1, 0.9), 1, (NormalPrior(9, 0.1), NormalPrior(-9, 0.1))), "no room"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(ValueError, match=message):
        caltol.gibbs_posterior(*arguments)
