"""A grid as a table: which row has the names, and which rows are data."""

from __future__ import annotations

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._present.hints import either, mention, offer
from ..._present.text import plural, printable
from ..options import FileError, FileOptions, check_extent
from .cells import RULE, Row, as_text, is_entry, is_value
from .grid import Grid
from .header import filled, find_header
from .odd_rows import is_about_the_column
from .table import Table
from .units import stated_unit

HEAD_ROWS = 1100  # those that are searched for the header
_MOST_SHORT = 0.2  # the share of the rows that may lack a cell which the rest are said to have
_IDENTIFIER = re.compile(r"id|nr?|no\.?|#|index|row|obs|number|sample|part|unit|run|day", re.I)


def unskipped(row_numbers: NDArray[Any], last_row: int, options: FileOptions) -> NDArray[Any]:
    """The places of the rows that --skip-rows leaves."""
    if beyond := [rows.start for rows in options.skip_rows if rows.start > last_row]:
        raise FileError(f"--skip-rows names row {beyond[0]}, and the last is row {last_row}")
    if not options.skip_rows:
        return np.arange(len(row_numbers))
    kept = np.ones(len(row_numbers), bool)
    for rows in options.skip_rows:
        kept &= (row_numbers < rows.start) | (row_numbers >= rows.stop)
    return np.flatnonzero(kept)


def skipped_places(count: int, kept: NDArray[Any]) -> NDArray[Any]:
    return np.empty(0, np.intp) if len(kept) == count else np.delete(np.arange(count), kept)


def _ruled_lines(head: list[Row]) -> list[int]:
    """Their numbers. Among a lone column's values, such a line may stand for a value."""
    rules = [row.number for row in head if RULE.fullmatch(" ".join(map(as_text, row.cells)))]
    if head and max(map(filled, head)) == 1:
        return [number for number in rules if number <= head[0].number + 1]
    return rules


def _lacks_first_name(grid: Grid, header: Row, rows: list[Row]) -> bool:
    """R writes no name above its row names, so every name stands one column too far left."""
    if grid.delimiter is None or any(len(row.cells) != header.spans + 1 for row in rows):
        return False
    first = [row.cells[0] for row in rows]
    if len(set(first)) < len(first):
        return False
    counted = first == [str(1 + i) for i in range(len(first))]
    # Between commas, the extra cell may be the decimals of an unquoted 9,5.
    cut = grid.delimiter == "," and all(
        any(as_text(cell).isdecimal() for cell in row.cells[2:]) for row in rows
    )
    is_named = _IDENTIFIER.fullmatch(as_text(header.at(0)))
    if grid.quoted_first or (counted and not cut and not is_named):
        return True
    if grid.delimiter == "," or grid.delimiter.startswith(" "):
        return False  # the rows' widths refuse it
    without_names = offer(
        f", or give {{}} --skip-rows {header.number} and the --column's number", "--header-row", "0"
    )
    raise FileError(
        f"the header has {plural(header.spans, 'name')}, and each row one cell more: either the "
        f"first column or the last has no name. Name it{without_names}"
    )


def _names(
    grid: Grid, header: Row, data: list[Row], options: FileOptions, notes: list[str]
) -> list[str]:
    names = list(map(as_text, header.cells))
    if _lacks_first_name(grid, header, data):
        notes.append(
            "The header has one name too few, so the first column is row names, as R writes."
        )
        return ["", *names]
    if options.header_row is None and all(map(str.isdecimal, filter(None, names))):
        override = mention("; {} overrides", "--header-row")
        notes.append(f"Row {header.number} was taken to be the header{override}.")
    return names


def _check_widths(grid: Grid, widths: NDArray[Any], numbers: NDArray[Any], named: int) -> None:
    """A cell that is cut in two, or an empty one between spaces, would shift the rest unseen."""
    if str(grid.delimiter).startswith(" "):
        named = named or int(widths[0])
        wrong = widths != named
        advice = "Between spaces, write NA in an empty cell and quote a label that has a space"
    elif grid.delimiter == "," and named:
        wrong = widths > named
        advice = "If a number has a comma, put it in quotes"
    else:
        return
    if wrong.any():
        row = wrong.argmax()
        advice = either(
            advice,
            mention("name the real {}", "--delimiter"),
            mention("give the {}", "--header-row"),
            offer("leave the row out with {}", "--skip-rows", str(numbers[row])),
        )
        raise FileError(
            f"row {numbers[row]} has {plural(widths[row], 'cell')}, and the header "
            f"has {named}. {advice}"
        )


def _short_rows(grid: Grid, body: NDArray[Any], named: int) -> NDArray[Any]:
    """The numbers of the rows that lack a cell which nearly every other row has filled.

    Some programs leave off empty last cells, so a remark that is often empty does not count.
    """
    if grid.delimiter is None or not named or grid.spans[body[0] :].min() >= named:
        return np.empty(0, np.intp)
    spans, widths = grid.spans[body], grid.widths[body]
    usual = int(np.quantile(widths, _MOST_SHORT, method="higher"))
    numbers: NDArray[Any] = grid.numbers[body[spans < min(usual, named)]]
    return numbers


def _stated_units(data: list[Row]) -> dict[int, str]:
    """By column, if the first row has units above the columns of numbers, and no value."""
    first, *below = data
    numeric = {column for row in below for column, cell in enumerate(row.cells) if is_value(cell)}
    if any(is_entry(first.at(column)) for column in numeric):
        return {}
    if below and any(is_about_the_column(as_text(cell)) for cell in below[0].cells):
        return {}  # it heads a block of limits, which is refused as a whole
    return {column: unit for column in numeric if (unit := stated_unit(first.at(column)))}


def _has_row_names(names: list[str], data: list[Row]) -> bool:
    """As pandas and R write them: distinct whole numbers, under no name."""
    firsts = [as_text(row.at(0)) for row in data]
    are_counts = all(map(str.isdecimal, firsts)) and len(set(firsts)) == len(firsts)
    return len(names) > 1 and names[0] == "" and are_counts


def find_table(grid: Grid, options: FileOptions, notes: list[str]) -> Table:
    places = unskipped(grid.numbers, grid.last_row, options)
    skipped = skipped_places(len(grid.numbers), places)
    head = grid.rows(places[:HEAD_ROWS])
    if rules := _ruled_lines(head):
        notes.append(f"Left out as a ruled line: row {', '.join(map(str, rules[:9]))}.")
        head = [row for row in head if row.number not in rules]
        places = places[~np.isin(grid.numbers[places], rules)]
    if not head:
        raise FileError("the file is empty, or holds no numbers")

    header = find_header(head, options)
    above = head.index(header) + 1 if header else 0
    body, data = places[above:], head[above:]
    if not data:
        raise FileError("the file holds no numbers: there is nothing below its first row")
    if above > 1:
        title = printable(as_text(head[0].cells[-1 if filled(head[0]) == 1 else 0]))
        notes.append(
            f"Read as a title, above the header: {plural(above - 1, 'row')}, from {title[:60]!r}."
        )
    units = _stated_units(data[:50]) if header else {}
    if units:
        notes.append(f"Row {data[0].number} was read as the columns' units.")
        body, data = body[1:], data[1:]
    names = _names(grid, header, data, options, notes) if header else []
    widths, numbers = grid.widths[body], grid.numbers[body]
    _check_widths(grid, widths, numbers, len(names))

    width = max(len(names), int(widths.max()))
    check_extent(width * len(body))
    is_lone = width == 1 and not len(skipped)
    return Table(
        names=[(names[i] if i < len(names) else "") or f"column {i + 1}" for i in range(width)],
        load=grid.column,
        source_rows=body,
        row_numbers=numbers,
        notes=notes,
        decimal=options.decimal,
        between_semicolons=grid.delimiter == ";",
        has_row_names=_has_row_names(names, data),
        stated_units=units,
        filtered_rows=skipped[grid.numbers[skipped] > (header.number if header else 0)],
        short_rows=_short_rows(grid, body, len(names)),
        empty_rows=int(numbers[-1] - numbers[0]) + 1 - len(numbers) if is_lone else 0,
    )
