"""Files as people save them."""

import pytest

from caltol._files.options import MOST_BYTES, FileError, FileOptions
from caltol._files.reading import read_samples

VALUES = [1234.5, -2.25, 30.0, 4.125]
CLEAN = "lot,mass\nä,1234.5\nä,-2.25\nb,30\nb,4.125\n"


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        *(
            CLEAN.encode(name)
            for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")
        ),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\n\n", ",,\n", "\n,\n")),
        *(CLEAN.replace(",", mark) for mark in ("\t", ";", "|", " , ")),
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace(",", ";").replace(".", ",").replace("1234", "1.234"),
        "sep=;\n" + CLEAN.replace(",", ";"),
        *(
            CLEAN.replace("1234.5", one)
            for one in ('"1,234.5"', "1 234.5", "1\u202f234.5", "1'234.5", "+1.2345E3")
        ),
        CLEAN.replace("5\n", "5%\n").replace("30", "30 %"),
        CLEAN.replace("-", "\u2212"),
        CLEAN.replace("lot,mass", " LOT , Mass "),
        *(
            title + CLEAN
            for title in ("Masses\n", "Run 7, March 2024\n\n", "Report,,\nLab 3,,\n,,\n", "Mass\n")
        ),
    ],
)
def test_the_same_table_saved_in_other_ways(read, content):
    (whole,) = read(content)
    assert whole.values.tolist() == VALUES
    groups = read(content, columns=("mass",), by=("lot",))
    assert [(one.group, one.values.tolist()) for one in groups] == [
        ("ä", VALUES[:2]),
        ("b", VALUES[2:]),
    ]


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        ("1.5\n2\n3", {}, [1.5, 2, 3]),
        ("1,5\n2\n3,25", {}, [1.5, 2, 3.25]),
        ("x\n1,5\n2,5\n", {}, [1.5, 2.5]),
        ("x\n1,234.5\n2,000\n", {}, [1234.5, 2000]),
        ("x,\n1.5,\n2,\n", {}, [1.5, 2]),
        ("x;\n1,5;\n2;\n", {}, [1.5, 2]),
        ("Lead in air, 2024\nx\n1\n2\n", {}, [1, 2]),
        ("a;x\nA;95,661\nB;102,259\n", {}, [95.661, 102.259]),
        ("a;x\nA;95.661\nB;102.259\n", {}, [95.661, 102.259]),
        ("site,Na\na,1\na,2\n", {"by": ("site",)}, [1, 2]),
        ("kind,x\nTotal,1\nTotal,2\n", {}, [1, 2]),
        ("x\n1,234\n2,345\n", {"decimal": "."}, [1234, 2345]),
        ("1,234\n2,345\n", {"decimal": ","}, [1.234, 2.345]),
        ("1,234\n2,345\n", {"columns": ("2",)}, [234, 345]),
        ("site,2023,2024\na,1,2\nb,3,4\n", {"columns": ("2024",)}, [2, 4]),
        ("Batch,12\n\nid,x\na,1\nb,2\n", {"columns": ("x",)}, [1, 2]),
        ("25C\n1\n2\n", {"header_row": 1}, [1, 2]),
        ('note,x\n"two\nlines",1\nb,2\n', {}, [1, 2]),
    ],
)
def test_columns_that_need_care(read, content, options, expected):
    assert read(content, **options)[0].values.tolist() == expected


@pytest.mark.parametrize(
    "content", ["a,x\np,1\nq,\nr,NA\ns,#N/A\nt,2\n", "x\nn/a\n1\n\nNaN\n2\n\n"]
)
def test_empty_cells_are_counted(read, content):
    (sample,) = read(content)
    assert (sample.values.tolist(), sample.missing) == ([1, 2], 3)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("x\n1,234\n987\n", "'1,234'.*ambiguous.*--decimal"),
        ("1,234\n2,345\n", "'1,234' is ambiguous.*--decimal"),
        ('a,x\np,"1,234"\n', "ambiguous.*--decimal"),
        ("a;x\np;1.234\nq;987\n", "ambiguous.*--decimal"),
        ("lot,x\na,1\nb,2\nTotal,3\n", "row 4 is labelled 'Total'"),
        ("x\n1.5\n2,5\n", "row 3.*'2,5'.*--decimal"),
        ("a,b\n1,2\n3,4\n", "several columns.*'a', 'b'.*--column"),
        ("id,x\n1,<5\n2,<5\n", "several columns"),
        ("a,x\np,1,234\nq,5\n", "row 2 has 3 cells"),
        ("x\npending\n7\n9\n", "row 2.*'pending'"),
        ("5.2*\n7\n9\n", "row 1.*'5.2\\*'"),
        ("a,x\np,lost\nq,7\nr,8\n", "row 2 of 'x' has 'lost'"),
        ("x\n1\n2\n12 mg\n", "row 4.*'12 mg'"),
        ("x\n1\ninf\n2\n", "row 3.*'inf'"),
        ("x\n1\n1e999\n", "too large"),
        ("x\n95%\n0.96\n97%\n", "no percent sign"),
        ('x,a\n1,"p\n2,q\n3,r\n', "row 2 opens a quote"),
        ("", "empty"),
        ("x\n", "no numbers"),
        (b"\x89PNG\r\n\x1a\n\x00\x01\x02" + b"abcdefgh" * 9, "neither text nor a workbook"),
        (b"PK\x03\x04 broken", "not a readable workbook"),
    ],
)
def test_refusals(read, content, message):
    with pytest.raises(FileError, match=message):
        read(content)


def test_decimal_commas_elsewhere_make_a_point_ambiguous(read):
    with pytest.raises(FileError, match="'1.234', which is ambiguous"):
        read("x;y\n1.234;0,5\n2.345;1,25\n", columns=("x",))


def test_a_value_needs_its_group(read):
    with pytest.raises(FileError, match="row 3 has a value, but nothing in the --by column"):
        read("lot,x\na,1\n,2\n", by=("lot",))


def test_a_huge_file_is_refused_unread(tmp_path):
    path = tmp_path / "huge.csv"
    with path.open("wb") as file:
        file.truncate(MOST_BYTES + 1)
    with pytest.raises(FileError, match="limit is 256 MiB"):
        read_samples(str(path), FileOptions())
