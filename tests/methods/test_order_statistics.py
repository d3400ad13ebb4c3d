"""Wilks, Young-Mathew and planning, against SciPy."""

import pickle

import numpy as np
import pytest
from scipy import optimize, stats

import caltol
from caltol import tolerance_interval


def ranks(n):
    return np.random.default_rng(n).permutation(n) + 1.0


@pytest.mark.parametrize("n", [93, 131, 512, 513, 5000, 2_000_003])
@pytest.mark.parametrize(("content", "confidence"), [(0.95, 0.95), (0.5, 0.999), (0.1, 0.3)])
def test_wilks_ranks(n, content, confidence):
    distance = int(stats.binom.ppf(confidence, n, content)) + 1
    upper = tolerance_interval(ranks(n), content, confidence, side="upper", method="wilks")
    assert upper.upper == distance
    assert upper.achieved_confidence == pytest.approx(stats.binom.cdf(distance - 1, n, content))
    depth = (n + 1 - distance) // 2
    assert tuple(tolerance_interval(ranks(n), content, confidence, method="wilks")) == (
        depth,
        n + 1 - depth,
    )


def both_tails(n, tails, lower, upper):
    below = np.arange(lower, n + 1)
    above = stats.binom.sf(n - upper, n - below, (1 - tails[1]) / (1 - tails[0]))
    return stats.binom.pmf(below, n, tails[0]) @ above


@pytest.mark.parametrize("n", [150, 1000, 50_000])
@pytest.mark.parametrize("tails", [(0.1, 0.9), (0.02, 0.82), (0.15, 0.95)])
def test_wilks_for_both_quantiles(n, tails):
    result = tolerance_interval(
        ranks(n), 0.8, 0.9, method="wilks", coverage="quantile", tails=tails
    )
    lower, upper = map(int, result)
    assert result.achieved_confidence == pytest.approx(both_tails(n, tails, lower, upper))
    assert result.achieved_confidence >= 0.9 > both_tails(n, tails, lower + 2, upper - 2)
    if tails == (0.1, 0.9):
        assert lower + upper == n + 1
        assert both_tails(n, tails, lower + 1, upper - 1) < 0.9


def test_wilks_content_follows_unequal_tails():
    lower, upper = tolerance_interval(ranks(1000), 0.8, 0.9, method="wilks", tails=(0.05, 0.85))
    assert stats.binom.cdf(upper - lower - 1, 1000, 0.8) >= 0.9
    assert (1001 - upper) / lower == pytest.approx(3, rel=0.05)


def test_too_few_values_for_wilks(potency):
    with pytest.raises(caltol.SampleTooSmallError, match="25 values.*93") as caught:
        tolerance_interval(potency, method="wilks")
    assert pickle.loads(pickle.dumps(caught.value)).required == 93
    with pytest.warns(caltol.CoverageWarning, match="only 35.76%"):
        result = tolerance_interval(potency, method=caltol.Wilks(strict=False))
    assert tuple(result) == (potency.min(), potency.max())
    assert "With 35.76% confidence" in result.summary()


def test_young_mathew_warns_when_it_extrapolates(potency):
    with pytest.warns(caltol.CoverageWarning, match="extrapolates.*59"):
        assert tolerance_interval(potency, side="upper", method="young-mathew").extrapolated


@pytest.mark.filterwarnings("ignore:Young-Mathew extrapolates")
@pytest.mark.parametrize("n", [10, 200, 100_000])
def test_fractional_rank(n):
    rank = optimize.brentq(lambda v: stats.beta.sf(0.9, v, n + 1 - v) - 0.9, 1, n + 0.999)
    result = tolerance_interval(
        ranks(n), 0.9, 0.9, side="upper", method=caltol.YoungMathew("fractional")
    )
    assert result.upper == pytest.approx(rank, abs=1e-6)


def test_published_sample_sizes():
    """Those of the paper's two tables, and the familiar 59 and 93."""
    levels = [(0.9, 0.9), (0.95, 0.9), (0.99, 0.9), (0.95, 0.95)]
    assert [caltol.sample_size(*pair, side="upper") for pair in levels] == [22, 45, 230, 59]
    assert [caltol.sample_size(*pair) for pair in levels] == [38, 77, 388, 93]
    assert caltol.sample_size(0.5, 0.875, side="lower") == 3


@pytest.mark.parametrize(("side", "depth"), [("upper", 1), ("lower", 1), ("two-sided", 2)])
@pytest.mark.parametrize("content", [0.3, 0.95, 1 - 1e-8])
def test_planning_agrees_with_the_beta_distribution(side, depth, content):
    n = caltol.sample_size(content, 0.99, side=side)
    reached = caltol.achieved_confidence(n, content, side=side)
    assert reached == pytest.approx(stats.beta.sf(content, n + 1 - depth, depth), abs=1e-9)
    assert reached >= 0.99 > caltol.achieved_confidence(n - 1, content, side=side)
    assert 1 - caltol.achieved_content(n, reached, side=side) == pytest.approx(
        1 - content, rel=1e-6
    )


def test_planning_refuses_bad_arguments():
    with pytest.raises(ValueError, match="n must be from 2"):
        caltol.achieved_confidence(1, 0.9)
    with pytest.raises(TypeError, match="n must be a whole number"):
        caltol.achieved_content(2.5, 0.9)
    with pytest.raises(ValueError, match="confidence.*write 0.95"):
        caltol.sample_size(0.9, 95)
