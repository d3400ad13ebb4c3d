import math
import warnings

import numpy as np
import pytest
from scipy import optimize, stats

import caltol
from peers import studies

pytestmark = pytest.mark.filterwarnings("ignore::caltol.CoverageWarning")


def by_noncentral_t(x, high, confidence):
    n, t = len(x), (high - x.mean()) / x.std(ddof=1) * math.sqrt(len(x))
    z = optimize.brentq(lambda z: stats.nct.cdf(t, n - 1, z * math.sqrt(n)) - confidence, -1, 5)
    return stats.norm.cdf(z)


@pytest.mark.parametrize("high", [101, 104, 110, 114])
def test_one_normal_side_is_the_noncentral_t_bound(potency, high):
    expected = by_noncentral_t(potency, high, 0.9)
    above = caltol.conformance(potency, None, high, 0.9, method="normal")
    below = caltol.conformance(-potency, -high, None, 0.9, method="normal")
    logs = caltol.conformance(
        np.exp(potency / 50), None, np.exp(high / 50), 0.9, method="lognormal"
    )
    assert [above.share, below.share, logs.share] == pytest.approx([expected] * 3, abs=1e-4)


@pytest.mark.parametrize("outside", [0, 1, 7, 58])
def test_wilks_is_clopper_pearson(outside):
    found = caltol.conformance(np.arange(59.0), high=58.5 - outside, method="wilks")
    assert found.share == pytest.approx(stats.beta.ppf(0.05, 59 - outside, outside + 1))


@pytest.mark.parametrize("case", studies("conformance"))
def test_the_reference_shares(case, potency):
    if case["method"] == "wilks":
        x, high = np.arange(case["n"]), case["n"] - case["outside"] - 0.5
    else:
        x, high = potency, case["high"]
    found = caltol.conformance(x, None, high, case["confidence"], method=case["method"])
    assert found.share == pytest.approx(case["share"], abs=6e-5)


@pytest.mark.parametrize(
    "marks", ["plain", "rounded", "censored", "lots", "log", "normal", "gamma", "normal in lots"]
)
@pytest.mark.parametrize("low", [None, 2.0])
def test_the_share_reaches_the_content_just_when_the_verdict_is_within(rng, marks, low):
    x = rng.gamma(25, 0.4, size=(4 if marks == "lots" else 100, 20))
    options = {
        "censored": {"censored": x < 8},
        "lots": {"lots": np.arange(20) % 5},
        "log": {"transform": "log"},
        "normal": {"method": "normal"},
        "gamma": {"method": "gamma"},
        "normal in lots": {"method": "normal", "lots": np.arange(20) % 5},
    }.get(marks, {})
    x = {"rounded": x.round(), "censored": np.maximum(x, 8)}.get(marks, x)
    side = "upper" if low is None else "two-sided"
    shares = caltol.conformance(x, low, 17, axis=1, **options).share
    for content in (0.9, 0.95):
        within = caltol.tolerance_interval(x, content, side=side, axis=1, **options).within(low, 17)
        assert np.array_equal(shares >= content, within)


@pytest.mark.parametrize("population", [stats.t(3), stats.lognorm(1), stats.uniform()])
def test_the_bound_holds_at_its_confidence(rng, population):
    x = population.rvs((2000, 20), random_state=rng)
    shares = caltol.conformance(x, None, population.ppf(0.93), 0.9, axis=1).share
    assert np.mean(shares <= 0.93) > 0.88
    assert np.median(shares) > 0.75


def test_it_agrees_at_a_whole_percent_where_the_limit_jumps(rng):
    x = rng.normal(size=(100, 200)) + 6 * (rng.random((100, 200)) < 0.2)
    within = caltol.tolerance_interval(x, 0.88, side="upper", axis=1).within(None, 6.2)
    assert 0 < within.mean() < 1
    assert np.array_equal(caltol.conformance(x, high=6.2, axis=1).share >= 0.88, within)


def test_groups_are_found_alone(potency):
    groups = np.arange(25) % 2
    found = caltol.conformance(potency, 85, 115, groups=groups)
    assert found.share.tolist() == [
        caltol.conformance(potency[groups == each], 85, 115).share for each in (0, 1)
    ]
    assert found.to_frame().index.tolist() == [0, 1]


def test_the_statement_is_rounded_down(potency):
    text = " ".join(caltol.conformance(potency, high=110, method="normal").summary().split())
    assert "With 95% confidence, at least 93.9% of the population is within" in text


def test_a_share_too_small_to_resolve_is_said_to_be(potency):
    found = caltol.conformance(potency, high=80)
    assert found.share == 0
    assert "too small to resolve" in found.notes[0]


def test_a_sample_that_cannot_be_fitted_has_a_reason(potency):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        found = caltol.conformance(potency, 85, 115, groups=["a"] * 24 + ["b"])
    assert np.isnan(found.share).tolist() == [False, True]
    assert found.reasons[1]
    assert caught


@pytest.mark.parametrize("bounds", [(None, None), (110, 90), (math.nan, 1)])
def test_a_bad_specification_is_refused(potency, bounds):
    with pytest.raises(ValueError, match="specification"):
        caltol.conformance(potency, *bounds)
