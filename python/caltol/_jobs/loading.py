"""Limits that were saved."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from typing import Any

from .._results.band import read_band
from .._results.interval import ToleranceInterval
from .._results.prediction import PredictionInterval
from .._results.region import read_region
from .._saved.earlier import from_earlier_dict, from_output
from .._saved.fields import DamagedError, Fields
from .._saved.files import PathLike, read_json, without_checksum
from .._saved.grouped import BY_GROUP, read_grouped
from .._saved.intervals import read_fit

_INTERVALS = {"tolerance": ToleranceInterval, "prediction": PredictionInterval}


def _with_model(stored: Any) -> Fields:
    """The record in the form that `save` writes."""
    is_list = isinstance(stored, list | tuple)
    if not (stored and all(isinstance(own, Mapping) for own in (stored if is_list else [stored]))):
        raise ValueError("this is no record of caltol's, which is an object with a format_version")
    records = [Fields(without_checksum(own)) for own in (stored if is_list else [stored])]
    first = records[0].record
    if is_list or "missing" in first:
        return Fields(from_output(records))
    if isinstance(first.get("model"), Mapping):
        return records[0]
    if "key_columns" in first or first.get("kind") in ("band", "region"):
        raise DamagedError("the field 'model' is missing")
    if "coverage" in first and "lower" in first:
        return Fields(from_earlier_dict(records[0]))
    if "trend" in first or "radius" in first:
        raise ValueError(
            "this band or region was written before those could be saved, and lacks its model; "
            "fit it again, or open its pickle, and save that"
        )
    raise ValueError("only tolerance and prediction intervals, bands and regions can be loaded")


def _result_in(fields: Fields) -> Any:
    kind = fields.get("kind", str)
    if kind in _INTERVALS:
        return _INTERVALS[kind](read_fit(fields))
    if kind == BY_GROUP:
        return read_grouped(fields, lambda own: _result_in(_with_model(own.record)))
    if kind not in ("band", "region"):
        raise fields.damaged("kind", "be tolerance, prediction, band or region")
    return read_band(fields) if kind == "band" else read_region(fields)


def from_dict(record: Mapping[str, Any] | Sequence[Mapping[str, Any]]) -> Any:
    """Rebuild an interval, band or region from its `to_dict()`, or from what `load` would read.

    Examples
    --------
    >>> import caltol
    >>> limits = caltol.tolerance_interval(caltol.datasets.potency())
    >>> caltol.from_dict(limits.to_dict()) == limits
    True
    """
    if not isinstance(record, Mapping | list | tuple):
        raise TypeError(f"record must be a dict, as to_dict() gives; got a {type(record).__name__}")
    try:
        fields = _with_model(record)
    except (TypeError, OverflowError) as error:
        raise DamagedError(str(error)) from None
    try:
        return _result_in(fields)
    except DamagedError:
        raise
    except (ValueError, TypeError, OverflowError) as error:  # from the checks of a request
        raise DamagedError(str(error)) from None


def load(path: PathLike) -> Any:
    """Open the limits that `save` or --save wrote, or the JSON of caltol fit or caltol predict.

    Returns
    -------
    ToleranceInterval, PredictionInterval, ToleranceBand or ToleranceRegion
        It has the limits and the notes that were saved, and none of the data. The bands or regions
        that the command line saved with --by come as a dict by label.

    Raises
    ------
    ValueError
        If the file is damaged, or is from a later format. Nothing in a file is ever run.
    """
    try:
        stored = read_json(path)
        return from_dict(stored if isinstance(stored, dict | list) else [stored])
    except ValueError as error:
        raise ValueError(f"{os.fspath(path)}: {error}") from None
