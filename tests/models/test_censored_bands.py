"""Bands whose responses are in part only bounds."""

import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from caltol import CoverageWarning, tolerance_band
from peers import REFERENCE, studies

X = np.resize([0, 1, 2, 3, 4.0], 40)


def stopped(y, stop, **options):
    marks = {"censored": y > stop, "censoring": "right"}
    return tolerance_band(X, np.minimum(y, stop), 0.9, 0.9, **marks, **{"side": "lower"} | options)


def test_the_normal_bands_trend_is_the_likeliest(rng):
    y = X + rng.normal(size=40)

    def deviance(fit):
        line, sd = fit[0] + fit[1] * X, np.exp(fit[2])
        return -np.where(y > 3, stats.norm.logsf(3, line, sd), stats.norm.logpdf(y, line, sd)).sum()

    best = optimize.minimize(deviance, [0, 1, 0]).x
    centres = stopped(y, 3, method="normal").to_frame([0, 1]).centre
    assert centres.tolist() == pytest.approx([best[0], best[0] + best[1]], abs=1e-4)


@pytest.mark.parametrize(("method", "errors"), [("normal", stats.norm), ("gibbs", stats.gumbel_l)])
def test_the_band_holds_at_each_x(rng, method, errors):
    at = np.array([0, 2, 4.0])
    lower = [
        stopped(X + errors.rvs(size=40, random_state=rng), 2.5, method=method)(at)[0]
        for _ in range(400)
    ]
    held = (np.array(lower) <= at + errors.ppf(0.1)).mean(axis=0)
    assert held.min() > 0.86


@pytest.mark.parametrize("method", ["normal", "gibbs"])
def test_non_detects_are_the_mirror_image(rng, method):
    y = (X + rng.normal(size=40)).round(2)
    band = stopped(y, 3, method=method)
    turned = tolerance_band(
        X, -np.minimum(y, 3), 0.9, 0.9, side="upper", method=method, censored=y > 3
    )
    np.testing.assert_allclose(-turned(X)[1], band(X)[0], atol=0.02)
    assert pickle.loads(pickle.dumps(band))(1.5) == band(1.5)
    assert (band.n_censored, band.censoring) == ((y > 3).sum(), "right")
    assert "run-out" in [line.get_label() for line in band.plot().lines]


def test_the_default_does_not_know_the_censored_side(rng):
    y = X + rng.normal(size=40)
    assert stopped(y, 3, side="two-sided")(2)[1] == np.inf
    with pytest.warns(CoverageWarning, match="upper limit is unknown"):
        assert stopped(y, 3, side="upper", support=(None, 50))(2)[1] == 50
    assert np.isfinite(stopped(y, 3, side="upper", method="normal")(2)[1])


def test_what_cannot_be_fitted_is_refused(rng):
    y = 10 * X + rng.normal(size=40)
    with pytest.raises(ValueError, match="where y is not censored, x must have"):
        stopped(y, 5, method="normal")
    with pytest.raises(ValueError, match="censored values in lots"):
        stopped(y, 35, lots=np.arange(40) // 10)


@pytest.mark.parametrize("case", studies("censored band"))
def test_the_fatigue_curve(case):
    stress, cycles, comment = pd.read_csv(REFERENCE / case["data"]).to_numpy().T
    options = {"side": "lower", "method": "normal", "transform": "log", "censoring": "right"}
    band = tolerance_band(
        np.log(stress.astype(float)), cycles, 0.9, 0.9, censored=comment == "RunOut", **options
    )
    for at, expected in case["lower_90_90"].items():
        assert 0.7 < band(np.log(float(at)))[0] / expected < 1.05
