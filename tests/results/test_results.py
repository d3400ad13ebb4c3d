"""Result objects."""

import dataclasses
import json
import pickle

import numpy as np
import pytest
from scipy import stats

import caltol
from caltol import tolerance_interval


def test_a_result_is_frozen(potency):
    with pytest.raises(dataclasses.FrozenInstanceError):
        tolerance_interval(potency).lower = 0
    with pytest.raises(ValueError, match="read-only"):
        tolerance_interval(np.column_stack([potency, potency])).lower[0] = 0


def test_a_result_stays_frozen_in_a_pickle(potency):
    result = pickle.loads(pickle.dumps(tolerance_interval(np.column_stack([potency, potency]))))
    assert not any(
        one.flags.writeable for one in (result.lower, result.upper, result.n, result.eta)
    )


@pytest.mark.parametrize("n", [100, 100_000])
@pytest.mark.parametrize(
    "method",
    ["normal", "lognormal", "bqr-al", caltol.Gibbs(1.0, prior=caltol.UniformPrior(0, 60))],
    ids=str,
)
def test_a_sample_that_contradicts_its_limit_warns(n, method):
    x = np.tile([*np.linspace(10, 30, 88), *np.linspace(80, 85, 12)], n // 100)
    method = caltol.BqrAl(prior=caltol.NormalPrior(50, 1e-3)) if method == "bqr-al" else method
    with pytest.warns(
        caltol.CoverageWarning, match=f"contradicts.* {12 * n // 100:,} of its {n:,}"
    ):
        tolerance_interval(x, side="upper", method=method)
    assert "contradicts" not in str(tolerance_interval(x, side="upper"))


@pytest.mark.parametrize("side", ["lower", "two-sided"])
@pytest.mark.parametrize("n", [150, 900])
def test_the_contradiction_is_a_binomial_test(side, n, rng):
    x = rng.standard_t(2, (400, n))
    result = caltol.compare(
        x,
        0.8,
        side=side,
        axis=1,
        methods=caltol.Gibbs(
            1e3,
            prior=(None, caltol.UniformPrior(-9, 0.7))
            if side == "two-sided"
            else caltol.UniformPrior(-0.75, 9),
        ),
    )
    (result,) = result.values()
    outside = ((x < result.lower[:, None]) | (x > result.upper[:, None])).sum(axis=1)
    rejected = stats.binom.sf(outside - 1, n, 0.2) <= 0.0095
    assert rejected.any()
    assert f"({rejected.sum()} of 400 samples)" in next(
        note for note in result.notes if "contradicts" in note
    )


def test_support_and_within(lead):
    free = tolerance_interval(lead, 0.75, 0.85)
    clipped = tolerance_interval(lead, 0.9, 0.9, support=(0, None))
    assert tolerance_interval(lead, 0.9, 0.9).lower < clipped.lower == 0
    assert "A limit was clipped to the support." in clipped.notes
    assert free.within(*free) is True
    assert free.within(None, free.upper - 1) is False
    assert not tolerance_interval(lead, side="upper").within(0, 1e5)
    bounded = tolerance_interval(lead, side="upper", support=(0, None))
    assert bounded.lower == -np.inf
    assert bounded.within(0, 1e5)
    with pytest.raises(ValueError, match="specification"):
        free.within(5, 1)


def test_the_statement(potency):
    text = " ".join(
        str(tolerance_interval(potency, 0.75, 0.85, side="lower", method="wilks")).split()
    )
    assert "With 85% confidence, at least 75% of the population lies at or above 95.661." in text
    assert "distribution-free" in text
    text = " ".join(
        str(tolerance_interval(potency, 0.9, coverage="quantile", tails=(0.02, 0.92))).split()
    )
    assert "at most 2% of the population lies below" in text
    assert "at most 8% above" in text


def test_limits_on_a_large_offset_print_apart(potency):
    result = tolerance_interval(1e9 + potency / 1e3)
    lower, _, upper = result.summary().split()[3:6]
    assert (float(lower), float(upper)) == pytest.approx(tuple(result), abs=1e-4, rel=0)


def test_to_dict_is_json(potency):
    stored = json.loads(
        json.dumps(tolerance_interval(potency, side="upper").to_dict(), allow_nan=False)
    )
    assert (stored["format_version"], stored["lower"], stored["n"], stored["method"]) == (
        1,
        None,
        25,
        "gibbs",
    )
