"""The notes on groups that differ, and on patterns in row order."""

import numpy as np
import pandas as pd
import pytest
from scipy import signal, stats

from caltol import _core


def pattern_notes(found):
    return [note for note in found.notes if "--lot" in note and "--by" in note]


def test_the_statistics_are_scipys(rng):
    x, groups = rng.normal(size=60).round(1), np.arange(60, dtype=np.uint32) % 4
    whole = np.array([0, 60], np.uintp)
    (order,) = _core.row_orders(x, whole)
    kendall = stats.kendalltau(np.arange(60), x, method="asymptotic")
    assert (order["tau"], 2 * stats.norm.sf(abs(order["trend_score"]))) == pytest.approx(kendall)
    (effect,) = _core.group_effects(x, groups, whole, np.zeros(1, np.uintp))
    anova = stats.f_oneway(*stats.rankdata(x).reshape(-1, 4).T)
    assert effect["pvalue"] == pytest.approx(anova.pvalue)


@pytest.mark.parametrize(
    "labels", [list("ABCDE"), range(5), pd.date_range("2024-01-01", periods=5)]
)
def test_groups_that_differ(reading, rng, labels):
    lots = rng.permutation(40) % 5
    frame = pd.DataFrame({"batch": np.array(labels)[lots], "x": lots + rng.normal(size=40)})
    (note,) = pattern_notes(reading(frame, columns=("x",)))
    assert "groups of 'batch'" in note
    for allowed in ({"lots": ("batch",)}, {"by": ("batch",)}):
        assert pattern_notes(reading(frame, columns=("x",), **allowed)) == []


def test_patterns_in_row_order(reading, rng):
    def notes(x):
        return " ".join(pattern_notes(reading(pd.DataFrame({"x": x}))))

    noise = rng.normal(size=100)
    assert "fall along the rows" in notes(noise - np.arange(100) / 40)
    assert "correlated from row to row" in notes(signal.lfilter([1], [1, -0.6], noise) * 1.0)
    assert notes(np.sort(noise)) == ""


def test_a_slight_pattern_in_a_long_file_is_not_noted(reading, rng):
    side = np.arange(50_000) // 25_000
    frame = pd.DataFrame({"line": side, "x": 0.1 * side + rng.normal(size=50_000)})
    assert pattern_notes(reading(frame, columns=("x",))) == []


def test_a_trend_is_no_pattern_for_a_band(reading, rng):
    month = rng.permutation(60) % 12
    frame = pd.DataFrame({"year": month // 6, "month": month, "x": month + rng.normal(size=60)})
    assert pattern_notes(reading(frame, columns=("x",), covariates=("month",), aligned=True)) == []


def test_sound_files_seldom_get_a_note(reading, rng):
    noted = 0
    for n in rng.integers(8, 100, 150):
        labels = {"lot": np.arange(n) // 4, "operator": rng.choice(list("abc"), n)}
        frame = pd.DataFrame({**labels, "x": rng.lognormal(size=n).round(1)})
        noted += bool(pattern_notes(reading(frame, columns=("x",))))
    assert noted <= stats.binom.ppf(0.99, 150, 0.02)
