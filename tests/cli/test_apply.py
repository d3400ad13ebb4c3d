"""--save, caltol apply and --columns."""

import csv
import io
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import caltol
from saved_results import FRAME, TABLE, X, Y

EXAMPLES = Path(__file__).parents[2] / "examples"
SAVED = Path(__file__).parents[1] / "data" / "saved"
NORMAL = ("--method", "normal")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    FRAME.assign(potency=Y).to_csv("old.csv", index=False)


@pytest.fixture
def apply(cli):
    """Applies limits.json to a file, and returns the status, the records and the error output."""

    def run(content, *flags, limits="limits.json"):
        if isinstance(content, str):
            Path("new.csv").write_text(content, encoding="utf-8")
        else:
            content.to_csv("new.csv", index=False)
        status, out, err = cli("apply", limits, "new.csv", *flags, "--format", "json")
        return status, json.loads(out) if out else None, err

    return run


def save(cli, command, *flags, data="old.csv"):
    status, _, err = cli(command, data, *flags, "--save", "limits.json")
    assert status == 0, err
    return caltol.load("limits.json")


def verdicts(records):
    return [record["verdict"] for record in records]


@pytest.mark.parametrize("command", ["fit", "predict"])
def test_saved_limits_are_those_that_were_printed(cli, apply, command):
    flags = ("--column", "mass", "--column", "assay", "--by", "shift", "--by", "line", *NORMAL)
    limits = save(cli, command, *flags)
    Path("printed.json").write_text(cli(command, "old.csv", *flags, "--format", "json")[1])
    assert caltol.load("printed.json").upper.tolist() == limits.upper.tolist()
    for record in json.loads(Path("printed.json").read_text()):
        assert (
            limits.to_frame().upper[(*record["keys"].values(), record["column"])] == record["upper"]
        )
    new = FRAME.assign(assay=X + 5, mass=FRAME.mass - 1.5)[::-1].iloc[:, ::-1]
    expected = limits.contains(new[["mass", "assay"]], new)  # whose shifts are integers
    assert 0 < (~expected).sum() < 60
    for name in ("limits.json", "printed.json"):
        status, records, _ = apply(new, limits=name)
        assert status == 1
        assert [record["row"] for record in records] == np.arange(2, 62).repeat(2).tolist()
        assert [word == "inside" for word in verdicts(records)] == expected.ravel().tolist()
    assert apply(new[expected.all(axis=1)], "--by", "line", "--by", "shift")[0] == 0


def test_rows_outside_are_listed_by_their_numbers(cli):
    save(cli, "fit", "--column", "assay", "--by", "line", *NORMAL)
    Path("new.csv").write_text("March\n\nline,assay\na,100\n\nb,150.5\na,100\na,3\n")
    status, out, _ = cli("apply", "limits.json", "new.csv", "--plot", "c.png", "--report", "r.html")
    rows = [line.split()[:3] for line in out.split("Outside the limits:\n")[1].splitlines()]
    assert (status, rows) == (1, [["row", "line", "value"], ["6", "b", "150.5"], ["8", "a", "3"]])
    page = Path("r.html").read_text(encoding="utf-8")
    assert all(part in page for part in ("<svg", "limits.json", "150.5", "verdict unmet"))
    assert Path("c.png").read_bytes().startswith(b"\x89PNG")
    out = cli("apply", "limits.json", "new.csv", "--format", "csv")[1]
    assert [row["row"] for row in csv.DictReader(io.StringIO(out))] == ["4", "6", "7", "8"]


def test_every_row_has_a_verdict(cli, apply):
    save(cli, "fit", "--column", "assay", "--by", "line", "--side", "upper", *NORMAL)
    cells = ["a,100", "a,<200", "a,<1", "a,>200", "a,", "a,pending", "z,100", "b,100"]
    status, records, err = apply("\n".join(["line,assay", *cells]))
    expected = [
        "inside",
        "unknown",
        "inside",
        "outside",
        "missing",
        "bad row",
        "no limits",
        "inside",
    ]
    assert (status, verdicts(records)) == (2, expected)
    assert "'z' (1)" in err
    assert "row 7 of 'assay' has 'pending'" in records[5]["reason"]
    assert apply("line,assay\na,<200\n")[0] == 0
    assert apply("line,assay\na,\nb,NA\n")[0] == 2


def test_a_group_that_could_not_be_fitted_has_no_limits(cli, apply):
    Path("old.csv").write_text("k,x\n" + "a,1\na,2\na,4\na,3\nb,1\nc,1\nc,oops\n")
    assert cli("fit", "old.csv", "--by", "k", *NORMAL, "--save", "limits.json")[0] == 2
    assert [bool(reason) for reason in caltol.load("limits.json").reasons] == [False, True, True]
    status, records, _ = apply("k,x\nc,1\nb,1\na,1\n")
    assert (status, verdicts(records)) == (2, ["no limits", "no limits", "inside"])


def test_another_unit_is_refused(cli, apply):
    flags = ("--by", "well", "--by", "analyte", "--side", "upper")
    assert save(cli, "fit", *flags, data=EXAMPLES / "groundwater.csv").unit == "ug/L"
    row = "well,analyte,result,unit\nMW-1,lead,1,{}\n".format
    assert apply(row("µg/l"))[0] == 0
    status, records, err = apply(row("mg/L"))
    assert (status, records) == (2, None)
    assert "is in 'mg/L', and its limits were saved in 'ug/L'" in err
    assert "taken to be in 'ug/L'" in apply("well,analyte,result\nMW-1,lead,1\n")[2]
    caltol.tolerance_interval(pd.Series(X, name="mass (mg)")).save("limits.json")
    assert "is in 'g'" in apply("mass (g)\n0.1\n0.1\n", "--column", "mass (g)")[2]


def test_flags_name_other_columns(cli, apply):
    save(cli, "fit", "--column", "assay", "--by", "line", *NORMAL)
    new = "Linie,Gehalt\na,100\nb,0\n"
    assert "saved with that name; give --column" in apply(new)[2]
    status, records, err = apply(new, "--column", "Gehalt", "--by", "Linie")
    assert (status, verdicts(records)) == (1, ["inside", "outside"])
    assert "'Gehalt' stands for the saved 'assay'" in err


def test_limits_from_python_are_matched_by_the_types_of_their_labels(apply):
    groups = FRAME[["shift", "day"]]
    values = FRAME.assay + 1000 * FRAME["shift"]
    caltol.tolerance_interval(values.rename("x"), groups=groups, method="normal").save(
        "limits.json"
    )
    status, records, _ = apply("day,shift,x\n2025-01-03,2.0,2100\n2025-01-01,01,2100\n")
    assert (status, verdicts(records)) == (1, ["inside", "outside"])
    caltol.tolerance_interval(X, groups=list(FRAME.line)).save("limits.json")
    assert "no name for it; give --by" in apply("line,x\na,100\n")[2]
    assert apply("line,x\na,100\n", "--by", "line")[0] == 0


def test_the_json_of_the_first_release_is_applied(apply):
    new = "campaign,potency\nA,100\nB,500\n"
    status, records, _ = apply(new, "--by", "campaign", limits=SAVED / "fit-by-0.1.json")
    assert (status, verdicts(records)) == (1, ["inside", "outside"])


@pytest.mark.parametrize("by", [(), ("--by", "line")])
def test_a_band_is_saved_and_applied(cli, apply, by):
    found = save(cli, "band", "--column", "potency", "--x", "month", *by, *NORMAL)
    band = found["a"] if by else found
    rows = FRAME.line == "a" if by else slice(None)
    fitted = caltol.tolerance_band(FRAME.month[rows], Y[rows], method="normal")
    assert band(7.5) == pytest.approx(fitted(7.5), rel=1e-12)
    status, records, _ = apply("line,potency,month\na,97,7.5\na,150,1\n", "--report", "r.html")
    assert (status, verdicts(records)) == (1, ["inside", "outside"])
    assert (records[0]["x"], records[0]["lower"]) == (7.5, band(7.5)[0])
    assert apply("line,potency,month\na,97,\na,97,1\n")[0] == 2
    assert "holds dates" in apply("line,potency,month\na,97,2025-01-01\n")[2]


@pytest.mark.parametrize("by", [(), ("--by", "line")])
def test_a_region_is_saved_and_applied(cli, apply, by):
    save(cli, "region", "--column", "assay", "--column", "mass", "--content", "0.8", *by)
    status, records, _ = apply("mass,assay,line\n250,100,a\n100,250,a\n,100,b\n", "--plot", "c.png")
    assert (status, verdicts(records)) == (1, ["inside", "outside", "unknown"])
    assert "assay is 250; mass is 100" in cli("apply", "limits.json", "new.csv")[1]
    assert "must name each of the 2 columns" in apply(TABLE.assign(line="a"), "--column", "mass")[2]


def test_a_pattern_chooses_many_columns(cli, apply, rng):
    names = [f"Test_{number}" for number in range(300)]
    wide = pd.DataFrame(rng.normal(np.arange(300), size=(30, 300)), columns=names)
    wide.assign(wafer=range(30), test_7_flag=0).to_csv("old.csv", index=False)
    limits = save(cli, "fit", "--columns", "test_*", "--nondetect", "none", *NORMAL)
    assert limits.columns == tuple(names)
    assert limits.upper == pytest.approx(caltol.tolerance_interval(wide, method="normal").upper)
    new = pd.DataFrame([np.arange(300.0)], columns=names).iloc[:, ::-1].assign(Test_9=0)
    status, records, _ = apply(new)
    assert (status, [own["column"] for own in records if own["verdict"] != "inside"]) == (
        1,
        ["Test_9"],
    )
    assert apply(new, "--columns", "test_2?")[0] == 0
    assert "matches no column" in cli("fit", "old.csv", "--columns", "x*")[2]


def test_save_and_apply_refuse_what_cannot_work(cli):
    assert "must end in .json" in cli("fit", "old.csv", "--save", "old.csv")[2]
    assert (
        "cannot be written" in cli("fit", "old.csv", "--column", "mass", "--save", "no/l.json")[2]
    )
    assert "cannot be read" in cli("apply", "none.json", "old.csv")[2]
    assert "old.csv: the file is not JSON" in cli("apply", "old.csv", "old.csv")[2]


def test_the_flags_of_the_old_file_hold_for_the_new(cli, apply):
    FRAME.assign(code=np.where(X < 95, "X", "")).to_csv("old.csv", index=False)
    flags = ("--nondetect", "code=X", "--where", "line=a", "--side", "lower")
    save(cli, "fit", "--column", "assay", *flags, *NORMAL)
    status, records, err = apply("assay,code\n100,X\n100,\n")
    assert (status, verdicts(records)) == (0, ["unknown", "inside"])
    assert "fitted only to the rows with line=a" in err
    assert "or give --nondetect none" in apply("assay\n100\n")[2]
    assert apply("assay\n100\n", "--nondetect", "none")[0] == 0


def test_a_whole_number_is_one_label_and_a_blank_costs_its_row(cli, apply):
    FRAME.assign(dose=5.0 * FRAME["shift"]).to_csv("old.csv", index=False)
    save(cli, "fit", "--column", "assay", "--by", "dose", *NORMAL)
    status, records, _ = apply("dose,assay\n5,100\n,100\n10.0,100\n")
    assert (status, verdicts(records)) == (2, ["inside", "bad row", "inside"])
