"""ICH Q1E, against least squares in NumPy and the published studies."""

import json
import math

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from caltol import shelf_life, tolerance_band
from peers import REFERENCE, studies

X = np.tile([0, 3, 6, 9, 12, 18, 24.0], 3)
LOTS = np.repeat(["a", "b", "c"], 7)


def least_squares(design, y):
    coefficients, (squares,), _, _ = np.linalg.lstsq(design, y, rcond=None)
    return coefficients, squares, len(y) - design.shape[1]


def time_of(design, y, row_at, level):
    coefficients, squares, freedom = least_squares(design, y)
    covariance = squares / freedom * np.linalg.inv(design.T @ design)

    def spare(time):
        row = np.array(row_at(time))
        return (
            row @ coefficients - stats.t.ppf(level, freedom) * (row @ covariance @ row) ** 0.5 - 95
        )

    return optimize.brentq(spare, 0, 100)


@pytest.mark.parametrize("high", [None, 110])
@pytest.mark.parametrize(
    ("levels", "slopes", "model"),
    [(0, 0, "pooled"), (1, 0, "common-slope"), (0, 0.1, "separate")],
)
def test_the_time_and_the_tests_are_those_of_least_squares(rng, levels, slopes, model, high):
    y = 100 - 0.2 * X + 0.3 * rng.normal(size=21) - (LOTS == "c") * (levels + slopes * X)
    life = shelf_life(X, y, 95, high, lots=LOTS, poolability=0.01)
    which = (LOTS[:, None] == ["a", "b", "c"]).astype(float)
    line, parallel = np.column_stack([np.ones(21), X]), np.column_stack([which, X])
    apart = np.hstack([which, which * X[:, None]])
    level = 0.975 if high else 0.95
    expected = {
        "pooled": time_of(line, y, lambda time: [1, time], level),
        "common-slope": time_of(parallel, y, lambda time: [0, 0, 1, time], level),
        "separate": time_of(apart, y, lambda time: [0, 0, 1, 0, 0, time], level),
    }
    own_error = shelf_life(X, y, 95, high, lots=LOTS, poolability=0.01, variance="separate")
    alone = time_of(line[14:], y[14:], lambda time: [1, time], level)
    assert own_error.time == pytest.approx(alone if model == "separate" else life.time)
    assert (life.model, life.lot) == (model, None if model == "pooled" else "c")
    assert life.time == pytest.approx(expected[model])

    def pvalue(smaller, larger):
        (_, more, _), (_, less, freedom) = least_squares(smaller, y), least_squares(larger, y)
        return stats.f.sf((more - less) / 2 / (less / freedom), 2, freedom)

    assert life.slope_pvalue == pytest.approx(pvalue(parallel, apart))
    assert life.intercept_pvalue == (
        None if model == "separate" else pytest.approx(pvalue(line, parallel))
    )


@pytest.mark.parametrize("case", [*studies("shelf life"), *studies("shelf life, pooled error")])
def test_the_published_studies(case):
    variance = "pooled" if case["job"].endswith("pooled error") else "separate"
    rows = pd.read_csv(REFERENCE / case["data"])
    rows = rows[rows.Batch.isin(case.get("batches", rows.Batch))]
    life = shelf_life(
        rows.Month,
        rows.iloc[:, 2],
        case.get("low"),
        case.get("high"),
        lots=rows.Batch,
        variance=variance,
    )
    assert (life.model, life.time) == (case["model"], pytest.approx(case["time"], abs=1e-4))
    assert life.slope_pvalue == pytest.approx(case.get("slope_pvalue", life.slope_pvalue), abs=1e-5)


@pytest.fixture
def y(rng):
    return 100 - 0.2 * X + 0.3 * rng.normal(size=21)


def test_the_bands_time_stands_beside_it(y):
    life = shelf_life(X, y, 95, lots=LOTS)
    assert life.band_time == tolerance_band(X, y, side="lower", lots=LOTS).crossing(95) < life.time
    assert "units of a new lot" in " ".join(life.summary().split())


def test_logarithms_and_durations(y):
    on_logs = shelf_life(X, np.exp(y / 50), np.exp(95 / 50), lots=LOTS, transform="log")
    days = shelf_life(X.astype("timedelta64[D]"), y, 95, lots=LOTS).time / np.timedelta64(1, "D")
    assert on_logs.time == pytest.approx(days) == shelf_life(X, y, 95, lots=LOTS).time


def test_each_end_of_the_scale_has_a_clear_answer(y):
    never, at_once = shelf_life(X, y, high=110, lots=LOTS), shelf_life(X + 3, y, 101, lots=LOTS)
    assert (never.time, never.lot, never.to_dict()["time"]) == (math.inf, None, None)
    assert "does not limit the shelf life" in " ".join(never.summary().split())
    assert at_once.time == 0
    assert "Even at the first time seen, x = 3" in at_once.summary()
    far = shelf_life(X[:7], y[:7], 80)
    assert (far.model, far.slope_pvalue) == ("pooled", None)
    assert "too far for them to support" in far.notes[0]


def test_a_lot_seen_once_counts_unless_it_must_be_fitted_alone(y):
    x, lots = np.append(X, 0), np.append(LOTS, "d")
    life = shelf_life(x, np.append(y, 97), 95, lots=lots, poolability=0.01)
    assert (life.model, life.lot) == ("common-slope", "d")
    with pytest.raises(ValueError, match="lot 'd' has fewer"):
        shelf_life(x, np.append(y - 0.2 * X * (LOTS == "a"), 97), 95, lots=lots)


@pytest.mark.parametrize(
    ("x", "options", "words"),
    [
        (X, {}, "needs a specification"),
        (X - 5, {"low": 95}, "times in storage"),
        (X.astype("datetime64[D]"), {"low": 95}, "not dates"),
        (X, {"low": 95, "poolability": 25}, "poolability"),
        (X, {"low": 95, "variance": "own"}, "variance must be"),
        (X, {"low": 95, "time_unit": "months"}, "time_unit must be"),
        (X, {"low": 95, "storage": "cold"}, "storage must be"),
        (X.astype("timedelta64[D]"), {"low": 95, "time_unit": "month"}, "holds durations"),
        (X, {"low": 95, "lots": np.arange(21)}, "cannot be tested"),
    ],
)
def test_bad_input_is_refused(y, x, options, words):
    with pytest.raises((ValueError, TypeError), match=words):
        shelf_life(x, y, **options)


def test_the_command(cli, tmp_path, y):
    path, life = tmp_path / "lots.csv", shelf_life(X, y, 95, lots=LOTS)
    pd.DataFrame({"batch": LOTS, "month": X, "assay": y}).to_csv(path, index=False)
    command = ["shelf-life", path, "--x", "month", "--lot", "batch", "--spec", 95, "none"]
    status, out, _ = cli(*command, "--format", "json", "--at", life.time - 0.1)
    records = json.loads(out)
    assert (status, [record["lot"] for record in records]) == (0, ["a", "b", "c"])
    assert (records[0]["time"], records[0]["band_time"]) == pytest.approx(
        (life.time, life.band_time)
    )
    outputs = ["--plot", tmp_path / "life.png", "--report", tmp_path / "life.html"]
    assert cli(*command, "--at", life.time + 0.1, *outputs)[0] == 1
    assert "verdict unmet" in (tmp_path / "life.html").read_text(encoding="utf-8")


def test_a_bend_is_noted_even_in_one_lot(rng):
    bent = 100 - 0.008 * X[:7] ** 2 + 0.05 * rng.normal(size=7)
    assert any("bend along x" in note for note in shelf_life(X[:7], bent, 93).notes)


def test_a_young_lot_that_sets_the_time_is_extrapolated(y):
    x, lots = np.append(X, [0, 3, 6]), np.append(LOTS, ["d"] * 3)
    life = shelf_life(x, np.append(y, [99, 98.4, 97.8]), 95, lots=lots, poolability=0.01)
    assert (life.lot, life.time < 24, life.to_dict()["extrapolated"]) == ("d", True, True)
    assert "too far for them to support" in life.notes[0]


def test_batches_that_differ_are_not_pooled_unasked(cli, tmp_path, y):
    rows = pd.DataFrame(
        {"batch": LOTS, "month": X, "assay": y + 3 * (LOTS == "a") - 3 * (LOTS == "c")}
    )
    rows.to_csv(tmp_path / "lots.csv", index=False)
    status, _, error = cli(
        "shelf-life", tmp_path / "lots.csv", "--x", "month", "--spec", 95, "none"
    )
    assert (status, "--lot 'batch'" in error) == (2, True)
