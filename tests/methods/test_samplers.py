"""MCMC against the exact posterior."""

import numpy as np
import pytest

import caltol
from caltol import Gibbs, NormalPrior, UniformPrior, tolerance_interval

SAMPLERS = pytest.mark.parametrize("sampler", ["slice", "metropolis"])


@SAMPLERS
@pytest.mark.parametrize("prior", [None, NormalPrior(300, 100), UniformPrior(500, 600)])
def test_one_quantile(sampler, prior, lead):
    method = Gibbs(0.0034, sampler, prior, draws=40_000)
    result = tolerance_interval(lead, 0.75, 0.85, side="upper", method=method)
    assert caltol.gibbs_posterior(lead, 0.75, 0.0034, prior).cdf(result.upper) == pytest.approx(
        0.85, abs=0.015
    )
    assert 3000 < result.effective_sample_size <= 40_000


@SAMPLERS
@pytest.mark.parametrize(
    ("content", "eta", "prior"),
    [
        (0.95, 3.4, None),
        (0.2, 0.02, None),  # here the order constraint and the Jacobian matter
        (0.8, 0.5, (NormalPrior(96, 1), UniformPrior(90, 104))),
        (0.5, 0.5, (UniformPrior(106, 110), UniformPrior(90, 108))),
    ],
)
@pytest.mark.filterwarnings("ignore:The sample contradicts")  # as a narrow prior makes it
def test_pair(sampler, content, eta, prior, potency):
    exact = tolerance_interval(potency, content, 0.9, method=Gibbs(eta, prior=prior))
    drawn = tolerance_interval(
        potency, content, 0.9, method=Gibbs(eta, sampler, prior, draws=100_000)
    )
    assert tuple(drawn) == pytest.approx(tuple(exact), abs=0.02 * (exact.upper - exact.lower))
    assert exact.effective_sample_size is None


@SAMPLERS
@pytest.mark.parametrize("unit", [1e-150, 1e150])
@pytest.mark.parametrize("side", ["upper", "two-sided"])
def test_widths_follow_the_data(sampler, unit, side, potency):
    exact = tolerance_interval(potency, side=side, method=Gibbs(3.4))
    drawn = tolerance_interval(
        potency * unit, side=side, method=Gibbs(3.4 / unit, sampler, draws=20_000)
    )
    assert drawn.upper / unit == pytest.approx(exact.upper, abs=0.25)


@SAMPLERS
def test_effective_sample_size_matches_the_scatter(sampler, potency):
    copies = np.tile(potency, (400, 1))
    result = tolerance_interval(
        copies, 0.5, 0.5, side="upper", method=Gibbs(0.3, sampler, draws=2000), axis=1
    )
    levels = caltol.gibbs_posterior(potency, 0.5, 0.3).cdf(result.upper)
    assert 0.5 < 0.25 / levels.var() / result.effective_sample_size.mean() < 2


@SAMPLERS
@pytest.mark.parametrize("side", ["upper", "two-sided"])
def test_samplers_drive_the_bootstrap(sampler, side, potency):
    grid = caltol.GridSearch([0.05, 0.5, 3.0, 30.0], resamples=300)
    exact, drawn = (
        tolerance_interval(potency, 0.8, 0.8, side=side, method=method).calibration.coverage
        for method in (Gibbs(grid), Gibbs(grid, sampler, draws=1500, burn_in=200))
    )
    assert drawn == pytest.approx(exact, abs=0.04)
