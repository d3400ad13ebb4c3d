"""A fit makes its checks once, and every way of asking gets the same notes."""

import json
import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import caltol
from caltol import tolerance_interval

pytestmark = pytest.mark.filterwarnings("ignore::caltol.CoverageWarning")

MISFIT, UNCHECKED, ON_TAIL = "reject a normal shape", "were not checked", "on the assumed tail"
JOBS = {
    "tolerance": tolerance_interval,
    "prediction": caltol.prediction_interval,
    "conformance": lambda x, **options: caltol.conformance(x, high=9, **options),
    "compare": lambda x, method, **options: caltol.compare(x, methods=[method], **options),
}


def says(result, words):
    return [note for note in result.notes if words in note]


@pytest.mark.parametrize("job", JOBS.values(), ids=JOBS)
def test_a_batch_gets_the_note_of_a_lone_sample(rng, job):
    skewed, scores = rng.lognormal(size=100), stats.norm.ppf(np.arange(1, 101) / 101)
    assert says(job(skewed, method="normal"), MISFIT)
    x, groups = np.concatenate([skewed, scores]), np.repeat(["a", "b"], 100)
    (note,) = says(job(x, method="normal", groups=groups), MISFIT)
    assert note.endswith("(1 of 2 samples)")


@pytest.mark.parametrize("job", JOBS.values(), ids=JOBS)
def test_checks_says_which_batches_are_checked(rng, job):
    x = rng.lognormal(size=(100, 201))
    for columns, checks, is_checked in [
        (200, None, True),
        (201, None, False),
        (201, True, True),
        (2, False, False),
    ]:
        found = job(x[:, :columns], method="normal", checks=checks)
        assert bool(says(found, MISFIT)) == is_checked != bool(says(found, UNCHECKED))
    with pytest.raises(TypeError, match="checks"):
        job(x, method="normal", checks="yes")


def test_an_unchecked_batch_of_the_default_says_so(rng):
    x = rng.lognormal(size=(30, 201))
    assert says(tolerance_interval(x), UNCHECKED)
    assert not says(tolerance_interval(x[:, :200]), UNCHECKED)
    assert not says(tolerance_interval(x, 0.7, method="wilks"), UNCHECKED)


def test_a_frame_says_which_samples_reject_the_family(rng):
    x = np.column_stack([stats.norm.ppf(np.arange(1, 101) / 101), rng.lognormal(size=100)])
    assert tolerance_interval(x, method="normal").to_frame().rejects_family.tolist() == [
        False,
        True,
    ]
    assert "rejects_family" not in tolerance_interval(x, method="normal", checks=False).to_frame()


def test_a_share_says_when_its_side_cannot_meet_the_bound(rng):
    found = caltol.conformance(rng.normal(size=50), high=20, side="lower")
    assert found.share == 0
    assert "open on the other side" in found.summary()


def test_the_checks_change_no_limit(rng):
    x = rng.lognormal(size=(12, 30))
    for method in ("gibbs", "normal", "gamma"):
        on, off = (tolerance_interval(x, method=method, checks=checks) for checks in (True, False))
        assert np.array_equal(list(on), list(off))


@pytest.mark.parametrize("n", [2000, 2001, 30_000])
def test_no_note_depends_on_what_a_plot_keeps(rng, n):
    x = stats.norm.ppf(np.arange(1, n + 1) / (n + 1))
    x[1::2] = np.exp(x[1::2])  # even thinning to half would see only normal values
    assert says(tolerance_interval(x, method="normal"), MISFIT)
    assert says(tolerance_interval(rng.lognormal(size=n), 0.9999, side="upper"), ON_TAIL)


def test_a_limit_that_many_values_decide_does_not_rest_on_the_tail(rng):
    x = rng.pareto(3, 50_000)
    assert not says(tolerance_interval(x, 0.997, side="upper"), ON_TAIL)


def test_bands_and_regions_of_many_rows_have_their_alternatives(rng):
    rows = rng.lognormal(size=(2500, 2))
    region = caltol.tolerance_region(rows, 0.9999, side="upper")
    assert says(region, ON_TAIL)
    assert says(pickle.loads(pickle.dumps(region)), ON_TAIL)
    assert not says(caltol.tolerance_region(rows, 0.9999, side="upper", checks=False), ON_TAIL)
    x = np.arange(2001) % 3
    assert says(
        caltol.tolerance_band(x, rows[:2001, 0], 0.999, side="upper", spread="constant"), ON_TAIL
    )


def test_a_batch_has_the_alternatives_of_each_sample(rng):
    x = rng.normal(50, 2, (8, 3))
    batch = tolerance_interval(x, side="upper")
    others = batch.to_dict()["alternatives"]
    for name, method in [
        ("normal", "normal"),
        ("light tails", caltol.Gibbs(caltol.Pivotal("light"))),
    ]:
        expected = tolerance_interval(x, side="upper", method=method).upper
        assert [upper for _, upper in others[name]] == expected.tolist()
        assert f"if {name}" in batch.summary()


def test_printing_and_comparing_fit_nothing(rng, monkeypatch):
    x = rng.lognormal(size=(12, 2))
    results = [
        tolerance_interval(x[:, 0]),
        tolerance_interval(x, method="normal"),
        caltol.compare(x[:, 0], methods=["gibbs", "gamma"]),
    ]
    results += [caltol.tolerance_band(np.arange(12), x[:, 0]), caltol.tolerance_region(x)]
    for name in ("fit", "fit_band", "fit_region", "diagnose", "check_stored", "find_shares"):
        monkeypatch.delattr(caltol._core, name)
    for result in results:
        assert result == pickle.loads(pickle.dumps(result))
        assert "confidence" in repr(result)
    assert "Probability plots" in results[0].to_html()


def test_a_page_checks_all_the_values_and_not_those_it_draws(rng):
    x = rng.normal(size=10_001)
    x[1] = 77.25
    assert "No table of checks" in tolerance_interval(x).to_html()
    for result in (tolerance_interval(x[:-1]), tolerance_interval(x, checks=True)):
        assert "population: 77.25." in result.to_html()


@pytest.mark.parametrize("command", ["fit", "predict"])
@pytest.mark.parametrize("method", ["gibbs", "normal", "wilks:strict=false"])
def test_the_command_lines_record_is_the_librarys_with_more(cli, rng, tmp_path, command, method):
    x = rng.lognormal(size=15).round(6)
    pd.DataFrame({"x": x}).to_csv(tmp_path / "x.csv", index=False)
    out = cli(command, tmp_path / "x.csv", "--method", method, "--format", "json")[1]
    (record,) = json.loads(out.replace(" in place of the one given", ""))  # in a hint of --method
    job = tolerance_interval if command == "fit" else caltol.prediction_interval
    own = job(x, method=caltol.Wilks(False) if ":" in method else method).to_dict()
    for name in ("columns", "key_columns", "model"):  # these are for a whole result
        del own[name]
    # The file always says how many values are censored, and the method keeps its flag's text.
    assert {name: record[name] for name in own} == own | {"n_censored": 0, "method": method}


def test_each_sample_may_have_its_own_bounds(rng):
    x, highs = rng.normal(size=(40, 3)), [1.5, 2, 3]
    found = caltol.conformance(x, high=highs, method="normal")
    alone = [
        caltol.conformance(own, high=high, method="normal").share
        for own, high in zip(x.T, highs, strict=True)
    ]
    assert found.share.tolist() == alone
    assert "each sample's own" in found.summary()
    assert found.to_dict()["spec"] == [[None] * 3, highs]
    for bounds, words in [
        ({"high": [1, 2]}, "one for each sample"),
        ({"high": [1, 2, np.nan]}, "missing"),
        ({"high": [1, 2, None]}, "'2' needs a bound"),
    ]:
        with pytest.raises(ValueError, match=words):
            caltol.conformance(x, **bounds)
    with pytest.raises(TypeError, match="by position"):
        caltol.conformance(x, high=pd.Series(highs))


def test_outliers_are_judged_under_the_family_that_is_named(lead):
    assert caltol.diagnose(lead).outliers
    assert not caltol.diagnose(lead, family="lognormal").outliers
    with pytest.raises(ValueError, match="family"):
        caltol.diagnose(lead, family="cauchy")
