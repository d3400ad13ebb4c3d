"""Non-detects, in each of the ways that files mark them."""

import pytest

from caltol._files.options import FileError

VALUES, FLAGS = [4, 7.5, 0.1, 9], [True, False, True, False]


def table(header, *rows):
    return "\n".join([header, *rows]) + "\n"


def flagged(name, labels):
    return table(
        f"zinc,{name}", *(f"{x},{one}" for x, one in zip(VALUES, labels.split("|"), strict=True))
    )


PORTAL = (
    "ResultDetectionConditionText,ResultMeasureValue,ResultMeasure/MeasureUnitCode,"
    "MeasureQualifierCode,DetectionQuantitationLimitTypeName,"
    "DetectionQuantitationLimitMeasure/MeasureValue,DetectionQuantitationLimitMeasure/MeasureUnitCode"
)
PORTAL_ROWS = (
    "Not Detected,,,,Method Detection Level,4,ug/l",
    ",7.5,ug/l,J,Method Detection Level,1,ug/l",
    "Present Below Quantification Limit,,,,Reporting limit,0.1,ug/l",
    ",9,ug/l,,,,",
)


@pytest.mark.parametrize(
    ("content", "options"),
    [
        *(
            (table("zinc", first, "7.5", third, "9"), {})
            for first, third in (
                ("<4", "< 0.1"),
                ("ND<4", "ND (0.1)"),
                ("4 U", ".10U"),
                ("\u22644", "0.1 UJ"),
            )
        ),
        ("<4\n7.5 J\n\uff1c0.1\n9\n", {}),
        (table("zinc", "<4", "7,5", "<0,1", "9"), {}),
        (table("lot;zinc", "a;<4", "a;7,5", "a;< 0,1", "a;9"), {}),
        (table("zinc,DL", "ND,4", "7.5,1", "<LOQ,0.1", "9,"), {"detection_limit": "DL"}),
        (table("zinc", "BDL", "7.5", "<0.1", "9"), {"detection_limit": "4"}),
        (flagged("D_zinc", "0|1|0|1"), {}),
        (flagged("Detected", "No|Yes|no|Y"), {}),
        (flagged("DETECT_FLAG", "N|Y|N|Y"), {}),
        (flagged("Censored", "TRUE|FALSE|TRUE|FALSE"), {}),
        (flagged("NonDetect", "1|0|1|0"), {}),
        (flagged("LabQualifier", "U|J|UJ|"), {}),
        (flagged("c", "<||<|="), {}),
        (flagged("status", "Not Detected|Detected|Not Detected|"), {}),
        (flagged("c", "x|y|z|y"), {"nondetect": ("c=X,z",)}),
        (
            table("zinc,D_zinc,lead,D_lead", "4,0,1,1", "7.5,1,1,0", "0.1,0,1,1", "9,1,1,0"),
            {"columns": ("zinc",)},
        ),
        (table("lead,q,zinc,q", "1,,4,U", "1,U,7.5,", "1,,0.1,U", "1,,9,"), {"columns": ("zinc",)}),
        (
            table("zinc,lead_qual,zinc_qual,lead", "4,,U,1", "7.5,R,,1", "0.1,,U,1", "9,U,,1"),
            {"columns": ("zinc",)},
        ),
        (table(PORTAL, *PORTAL_ROWS), {}),
    ],
)
def test_read(read, content, options):
    (sample,) = read(content, **options)
    assert (sample.values.tolist(), sample.censored.tolist(), sample.missing) == (VALUES, FLAGS, 0)


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (flagged("sex", "U|M|F|U"), {}),
        (flagged("flag", "H||L|"), {}),
        (flagged("detector", "1|0|1|0"), {"columns": ("zinc",)}),
        (flagged("detection limit", "1|0|1|0.5"), {"columns": ("zinc",)}),
        (flagged("second", "yes|no|yes|no"), {}),
        (flagged("Detected", "no|yes|no|yes"), {"nondetect": ("none",)}),
    ],
)
def test_other_columns_flag_nothing(read, content, options):
    (sample,) = read(content, **options)
    assert (sample.values.tolist(), sample.censored) == (VALUES, None)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (flagged("flag", "1|0|1|0"), "may flag.*--nondetect 'flag=1'"),
        (flagged("censored", "1|0|1|0"), "may flag.*--nondetect"),
        (flagged("detect", "a|b|a|b"), "may flag.*--nondetect"),
        (flagged("c", "U||U|"), "may flag.*--nondetect"),
        (flagged("qualifier", "U|R|U|"), "row 3 has 'R'.*rejected.*--where 'qualifier!=R'"),
        (
            table("zinc", "4", "ND", "9"),
            "row 3 of 'zinc' is a non-detect with no limit.*--detection-limit",
        ),
        (table("zinc,detected", "0,no", "7,yes"), "no limit.*--detection-limit"),
        (table("zinc,detected", "<4,yes", "7,yes", "4,no"), "row 2.*disagree"),
        (table("zinc", "<4", "7", ">100"), "below a limit and others above"),
        (table("zinc", "4", "<~3", "9"), "'<~3', a censored value with no plain bound"),
        (
            table(PORTAL, *PORTAL_ROWS).replace("ug/l,J", "mg/l,J").replace("9,ug/l", "9,mg/l"),
            "values in 'mg/l', and limits in 'ug/l'",
        ),
    ],
)
def test_refused(read, content, message):
    with pytest.raises(FileError, match=message) as caught:
        read(content)
    assert "empty" not in str(caught.value)
