"""A grid from a Parquet file. Its column names are row 1."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from .._base.optional import require
from .cells import TYPED, FileError, untyped
from .grid import Grid
from .options import FileOptions, check_extent


def _cells(arrow: Any, column: Any) -> list[str]:
    kinds = arrow.types
    if kinds.is_dictionary(column.type):
        column = column.dictionary_decode()
    numeric = any(
        test(column.type) for test in (kinds.is_floating, kinds.is_integer, kinds.is_decimal)
    )
    try:  # a float32 becomes the digits that it prints as
        texts = column.cast(arrow.string()).to_pylist()
    except arrow.ArrowException:
        texts = [None if value is None else str(value) for value in column.to_pylist()]
    if numeric:
        return ["" if text is None or text == "nan" else TYPED + text for text in texts]
    return [untyped(text or "") for text in texts]


def read_parquet(data: bytes, options: FileOptions) -> Grid:
    arrow = require("pyarrow", "parquet", "reading Parquet")
    parquet = require("pyarrow.parquet", "parquet", "reading Parquet")

    def rows() -> Iterator[list[str]]:
        file = parquet.ParquetFile(arrow.BufferReader(data))
        names = [name for name in file.schema_arrow.names if not name.startswith("__index_level_")]
        check_extent(file.metadata.num_rows * len(names))
        yield list(map(untyped, names))
        for batch in file.iter_batches():
            named = zip(batch.schema.names, batch.columns, strict=True)
            columns = [_cells(arrow, column) for name, column in named if name in names]
            if len(columns) == 1:  # an empty row would not be counted
                columns = [[cell or "NA" for cell in columns[0]]]
            yield from map(list, zip(*columns, strict=True))

    grid = Grid(options)
    grid.named = True
    try:
        return grid.fill(rows())
    except (arrow.ArrowException, OSError) as error:
        raise FileError(f"the file is not readable Parquet: {error}") from None
