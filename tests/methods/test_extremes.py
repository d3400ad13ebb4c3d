"""Extreme values give a right answer or a clear error."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import caltol
from caltol import Gibbs, tolerance_interval

pytestmark = pytest.mark.filterwarnings("ignore::caltol.CoverageWarning")

EQUIVARIANT = [
    "gibbs",
    Gibbs(caltol.Bootstrap(200)),
    Gibbs(caltol.RobbinsMonro(iterations=4, resamples=50)),
    "young-mathew",
    "normal",
]
ANY_METHOD = st.sampled_from(
    [
        *EQUIVARIANT,
        caltol.Wilks(False),
        "lognormal",
        "hanson-koopmans",
        "bqr-al",
        caltol.ExtAl(20, 5),
    ]
)
ETAS = st.integers(-12, 12).map(lambda power: 10.0**power)
FIXED = st.builds(
    Gibbs, ETAS, prior=st.sampled_from([None, caltol.NormalPrior(0, 1), caltol.UniformPrior(-1, 1)])
) | st.builds(
    Gibbs, ETAS, st.sampled_from(["slice", "metropolis"]), draws=st.just(50), burn_in=st.just(10)
)
SIDES = st.sampled_from(["upper", "lower", "two-sided"])
SAMPLES = st.builds(
    lambda seed, n: np.random.default_rng(seed).gamma(2, size=n),
    st.integers(0, 999),
    st.sampled_from([2, 3, 10, 25, 600]),
)


@pytest.mark.filterwarnings("error::RuntimeWarning")  # NumPy's too
@settings(max_examples=1500)
@given(
    st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=2, max_size=12),
    ANY_METHOD | FIXED,
    SIDES,
)
def test_any_floats_give_finite_limits_or_an_error(x, method, side):
    try:
        result = tolerance_interval(x, 0.8, 0.9, side=side, method=method)
    except (ValueError, caltol.CalibrationError) as error:
        message = str(error)
    else:
        assert result.lower <= result.upper
        assert np.isfinite(tuple(result)).tolist() == [side != "upper", side != "lower"]
        assert "confidence" in result.summary()
        return
    assert any(words in message for words in ("x cannot be fitted", "one-sided", "must be a pair"))


@given(SAMPLES, st.sampled_from(EQUIVARIANT), SIDES, st.sampled_from([2.0**-996, 2.0**990]))
def test_values_near_the_ends_of_the_range(x, method, side, unit):
    expected = tolerance_interval(x, 0.8, 0.9, side=side, method=method)
    scaled = tolerance_interval(x * unit, 0.8, 0.9, side=side, method=method)
    assert np.divide(tuple(scaled), unit) == pytest.approx(tuple(expected), rel=1e-9)


@given(SAMPLES, st.sampled_from([*EQUIVARIANT, Gibbs(2000.0)]), SIDES)
def test_a_large_offset_with_a_small_spread(x, method, side):
    moved = 1e9 + x / 1000
    expected = tolerance_interval(moved - 1e9, 0.8, 0.9, side=side, method=method)
    result = tolerance_interval(moved, 0.8, 0.9, side=side, method=method)
    assert np.subtract(tuple(result), 1e9) == pytest.approx(tuple(expected), abs=1e-6, rel=0.003)


@given(SAMPLES, SIDES)
def test_extreme_learning_rates(x, side):
    """A huge rate leaves the sample quantiles; a tiny one leaves tails that dwarf the data."""
    sharp = tolerance_interval(x, 0.777, 0.9, side=side, method=Gibbs(1e12))
    levels = (0.1115, 0.8885) if side == "two-sided" else (0.223, 0.777)
    for limit, quantile in zip(sharp, np.quantile(x, levels, method="inverted_cdf"), strict=True):
        assert np.isinf(limit) or limit == pytest.approx(quantile, abs=1e-9)
    vague = tolerance_interval(x, 0.777, 0.9, side=side, method=Gibbs(1e-12))
    point = tolerance_interval([0.0] * len(x), 0.777, 0.9, side=side, method=Gibbs(1.0))
    assert np.divide(tuple(vague), 1e12) == pytest.approx(tuple(point), rel=1e-6)


def test_one_wild_value_does_not_disturb_the_other_end(rng):
    x = rng.normal(size=60)
    for method in ("gibbs", Gibbs(2.0), Gibbs(caltol.GridSearch([0.5, 1, 2, 4, 400]))):
        near, far = (
            tolerance_interval([*x, wild], 0.9, 0.9, side="upper", method=method)
            for wild in (-1e3, -1e300)
        )
        assert far.upper == pytest.approx(near.upper)


def test_limits_whose_distance_overflows_are_both_stated():
    result = caltol.compare([-1e308, 1e308], 0.1, 0.5, methods="wilks")["wilks"]
    assert "lies between" in result.summary()
