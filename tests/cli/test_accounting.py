"""Exports in which a column, a row or a type could be passed over without a word."""

import csv
import io
import json
import os
import shlex
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import caltol
from optional import needs_calamine
from peers import REFERENCE

CASES = Path(__file__).parents[1] / "data" / "cases"
LOGNORMAL = "--column 1 --side upper --method lognormal --spec none 5"
LIVES = "--side lower --content 0.9 --method lognormal"
needs_reference = pytest.mark.skipif(not REFERENCE.exists(), reason="the public files are absent")


@pytest.fixture
def run(cli):
    def command(text, folder=CASES):
        name, file, *flags = shlex.split(text)
        status, out, err = cli(name, folder / file, *flags)
        return status, json.loads(out) if "json" in flags and out else out, err

    return command


@pytest.mark.parametrize(
    ("command", "status", "limits"),
    [
        (f"fit flag_caps.csv {LOGNORMAL}", 1, [7.4261]),
        (f"fit qualifier_lt.csv {LOGNORMAL}", 1, [7.4261]),
        (f"fit flag_ndis.csv {LOGNORMAL} --nondetect NDisTRUE=True", 1, [7.4261]),
        (f"fit flag_ndis.csv {LOGNORMAL} --nondetect none", 0, [2.8597]),
        (f"fit runouts.csv {LIVES}", 0, [612.21]),
        (f"fit runouts.csv {LIVES} --nondetect none", 0, [612.21]),
        (f"fit runouts.csv {LIVES} --runout none", 0, [1253.7]),
        (f"fit runouts_censored.csv {LIVES} --runout censored=True", 0, [612.21]),
        ("fit two_analytes.csv --column Copper --side upper --spec none 60", 1, [131.89]),
        pytest.param(
            "fit comment.ods --side upper --spec none 20", 1, [59.614], marks=needs_calamine
        ),
        ("fit merged.xlsx --where lot!=B --method normal", 0, [96.136, 103.45]),
        ("band ages.parquet --x age --column assay --method normal --at 90", 0, [94.115, 95.704]),
        ("fit units_row.csv --method normal", 0, [11.338, 12.762]),
        ("fit semicolon_in_text.csv --column result", 0, [-0.55199, 5.0307]),
        ("fit portal_dots.csv --column 1 --side upper", 0, [5.3563]),
        ("fit portal_dots.csv --side upper", 0, [5.3563]),
        ("fit sas_missing.csv --column fill", 0, [322.53, 338.97]),
        ("fit minitab_missing.csv --column fill", 0, [322.53, 338.97]),
        ("fit two_kinds.csv --by analyte --side upper --content 0.75", 0, [9.479]),
        ("fit one_bad_row.csv --by analyte --side upper", 2, [32.193]),
    ],
)
def test_read(run, command, status, limits):
    found, records, _ = run(f"{command} --format json")
    numbers = [one[end] for one in records for end in ("lower", "upper") if one[end] is not None]
    assert (found, numbers) == (status, pytest.approx(limits, rel=1e-4))


@pytest.mark.parametrize(
    ("command", "words"),
    [
        (f"fit flag_ndis.csv {LOGNORMAL}", ["piled at a low", "--nondetect 'NDisTRUE=True'"]),
        (f"fit runouts_censored.csv {LIVES}", ["--runout 'censored=True'"]),
        ("fit portal3_units.csv --column 2 --method wilks", ["'mg/L', and limits in 'ug/L'"]),
        ("fit time_units.csv", ["'days'", "--by 'unit'"]),
        ("fit fills.dta", ["Stata", "export delimited"]),
        ("fit runouts.csv --runout outcome=RunOut --nondetect outcome=RunOut", ["both name"]),
        ("band ages.parquet --x date --column assay --at 01/06/2024", ["--at", "2025-03-31"]),
    ],
)
def test_refused(run, command, words):
    status, out, err = run(command)
    assert (status, out) == (2, "")
    assert [word for word in words if word not in err] == []


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("band ages.parquet --x age --column assay --method normal --at 90", "90 days 94.115"),
        ("band ages.parquet --x date --column assay --method normal --at 20240601", "2024-06-01"),
        ("fit units_row.csv --method normal", "current (mA): 14 values"),
        ("fit total_fraction.csv --side upper", "result: 8 values"),
        ("fit sas_missing.csv --column fill", "1 cell left out as missing"),
        ("band three_batches.csv --x month --method normal", "between the groups of 'batch'"),
        (f"fit runouts_censored.csv {LIVES} --nondetect none", "Warning: column 'censored'"),
        (
            "fit two_analytes.csv --column Cadmium --side upper",
            "'Cadmium' as value; 'Qual' as non-detect flag. Not used: 'Copper', 'Qual.1'.",
        ),
    ],
)
def test_said(run, command, words):
    assert words in " ".join(run(command)[1].split())


def test_records_have_each_columns_role(run):
    _, records, err = run("fit two_analytes.csv --column Cadmium --column Copper --format json")
    assert records[0]["roles"] == {
        "Cadmium": "value",
        "Qual": "non-detect flag",
        "Qual.1": "unused",
    }
    assert "Cadmium" not in records[1]["roles"]
    assert "Columns used: 'Cadmium', 'Copper' as value" in err


def test_each_sample_has_its_own_side(run, tmp_path):
    _, records, _ = run(
        f"compare two_kinds.csv --by analyte --plot {tmp_path.as_posix()}/a.svg --format json"
    )
    sides = {one["group"]: one["censoring"] for one in records}
    assert sides == {"zinc": "left", "turbidity": "right"}
    turbidity = [12, 45, ">400", 88, 23, 61, 150, 34]
    values, flags, side = caltol.split_censored(turbidity)
    alone = caltol.tolerance_interval(values, method="lognormal", censored=flags, censoring=side)
    assert (records[-1]["method"], records[-1]["lower"]) == ("lognormal", alone.lower)


@pytest.mark.parametrize("command", ["fit", "compare", "check", "band --x t --method normal"])
def test_a_bad_row_costs_its_sample_in_every_command(run, tmp_path, rng, command):
    frame = pd.DataFrame({"site": list("ab") * 12, "t": range(24), "x": rng.normal(9, 1, 24)})
    frame.astype(object).mask(frame == frame.x[5], "lost").to_csv(tmp_path / "a.csv", index=False)
    name, *flags = command.split()
    flags += ["--by site --column x --format json --report", str(tmp_path / "a.html")]
    status, records, err = run(f"{name} a.csv {' '.join(flags)}", tmp_path)
    assert (status, "row 7 of 'x' has 'lost'" in err) == (2, True)
    assert {one["group"] for one in records if not one.get("reason")} == {"a"}


@pytest.mark.parametrize("form", ["csv", "json"])
def test_records_are_utf8_whatever_the_platforms_encoding(form):
    command = [sys.executable, "-m", "caltol", "fit", CASES / "unicode.csv", "--by", "site"]
    out = subprocess.check_output(
        [*command, "--format", form], env=os.environ | {"PYTHONIOENCODING": "cp1252"}
    ).decode()
    records = json.loads(out) if form == "json" else list(csv.DictReader(io.StringIO(out)))
    assert records[0]["group"] == "\u0141\u00f3d\u017a"
    assert records[0]["group"] in out


@needs_reference
@pytest.mark.parametrize(
    ("column", "flag"), [("PCB", "PCBCen"), ("Dieldrin", "DielCen"), ("Lindane", "LindCen")]
)
def test_residues_in_fish(run, column, flag):
    frame = pd.read_csv(REFERENCE / "thames.csv")
    expected = caltol.tolerance_interval(frame[column], side="upper", censored=frame[flag])
    _, (record,), _ = run(f"fit thames.csv --column {column} --side upper --format json", REFERENCE)
    assert record["upper"] == expected.upper


@needs_reference
def test_lives_whose_status_is_a_code_are_refused(run):
    status, _, err = run("fit fans.csv --column hours", REFERENCE)
    assert (status, "--runout 'status=" in err) == (2, True)
    _, (record,), _ = run(f"fit fans.csv {LIVES} --runout status=0 --format json", REFERENCE)
    assert (record["n"], record["n_censored"], record["censoring"]) == (70, 58, "right")


@needs_reference
def test_a_whole_groundwater_export(run):
    flags = "--column analysis_result --by param_name --by location_id --side upper --format json"
    _, records, _ = run(f"fit groundwater.csv {flags}", REFERENCE)
    frame = pd.read_csv(REFERENCE / "groundwater.csv")
    assert len(records) == frame.groupby(["param_name", "location_id"]).ngroups
    assert all(
        one["upper"] is not None or one["reason"] or one["censoring"] == "right" for one in records
    )
    assert sum("non-detect with no limit" in (one["reason"] or "") for one in records) == 5
