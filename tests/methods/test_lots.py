"""Limits from values in lots."""

import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import caltol
from caltol import tolerance_interval
from lots import REQUESTS, Design, simulate
from peers import cases, sample

pytestmark = pytest.mark.filterwarnings("ignore::caltol.CoverageWarning")

METHODS = ["gibbs", "normal", "lognormal"]
SIDES = ["upper", "lower", "two-sided"]


def in_lots(rng, sizes, samples=()):
    lots = np.arange(len(sizes)).repeat(sizes)
    return 50 + rng.normal(size=(*samples, len(sizes)))[..., lots] + rng.normal(
        size=(*samples, len(lots))
    ), lots


@pytest.mark.parametrize(
    "design",
    [
        Design("normal", "normal", 3, "6", 0.9),
        Design("normal", "logistic", 10, "30", 0.5),
        Design("lognormal(1)", "uniform", 5, "2 to 20", 0.2),
        Design("t(3)", "normal", 10, "2", 0.9),
    ],
    ids=str,
)
def test_a_slice_of_the_lots_benchmark(design):
    outcomes = simulate(design, REQUESTS[:2], 3000)
    assert [str(one) for one in outcomes if one.margin < -0.03] == []
    if design.values == design.effects == "normal":
        for ours, theirs in zip(
            outcomes, simulate(design, REQUESTS[:2], 3000, "normal"), strict=True
        ):
            assert ours.distance < 2 * theirs.distance


def test_lots_that_show_only_in_the_short_tail():
    design = Design("lognormal(1)", "logistic", 10, "30", 0.2)
    assert simulate(design, [(0.9, 0.95, "lower")], 3000)[0].margin > -0.02


@pytest.mark.parametrize("options", [{"side": "lower"}, {}, {"coverage": "quantile"}])
def test_a_study_finds_that_normal_theory_holds_and_pooling_does_not(options):
    lots = np.arange(6).repeat([3, 5, 8, 8, 10, 12])
    study = caltol.coverage_study(
        stats.norm(),
        46,
        0.9,
        0.9,
        methods="normal",
        lots=lots,
        lot_effects=stats.norm(0, 2),
        repetitions=4000,
        **options,
    )
    found = getattr(study["normal"], f"{options.get('coverage', 'content')}_coverage")
    assert 0.88 < found < 0.94
    assert (
        simulate(Design("normal", "normal", 6, "6", 0.8), REQUESTS[:1], 1000, pooled=True)[
            0
        ].coverage
        < 0.8
    )


@pytest.mark.parametrize("side", ["lower", "two-sided"])
@pytest.mark.parametrize("correlation", [0.3, 0.9])
def test_normal_limits_have_their_confidence_on_normal_lots(rng, side, correlation):
    lots = np.repeat(np.arange(6), [4, 9, 6, 5, 5, 7])
    x = (1 - correlation) ** 0.5 * rng.normal(size=(len(lots), 20_000))
    x += correlation**0.5 * rng.normal(size=(6, 20_000))[lots]
    lower, upper = tolerance_interval(x, 0.9, side=side, method="normal", lots=lots)
    assert 0.935 < (stats.norm.cdf(upper) - stats.norm.cdf(lower) >= 0.9).mean() < 0.975
    on_logs = tolerance_interval(np.exp(x[:, 0]), 0.9, side=side, method="lognormal", lots=lots)
    assert on_logs.lower == pytest.approx(np.exp(lower[0]))


@pytest.mark.parametrize("case", cases("lots"))
def test_the_results_of_cmstatr(case):
    data, levels = sample(case), (case["content"], case["confidence"])
    found = tolerance_interval(
        data["x"], *levels, side="lower", method="normal", lots=data["batch"]
    )
    assert found.lower == pytest.approx(case["lower"], rel=1e-6), case


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("side", SIDES)
@pytest.mark.parametrize(("sizes", "digits"), [([5, 2, 9, 8], 9), ([6] * 7, 0), ([70] * 9, 1)])
def test_a_batch_equals_its_samples_and_its_groups(method, side, sizes, digits, rng):
    x, lots = in_lots(rng, sizes, (11,))
    x, options = x.round(digits), {"content": 0.8, "side": side, "method": method}
    batch = tolerance_interval(x.T, lots=lots, **options)
    assert not np.isnan(batch.lower).any()
    alone = [tuple(tolerance_interval(row, lots=lots, **options)) for row in x]
    assert np.array_equal(np.transpose(alone), tuple(batch))
    order = rng.permutation(x.size)
    names = np.char.add("lot ", np.tile(lots, 11).astype(str))
    grouped = tolerance_interval(
        x.ravel()[order],
        groups=np.arange(11).repeat(len(lots))[order],
        lots=names[order],
        **options,
    )
    assert np.array(tuple(grouped)) == pytest.approx(np.array(tuple(batch)), rel=1e-9)
    assert grouped.n_lots.tolist() == [len(sizes)] * 11


@pytest.mark.parametrize("method", ["gibbs", "normal"])
def test_limits_mirror_and_follow_the_unit(method, rng):
    x, lots = in_lots(rng, [4, 7, 7, 3, 9], (40,))
    found, moved = (
        tolerance_interval(one, axis=1, method=method, lots=lots) for one in (x, 5 - x / 1e3)
    )
    assert (5 - moved.lower) * 1e3 == pytest.approx(found.upper)


@pytest.mark.parametrize("method", METHODS)
def test_lots_of_one_value_give_the_plain_result(method, potency):
    found = tolerance_interval(potency, method=method, lots=range(25))
    assert tuple(found) == tuple(tolerance_interval(potency, method=method))
    assert (found.n_lots, found.effective_n) == (25, 25)


def test_the_result_speaks_of_lots(rng):
    x, lots = in_lots(rng, [40] * 4)
    result = pickle.loads(pickle.dumps(tolerance_interval(x + 9 * lots, 0.75, lots=lots)))
    text = " ".join(str(result).split())
    assert (result.n, result.n_lots, result.effective_n) == (160, 4, 4)
    for words in ("from a new lot", "no heavier than logistic", "more lots, not more values"):
        assert words in text
    assert "Wilks" not in text
    assert "distribution-free answer" not in text
    assert result.to_frame()[["n_lots", "effective_n"]].values.tolist() == [[4, 4]]
    assert [label.get_text() for label in result.plot().get_yticklabels()] == list("0123")
    assert tolerance_interval(x).n_lots is None
    assert list(caltol.compare(x, lots=lots)) == METHODS


def test_missing_values_take_their_labels_with_them(rng):
    x, lots = in_lots(rng, [2, 6, 6, 6])
    expected = tolerance_interval(x[2:], lots=lots[2:])
    x[:2] = np.nan
    assert tolerance_interval(x, lots=lots, nan_policy="omit").upper == expected.upper
    assert tolerance_interval(np.ma.masked_invalid(x), lots=lots).n_lots == 3


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"lots": [1] * 6}, "from one lot"),
        ({"lots": [1, 1, 2, 2, None, 3]}, "lots has a missing label"),
        ({"lots": [1, 2]}, "lots must have one label for each of the 6"),
        ({"lots": pd.Series([1, 2] * 3, index=range(1, 7))}, "x and lots have different indexes"),
        ({"censored": [True] + [False] * 5, "method": caltol.Normal("mle")}, "not independent"),
        ({"method": "wilks"}, "wilks has no form for lots"),
        ({"method": "gibbs-bootstrap"}, "gibbs-bootstrap has no form for lots"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(ValueError, match=message):
        tolerance_interval(pd.Series([1, 2, 3, 5, 8, 9]), **{"lots": [1, 1, 2, 2, 3, 3], **options})
