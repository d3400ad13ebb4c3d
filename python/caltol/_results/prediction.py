"""Limits for new values."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from .._inputs.data import read_data
from .._inputs.request import Future, Request
from .._methods.method import Claim
from .._present.records import Record
from .interval import Limits

if TYPE_CHECKING:
    from pandas import DataFrame

_MEE_CAVEAT = (
    "In lots the chance is approximate (Mee's formula). With 3 lots that differ much, it can be 2 "
    "points under the stated one."
)


def _check_index_holds_labels(series: Any, labels: list[Any]) -> None:
    """Row numbers can pass for labels that are whole numbers.

    So an index of those that has no name must hold just the labels, and not be that of a column.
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
class PredictionInterval(Limits):
    """Limits that new values meet with a stated chance. It unpacks as ``lower, upper``.

    It has the members of a `ToleranceInterval`, but its `content` is None.

    Attributes
    ----------
    confidence : float
        The chance, over the sample and the new values together, that those pass.
    future, at_least, occasions : int
        They pass if at least `at_least` of `future` are inside, on each of the `occasions`.
    """

    future: int = 1
    at_least: int = 1
    occasions: int = 1

    @property
    def _request(self) -> Request:
        return super()._request._replace(future=Future(self.future, self.at_least, self.occasions))

    @property
    def _claim(self) -> Claim:
        claim = super()._claim
        if claim.family and self._request.in_lots:
            return claim._replace(caveat=_MEE_CAVEAT)
        return claim._replace(caveat=claim.caveat.replace("confidence", "chance"))

    def _in_order_of_samples(self, values: Any) -> Any:
        """Values that carry the samples' labels are matched by them."""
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
        return super().to_frame().drop(columns="content").assign(kind="prediction", **rule)

    def to_dict(self) -> Record:
        """The result in types that JSON can hold; open and missing limits are None."""
        return super().to_dict() | {
            "future": self.future,
            "at_least": self.at_least,
            "occasions": self.occasions,
        }
