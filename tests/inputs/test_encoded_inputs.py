"""Arrow dictionaries, and labels that hold several keys in one column."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from caltol import tolerance_interval
from optional import polars_frame

VALUES = [1.5, None, 9.0, 2.5, 3.0, 4.0]
KEYS = {"site": list("abab" * 10), "day": [1, 1, 2, 2] * 10}


@pytest.mark.parametrize(
    "form",
    [lambda x: x, lambda x: pa.table({"x": x}), lambda x: x.chunk(0)],
    ids=["chunked", "table", "array"],
)
def test_a_null_in_a_dictionary_is_missing(form):
    x = form(pa.chunked_array([VALUES]).dictionary_encode())
    with pytest.raises(ValueError, match="missing"):
        tolerance_interval(x, method="normal")
    found, expected = (
        tolerance_interval(one, method="normal", nan_policy="omit") for one in (x, VALUES)
    )
    assert (found.n, found.upper) == (5, expected.upper)


def test_a_null_flag_in_a_dictionary_is_refused():
    flags = pa.chunked_array([[True, None, False, False, False, False]]).dictionary_encode()
    with pytest.raises(TypeError, match="censored must hold"):
        tolerance_interval(np.arange(6.0), censored=flags)


@pytest.mark.skipif(not hasattr(pa, "string_view"), reason="this Arrow has no string views")
def test_a_dictionary_of_string_views_gives_groups(rng):
    x, labels = rng.normal(size=40), pa.array(KEYS["site"], pa.string_view()).dictionary_encode()
    assert tolerance_interval(x, groups=labels) == tolerance_interval(x, groups=KEYS["site"])


@pytest.mark.parametrize("argument", ["groups", "lots"])
@pytest.mark.parametrize(
    "form",
    [
        lambda: pd.MultiIndex.from_frame(pd.DataFrame(KEYS)),
        lambda: polars_frame(KEYS).to_struct(),
        lambda: pa.StructArray.from_arrays(list(map(pa.array, KEYS.values())), list(KEYS)),
    ],
    ids=["MultiIndex", "polars", "Arrow"],
)
def test_the_parts_of_a_label_are_its_keys(argument, form, rng):
    x = rng.normal(size=40)
    found, expected = (
        tolerance_interval(x, method="normal", **{argument: labels}) for labels in (form(), KEYS)
    )
    pd.testing.assert_frame_equal(found.to_frame(), expected.to_frame())
