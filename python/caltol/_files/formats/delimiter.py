"""What separates the cells of a text file."""

from __future__ import annotations

import re
import statistics

from ..columns.cells import RULE, is_entry, is_number, is_value
from ..options import NO_DELIMITER, FileError, FileOptions
from .splitting import split_lines

WIDE_SPACE = "  "  # two or more spaces; one alone is part of a cell
_LINES_COMPARED = 200


def _commas_separate(lines: list[str], options: FileOptions) -> bool:
    """Tells columns from one column of numbers such as 9,5 or 1,234."""
    rows = split_lines(lines, ",")
    wide = [index for index, row in enumerate(rows) if row.spans > 1]
    if (
        0 < len(wide) <= 3
        and wide[-1] == len(wide) - 1 < len(rows) - 2
        and not is_entry(rows[len(wide)].at(0))
    ):
        return False  # only a title has commas, and a header without one follows it
    first = next(
        (index for index, row in enumerate(rows) if any(map(is_entry, row.cells))), len(rows)
    )
    body = [lines[rows[index].number - 1] for index in wide if index >= first]
    if not body:
        return bool(wide) and first == len(rows)
    if first - 1 in wide or not all(is_value(line) and not line.endswith(",") for line in body):
        return first - 1 in wide or first == 0 or 2 * sum(map(is_value, body)) < len(body)
    if first > 0 or options.decimal or len(body) < len(rows):
        return False
    if options.columns or options.patterns or options.by:
        return True
    raise FileError(
        f"{body[0]!r} is ambiguous: its comma may be a decimal mark (--decimal ,), a thousands "
        "separator (--decimal .) or a column separator (--delimiter ,)"
    )


def _is_qualified(words: list[str]) -> bool:
    return is_value(" ".join(words)) and not is_number(" ".join(words))


def _aligned_by(spaces: str, lines: list[str]) -> tuple[list[list[str]], int] | None:
    """The rows and the number of the header's cells, if runs of `spaces` make a table."""
    rows = [re.split(f"{spaces}+", line) for line in lines if not RULE.fullmatch(line)]
    if not rows:
        return None
    widths = [len(cells) for cells in rows[len(rows) // 2 :]]
    width = max(widths, key=widths.count)
    fits = [
        len(cells) == width and any(map(is_number, cells)) and not _is_qualified(cells)
        for cells in rows
    ]
    if width < 2 or True not in fits:
        return None
    first = fits.index(True)
    body, header = rows[first:], rows[first - 1] if first else []
    cells = [cell for row in body for cell in row]
    commas = [cell for cell in cells if "," in cell]
    if 2 * sum(fits) <= len(body) or any(map(is_entry, header[:1] if len(header) == 1 else [])):
        return None
    if commas and (not all(map(is_number, commas)) or len(header) < 2 or "," in "".join(header)):
        return None
    return body, len(header)


def _spaces_separate(lines: list[str], options: FileOptions) -> str | None:
    """Tells columns from one column of numbers such as 1 234."""
    wide, narrow = _aligned_by(WIDE_SPACE, lines), _aligned_by(" ", lines)
    if wide and wide[1] in (0, len(wide[0][0])):
        # Where single spaces also stand between numbers, the columns are only padded.
        words = [cell.split() for cells in wide[0] for cell in cells if " " in cell]
        if not any(all(map(is_number, cell)) for cell in words):
            return WIDE_SPACE
    if not narrow:
        return None
    body, named = narrow
    if not all(is_number(" ".join(cells)) for cells in body):
        return " "
    if len(body) > 2 and [cells[0] for cells in body] == [str(1 + i) for i in range(len(body))]:
        return " "
    if named == 1 or len({len(cells) for cells in body}) > 1 or body[0][-1].endswith("%"):
        return None
    if options.by or options.patterns or len(options.columns) > 1:
        return " "
    raise FileError(
        f"{' '.join(body[0])!r} is ambiguous: its space may separate columns (--delimiter space) "
        "or thousands (--delimiter none)"
    )


def _merit(lines: list[str], delimiter: str) -> tuple[bool, int]:
    """Whether a header has as many cells as the rows, and how many cells are values."""
    rows = [[cell.strip() for cell in line.split(delimiter)] for line in lines[:_LINES_COMPARED]]
    width = statistics.mode(map(len, rows[len(rows) // 2 :]))
    values = [sum(map(is_value, cells)) for cells in rows]
    above_values = rows[: next((index for index, count in enumerate(values) if count), 0)]
    return width > 1 and width in map(len, above_values), sum(values)


def find_delimiter(lines: list[str], options: FileOptions) -> str:
    """From the first lines of the file."""
    lines = [line for line in lines if line.strip()]
    bare = re.sub(r'"[^"]*"', "_", "\n".join(lines)).split("\n")
    with_digits = [line for line in bare if re.search(r"\d", line)] or bare
    common = [
        mark for mark in ";|\t," if 2 * sum(mark in line for line in with_digits) > len(with_digits)
    ]
    if common and common != [","]:  # the others may be part of a cell's text
        return max(common, key=lambda mark: _merit(bare, mark))
    if spaces := _spaces_separate([line.strip() for line in bare], options):
        return spaces
    return "," if _commas_separate([line.strip() for line in lines], options) else NO_DELIMITER
