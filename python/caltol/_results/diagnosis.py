"""The checks of one sample."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from numpy.typing import NDArray

from .._base.optional import data_frame
from .._present import checks
from .._present.formats import FORMAT_VERSION, plain
from .mapping import StoredMapping

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame


class Check(NamedTuple):
    """One check's outcome. Both figures are NaN if it could not be made, and `finding` says why."""

    statistic: float
    pvalue: float
    finding: str


@dataclass(frozen=True, eq=False, repr=False)
class Diagnosis(StoredMapping[Check]):
    """A mapping from each check's name to its `Check`.

    Attributes
    ----------
    n : int
        The number of values checked.
    outliers : tuple of int
        The places in `x`, from 0, of the values that were flagged.
    parameters : dict
        For each family that could be fitted, its parameters by name.
    notes : tuple of str
        What was left out or censored.
    """

    _checks: dict[str, Check]
    n: int
    outliers: tuple[int, ...]
    parameters: dict[str, dict[str, float]]
    notes: tuple[str, ...]
    _shown: dict[str, NDArray[Any]] = field(repr=False)  # the arrays of checks.Run
    censoring: str | None = None

    def _entries(self) -> dict[str, Check]:
        return self._checks

    def __eq__(self, other: object) -> bool:
        return self.to_dict() == other.to_dict() if isinstance(other, Diagnosis) else NotImplemented

    def __hash__(self) -> int:
        return hash((self.n, self.outliers))

    def summary(self) -> str:
        """Each check with its finding."""
        return checks.summary(self, self.n, self.notes)

    def to_dict(self) -> dict[str, Any]:
        """The checks in types that JSON can hold."""
        return {
            "format_version": FORMAT_VERSION,
            "checks": {name: plain(check._asdict()) for name, check in self.items()},
            **{
                name: plain(getattr(self, name))
                for name in ("n", "outliers", "parameters", "notes")
            },
        }

    def to_frame(self) -> "DataFrame":
        """A pandas frame with a row for each check."""
        frame: DataFrame = data_frame(list(self.values()), list(self))
        return frame.rename_axis("check")

    def plot(self, figure: "Figure | None" = None) -> "Figure":
        """Draw a probability plot for each family, and the values in row order."""
        from .._present.check_plots import plot_checks

        run = checks.Run(self.censoring, **self._shown)
        return plot_checks(run, self.parameters, self, figure)
