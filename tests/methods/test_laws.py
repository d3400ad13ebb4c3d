"""The laws that a user takes for granted, for each method and each kind of data that it takes."""

import itertools

import numpy as np
import pandas as pd
import pytest

import caltol
from caltol import Gibbs, HansonKoopmans, Wilks, tolerance_interval
from laws import KINDS, SIDES, largest_falls, largest_steps, outward_limits

pytestmark = pytest.mark.filterwarnings("ignore::caltol.CoverageWarning")

PLAIN = ["plain", "rounded to 0.1", "rounded to 0.5"]
CENSORED = ["censored", "censored at two limits", "rounded, censored"]
# The paper's calibrations and Ext-AL draw at random, and so obey these laws only roughly.
TAKES = {
    "gibbs": list(KINDS),
    "normal": list(KINDS),
    "lognormal": [*PLAIN, "censored", "in 3 lots", "nested", "serial"],
    Wilks(strict=False): PLAIN + CENSORED,
    "gamma": [*PLAIN, "censored"],
    "weibull": PLAIN,
    "young-mathew": PLAIN,
    "hanson-koopmans": PLAIN,
    HansonKoopmans("optimum"): PLAIN,
    Gibbs(2.0): PLAIN,
    "bqr-al": PLAIN,
}
CASES = [(method, kind) for method, kinds in TAKES.items() for kind in kinds]
PREDICTIONS = [
    *itertools.product(["gibbs", "normal"], [*PLAIN, "in 6 lots", "censored"]),
    *itertools.product([Wilks(strict=False), "lognormal", "gamma"], PLAIN),
]
FOR_POSITIVE_VALUES = ("lognormal", "gamma", "weibull")


def sides_of(method):
    is_one_sided = method in ("hanson-koopmans", HansonKoopmans("optimum"), "bqr-al")
    return SIDES[:2] if is_one_sided else SIDES


def is_simulated(method, kind):
    """Whether each request and each count of detects needs a slow simulation of its own."""
    return method in ("normal", "lognormal", "gamma") and KINDS[kind].censored_shares


@pytest.mark.parametrize(("method", "kind"), CASES, ids=str)
def test_a_stricter_request_is_never_narrower(method, kind):
    paths = [
        [{"content": content, "confidence": 0.9} for content in (0.75, 0.8, 0.85, 0.9, 0.95)],
        [{"content": 0.9, "confidence": level} for level in (0.8, 0.9, 0.95, 0.99)],
    ]
    count, sizes = (4, [24]) if is_simulated(method, kind) else (60, [24, 50])
    # Two published rules choose where a two-sided interval lies, and may move one end inward.
    sides = SIDES[:2] if method in ("young-mathew", Gibbs(2.0)) else sides_of(method)
    for n, side, path in itertools.product(sizes, sides, paths):
        x, marks = KINDS[kind].draw("t(3)", count, n)
        x = x.clip(1)
        assert largest_falls(x, path, side=side, method=method, **marks).max() < 0.02, (n, side)


@pytest.mark.parametrize(("method", "kind"), PREDICTIONS, ids=str)
def test_more_future_values_or_a_higher_chance_is_never_narrower(method, kind):
    paths = [[{"future": 1, "confidence": level} for level in (0.8, 0.9, 0.95)]]
    if not KINDS[kind].lots:
        paths.append([{"future": future, "confidence": 0.9} for future in (1, 2, 3, 5, 6, 20)])
    x, marks = KINDS[kind].draw("lognormal(1)", 4 if is_simulated(method, kind) else 60, 24)
    for side, path in itertools.product(SIDES, paths):
        assert largest_falls(x, path, side=side, method=method, **marks).max() < 0.02, side


@pytest.mark.parametrize("mean", [0.3, 4])
@pytest.mark.parametrize("marks", [{}, {"lots": np.arange(60) % 6}, {"serial": True}], ids=list)
def test_a_stricter_request_is_never_narrower_on_counts(mean, marks, rng):
    x = rng.poisson(mean, (100, 60)).astype(float)
    path = [{"content": content, "confidence": 0.9} for content in (0.6, 0.7, 0.8, 0.9, 0.95)]
    for side in SIDES:
        assert largest_falls(x, path, side=side, **marks).max() < 0.02


@pytest.mark.parametrize("kind", [*PLAIN, "rounded, in 6 lots", "rounded, censored"])
@pytest.mark.parametrize(("low", "high"), [(None, 23), (17, 23)])
def test_the_share_agrees_with_every_verdict(kind, low, high):
    x, marks = KINDS[kind].draw("t(3)", 100, 24)
    shares = caltol.conformance(x, low, high, axis=1, **marks).share
    side = "upper" if low is None else "two-sided"
    for content in (0.75, 0.8, 0.85, 0.9):
        limits = tolerance_interval(x, content, side=side, axis=1, **marks)
        is_answered = ~np.isnan(limits.upper + shares)
        assert np.array_equal(limits.within(low, high)[is_answered], shares[is_answered] >= content)


# A limit on rounded values lies on their grid, and moves by its steps. The Kaplan-Meier estimate
# jumps where a detect passes another value's detection limit.
@pytest.mark.parametrize(
    ("method", "kind"),
    [
        (method, kind)
        for method, kind in CASES
        if not KINDS[kind].step and (method, kind) != ("gibbs", "censored at two limits")
    ],
    ids=str,
)
def test_a_small_change_in_a_value_makes_a_small_change_in_the_limits(method, kind):
    n = 15 if kind == "in 3 lots" else 30
    x, marks = KINDS[kind].draw("normal", 2 if method == "weibull" else 6, n)
    for side in sides_of(method):
        assert max(largest_steps(x, side=side, method=method, **marks)) < 0.05, side


@pytest.mark.parametrize("method", ["gibbs", "normal"])
def test_so_it_does_in_a_prediction_from_lots(method):
    x, marks = KINDS["in 3 lots"].draw("normal", 6, 15)
    assert max(largest_steps(x, future=1, method=method, **marks)) < 0.05


@pytest.mark.parametrize(
    ("method", "kind"), [case for case in CASES if case[0] not in FOR_POSITIVE_VALUES], ids=str
)
def test_mirrored_values_have_mirrored_limits(method, kind):
    x, marks = KINDS[kind].draw("lognormal(1)", 4 if is_simulated(method, kind) else 40, 31)
    requests = [{"content": 0.9}] + [{"future": 1}] * ((method, kind) in PREDICTIONS)
    for side, request in itertools.product(sides_of(method), requests):
        options = {"method": method, "confidence": 0.9, **request, **marks}
        opposite = {"upper": "lower", "lower": "upper"}.get(side, side)
        mirrored = outward_limits(-x, side=opposite, censoring="right", **options)
        np.testing.assert_allclose(mirrored[::-1], outward_limits(x, side=side, **options), 1e-7)


@pytest.mark.parametrize(("method", "kind"), CASES, ids=str)
def test_reversing_the_values_changes_nothing(method, kind):
    x, marks = KINDS[kind].draw("normal", 4 if is_simulated(method, kind) else 40, 31)
    backwards = {name: own if own is True else np.flip(own, -1) for name, own in marks.items()}
    if KINDS[kind].is_nested:
        backwards["lots"] = list(backwards["lots"])
    for side in sides_of(method):
        options = {"content": 0.9, "confidence": 0.9, "side": side, "method": method}
        np.testing.assert_allclose(
            outward_limits(x[:, ::-1], **options, **backwards),
            outward_limits(x, **options, **marks),
            rtol=0 if KINDS[kind].is_serial and method == "gibbs" else 1e-10,
        )


@pytest.mark.parametrize("method", ["gibbs", "normal"])
@pytest.mark.parametrize(
    "times", [np.arange(60.0), np.arange(60.0) // 6], ids=["apart", "repeated"]
)
@pytest.mark.parametrize("kind", ["rounded", "censored", "in lots"])
def test_mirrored_values_have_a_mirrored_band(method, times, kind, rng):
    y = (100 + times / times.max() + rng.gamma(3, size=60) / 2).round(1)
    marks = {"in lots": {"lots": np.arange(60) % 6}, "censored": {"censored": y < 101.2}}
    options = {"content": 0.9, "confidence": 0.9, "method": method, **marks.get(kind, {})}
    y = np.maximum(y, 101.2) if kind == "censored" else y
    for side, opposite in (("upper", "lower"), ("two-sided", "two-sided")):
        band = caltol.tolerance_band(times, y, side=side, **options)
        mirrored = caltol.tolerance_band(times, -y, side=opposite, censoring="right", **options)
        np.testing.assert_allclose(np.negative(mirrored(times))[::-1], band(times), rtol=1e-7)


# As float32, 0.68 and 0.72 lie above their digits, and 0.7 and 0.71 below.
SINGLES = [
    np.repeat(np.float32(digits), [100, 400, 200])
    for digits in ([0.68, 0.7, 0.72], [0.7, 0.705, 0.71])
]


def assert_holds_both(lower, upper, singles):
    for values in (singles.astype(float), singles.astype(str).astype(float)):
        assert np.all(lower <= values.min())
        assert np.all(values.max() <= upper)


@pytest.mark.parametrize("singles", SINGLES)
@pytest.mark.parametrize("method", ["gibbs", "wilks", "young-mathew"])
@pytest.mark.parametrize("transform", [None, "log"])
@pytest.mark.parametrize(
    "form",
    [
        lambda x: (x, {}),
        lambda x: (np.column_stack([x, x]), {}),
        lambda x: (np.tile(x, 2), {"groups": np.repeat([1, 2], len(x))}),
        lambda x: (np.ma.masked_invalid(np.append(x, np.float32("nan"))), {}),
        lambda x: (pd.DataFrame({"a": x, "b": x}), {}),
    ],
    ids=["alone", "batch", "groups", "masked", "frame"],
)
def test_float32_values_are_inside_their_limits_and_their_digits_are_met(
    singles, method, transform, form
):
    x, options = form(singles)
    limits = tolerance_interval(x, 0.99, method=method, transform=transform, **options)
    assert_holds_both(*limits, singles)
    digits = float(str(singles.min())), float(str(singles.max()))
    assert np.all(limits.within(*digits))


@pytest.mark.parametrize("singles", SINGLES)
@pytest.mark.parametrize(
    "marks",
    [
        {"lots": np.arange(700) % 50},
        {"lots": [np.arange(700) % 25, np.arange(700) % 50]},
        {"serial": True},
        {"censored": np.arange(700) == 0, "side": "upper"},
    ],
    ids=["lots", "nested", "serial", "censored"],
)
def test_so_they_are_with_marks(singles, marks, rng):
    shuffled = np.append(singles[:1], rng.permutation(singles[1:]))
    assert_holds_both(*tolerance_interval(shuffled, 0.95, **marks), singles)


@pytest.mark.parametrize("step", [0.01, 1e-19])
@pytest.mark.parametrize("kind", [np.float32, float], ids=["float32", "widened"])
def test_no_more_float32_values_are_outside_than_their_digits_would_be(step, kind, rng):
    counts = rng.normal(70, 2, (100, 300)).round()
    x = (counts * step).astype(np.float32).astype(kind)
    outside = []
    for values in (x, counts):
        lower, upper = tolerance_interval(values, axis=1)
        outside.append((values < lower[:, None]) | (values > upper[:, None]))
    assert not (outside[0] & ~outside[1]).any()


@pytest.mark.parametrize("singles", SINGLES)
def test_so_they_are_in_every_job(singles):
    digits = float(str(singles.min())), float(str(singles.max()))
    assert_holds_both(*caltol.prediction_interval(singles), singles)
    assert_holds_both(*caltol.compare(singles, 0.99, methods=["wilks"])["wilks"], singles)
    assert caltol.conformance(singles, *digits).share >= 0.99

    mixed = pd.DataFrame({"single": singles, "double": singles.astype(str).astype(float)})
    lower, upper = tolerance_interval(mixed, 0.99, method="wilks")
    assert_holds_both(lower[0], upper[0], singles)
    assert (lower[1], upper[1]) == digits

    box = caltol.tolerance_region(mixed, method="wilks", side="upper")
    assert_holds_both(box.lower[0], box.upper[0], singles)
    assert box.within(None, [digits[1], None])
