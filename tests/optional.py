"""What some platforms cannot load. A test that asks for one of these is skipped there, by name.

Wine 8 loads neither polars nor calamine, and the oldest NumPy has no StringDType.
"""

import importlib.util

import numpy as np
import pytest

needs_calamine = pytest.mark.skipif(
    importlib.util.find_spec("python_calamine") is None, reason="python-calamine is not installed"
)


def polars():
    return pytest.importorskip("polars")


def polars_series(values, dtype=None):
    """`dtype` is the name of one of polars' types."""
    return polars().Series(values, dtype=dtype and getattr(polars(), dtype))


def polars_frame(columns):
    return polars().DataFrame(columns)


def numpy_strings(values, **options):
    if not hasattr(np.dtypes, "StringDType"):
        pytest.skip("StringDType needs NumPy 2")
    return np.array(values, dtype=np.dtypes.StringDType(**options))
