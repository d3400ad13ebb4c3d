"""What a wide limit rests on."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import caltol

pytestmark = pytest.mark.filterwarnings("ignore::caltol.CoverageWarning")
VESSELS = np.array([42.0, 44.5, 45.1, 46.3, 48.2, 50.0])
LIGHT = caltol.Gibbs(caltol.Pivotal("light"))
ROWS = np.random.default_rng(0).normal(50, 2, size=(14, 2))


def rests_on(result):
    return [note for note in result.notes if "cannot choose between" in note]


def test_a_wide_interval_shows_the_same_request_under_lighter_assumptions():
    result = caltol.tolerance_interval(VESSELS, 0.99)
    (note,) = rests_on(result)
    for method in (LIGHT, "normal"):
        for limit in caltol.tolerance_interval(VESSELS, 0.99, method=method):
            assert f"{limit:.5g}" in note
    assert "cannot choose between" in result.to_html()
    assert sum("extrapolation" in note for note in result.notes) == 1


@pytest.mark.parametrize(
    "fit",
    [
        lambda content: caltol.tolerance_interval(ROWS[:, 0], content, lots=np.arange(14) % 7),
        lambda content: caltol.tolerance_band(*ROWS.T, content, side="upper"),
        lambda content: caltol.tolerance_region(ROWS, content),
    ],
    ids=["lots", "band", "region"],
)
def test_so_do_the_other_jobs(fit):
    assert len(rests_on(fit(0.999))) == 1


def test_an_a_basis_has_cmh_17s_beside_it():
    table = pd.read_csv(Path(__file__).parents[1] / "data" / "cases" / "a_basis.csv")
    (note,) = rests_on(
        caltol.tolerance_interval(table.strength, 0.99, side="lower", lots=table.batch)
    )
    assert "318.25 under a normal population" in note


def test_a_limit_near_normal_theorys_has_no_such_note(potency):
    assert not rests_on(caltol.tolerance_interval(potency))
    assert not rests_on(caltol.tolerance_interval(VESSELS, 0.99, method="normal"))


def test_a_negative_limit_on_positive_values_points_to_the_remedies():
    def pointers(**options):
        notes = caltol.tolerance_interval(VESSELS, 0.99, **options).notes
        return [note for note in notes if "support" in note and "log" in note]

    assert len(pointers()) == 1
    assert not pointers(support=(0, None))
