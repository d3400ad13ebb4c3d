"""The fast path for plain lines, against Python's csv module."""

import csv
import itertools

from hypothesis import given, settings
from hypothesis import strategies as st

from caltol._files.plain_lines import split_plain

TEXT = st.text(' a1,;\t\u00e4\u00a0"', max_size=4)
CELL = TEXT.map(lambda text: text.replace('"', "")) | TEXT.map('"{}"'.format)


@settings(max_examples=1000)
@given(st.lists(st.lists(CELL, max_size=4), min_size=1, max_size=4), st.sampled_from(",;\t"))
def test_plain_lines_have_the_cells_that_csv_finds(rows, delimiter):
    lines = [delimiter.join(row) + "\n" for row in rows]
    found = split_plain("".join(lines).encode(), delimiter)
    if found is None:
        assert '"' in "".join(lines)
        return
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    expected = [[cell.strip() for cell in row] or [""] for row in reader]
    columns = itertools.zip_longest(*expected, fillvalue="")
    assert [tuple(text.split("\0")) for text in found.texts] == list(columns)
    widths = [max((i + 1 for i, cell in enumerate(row) if cell), default=0) for row in expected]
    assert found.widths.tolist() == widths


def test_quotes_around_whole_cells_are_plain():
    assert split_plain(b'"a, b",1\n"",2\n', ",").texts == ["a, b\0", "1\0002"]
