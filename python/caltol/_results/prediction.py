"""Limits for new values."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from .._inputs.data import read_data
from .._inputs.request import Future
from .figure_types import Count, Real
from .interval import Limits

if TYPE_CHECKING:
    from pandas import DataFrame


def _check_index_holds_labels(series: Any, labels: list[Any]) -> None:
    """Refuses an index that seems to hold row numbers, which can pass for whole-number labels.

    An unnamed index of whole numbers must hold just the labels, and must not be that of a column.
    """
    index = series.index
    if index.name is not None or getattr(index.dtype, "kind", "") not in ("i", "u"):
        return
    if isinstance(series.name, str) or set(index) - set(labels):
        raise ValueError(
            "the index of values seems to hold row numbers, and not the samples' labels; index it "
            "by the labels, as frame.set_index(key).value does, or give a dict by label"
        )


@dataclass(frozen=True, eq=False, repr=False)
class PredictionInterval(Limits[Real, Count]):
    """Limits that new values meet with a stated chance. It unpacks as ``lower, upper``.

    It has the members of a `ToleranceInterval`. Its `confidence` is the chance, over the sample and
    the new values together, that at least `at_least` of `future` new values are inside, on each of
    the `occasions`.
    """

    @property
    def _new_values(self) -> Future:
        return cast(Future, self._fit.request.holds)

    @property
    def content(self) -> None:
        """None, since a prediction claims no share of the population."""
        return None

    @property
    def future(self) -> int:
        """The number of new values on one occasion."""
        return self._new_values.values

    @property
    def at_least(self) -> int:
        """How many of the new values must be inside."""
        return self._new_values.at_least

    @property
    def occasions(self) -> int:
        """The number of independent occasions, each of which must pass."""
        return self._new_values.occasions

    def _in_order_of_samples(self, values: Any) -> Any:
        """Puts values that carry the samples' labels in the order of the samples."""
        if self.groups is None:
            return values
        labels = self.groups.tolist()
        if isinstance(values, Mapping):
            given = list(values)
        elif hasattr(values, "columns"):
            given = list(values.columns)
        elif hasattr(values, "loc"):
            given = list(values.index)
            _check_index_holds_labels(values, labels)
        else:
            return values
        if missing := [label for label in labels if label not in given]:
            raise ValueError(f"values has no entry for the sample {missing[0]!r}")
        return np.stack([read_data(values[label], "values").values for label in labels], axis=-1)

    def contains(self, values: Any) -> Any:
        """Whether each value lies inside. A missing one does not.

        For many samples, the last axis of the answer is in the order of `groups`. A dict, a frame's
        columns and a Series' labels are matched by name; anything else is broadcast by position.
        """
        data = read_data(self._in_order_of_samples(values), "values")
        given = data.values if data.mask is None else np.where(data.mask, np.nan, data.values)
        # In the values' own precision, so that a float32 which prints as a limit is inside.
        lower, upper = (np.asarray(limit).astype(given.dtype) for limit in self)
        try:
            inside = (given >= lower) & (given <= upper)
        except ValueError:
            raise ValueError(
                f"values has shape {given.shape}, which does not fit limits of shape {lower.shape}"
            ) from None
        return inside if np.ndim(inside) else bool(inside)

    def to_frame(self) -> "DataFrame":
        """A pandas frame with a row for each sample, indexed by `groups`: a level for each key."""
        rule = {"future": self.future, "at_least": self.at_least, "occasions": self.occasions}
        return super().to_frame().assign(kind="prediction", **rule)
