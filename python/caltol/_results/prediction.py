"""Limits for new values."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._inputs.data import read_data
from .._inputs.request import Future, Request
from .._present.records import Record
from .interval import Limits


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

    def contains(self, values: Any) -> Any:
        """Whether each value lies inside. A missing one does not.

        For many samples, the values are broadcast against the limits.
        """
        data = read_data(values, "values")
        given = data.values if data.mask is None else np.where(data.mask, np.nan, data.values)
        lower, upper = (np.asarray(limit).astype(given.dtype) for limit in self)
        inside = (given >= lower) & (given <= upper)
        return inside if np.ndim(inside) else bool(inside)

    def to_dict(self) -> Record:
        """The result in types that JSON can hold; open and missing limits are None."""
        return super().to_dict() | {
            "future": self.future,
            "at_least": self.at_least,
            "occasions": self.occasions,
        }
