"""Ways to choose the Gibbs posterior's learning rate."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

from .. import _core
from .._inputs.arrays import Floats
from .._inputs.checks import member, number, whole
from .options import Native, Options
from .own_shapes import names_of, tabulate


@dataclass(frozen=True)
class Pivotal(Options):
    """The default: a simulated constant over a local scale of the sample.

    Parameters
    ----------
    tails : {"normal", "light", "heavy", "extreme"}, or distributions
        The shapes on which the confidence is made to hold. A narrower set gives shorter limits, and
        under-covers on heavier tails. "normal": uniform and normal. "light": also exponential and
        Laplace. "heavy": uniform, normal, exponential, Pareto(2) and Student t(3). "extreme": also
        Cauchy, Pareto(1) and the lognormal of geometric SD 8. Or one to 16 continuous distributions
        with a ``ppf``, such as ``scipy.stats.lognorm(1.5)``, which are used alone and as they face.
    """

    tails: Literal["normal", "light", "heavy", "extreme"] | Any = "heavy"

    def __post_init__(self) -> None:
        if isinstance(self.tails, list):
            object.__setattr__(self, "tails", tuple(self.tails))
        super().__post_init__()

    def __hash__(self) -> int:
        return hash(self._key)

    def __eq__(self, other: object) -> bool:
        return self._key == other._key if isinstance(other, Pivotal) else NotImplemented

    @cached_property
    def _tables(self) -> tuple[Floats, ...]:
        return () if isinstance(self.tails, str) else tabulate(self.tails)

    @cached_property
    def _key(self) -> object:
        """Distributions are the same if their quantiles are, however they were made or stored."""
        return tuple(table.tobytes() for table in self._tables) or self.tails

    @property
    def _text(self) -> str:
        return f"Pivotal(tails=[{names_of(self.tails)}])" if self._tables else ""

    def _native(self) -> Native:
        named = member("tails", "heavy" if self._tables else self.tails, _core.options.TailWeight)
        return _core.options.Pivotal(named, [table.tolist() for table in self._tables])


@dataclass(frozen=True)
class Bootstrap(Options):
    """The largest rate whose bootstrap coverage reaches the confidence.

    This is the paper's calibration equation, solved by bracketing. It is asymptotic, and
    under-covers in small samples.

    Parameters
    ----------
    resamples : int
        From ``1 / (1 - confidence)`` to 10,000,000.
    quantile_method : {"linear", "inverted_cdf", "hazen", "weibull", "median_unbiased"}
        The sample quantile that stands for the truth, named as in `numpy.quantile`.
    """

    resamples: int = 2000
    quantile_method: str = "linear"

    def _native(self) -> Native:
        return _core.options.Bootstrap(
            whole("resamples", self.resamples),
            member("quantile_method", self.quantile_method, _core.options.QuantileMethod),
        )


@dataclass(frozen=True)
class RobbinsMonro(Options):
    """The paper's algorithm: ``eta += gain / (1 + s)**decay * (coverage - confidence)``.

    Parameters
    ----------
    start : float, optional
        The first rate, in the inverse of the data's unit. By default a kernel density plug-in,
        by which the steps are then multiplied, so that the unit does not matter.
    gain, decay : float
        The step sizes; `decay` is above 0 and at most 1.
    iterations : int
        The number of steps, s = 1, 2, ...; at most 100,000.
    resamples : int
        Drawn afresh for each step.
    """

    start: float | None = None
    gain: float = 0.5
    decay: float = 0.75
    iterations: int = 25
    resamples: int = 200

    def _native(self) -> Native:
        return _core.options.RobbinsMonro(
            None if self.start is None else number("start", self.start),
            number("gain", self.gain),
            number("decay", self.decay),
            whole("iterations", self.iterations),
            whole("resamples", self.resamples),
        )


@dataclass(frozen=True)
class GridSearch(Options):
    """The largest of `etas` whose bootstrap coverage reaches the confidence.

    Parameters
    ----------
    etas : iterable of float
        Up to 100,000 positive rates; kept as a tuple.
    resamples : int
        The same resamples judge every rate.
    """

    etas: Iterable[float]
    resamples: int = 2000

    def __post_init__(self) -> None:
        if not isinstance(self.etas, Iterable):
            raise TypeError(f"etas must be a sequence of numbers; got {self.etas!r}")
        object.__setattr__(self, "etas", tuple(number("each of etas", eta) for eta in self.etas))
        super().__post_init__()

    def _native(self) -> Native:
        return _core.options.GridSearch(list(self.etas), whole("resamples", self.resamples))


Resampling = Bootstrap | RobbinsMonro | GridSearch
