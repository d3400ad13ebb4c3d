"""Which row has the columns' names."""

from __future__ import annotations

import re

from ..._present.hints import either, mention
from ..options import FileError, FileOptions
from .cells import Cell, Row, any_number, as_text, is_entry, is_number, is_value
from .labels import caseless
from .units import stated_unit

_LOOKED_AT = 1000


def _hint() -> str:
    return mention("give the row of the column names with {} (0 if there is none)", "--header-row")


def same_name(cell: Cell, wanted: str) -> bool:
    return caseless(as_text(cell)) == caseless(wanted)


def filled(row: Row) -> int:
    return sum(cell != "" for cell in row.cells)


def _numeric_columns(rows: list[Row]) -> set[int]:
    late = rows[:_LOOKED_AT][min(len(rows), _LOOKED_AT) // 2 :]
    return {column for row in late for column, cell in enumerate(row.cells) if is_value(cell)}


def _leading_rows(rows: list[Row], numeric: set[int]) -> list[Row]:
    """The rows above the first that has a measurement where the table has numbers."""
    for index, row in enumerate(rows):
        cells = [
            cell
            for column, cell in enumerate(row.cells)
            if cell != "" and (column in numeric or not numeric)
        ]
        # Beside other names, NA and ND are names too.
        among_names = index == 0 and len(numeric) > 1 and not all(map(is_entry, cells))
        if any(map(is_value if among_names else is_entry, cells)):
            return rows[:index]
    return rows[:1]


def _guess_header(leading: list[Row], width: int) -> Row:
    """A row that might be a mistyped first value is never passed over in silence."""
    if width == 1 and len(leading) > 1 and stated_unit(leading[-1].cells[-1]):
        leading = leading[:-1]
    block = leading[-1:]
    for row in reversed(leading[:-1]):  # an empty row sets a title apart
        if row.number + 1 < block[0].number and max(map(filled, block)) >= width - 1:
            break
        block.insert(0, row)
    if width > 1:
        return max(block, key=lambda row: min(filled(row), width))
    header = as_text(block[-1].cells[-1])
    above = as_text(block[-2].cells[-1]) if len(block) > 1 else None
    if re.match(r"[~=+-]?[.,]?\d", header) or (
        above and " " not in above and not same_name(above, header)
    ):
        raise FileError(
            f"row {block[-1].number}: {header!r} may be the column's name, or text among the "
            f"numbers; {either('correct it', mention('name the {}', '--column'), _hint())}"
        )
    return block[-1]


def _is_count(cells: list[Cell], starts: tuple[int, ...] = (0, 1)) -> bool:
    texts = list(map(as_text, cells))
    return any(texts == [str(start + i) for i in range(len(texts))] for start in starts)


def _may_be_a_name(cell: Cell, below: list[Cell], alone: bool) -> bool:
    """Whether a whole number is so unlike those below it that it may be a year, dose or index."""
    values = [value for value in map(any_number, below) if value is not None]
    if not as_text(cell).isdecimal() or len(values) < 3:
        return False
    value, low, high = float(as_text(cell)), min(values), max(values)
    margin = (high - low) * (1 if len(values) >= 8 else 4)
    fractions = sum(not value.is_integer() for value in values) > len(values) / 2
    usual = value in (0, 1) or 1900 <= value <= 2100
    return not low - margin <= value <= high + margin and (usual or fractions or not alone)


def _header_of_numbers(first: Row, below: list[Row], numeric: set[int]) -> Row | None:
    """The first row is data, unless it plainly is not; where it may not be, that is refused."""
    if first.at(0) == "" and len(below) > 1 and _is_count([row.at(0) for row in below[:50]]):
        return first  # pandas leaves the corner above its index empty
    cells = [first.at(column) for column in sorted(numeric) if first.at(column) != ""]
    odd = [
        column
        for column in numeric
        if _may_be_a_name(first.at(column), [row.at(column) for row in below], len(numeric) == 1)
    ]
    counting = (
        len(cells) > 2 and _is_count(cells) and not any(row.cells == first.cells for row in below)
    )
    worded = any(not is_entry(cell) for cell in cells) and any(map(is_number, cells))
    if below and (counting or worded or (odd and 2 * len(odd) >= len(cells))):
        shown = ", ".join(map(as_text, first.cells[:6]))
        remedy = _hint() or "name the columns in words"
        raise FileError(f"row {first.number} ({shown}) may be the header or data; {remedy}")
    return None


def find_header(rows: list[Row], options: FileOptions) -> Row | None:
    """Among the first rows of the file."""
    if options.header_row is not None:
        header = next((row for row in rows if row.number == options.header_row), None)
        if header is None and options.header_row:
            raise FileError(
                f"--header-row is {options.header_row}, but that row is empty, skipped, or below "
                f"the first {_LOOKED_AT:,} that are not"
            )
        return header
    width = max(map(filled, rows[:_LOOKED_AT][-20:]))
    numeric = _numeric_columns(rows)
    leading = _leading_rows(rows, numeric)
    # A row that has the asked-for names is the header, even if it has numbers too.
    asked = [*options.columns, *options.by, *(condition.column for condition in options.where)]
    asked += options.lots
    wanted = [name for name in asked if not (name.isdecimal() and int(name) <= width)]
    names = set(map(caseless, wanted))
    candidates = [
        row
        for row in rows[: len(leading) + 50]
        if names and names <= {caseless(as_text(cell)) for cell in row.cells}
    ]
    if candidates:
        in_leading = [row for row in candidates if row in leading]
        return in_leading[-1] if in_leading else candidates[0]
    if leading and (width == 1 or max(map(filled, leading)) > 1 or len(rows) < len(leading) + 2):
        return _guess_header(leading, width)
    first, *below = rows[len(leading) : len(leading) + 200] or rows
    return _header_of_numbers(first, below, numeric) or (
        _guess_header(leading, width) if leading else None
    )
