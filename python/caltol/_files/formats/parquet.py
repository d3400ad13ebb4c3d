"""A table from a Parquet file. Its column names are row 1."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._base.optional import require
from ..._inputs.times import DATES, in_days
from ..columns.column import CellType, Column, Texts
from ..columns.layout import skipped_places, unskipped
from ..columns.table import Table
from ..options import MOST_BYTES, FileError, FileOptions, check_extent, too_large

_EXACT_INTEGERS = 2**53


def _text_column(arrow: Any, array: Any) -> Column:
    try:
        texts = array.cast(arrow.large_string())
    except arrow.ArrowException:
        return Column.of(["" if value is None else str(value) for value in array.to_pylist()])
    texts = arrow.compute.utf8_trim_whitespace(texts.fill_null(""))
    _, offsets, data = texts.buffers()
    edges = np.frombuffer(offsets, np.int64)[texts.offset :][: len(texts) + 1]
    if edges[-1] > 4 * MOST_BYTES:
        raise too_large(f"has a column of {edges[-1] / 2**20:,.0f} MiB of text", "1,024 MiB")
    places = edges.astype(np.uint32)
    return Column(Texts(np.frombuffer(data or b"", np.uint8), places[:-1], places[1:]))


def _column(arrow: Any, chunks: Any) -> Column:
    array, kinds = chunks.combine_chunks(), arrow.types
    if kinds.is_dictionary(array.type):
        array = array.dictionary_decode()
    if kinds.is_timestamp(array.type) or kinds.is_date(array.type) or kinds.is_duration(array.type):
        days, kind = in_days(array.to_numpy(zero_copy_only=False))
        return Column.typed(days, CellType.DATE if kind == DATES else CellType.DURATION)
    if kinds.is_float32(array.type) or kinds.is_decimal(array.type):
        array = array.cast(arrow.string()).cast(arrow.float64())  # the digits that it prints as
    if kinds.is_floating(array.type) or kinds.is_integer(array.type):
        values = array.to_numpy(zero_copy_only=False).astype(float)
        # Longer integers are identifiers, which a float would merge.
        if kinds.is_floating(array.type) or not (np.abs(values) >= _EXACT_INTEGERS).any():
            return Column.typed(values, CellType.NUMBER)
    return _text_column(arrow, array)


def read_parquet(data: bytes, options: FileOptions) -> Table:
    arrow = require("pyarrow", "parquet", "reading Parquet")
    require("pyarrow.compute", "parquet", "reading Parquet")
    parquet = require("pyarrow.parquet", "parquet", "reading Parquet")
    try:
        file = parquet.ParquetFile(arrow.BufferReader(data))
        check_extent(file.metadata.num_rows * len(file.schema_arrow.names))
        source = file.read()
    except (arrow.ArrowException, OSError) as error:
        raise FileError(f"the file is not readable Parquet: {error}") from None
    named = [
        (name.strip(), chunks)
        for name, chunks in zip(source.column_names, source.columns, strict=True)
        if not name.startswith("__index_level_")
    ]
    notes: list[str] = []
    numbers = np.arange(2, source.num_rows + 2)
    rows = unskipped(numbers, source.num_rows + 1, options)
    if not named or not len(rows):
        raise FileError("the file is empty, or holds no numbers")
    columns = [_column(arrow, chunks) for _, chunks in named]

    def load(column: int, places: NDArray[Any]) -> Column:
        return columns[column].take(places)

    return Table(
        names=[name or f"column {place}" for place, (name, _) in enumerate(named, 1)],
        load=load,
        source_rows=rows,
        row_numbers=numbers[rows],
        notes=notes,
        decimal=options.decimal,
        filtered_rows=skipped_places(len(numbers), rows),
        float32_columns=frozenset(
            place for place, (_, chunks) in enumerate(named) if arrow.types.is_float32(chunks.type)
        ),
    )
