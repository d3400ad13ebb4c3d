"""Gamma, Weibull, Hanson-Koopmans' optimum, and the normal factor."""

import numpy as np
import pytest
from scipy import integrate, optimize, special, stats

import caltol
from caltol import Gamma, HansonKoopmans, tolerance_factor, tolerance_interval
from caltol._methods.method import resolve
from peers import cases, limits_of, sample

pytestmark = pytest.mark.filterwarnings("ignore::caltol.CoverageWarning")


@pytest.mark.parametrize("case", cases("family"))
def test_other_tools_agree(case):
    method = type(resolve(case["method"]))(**case.get("options", {}))
    found = tolerance_interval(
        sample(case)["x"],
        case["content"],
        case["confidence"],
        side=case["side"],
        method=method,
        transform=case.get("transform"),
    )
    for end, limit in limits_of(case).items():
        assert getattr(found, end) == pytest.approx(limit, rel=2e-4)


@pytest.mark.parametrize("shape", [0.05, 0.7, 3, 1e4])
def test_gamma_is_normal_theory_on_a_power_with_scipys_fit(rng, shape):
    x = rng.gamma(shape, 7, 30)
    fitted, _, scale = stats.gamma.fit(x, floc=0)
    for name, power in (("wilson-hilferty", 1 / 3), ("hawkins-wixley", 0.25)):
        found = tolerance_interval(x, method=Gamma(name))
        on_power = tolerance_interval(x**power, method="normal")
        assert tuple(found) == pytest.approx(
            np.maximum(tuple(on_power), 0) ** (1 / power), rel=1e-6
        )
        assert found.parameters == pytest.approx({"shape": fitted, "scale": scale}, rel=1e-7)


@pytest.mark.parametrize("shape", [0.7, 3, 40])
def test_the_fitted_power_gives_gamma_limits_their_confidence(rng, shape):
    found = tolerance_interval(
        rng.gamma(shape, size=(30, 10_000)), 0.9, side="upper", method="gamma"
    )
    assert 0.94 < (stats.gamma.cdf(found.upper, shape) >= 0.9).mean() < 0.98


@pytest.mark.parametrize(
    ("n", "content", "side"), [(2, 0.9, "lower"), (9, 0.999, "lower"), (40, 0.95, "upper")]
)
def test_a_weibull_limit_has_its_confidence_by_quadrature(rng, n, content, side):
    x = 50 * rng.weibull(3, n)
    found = tolerance_interval(x, content, 0.9, side=side, method="weibull")
    logs = np.log(x / x.max())
    shape = optimize.brentq(
        lambda k: np.average(logs, weights=np.exp(k * logs)) - logs.mean() - 1 / k, 0.1, 1e3
    )
    scale = np.mean((x / x.max()) ** shape) ** (1 / shape) * x.max()
    assert found.parameters == pytest.approx({"shape": shape, "scale": scale}, rel=1e-9)
    a, t = shape * np.log(x / scale), shape * np.log(getattr(found, side) / scale)
    hazard = -np.log(content if side == "lower" else 1 - content)

    def weighted(z, with_chance):
        log_sum = special.logsumexp(a * z)
        weight = np.exp((n - 2) * np.log(z) + (z - 1) * a.sum() - n * (log_sum - np.log(n)))
        return weight * (
            special.gammainc(n, hazard * np.exp(min(log_sum - t * z, 50))) if with_chance else 1
        )

    below, total = (
        integrate.quad(weighted, 0, 20, (flag,), points=[0.05, 0.5, 1], limit=200)[0]
        for flag in (1, 0)
    )
    assert below / total == pytest.approx(0.9 if side == "lower" else 0.1, abs=1e-5)


@pytest.mark.parametrize(("coverage", "tails"), [("content", None), ("quantile", (0.02, 0.92))])
def test_two_weibull_limits_are_exact(coverage, tails):
    study = caltol.coverage_study(
        stats.weibull_min(1.7),
        6,
        0.9,
        0.8,
        methods="weibull",
        coverage=coverage,
        tails=tails,
        repetitions=1500,
    )
    assert getattr(study["weibull"], f"{coverage}_coverage") == pytest.approx(0.8, abs=0.03)


def test_the_optimum_rank_is_the_best_of_all_on_normal_data(rng):
    x = rng.normal(size=(12, 200_000)).astype(np.float32)
    expected = np.sort(x, axis=0).mean(axis=1, dtype=float)
    ask = {"content": 0.9, "side": "lower"}
    by_rank = {
        j: tolerance_interval(expected, method=HansonKoopmans(j), **ask).lower for j in range(2, 13)
    }
    found = tolerance_interval(expected, method=HansonKoopmans("optimum"), **ask)
    assert found.lower == by_rank[found.parameters["rank"]]
    assert found.lower == pytest.approx(max(by_rank.values()), abs=2e-3)


@pytest.mark.parametrize("method", ["gamma", "weibull", "lognormal"])
def test_a_value_that_is_not_positive_is_refused_by_name(method):
    with pytest.raises(ValueError, match=rf"zero or less \(-2\), and {method} needs positive"):
        tolerance_interval([1, 3, -2, 4.0], method=method)


@pytest.mark.parametrize("method", ["gamma", "weibull"])
def test_batches_units_and_odd_samples(rng, method):
    x = rng.gamma(3, size=(15, 12)).round(1) + 0.1
    x[:, 3], x[0, 4] = 2, 0
    with pytest.warns(caltol.CoverageWarning):
        batch = tolerance_interval(x, method=method)
    assert "constant" in batch.reasons[3]
    assert "positive" in batch.reasons[4]
    assert batch.to_frame()["shape"].isna().sum() == 2
    for unit in (1, 1e-200, 1e200):
        alone = tolerance_interval(x[:, 7] * unit, method=method)
        assert alone.upper / unit == pytest.approx(batch.upper[7], rel=1e-6)
        assert alone.parameters["shape"] == pytest.approx(batch.parameters["shape"][7])
    lower, upper = tolerance_interval(1e9 + x[:, 7], method=method)
    near = tolerance_interval(1e5 + x[:, 7], method=method)
    assert (lower - 1e9, upper - 1e9) == pytest.approx(
        (near.lower - 1e5, near.upper - 1e5), abs=0.01
    )
    with pytest.raises(ValueError, match=f"{method} has no form for censored"):
        tolerance_interval(
            x[:, 7],
            method=method,
            censored=x[:, 7] < 3,
            censoring="right" if method == "gamma" else "left",
        )


def test_normal_parameters_and_none_for_the_default(potency):
    assert tolerance_interval(potency).parameters is None
    assert tolerance_interval(potency, method="normal").parameters == pytest.approx(
        {"mean": potency.mean(), "sd": potency.std(ddof=1)}
    )
    assert tolerance_interval(potency, method="lognormal").parameters == pytest.approx(
        {"log_mean": np.log(potency).mean(), "log_sd": np.log(potency).std(ddof=1)}
    )


def test_compare_adds_the_families_only_if_asked(potency):
    usual, every = caltol.compare(potency), caltol.compare(potency, methods="all")
    assert set(every) - set(usual) == {"gamma", "weibull"}
    assert not {"gamma", "weibull"} & set(usual.skipped)


def test_the_factor_is_that_of_the_limits_and_of_the_noncentral_t(potency):
    expected = stats.nct.ppf(0.95, 9, stats.norm.ppf(0.9) * 10**0.5) / 10**0.5
    assert tolerance_factor(10, 0.9, 0.95, "lower") == pytest.approx(expected, rel=1e-9)
    for coverage in ("content", "quantile"):
        k = tolerance_factor(25, 0.95, 0.9, coverage=coverage)
        found = tolerance_interval(potency, 0.95, 0.9, method="normal", coverage=coverage)
        assert found.upper == pytest.approx(potency.mean() + k * potency.std(ddof=1))
    with pytest.raises(ValueError, match="n must be from 2"):
        tolerance_factor(1, 0.9, 0.9)


@pytest.mark.parametrize(("side", "order"), [("upper", 2), ("lower", 5), ("two-sided", 3)])
def test_planning_at_an_order_follows_the_binomial_and_gives_those_ranks(side, order):
    n, depth = caltol.sample_size(0.95, 0.9, side, order=order), order * (1 + (side == "two-sided"))
    reached = caltol.achieved_confidence(n, 0.95, side, order=order)
    assert reached == pytest.approx(stats.binom.sf(depth - 1, n, 0.05))
    assert stats.binom.sf(depth - 1, n - 1, 0.05) < 0.9 <= reached
    assert caltol.achieved_content(n, reached, side, order=order) == pytest.approx(0.95)
    found = tolerance_interval(np.arange(n, 0, -1), 0.95, 0.9, side=side, method="wilks")
    assert found.ranks == (
        order if side != "upper" else None,
        n + 1 - order if side != "lower" else None,
    )
    assert found.ranks == tuple(limit if np.isfinite(limit) else None for limit in found)


def test_ranks_in_a_batch_and_after_a_fall_back():
    x = np.concatenate([np.arange(1, 31), np.arange(1, 101), [1, 2]])
    found = tolerance_interval(
        x, 0.9, 0.9, side="upper", method="wilks", groups=np.repeat([0, 1, 2], [30, 100, 2])
    )
    assert found.ranks.tolist() == [[0, found.upper[0]], [0, found.upper[1]], [0, 0]]
    assert tolerance_interval(x).ranks is None
    assert tolerance_interval(x[:30], 0.9, 0.9, side="lower", method="hanson-koopmans").ranks == (
        1,
        None,
    )
    with pytest.raises(ValueError, match="n must be from 6"):
        caltol.achieved_confidence(5, 0.9, order=3)
