"""The search for a learning rate."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from .._base.stored import public
from .._inputs.arrays import Floats
from .._present.records import Record, fields_of, make_record
from .._present.text import percent
from .result import TabularResult

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@public
@dataclass(frozen=True, eq=False)
class Calibration(TabularResult):
    """How a learning rate was found.

    Attributes
    ----------
    eta, coverage : ndarray
        The rates that were tried, in order, and the estimated coverage of each. A pivotal
        calibration is made once for all samples, so it has one entry: this sample's rate (a pair
        for two sides), and the simulated coverage on the worst reference shape.
    converged : bool
        Whether the search settled where the coverage meets the confidence.
    confidence : float
        The coverage that it aimed at.
    """

    eta: Floats
    coverage: Floats
    converged: bool
    confidence: float

    def _heading(self) -> str:
        return f"Learning rates tried for {percent(self.confidence)} confidence"

    def _columns(self) -> dict[str, Any]:
        rates = self.eta.reshape(len(self.coverage), -1).T if len(self.coverage) else [self.eta]
        names = ("eta",) if len(rates) == 1 else ("eta_lower", "eta_upper")
        return {**dict(zip(names, rates, strict=True)), "coverage": self.coverage}

    @property
    def notes(self) -> tuple[str, ...]:
        """Whether it has not converged."""
        return () if self.converged else ("The calibration has not converged.",)

    def to_dict(self) -> Record:
        """The calibration in types that JSON can hold."""
        return make_record(fields_of(self, ("eta", "coverage", "converged", "confidence")))

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the estimated coverage against the rates that were tried."""
        from .._present.posterior_plots import plot_calibration

        eta = self.eta.reshape(len(self.coverage), -1)[:, 0]
        return plot_calibration(eta, self.coverage, self.converged, self.confidence, ax)
