"""Q1E's cap on extrapolation, and the command's checks of the times."""

import json
import math
import pickle
from pathlib import Path

import pandas as pd
import pytest

from caltol import shelf_life

CASES = Path(__file__).parents[1] / "data" / "cases"
STUDY = pd.read_csv(CASES / "cap.csv")  # 24 months of data, whose line lasts for 90


def life_of(x, **options):
    return shelf_life(x, STUDY.assay.to_numpy(), 95, lots=STUDY.batch.to_numpy(), **options)


@pytest.fixture
def run(cli):
    def run(name, *flags, x="month"):
        life = ["--x", x, "--lot", "batch", "--spec", 95, "none"]
        return cli("shelf-life", CASES / name, *life, *flags)

    return run


@pytest.mark.parametrize(
    ("last", "unit", "room", "refrigerated"),
    [
        (6, "month", 12, 9),
        (12, "month", 24, 18),
        (24, "month", 36, 30),
        (24, None, 48, 36),
        (2, "year", 3, 2.5),
        (730, "day", 730 + 365.25, 730 + 365.25 / 2),
        (104, "week", 104 + 365.25 / 7, 104 + 365.25 / 14),
    ],
)
def test_the_cap_is_the_guidelines(last, unit, room, refrigerated):
    x = STUDY.month.to_numpy() / 24 * last
    for storage, cap in (("room", room), ("refrigerated", refrigerated), ("frozen", last)):
        life = life_of(x, time_unit=unit, storage=storage)
        assert life.allowed == pytest.approx(cap) == life.to_dict()["allowed"]
        assert life.time == pytest.approx(90.116 / 24 * last, rel=1e-4)
        asks_for_unit = any("unit of the times" in note for note in life.notes)
        assert asks_for_unit == (unit is None and storage != "frozen")


@pytest.mark.parametrize(
    ("name", "unit"),
    [
        ("Month", "month"),
        ("Time (months)", "month"),
        ("age_wk", "week"),
        ("storageDays", "day"),
        ("YEARS", "year"),
        ("Time [d]", "day"),
        ("Time (M)", None),
        ("time", None),
        ("monday", None),
        ("day of month", None),
    ],
)
def test_the_unit_is_taken_from_the_name_and_said(name, unit):
    life = life_of(STUDY.month.rename(name))
    assert life.time_unit == unit
    assert (f"in {unit}s, from the column's name" in " ".join(life.summary().split())) == bool(unit)
    assert life_of(STUDY.month.rename(name), time_unit="month").allowed == 36


def test_durations_are_in_days():
    life = life_of(pd.to_timedelta(30 * STUDY.month, "D"))
    assert (life.time_unit, life.allowed) == ("day", pd.Timedelta(days=720 + 365.25))


def test_a_time_with_no_end_is_capped_too():
    life = shelf_life(STUDY.month, STUDY.assay, high=110, lots=STUDY.batch)
    assert (life.time, life.allowed) == (math.inf, 36)
    assert life.summary().startswith("Shelf life by ICH Q1E: month = 36, its cap")


def test_a_young_lot_with_its_own_slope_caps_the_time():
    young = pd.DataFrame({"batch": "D", "month": [0, 3, 6], "assay": [99, 100, 101]})
    study = pd.concat([STUDY, young], ignore_index=True)
    life = shelf_life(study.month, study.assay, 95, lots=study.batch)
    assert (life.model, life.lot != "D", life.allowed) == ("separate", True, 12)
    assert "Those data are lot D's" in " ".join(life.summary().split())


def test_worse_results_never_raise_the_cap():
    young = STUDY[(STUDY.batch == "C") & (STUDY.month <= 6)]
    study = pd.concat([STUDY, young.assign(batch="D", assay=young.assay - 1)], ignore_index=True)
    lives = [
        shelf_life(
            study.month,
            study.assay - drop * (study.batch == "A"),
            95,
            lots=study.batch,
            poolability=0.01,
        )
        for drop in (0, 2)
    ]
    assert [(life.model, life.lot, life.allowed) for life in lives] == [
        ("common-slope", "D", 12),
        ("common-slope", "A", 12),
    ]


def test_a_lot_that_has_only_its_release_value_does_not_end_the_period():
    study = pd.concat(
        [STUDY, pd.DataFrame({"batch": ["D"], "month": 0, "assay": 99})], ignore_index=True
    )
    life = shelf_life(study.month, study.assay, 95, lots=study.batch)
    assert (life.lot, life.allowed) == ("D", 36)


def test_a_result_of_0_3_gets_the_cap_that_needs_no_unit():
    stored = pickle.loads((CASES.parent / "objects-0.3.pickle").read_bytes())["shelf life"]
    assert (stored.variance, stored.time_unit, stored.allowed) == ("separate", None, stored.time)


def test_the_verdict_is_on_the_allowed_time(run):
    assert [run("cap.csv", "--at", at)[0] for at in (36, 36.1, 48)] == [0, 1, 1]
    assert "Q1E allows month = 36" in run("cap.csv", "--at", 48)[1]
    assert run("cap.csv", "--at", 31, "--storage", "refrigerated")[0] == 1
    record = json.loads(run("cap.csv", "--time-unit", "day", "--format", "json")[1])[0]
    assert (record["allowed"], record["time_unit"], record["storage"]) == (48, "day", "room")


@pytest.mark.parametrize(
    ("name", "flags", "time"),
    [
        ("separate_slopes.csv", [], 15.471),
        ("separate_slopes.csv", ["--variance", "separate"], 17.24),
        ("two_points.csv", [], 14.135),
    ],
)
def test_separate_slopes_take_the_error_of_all_lots(run, name, flags, time):
    record = json.loads(run(name, *flags, "--format", "json")[1])[0]
    assert (record["model"], record["time"]) == ("separate", pytest.approx(time, abs=2e-3))


def test_a_lot_of_two_values_has_no_error_of_its_own(run):
    status, _, error = run("two_points.csv", "--variance", "separate")
    assert (status, "use the pooled variance" in error) == (2, True)


def test_times_that_are_not_times_in_storage(run):
    status, _, error = run("day_numbers.csv", "--at", 730, x="pull_date")
    assert (status, "before the first time in the data" in error) == (2, True)
    assert "which is far from 0" in run("day_numbers.csv", x="pull_date")[1]
    status, _, error = run("dates.csv", x="date")
    assert (status, "'date' holds dates" in error, "bug" in error) == (2, True, False)

    pulls = pd.read_csv(CASES / "day_numbers.csv")
    since_first = shelf_life(pulls.pull_date - 44941, pulls.assay, 95, lots=pulls.batch)
    assert round(since_first.allowed) == 353
    assert not any("far from 0" in note for note in since_first.notes)
    assert life_of(STUDY.month.to_numpy() + 1000).allowed == 1048
