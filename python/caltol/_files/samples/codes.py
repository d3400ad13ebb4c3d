"""Numbers that stand for a missing result, such as -999.

benchmarks/real_tables.py measures how often a real column is stopped for one.
"""

from __future__ import annotations

import numpy as np

from ..._inputs.arrays import Floats, Mask
from ..._present.hints import either, offer
from ..columns.cells import Kind
from ..columns.groups import Groups
from ..columns.numbers import Numbers
from ..columns.problems import Problem, occurring
from ..columns.table import Table

_NINES = [float("9" * size + tenths) for size in range(2, 11) for tenths in ("", ".9", ".99")]
_OTHER_DIGITS = [float(digit * size) for digit in "78" for size in range(3, 7)]
# The ends of 16-bit integers, well logs' null, SCPI's overflow and NaN, and netCDF's fill value.
_OF_INSTRUMENTS = [-32768, 32767, -32767, 65535, -999.25, 9.9e37, -9.9e37, 9.91e37, 9.96921e36]
_CODES = np.array(
    [
        *(sign * code for code in (*_NINES, *_OTHER_DIGITS, 998, 9998) for sign in (1, -1)),
        *(-1, -9, -9.9, -9.99, -77, -88, -98),
        *_OF_INSTRUMENTS,
    ]
)
_FEWEST_OTHERS = 3
# A far code is this many times larger or smaller than every other value. Without that, an assay of
# 99 would be far from a few between 97.1 and 97.5.
_FAR_RATIO = 2


def _stands_apart(code: float, others: Floats) -> bool:
    """Whether it has a sign that the others never have, or is further from them than they range."""
    low, high = others.min(), others.max()
    if (code < 0 <= low) or (high <= 0 < code):
        return True
    # A few strays on the code's side may be other codes, or values that were corrected for a blank.
    strays = min(len(others) // 5, max(2, len(others) // 20))
    bulk = np.sort(others)[strays:]
    if code < 0 <= bulk[0] and bulk[0] - code > (high - bulk[0]) / 2:
        return True
    sizes = np.abs(others)
    differs_in_size = abs(code) > _FAR_RATIO * sizes.max() or _FAR_RATIO * abs(code) < sizes.min()
    return bool(differs_in_size and max(low - code, code - high) > high - low)


def _codes_among(values: Floats, of_column: Floats) -> list[float]:
    """A sample of very few values is compared with its whole column."""
    is_code = np.isin(values, _CODES)
    others = values[~is_code]
    if len(others) < _FEWEST_OTHERS:
        others = of_column[~np.isnan(of_column) & ~np.isin(of_column, _CODES)]
    if len(others) < _FEWEST_OTHERS:
        return []
    return [code for code in np.unique(values[is_code]).tolist() if _stands_apart(code, others)]


def code_problems(table: Table, column: int, numbers: Numbers, groups: Groups) -> list[Problem]:
    """The rows whose value is likely a code. Only a sample that ends in one is searched."""
    values = numbers.values
    if numbers.kinds.any():  # a bound, as in >999, is no code
        values = np.where(table.numbers(column).kinds == Kind.MEASURED, values, np.nan)
    if not len(suspects := np.flatnonzero(np.isin(groups.extremes(values), _CODES).any(axis=0))):
        return []
    is_coded: Mask = np.zeros(len(table), bool)
    rows = np.flatnonzero(np.isin(groups.codes, suspects) & ~np.isnan(values))
    rows = rows[np.argsort(groups.codes[rows], kind="stable")]
    for own in np.split(rows, np.flatnonzero(np.diff(groups.codes[rows])) + 1):
        is_coded[own] = np.isin(values[own], _codes_among(values[own], values))

    def describe(row: int) -> str:
        code = f"{values[row]:.15g}"
        if np.isnan(table.numbers(column).values[row]):
            return (
                f"row {table.row_numbers[row]} has {code} as the limit of a censored value, which "
                "looks like a code for a missing one; enter the limit"
            )
        remedies = either(
            offer("if it is one, give {}", "--missing", code),
            offer("if it is a value, give {}", "--missing", "none"),
        )
        return (
            f"{table.where(column, row)}, which stands apart from the other values as a code for "
            f"a missing result does; {remedies or 'empty the cell if it is one'}"
        )

    return occurring(Problem(is_coded, describe))
