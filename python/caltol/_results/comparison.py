"""Several methods' results on the same data."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from .._base.optional import require
from .._inputs.checks import Bounds
from .._present import report
from .interval import ToleranceInterval, facts_of
from .mapping import StoredMapping

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame


@dataclass(frozen=True, repr=False)
class Comparison(StoredMapping[ToleranceInterval]):
    """A mapping from each method's label to its result.

    Attributes
    ----------
    skipped : dict
        For each method that has no answer here, the reason.
    """

    _results: dict[str, ToleranceInterval]
    skipped: dict[str, str]

    def _entries(self) -> dict[str, ToleranceInterval]:
        return self._results

    def summary(self) -> str:
        """A table of the limits and what each assumes, with the notes and the skipped methods."""
        found = {name: facts_of(result) for name, result in self.items()}
        return report.side_by_side(found, self.skipped)

    def to_frame(self) -> "DataFrame":
        """A pandas frame with a row for each method and sample."""
        pandas = require("pandas", "frames", "to_frame()")
        frames = [
            result.to_frame().assign(method=name, assumes=facts_of(result).claim_behind.brief)
            for name, result in self.items()
        ]
        frame: DataFrame = pandas.concat(
            frames, ignore_index=not np.ndim(next(iter(self.values())).n)
        )
        return frame[["method", *frame.columns.drop("method")]]

    def plot(self, ax: "Axes | None" = None, *, spec: Bounds | None = None) -> "Axes":
        """Draw the methods' limits side by side, with a specification."""
        from .._present.plots import plot_comparison

        found = {name: facts_of(result) for name, result in self.items()}
        return plot_comparison(found, ax, spec)
