"""The reader's rules for censored cells, for values that are already in Python."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from .._inputs.arrays import Floats, Mask, as_objects, computed, numeric
from .._inputs.checks import choice, number
from .._inputs.request import Censoring

if TYPE_CHECKING:
    from .columns.numbers import Numbers


def _place(index: int, shape: tuple[int, ...]) -> str:
    return f"cells[{', '.join(map(str, np.unravel_index(index, shape)))}]"


def _read(objects: Any, decimal: str | None) -> Numbers:
    # The reader takes a while to load, and most programs never need it.
    from .columns.column import Column
    from .columns.numbers import Habits, Wording, read_numbers

    given = objects.ravel()
    is_text = np.array([isinstance(cell, str) for cell in given], bool)
    values = numeric(np.where(is_text, None, given), "cells").tolist()
    cells = [
        cell if isinstance(cell, str) else "" if np.isnan(value) else value
        for cell, value in zip(given, values, strict=True)
    ]
    wording = Wording(
        name="cells",
        where=lambda index: f"{_place(index, objects.shape)} is {cells[index]!r}",
        leave_out=lambda index: "make it None",
        name_mark="decimal={!r}".format,
    )
    return read_numbers(Column.of(cells), decimal, Habits(), wording)


def split_censored(
    cells: Any, *, detection_limit: float | None = None, decimal: Literal[".", ","] | None = None
) -> tuple[Floats, Mask, Censoring]:
    """Read numbers and text such as "<0.5" as the command line reads a column.

    Parameters
    ----------
    cells : array_like
        Numbers and text: "<0.5", "ND (5)" and "5 U" are non-detects, ">6000" is a run-out, and
        "5 J" a detect. None, NaN, masked entries, "" and "NA" are missing.
    detection_limit : float, optional
        The bound of a cell that gives none, such as "ND".
    decimal : {".", ","}, optional
        The decimal mark. By default the cells must show which it is.

    Returns
    -------
    values : ndarray
        Shaped like `cells`: each value or bound, and NaN where one is missing.
    flags : ndarray of bool
        True where the value is only a bound.
    censoring : {"left", "right"}
        The side; "left" if nothing is censored.

    Raises
    ------
    ValueError
        If a cell cannot be read in one way only, or if both sides are censored.

    Examples
    --------
    >>> import caltol
    >>> values, flags, censoring = caltol.split_censored(["<0.5", 0.8, "1.2", "ND (0.4)"])
    >>> values.tolist(), flags.tolist(), censoring
    ([0.5, 0.8, 1.2, 0.4], [True, False, False, True], 'left')
    """
    from .columns.cells import Kind
    from .columns.numbers import lacks_bound, mixes_percentages, with_limits
    from .options import FileError

    objects = as_objects(computed(cells))
    if objects.ndim == 0:
        raise TypeError(f"cells must be a sequence of numbers and text; got {cells!r}")
    if decimal is not None:
        choice("decimal", decimal, (".", ","))
    limit = np.nan if detection_limit is None else number("detection_limit", detection_limit)
    if detection_limit is not None and not np.isfinite(limit):
        raise ValueError(f"detection_limit must be finite; got {limit}")
    if objects.size == 0:
        return np.empty(objects.shape), np.zeros(objects.shape, bool), "left"
    try:
        values, kinds, problems, signs, *_ = _read(objects, decimal)
    except FileError as error:
        raise ValueError(str(error)) from None
    if problems:
        raise ValueError(problems[0].describe(int(problems[0].rows.argmax())))
    if signs is not None and mixes_percentages(values, signs):
        raise ValueError("cells has percentages beside fractions; write them all in one way")
    values = with_limits(values, kinds, np.full(len(values), limit))
    if (bare := lacks_bound(values, kinds)).any():
        index = int(bare.argmax())
        remedy = "give detection_limit" if kinds[index] == Kind.BELOW else "write it as >100"
        raise ValueError(
            f"{_place(index, objects.shape)} is {objects.flat[index]!r}, a censored value with no "
            f"bound; {remedy}"
        )
    below, above = kinds == Kind.BELOW, kinds == Kind.ABOVE
    if below.any() and above.any():
        low, high = (_place(int(side.argmax()), objects.shape) for side in (below, above))
        raise ValueError(
            f"{low} is below a limit and {high} above one, and no method takes both kinds; split "
            "each sample alone"
        )
    flags = (below | above).reshape(objects.shape)
    return values.reshape(objects.shape), flags, "right" if above.any() else "left"
