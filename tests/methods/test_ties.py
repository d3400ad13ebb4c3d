"""The default on rounded, tied and lumped data."""

from decimal import Decimal

import numpy as np
import pytest
from scipy import stats

import caltol
from caltol import tolerance_interval
from coverage_grid import Cell, simulate
from shapes import SHAPES, two_figures

pytestmark = pytest.mark.filterwarnings("ignore:.*could not be fitted:caltol.CoverageWarning")

WHOLE = [100, 102, 100, 104, 101, 103, 98, 100, 98, 103, 101, 99, 99, 101, 99, 98, 101, 105, 100]
WHOLE += [99, 98, 97, 101, 102, 100]


def typed(counts, step):
    """The doubles that these multiples of a step give when they are typed."""
    table = {count: float(Decimal(int(count)) * Decimal(step)) for count in np.unique(counts)}
    return np.vectorize(table.get)(counts)


def test_a_limit_on_the_grid_meets_that_bound():
    result = tolerance_interval(WHOLE)
    assert (*result, result.within(90, 110), result.within(94, 110)) == (94, 110, True, True)


@pytest.mark.parametrize(
    "step", ["1", "0.1", "0.01", "0.25", "0.0009765625", "2.54", "50", "1e-7", "1e-30"]
)
@pytest.mark.parametrize("n", [25, 150, 3000])
@pytest.mark.parametrize("form", ["typed", "multiplied", "float32", "net", "net float32"])
def test_a_limit_on_the_grid_is_the_typed_double(step, n, form, rng):
    counts = rng.normal(100, 2, (60, n)).round()
    tare = rng.integers(2000, 3000, counts.shape)
    kind = np.float32 if "32" in form else float
    if "net" in form:
        x = typed(counts + tare, step).astype(kind) - typed(tare, step).astype(kind)
    else:
        x = counts * float(step) if form == "multiplied" else typed(counts, step).astype(kind)
    plain, found = (tolerance_interval(one, axis=1) for one in (counts, x))
    expected, limits = np.array(tuple(plain)), np.array(tuple(found))
    on_grid = expected == expected.round()
    assert on_grid.mean() > 0.3
    digits = typed(expected, step)
    held = digits.astype(kind)
    both = np.array([np.minimum(digits, held)[0], np.maximum(digits, held)[1]])
    # So small a float32 is held only where the sample has it.
    assert ((limits == both) | ((limits == digits) & (step == "1e-30")))[on_grid].all()
    assert limits / float(step) == pytest.approx(expected, abs=0.02)
    assert np.array_equal(found.extrapolated, plain.extrapolated)


def test_a_decimal_point_of_a_grid_of_thirds(rng):
    sums = rng.normal(300, 4, (400, 25)).round()
    whole, thirds = (tolerance_interval(x, axis=1).upper for x in (sums, sums / 3))
    assert (thirds >= whole / 3 - 1e-12 * (whole != whole.round())).all()
    assert np.array_equal(thirds[whole % 3 == 0], whole[whole % 3 == 0] / 3)


@pytest.mark.parametrize("method", ["gibbs", "wilks"])
@pytest.mark.parametrize("options", [{}, {"groups": [1] * 200}])
def test_float32_meets_its_own_typed_bounds(method, options):
    x = np.repeat(np.float32([9.9, 10, 10.1]), [60, 80, 60])  # they hold 9.8999996 and 10.1000004
    for low, high in ((9.9, 10.1), (x.min(), x.max())):
        assert tolerance_interval(x, method=method, **options).within(low, high)
        bounded = tolerance_interval(x, method=method, support=(low, high), **options)
        assert tuple(bounded) == (float(x.min()), float(x.max()))
        assert not bounded.extrapolated
    assert not tolerance_interval(x, method=method, **options).within(9.9, 10.099999)
    with pytest.raises(ValueError, match="outside the stated support"):
        tolerance_interval(x, method=method, support=(9.9, 10.099999))


@pytest.mark.parametrize("stray", [100.33, 102.5, 103.01, 104.9, 96.2])
def test_one_value_off_the_grid_changes_little(stray, rng):
    x = rng.normal(100, 2, (2000, 25)).round()
    x[:, 0] = round(stray)
    clean = tolerance_interval(x, axis=1)
    x[:, 0] = stray
    found = tolerance_interval(x, axis=1)
    assert np.isnan(found.upper).mean() < 0.002
    assert np.nanmean(found.upper - found.lower) == pytest.approx(
        np.mean(clean.upper - clean.lower), rel=0.06
    )


@pytest.mark.parametrize("n", [15, 22, 45, 60, 600])
@pytest.mark.parametrize(
    ("population", "content"),
    [
        (two_figures(8.8, 0.15), 0.89),
        (two_figures(9.6, 0.055), 0.95),
        (SHAPES["root of Poisson(4)"], 0.99),
        (stats.geom(0.5), 0.94),
    ],
)
def test_coarse_data_are_answered_and_covered(n, population, content):
    for side in ("upper", "lower"):
        row = caltol.coverage_study(population, n, content, 0.9, side=side, repetitions=2000)
        assert row["gibbs"].content_coverage > 0.885  # a refusal is not covered
        assert row["gibbs"].failures < 40


def test_two_distinct_values_are_no_grid():
    with pytest.raises(ValueError, match="no usable scale.*needs 59 values"):
        tolerance_interval([0] * 19 + [0.05], side="upper")
    assert tolerance_interval([0] * 58 + [0.05], side="upper").upper == 0.05


@pytest.mark.parametrize(("n", "least_answered"), [(30, 0.3), (45, 0.6), (100, 1)])
def test_mostly_zeros_are_refused_or_right(n, least_answered):
    (outcome,) = simulate("90% zeros, else lognormal", [Cell(n, 0.95, 0.95, "upper")], 10_000)
    assert outcome.wrong <= 0.05
    assert 1 - outcome.refused >= least_answered


@pytest.mark.parametrize("digits", [4, 5, 9])
@pytest.mark.parametrize("far", [[0], [0, 0], [-1e300], [0, 5e6]])
@pytest.mark.parametrize("n", [40, 2000])
def test_a_far_value_at_the_other_end_does_not_matter(digits, far, n, rng):
    x = 1e7 + rng.normal(0, 1e-4, n).round(digits)
    near, found = (
        tolerance_interval([*x, *others], side="upper") for others in ([x.min()] * len(far), far)
    )
    assert found.upper - 1e7 == pytest.approx(near.upper - 1e7, abs=1e-6)


def test_equal_values_get_wilks_or_the_number_that_he_needs():
    result = tolerance_interval([0.05] * 1000)
    assert tuple(result) == (0.05, 0.05)
    assert "Wilks's order statistics" in result.notes[0]
    with pytest.raises(ValueError, match="constant.*needs 59 values"):
        tolerance_interval([0.05] * 8, side="upper")
    with pytest.raises(ValueError, match="constant.*wilks has an answer"):
        tolerance_interval([0.05] * 59, side="upper", method="normal")
    assert tolerance_interval([0] * 8, side="lower", support=(0, None)).lower == 0


def test_ties_everywhere_near_the_quantile_give_order_statistics(rng):
    x = rng.poisson(4, 50_000)
    result = tolerance_interval(x, 0.9, 0.95)
    assert tuple(result) == tuple(tolerance_interval(x, 0.9, 0.95, method="wilks"))
    assert "no usable scale" in result.notes[0]
    assert result.achieved_confidence >= 0.95


def test_a_lump_with_too_few_values_is_refused_unless_it_is_the_support(rng):
    x = np.concatenate([np.zeros(10), rng.exponential(size=15)])
    with pytest.raises(ValueError, match="ties.*no usable scale.*support"):
        tolerance_interval(x)
    result = tolerance_interval(x, support=(0, None))
    assert result.lower == 0 < x.max() < result.upper


def test_rounding_noise_does_not_hide_ties(rng):
    exact = rng.poisson(4, (300, 30)) / 10
    offsets = rng.integers(1, 900, exact.shape) / 10
    noisy = (exact + offsets) - offsets
    assert not np.array_equal(exact, noisy)
    first, second = (tolerance_interval(x, 0.9, 0.9, side="upper", axis=1) for x in (exact, noisy))
    assert second.upper == pytest.approx(first.upper)
    assert "read as rounding" in " ".join(first.notes)


def test_a_lump_at_one_end_leaves_the_other_its_own_limit(rng):
    x = np.concatenate([np.zeros(40), rng.exponential(size=80)])
    result, bounded = tolerance_interval(x), tolerance_interval(x, support=(0, None))
    assert tuple(result) == tuple(bounded)
    assert result.ranks is None


@pytest.mark.parametrize("marks", [{"lots": np.arange(60) % 12}, {"serial": True}], ids=list)
@pytest.mark.parametrize("mean", [0.1, 0.3])
@pytest.mark.parametrize("side", ["upper", "two-sided"])
def test_dependent_counts_are_answered_where_plain_ones_are(marks, mean, side, rng):
    x = rng.poisson(mean, (2000, 60))
    x = x[x.any(axis=1)]
    plain, found = (tolerance_interval(x, side=side, axis=1, **own) for own in ({}, marks))
    assert not np.isnan(found.upper[~np.isnan(plain.upper)]).any()
    assert np.mean(stats.poisson(mean).cdf(found.upper) < 0.95) < 0.05
