"""Every method on the logarithms."""

import numpy as np
import pytest

import caltol
from caltol import Gibbs, Pivotal, tolerance_interval
from caltol._methods.method import NAMES

pytestmark = pytest.mark.filterwarnings("ignore::caltol.CoverageWarning")
LIGHT = Gibbs(Pivotal("light"))


@pytest.mark.parametrize("name", NAMES)
def test_it_is_the_method_on_the_logarithms(rng, name):
    x = rng.lognormal(5, 1, (30, 3))
    found = tolerance_interval(x, 0.9, 0.9, side="lower", method=name, transform="log")
    plain = tolerance_interval(
        np.log(x), 0.9, 0.9, side="lower", method=LIGHT if name == "gibbs" else name
    )
    assert found.lower == pytest.approx(np.exp(plain.lower), rel=1e-6)
    assert (found.upper == np.inf).all()
    assert found.to_dict()["method"] == name
    assert found.to_dict()["transform"] == "log"


def test_only_the_name_means_light_tails(lead):
    named, heavy = (
        tolerance_interval(lead, method=one, transform="log") for one in ("gibbs", Gibbs())
    )
    assert 0 < heavy.lower < named.lower < named.upper < heavy.upper
    assert "logarithms, smooth tails no heavier than exponential" in " ".join(
        named.summary().split()
    )
    assert heavy.to_dict()["method"] == "Gibbs()"


def test_order_statistics_and_grid_points_stay_the_datas_own(rng):
    x = rng.lognormal(2, 0.3, (200, 100)).round()
    for more in ({}, {"censored": x < 6}):
        logged, plain = (
            tolerance_interval(x, 0.9, method="wilks", transform=one, **more)
            for one in ("log", None)
        )
        assert np.array_equal(tuple(logged), tuple(plain))
    limits = np.array(tuple(tolerance_interval(x, 0.8, transform="log")))
    near = abs(limits - limits.round()) < 1e-6
    assert near.any()
    assert (limits[near] == limits[near].round()).all()


def test_marks_groups_nan_and_support(rng):
    x, groups, lots = rng.lognormal(size=90), np.arange(90) % 2, np.arange(90) // 10
    x[5] = np.nan
    for more in ({"lots": lots}, {"censored": x < 0.5}):
        ask = {"groups": groups, "nan_policy": "omit", "side": "upper", **more}
        found = tolerance_interval(x, method="normal", transform="log", **ask)
        assert found.upper == pytest.approx(tolerance_interval(x, method="lognormal", **ask).upper)
    assert tuple(tolerance_interval(x[6:20], transform="log", support=(0.01, 11.3))) == (0.01, 11.3)
    assert np.isnan(tolerance_interval(x, transform="log", nan_policy="propagate").upper)


def test_refusals(potency):
    with pytest.raises(ValueError, match=r"\(0\), and the log transform needs positive"):
        tolerance_interval([0, 1, 2, 3.0], transform="log")
    with pytest.raises(ValueError, match="1 or less, and gamma needs positive logarithms"):
        tolerance_interval([0.5, 2, 3], transform="log", method="gamma")
    with pytest.raises(ValueError, match="overflow"):
        tolerance_interval([1e-200, 1, 1e200], transform="log")
    with pytest.raises(ValueError, match="transform must be None or 'log'; got 'sqrt'"):
        tolerance_interval(potency, transform="sqrt")
    assert "normal gives" in caltol.compare(potency, transform="log").skipped["lognormal"]
