"""The checks of one sample."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from numpy.typing import NDArray

from .._base.optional import data_frame
from .._base.stored import public
from .._present.check_text import Checked, Run, check_section
from .._present.document import Document
from .._present.records import Record, fields_of, make_record
from .result import MappingResult, refuse_spec

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame


@public
class Check(NamedTuple):
    """One check's outcome. Both figures are NaN if it could not be made, and `finding` says why."""

    statistic: float
    pvalue: float
    finding: str


@public
@dataclass(frozen=True, eq=False, repr=False)
class Diagnosis(MappingResult[Check]):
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
    _shown: dict[str, NDArray[Any]] = field(repr=False)  # the arrays of a Run
    censoring: str | None = None

    def _entries(self) -> dict[str, Check]:
        return self._checks

    def __eq__(self, other: object) -> bool:
        return self.to_dict() == other.to_dict() if isinstance(other, Diagnosis) else NotImplemented

    def __hash__(self) -> int:
        return hash((self.n, self.outliers))

    @property
    def _checked(self) -> Checked:
        run = Run(self.censoring, **self._shown)
        return Checked("", self.n, self._checks, self.parameters, self.notes, run)

    def _document(self, spec: None, for_page: bool) -> Document:
        refuse_spec(self, spec)
        if not for_page:
            return Document("Checks", [check_section([self._checked], for_page)])
        from .._present.check_plots import checks_for_page

        return Document("Checks", [checks_for_page([self._checked])], takes_spec=False)

    def to_dict(self) -> Record:
        """The checks in types that JSON can hold."""
        checks = {name: check._asdict() for name, check in self.items()}
        return make_record(
            {"checks": checks, **fields_of(self, ("n", "outliers", "parameters", "notes"))}
        )

    def to_frame(self) -> "DataFrame":
        """A pandas frame with a row for each check."""
        frame: DataFrame = data_frame(list(self.values()), list(self))
        return frame.rename_axis("check")

    def plot(self, figure: "Figure | None" = None) -> "Figure":
        """Draw a probability plot for each fitted family, and the values in row order."""
        from .._present.check_plots import plot_checks

        return plot_checks(self._checked, figure)


def checked_of(diagnosis: Diagnosis) -> Checked:
    """The plain data that a diagnosis's words, tables and plots are made from."""
    return diagnosis._checked


def diagnosis_of(checked: Checked) -> Diagnosis:
    run = checked.run._asdict()
    return Diagnosis(
        _checks={name: Check(*check) for name, check in checked.checks.items()},
        n=checked.n,
        outliers=tuple(checked.run.places[checked.run.flagged].tolist()),
        parameters={family: dict(fit) for family, fit in checked.fits.items()},
        notes=tuple(checked.notes),
        censoring=run.pop("censoring"),
        _shown={name: array for name, array in run.items() if array is not None},
    )
