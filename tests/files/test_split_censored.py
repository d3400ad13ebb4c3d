import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import caltol
from optional import polars_series

CELLS = ["<0.5", "1.25", " ND (0.4) ", None, "2 J", "NA", "3 U"]


@pytest.mark.parametrize("container", [list, tuple, np.array, pd.Series, polars_series, pa.array])
def test_any_container(container):
    values, flags, censoring = caltol.split_censored(container(CELLS))
    np.testing.assert_array_equal(values, [0.5, 1.25, 0.4, np.nan, 2, np.nan, 3])
    assert (np.flatnonzero(flags).tolist(), censoring) == ([0, 2, 6], "left")


def test_it_reads_as_the_command_line_does(read):
    cells = [">6 000", "830,5", "\u2265 4180", "450"]
    (sample,) = read("\n".join(["hours", *cells]))
    values, flags, censoring = caltol.split_censored(cells)
    assert values.tolist() == sample.values.tolist() == [6000, 830.5, 4180, 450]
    assert (flags.tolist(), censoring) == (sample.censored.tolist(), "right")


def test_numbers_masks_and_shapes():
    frame = pd.DataFrame({"a": [1, "<2", pd.NA], "b": [np.nan, 0.1, "ND"]})
    values, flags, _ = caltol.split_censored(frame, detection_limit=0.05)
    np.testing.assert_array_equal(values, [[1, np.nan], [2, 0.1], [np.nan, 0.05]])
    assert flags.tolist() == [[False, False], [True, False], [False, True]]
    masked = np.ma.array(np.float32([0.1, 7]), mask=[False, True])
    np.testing.assert_array_equal(caltol.split_censored(masked)[0], [0.1, np.nan])
    assert caltol.split_censored(["1,234"], decimal=".")[0] == 1234
    assert caltol.split_censored([])[0].shape == (0,)


@pytest.mark.parametrize(
    ("cells", "error", "words"),
    [
        ([1, "pending"], ValueError, r"cells\[1\] is 'pending', which is not a number"),
        (["ND", 2], ValueError, r"cells\[0\] is 'ND'.*detection_limit"),
        (["<0", 2], ValueError, "detection_limit"),
        (["<1", ">9"], ValueError, "both kinds"),
        (["1,234", "987"], ValueError, "ambiguous.*decimal="),
        (["95%", 0.96], ValueError, "percentages"),
        ([True, 2], TypeError, "cells must hold real numbers"),
        ("<0.5", TypeError, "sequence"),
    ],
)
def test_refusals(cells, error, words):
    with pytest.raises(error, match=words):
        caltol.split_censored(cells)
