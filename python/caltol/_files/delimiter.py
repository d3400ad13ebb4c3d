"""What separates the cells of a text file."""

from __future__ import annotations

import re

from .cells import FileError, is_entry, is_number, is_value
from .options import NO_DELIMITER, FileOptions
from .splitting import rows_of

WIDE_SPACE = "  "  # two or more spaces; one alone is part of a cell
RULE = re.compile(r"[-=_+|:* \t]*[-=_*]{3}[-=_+|:* \t]*")


def _commas_separate(lines: list[str], options: FileOptions) -> bool:
    """Tells columns from one column of numbers such as 9,5 or 1,234."""
    split = rows_of(lines, ",")
    wide = [index for index, (_, cells) in enumerate(split) if len(cells) > 1]
    if (
        0 < len(wide) <= 3
        and wide[-1] == len(wide) - 1 < len(split) - 2
        and not is_entry(split[len(wide)][1][0])
    ):
        return False  # only a title has commas, and a header without one follows it
    first = next(
        (index for index, (_, cells) in enumerate(split) if any(map(is_entry, cells))), len(split)
    )
    body = [lines[split[index][0] - 1] for index in wide if index >= first]
    if not body:
        return bool(wide) and first == len(split)
    if first - 1 in wide or not all(is_value(line) and not line.endswith(",") for line in body):
        return first - 1 in wide or first == 0 or 2 * sum(map(is_value, body)) < len(body)
    if first > 0 or options.decimal or len(body) < len(split):
        return False
    if options.columns or options.by:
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
    if options.by or len(options.columns) > 1:
        return " "
    raise FileError(
        f"{' '.join(body[0])!r} is ambiguous: its space may separate columns (--delimiter space) "
        "or thousands (--delimiter none)"
    )


def find_delimiter(lines: list[str], options: FileOptions) -> str:
    """From the first lines of the file."""
    lines = [line for line in lines if line.strip()]
    bare = re.sub(r'"[^"]*"', "_", "\n".join(lines)).split("\n")
    with_digits = [line for line in bare if re.search(r"\d", line)] or bare
    for delimiter in ";|\t":
        if 2 * sum(delimiter in line for line in with_digits) > len(with_digits):
            return delimiter
    if spaces := _spaces_separate([line.strip() for line in bare], options):
        return spaces
    return "," if _commas_separate([line.strip() for line in lines], options) else NO_DELIMITER
