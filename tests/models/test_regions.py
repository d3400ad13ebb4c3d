import json
import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from caltol import CoverageWarning, SampleTooSmallError, tolerance_interval, tolerance_region
from peers import cases

SHAPES = ("box", "ellipsoid")
FORMS = [(shape, method) for shape in SHAPES for method in ("gibbs", "wilks")] + [
    ("ellipsoid", "normal")
]


@pytest.fixture
def units(rng):
    z = rng.normal(size=(80, 3)) @ [[1, 0.6, 0], [0, 0.8, 0], [0, 0, 1]]
    return pd.DataFrame(z * [2, 1, 0.1] + [250, 100, 1], columns=["mass", "assay", "water"])


@pytest.mark.parametrize("case", cases("region"))
def test_the_normal_factor_agrees_with_the_reference(rng, case):
    x = rng.normal(size=(case["n"], case["columns"]))
    region = tolerance_region(
        x, case["content"], case["confidence"], shape="ellipsoid", method="normal"
    )
    assert region.radius**2 == pytest.approx(case["squared_radius"], rel=0.02)


def test_the_normal_factor_has_the_known_limits(rng):
    ask = {"shape": "ellipsoid", "method": "normal"}
    x = rng.normal(size=(12, 1))
    assert tolerance_region(x, **ask).upper[0] == pytest.approx(
        tolerance_interval(x[:, 0], method="normal").upper, rel=0.02
    )
    x = rng.normal(size=(50_000, 4))
    region = tolerance_region(x, 0.9, 0.5, **ask)
    assert region.radius**2 == pytest.approx(stats.chi2.ppf(0.9, 4), rel=1e-3)
    assert region.covariance == pytest.approx(np.cov(x.T), abs=1e-12)


def test_the_ellipsoids_radius_is_the_defaults_limit_on_distances_found_one_by_one(units):
    x = units.to_numpy()
    distances = []
    for row in range(len(x)):
        rest = np.delete(x, row, axis=0)
        gap = x[row] - rest.mean(axis=0)
        distances.append(np.sqrt(gap @ np.linalg.solve(np.cov(rest.T), gap)))
    region = tolerance_region(x, 0.9, 0.9, shape="ellipsoid")
    assert region.radius == pytest.approx(
        tolerance_interval(distances, 0.9, 0.9, side="upper").upper
    )
    assert region.upper == pytest.approx(x.mean(axis=0) + region.radius * x.std(axis=0, ddof=1))
    gaps = x - x.mean(axis=0)
    inside = np.einsum("ij,ji->i", gaps, np.linalg.solve(np.cov(x.T), gaps.T)) <= region.radius**2
    assert (region.contains(x) == inside).all()


@pytest.mark.filterwarnings("ignore::caltol.CoverageWarning")
@pytest.mark.parametrize(("shape", "method"), FORMS)
def test_coverage(rng, shape, method):
    z = rng.normal(size=(4000, 4))
    population = (
        z
        if method == "normal"
        else np.column_stack([np.exp(z[:, 0]), (2 * z[:, 1]).round(), z[:, 2:]])
    )
    contents = [
        tolerance_region(
            rng.choice(population, 60), 0.8, 0.8, shape=shape, method=method, seed=seed
        )
        .contains(population)
        .mean()
        for seed in range(500)
    ]
    assert 0.76 < np.mean(np.array(contents) >= 0.8) < 0.93


@pytest.mark.parametrize(("shape", "method"), FORMS)
def test_it_moves_with_each_columns_unit_and_origin(units, shape, method):
    x, unit, origin = (
        units.round(1).to_numpy(),
        np.array([1e-8, 3.7, 1e12]),
        np.array([0, 1e6, -5e12]),
    )
    plain, moved = (
        tolerance_region(one, 0.9, 0.9, shape=shape, method=method)
        for one in (x, x * unit + origin)
    )
    assert (np.array([moved.lower, moved.upper]) - origin) / unit == pytest.approx(
        np.array([plain.lower, plain.upper]), rel=1e-7
    )
    assert pickle.loads(pickle.dumps(plain)) == plain
    assert json.loads(json.dumps(plain.to_dict(), allow_nan=False))["upper"] == plain.upper.tolist()


@pytest.mark.parametrize("shape", SHAPES)
def test_layouts_and_threads_change_nothing(rng, shape):
    x = rng.normal(size=(40_000, 6))
    found = [
        tolerance_region(one, shape=shape, threads=threads)
        for one, threads in ((x[:, ::2], 1), (np.asfortranarray(x[:, ::2]), 2))
    ]
    assert found[0] == found[1]
    assert found[0].contains(x[:, ::2]).mean() == pytest.approx(0.952, abs=0.002)


def test_a_box_has_a_scale_and_a_choice_for_each_side(rng):
    x = np.column_stack([rng.lognormal(size=500), -rng.lognormal(size=500), rng.normal(size=500)])
    box = tolerance_region(x, 0.9, 0.9)
    assert box.upper[0] - box.centre[0] > 2 * (box.centre[0] - box.lower[0])
    sided = tolerance_region(x, 0.9, 0.9, side=["upper", "lower", "two-sided"])
    assert (sided.lower[0], sided.upper[1]) == (-np.inf, np.inf)
    assert sided.contains([-1e9, 1e9, 0])
    assert sided.within([None, -99, -9], [99, None, 9])
    assert not sided.within(-99, 99)
    logs = tolerance_region(abs(x), 0.9, 0.9, transform="log", shape="ellipsoid")
    assert (logs.lower > 0).all()
    assert not logs.contains([1, 1, -1])


def test_frames_keep_their_names(units):
    box = tolerance_region(units, 0.9, 0.9, side={"water": "upper"})
    assert (box.columns, box.side) == (tuple(units), ("two-sided", "two-sided", "upper"))
    assert list(box.to_frame().index) == list(units)
    assert (box.contains(units.iloc[:, ::-1]) == box.contains(units.to_numpy())).all()
    assert box.contains(units.mean()[::-1])
    assert box.within({"mass": 200}, {"water": 2})
    assert not box.within(high=pd.Series({"water": 1.1}))
    with pytest.raises(ValueError, match="high names a column 'Water'"):
        box.within(high={"Water": 2})
    with pytest.raises(ValueError, match="points has no column 'mass'"):
        box.contains(units[["assay", "water"]])
    assert len(box.plot(spec=(0, 300)).axes) == 3
    assert box.plot(columns=["water", "mass"]).get_xlabel() == "water"


def test_a_row_with_a_missing_value_is_refused_or_counted(units):
    holed = units.copy()
    holed.iloc[5, 1] = np.nan
    with pytest.raises(ValueError, match="column 'assay' of x contains NaN"):
        tolerance_region(holed)
    region = tolerance_region(holed, nan_policy="omit")
    assert (region.n, region.notes[-1][-6:]) == (79, "1 row.")
    assert region.upper == pytest.approx(tolerance_region(units.drop(5)).upper)
    assert not region.contains(holed)[5]


@pytest.mark.parametrize(("shape", "method"), FORMS)
def test_too_few_rows_are_refused_with_the_number_that_is_enough(units, shape, method):
    ask = {"content": 0.9, "confidence": 0.95, "shape": shape, "method": method}
    with pytest.raises(SampleTooSmallError, match="3 complete rows.* at least") as caught:
        tolerance_region(units[:3], **ask)
    region = tolerance_region(units[: caught.value.required], **ask)
    assert region.achieved_confidence == (pytest.approx(1 - 0.9**29) if method == "wilks" else None)


@pytest.mark.parametrize("shape", SHAPES)
def test_coarse_and_tiny_tables_have_an_answer_that_holds_them(rng, shape):
    for _ in range(60):
        x = np.vstack([rng.normal(0, 0.45, (10, 2)).round(), [[1, 0], [0, 1]]])
        region = tolerance_region(x, 0.9, 0.9, shape=shape)
        assert region.contains(x).all()
        assert region.upper.max() < 100


def test_a_box_measures_a_wild_row_by_the_others_as_the_ellipsoid_does_exactly(rng):
    x = np.vstack([rng.normal(size=(19, 2)), [100, 0]])
    box, ellipsoid = (tolerance_region(x, 0.9, 0.9, shape=shape).radius for shape in SHAPES)
    assert box == pytest.approx(ellipsoid, rel=0.2)


def test_normal_theory_says_when_the_data_disagree(rng):
    with pytest.warns(CoverageWarning, match="contradicts"):
        region = tolerance_region(
            rng.lognormal(size=(3000, 2)), 0.99, shape="ellipsoid", method="normal"
        )
    assert "rejects a normal shape" in " ".join(region.notes)


@pytest.mark.parametrize(
    ("change", "more", "words"),
    [
        ({"water": 1.1}, {"shape": "ellipsoid"}, "column 'water' of x is constant"),
        (
            {"all": lambda f: f.mass + f.water},
            {"shape": "ellipsoid"},
            "'all' of x is collinear with 'mass', 'water',",
        ),
        ({"water": lambda f: f.water - 1}, {"transform": "log"}, "'water' of x must be positive"),
        ({}, {"method": "normal"}, "ellipsoid only"),
        ({}, {"method": "weibull"}, "method must be gibbs"),
        ({}, {"shape": "ellipsoid", "side": "upper"}, "no open side"),
        ({}, {"side": ["upper"]}, "one for each of the 3"),
        ({}, {"shape": "ball"}, "shape must be"),
    ],
)
def test_refusals(units, change, more, words):
    with pytest.raises(ValueError, match=words):
        tolerance_region(units.assign(**change), **more)
