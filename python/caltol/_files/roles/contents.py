"""What a column holds, as far as its role depends on that."""

from __future__ import annotations

import re

import numpy as np

from ..columns.cells import Kind, as_text, is_censored, is_missing, is_value
from ..columns.column import CellType
from ..columns.labels import folded
from ..columns.table import Table
from ..columns.units import is_unit
from .names import FLAG_SENSES, Sense, names_bookkeeping, read_name

_MOST_QUALIFIERS = 60  # distinct cells, in a glance at a column of flags or units


def holds_numbers(table: Table, index: int) -> bool:
    """In any row. A column that is mostly ND or the like does too, unless it is named as a flag."""
    if any(map(is_value, table.glance(index))):
        return True
    column = table.column(index)
    if not (column.has_type(CellType.TEXT) | column.has_type(CellType.DATE)).all():
        return True
    shapes, codes = column.texts.shapes()
    if any(is_value(shape) for shape in shapes if "1" in shape or "0" in shape):
        return True
    if read_name(table.names[index]).sense is not Sense.NONE:
        return False
    counts = np.bincount(codes)
    common = np.flatnonzero(100 * counts > len(codes)).tolist()
    censored = [code for code in common if len(shapes[code]) > 1 and is_censored(shapes[code])]
    return bool(2 * counts[censored].sum() > len(codes))


def holds_measurements(table: Table, column: int) -> bool:
    """Whether most of the cells in a glance at it have a number."""
    cells = [cell for cell in table.glance(column) if not is_missing(cell)]
    return 2 * sum(map(is_value, cells)) >= len(cells) > 0


def holds_whole_numbers(table: Table, column: int) -> bool:
    return all(is_missing(cell) or as_text(cell).isdecimal() for cell in table.glance(column))


def is_identifier(table: Table, column: int) -> bool:
    if column == 0 and table.has_row_names:
        return True
    return names_bookkeeping(table.names[column]) and holds_whole_numbers(table, column)


def is_copy_of(table: Table, column: int, original: int) -> bool:
    """Whether it has the numbers of the other's measured cells, in the same rows."""
    own, other = table.numbers(column).values, table.numbers(original)
    rows = (other.kinds == Kind.MEASURED) & ~np.isnan(other.values)
    return bool(rows.any()) and np.array_equal(own[rows], other.values[rows])


def is_blank(label: str) -> bool:
    """A star is a missing number, but as a label it marks its row."""
    return is_missing(label) and label != "*"


def few_labels(table: Table, column: int) -> list[str]:
    """Those of a column that repeats a few, but for the blank ones; otherwise none."""
    if len(table.glance(column)) > _MOST_QUALIFIERS:
        return []
    return [folded(label) for label in table.labels(column).distinct if not is_blank(label)]


def is_numeric_flag(table: Table, column: int) -> bool:
    """Whether it has only 0 and 1, under a name that makes them no measurements."""
    is_named = read_name(table.names[column]).sense in (*FLAG_SENSES, Sense.REMARK)
    return is_named and all(
        is_missing(cell) or as_text(cell) in ("0", "1", "-1", "0.0", "1.0")
        for cell in table.glance(column)
    )


def _is_dose(label: str) -> bool:
    """An amount before a unit, as in 5mg; but not the power of ten that scales a count."""
    return bool(re.match(r"(?!10[*^])[\d.]", label))


def holds_units(table: Table, column: int) -> bool:
    labels, name = (
        [label for label in few_labels(table, column) if label != "*"],
        table.names[column],
    )
    if read_name(name).sense is not Sense.UNIT:
        is_unmistakable = any("/" in label or "%" in label or len(label) > 2 for label in labels)
        return is_unmistakable and all(map(is_unit, labels)) and not any(map(_is_dose, labels))
    if any(is_unit(label) or "/" in label for label in labels):
        return True
    if not labels or any(character.isdigit() for label in labels for character in label):
        return False
    # Under "unit" alone, the labels may name the units that were tested.
    if folded(name).casefold() in ("units", "uom") and len(labels) < len(table) / 2:
        return True
    return len(labels) < 4 and all(is_unit(label, alone=True) for label in labels)
