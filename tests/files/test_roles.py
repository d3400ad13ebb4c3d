"""Which column flags which values, from names, places, labels and the values themselves."""

import numpy as np
import pandas as pd
import pytest

from caltol._files.options import FileError


@pytest.fixture
def metals(rng):
    """Two related substances, each with its own non-detects."""
    common = rng.normal(size=40)
    x = np.exp(common[:, None] + rng.normal(size=(40, 2))).round(2)
    return np.maximum(x, 0.6), x < 0.6


def letters(flags, letter="U"):
    return np.where(flags, letter, "")


def frame_of(names, *columns):
    return pd.DataFrame(dict(enumerate(columns))).set_axis(names.split(","), axis=1)


@pytest.mark.parametrize(
    "names",
    [
        "Cd,Qual,Cu,Qual",
        "Cd,Qual...2,Cu,Qual...4",
        "Cd,Q1,Cu,Q2",
        "Cadmium,Cd_Q,Copper,Cu_Q",
        "Cadmium,CadFlag,Copper,CopFlag",
        "day 1,flag,day 2,flag",
    ],
)
@pytest.mark.parametrize("flag_first", [False, True])
def test_each_column_takes_its_own_flag(reading, metals, names, flag_first):
    x, flags = metals
    frame = frame_of(names, x[:, 0], letters(flags[:, 0]), x[:, 1], letters(flags[:, 1]))
    if flag_first:
        frame = frame.iloc[:, [1, 0, 3, 2]]
    for place, name in enumerate(names.split(",")[::2]):
        (sample,) = reading(frame, columns=(name,)).samples
        assert sample.censored.tolist() == flags[:, place].tolist()


def test_a_lone_flag_goes_to_the_neighbour_whose_values_it_piles(reading, metals):
    x, flags = metals
    frame = frame_of("Cd,Qual,Cu", x[:, 0], letters(flags[:, 0]), x[:, 0] * 3 + np.arange(40) / 99)
    cadmium, copper = reading(frame, columns=("Cd", "Cu")).samples
    assert (cadmium.n_censored, copper.n_censored) == (flags[:, 0].sum(), 0)


def test_a_flag_whose_owner_is_unclear_is_refused(reading, metals):
    x, flags = metals
    frame = frame_of("Cd,Qual,Cu", x[:, 0], letters(flags.all(axis=1)), x[:, 1])
    frame = frame[flags[:, 0] == flags[:, 1]]
    with pytest.raises(FileError, match="could belong to any of 'Cd', 'Cu'.*--nondetect 'Qual=U'"):
        reading(frame, columns=("Cu",))


def test_a_long_files_flag_is_the_results(reading, metals, rng):
    x, flags = metals
    frame = pd.DataFrame({"sample": range(40), "turbidity": x[:, 1]})
    frame["detect_flag"] = np.where(flags[:, 0], "N", "Y")
    frame = frame.assign(result=x[:, 0], qualifier=letters(flags[:, 0]), MDL=0.6)
    found = reading(frame, columns=("result",))
    assert found.samples[0].censored.tolist() == flags[:, 0].tolist()
    assert found.unused == ["sample", "turbidity", "MDL"]


@pytest.mark.parametrize(
    ("name", "marked", "other"),
    [("z", "a", "b"), ("qualifier", "B", ""), ("z", 1, 0), ("z", "", "yes"), ("z", "*", "")],
)
@pytest.mark.parametrize(("sign", "flag"), [(1, "--nondetect"), (-1, "--runout")])
def test_piles_are_refused_under_any_name(reading, metals, name, marked, other, sign, flag):
    x, flags = metals
    frame = frame_of(f"x,{name}", sign * x[:, 0], np.where(flags[:, 0], marked, other))
    with pytest.raises(FileError, match=f"piled.*as in {flag} '{name}="):
        reading(frame, columns=("x",))
    (sample,) = reading(frame, columns=("x",), **{flag[2:]: (f"{name}={marked}",)}).samples
    assert sample.censored.tolist() == flags[:, 0].tolist()
    assert reading(frame, columns=("x",), **{flag[2:]: ("none",)}).samples[0].censored is None


def test_piles_are_found_within_samples(reading, rng):
    analyte = np.arange(400) % 20
    x = rng.lognormal(size=400)
    frame = frame_of("analyte,x,z", analyte, (np.maximum(x, 0.7) * 2.0**analyte).round(2), x < 0.7)
    with pytest.raises(FileError, match="'True' marks values that are piled at a low"):
        reading(frame, columns=("x",), by=("analyte",))


@pytest.mark.parametrize("name", ["smoker", "retest_flag", "detector", "below_spec", "status"])
@pytest.mark.parametrize("digits", [0, 1, 3])
def test_an_unrelated_column_is_not_refused(reading, rng, name, digits):
    for n in rng.integers(6, 80, 8):
        yes = np.where(rng.random(n) < rng.uniform(0.1, 0.9), "yes", "no")
        found = reading(frame_of(f"x,{name}", rng.normal(20, 1, n).round(digits), yes))
        assert (found.unused, found.samples[0].censored) == ([name], None)


def test_a_column_that_follows_from_the_values_is_not_refused(reading, rng):
    x = rng.normal(10, 0.3, 300).round(1)
    frame = frame_of("x,result,high", x, np.where(x > 10.4, "fail", "pass"), x > 10.3)
    assert reading(frame).unused == ["result", "high"]


@pytest.mark.parametrize(
    ("name", "labels", "unknown"),
    [
        ("qualifier", ["K", "", "J"], "'K'"),
        ("LabFlag", ["U", "ZZ", ""], "'ZZ'"),
        ("flag", ["L", ""], "'L'"),
        ("remark", ["ND", "resampled", ""], "'resampled'"),
        ("z", ["<", "odd", ""], "'odd'"),
    ],
)
def test_a_qualifier_that_is_not_understood_is_refused(reading, rng, name, labels, unknown):
    frame = frame_of(f"x,{name}", rng.normal(size=12), np.resize(labels, 12))
    with pytest.raises(FileError, match=f"{labels[0]!r}.*not clear what {unknown} means"):
        reading(frame)


@pytest.mark.parametrize(
    ("name", "labels"),
    [
        ("condition", ["25C/60%RH", "40C/75%RH"]),
        ("operator", ["Ann", "JB"]),
        ("state", ["ND", "NY"]),
        ("fraction", ["Suspended", "Dissolved"]),
        ("cadmium", ["ND"]),
        ("site", ["UP", "DN"]),
        ("country", ["DE", "US"]),
        ("operator", ["JB", "LT"]),
        ("state", ["ND", "NE"]),
        ("line", ["B", "D", "U"]),
        ("side", ["Left", "Right"]),
        ("eye", ["Left"]),
    ],
)
def test_labels_that_only_look_like_qualifiers(reading, rng, name, labels):
    found = reading(
        frame_of(f"x,{name}", rng.normal(size=12), np.resize(labels, 12)), columns=("x",)
    )
    assert (found.unused, found.samples[0].censored) == ([name], None)


def test_both_flags_on_one_column(read):
    text = "a,x,how\np,1,b\np,2,\np,3,\nq,1,\nq,2,\nq,3,t\n"
    found = read(text, by=("a",), nondetect=("how=b",), runout=("how=t",))
    assert [(one.censoring, one.censored.tolist()) for one in found] == [
        ("left", [True, False, False]),
        ("right", [False, False, True]),
    ]


def test_a_named_flag_says_what_it_leaves_out(reading):
    frame = frame_of("x,q", [1, 2, 3, 4.5], ["U", "UJ", "", ""])
    assert "does not name 'UJ'" in reading(frame, nondetect=("q=U",)).notes[0]


def test_a_label_on_just_the_empty_cells_gets_a_warning(reading):
    frame = frame_of("x,z", [1.5, None, 2.5, None, 3.5], list("ababa"))
    assert "just those with no value" in reading(frame).notes[0]


@pytest.mark.parametrize("mark", ["/", ".", "_"])
@pytest.mark.parametrize(
    "names",
    [
        "ResultMeasureValue,ResultDetectionConditionText,ResultMeasure/MeasureUnitCode,"
        "DetectionQuantitationLimitMeasure/MeasureValue,ActivityDepthHeightMeasure/MeasureUnitCode",
        "Result_Measure,Result_ResultDetectionCondition,Result_MeasureUnit,"
        "DetectionLimit_MeasureA,Activity_DepthHeightMeasureUnit",
    ],
)
def test_the_portals_schemas(reading, names, mark):
    columns = (
        [3, None, 4],
        ["", "Not Detected", ""],
        ["ug/l", "", "ug/l"],
        [2] * 3,
        ["m", "ft", "m"],
    )
    (sample,) = reading(frame_of(names.replace("/", mark), *columns)).samples
    assert (sample.values.tolist(), sample.n_censored, sample.unit) == ([3, 2, 4], 1, "ug/l")


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("lost,,mg,A", "not a number"),
        ("0,<,mg,A", "no limit"),
        ("5,R,mg,A", "rejected"),
        ("5,,kg,A", "in 'kg'"),
        ("5,,mg,", "no label in the --lot"),
        (">5,,mg,A", "below a limit and others above"),
    ],
)
def test_a_bad_row_costs_its_own_sample(read, row, words):
    text = f"site,x,qual,unit,lot\na,1,,mg,A\nb,1,U,mg,A\na,2,,mg,B\nb,2,,mg,B\nb,{row}\n"
    sound, spoilt = read(text, by=("site",), lots=("lot",))
    assert (sound.problem, sound.values.tolist()) == ("", [1, 2])
    assert "row 6" in spoilt.problem
    assert words in spoilt.problem


LOW_FOUR = np.array([1.2, 3.4, 0.8, 2.2, 5.1, 1.7, 0.9, 2.9, 4.2, 1.4, 0.6, 2.5])


@pytest.mark.parametrize(
    ("name", "marked", "other"),
    [
        ("Pb_nondetect", True, False),
        ("nondetect", 1.0, 0.0),
        ("nondetect", "1.0", ""),
        ("BDL", -1, 0),
    ],
)
def test_a_named_flag_needs_no_pile(reading, name, marked, other):
    frame = frame_of(f"lead,{name}", LOW_FOUR, np.where(LOW_FOUR < 1.3, marked, other))
    assert reading(frame).samples[0].censored.tolist() == (LOW_FOUR < 1.3).tolist()


@pytest.mark.parametrize(
    ("name", "marked", "other"),
    [
        ("detected", "N", "D"),
        ("detected", "", "Y"),
        ("nondetect", "*", ""),
        ("flag", "*", ""),
        ("Pb_detected", "no", "yes"),
    ],
)
def test_a_named_flag_is_never_passed_over(reading, name, marked, other):
    frame = frame_of(f"lead,{name}", LOW_FOUR, np.where(LOW_FOUR < 1.3, marked, other))
    with pytest.raises(FileError, match=f"--nondetect '{name}="):
        reading(frame)


@pytest.mark.parametrize(
    ("name", "labels", "is_read"),
    [
        ("status", ["censored", "event"], True),
        ("status", ["alive", "dead"], True),
        ("what", ["In service", "Failed"], True),
        ("status", ["Suspended", "Failed", "Removed"], False),
        ("mode", ["censored", "Mode1", "Mode2"], False),
        ("suspended", ["yes", "no"], False),
        ("failed", [0, 1], False),
    ],
)
def test_lives_that_were_stopped_at_varied_times(reading, rng, name, labels, is_read):
    frame = frame_of(f"hours,{name}", rng.weibull(2, 24) * 900, np.resize(labels, 24))
    if is_read:
        (sample,) = reading(frame, columns=("hours",)).samples
        assert (sample.censoring, sample.n_censored) == ("right", 12)
    else:
        with pytest.raises(FileError, match=f"as in --runout '{name}="):
            reading(frame, columns=("hours",))


def test_another_tests_results_are_not_used_unsupported(reading, rng):
    labels = np.resize(["Not detected", "Not detected", "Detected"], 30)
    with pytest.raises(FileError, match="may be of something else"):
        reading(frame_of("assay,salmonella", rng.normal(size=30), labels), columns=("assay",))


def test_a_detection_limit_is_no_bound_for_a_run_out(read):
    with pytest.raises(FileError, match="row 2 of 'x' lies above a bound that is not given"):
        read("x\n>ULOQ\n1\n2\n", detection_limit="0.5")
    assert read("x\nTNTC\n10\n20\n", detection_limit="300")[0].values.tolist() == [300, 10, 20]


def test_the_option_for_one_side_does_not_silence_the_other(reading):
    frame = frame_of("x,qualifier", LOW_FOUR, np.resize(["ZZ", ""], 12))
    assert reading(frame, runout=("none",)).notes[0].startswith("Warning: column 'qualifier'")
