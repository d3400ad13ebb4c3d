"""Text labels are grouped by their characters, whatever holds them."""

import numpy as np
import pandas as pd
import pytest

import caltol
from optional import polars_series

# Short and long ones, with one ending, and of each width that Python stores. The last two have the
# same bytes in memory.
NAMES = ["", "a", "a\0", "twelve bytes", "thirteen byte", "Müller", "試料", "🧪"]
NAMES += [f"a long label {middle} with the same ends" for middle in "xy"] + ["a\x01", "\u0161"]
CONTAINERS = {
    "list": list,
    "objects": lambda texts: pd.Series(texts, dtype=object),
    "pandas without Arrow": lambda texts: pd.Series(texts, dtype="string[python]"),
    "subclass": lambda texts: [np.str_(text) if i % 2 else text for i, text in enumerate(texts)],
    "polars": polars_series,
    "polars, sliced": lambda texts: polars_series(["other"] * 3 + texts)[3:],
    "polars, in chunks": lambda texts: polars_series(texts[:7]).append(polars_series(texts[7:])),
}


@pytest.mark.parametrize("container", CONTAINERS.values(), ids=CONTAINERS)
def test_equal_texts_are_one_group(container, rng):
    numbers = rng.integers(len(NAMES), size=140_000)  # enough for two threads
    texts = [NAMES[number].encode().decode() for number in numbers.tolist()]  # new objects
    x = rng.normal(size=len(texts)) + 100 * numbers
    found = caltol.tolerance_interval(x, groups=container(texts), method="wilks", threads=2)
    expected = caltol.tolerance_interval(x, groups=numbers, method="wilks")
    assert list(found.groups) == sorted(NAMES)
    order = [NAMES.index(name) for name in found.groups]
    assert np.array_equal(found.upper, expected.upper[order])
    assert np.array_equal(found.n, expected.n[order])


@pytest.mark.parametrize("missing", [None, np.nan, pd.NA])
def test_a_missing_label_among_texts_is_refused(missing):
    with pytest.raises(ValueError, match="groups has a missing label"):
        caltol.tolerance_interval(np.arange(9.0), groups=["a"] * 8 + [missing])
