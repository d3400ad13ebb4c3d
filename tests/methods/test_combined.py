"""Censoring with the further families, with lots and with time order; and nested lots."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, signal, stats

from caltol import CoverageWarning, SampleTooSmallError, Wilks, diagnose, tolerance_interval
from peers import REFERENCE, studies


def tight(function, start, args, disp):
    return optimize.fmin(
        function, start, args, xtol=1e-10, ftol=1e-13, maxiter=5000, maxfun=5000, disp=disp
    )


def in_lots(rng, sizes, correlation, samples):
    lots = np.repeat(np.arange(len(sizes)), sizes)
    effects = correlation**0.5 * rng.normal(size=(len(sizes), samples))[lots]
    return effects + (1 - correlation) ** 0.5 * rng.normal(size=effects.shape), lots


@pytest.mark.parametrize("shape", [0.4, 2, 30])
@pytest.mark.parametrize("family", ["weibull", "gamma"])
def test_a_censored_fit_is_scipys(rng, family, shape):
    population, side = {"weibull": (stats.weibull_min, "right"), "gamma": (stats.gamma, "left")}[
        family
    ]
    x = population.rvs(shape, scale=3, size=40, random_state=rng)
    bounds = population.ppf(rng.choice([0.2, 0.5, 0.8], 40), shape, scale=3)
    flags = x > bounds if side == "right" else x < bounds
    values = np.where(flags, bounds, x)
    data = stats.CensoredData(values[~flags], **{side: values[flags]})
    fitted, _, scale = population.fit(data, shape, floc=0, scale=3, optimizer=tight)
    found = tolerance_interval(values, method=family, censored=flags, censoring=side).parameters
    assert found == pytest.approx({"shape": fitted, "scale": scale}, rel=1e-5)
    checks = diagnose(values, censored=flags, censoring=side)
    assert checks.parameters[family] == pytest.approx(found)
    assert checks[family].pvalue > 0.05


@pytest.mark.parametrize("case", studies("censored weibull"))
def test_the_fans(case):
    fans = pd.read_csv(REFERENCE / case["data"])
    marks = {"censored": fans.status == 0, "censoring": "right"}
    found = tolerance_interval(fans.hours, 0.9, side="lower", method="weibull", **marks)
    assert found.parameters == pytest.approx(
        {name: case[name] for name in found.parameters}, rel=1e-3
    )
    assert 0.8 < found.lower / case["lower_90_95_by_profile_likelihood"] < 1.02


@pytest.mark.filterwarnings("ignore::caltol.CoverageWarning")
@pytest.mark.parametrize("side", ["lower", "upper"])
@pytest.mark.parametrize("stop", ["time", "count"])
def test_weibull_limits_hold_with_run_outs(rng, side, stop):
    x = rng.weibull(2, (15, 1000))
    bounds = 0.6 if stop == "time" else np.sort(x, axis=0)[3]
    marks = {"censored": x > bounds, "censoring": "right"}
    lower, upper = tolerance_interval(
        np.minimum(x, bounds), 0.8, 0.9, side=side, method="weibull", **marks
    )
    content = np.diff(stats.weibull_min.cdf([lower, upper], 2), axis=0)[0]
    assert (content[~np.isnan(content)] >= 0.8).mean() > 0.875


def test_gamma_names_a_small_shape_only_when_it_has_one(rng):
    for shape, is_named in ((0.4, True), (9, False)):
        notes = tolerance_interval(rng.gamma(shape, size=60), method="gamma").notes
        assert ("shape is under" in " ".join(notes)) == is_named


@pytest.mark.filterwarnings("ignore::caltol.CoverageWarning")
@pytest.mark.parametrize("method", ["gibbs", "normal"])
@pytest.mark.parametrize("bound", [-0.5, 0.25])
def test_lots_with_non_detects_hold(rng, method, bound):
    x, lots = in_lots(rng, [6] * 5, 0.7, 1500)
    options = {"side": "upper", "method": method, "lots": lots}
    upper = tolerance_interval(np.maximum(x, bound), 0.9, 0.9, censored=x < bound, **options).upper
    assert 0.875 < (upper[~np.isnan(upper)] > stats.norm.ppf(0.9)).mean() < 0.99
    turned = tolerance_interval(
        -np.maximum(x, bound),
        0.9,
        0.9,
        censored=x < bound,
        censoring="right",
        **options | {"side": "lower"},
    )
    np.testing.assert_allclose(-turned.lower, upper, rtol=1e-9)


@pytest.mark.parametrize("method", ["gibbs", "lognormal"])
def test_detects_in_one_lot_are_refused(method):
    x = np.array([1, 1, 1, 1] * 3 + [2, 3, 4, 5.0])
    with pytest.raises(ValueError, match="fewer than 2 lots have an uncensored value"):
        tolerance_interval(x, side="upper", method=method, censored=x == 1, lots=np.arange(16) // 4)


@pytest.mark.filterwarnings("ignore::caltol.CoverageWarning")
def test_one_large_lot_among_small_ones(rng):
    x, lots = in_lots(rng, [40, 1, 1], 0.5, 4000)
    assert (
        tolerance_interval(x, 0.9, side="lower", lots=lots).lower < stats.norm.ppf(0.1)
    ).mean() > 0.935


def test_cmh_17_warns_of_unequal_lots(rng):
    x, lots = in_lots(rng, [100] + [1] * 10, 0.5, 1)
    with pytest.warns(CoverageWarning, match="so unequal"):
        tolerance_interval(x[:, 0], 0.9, side="lower", method="normal", lots=lots)


@pytest.mark.parametrize("method", ["gibbs", "normal"])
def test_nested_lots_are_at_least_as_wide_as_each_level(rng, method):
    x, days = in_lots(rng, [3] * 20, 0.8, 30)
    levels = pd.DataFrame({"site": days // 5, "day": days % 5})
    nested = tolerance_interval(x, 0.8, method=method, lots=levels)
    alone = [
        tolerance_interval(x, 0.8, method=method, lots=lots).upper for lots in (days // 5, days)
    ]
    np.testing.assert_allclose(nested.upper, np.max(alone, axis=0))
    assert set(nested.n_lots) == {4}
    one = tolerance_interval(x[:, 0], 0.8, method=method, lots=[levels.site, levels.day])
    assert one.upper == pytest.approx(nested.upper[0])


@pytest.mark.filterwarnings("ignore::caltol.CoverageWarning")
@pytest.mark.parametrize("method", ["gibbs", "normal"])
def test_serial_values_hold_and_cost_little_when_independent(rng, method):
    noise = rng.normal(size=(140, 2000))
    x = 0.6 * signal.lfilter([1], [1, -0.8], noise, axis=0)[100:]
    lower, upper = tolerance_interval(x, 0.9, method=method, serial=True)
    assert (stats.norm.cdf(upper) - stats.norm.cdf(lower) >= 0.9).mean() > 0.92
    widths = [
        np.ptp(
            tuple(tolerance_interval(noise[:40], 0.9, method=method, serial=serial)), axis=0
        ).mean()
        for serial in (True, False)
    ]
    assert 1 <= widths[0] / widths[1] < 1.25


def test_serial_values_keep_their_order_in_groups_and_past_gaps(rng):
    x = rng.normal(size=(2, 200)).cumsum(axis=1)
    alone = [tolerance_interval(row, 0.8, serial=True) for row in x]
    dealt = np.insert(x.T.ravel(), [50, 50], np.nan)
    grouped = tolerance_interval(
        dealt, 0.8, serial=True, groups=np.arange(402) % 2, nan_policy="omit"
    )
    assert grouped.upper.tolist() == [result.upper for result in alone]
    assert (alone[0].n_lots, alone[0].effective_n < 10) == (None, True)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"serial": True, "lots": np.arange(12) // 3}, "give the lots alone"),
        ({"serial": True, "method": "wilks"}, "use gibbs, normal or lognormal"),
        ({"method": "weibull", "censored": np.arange(12) < 2}, "set censoring to right"),
        (
            {"method": "gamma", "censored": np.arange(12) < 2, "censoring": "right"},
            "or weibull",
        ),
    ],
)
def test_a_refusal_names_what_works(options, words):
    with pytest.raises(ValueError, match=words):
        tolerance_interval(np.arange(1.0, 13), **options)


def test_a_short_series_is_refused():
    with pytest.raises(SampleTooSmallError, match="at least 10"):
        tolerance_interval(np.arange(9.0), serial=True)


@pytest.mark.parametrize("transform", [None, "log"])
def test_too_few_detects_says_what_the_data_show(transform):
    x = np.array([0.5] * 15 + [0.8])
    options = {"side": "upper", "censored": x < 0.6, "transform": transform}
    with pytest.raises(SampleTooSmallError, match=r"upper limit of 0.8, at 55.98% .*strict=False"):
        tolerance_interval(x, **options)
    with pytest.warns(CoverageWarning):
        shown = tolerance_interval(x, method=Wilks(strict=False), **options)
    assert (shown.upper, shown.achieved_confidence) == (0.8, pytest.approx(1 - 0.95**16))


def test_order_is_checked_within_lots(rng):
    x, lots = in_lots(rng, [5] * 6, 0.8, 300)
    assert (
        0.02
        < np.mean([diagnose(column, lots=lots)["order"].pvalue < 0.05 for column in x.T])
        < 0.09
    )
    assert diagnose(x[:, 0] + np.arange(30) % 5, lots=lots)["order"].pvalue < 0.001


def test_a_report_seeks_outliers_on_the_familys_scale():
    x = stats.lognorm(1.5).ppf((np.arange(60) * 37 % 60 + 0.5) / 60)
    assert diagnose(x)["outliers"].pvalue < 0.05
    assert "too far out for a lognormal" in tolerance_interval(x, method="lognormal").to_html()


def test_the_command_line(cli, tmp_path, rng):
    x, days = in_lots(rng, [3] * 15, 0.5, 1)
    path = tmp_path / "sites.csv"
    pd.DataFrame({"site": days // 5, "day": days % 5, "x": x[:, 0]}).to_csv(path, index=False)
    for flags, options in (
        (["--lot", "site", "--lot", "day"], {"lots": [days // 5, days % 5]}),
        (["--serial"], {"serial": True}),
    ):
        (record,) = json.loads(cli("fit", path, "--column", "x", "--format", "json", *flags)[1])
        expected = tolerance_interval(x[:, 0], **options)
        assert (record["upper"], record["effective_n"]) == (
            pytest.approx(expected.upper),
            expected.effective_n,
        )
