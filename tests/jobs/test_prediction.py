import math

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

import caltol
from peers import REFERENCE, studies

pytestmark = pytest.mark.filterwarnings("ignore::caltol.CoverageWarning")
RULES = [{}, {"future": 4}, {"future": 2, "at_least": 1, "occasions": 10}]


def chance_of(limits, population):
    inside = population.cdf(limits.upper) - population.cdf(limits.lower)
    passing = stats.binom.sf(limits.at_least - 1, limits.future, inside) ** limits.occasions
    return np.nanmean(passing)


@pytest.mark.parametrize(("side", "level"), [("two-sided", 0.95), ("upper", 0.9)])
def test_one_normal_value_is_students(potency, side, level):
    reach = stats.t.ppf(level, 24) * potency.std(ddof=1) * math.sqrt(1 + 1 / 25)
    limits = caltol.prediction_interval(potency, 0.9, side=side, method="normal")
    assert limits.upper == pytest.approx(potency.mean() + reach)
    logs = caltol.prediction_interval(np.exp(potency / 50), 0.9, side=side, method="lognormal")
    assert logs.upper == pytest.approx(math.exp(limits.upper / 50))


@pytest.mark.parametrize("case", studies("prediction factor"))
def test_the_reference_factors(case, rng):
    x = stats.zscore(rng.normal(size=case["n"]), ddof=1)
    names = ("confidence", "side", "future", "at_least", "occasions")
    limits = caltol.prediction_interval(x, method="normal", **{name: case[name] for name in names})
    assert limits.upper == pytest.approx(case["factor"], abs=1e-4)


@pytest.mark.parametrize("case", studies("prediction in lots"))
def test_the_published_accuracy_profile(case):
    rows = pd.read_csv(REFERENCE / case["data"]).query(f"level == {case['level']}")
    limits = caltol.prediction_interval(
        rows.recovery, case["confidence"], method="normal", lots=rows.series
    )
    assert tuple(limits) == pytest.approx((case["lower"], case["upper"]), abs=0.011)


@pytest.mark.parametrize("rule", RULES)
def test_wilks_reports_the_exact_chance_of_its_rank(rule):
    x = np.arange(1.0, 201)
    limits = caltol.prediction_interval(x, side="upper", method="wilks", **rule)

    def chance(rank):
        def passing(level):
            inside = stats.beta.ppf(level, rank, 201 - rank)
            return stats.binom.sf(limits.at_least - 1, limits.future, inside) ** limits.occasions

        return integrate.quad(passing, 0, 1, epsabs=1e-6)[0]

    assert limits.ranks == (None, limits.upper)
    assert limits.achieved_confidence == pytest.approx(chance(limits.upper), abs=1e-5)
    assert limits.achieved_confidence >= 0.95 > chance(limits.upper - 1)


def test_too_few_values_is_an_error_with_the_number_needed():
    with pytest.raises(caltol.SampleTooSmallError, match="39") as caught:
        caltol.prediction_interval(np.arange(38.0), method="wilks")
    assert caught.value.required == 39


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize(
    ("method", "population"),
    [("gibbs", stats.lognorm(1)), ("gibbs", stats.t(3)), ("gamma", stats.gamma(3))],
)
def test_new_values_pass_as_often_as_stated(rng, method, population, rule):
    x = population.rvs((4000, 20), random_state=rng)
    limits = caltol.prediction_interval(x, side="upper", method=method, axis=1, **rule)
    assert 0.94 < chance_of(limits, population) < 0.995


@pytest.mark.parametrize("method", ["gibbs", "wilks", "lognormal"])
def test_so_they_do_with_non_detects(rng, method):
    x = rng.lognormal(size=(1000, 20))
    limits = caltol.prediction_interval(
        np.maximum(x, 0.7), side="upper", method=method, axis=1, censored=x < 0.7
    )
    assert 0.94 < chance_of(limits, stats.lognorm(1)) < 0.98


@pytest.mark.parametrize("method", ["gibbs", "normal"])
def test_and_from_a_new_lot(rng, method):
    lots = np.arange(12) % 6
    x = (rng.normal(size=(2000, 6))[:, lots] + rng.normal(size=(2000, 12))) / math.sqrt(2)
    limits = caltol.prediction_interval(x, 0.9, side="upper", method=method, axis=1, lots=lots)
    assert 0.885 < chance_of(limits, stats.norm()) < 0.96


def test_the_claim_is_a_chance_and_the_record_says_so(potency):
    limits = caltol.prediction_interval(potency, future=2, at_least=1, occasions=3)
    assert "of the population" not in limits.summary()
    assert "confidence" not in limits.summary()
    assert limits.to_dict()["kind"] == "prediction"
    assert limits.to_dict()["content"] is None
    assert caltol.tolerance_interval(potency).to_dict()["kind"] == "tolerance"
    assert limits.contains([100, 1000, math.nan]).tolist() == [True, False, False]


def test_contains_matches_labelled_values_by_name():
    x = np.arange(20.0)
    limits = caltol.prediction_interval(pd.DataFrame({"zinc": x + 100, "lead": x}), method="normal")
    new = {"lead": 10.0, "zinc": 10.0}
    for values in (new, pd.Series(new), pd.DataFrame([new])):
        assert np.ravel(limits.contains(values)).tolist() == [False, True]
    with pytest.raises(ValueError, match="no entry for the sample 'zinc'"):
        limits.contains({"lead": 10})
    with pytest.raises(ValueError, match="values has shape"):
        limits.contains([1, 2, 3])


def test_normal_theory_says_where_its_chance_is_nominal(potency):
    def summary(x, **options):
        return caltol.prediction_interval(x, method="normal", **options).summary()

    assert "nominal" in summary([9] * 4 + [10] * 12 + [11] * 4)
    assert "nominal" in summary(potency, lots=np.arange(25) % 3)
    assert "nominal" not in summary(potency)


def test_groups_and_a_support(lead):
    both = caltol.prediction_interval(
        np.r_[lead, 2 * lead], support=(0, None), groups=np.repeat(["a", "b"], 15)
    )
    assert both.lower.min() >= 0
    assert both.upper[1] == pytest.approx(2 * both.upper[0])


@pytest.mark.parametrize(
    ("options", "name"),
    [
        ({"future": 101}, "future"),
        ({"future": 2, "at_least": 3}, "at_least"),
        ({"occasions": 10_001}, "occasions"),
        ({"confidence": 0.2}, "confidence"),
        ({"method": "young-mathew"}, "prediction"),
        ({"future": 2, "lots": np.arange(25) % 5}, "lot"),
    ],
)
def test_what_cannot_be_done_is_refused(potency, options, name):
    with pytest.raises(ValueError, match=name):
        caltol.prediction_interval(potency, **options)


def test_row_numbers_are_not_taken_for_labels(rng):
    frame = pd.DataFrame({"well": np.tile([2, 0, 1], 20), "value": rng.normal(size=60)})
    frame["value"] += 100 * frame.well
    limits = caltol.prediction_interval(frame.value, groups=frame.well, confidence=0.999)
    for rows in (frame, frame.head(3), frame.head(3).sort_values("well"), frame[frame.index != 9]):
        with pytest.raises(ValueError, match="row numbers"):
            limits.contains(rows.value)
    assert limits.contains(frame.set_index("well").value).all()
    assert limits.contains(pd.Series({1: 100, 0: 0, 2: 0})).tolist() == [True, True, False]
