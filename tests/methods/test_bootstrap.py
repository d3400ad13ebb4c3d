"""The paper's calibrations against a bootstrap written in NumPy."""

import numpy as np
import pytest

import caltol
from caltol import Bootstrap, Gibbs, GridSearch, RobbinsMonro, tolerance_interval


def numpy_coverage(
    x,
    eta,
    content,
    confidence,
    side,
    coverage="content",
    tails=None,
    prior=None,
    quantile_method="linear",
    resamples=4000,
):
    drawn = np.random.default_rng(7).choice(x, (resamples, len(x)))
    lower, upper = tolerance_interval(
        drawn, content, confidence, side=side, tails=tails, method=Gibbs(eta, prior=prior), axis=1
    )
    if side == "two-sided" and coverage == "content":
        held = np.searchsorted(np.sort(x), upper, "right") - np.searchsorted(np.sort(x), lower)
        return np.mean(held >= np.ceil(content * len(x) - 1e-9))
    levels = tails or (
        ((1 - content) / 2, (1 + content) / 2) if side == "two-sided" else (1 - content, content)
    )
    low, high = np.quantile(x, levels, method=quantile_method)
    return np.mean((lower <= low) & (upper >= high))


@pytest.mark.parametrize("n", [20, 65, 1500])
@pytest.mark.parametrize(
    "request_",
    [
        {"side": "upper"},
        {"side": "lower"},
        {"side": "two-sided"},
        {"side": "two-sided", "coverage": "quantile"},
        {"side": "two-sided", "tails": (0.15, 0.95)},
        {"side": "two-sided", "coverage": "quantile", "tails": (0.05, 0.85)},
    ],
    ids=str,
)
def test_the_root_has_the_confidence(n, request_, rng):
    x = rng.gamma(2, size=n)
    result = tolerance_interval(x, 0.8, 0.9, method=Gibbs(Bootstrap(8000)), **request_)
    assert numpy_coverage(x, result.eta * 0.998, 0.8, 0.9, **request_) > 0.9 - 0.02
    assert numpy_coverage(x, result.eta * 1.002, 0.8, 0.9, **request_) < 0.9 + 0.02
    assert result.calibration.converged
    assert tuple(result) == tuple(
        tolerance_interval(x, 0.8, 0.9, method=Gibbs(result.eta), **request_)
    )


@pytest.mark.parametrize("side", ["upper", "two-sided"])
@pytest.mark.parametrize("n", [25, 3000])
def test_dropping_decided_resamples_changes_nothing(side, n, rng):
    x = rng.lognormal(size=n)
    result = tolerance_interval(x, 0.8, 0.9, side=side, method="gibbs-bootstrap")
    on_grid = tolerance_interval(
        x, 0.8, 0.9, side=side, method=Gibbs(GridSearch(result.calibration.eta))
    )
    assert on_grid.calibration.coverage == pytest.approx(result.calibration.coverage, abs=0.002)
    assert on_grid.eta == pytest.approx(result.eta, rel=0.02)


def test_vector_and_general_judges_agree(rng):
    """A uniform prior that excludes nothing takes the general path to the same posterior."""
    x = rng.normal(size=700)
    grid = GridSearch([1e-3, 0.1, 1, 3, 100])
    flat, wide = (
        tolerance_interval(x, 0.9, 0.9, side="lower", method=Gibbs(grid, prior=prior)).calibration
        for prior in (None, caltol.UniformPrior(-1e9, 1e9))
    )
    assert np.array_equal(flat.coverage, wide.coverage)


def test_calibration_with_a_prior(lead):
    prior = caltol.NormalPrior(500, 200)
    result = tolerance_interval(
        lead, 0.75, 0.85, side="upper", method=Gibbs(Bootstrap(4000), prior=prior)
    )
    assert numpy_coverage(lead, result.eta, 0.75, 0.85, "upper", prior=prior) == pytest.approx(
        0.85, abs=0.03
    )


@pytest.mark.parametrize("name", ["inverted_cdf", "hazen", "weibull", "median_unbiased"])
def test_quantile_methods(name, rng):
    x = rng.normal(size=31)
    result = tolerance_interval(x, 0.85, 0.9, side="upper", method=Gibbs(Bootstrap(8000, name)))
    assert numpy_coverage(x, result.eta, 0.85, 0.9, "upper", quantile_method=name) == pytest.approx(
        0.9, abs=0.025
    )


def test_it_says_that_it_under_covers(potency):
    result = tolerance_interval(potency, method="gibbs-bootstrap")
    assert "asymptotic and under-covers in small samples" in result.notes[0]
    assert "nominal" in result.summary()


def test_ties_can_make_every_rate_succeed():
    with pytest.warns(caltol.CoverageWarning, match="Every learning rate"):
        result = tolerance_interval(
            [1] * 5 + [2] * 25, 0.75, 0.9, side="upper", method="gibbs-bootstrap"
        )
    assert not result.calibration.converged


def test_grid_search(lead):
    etas = [0.1, 0.001, 0.0034, 0.02]
    result = tolerance_interval(lead, 0.75, 0.85, side="upper", method=Gibbs(GridSearch(etas)))
    assert (result.eta, result.calibration.eta.tolist()) == (0.0034, etas)
    with pytest.raises(caltol.CalibrationError, match="smaller etas"):
        tolerance_interval(lead, 0.75, 0.85, side="upper", method=Gibbs(GridSearch([1, 2])))
    with pytest.warns(caltol.CoverageWarning, match="beyond the grid"):
        tolerance_interval(lead, 0.75, 0.85, side="upper", method=Gibbs(GridSearch([1e-4, 1e-3])))


@pytest.mark.filterwarnings("ignore:Robbins-Monro has not converged")
@pytest.mark.parametrize("start", [2.8, None])
def test_robbins_monro_takes_the_papers_steps(start, rng):
    x = rng.normal(size=22)
    result = tolerance_interval(x, 0.9, 0.9, side="upper", method=Gibbs(RobbinsMonro(start)))
    path = result.calibration
    width = 0.9 * min(x.std(ddof=1), np.ptp(np.quantile(x, [0.25, 0.75])) / 1.34) * 22**-0.2
    density = np.mean(np.exp(-(((x - np.quantile(x, 0.9)) / width) ** 2) / 2)) / (
        width * np.sqrt(2 * np.pi)
    )
    assert path.eta[0] == pytest.approx(start or density / 0.09)
    steps = 0.5 / np.arange(2, 27) ** 0.75 * (path.coverage[:-1] - 0.9)
    assert np.diff(path.eta) == pytest.approx(steps * (1 if start else path.eta[0]))
    assert result.eta == path.eta[-1]


def test_robbins_monro_converges_to_the_bracketed_root(rng):
    x = rng.normal(size=300)
    root = tolerance_interval(x, 0.8, 0.9, side="upper", method=Gibbs(Bootstrap(20_000))).eta
    result = tolerance_interval(
        x, 0.8, 0.9, side="upper", method=Gibbs(RobbinsMonro(gain=10, iterations=300))
    )
    assert result.calibration.converged
    assert result.eta == pytest.approx(root, rel=0.1)


def test_robbins_monro_reports_a_drift_to_zero(lead):
    with pytest.warns(caltol.CoverageWarning, match="toward zero.*Bootstrap.*GridSearch"):
        result = tolerance_interval(lead, 0.75, 0.85, side="upper", method=Gibbs(RobbinsMonro(1.0)))
    assert not result.calibration.converged
    with pytest.raises(caltol.CalibrationError, match="zero.*Bootstrap"):
        tolerance_interval(
            lead, 0.75, 0.85, side="upper", method=Gibbs(RobbinsMonro(0.02, iterations=1))
        )
