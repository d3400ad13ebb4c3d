"""Limits from censored samples."""

import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

import caltol
from caltol import Lognormal, Normal, tolerance_interval
from censoring import PATTERNS, simulate
from coverage_grid import Cell
from peers import cases, sample

pytestmark = pytest.mark.filterwarnings("ignore::caltol.CoverageWarning")

METHODS = ["gibbs", caltol.Wilks(False), "normal", Normal("mle"), Normal("kaplan-meier")]
SIDES = ["upper", "lower", "two-sided"]


def reported(rng, shape, limits=(0.5, 1.0, 2.5), digits=None):
    x, bounds = rng.lognormal(size=shape), rng.choice(limits, shape)
    x = x if digits is None else x.round(digits)
    return np.maximum(x, bounds), x < bounds


def share_above(x, censored, points):
    """SciPy's Kaplan-Meier estimate, on the negated sample."""
    return stats.ecdf(stats.CensoredData(-x[~censored], right=-x[censored])).cdf.evaluate(-points)


@pytest.mark.parametrize("n", [14, 40, 900])
@pytest.mark.parametrize("limits", [(1.0,), (0.3, 1.0, 4.0)])
def test_the_limit_is_a_posterior_quantile_under_the_kaplan_meier_loss(n, limits, rng):
    x, censored = reported(rng, n, limits)
    result = tolerance_interval(x, 0.85, 0.9, side="upper", censored=censored)
    last = x[censored & (x <= x[~censored].min())].max(initial=-np.inf)
    grid = np.union1d(np.linspace(-20, 40, 600_001), x)
    middles = (grid[1:] + grid[:-1]) / 2
    counts = n * np.where(middles < last, 1, share_above(x, censored, middles))
    loss = np.concatenate([[0], np.cumsum((0.15 * n - counts) * np.diff(grid))])
    mass = integrate.cumulative_trapezoid(
        np.exp(-result.eta * (loss - loss.min())), grid, initial=0
    )
    assert result.upper == pytest.approx(np.interp(0.9, mass / mass[-1], grid), rel=1e-4)


def test_a_low_detection_limit_barely_moves_the_default(rng):
    x = rng.lognormal(size=(60, 200))
    plain = tolerance_interval(x, side="upper")
    found = tolerance_interval(np.maximum(x, 0.3), side="upper", censored=x < 0.3)
    assert found.eta == pytest.approx(plain.eta, rel=1e-12)
    assert found.upper == pytest.approx(plain.upper, rel=2e-3)


@pytest.mark.parametrize("pattern", PATTERNS)
@pytest.mark.parametrize("shape", ["Pareto(2)", "lognormal(1), two figures"])
def test_a_slice_of_the_censoring_benchmark(pattern, shape):
    cells = [Cell(20, 0.95, 0.95, form) for form in ("upper", "content")]
    outcomes = simulate(shape, pattern, cells, 4000)
    assert len(outcomes) == 2
    for outcome in outcomes:
        assert outcome.margin > -0.02, outcome
        assert outcome.refused < (0.25 if "80%" in pattern else 0.02), outcome
    if pattern.startswith("one limit") and "80%" not in pattern:
        assert outcomes[0].over_plain == pytest.approx(1, abs=0.15)


@pytest.mark.parametrize(("n", "limits"), [(12, 0.8), (20, [0.6, 1.3, 3.6]), (150, 1.3)])
@pytest.mark.parametrize("side", SIDES)
def test_calibrated_limits_hold_on_their_family(n, limits, side):
    study = caltol.coverage_study(
        stats.lognorm(1),
        n,
        0.9,
        0.9,
        side=side,
        methods="lognormal",
        censored=limits,
        repetitions=3000,
    )
    row = study["lognormal"]
    assert row.failures < 60
    assert 0.88 < row.content_coverage * 3000 / (3000 - row.failures) < 0.96


@pytest.mark.parametrize("name", ["mle", "kaplan-meier"])
def test_the_other_recipes_under_cover_and_say_so(name, rng):
    study = caltol.coverage_study(
        stats.lognorm(1), 20, side="upper", methods={"": Lognormal(name)}, censored=1.29
    )
    assert study[""].content_coverage < 0.91
    x, censored = reported(rng, 20)
    with pytest.warns(caltol.CoverageWarning, match=f"'{name}' under-covers"):
        result = tolerance_interval(x, method=Lognormal(name), censored=censored)
    assert "a nominal 95%" in str(result)


@pytest.mark.parametrize("n", [8, 30, 700])
def test_the_fits_agree_with_scipy(n, rng):
    x, censored = reported(rng, n, (0.4, 0.9))
    plain = tolerance_interval(x, method="normal")
    factor = (plain.upper - x.mean()) / x.std(ddof=1)
    mean, sd = stats.norm.fit(stats.CensoredData(x[~censored], left=x[censored]))
    found = tolerance_interval(x, method=Normal("mle"), censored=censored)
    assert tuple(found) == pytest.approx((mean - factor * sd, mean + factor * sd), abs=2e-3)
    points = np.unique(x)[::-1]
    weights = np.diff([0, *share_above(x, censored, points)[:-1], 1])
    mean = weights @ points
    found = tolerance_interval(x, method=Normal("kaplan-meier"), censored=censored)
    assert found.upper == pytest.approx(mean + factor * (weights @ (points - mean) ** 2) ** 0.5)


@pytest.mark.parametrize("case", cases("censored"))
def test_the_results_of_envstats_and_survival(case):
    data = sample(case)
    method = {"normal": Normal, "lognormal": Lognormal}[case["method"]](**case["options"])
    levels = case["content"], case["confidence"]
    found = tolerance_interval(
        data["x"], *levels, side=case["side"], method=method, censored=data["censored"]
    )
    for end in {"lower", "upper"} & case.keys():
        assert getattr(found, end) == pytest.approx(case[end], rel=1e-6), case


@pytest.mark.parametrize("method", METHODS, ids=str)
@pytest.mark.parametrize("side", SIDES)
@pytest.mark.parametrize(("n", "digits"), [(25, None), (25, 1), (600, 2)])
def test_a_batch_equals_its_samples_and_its_mirror(method, side, n, digits, rng):
    x, censored = reported(rng, (11, n), (0.1, 0.6) if n < 100 else (0.1,), digits)
    censored[3] = False
    options = {"content": 0.8, "side": side, "method": method}
    batch = tolerance_interval(x, axis=1, censored=censored, **options)
    alone = [
        tuple(tolerance_interval(row, censored=flags, **options))
        for row, flags in zip(x, censored, strict=True)
    ]
    assert np.array_equal(np.transpose(alone), tuple(batch))
    assert alone[3] == tuple(tolerance_interval(x[3], **options))
    assert batch.n_censored.tolist() == censored.sum(axis=1).tolist()
    order = rng.permutation(x.size)
    labels = np.arange(11).repeat(n)[order]
    for other in (
        tolerance_interval(x.T, censored=censored.T, **options),
        tolerance_interval(
            x.ravel()[order], groups=labels, censored=censored.ravel()[order], **options
        ),
    ):
        assert np.array(tuple(other)) == pytest.approx(np.array(tuple(batch)), rel=1e-12)
    options["side"] = {"upper": "lower", "lower": "upper"}.get(side, side)
    mirror = tolerance_interval(-x, axis=1, censored=censored, censoring="right", **options)
    assert -np.array(tuple(mirror))[::-1] == pytest.approx(np.array(tuple(batch)), rel=1e-9)


@pytest.mark.parametrize("method", METHODS, ids=str)
def test_limits_follow_a_change_of_unit_and_origin(method, rng):
    x, censored = reported(rng, 40)
    first, second = (
        tolerance_interval(one, side="upper", method=method, censored=censored)
        for one in (x, 1e-6 * x + 3)
    )
    assert (second.upper - 3) * 1e6 == pytest.approx(first.upper, rel=1e-6)


@pytest.mark.parametrize("method", ["gibbs", "normal", "young-mathew"])
def test_with_nothing_censored_the_result_is_the_plain_one(method, potency):
    found = tolerance_interval(potency, method=method, censored=[False] * 25)
    plain = tolerance_interval(potency, method=method)
    assert (found, found.summary()) == (plain, plain.summary())
    assert (found.n_censored, plain.n_censored) == (0, None)


def test_wilks_takes_each_bound_where_it_does_most_harm(rng):
    x, censored = reported(rng, 400, (0.08, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 9.0))
    for content in (0.3, 0.95):
        found = tolerance_interval(x, content, method="wilks", censored=censored)
        assert found.upper == tolerance_interval(x, content, method="wilks").upper
        lower = tolerance_interval(np.where(censored, -1, x), content, method="wilks").lower
        assert found.lower == (lower if content == 0.3 else -np.inf)
    assert f"(Wilks): unknown to {found.upper:.5g}" in str(tolerance_interval(x, censored=censored))


def test_non_detects_alone_have_their_limit_once_wilks_can_say_so():
    result = tolerance_interval([5.0] * 59, side="upper", censored=[True] * 59)
    assert (result.upper, result.extrapolated) == (5, False)
    assert "distribution-free" in str(result)
    with pytest.raises(
        caltol.SampleTooSmallError, match="2 detects.*at least 3; with 59"
    ) as caught:
        tolerance_interval([5] * 18 + [7, 9], side="upper", censored=[True] * 18 + [False] * 2)
    assert caught.value.required == 3


def test_a_hidden_limit_is_unknown_and_a_visible_one_is_not(rng):
    x, censored = reported(rng, 30)
    with pytest.warns(caltol.CoverageWarning, match="lower limit is unknown"):
        assert tolerance_interval(x, side="lower", censored=censored).lower == -np.inf
    open_ = tolerance_interval(x, censored=censored)
    assert "unknown to" in str(open_)
    assert (open_.within(None, 1e3), open_.within(0, 1e3)) == (True, False)
    assert tolerance_interval(x, censored=censored, support=(0, None)).lower == 0
    x = rng.lognormal(size=5000)
    found = tolerance_interval(np.maximum(x, 0.1), 0.8, censored=x < 0.1)
    assert tuple(found) == pytest.approx(tuple(tolerance_interval(x, 0.8)))


def test_a_detection_limit_above_the_limit_is_noted_and_does_not_set_it(rng):
    x, censored = reported(rng, 40, (0.5,))
    usual = tolerance_interval(x, side="upper", censored=censored)
    result = tolerance_interval([*x, 1e4], side="upper", censored=[*censored, True])
    assert result.upper == pytest.approx(usual.upper)
    assert "A detection limit lies above the upper limit" in " ".join(result.notes)


def test_missing_values_take_their_flags_with_them(rng):
    x, censored = reported(rng, 30)
    expected = tolerance_interval(x[2:], censored=censored[2:])
    holed = pd.Series([np.nan, np.nan, *x[2:]])
    flags = pd.Series([None, True, *censored[2:]], dtype="boolean")
    for found in (
        tolerance_interval(holed, censored=flags, nan_policy="omit"),
        tolerance_interval(np.ma.masked_invalid(holed.to_numpy()), censored=censored),
    ):
        assert (found.upper, found.n_censored) == (expected.upper, expected.n_censored)
    assert (
        pickle.loads(pickle.dumps(expected)).to_frame()["n_censored"].item() == censored[2:].sum()
    )


def test_compare_runs_the_methods_that_have_a_form(rng):
    x, censored = reported(rng, 70)
    found = caltol.compare(x, side="upper", censored=censored)
    assert list(found) == ["gibbs", "wilks", "normal", "lognormal"]
    assert found.skipped["ext-al"].startswith("ext-al has no form for censored values")


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"method": "young-mathew"}, ValueError, "young-mathew has no form for censored"),
        ({"method": "gibbs-bootstrap"}, ValueError, "gibbs-bootstrap has no form for censored"),
        ({"censoring": "both"}, ValueError, "censoring must be one of"),
        ({"censored": [True]}, ValueError, "shape of x"),
        ({"censored": [1, 0, 0, 0, 0]}, TypeError, "True.*or False"),
        ({"censored": [None, True, False, False, False]}, TypeError, "got None"),
        ({"censored": pd.Series([True] * 5, index=range(1, 6))}, ValueError, "different indexes"),
        ({"method": "lognormal"}, ValueError, "positive"),
    ],
)
def test_refusals(options, error, message):
    with pytest.raises(error, match=message):
        tolerance_interval(
            pd.Series([0, 2, 3, 5, 8]), **{"censored": [True] + [False] * 4, **options}
        )
