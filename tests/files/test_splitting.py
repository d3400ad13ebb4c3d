"""The core's splitting of text into cells, against Python's csv module."""

import csv
import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from caltol._files.formats.splitting import split

TEXT = st.text(' ab,;\t\n\u00a7\u00e4\u00a0\u3000"', max_size=40)


def check_against_csv(text, delimiter):
    reader = csv.reader(io.StringIO(text + "\n"), delimiter=delimiter, skipinitialspace=True)
    expected, line = [], 1
    for row in reader:
        cells = [cell.strip() for cell in row]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            expected.append((line, cells, len(row)))
        line = reader.line_num + 1
    grid = split(f"{text}\n".encode(), delimiter)
    assert grid.rows(slice(None)) == expected


@settings(max_examples=2000)
@given(TEXT, st.sampled_from(",;\t \u00a7"))
def test_the_cells_are_those_that_csv_finds(text, delimiter):
    check_against_csv(text, delimiter)


@pytest.mark.parametrize("middle", ["", '"' + "one\n" * 100 + '",two\n'])
def test_a_long_text_is_split_in_halves_alike(middle):
    first, second = ('a,"b""c"\n\n,d,\n' * 4000, 'e,"f""g"\n\n,h,\n' * 4000)
    check_against_csv(first + middle + second, ",")
