"""One column's cells as dates."""

from __future__ import annotations

import numpy as np

from ..._inputs.times import looks_like_a_date, parse_dates
from ..options import FileError
from .cells import as_text, is_missing
from .column import CellType
from .numbers import Numbers
from .problems import Problem, occurring
from .table import Table


def holds_dates(table: Table, column: int) -> bool:
    """Whether most of its cells look like one. Eight digits do only under a name that says so."""
    compact = "dat" in table.names[column].lower()
    texts = [as_text(cell) for cell in table.glance(column) if not is_missing(cell)]
    return 2 * sum(looks_like_a_date(text, compact) for text in texts) > len(texts)


def read_dates(table: Table, index: int) -> Numbers:
    """In days, with NaN where missing."""
    column, name = table.column(index), repr(table.names[index])
    is_stored = column.has_type(CellType.DATE)
    cells, codes = column.emptied(is_stored).distinct()
    try:
        parsed = parse_dates(list(map(as_text, cells)), name)
    except ValueError as error:
        raise FileError(str(error)) from None
    days = parsed.days[codes]
    unread = Problem(
        np.isnan(days) & ~np.array(list(map(is_missing, cells)))[codes],
        lambda row: (
            f"row {table.row_numbers[row]} of {name} is {as_text(cells[codes[row]])!r}, "
            "which is not a date like the others; write dates as 2025-03-31"
        ),
    )
    if column.stored is not None:
        days = np.where(is_stored, column.stored, days)
    notes = []
    if parsed.order != "year first":
        notes.append(f"The dates in {name} were read with the {parsed.order}.")
    return Numbers(days, np.zeros(len(days), np.uint8), occurring(unread), None, notes)
