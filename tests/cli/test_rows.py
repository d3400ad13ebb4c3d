"""Exports in which a row could be lost, or a code, a summary or a bound be taken for a value."""

import json
import shlex
from pathlib import Path

import numpy as np
import pytest

from optional import needs_calamine
from peers import REFERENCE

CASES = Path(__file__).parents[1] / "data" / "cases"
FIT = "--method normal --side upper"


@pytest.fixture
def run(cli):
    def command(text, folder=CASES):
        name, file, *flags = shlex.split(text)
        status, out, err = cli(name, folder / file, *flags, "--format", "json")
        return status, json.loads(out) if out else [], " ".join(err.split())

    return command


@pytest.fixture
def fit(run, tmp_path):
    def command(lines, flags=""):
        (tmp_path / "data.csv").write_text("\n".join(lines) + "\n")
        return run(f"fit data.csv --method normal {flags}", tmp_path)

    return command


def workbook(*row):
    return pytest.param(*row, marks=needs_calamine)


@pytest.mark.parametrize(
    ("command", "expected"),
    [
        (f"fit quoted_newline.csv {FIT}", {"n": 24}),
        ("fit two_flags.csv --column 1 --side upper --nondetect NDis1=1", {"upper": 9.8595}),
        (
            "predict text_and_number.csv --column cobalt --side upper --method wilks",
            {"upper": 5.7, "n_censored": 11},
        ),
        ("fit false_flag.csv --column impurity --side upper", {"n": 40, "n_censored": 0}),
        ("fit strength.csv --column assay", {"n": 24, "unit": None}),
        (
            "fit minus_one.csv --column error_mm --method wilks --missing -1",
            {"lower": 0.192, "upper": 1.956, "missing": 9},
        ),
        ("fit minus_one.csv --column error_mm --method wilks --missing none", {"lower": -1}),
        ("fit lot_means.csv --column assay --lot batch --skip-rows 8,15,22,29", {"n": 24}),
        workbook(f"fit negative_section.xlsx {FIT}", {"upper": 3.1821}),
        workbook(f"fit durations.ods {FIT}", {"upper": 1.5906, "unit": "days"}),
        workbook(f"fit percent_nondetect.ods {FIT}", {"upper": 0.031821}),
        workbook(f"fit strict.xlsx {FIT}", {"n": 24}),
        (f"fit portal_hint.csv {FIT}", {"upper": 3.0189}),
        (f"fit portal_hint.csv {FIT} --nondetect MeasureQualifierCode=U", {"n": 26}),
        (f"fit portal_code.csv {FIT}", {"upper": 3.1184}),
        (
            f"fit portal_rejected.csv {FIT} --where ResultStatusIdentifier!=Rejected",
            {"upper": 2.828},
        ),
        (f"fit portal3_limit_b.csv {FIT}", {"upper": 3.1821}),
    ],
)
def test_a_case_gets_its_right_result(run, command, expected):
    status, (record,), _ = run(command)
    assert status == 0
    for name, value in expected.items():
        assert record[name] == (pytest.approx(value, rel=5e-5) if type(value) is float else value)


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("fit ditto.csv --spec 90 110", "row 6 opens a quote"),
        ("fit two_flags.csv --column 1 --side upper", "'NDis1' ('1', '0') may flag censored"),
        ("fit minus_one.csv --column error_mm --method wilks", "give --missing -1"),
        ("fit lot_means.csv --column assay --lot batch", "--skip-rows 8,15,22,29"),
        ("fit short_row.csv --column mass", "row 9 of 'mass'"),
        workbook("fit percent_mixed.xlsx", "formatted as percentages"),
        workbook(f"fit uncalculated.xlsx {FIT}", "never calculated"),
        workbook(f"fit threshold_format.xlsx {FIT}", "may show something else"),
        workbook("fit error_plain.ods --method normal --side lower", "'#DIV/0!'"),
        (f"fit portal_rejected.csv {FIT}", "its result was rejected"),
        (f"fit portal_limit_type.csv {FIT}", "'Upper Quantitation Limit', which cannot be"),
    ],
)
def test_a_case_is_refused_with_its_cause(run, command, cause):
    status, records, err = run(command)
    assert (status, records) == (2, [])
    assert cause in err


def test_a_detected_result_under_its_detection_limit_has_a_warning(run):
    assert "detected but not quantified" in run(f"fit portal_between.csv {FIT}")[2]


@pytest.mark.skipif(not REFERENCE.exists(), reason="the public files are absent")
@pytest.mark.parametrize("column", ["TCE.ppb", "TCE.ppb.orig"])
def test_the_guidances_example_is_read_from_either_column(run, column):
    """Example 18-3 of the EPA's Unified Guidance: the largest of 18 background values is 12."""
    flags = "--where Well.type=Background --side upper --method wilks --confidence 0.9"
    _, (record,), _ = run(f"predict epa_18_3_tce.csv --column {column} {flags}", REFERENCE)
    assert (record["n"], record["upper"]) == (18, 12)
    assert record["n_censored"] > 0


@pytest.mark.parametrize("seed", range(12))
def test_the_rows_balance(fit, seed):
    generator = np.random.default_rng(seed)
    kinds = generator.choice(["used", "missing", "filtered", "bad", "hidden"], 60)
    cells = {"missing": "NA", "bad": "lost", "hidden": "<0.5"}
    lines = [
        f"{'b' if kind == 'bad' else 'a'},{'blank' if kind in ('filtered', 'hidden') else 'field'},"
        f"{cells.get(kind, round(generator.normal(9), 3))}"
        for kind in kinds
    ]
    _, records, _ = fit(["site,type,x", *lines], "--column x --by site --where type=field")
    count = {kind: int((kinds == kind).sum()) for kind in set(kinds)}
    assert records[0]["rows"] == {
        "total": 60,
        "used": count["used"],
        "missing": count["missing"],
        "filtered": count["filtered"] + count["hidden"],
        "bad": count["bad"],
        "filtered_censored": count["hidden"],
    }


def test_the_text_gives_the_balance(cli, tmp_path):
    (tmp_path / "a.csv").write_text("type,x\na,1\na,2\na,4\nb,<1\na,\n")
    out = cli("fit", tmp_path / "a.csv", "--where", "type=a", "--method", "normal")[1]
    assert (
        "Rows: 5, of which 3 used, 1 missing, 1 filtered and 0 bad. The filters removed 1 "
        in " ".join(out.split())
    )


POSITIVE = [f"{value:.2f}" for value in np.random.default_rng(1).normal(20, 2, 20)]
SIGNED = [f"{value:.1f}" for value in np.random.default_rng(1).normal(0, 0.8, 20)]


@pytest.mark.parametrize("code", ["-1", "-9", "-99", "-999", "-999.0", "999", "9999", "99999"])
def test_a_code_stops_its_own_sample_until_it_is_settled(fit, code):
    lines = ["g,x", *(f"{group},{x}" for group in "ab" for x in POSITIVE), f"b,{code}"]
    status, (sound, coded), _ = fit(lines, "--by g")
    assert (status, sound["n"], coded["upper"]) == (2, 20, None)
    assert "--missing" in coded["reason"]
    assert fit(lines, f"--by g --missing {code}")[1][1]["upper"] == sound["upper"]
    assert fit(lines, "--by g --missing none")[1][1]["n"] == 21


@pytest.mark.parametrize(
    "values",
    [
        [*SIGNED, "-1"],
        ["97.1", "97.5", "97.3", "97.2", "99"],
        ["640", "870", "910", "720", "999"],
        [*POSITIVE, ">999"],
    ],
)
def test_a_value_that_only_equals_a_code_is_used(fit, values):
    status, (record,), _ = fit(["x", *values])
    assert (status, record["n"]) == (0, len(values))


@pytest.mark.parametrize("label", ["Mean", "Average", "Batch mean", "SD", "Max"])
@pytest.mark.parametrize("place", [20, 30])
def test_a_summary_is_found_in_the_middle(fit, label, place):
    values = np.random.default_rng(2).normal(50, 2, 60).round(2)
    statistic = {"SD": values[:place].std(ddof=1), "Max": values[:place].max()}
    lines = [f"s{at},{value}" for at, value in enumerate(values)]
    lines.insert(place, f"{label},{statistic.get(label, values[:place].mean()):.2f}")
    assert f"row {place + 2} is labelled {label!r}" in fit(["sample,x", *lines])[2]


def test_a_category_or_a_code_that_reads_like_a_summary_is_none(fit):
    grades = [f"{('Poor', 'Average', 'Good')[at % 3]},{x}" for at, x in enumerate(POSITIVE * 3)]
    assert fit(["grade,x", *grades])[0] == 0
    teams = [f"{team},{at % 5}" for at, team in enumerate(["BOS", "NYY", "LAD", "TEX"] * 8)]
    teams.insert(16, "MIN,0")
    assert fit(["team,x", *teams])[0] == 0


def test_a_quoted_cell_may_have_lines_but_not_rows(fit):
    lines = [f"{x},fine" for x in POSITIVE]
    assert fit(["x,remark", '21.5,"first line', 'second, with 2 numbers"', *lines])[1][0]["n"] == 21
    assert "opens a quote" in fit(["x,remark", '21.5,"first', '22.5,second"', *lines])[2]


def test_a_stray_control_character_in_a_remark_is_no_binary_file(fit):
    lines = [f"{x},a remark of some length" for x in POSITIVE * 30]
    assert fit(["x,remark", "20.1,it\x19s", *lines], "--column x")[1][0]["n"] == 601


def test_an_option_settles_only_the_column_that_it_names(fit):
    lines = [f"{x},{int(at < 3)},{int(at > 16)}" for at, x in enumerate(POSITIVE)]
    lines = ["x,NDis1,NDis2", *lines]
    assert "'NDis2'" in fit(lines, "--column x --nondetect NDis1=1")[2]
    assert "'NDis2'" in fit(lines, "--column x --ignore NDis1")[2]
    both = fit(lines, "--column x --nondetect NDis1=1 --nondetect NDis2=1")
    assert both[1][0]["n_censored"] == 6
    assert fit(lines, "--column x --nondetect NDis1=1 --ignore NDis2")[1][0]["n_censored"] == 3


def test_the_guess_of_a_unit_has_an_override(fit):
    lines = [
        "x,unit,kind",
        *(f"{x},{'mg' if at % 2 else 'g'},ppm" for at, x in enumerate(POSITIVE)),
    ]
    assert "--unit none" in fit(lines)[2]
    assert fit(lines, "--unit none")[1][0]["unit"] is None
    assert fit(lines, "--unit kind")[1][0]["unit"] == "ppm"


def test_piles_on_a_coarse_scale_are_no_flag(fit):
    generator = np.random.default_rng(3)
    scores = [*np.minimum(generator.geometric(0.5, 400), 10), *generator.integers(1, 11, 200)]
    lines = [f"{score},{'benign' if at < 400 else 'malignant'}" for at, score in enumerate(scores)]
    assert fit(["score,class", *lines])[0] == 0


PORTAL = (
    "CharacteristicName,ResultMeasureValue,ResultMeasure/MeasureUnitCode,"
    "ResultDetectionConditionText,MeasureQualifierCode"
)


@pytest.mark.parametrize(
    ("condition", "code", "censored"),
    [("", "BRL", 1), ("", "H;U", 1), ("", "FDB", 0), ("", "XYZZY", None), ("Puzzling", "", None)],
)
def test_a_code_of_the_portal_bears_on_its_own_sample(fit, condition, code, censored):
    lines = [f"{name},{x},ug/l,," for name in ("Lead", "Zinc") for x in POSITIVE]
    lines.append(f"Zinc,15,ug/l,{condition},{code}")
    status, (lead, zinc), _ = fit([PORTAL, *lines], "--by CharacteristicName")
    assert lead["n"] == 20
    if censored is None:
        assert (status, zinc["upper"]) == (2, None)
        assert (condition or code) in zinc["reason"]
    else:
        assert (status, zinc["n_censored"]) == (0, censored)


@pytest.mark.parametrize("second", ["Range", "SEM", "n", "Spread"])
def test_a_mean_is_found_beside_any_other_summary(fit, second):
    lines = ["tablet,x"]
    for lot in np.random.default_rng(4).normal(100, 2, (4, 8)).round(1):
        lines += [*(f"T{at},{x}" for at, x in enumerate(lot)), f"Mean,{lot.mean():.2f}"]
        lines.append(f"{second},{np.ptp(lot):.1f}")
    assert "row 10 is labelled 'Mean'" in fit(lines)[2]


def test_a_summary_is_of_its_own_sample(fit):
    lines = ["tablet,test,x"]
    for lot in np.random.default_rng(4).normal([100, 5], [2, 0.3], (4, 8, 2)).round(2):
        rows = [*((f"T{at}", own) for at, own in enumerate(lot)), ("Mean", lot.mean(axis=0))]
        lines += [
            f"{name},{test},{own[at]:.2f}" for name, own in rows for at, test in enumerate("aw")
        ]
    assert "row 18 is labelled 'Mean'" in fit(lines, "--by test")[2]


def test_summaries_that_end_the_file_are_found(fit):
    lines = [f"s{at},{x}" for at, x in enumerate(POSITIVE)]
    assert "'Mean lot A'" in fit(["id,x", *lines, "Mean lot A,17", "Mean lot B,23"])[2]


@pytest.mark.parametrize(
    ("name", "yes", "no"),
    [
        *((name, 1, 0) for name in ("BQL", "BLLOQ", "<DL", "nondet", "DL_flag", "below_limit")),
        ("quantified", "N", "Y"),
        ("is_lod", "x", ""),
    ],
)
def test_a_flag_that_is_named_for_detection_is_never_passed_over(fit, name, yes, no):
    lines = [f"{x},{yes if at % 4 == 0 else no}" for at, x in enumerate(POSITIVE)]
    status, records, err = fit([f"x,{name}", *lines], "--column x")
    assert "may flag censored" in err if status == 2 else records[0]["n_censored"] == 5


def test_a_limit_of_one_is_no_flag(fit):
    assert fit(["x,RL", *(f"{x},1" for x in POSITIVE)], "--column x")[0] == 0


@pytest.mark.parametrize("strays", [["-8", "-7", "-9"], ["-0.02", "-999"], ["-0.02", "-1", "-1"]])
def test_a_stray_negative_value_hides_no_code(fit, strays):
    assert f"give --missing {strays[-1]}" in fit(["x", *POSITIVE, *strays])[2]


def test_a_code_among_real_values_is_left_out_with_a_warning(fit):
    assert "may be real" in fit(["x", "98", "99", "100", "97.5"], "--missing 99")[2]


def test_a_code_as_a_limit_is_blamed_on_the_limit(fit):
    lines = ["x,qual,dl", *(f"{x},,0.5" for x in POSITIVE), ",U,-999"]
    assert "-999 as the limit" in fit(lines, "--column x --detection-limit dl")[2]


def test_no_hint_lets_a_rejected_result_in_or_hides_an_unknown_code(fit):
    lines = [PORTAL, *(f"Lead,{x},ug/l,," for x in POSITIVE), "Lead,15,ug/l,,ZZ"]
    err = fit([*lines, "Lead,90,ug/l,,R"])[2]
    assert "--runout" in err
    assert "--ignore" not in err
    err = fit([*lines, "Lead,16,ug/l,,MDL"], "--nondetect MeasureQualifierCode=ZZ")[2]
    assert "does not name 'MDL'" in err


def test_a_second_line_with_too_few_cells_is_no_row(fit):
    lines = ["lot,x,remark", 'A,21,"Retested on', 'March 3, 2024"', *(f"A,{x}," for x in POSITIVE)]
    assert fit(lines, "--column x")[1][0]["n"] == 21
