"""What must hold for any sample."""

import numpy as np
import pytest

import caltol
from caltol import Gibbs, tolerance_interval

pytestmark = pytest.mark.filterwarnings("ignore::caltol.CoverageWarning")

STEADY = ["gibbs", caltol.Wilks(strict=False), "young-mathew", "normal", "hanson-koopmans"]
RESAMPLING = ["gibbs-bootstrap", Gibbs(caltol.RobbinsMonro())]
SIZES = [6, 25, 130, 700]


def sample(n, rounded=False):
    x = np.random.default_rng(n).gamma(3, size=n)
    return np.round(x * 4) / 4 if rounded else x


def sides(method):
    return ["upper", "lower"] + ["two-sided"] * (
        method not in ("hanson-koopmans", "bqr-al", "ext-al")
    )


def limits(x, method, side, **options):
    return np.array(tuple(tolerance_interval(x, 0.85, 0.9, side=side, method=method, **options)))


@pytest.mark.parametrize("method", STEADY + RESAMPLING, ids=str)
@pytest.mark.parametrize("n", SIZES)
@pytest.mark.parametrize(("unit", "origin"), [(1000, 0), (1e-6, 0), (1.8, 32), (1, -1e4)])
def test_limits_follow_a_change_of_unit_or_origin(method, n, unit, origin):
    for side in sides(method):
        for x in [sample(n)] + [sample(n, rounded=True)] * (
            method in STEADY and method != "young-mathew"
        ):
            moved = (limits(x * unit + origin, method, side) - origin) / unit
            assert moved == pytest.approx(limits(x, method, side), abs=1e-7)


@pytest.mark.parametrize(
    "method", [*STEADY, *RESAMPLING, Gibbs(2.0), "bqr-al", "lognormal"], ids=str
)
@pytest.mark.parametrize("n", SIZES)
def test_order_does_not_matter(method, n):
    x = sample(n)
    for side in sides(method):
        for reordered in (np.sort(x), x[::-1]):
            assert limits(reordered, method, side) == pytest.approx(
                limits(x, method, side), rel=1e-13
            )


@pytest.mark.parametrize("method", [*STEADY, Gibbs(2.0), "bqr-al"], ids=str)
@pytest.mark.parametrize("n", SIZES)
@pytest.mark.parametrize("rounded", [False, True])
def test_the_lower_limit_mirrors_the_upper(method, n, rounded):
    x = sample(n, rounded)
    assert limits(x, method, "lower")[0] == pytest.approx(
        -limits(-x, method, "upper")[1], rel=1e-12
    )


@pytest.mark.parametrize("coverage", ["content", "quantile"])
def test_unequal_tails_mirror_too(coverage):
    x = sample(40)
    mirrored = limits(-x, "gibbs", "two-sided", tails=(0.125, 0.975), coverage=coverage)
    assert limits(
        x, "gibbs", "two-sided", tails=(0.025, 0.875), coverage=coverage
    ) == pytest.approx(-mirrored[::-1])


@pytest.mark.parametrize("method", [*STEADY, Gibbs(2.0), "bqr-al"], ids=str)
@pytest.mark.parametrize("n", SIZES)
def test_a_batch_equals_its_samples(method, n, rng):
    x = rng.gamma(3, size=(11, n))
    x[::3] = x[::3].round(1)
    for side in sides(method):
        alone = np.array([limits(row, method, side) for row in x]).T
        assert np.array_equal(limits(x, method, side, axis=1), alone)
        assert np.array_equal(limits(x.T.copy(), method, side), alone)


@pytest.mark.parametrize("method", STEADY, ids=str)
def test_a_ragged_batch_equals_its_samples(method, rng):
    samples = [rng.normal(size=n) for n in (9, 600, 9, 37, 2, 9, 9, 9, 37)]
    alone = np.array([limits(one, method, "upper") for one in samples]).T
    groups = np.repeat(range(len(samples)), list(map(len, samples)))
    assert np.array_equal(limits(np.concatenate(samples), method, "upper", groups=groups), alone)


@pytest.mark.parametrize(
    "method",
    ["gibbs", *RESAMPLING, Gibbs(1.0, "slice", draws=200), caltol.ExtAl(draws=50, burn_in=10)],
    ids=str,
)
@pytest.mark.parametrize("count", [1, 10])
def test_threads_change_nothing(method, count, rng):
    x = rng.normal(size=(40, count))
    for side in ["upper"] + ["two-sided"] * isinstance(method, str | Gibbs):
        found = []
        for threads in (1, 2, 5):
            caltol._core.clear_cache()
            found.append(limits(x, method, side, seed=4, threads=threads))
        assert np.array_equal(found[0], found[1], equal_nan=True)
        assert np.array_equal(found[0], found[2], equal_nan=True)


def test_seeds():
    x = sample(60)

    def upper(seed):
        return limits(x, "gibbs-bootstrap", "upper", seed=seed)[1]

    assert upper(1) == upper(np.int64(1)) != upper(2)
    assert upper(np.random.default_rng(1)) == upper(np.random.default_rng(1))
    assert len({upper(None) for _ in range(6)}) > 1
    twins = limits(np.column_stack([x, x]), "gibbs-bootstrap", "upper", seed=1)[1]
    assert upper(1) == twins[0] != twins[1]
    assert np.array_equal(limits(x, "gibbs", "upper", seed=1), limits(x, "gibbs", "upper", seed=2))
