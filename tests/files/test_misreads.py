"""Files that could be read wrongly without a trace."""

import unicodedata

import numpy as np
import pytest

from caltol._files.options import FileError

X = [10.5, 11.25, 9.75, 10.0, 10.25, 9.5, 11.5, 10.75]


def lines(pattern, head=""):
    return head + "".join(
        pattern.format(i=i + 1, x=x, comma=str(x).replace(".", ",")) + "\n" for i, x in enumerate(X)
    )


@pytest.mark.parametrize(
    ("content", "columns"),
    [
        *((lines(f'"{{i}}"{mark}{{x}}{mark}7', f'"x"{mark}"t"\n'), ("x",)) for mark in ",;\t| "),
        *((lines(f"{{i}}{mark}{{x}}{mark}7.5", f"x{mark}t\n"), ("x",)) for mark in ";\t| "),
        (lines('"car {i}";{comma}', '"x"\n'), ()),
        (lines('"{i}",{x}', '"","x"\n'), ()),
        (lines("{i},{x}", "x\n"), ()),
        (lines("  {i:3} {x:8}  a", "   id        x  t\n"), ("x",)),
        (
            lines("lot A{i}   {comma:>8}", "Lot name   Net weight\n========   ==========\n"),
            ("net weight",),
        ),
        (lines("{i} {x}"), ("2",)),
        (lines("s,{x},5", "SITE,NA,K\n"), ("2",)),
        (lines("s,{x}", "site,Nd\n"), ()),
        (lines("{x}", "x\n").translate({code: code + 0xFEE0 for code in range(0x2E, 0x3A)}), ()),
        (lines("{i},{x}", "unit,x\n"), ("x",)),
        (lines("{x},mg/l", "x,Units\n").replace("mg/l", "mg/L", 2), ()),
        (lines("{x},\u00b5g/L", "x,Units\n").replace("\u00b5", "u", 2), ()),
        (lines("{x},mg,{i},g", "x,x_unit,y,y_unit\n").replace(",g", ",kg", 1), ("x",)),
        (lines("{x},mg,{i},mL", "x,unit,y,unit\n").replace("mL", "uL", 1), ("x",)),
        (lines("p{i},{x}", "part,x\n,mg/L\n"), ()),
        (lines("{x}", "x\n(mm)\n"), ()),
        (lines("{x},h", "x,unit\n").replace(",h", ",Hours", 2), ()),
        (lines("Dissolved,{x}", "fraction,x\n").replace("Dissolved", "Total", 1), ()),
        *((lines(f"a; b | c{mark}{{x}}", f"how{mark}x\n"), ()) for mark in ",\t"),
        (lines("a; b,{x}"), ()),
        (lines("{x},m", "x,sex\n").replace(",m", ",f", 3), ()),
        (lines("{x},Detection Limit", "x,limit type\n"), ()),
        (lines("{x},", "x,remark\n").replace("9.75,", "9.75,low"), ()),
    ],
)
def test_read_rightly(read, content, columns):
    assert read(content, columns=columns)[0].values.tolist() == X


@pytest.mark.parametrize(
    ("content", "columns", "message"),
    [
        (lines("{x}", "0\n"), (), "may be the header.*--header-row"),
        (lines("{x}", "2024\n"), (), "may be the header"),
        (lines("{x},{x},{x}", "0,1,2\n"), ("2",), "may be the header"),
        (lines("{x},{x}", "254,280\n"), ("2",), "may be the header"),
        (lines("a,{x},{x}", "site,2023,2024\n"), ("3",), "may be the header"),
        (lines("{i},{x}", "id,11\n"), ("2",), "may be the header"),
        (lines("{i}\t{x}\tok", "id\tx\n"), ("x",), "first column or the last has no name"),
        (lines("{i},{comma}", "id,x\n"), ("x",), "row 2 has 3 cells"),
        ("lot x\n1 105\n1 104\n2 103\n", (), "ambiguous.*--delimiter space"),
        (lines("{i} 20 {x}", "day temp x\n") + "9    10.1\n", ("temp",), "row 10 has 2 cells"),
        (lines("p{i},{x}", "part,x\np0,9\n,mg/L\n"), (), "'mg/L'.*--skip-rows 3$"),
        (lines("p{i},{x}", "part,x\n") + "Total,83.5\n", (), "'Total'.*--skip-rows 10"),
        (lines("{x},h", "x,unit\n") + "9,weeks\n", (), "row 10 gives 'x' in 'weeks'"),
        (lines("{x},rods", "x,Units\n") + "9,chains\n", (), "row 10 gives 'x' in 'chains'"),
        (lines("p{i},{x}", "part,x\nNominal,10\nLSL,9\nUSL (V),12\n"), (), "--skip-rows 2-4"),
        (lines("p{i},{x}", "part,x\n") + "Upper spec limit,12\n", (), "--skip-rows 10"),
        (lines("p{i},{x}", "part,x\n") + ("USL,12\n" + lines("p{i},{x}") * 2) * 2, (), "10,27"),
        (lines("p;{comma}", "lot;x\n") + "p;10.125\n", (), "row 10.*far above the rest"),
        (lines("p;{comma}", "lot;x\n") + "p;01. Feb\n", (), "not a number"),
        (lines("{x},mg/L", "x,what\n") + "9,ppb\n", (), "row 10 gives 'x' in 'ppb'"),
        (lines("{x},MPa", "x,unit\n") + "9,mPa\n", (), "row 10 gives 'x' in 'mPa'"),
        (lines("{x},g", "LBSTRESN,LBSTRESU\n") + "9,mg\n", (), "in 'mg'"),
        (
            lines("{x},mg/l as N", "ResultMeasureValue,ResultMeasure/MeasureUnitCode\n")
            + "9,mg/l as NO3\n",
            (),
            "--by",
        ),
    ],
)
def test_refused_with_the_cause(read, content, columns, message):
    with pytest.raises(FileError, match=message):
        read(content, columns=columns)


def test_units_may_differ_between_samples(read):
    found = read("a,x,unit\np,1,mg/L\nq,2,ug/L\np,3,mg/L\nq,,\n", by=("a",))
    assert [(one.values.tolist(), one.unit) for one in found] == [([1, 3], "mg/L"), ([2], "ug/L")]


def test_labels_that_differ_only_in_form_are_one_group(read):
    forms = [
        "Z\u00fcrich",
        unicodedata.normalize("NFD", "Z\u00fcrich"),
        "\u00a0Z\u00fcrich\u200b ",
        "\uff3a\u00fcrich",
    ]
    labels = [*forms, "10\u00b2", "102", "z\u00fcrich"]
    found = read(
        "lot,x\n" + "".join(f"{label},1\n" for label in labels), columns=("x",), by=("lot",)
    )
    assert [(one.group, len(one.values)) for one in found] == [
        (forms[0], 4),
        *((one, 1) for one in labels[4:]),
    ]


@pytest.mark.parametrize(
    ("encoding", "labels"),
    [
        ("cp1251", "\u041f\u0430\u0440\u0442\u0438\u044f \u0446\u0435\u04451 \u0434\u0430"),
        ("koi8-r", "\u041f\u0430\u0440\u0442\u0438\u044f"),
        ("cp866", "\u041f\u0430\u0440\u0442\u0438\u044f"),
        ("gbk", "\u6279\u6b21 \u7532 A\u7ec4 A\u6279 \u4e00\u53f7"),
        ("big5", "\u6279\u865f \u7532 \u4e59"),
        ("cp932", "\u30ed\u30c3\u30c8 \u6771\u4eac \u88fd\u54c1A \u7b2c1"),
        ("euc-jp", "\u30ed\u30c3\u30c8 \u6771"),
        ("cp949", "\ub85c\ud2b8 \uac00 \uc11c\uc6b8"),
        ("iso2022-jp", "\u30ed\u30c3\u30c8"),
    ],
)
def test_other_code_pages_are_refused_until_named(read, encoding, labels):
    for label in labels.split():
        content = f"lot,x\n{label},1\n".encode(encoding)
        with pytest.raises(FileError, match="name its --encoding"):
            read(content, by=("lot",))
        assert read(content, by=("lot",), encoding=encoding)[0].group == label


@pytest.mark.parametrize(
    "label",
    [
        "Gr\xf6\xdfe",
        "produ\xe7\xe3o",
        "\xc5lesund",
        "25\xb0C",
        "\xb5g/m\xb3",
        "\xc9T\xc9",
        "n\xba 3",
        "\u201eA\u201c",
        "cr\xe9\xe9e",
        "5 \xb1 1",
        "\xb1\xb5g",
    ],
)
def test_western_labels_are_read(read, label):
    assert read(f"lot,x\n{label},1\n".encode("cp1252"), by=("lot",))[0].group == label


@pytest.mark.parametrize("bad", ["<~5", "1_000", "1,5", "0x10", "1e999"])
def test_every_cell_of_a_long_file_is_checked(read, bad, rng):
    x = rng.normal(size=20_000)
    rows = [f"{'ab'[i % 2]}\t{value!r}" for i, value in enumerate(x.tolist())]
    rows[5000] = '"a\n"\t' + rows[5000][2:]
    found = read("\n".join(["lot\tx", "", *rows]), by=("lot",))
    assert np.array_equal([one.values for one in found], [x[::2], x[1::2]])
    rows[17_000] = f"a\t{bad}"
    spoilt, sound = read("\n".join(["lot\tx", "", *rows]), by=("lot",))
    assert spoilt.problem.startswith(f"row 17004 of 'x' has '{bad}'")
    assert (sound.problem, sound.values.tolist()) == ("", x[1::2].tolist())
