"""contains and apply."""

import decimal
import pickle

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from scipy import integrate, optimize, stats

import caltol
from caltol import prediction_interval, tolerance_interval
from optional import polars_frame
from saved_results import FRAME, LOTS, MONTHS, TABLE, X, Y, made


@pytest.fixture
def long(rng):
    """Its groups lie far apart, so that a value is outside the limits of any other."""
    frame = pd.DataFrame({"line": rng.choice(["b", "c", "a"], 300), "shift": rng.choice(2, 300)})
    level = frame.line.map({"a": 0, "b": 100, "c": 200}) + 30 * frame["shift"]
    return frame.assign(x=level + rng.normal(size=300), y=1000 + level + rng.normal(size=300))


def by_join(limits, new, keys, column="x"):
    joined = new.join(limits.to_frame().rename_axis(keys), on=keys)
    return joined[column].between(joined.lower, joined.upper).to_numpy()


def test_values_find_their_limits_as_by_a_join(long, rng):
    keys = ["line", "shift"]
    limits = tolerance_interval(long.x, 0.7, groups=long[keys], method="normal")
    new = long[long.line != "a"].sample(frac=1, random_state=1)
    expected = by_join(limits, new, keys)
    assert 0.6 < expected.mean() < 0.95
    columns = {name: new[name].tolist() for name in ("shift", "line")}
    for groups in (
        new[keys],
        new[keys[::-1]],
        new,
        columns,
        [new["shift"], new.line],
        [columns["line"], columns["shift"]],
        list(zip(new.line, new["shift"], strict=True)),
        new[keys].astype({"line": "category", "shift": float}),
    ):
        assert limits.contains(new.x, groups).tolist() == expected.tolist()
    assert limits.contains(new.set_index(keys[::-1]).x).tolist() == expected.tolist()
    applied = limits.apply(new.x, groups=new[keys])
    outside = pd.Series(~expected).groupby([columns["line"], columns["shift"]]).sum()
    assert applied.to_frame().n_outside.tolist() == [0, 0, *outside]
    assert np.isnan(applied.pvalue[:2]).all()
    assert limits.contains(130, ("b", 1)) is True
    assert limits.contains(130).tolist() == [False, False, False, True, False, False]
    with pytest.raises(ValueError, match="must have the keys of the limits"):
        limits.contains(new.x, new[["line", "y"]])
    frame = polars_frame(columns | {"x": new.x.tolist()})
    assert limits.contains(frame["x"], frame).tolist() == expected.tolist()


def test_a_table_is_matched_by_its_rows_and_columns(long):
    limits = tolerance_interval(long[["x", "y"]], 0.7, groups=long.line, method="normal")
    new = long[::-1]
    expected = {
        name: by_join(
            tolerance_interval(long[name], 0.7, groups=long.line, method="normal"),
            new,
            ["line"],
            name,
        )
        for name in "xy"
    }
    inside = limits.contains(new[["y", "x"]], new.line)
    assert inside.T.tolist() == [expected["y"].tolist(), expected["x"].tolist()]
    assert limits.contains(new.y, new.line).tolist() == expected["y"].tolist()
    applied = limits.apply(new[["line", "y", "x"]], groups=new.line)
    assert applied.n_outside.shape == (3, 2)
    assert applied.n_outside.sum(axis=0).tolist() == [(~expected[name]).sum() for name in "xy"]
    assert applied.unknown_labels == {"line": 300}


def test_columns_are_matched_by_name():
    limits = tolerance_interval(TABLE, method="normal")
    for values in ({"mass": 100, "assay": 100}, pd.Series({"mass": 100, "assay": 100})):
        assert limits.contains(values).tolist() == [False, True]
    assert limits.contains(pd.Series([100, 250], name="mass")).tolist() == [False, True]
    assert limits.contains([100, 100], groups=["mass", "assay"]).tolist() == [False, True]
    with pytest.raises(ValueError, match="no limits for 'month'"):
        limits.contains(FRAME.month)
    with pytest.raises(ValueError, match="no limits for 'mass'"):
        tolerance_interval(FRAME.assay).contains(TABLE)


@pytest.mark.parametrize("axis", [0, 1])
def test_an_array_is_laid_out_as_the_fitted_one_was(axis, rng):
    levels = np.expand_dims([0, 100, 200], axis)
    limits = tolerance_interval(
        levels + rng.normal(size=(30, 30))[:, :3].swapaxes(0, axis), axis=axis
    )
    assert limits.contains(levels + np.zeros((3, 3))).all()
    assert limits.contains([0, 100, 0]).tolist() == [True, True, False]
    with pytest.raises(ValueError, match="values has shape"):
        limits.contains(np.zeros((2, 2)))


def test_labelled_limits_are_never_matched_by_position(long):
    by_group = tolerance_interval(long.x, groups=long["shift"])
    for limits, values in (
        (by_group, [1.0, 2.0]),
        (tolerance_interval(TABLE), TABLE.to_numpy()),
        (made("table"), TABLE),
    ):
        for judge in (limits.contains, limits.apply):
            with pytest.raises(ValueError, match="never by position"):
                judge(values)
    with pytest.raises(ValueError, match="row numbers"):
        by_group.contains(long.x.head(2))
    with pytest.raises(ValueError, match="different indexes"):
        by_group.contains(long.x, long["shift"][::-1])
    with pytest.raises(ValueError, match="fitted without any"):
        made("lone").contains([1], ["a"])


@pytest.mark.parametrize("job", [tolerance_interval, prediction_interval])
def test_an_unknown_label_is_an_error_or_is_counted(job):
    limits = job(FRAME.assay, groups=FRAME["shift"], method="normal")
    values, labels = [100, 100, 100, 500, 100], [1, 9, 9, 2, "1"]
    with pytest.raises(ValueError, match="no limits for 9"):
        limits.contains(values, labels)
    applied = limits.apply(values, groups=labels)
    assert applied.unknown_labels == {9: 2, "1": 1}
    assert applied.verdicts.tolist() == ["inside", "no limits", "no limits", "outside", "no limits"]
    assert "9 (2); '1' (1)" in applied.notes[0]
    assert limits.apply(values, groups=np.array([1, 9, 9, 2, 5])).unknown_labels == {5: 1, 9: 2}


def test_a_sample_with_no_limits_judges_nothing():
    applied = made("a failed group").apply([100, 100], groups=[7, 3])
    assert applied.inside.tolist() == [False, True]
    assert applied.n_unknown.tolist() == [0, 1]
    assert "No limits were found for 7" in applied.summary()


@pytest.mark.parametrize(
    ("options", "censoring", "expected"),
    [
        ({}, "left", "outside unknown unknown"),
        ({}, "right", "unknown unknown outside"),
        ({"side": "upper"}, "left", "inside inside unknown"),
        ({"side": "upper"}, "right", "unknown unknown outside"),
        ({"side": "lower"}, "right", "unknown inside inside"),
        ({"support": (X.min(), None), "content": 0.999}, "left", "inside inside unknown"),
    ],
)
def test_a_censored_value_is_settled_only_by_its_bound(options, censoring, expected):
    limits = tolerance_interval(X, method="normal", **options)
    applied = limits.apply([50, 100, 150], censored=[True] * 3, censoring=censoring)
    assert applied.verdicts.tolist() == expected.split()
    assert applied.inside.tolist() == [word == "inside" for word in expected.split()]
    assert (applied.n, applied.n_unknown) == (3, expected.count("unknown"))


def test_missing_values_are_not_counted():
    values = np.ma.array([100, np.nan, 0, 0], mask=[0, 0, 1, 0])
    applied = made("lone").apply(values)
    assert applied.verdicts.tolist() == ["inside", "missing", "missing", "outside"]
    assert (applied.n, applied.n_outside) == (2, 1)
    assert made("lone").apply([]).n == 0


def test_a_float32_at_a_limit_is_inside():
    limits = tolerance_interval(np.repeat([0.68, 0.70, 0.72], 50), method="wilks")
    assert limits.contains(np.float32([0.68, 0.72, 0.7200001])).tolist() == [True, True, False]
    assert not limits.contains(np.nextafter(0.72, 1))


@pytest.mark.parametrize("precision", ["f4", "f8"])
@pytest.mark.parametrize("options", [{}, {"transform": "log"}, {"lots": np.arange(200) // 4}])
def test_the_noise_of_a_subtraction_puts_no_value_outside(precision, options, rng):
    def net_weights(tenths):
        tare = rng.integers(2300, 2700, len(tenths))
        return ((tare + tenths) / 10).astype(precision) - (tare / 10).astype(precision)

    fitted = tolerance_interval(net_weights(rng.normal(101, 1.5, 200).round()), 0.9, **options)
    limits, tenths = caltol.from_dict(fitted.to_dict()), np.arange(90, 112).repeat(30)
    expected = (tenths >= round(10 * limits.lower)) & (tenths <= round(10 * limits.upper))
    assert limits.contains(net_weights(tenths)).tolist() == expected.tolist()


def applied_with(limits, outside, n):
    return limits.apply(np.where(np.arange(n) < outside, 1e9, np.median(X)))


COUNTS = [(0, 10), (1, 1), (1, 30), (4, 30), (30, 30), (60, 1000), (900, 10**4), (30_000, 10**5)]


@pytest.mark.parametrize(("outside", "n"), COUNTS)
def test_the_excess_over_a_tolerance_limit_has_the_binomial_test(outside, n):
    applied = applied_with(made("lone"), outside, n)
    expected = stats.binomtest(outside, n, 0.05, alternative="greater").pvalue
    assert applied.pvalue == pytest.approx(expected, rel=1e-9)
    assert applied.n_allowed == pytest.approx(0.05 * n)
    assert applied.beyond_chance == (expected < 0.0499)


@pytest.mark.parametrize(("outside", "n"), COUNTS)
@pytest.mark.parametrize(("size", "chance"), [(8, 0.99), (59, 0.95), (6000, 0.95)])
def test_the_excess_over_a_prediction_limit_has_the_beta_binomial_test(outside, n, size, chance):
    limits = prediction_interval(np.resize(X, size), chance, method="normal")
    depth = (1 - chance) * (size + 1)
    expected = stats.betabinom(n, depth, size + 1 - depth).pmf(np.arange(outside, n + 1)).sum()
    assert applied_with(limits, outside, n).pvalue == pytest.approx(expected, rel=1e-4, abs=1e-200)


def test_a_retest_allows_more_values_outside():
    limits = prediction_interval(
        X, side="upper", method="normal", future=2, at_least=1, occasions=8
    )

    def risk(depth):
        share = stats.beta(depth, 61 - depth)
        return integrate.quad(lambda p: (1 - (1 - p**2) ** 8) * share.pdf(p), 0, 1)[0] - 0.05

    allowed = 1000 * optimize.brentq(risk, 0.5, 20) / 61
    assert applied_with(limits, 0, 1000).n_allowed == pytest.approx(allowed, rel=1e-6)


def test_new_values_in_lots_count_for_less():
    in_lots, plain = made("lots"), tolerance_interval(Y, method="normal")
    weight = in_lots.effective_n / 60
    assert weight < 1
    applied = applied_with(in_lots, 12, 60)
    assert applied.pvalue == pytest.approx(stats.beta.cdf(0.05, 12 * weight, 48 * weight + 1))
    assert applied.pvalue > applied_with(plain, 12, 60).pvalue
    assert "in lots of about the same size" in applied.notes[0]


def test_a_band_judges_each_value_at_its_own_x(rng):
    band, x = caltol.tolerance_band(MONTHS, Y, 0.7, method="normal"), rng.uniform(0, 18, 200)
    y = np.mean(band(x), axis=0) + 2 * rng.normal(size=200)
    lower, upper = band(x)
    expected = (lower <= y) & (y <= upper)
    assert band.contains(x, y).tolist() == expected.tolist()
    assert band.apply(x, y).pvalue == pytest.approx(stats.binom.sf((~expected).sum() - 1, 200, 0.3))
    assert band.contains(6, band(6)[1]) is True
    applied = band.apply([3, np.nan, 40, 3], [100, 100, 0, 100], censored=[False] * 3 + [True])
    assert applied.verdicts.tolist() == ["inside", "no limits", "outside", "unknown"]
    assert "extrapolated at 1 point" in applied.summary()
    with pytest.warns(caltol.CoverageWarning, match="extrapolated"):
        band.contains(40, 0)
    with pytest.raises(ValueError, match="same length"):
        band.apply([1, 2], [1, 2, 3])
    by_lots = made("band in lots").apply(MONTHS, np.where(LOTS < 2, 0, 1000))
    assert by_lots.pvalue == pytest.approx(stats.binom.sf(1, 10, 0.05))


def test_a_region_judges_whole_rows():
    region = caltol.tolerance_region(TABLE, 0.8, shape="ellipsoid")
    assert region.apply(FRAME).inside.tolist() == region.contains(TABLE).tolist()
    rows = {"mass": [250, np.nan, np.nan, np.nan], "assay": [100, 100, 0, np.nan]}
    applied = region.apply(pd.DataFrame(rows))
    assert applied.verdicts.tolist() == ["inside", "unknown", "outside", "missing"]
    assert applied.pvalue == pytest.approx(1 - 0.8**3)


@pytest.mark.parametrize("name", ["lone", "table", "band on dates", "covariates", "box"])
def test_applied_limits_have_every_form(name):
    limits = made(name)
    applied = {
        "lone": lambda: limits.apply(X + 9, censored=X > 104, censoring="right"),
        "table": lambda: limits.apply(TABLE + 3, groups=FRAME.line),
        "band on dates": lambda: limits.apply(["2025-02-01", "2025-03-01"], [100, 1]),
        "covariates": lambda: limits.apply(FRAME, Y + 2),
        "box": lambda: limits.apply(TABLE + 2),
    }[name]()
    assert pickle.loads(pickle.dumps(applied)) == applied
    assert applied.to_frame().n_outside.sum() == np.sum(applied.to_dict()["n_outside"]) > 0
    assert 'class="verdict unmet"' in applied.to_html()
    drawn = applied.plot()
    charts = drawn.axes if isinstance(drawn, plt.Figure) else [drawn]
    marked = [line for ax in charts for line in ax.lines if line.get_label().endswith("outside")]
    assert sum(len(line.get_xdata()) for line in marked) == np.sum(applied.n_outside) * (
        1 + (name == "box")
    )
    plt.close("all")


@pytest.mark.filterwarnings("ignore::caltol.CoverageWarning")
def test_a_limit_that_censoring_hides_passes_nothing():
    marks = {"censored": X < 99, "side": "lower"}
    limits = tolerance_interval(np.maximum(X, 99), **marks)
    band = caltol.tolerance_band(MONTHS, np.maximum(X, 99), **marks)
    for applied in (limits.apply([0, 100]), band.apply([3, 3], [0, 100])):
        assert applied.verdicts.tolist() == ["no limits"] * 2
        assert np.isnan(applied.pvalue)
    assert "censoring hid the lower limit" in made("censored").apply([0]).summary()


def test_names_guard_against_the_wrong_column():
    limits = tolerance_interval(FRAME.assay, groups=FRAME["shift"] - 1, method="normal")
    with pytest.raises(ValueError, match=r"keys of the limits, \['shift'\]; got \['site'\]"):
        limits.contains(FRAME.assay, (FRAME["shift"] - 1).rename("site"))
    with pytest.raises(ValueError, match="row numbers"):
        limits.contains(pd.Series([100, 100]))
    assert "'mass' stands for the fitted 'assay'." in limits.apply(FRAME.mass, groups=0).notes
    assert "'mass' stands for the fitted 'month'." in made("band").apply(FRAME.mass, Y).notes


def test_equal_labels_match_in_any_type():
    limits = tolerance_interval(X, groups=np.float32([0.1, 2] * 30), method="normal")
    assert limits.contains([100, 100], [0.1, decimal.Decimal("2.00")]).all()
