"""Coverage studies."""

from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats

import caltol
from caltol import tolerance_interval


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
    monkeypatch.setattr("caltol._present.progress._DELAY", 0)
    caltol.coverage_study(stats.norm(), 10, repetitions=500)
    assert capsys.readouterr().err == ""
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    caltol.coverage_study(stats.norm(), 10, repetitions=500)
    assert " 50%" in capsys.readouterr().err
