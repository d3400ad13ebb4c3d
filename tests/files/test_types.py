"""Typed cells, in workbooks and Parquet; and formats that are only named."""

import datetime
import gzip
import io

import numpy as np
import openpyxl
import pandas as pd
import pytest
from openpyxl.comments import Comment

from caltol._files.options import FileError, FileOptions
from caltol._files.reading import read_samples

FRAME = pd.DataFrame(
    {
        "when": pd.to_datetime(["2024-01-02", "2024-03-04 06:00"], format="ISO8601"),
        "age": [datetime.timedelta(hours=36), datetime.timedelta(90)],
        "x": [1.234, 0.1 + 0.2],
    }
)


def workbook(*rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    return book


@pytest.fixture
def opened(tmp_path):
    def run(book, **options):
        book.save(tmp_path / "a.xlsx")
        return read_samples(str(tmp_path / "a.xlsx"), FileOptions(**options))

    return run


@pytest.mark.parametrize("form", ["xlsx", "parquet"])
def test_dates_and_durations_keep_their_types(read, form):
    if form == "xlsx":
        workbook(list(FRAME), *FRAME.itertuples(index=False)).save(data := io.BytesIO())
    else:
        FRAME.to_parquet(data := io.BytesIO())
    x, when, age = read(data.getvalue(), covariates=("when", "age"), aligned=True, decimal=",")
    assert x.values == pytest.approx(FRAME.x, rel=1e-15)
    assert (when.kind, when.values.tolist()) == ("dates", [19724, 19786.25])
    assert (age.kind, age.values.tolist()) == ("durations", [1.5, 90])
    groups = [one.group for one in read(data.getvalue(), columns=("x",), by=("when",))]
    assert groups == ["2024-01-02", "2024-03-04 06:00:00"]
    (lives,) = read(data.getvalue(), columns=("age",))
    assert (lives.values.tolist(), lives.unit) == ([1.5, 90], "days")
    with pytest.raises(FileError, match="a date or a time, not a number"):
        read(data.getvalue(), columns=("when",))


def test_long_integers_stay_distinct_labels(read):
    pd.DataFrame({"id": 2**60 + np.arange(2), "x": [1.5, 2]}).to_parquet(data := io.BytesIO())
    assert len(read(data.getvalue(), by=("id",))) == 2


def test_a_comment_is_no_value(opened):
    book = workbook(["x"], [14.1], [3])
    book.active["A2"].comment = Comment("<0.5", "")
    (sample,) = opened(book).samples
    assert (sample.values.tolist(), sample.censored) == ([14.1, 3], None)


def test_merged_labels_fill_their_rows_and_a_merged_title_stays_one(opened):
    book = workbook(["Assays"], ["lot", "x"], ["A", 1], [None, 2], ["B", 3], [None, 4])
    for area in ("A1:B1", "A3:A4", "A5:A6"):
        book.active.merge_cells(area)
    found = opened(book, by=("lot",))
    assert [one.values.tolist() for one in found.samples] == [[1, 2], [3, 4]]
    assert "2 ranges, from row 3" in found.notes[0]


def test_hidden_rows_are_read_with_a_warning(opened):
    book = workbook(["x"], [1], [2], [3])
    book.active.row_dimensions[3].hidden = True
    found = opened(book)
    assert found.samples[0].values.tolist() == [1, 2, 3]
    assert "hides 1 row, from row 3" in found.notes[0]


@pytest.mark.parametrize("version", [114, 117, 118])
def test_stata_is_named(read, version):
    FRAME[["x"]].to_stata(data := io.BytesIO(), version=version)
    with pytest.raises(FileError, match="a Stata data set.*export delimited"):
        read(data.getvalue())


@pytest.mark.parametrize(
    ("start", "words"),
    [
        (bytes(12) + bytes.fromhex("c2ea8160b31411cf"), "a SAS data set.*PROC EXPORT"),
        (b"HEADER RECORD*******LIBRARY HEADER RECORD!!!!!!!", "a SAS transport file"),
        (b"$FL2@(#) IBM SPSS STATISTICS", "an SPSS data file.*CSV"),
        (gzip.compress(b"x\n1\n", mtime=0), "compressed.*unpack"),
    ],
)
def test_other_formats_are_named(read, start, words):
    with pytest.raises(FileError, match=words):
        read(start + bytes(80))


def test_a_heading_merged_over_a_value_and_its_qualifier(opened):
    book = workbook(["Lead", None, "Zinc"], [1, "U", 5], [2, None, 3, "U"], [3, None, 7])
    for area in ("A1:B1", "C1:D1"):
        book.active.merge_cells(area)
    book.active["B4"], book.active["D2"] = "J", "J"
    lead, zinc = opened(book, columns=("Lead", "Zinc")).samples
    assert (lead.censored.tolist(), zinc.censored.tolist()) == ([1, 0, 0], [0, 1, 0])
