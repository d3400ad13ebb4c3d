"""Bands whose spread is a power of x or of the trend, and changes tenfold or more."""

import pickle

import numpy as np
import pytest
from scipy import stats

from caltol import tolerance_band

pytestmark = pytest.mark.filterwarnings("ignore::caltol.CoverageWarning")

LEVELS = np.repeat([1, 2, 5, 10, 20, 50, 100.0], 6)
EVEN = np.linspace(5, 100, 40)


def worst_coverage(bands, at, centre, spread):
    lower, upper = stats.norm.cdf([band(at) for band in bands], centre, spread).swapaxes(0, 1)
    return (upper - lower >= 0.9).mean(axis=0).min()


@pytest.mark.parametrize(
    ("x", "centre", "power", "trend"),
    [
        (LEVELS, LEVELS, 1, "linear"),
        (EVEN, 105 - EVEN, 1, "linear"),
        (EVEN, EVEN, 2, "linear"),
        (EVEN, 3 + (EVEN - 40) ** 2 / 40, 1, 2),
    ],
)
def test_a_power_of_the_trend_is_covered(rng, x, centre, power, trend):
    spread = (centre / 100) ** power
    samples = rng.normal(centre, spread, (300, len(x)))
    bands = (tolerance_band(x, y, 0.9, 0.9, trend=trend) for y in samples)
    assert worst_coverage(bands, x, centre, spread) > 0.86


def test_with_non_detects(rng):
    x = np.linspace(5, 100, 100)
    bands = (
        tolerance_band(x, np.maximum(y, 8), 0.9, 0.9, side="upper", censored=y < 8)
        for y in rng.normal(x, x / 5, (200, 100))
    )
    assert worst_coverage(bands, x, x, x / 5) > 0.86


def test_with_two_covariates(rng):
    x = np.column_stack([np.linspace(5, 100, 100), rng.uniform(0, 10, 100)])
    centre = x.sum(axis=1)
    bands = (tolerance_band(x, y, 0.9, 0.9) for y in rng.normal(centre, centre / 20, (200, 100)))
    assert worst_coverage(bands, x, centre, centre / 20) > 0.8


def test_a_long_sample_rules_out_the_wrong_powers(rng):
    x, at = np.linspace(0, 1, 5000), np.linspace(0, 1, 9)
    upper = tolerance_band(x, rng.normal(0, 50**x), 0.9, 0.9, side="upper")(at)[1]
    assert upper / 50**at == pytest.approx(stats.norm.ppf(0.9), rel=0.25)


def test_it_moves_with_units_and_direction_and_is_stored(rng):
    y = rng.normal(EVEN, EVEN / 20)
    band = tolerance_band(EVEN, y)
    moved = tolerance_band(7 - 3 * EVEN[::-1], 1e3 * y[::-1] + 50)
    np.testing.assert_allclose((np.array(moved(7 - 3 * EVEN)) - 50) / 1e3, band(EVEN), rtol=1e-6)
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(band))(EVEN), band(EVEN))


def test_the_notes_do_not_offer_one_spread_or_a_spline(rng):
    notes = " ".join(
        note
        for y in rng.normal(LEVELS, LEVELS / 20, (10, len(LEVELS)))
        for note in tolerance_band(LEVELS, y, 0.9, 0.9).notes
    )
    assert "try logarithms of x and y" in notes
    assert "of one spread" not in notes
    assert "Try a spline" not in notes
