"""Workbooks, and what their cells show."""

import io
import math
import re
import zipfile

import openpyxl
import pytest
from openpyxl.formatting.rule import Rule
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.styles.numbers import NumberFormat

from caltol._files.options import FileError
from optional import needs_calamine


def test_workbooks(read, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["About this file"])
    march = book.create_sheet("March")
    for row in (
        [],
        [None, "Masses"],
        [None, "lot", "mass"],
        [None, 1, math.pi],
        [None, 1, "2.5"],
        [None, 1, None],
    ):
        march.append(row)

    def saved():
        book.save(tmp_path / "book.xlsx")
        return (tmp_path / "book.xlsx").read_bytes()

    (sample,) = read(saved(), by=("lot",))
    assert (sample.column, sample.group, sample.missing) == ("mass", "1", 1)
    assert sample.values == pytest.approx([math.pi, 2.5], rel=1e-15)
    april = book.create_sheet("April")
    for value in ("mass", 1, True):
        april.append([value])
    with pytest.raises(FileError, match="'March', 'April'.*--sheet"):
        read(saved())
    assert len(read(saved(), sheet="march", by=("lot",))) == 1
    with pytest.raises(FileError, match="row 3 of 'mass' has 'True'"):
        read(saved(), sheet="3")
    april["A3"] = "#DIV/0!"
    with pytest.raises(FileError, match="row 3 of 'mass' has '#DIV/0!'"):
        read(saved(), sheet="April")
    april["XFD1000000"] = 1
    with pytest.raises(FileError, match="row 1000000 and column 16384"):
        read(saved(), sheet="April")


def saved(change=lambda sheet: None, rewrite=lambda xml: xml):
    book = openpyxl.Workbook()
    for row in (["lot", "x"], ["a", 1.5], ["a", 0.01], ["a", 3]):
        book.active.append(row)
    change(book.active)
    book.save(first := io.BytesIO())
    with zipfile.ZipFile(first) as old, zipfile.ZipFile(second := io.BytesIO(), "w") as new:
        for name in old.namelist():
            text = old.read(name).decode()
            new.writestr(name, rewrite(text) if "worksheets/" in name else text)
    return second.getvalue()


@pytest.mark.parametrize(
    "rewrite",
    [
        lambda xml: re.sub(r"<(/?)(?=[a-z])", r"<\1x:", xml).replace("xmlns=", "xmlns:x="),
        lambda xml: xml.replace('r="B3" t="e"', "t='e' r='B3'"),
        lambda xml: xml.replace("><", ">\n  <"),
        lambda xml: re.sub(r' r="\w+"', "", xml),
    ],
)
def test_an_error_cell_is_found_however_the_xml_is_written(read, rewrite):
    with pytest.raises(FileError, match="row 3 of 'x' has '#REF!'"):
        read(saved(lambda sheet: sheet.cell(3, 2, "#REF!"), rewrite))


def formatted(code, row=3, column=2):
    return saved(lambda sheet: setattr(sheet.cell(row, column), "number_format", code))


@pytest.mark.parametrize(
    ("code", "bound"),
    [
        ('"<"0.00', 0.01),
        (r"\<\ General", 0.01),
        ('[<0.05]"<0.05";0.00', 0.05),
        ('0.00" U"', 0.01),
        ('[<1]"ND";0', 0.2),
    ],
)
def test_a_format_does_not_hide_a_non_detect(read, code, bound):
    (sample,) = read(formatted(code), detection_limit="0.2")
    assert (sample.values.tolist(), sample.censored.tolist()) == (
        [1.5, bound, 3],
        [False, True, False],
    )


@pytest.mark.parametrize("code", ['[<0.001]"<0.001";0.00', "[Red][<1]0.0;0", '0.0" mg"', '0;"<"0'])
def test_other_formats_change_nothing(read, code):
    assert read(formatted(code))[0].values.tolist() == [1.5, 0.01, 3]


def test_a_conditional_format_that_hides_non_detects_is_refused(read):
    style = DifferentialStyle(numFmt=NumberFormat(170, '"<"0.00'))
    rule = Rule("cellIs", operator="lessThan", formula=["1"], dxf=style)
    with pytest.raises(FileError, match="conditional format"):
        read(saved(lambda sheet: sheet.conditional_formatting.add("B2:B4", rule)))


def test_a_formatted_empty_cell_far_away_is_nothing(read):
    assert read(formatted("0.00", 1_000_000, 16_000))[0].values.tolist() == [1.5, 0.01, 3]


def opendocument(*rows):
    """Each row is its attributes and its cells."""
    spaces = " ".join(
        f'xmlns:{one}="urn:oasis:names:tc:opendocument:xmlns:{one}:1.0"'
        for one in ("office", "table", "text")
    )
    body = "".join(f"<table:table-row {own}>{cells}</table:table-row>" for own, cells in rows)
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="s">{body}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return data.getvalue()


def cell(shown, value=None, attributes="", comment=""):
    kind = '"string"' if value is None else f'"float" office:value="{value}"'
    note = f"<office:annotation><text:p>{comment}</text:p></office:annotation>" if comment else ""
    return (
        f"<table:table-cell office:value-type={kind} {attributes}>{note}<text:p>{shown}</text:p>"
        "</table:table-cell>"
    )


@pytest.mark.parametrize(
    ("last", "is_censored"),
    [
        (cell("5.0", 5), False),
        (cell("&lt;5.0", 5), True),
        (cell("5.0", 5, comment="&lt;1"), False),
        (cell("5", comment="12"), False),
    ],
)
@needs_calamine
def test_opendocument_cells_are_taken_as_shown(read, last, is_censored):
    (sample,) = read(opendocument(("", cell("x")), ("", cell(2, 2)), ("", last)))
    assert (sample.values.tolist(), sample.n_censored) == ([2, 5], is_censored)


@needs_calamine
def test_opendocument_merged_cells_and_hidden_rows(cli, tmp_path):
    merged = cell("A", attributes='table:number-rows-spanned="3"')
    hidden = 'table:visibility="collapse" table:number-rows-repeated="2"'
    (tmp_path / "a.ods").write_bytes(
        opendocument(
            ("", cell("lot") + cell("x")),
            ("", merged + cell(1, 1)),
            (hidden, "<table:covered-table-cell/>" + cell(2, 2)),
        )
    )
    _, out, _ = cli("fit", tmp_path / "a.ods", "--where", "lot=A", "--method", "normal")
    assert "x: 3 values" in out
    assert "hides 2 rows, from row 3" in out
