"""What `x` may be, and the errors for what it may not."""

from decimal import Decimal

import dask.array
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import caltol
from caltol import Gibbs, tolerance_interval
from optional import numpy_strings, polars_frame, polars_series

VALUES = [int(value) for value in caltol.datasets.air_lead()]


def unaligned(values):
    records = np.zeros(len(values), dtype=[("pad", "u1"), ("value", "f8")])
    records["value"] = values
    return records["value"]


@pytest.mark.parametrize(
    "convert",
    [
        list,
        tuple,
        np.array,
        pd.Series,
        polars_series,
        unaligned,
        lambda v: np.array(v, dtype=np.float32),
        lambda v: np.array(v, dtype=np.uint16),
        lambda v: np.array(v, dtype=">f8"),
        lambda v: np.repeat(np.array(v, dtype=float), 3)[::-3],
        lambda v: np.frombuffer(np.array(v, dtype=float).tobytes()),
        lambda v: np.ma.masked_invalid([*v, np.inf, np.nan]),
        lambda v: np.ma.array(v),
        lambda v: pd.Series(v, dtype="Int64"),
        lambda v: [Decimal(one) for one in v],
    ],
)
def test_every_kind_of_input_gives_the_same_floats(convert):
    result = tolerance_interval(convert(VALUES), 0.75, 0.85)
    assert tuple(result) == tuple(tolerance_interval(np.array(VALUES, dtype=float), 0.75, 0.85))
    assert (type(result.lower), type(result.n), result.n) == (float, int, 15)


@pytest.mark.parametrize("n", [30, 3000])
@pytest.mark.parametrize("method", ["gibbs", "gibbs-bootstrap", "normal"])
def test_the_input_is_not_modified(n, method, rng):
    x = rng.normal(size=n)
    before = x.copy()
    tolerance_interval(x, method=method)
    assert np.array_equal(x, before)


def test_axes(rng):
    x = rng.normal(size=(3, 30, 4))
    result = tolerance_interval(x, axis=1)
    assert (result.lower.shape, result.n.shape, result.eta.shape) == ((3, 4), (3, 4), (3, 4, 2))
    alone = tolerance_interval(x[2, :, 1])
    assert (result.upper[2, 1], tuple(result.eta[2, 1])) == (alone.upper, alone.eta)
    assert np.array_equal(tolerance_interval(x, axis=-2).upper, result.upper)
    assert tolerance_interval(x, axis=None) == tolerance_interval(x.ravel())
    assert len(result.to_frame()) == len(result.calibration) == 12


@pytest.mark.parametrize("n", [30, 900])
def test_nan_policies_and_masks(n, rng):
    x = rng.normal(size=(n, 6))
    x[:3, 2] = np.nan
    with pytest.raises(ValueError, match="NaN.*nan_policy"):
        tolerance_interval(x)
    omitted = tolerance_interval(x, nan_policy="omit")
    assert (omitted.upper[2], omitted.n[2]) == (tolerance_interval(x[3:, 2]).upper, n - 3)
    assert "Left out as missing or masked: 3 values." in omitted.notes
    assert tolerance_interval(np.ma.masked_invalid(x)) == omitted
    propagated = tolerance_interval(x, nan_policy="propagate")
    assert np.isnan(propagated.upper).tolist() == [False, False, True, False, False, False]
    assert np.isnan(tuple(tolerance_interval(x[:, 2], nan_policy="propagate"))).all()


@pytest.mark.parametrize("convert", [list, lambda v: pd.Series(v, dtype="Int64"), polars_series])
def test_missing_markers_follow_the_nan_policy(convert):
    x = convert([*VALUES, None])
    assert tolerance_interval(x, nan_policy="omit").n == 15
    with pytest.raises(ValueError, match="missing"):
        tolerance_interval(x)


@pytest.mark.parametrize("frame", [pd.DataFrame, polars_frame])
def test_a_frame_gives_a_result_for_each_column(frame, rng):
    columns = {"width": rng.normal(size=40), "count": rng.integers(0, 500, 40)}
    result = tolerance_interval(frame(columns))
    assert result.groups.tolist() == result.to_frame().index.tolist() == ["width", "count"]
    assert result.upper.tolist() == [tolerance_interval(one).upper for one in columns.values()]
    with pytest.raises(TypeError, match="column 'lot' of x must hold numbers"):
        tolerance_interval(frame({**columns, "lot": ["a"] * 40}))


@pytest.mark.parametrize(
    "convert",
    [
        list,
        np.array,
        pd.Series,
        pd.Categorical,
        polars_series,
        pa.array,
        lambda v: np.array(v, dtype=object),
        lambda v: np.repeat(v, 2)[::2],
        lambda v: pa.chunked_array([v[:1] + v[:7], v[7:]])[1:],
        lambda v: pa.chunked_array([v[:7], v[7:]]).dictionary_encode(),
        lambda v: pd.Series(pd.Categorical(v, categories=sorted(set(v), reverse=True))),
    ],
)
@pytest.mark.parametrize(
    "labels",
    [
        ["b", "a", ""],
        [f"a long prefix, {one}, and a long suffix" for one in "\u00e4ab"],
        [20, 3, 100],
        [-7, 0, 5],
        [10**15, -1, 2**62],
        [0.5, -1.0, 0.0],
    ],
)
def test_groups(convert, labels, rng):
    x = rng.normal(size=90)
    groups = [labels[code] for code in rng.integers(0, 3, 90)]
    result = tolerance_interval(x, groups=convert(groups))
    assert result.groups.tolist() == sorted(labels)
    assert result.upper.tolist() == [
        tolerance_interval(x[np.array(groups) == one]).upper for one in sorted(labels)
    ]


@pytest.mark.parametrize("dtype", ["i1", "u1", ">i2", "i4", "u4", "i8", "u8", "f4", "U9", "M8[D]"])
@pytest.mark.parametrize("threads", [1, 3])
def test_many_shuffled_groups_agree_with_pandas(dtype, threads, rng):
    codes = rng.integers(5, 120, 300_000)
    x, groups = rng.normal(size=len(codes)), codes.astype(dtype)
    result = caltol.compare(
        x, 1 - 1e-9, groups=groups, threads=threads, methods={"ends": caltol.Wilks(False)}
    )["ends"]
    distinct, places = np.unique(groups, return_inverse=True)
    expected = pd.Series(x).groupby(places).agg(["min", "max", "size"])
    assert np.array_equal(result.groups, distinct)
    assert np.array_equal(np.column_stack([*result, result.n]), expected)


@pytest.mark.parametrize("spread", [1, 10**9])
def test_more_groups_than_buckets_keep_their_values(spread, rng):
    groups = spread * rng.permutation(np.arange(-20_000, 50_001).repeat(5))
    x = rng.normal(size=len(groups))
    ends = caltol.compare(x, groups=groups, methods={"ends": caltol.Wilks(False)})["ends"]
    expected = pd.Series(x).groupby(groups).agg(["min", "max"])
    assert np.array_equal(ends.groups, expected.index)
    assert np.array_equal(np.column_stack(tuple(ends)), expected)


def test_equal_labels_are_one_group_however_they_are_stored(rng):
    x = rng.normal(size=40)
    assert tolerance_interval(x, groups=np.array([0.0, -0.0] * 20)).n.tolist() == [40]
    copies = ["".join(["l", "ot"]) for _ in range(2)]
    assert tolerance_interval(x, groups=copies * 20).n.tolist() == [40]


@pytest.mark.parametrize(
    "form",
    [
        pd.DataFrame,
        polars_frame,
        pa.table,
        dict,
        lambda keys: [pd.Series(v, name=k) for k, v in keys.items()],
    ],
)
def test_several_keys(form, rng):
    keys = {
        "site": rng.choice(["b", "a"], 400).tolist(),
        "year": rng.choice([2021, 9, 2020], 400).tolist(),
    }
    x = rng.normal(size=400)
    frame = tolerance_interval(x, groups=form(keys)).to_frame()
    expected = pd.DataFrame({**keys, "x": x}).groupby(list(keys))["x"]
    expected = expected.apply(lambda one: tolerance_interval(one).upper)
    pd.testing.assert_series_equal(frame["upper"], expected, check_names=False)
    assert frame.index.names == ["site", "year"]
    unnamed = tolerance_interval(x, groups=list(keys.values()))
    assert unnamed.groups.tolist() == expected.index.tolist()
    keys["site"][3] = None
    with pytest.raises(ValueError, match="key 'site' of groups has a missing label"):
        tolerance_interval(x, groups=form(keys))


def test_an_arrow_table_is_a_frame(rng):
    columns = {"width": rng.normal(size=40), "count": rng.integers(0, 500, 40)}
    for table in (pa.table(columns), pa.record_batch(columns)):
        assert tolerance_interval(table) == tolerance_interval(pd.DataFrame(columns))


def test_masks_survive_nesting_and_dask(rng):
    x = np.ma.masked_greater(rng.normal(size=(2, 3, 40)), 1)
    expected = tolerance_interval(x, axis=2)
    lazy = dask.array.from_array(x, chunks=2, asarray=False)
    for same in (
        [list(plane) for plane in x],
        [[list(row) for row in one] for one in x],
        lazy,
        list(lazy),
    ):
        assert tolerance_interval(same, axis=2) == expected
    assert expected.n.tolist() == x.count(axis=2).tolist()


LABELS = ["a", "b"] * 7 + [None]


@pytest.mark.parametrize(
    "make_groups",
    [
        lambda: pa.chunked_array([LABELS[:5], LABELS[5:]]).dictionary_encode(),
        lambda: pa.array(LABELS).dictionary_encode(null_encoding="encode"),
        lambda: pd.Series(
            pd.arrays.ArrowExtensionArray(pa.chunked_array([LABELS]).dictionary_encode())
        ),
        lambda: pa.array([1, 2] * 7 + [None]),
        lambda: pd.Series(LABELS, dtype="string"),
        lambda: pd.Categorical(LABELS),
        lambda: polars_series(LABELS, "Categorical"),
        lambda: polars_series([1, 2] * 7 + [None]),
        lambda: numpy_strings(LABELS, na_object=None),
        lambda: numpy_strings([*LABELS[:-1], np.nan], na_object=np.nan),
        lambda: np.array(["2024-01-01"] * 14 + ["NaT"], dtype="datetime64[D]"),
        lambda: np.ma.masked_equal([1, 2] * 7 + [0], 0),
        lambda: dask.array.ma.masked_equal(dask.array.from_array([1, 2] * 7 + [0]), 0),
        lambda: [1, 2] * 7 + [np.ma.masked],
    ],
)
def test_a_missing_label_joins_no_group(make_groups):
    groups = make_groups()
    with pytest.raises(ValueError, match="missing label"):
        tolerance_interval(VALUES, groups=groups)


@pytest.mark.parametrize(
    "convert", [list, lambda v: pd.Series(v, dtype="Int64"), polars_series, pa.array]
)
def test_a_null_does_not_hide_integers_that_a_float_would_change(convert):
    with pytest.raises(ValueError, match="2\\*\\*53"):
        tolerance_interval(convert([2**53 + 1, 2**53 - 9, 5, None]), nan_policy="omit")
    assert tolerance_interval(convert([2**53, 9, 5, None]), 0.5, nan_policy="omit").n == 3


def test_pandas_indexes_must_agree(rng):
    frame = pd.DataFrame(
        {"x": rng.normal(size=40) + np.repeat([0, 50], 20), "g": ["a"] * 20 + ["b"] * 20}
    )
    expected = tolerance_interval(frame["x"], groups=frame["g"])
    x = frame["x"][::-1]
    with pytest.raises(ValueError, match=r"different indexes.*groups.reindex\(x.index\)"):
        tolerance_interval(x, groups=frame["g"])
    assert tolerance_interval(x, groups=frame["g"].reindex(x.index)) == expected


def test_unusual_labels_are_kept(rng):
    x = rng.normal(size=40)
    assert tolerance_interval(x, groups=[1, "1"] * 20).groups.tolist() == [1, "1"]
    assert tolerance_interval(x, groups=[("a", 2), ("a", 1)] * 20).to_dict()["groups"] == [
        ["a", 1],
        ["a", 2],
    ]


def test_one_bad_sample_among_many(rng):
    good = rng.normal(size=30)
    with pytest.warns(caltol.CoverageWarning, match="1 of 4 samples") as caught:
        result = tolerance_interval(
            [*good, 1.0, *[2.0] * 9, 1, 2, np.inf], groups=np.repeat(range(4), [30, 1, 9, 3])
        )
    assert len(caught) == 1
    assert result.upper[0] == tolerance_interval(good).upper
    assert np.isnan([result.lower[1:], result.upper[1:]]).all()
    for reason, word in zip(
        result.reasons, ["", "at least 2", "constant", "infinite"], strict=True
    ):
        assert word in reason
    assert result.within(-99, 99).tolist() == [True, False, False, False]


@pytest.mark.parametrize(
    ("x", "options", "error", "message"),
    [
        ([], {}, caltol.SampleTooSmallError, "empty.*at least 2"),
        (np.empty((5, 0)), {}, caltol.SampleTooSmallError, "empty"),
        ([1.0], {}, caltol.SampleTooSmallError, "1 value.*at least 2"),
        ([1, 2, np.inf], {}, ValueError, "x .*infinite"),
        ([1, "2", 3], {}, TypeError, "x must hold numbers, not text; value 1 is '2'"),
        ([True, False], {}, TypeError, "real numbers"),
        ([1j, 2], {}, TypeError, "real numbers"),
        ([[1, 2, 3], [4, 5]], {}, ValueError, "rectangular.*groups"),
        (3.0, {}, TypeError, "sequence"),
        ([2**60 + 1, 0.5], {}, ValueError, "2\\*\\*53"),
        ([2**60, 2**60 + 1], {}, ValueError, "2\\*\\*53"),
        ([4] * 92, {}, ValueError, "constant"),
        ([4] * 99, {"method": "gibbs-bootstrap"}, ValueError, "constant"),
        ([4] * 99, {"method": "normal"}, ValueError, "constant"),
        ([0, 1, 2], {"method": "lognormal"}, ValueError, "positive"),
        (VALUES, {"content": 95}, ValueError, "content.*write 0.95"),
        (VALUES, {"confidence": 1}, ValueError, "confidence must lie strictly between"),
        (VALUES, {"confidence": "0.9"}, TypeError, "confidence must be a number"),
        (VALUES, {"confidence": 0.999999}, ValueError, "at most 0.99999"),
        (
            VALUES,
            {"confidence": 0.9999, "method": "gibbs-bootstrap"},
            ValueError,
            "resamples.*10000",
        ),
        (VALUES, {"method": "wilk"}, ValueError, "method must be one of .*'wilks'"),
        (VALUES, {"method": caltol.Wilks}, TypeError, "method object"),
        (VALUES, {"side": "both"}, ValueError, "side must be one of 'two-sided'"),
        (VALUES, {"nan_policy": "drop"}, ValueError, "nan_policy must be one of"),
        (VALUES, {"side": "upper", "coverage": "quantile"}, ValueError, "two-sided"),
        (VALUES, {"side": "upper", "tails": (0.01, 0.96)}, ValueError, "two-sided"),
        (VALUES, {"tails": (0.1, 0.9)}, ValueError, "tails must differ by the content"),
        (VALUES, {"method": "young-mathew", "coverage": "quantile"}, ValueError, "young-mathew"),
        (VALUES, {"method": "normal", "tails": (0.01, 0.96)}, ValueError, "unequal tails"),
        (VALUES, {"method": "ext-al"}, ValueError, "ext-al gives one-sided"),
        (VALUES, {"method": Gibbs(1, prior=caltol.NormalPrior(0, 1))}, ValueError, "pair"),
        (VALUES, {"support": (10, None)}, ValueError, "outside the stated support"),
        (VALUES, {"support": (5, 1)}, ValueError, "support must be"),
        (VALUES, {"axis": 1}, ValueError, "axis"),
        (VALUES, {"groups": [1, 2]}, ValueError, "one label for each of the 15"),
        (VALUES, {"groups": [None] + ["a"] * 14}, ValueError, "missing label"),
        (VALUES, {"seed": -1}, ValueError, "seed"),
        (VALUES, {"threads": 0}, ValueError, "threads"),
    ],
)
def test_errors_name_the_argument_and_the_cause(x, options, error, message):
    with pytest.raises(error, match=message):
        tolerance_interval(x, **options)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Gibbs(-1), "eta must be positive"),
        (lambda: Gibbs("bootstrap"), "eta must be a number, Pivotal"),
        (lambda: Gibbs(sampler="slice"), "sampler must be exact with the Pivotal"),
        (lambda: Gibbs(prior=caltol.NormalPrior(0, 1)), "prior cannot be used with the Pivotal"),
        (lambda: Gibbs(1, draws=50), "draws and burn_in need"),
        (lambda: Gibbs(1, "slice", draws=10**8), "draws must be from 10 to 10000000"),
        (lambda: caltol.Bootstrap(10**8), "resamples must be from"),
        (lambda: caltol.Bootstrap(2.5), "resamples must be a whole number"),
        (lambda: caltol.RobbinsMonro(iterations=10**6), "iterations must be from 1 to 100000"),
        (lambda: caltol.GridSearch([]), "etas"),
        (lambda: caltol.Pivotal("medium"), "tails must be one of 'heavy', 'light'"),
        (lambda: caltol.NormalPrior(0, 0), "sd must be positive"),
        (lambda: caltol.UniformPrior(1, 1), "low must be below"),
        (lambda: caltol.HansonKoopmans(1), "rank must be from 2"),
    ],
)
def test_bad_options_are_refused_when_made(make, message):
    with pytest.raises((ValueError, TypeError), match=message):
        make()
