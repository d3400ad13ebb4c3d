"""Masks, names, dates and precision mean the same to every job."""

import datetime

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from caltol import diagnose, tolerance_band, tolerance_interval, tolerance_region


@pytest.fixture
def frame(rng):
    return pd.DataFrame({"age": rng.uniform(0, 10, 60), "dose": rng.uniform(100, 200, 60)})


def test_a_bands_covariates_are_matched_by_name(rng, frame):
    band = tolerance_band(frame, frame.age - frame.dose + rng.normal(size=60), method="normal")
    expected = band(frame.to_numpy()[0])
    row = frame.iloc[0]
    for point in (row, row[::-1], row[::-1].to_dict()):
        assert band(point) == expected
    with pytest.raises(ValueError, match="age"):
        band(frame.set_axis(["weight", "height"], axis=1))


def test_a_regions_columns_are_matched_by_name(frame):
    region = tolerance_region(frame, 0.8, 0.8)
    assert region.contains(frame.median()[::-1]) is True
    assert region.contains(frame.median().to_numpy()[::-1]) is False


def test_masked_dates_are_left_out(rng):
    dates, y = np.datetime64("2025-01-01") + np.arange(30), rng.normal(size=30)
    masked = np.ma.array(dates, mask=np.arange(30) >= 25)
    band = tolerance_band(masked, y, method="normal", nan_policy="omit")
    assert band.n == 25
    assert band(dates[3]) == tolerance_band(dates[:25], y[:25], method="normal")(dates[3])


def test_a_list_of_masked_rows_leaves_them_out(rng):
    table = rng.normal(size=(50, 2))
    table[0, 1] = 1e6
    rows = [np.ma.masked_greater(row, 100) for row in table]
    region = tolerance_region(rows, 0.8, nan_policy="omit")
    assert region.upper.tolist() == tolerance_region(table[1:], 0.8).upper.tolist()


@pytest.mark.parametrize("kind", [pa.date32(), pa.timestamp("us")])
def test_an_arrow_date_that_is_null_is_left_out(rng, kind):
    days = [datetime.datetime(2025, 1, day) for day in range(1, 21)]
    column = pd.Series(pa.array([None, *days]).cast(kind), dtype=pd.ArrowDtype(kind))
    y = rng.normal(size=21)
    band = tolerance_band(column, y, method="normal", nan_policy="omit")
    assert band(days[4]) == tolerance_band(days, y[1:], method="normal")(days[4])


@pytest.mark.parametrize("n", [12, 40, 700])
def test_float32_decimals_give_the_limits_of_their_digits(rng, n):
    doubles = rng.normal(100, 0.3, (n, 40)).round(1)
    singles = doubles.astype(np.float32)
    for fit in (
        lambda x: tolerance_interval(x, 0.8).upper,
        lambda x: tolerance_interval(x[:, 0], 0.8).upper,
        lambda x: tolerance_interval(x.ravel(), 0.8, groups=np.arange(x.size) % 40).upper,
        lambda x: tolerance_region(x[:, :2], 0.7, 0.8).upper,
        lambda x: tolerance_band(np.arange(n), x[:, 0], 0.8, method="normal")(3),
        lambda x: diagnose(x[:, 0])["normal"].pvalue,
    ):
        # A limit on the grid is the float32 of its digits, where that is further out.
        found, expected = fit(singles), fit(doubles)
        assert np.all((found == expected) | (found == np.float32(expected)))


def test_rows_in_any_named_form_are_matched_by_name(rng, frame):
    band = tolerance_band(frame, frame.age - frame.dose + rng.normal(size=60), method="normal")
    turned = frame[["dose", "age"]].head(3)
    rows = list(turned.itertuples(index=False))
    assert band(rows[0]) == band(frame.iloc[0])
    for points in (rows, turned.to_dict("records"), [row for _, row in turned.iterrows()]):
        np.testing.assert_array_equal(band(points), band(frame.head(3)))
    with pytest.raises(ValueError, match="no column 'age'"):
        tolerance_band(frame[["age"]], frame.dose, method="normal")(frame[["dose"]])


def test_float32_is_known_in_any_container():
    digits = [4.6, 4.6, 4.8, 4.6, 5.3, 4.6, 5.0, 5.2, 5.3, 5.3]
    singles = np.float32(digits)
    masked = np.ma.masked_invalid(np.float32([*digits, np.nan]))
    for x in ([*singles, None], list(masked), singles.astype(">f4")):
        assert (
            tolerance_interval(x, 0.8, nan_policy="omit").upper
            == tolerance_interval(digits, 0.8).upper
        )
