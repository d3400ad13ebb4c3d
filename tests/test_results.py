"""Result objects, comparisons, coverage studies, and what users have stored."""

import dataclasses
import json
import pickle
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from types import SimpleNamespace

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


def stored_objects():
    """What tests/data/objects-*.pickle hold. A new layout adds a file; old ones stay."""
    x = caltol.datasets.potency()
    methods = [
        caltol.Gibbs(caltol.Pivotal("light")),
        caltol.Gibbs(caltol.RobbinsMonro(2.0), "slice", caltol.NormalPrior(0, 1), draws=99),
        caltol.Gibbs(caltol.GridSearch([1, 2]), prior=(None, caltol.UniformPrior(0, 1))),
        caltol.Gibbs(caltol.Bootstrap(500)),
        caltol.Wilks(False),
        caltol.YoungMathew("fractional"),
        caltol.BqrAl(False),
        caltol.ExtAl(500),
        caltol.Normal(),
        caltol.Lognormal(),
        caltol.HansonKoopmans(3),
    ]
    results = [
        tolerance_interval(x),
        tolerance_interval(x, side="upper", method=methods[3]),
        tolerance_interval(x, 0.6, 0.6, groups=["a", "b"] * 12 + ["a"], support=(0, None)),
    ]
    return (
        methods,
        results,
        caltol.compare(x),
        caltol.coverage_study(stats.norm(), 10, repetitions=20),
    )


def test_objects_pickle():
    objects = stored_objects()
    assert pickle.loads(pickle.dumps(objects)) == objects


def test_posteriors_pickle(potency):
    for tau in (0.9, (0.1, 0.9)):
        posterior = caltol.gibbs_posterior(potency, tau, 2.0)
        assert pickle.loads(pickle.dumps(posterior)).ppf(0.9) == posterior.ppf(0.9)


def test_pickles_of_version_0_1_open_whole():
    folder = Path(__file__).parent / "data"
    methods, results, comparison, study = pickle.loads((folder / "objects-0.1.pickle").read_bytes())
    assert methods == stored_objects()[0]
    expected = json.loads((folder / "objects-0.1.json").read_text())
    for result, fields in zip(results, expected, strict=True):
        assert {name: result.to_dict()[name] for name in fields} == fields
        assert "confidence" in result.summary()
        assert result.to_frame()["n"].sum() == 25
    assert results[1].calibration.converged
    assert "wilks" in comparison.skipped
    assert study["gibbs"].failures == 0


def test_compare(potency):
    found = caltol.compare(potency)
    assert list(found) == ["gibbs", "gibbs-bootstrap", "young-mathew", "normal", "lognormal"]
    assert found["normal"] == tolerance_interval(potency, method="normal")
    assert "93" in found.skipped["wilks"]
    assert "a normal population" in str(found)
    assert found.to_frame()["method"].tolist() == list(found)
    assert len(caltol.compare(potency, 0.75, side="upper")) == 9
    assert list(caltol.compare(potency, methods=[caltol.Gibbs(2.0), "normal"])) == [
        "Gibbs(eta=2.0)",
        "normal",
    ]
    with pytest.raises(ValueError, match="bqr-al gives one-sided"):
        caltol.compare(potency, methods=["gibbs", "bqr-al"])
    with pytest.raises(ValueError, match="NaN"):
        caltol.compare([*potency, np.nan])


def test_a_study_matches_exact_coverage():
    study = caltol.coverage_study(
        stats.beta(5, 2), 38, 0.9, 0.9, methods=["wilks"], repetitions=20_000
    )
    row = study["wilks"]
    assert row.content_coverage == pytest.approx(
        stats.binom.cdf(36, 38, 0.9), abs=3 * row.content_error
    )
    assert row.quantile_coverage == pytest.approx(
        1 - 2 * 0.95**38 + 0.9**38, abs=3 * row.quantile_error
    )
    assert row.content_error == pytest.approx(np.sqrt(0.905 * 0.095 / 20_000), rel=0.05)
    uniform = caltol.coverage_study(
        stats.uniform(), 22, 0.9, 0.9, side="upper", methods="wilks", repetitions=20_000
    )["wilks"]
    assert (uniform.mean, uniform.median) == pytest.approx((22 / 23, 0.5 ** (1 / 22)), abs=0.001)
    assert study.to_frame().loc["wilks", "failures"] == 0


def test_a_study_counts_failures_as_misses_and_atoms_as_inside():
    row = caltol.coverage_study(stats.norm(), 10, methods="wilks", repetitions=300)["wilks"]
    assert (row.failures, row.content_coverage) == (300, 0)
    assert (
        caltol.coverage_study(stats.bernoulli(0.5), 100, methods="wilks", repetitions=50)[
            "wilks"
        ].content_coverage
        == 1
    )


@pytest.mark.parametrize("shift", [0, 0.5])
def test_a_study_judges_limits_between_the_integers(shift):
    population = stats.hypergeom(500, 100, 60, loc=shift)
    row = caltol.coverage_study(population, 25, side="upper", repetitions=3000)["gibbs"]
    draws = population.rvs((3000, 25), random_state=np.random.default_rng(1))
    truth = np.mean(tolerance_interval(draws, side="upper", axis=1).upper >= population.ppf(0.95))
    assert row.content_coverage == pytest.approx(truth, abs=0.01)


def test_a_study_refuses_a_cdf_that_gives_nan():
    population = SimpleNamespace(rvs=stats.norm().rvs, cdf=lambda x: np.where(x > 3, np.nan, 0.5))
    with pytest.raises(ValueError, match="distribution.cdf gave NaN"):
        caltol.coverage_study(population, 20)


def test_a_study_is_the_same_on_an_executor():
    options = {
        "methods": ["gibbs", "gibbs-bootstrap"],
        "side": "upper",
        "repetitions": 600,
        "seed": 3,
    }
    with ThreadPoolExecutor(3) as pool:
        assert caltol.coverage_study(
            stats.t(3), 20, executor=pool, **options
        ) == caltol.coverage_study(stats.t(3), 20, **options)


def test_a_study_shows_progress_on_a_terminal_only(capsys, monkeypatch):
    monkeypatch.setattr("caltol._progress._DELAY", 0)
    caltol.coverage_study(stats.norm(), 10, repetitions=500)
    assert capsys.readouterr().err == ""
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    caltol.coverage_study(stats.norm(), 10, repetitions=500)
    assert " 50%" in capsys.readouterr().err
