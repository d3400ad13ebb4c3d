"""The default method: its definition, its confidence, ties, and what it tells the user."""

import numpy as np
import pytest
from scipy import stats

import caltol
from caltol import tolerance_interval
from coverage_grid import FORMS, Cell, simulate
from shapes import LUMPED, OTHER, OUTSIDE, REFERENCE, SHAPES


@pytest.mark.parametrize("n", [2, 7, 25, 512, 513, 40_000])
@pytest.mark.parametrize("shape", ["normal", "Pareto(2)", "0.85 N(0, 1) + 0.15 N(6, 1)"])
@pytest.mark.filterwarnings("ignore:This is a deep")
def test_each_end_is_a_posterior_quantile_at_its_eta(n, shape, rng):
    x = SHAPES[shape].rvs(n, rng)
    upper = tolerance_interval(x, 0.85, 0.9, side="upper")
    assert upper.upper == pytest.approx(
        caltol.gibbs_posterior(x, 0.85, upper.eta).ppf(0.9), rel=1e-10
    )
    both = tolerance_interval(x, 0.8, 0.81, tails=(0.05, 0.85))
    assert both.lower == pytest.approx(
        caltol.gibbs_posterior(x, 0.05, both.eta[0]).ppf(0.1), rel=1e-10
    )
    assert both.upper == pytest.approx(
        caltol.gibbs_posterior(x, 0.85, both.eta[1]).ppf(0.9), rel=1e-10
    )


def test_a_posterior_wider_than_its_first_window(rng):
    """One big gap makes the scale large, so the posterior spreads over a dense cluster."""
    x = np.concatenate([rng.random(9000) * 1e-3, 1 + rng.random(1000) * 1e-3])
    result = tolerance_interval(x, 0.9, 0.9, side="upper")
    assert result.upper == pytest.approx(
        caltol.gibbs_posterior(x, 0.9, result.eta).ppf(0.9), rel=1e-10
    )


def test_eta_tends_to_the_papers_optimum():
    x = stats.norm.ppf((np.arange(1_000_000) + 0.5) / 1_000_000)
    optimum = stats.norm.pdf(stats.norm.ppf(0.9)) / (0.9 * 0.1)
    assert tolerance_interval(x, 0.9, 0.9, side="upper").eta == pytest.approx(optimum, rel=0.06)


@pytest.mark.parametrize(
    "shape", [name for name, shape in SHAPES.items() if shape.family not in (OUTSIDE, LUMPED)]
)
@pytest.mark.parametrize(
    ("n", "content", "confidence"),
    [(5, 0.9, 0.8), (20, 0.95, 0.95), (75, 0.9, 0.9), (210, 0.9, 0.8)],
)
def test_a_slice_of_the_coverage_benchmark(shape, n, content, confidence):
    for outcome in simulate(shape, [Cell(n, content, confidence, form) for form in FORMS], 4000):
        assert outcome.wrong <= 1 - confidence + 0.015 + 2 * outcome.error, outcome
        assert outcome.refused <= (0.03 if n == 5 else 0.005), outcome
        if n == 210 and SHAPES[shape].family in (REFERENCE, OTHER):
            assert outcome.covered <= confidence + 0.02 + 2 * outcome.error, outcome


@pytest.mark.parametrize(
    ("n", "content", "normal", "pareto"),
    [(22, 0.9, 2.02, 6.5), (45, 0.95, 2.31, 9.4), (230, 0.99, 2.87, 21)],
)
def test_it_is_not_bought_with_width(n, content, normal, pareto):
    cell = [Cell(n, content, 0.9, "upper")]
    assert simulate("normal", cell, 50_000)[0].mean <= normal
    assert simulate("Pareto(2)", cell, 50_000)[0].mean <= pareto


def test_light_tails_are_shorter_and_hold_on_their_shapes():
    methods = {"heavy": "gibbs", "light": caltol.Gibbs(caltol.Pivotal("light"))}
    study = caltol.coverage_study(
        stats.laplace(), 20, side="upper", methods=methods, repetitions=10_000
    )
    assert study["light"].content_coverage > 0.94
    assert study["light"].mean < 0.9 * study["heavy"].mean


@pytest.mark.parametrize(("content", "confidence"), [(0.2, 0.9), (0.9, 0.6), (0.9, 0.3)])
def test_unusual_levels_hold(content, confidence):
    study = caltol.coverage_study(
        stats.gamma(2), 60, content, confidence, side="upper", repetitions=5000
    )
    assert study["gibbs"].content_coverage > confidence - 0.025


@pytest.mark.parametrize("n", [12, 30, 120])
def test_the_limit_grows_with_the_request(n, rng):
    x = rng.lognormal(size=(n, 50))
    by_content = np.array(
        [tolerance_interval(x, p, 0.9, side="upper").upper for p in np.linspace(0.7, 0.97, 28)]
    )
    by_confidence = np.array(
        [tolerance_interval(x, 0.9, g, side="upper").upper for g in np.linspace(0.8, 0.98, 10)]
    )
    for limits in (by_content, by_confidence):
        assert (limits > 0.99 * np.maximum.accumulate(limits)).all()


def test_it_says_how_far_to_trust_it(potency, rng):
    result = tolerance_interval(potency)
    assert result.extrapolated
    assert "extrapolates beyond the data; a distribution-free answer needs 93" in result.notes[0]
    assert "not distribution-free" in " ".join(str(result).split())
    x = rng.normal(size=1000)
    ample = tolerance_interval(x)
    lower, upper = tolerance_interval(x, method="wilks")
    assert (ample.extrapolated, ample.notes) == (False, ())
    assert f"(Wilks): {lower:.5g} to {upper:.5g}" in ample.summary()


def test_only_deep_extrapolation_warns(potency):
    with pytest.warns(caltol.CoverageWarning, match="deep extrapolation.*4742"):
        tolerance_interval(potency, 0.999)
    assert tolerance_interval(potency, 0.99).extrapolated
    assert tolerance_interval(potency[:5], 0.95).extrapolated


def test_the_thinner_tail_decides_what_is_deep(rng):
    for n in (25, 200):
        with pytest.warns(caltol.CoverageWarning, match="deep extrapolation.*thinner tail"):
            tolerance_interval(rng.normal(size=n), tails=(0.0001, 0.9501))
    assert "deep" not in str(tolerance_interval(rng.normal(size=25), tails=(0.01, 0.96)))


def test_where_no_rate_suits_wilks_answers(rng):
    x = rng.normal(size=10)
    result = tolerance_interval(x, 0.5, 0.5, side="upper")
    assert result.upper == np.sort(x)[5]
    assert result.achieved_confidence == pytest.approx(stats.binom.cdf(5, 10, 0.5))
    assert "No learning rate suits" in result.notes[0]
