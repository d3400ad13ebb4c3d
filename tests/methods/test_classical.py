"""Normal theory and Hanson-Koopmans, against the toleranceinterval package and simulation."""

import numpy as np
import pytest
import toleranceinterval as ti
from scipy import integrate, special, stats

import caltol
from caltol import tolerance_interval


@pytest.mark.parametrize("n", [2, 5, 30, 700])
@pytest.mark.parametrize(("content", "confidence"), [(0.95, 0.95), (0.99, 0.8), (0.75, 0.99)])
@pytest.mark.parametrize("method", ["normal", "lognormal"])
def test_normal_theory(n, content, confidence, method, rng):
    x = rng.lognormal(sigma=0.2, size=n)
    one, two = getattr(ti.oneside, method), getattr(ti.twoside, method)
    limits = [
        tolerance_interval(x, content, confidence, side=side, method=method)
        for side in ("upper", "lower", "two-sided")
    ]
    assert limits[0].upper == pytest.approx(one(x, content, confidence)[0], rel=1e-7)
    assert limits[1].lower == pytest.approx(one(x, 1 - content, confidence)[0], rel=1e-7)
    assert tuple(limits[2]) == pytest.approx(two(x, content, confidence)[0], rel=1e-4)


@pytest.mark.parametrize("coverage", ["content", "quantile"])
@pytest.mark.parametrize(("n", "content"), [(3, 0.9), (20, 0.95), (12, 0.1)])
def test_normal_factors_are_exact(coverage, n, content):
    study = caltol.coverage_study(
        stats.norm(5, 2), n, content, 0.9, methods="normal", coverage=coverage, repetitions=40_000
    )
    assert getattr(study["normal"], f"{coverage}_coverage") == pytest.approx(0.9, abs=0.005)


def factor(n, content, confidence, **options):
    x = np.zeros(n)
    x[:2] = -1, 1
    (result,) = caltol.compare(x, content, confidence, methods="normal", **options).values()
    return result.upper / x.std(ddof=1)


LEVELS = [(0.95, 0.95), (0.1, 0.9), (0.5, 0.3), (0.9999, 0.99999), (0.9, 1e-4)]


@pytest.mark.parametrize("n", [2, 3, 10, 200, 4003, 100_000])
@pytest.mark.parametrize(("content", "confidence"), LEVELS)
def test_the_one_sided_factor_is_scipys_noncentral_t(n, content, confidence):
    expected = stats.nct.ppf(confidence, n - 1, special.ndtri(content) * n**0.5) / n**0.5
    assert factor(n, content, confidence, side="upper") == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("coverage", ["content", "quantile"])
@pytest.mark.parametrize("n", [2, 3, 10, 200, 4003, 100_000])
@pytest.mark.parametrize(("content", "confidence"), LEVELS)
def test_the_two_sided_factor_has_its_confidence_by_quadrature(coverage, n, content, confidence):
    k = factor(n, content, confidence, coverage=coverage)

    def miss(z):
        if coverage == "quantile":
            square = (z / n**0.5 + special.ndtri((1 + content) / 2)) ** 2
        else:
            square = special.chndtrix(content, 1, z**2 / n)
        return np.exp(-(z**2) / 2) * special.chdtr(n - 1, (n - 1) * square / k**2)

    missed = integrate.quad(miss, 0, 12, epsabs=0, epsrel=1e-11)[0] * (2 / np.pi) ** 0.5
    assert (missed, 1 - missed) == pytest.approx((1 - confidence, confidence), rel=1e-6)


@pytest.mark.parametrize("side", ["upper", "two-sided"])
def test_normal_factor_for_millions(side, rng):
    x = rng.normal(size=3_000_000)
    z = stats.norm.ppf(0.99 if side == "upper" else 0.995)
    factor = z + stats.norm.ppf(0.95) * np.sqrt(((side == "upper") + z**2 / 2) / len(x))
    upper = tolerance_interval(x, 0.99, 0.95, side=side, method="normal").upper
    assert upper == pytest.approx(x.mean() + factor * x.std(ddof=1), abs=2e-5)


@pytest.mark.parametrize(
    ("n", "rank", "content"),
    [
        (2, None, 0.9),
        (10, None, 0.99),
        (10, 4, 0.9),
        (6, 2, 0.99),
        (30, None, 0.9),
        (30, None, 0.99),
    ],
)
def test_hanson_koopmans(n, rank, content, rng):
    x = rng.normal(size=n)
    j = -1 if rank is None else rank - 1
    lower, upper = (
        tolerance_interval(x, content, 0.95, side=side, method=caltol.HansonKoopmans(rank))
        for side in ("lower", "upper")
    )
    # Its factor is slow to find, so one call gives the lower limits of x and of its mirror image.
    expected = ti.oneside.hanson_koopmans(np.array([x, -x]), 1 - content, 0.95, j=j)
    assert [lower.lower, -upper.upper] == pytest.approx(np.ravel(expected), rel=1e-4)


@pytest.mark.parametrize(
    ("n", "rank", "content"),
    [(8, None, 0.95), (8, 3, 0.95), (1500, None, 0.9999), (1500, 2, 0.9999)],
)
def test_hanson_koopmans_is_exact_on_the_exponential(n, rank, content):
    methods = {"hk": caltol.HansonKoopmans(rank)}
    study = caltol.coverage_study(
        stats.expon(), n, content, 0.9, side="upper", methods=methods, repetitions=10_000
    )
    assert study["hk"].content_coverage == pytest.approx(0.9, abs=0.01)


def test_hanson_koopmans_becomes_wilks(rng):
    x = rng.normal(size=200)
    result = tolerance_interval(x, side="upper", method="hanson-koopmans")
    assert result.upper == tolerance_interval(x, side="upper", method="wilks").upper
    assert "distribution-free" in result.summary()
