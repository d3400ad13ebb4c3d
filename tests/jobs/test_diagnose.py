import json
import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import caltol
from caltol import diagnose
from peers import cases, sample


@pytest.mark.parametrize("case", cases("diagnose"))
def test_cmstatr_agrees(case):
    found = diagnose(sample(case)["x"], lots=sample(case)["batch"])
    for family in ("normal", "lognormal", "weibull"):
        assert found[family][:2] == pytest.approx(
            (case[f"ad_{family}"], case[f"osl_{family}"]), rel=2e-3
        )
    assert found["lots"].statistic == pytest.approx(case["adk"], rel=1e-5)
    assert found["lot-spread"][:2] == pytest.approx((case["levene_f"], case["levene_p"]))
    assert found["outliers"].statistic == pytest.approx(case["mnr"])
    assert bool(found.outliers) == (case["mnr"] > case["mnr_critical"])


def test_the_statistics_are_scipys(rng):
    x = rng.gamma(3, size=40)
    found = diagnose(x)
    families = {
        "normal": (stats.norm, {}),
        "gamma": (stats.gamma, {"loc": 0}),
        "weibull": (stats.weibull_min, {"loc": 0}),
    }
    for name, (family, known) in families.items():
        expected = stats.goodness_of_fit(family, x, known_params=known, n_mc_samples=1)
        assert found[name].statistic == pytest.approx(expected.statistic, rel=1e-3)


@pytest.mark.parametrize(
    ("family", "draw"),
    [
        ("normal", lambda g, size: g.normal(size=size)),
        ("lognormal", lambda g, size: g.lognormal(size=size)),
        ("gamma", lambda g, size: g.gamma(0.4, size=size)),
        ("gamma", lambda g, size: g.gamma(9, size=size)),
        ("weibull", lambda g, size: g.weibull(2, size=size)),
    ],
)
@pytest.mark.parametrize("n", [7, 40])
def test_a_familys_false_alarms(rng, family, draw, n):
    pvalues = [diagnose(x)[family].pvalue for x in draw(rng, (2000, n))]
    assert 0.03 < np.mean(np.less(pvalues, 0.05)) < 0.07


def test_the_other_false_alarms(rng):
    found = [diagnose(x, lots=np.arange(24) % 3) for x in rng.normal(size=(500, 24))]
    for name in ("outliers", "lots", "lot-spread", "order"):
        assert 0.01 < np.mean([one[name].pvalue < 0.05 for one in found]) < 0.08


def test_rounding_and_non_detects_are_no_misfit(rng):
    x = rng.normal(size=3000)
    rounded = diagnose((2 * x).round())["normal"]
    assert rounded.statistic > 10
    assert rounded.pvalue > 0.05
    values, flags = np.maximum(np.exp(x), 0.7), np.exp(x) < 0.7
    found = diagnose(values, censored=flags)
    assert found["normal"].pvalue < 0.05 < found["lognormal"].pvalue
    assert "no form for left-censored" in found["weibull"].finding
    mirror = diagnose(1 / values, censored=flags, censoring="right")
    assert mirror["lognormal"].statistic == pytest.approx(found["lognormal"].statistic)
    assert mirror["order"].pvalue == pytest.approx(found["order"].pvalue)


def test_each_fault_is_found(rng):
    x, lots = rng.normal(100, 1, 60), np.arange(60) % 3
    assert diagnose(x + 3 * lots, lots=lots)["lots"].pvalue < 1e-4
    assert diagnose((x - 100) * 5**lots, lots=lots)["lot-spread"].pvalue < 1e-4
    assert "fall along the rows" in diagnose(x - np.arange(60) / 25)["order"].finding
    assert "neighbours" in diagnose(x + 3 * np.cos(np.arange(60) / 1.9))["order"].finding
    assert "sorted" in diagnose(np.sort(x))["order"].finding
    x[[3, 17, 40]] = np.nan, 112, 93
    for given in (x, np.ma.masked_invalid(x), pd.Series(x)):
        found = diagnose(given, nan_policy="omit")
        assert (found.outliers, found.n) == ((17, 40), 59)
        assert "1 value" in found.notes[0]


@pytest.mark.parametrize(
    "x", [[1.0], [2, 2, 2, 2, 2, 2], [1, 1, 1, 1, 1, 2], [-1, 0, 3], [1e300, -1e300, 0, 5, 7, 9]]
)
def test_odd_samples_say_what_was_not_checked(x):
    found = diagnose(x, lots=np.arange(len(x)) % 2)
    for statistic, pvalue, finding in found.values():
        assert np.isnan(statistic) == np.isnan(pvalue) == finding.startswith("Not checked")
    assert pickle.loads(pickle.dumps(found)) == found
    assert json.loads(json.dumps(found.to_dict(), allow_nan=False))["n"] == len(x)
    assert list(found.to_frame().index) == list(found)


@pytest.mark.parametrize(
    ("x", "words"),
    [
        ([], "empty"),
        ([1, np.nan], "nan_policy"),
        ([1, np.inf], "infinite"),
        (np.ones((5, 2)), "one sample"),
    ],
)
def test_bad_input(x, words):
    with pytest.raises(ValueError, match=words):
        diagnose(x)


def test_the_plot_shows_each_fitted_family_and_the_outlier(rng):
    x = np.append(rng.gamma(9, size=5000), 80)
    figure = diagnose(x, lots=np.arange(5001) % 2, censored=x < 4).plot()
    titles = [ax.get_title("left").partition(":")[0] for ax in figure.axes]
    assert titles == ["normal", "lognormal", "gamma", ""]
    assert 80 in figure.axes[-1].lines[-1].get_ydata()
    assert len(diagnose(x).plot().axes) == 5


def test_a_result_says_when_its_family_is_rejected(rng, lead):
    assert "reject a normal shape" in " ".join(caltol.compare(lead)["normal"].notes)
    for sound in ({"method": "lognormal"}, {"method": "normal", "transform": "log"}):
        assert "reject" not in " ".join(caltol.tolerance_interval(lead, **sound).notes)
    lots = np.repeat([0, 1, 2], 20)
    x = stats.norm.ppf((np.arange(60) % 20 + 0.5) / 20) + 9 * lots
    assert "reject" not in " ".join(caltol.tolerance_interval(x, method="normal", lots=lots).notes)


def test_compare_checks_its_families_without_scipy():
    call = "caltol.compare(caltol.datasets.air_lead(), methods='all')"
    script = f"import sys, caltol; print({call}, 'scipy' in sys.modules)"
    out = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert "reject a normal" in out
    assert out.endswith("False\n")


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("digits", [0, 9])
def test_the_checks_of_lots_agree_with_scipy(rng, digits):
    lots = np.repeat([0, 1, 2, 3], [5, 9, 7, 12])
    x = (3 * rng.normal(size=len(lots)) + lots).round(digits)
    checks, by_lot = diagnose(x, lots=lots), [x[lots == lot] for lot in range(4)]
    assert checks["lot-spread"][:2] == pytest.approx(tuple(stats.levene(*by_lot)))
    from_scipy = stats.anderson_ksamp(by_lot)
    assert (
        checks["lots"].pvalue == pytest.approx(from_scipy.pvalue, abs=0.03)
        or from_scipy.pvalue == 0.25
    )
