"""Tolerance intervals on Dask collections. Copy the recipe that you need."""

from typing import Any

import numpy as np
import pandas as pd

import caltol


def fit_array(array: Any, **options: Any) -> Any:
    """A row of (lower, upper) for each row of a two-dimensional Dask array."""

    def fit_block(block: Any) -> Any:
        if not len(block):
            return np.empty((0, 2))
        return np.column_stack(
            tuple(caltol.tolerance_interval(block, axis=1, threads=1, **options))
        )

    whole_rows = array.rechunk({1: -1})  # a sample must not be split between blocks
    return whole_rows.map_blocks(fit_block, chunks=(whole_rows.chunks[0], 2), meta=np.empty((0, 2)))


def fit_groups(frame: Any, column: str, by: str, **options: Any) -> Any:
    """A row of n, lower and upper for each group of a Dask frame."""
    empty = pd.DataFrame(
        {
            "n": pd.Series(dtype=int),
            "lower": pd.Series(dtype=float),
            "upper": pd.Series(dtype=float),
        }
    )

    def fit_partition(part: Any) -> Any:
        if part.empty:
            return empty
        result = caltol.tolerance_interval(part[column], groups=part[by], threads=1, **options)
        return result.to_frame()[list(empty.columns)]

    whole_groups = frame[[by, column]].shuffle(on=by)  # nor a group between partitions
    return whole_groups.map_partitions(fit_partition, meta=empty)
