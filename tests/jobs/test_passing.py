import math

import pytest
from scipy import stats

import caltol

NORMAL = stats.norm()


def exact_chance(n, high):
    """Of a normal upper limit at 0.95/0.95."""
    factor = stats.nct.ppf(0.95, n - 1, stats.norm.ppf(0.95) * math.sqrt(n))
    return stats.nct.sf(factor, n - 1, high * math.sqrt(n))


@pytest.mark.parametrize(("n", "high"), [(30, 2.6), (8, 3.0), (200, 1.9)])
def test_the_chance_is_the_noncentral_t(n, high):
    chance = caltol.chance_of_passing(NORMAL, n, high=high, method="normal")
    assert 0 < chance.error < 0.01
    assert chance == pytest.approx(exact_chance(n, high), abs=4 * chance.error)


def test_wilks_passes_when_every_value_does():
    chance = caltol.chance_of_passing(stats.uniform(), 59, high=0.99, method="wilks")
    assert chance == pytest.approx(0.99**59, abs=4 * chance.error)


def test_the_size_reaches_the_chance():
    size = caltol.sample_size_to_pass(NORMAL, high=2.3, chance=0.9, method="normal")
    assert size.chance >= 0.9
    assert exact_chance(size, 2.3) == pytest.approx(0.9, abs=0.02)


@pytest.mark.parametrize(
    ("bounds", "cause"), [((None, 1.5), "itself does not meet"), ((-1.8, 9), "off centre")]
)
def test_a_hopeless_population_is_named_at_once(bounds, cause):
    with pytest.raises(ValueError, match=cause):
        caltol.sample_size_to_pass(NORMAL, *bounds)
    assert cause in caltol.chance_of_passing(NORMAL, 10, *bounds).notes[0]


def test_bad_arguments_are_named():
    with pytest.raises(TypeError, match="distribution"):
        caltol.chance_of_passing([1, 2, 3], 10, high=3)
    with pytest.raises(ValueError, match="n must"):
        caltol.chance_of_passing(NORMAL, 10**6, high=3)
    with pytest.raises(ValueError, match="chance must"):
        caltol.sample_size_to_pass(NORMAL, high=3, chance=80)
