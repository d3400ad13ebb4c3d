"""The search for a learning rate."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from .._base.stored import Stored
from .._inputs.arrays import Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False)
class Calibration(Stored):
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

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the estimated coverage against the rates that were tried."""
        from .._present.posterior_plots import plot_calibration

        eta = self.eta.reshape(len(self.coverage), -1)[:, 0]
        return plot_calibration(eta, self.coverage, self.converged, self.confidence, ax)
