"""The method objects, and their names."""

from __future__ import annotations

import dataclasses
from dataclasses import dataclass
from typing import Literal, TypeAlias

from . import _core
from ._checks import choice, flag, member, number, whole
from ._options import Options
from ._priors import NormalPrior, Priors, native_priors
from ._rates import Bootstrap, Pivotal, Resampling


def _chain(draws: int, burn_in: int) -> _core.ChainOptions:
    return _core.ChainOptions(whole("draws", draws), whole("burn_in", burn_in))


@dataclass(frozen=True)
class Gibbs(Options):
    """Limits from the Gibbs posterior of a quantile under the check loss.

    Parameters
    ----------
    eta : Pivotal, Bootstrap, RobbinsMonro, GridSearch or float
        How the learning rate is chosen, or the rate itself.
    sampler : {"exact", "slice", "metropolis"}
        How the posterior is computed, in the bootstrap loop too. `Pivotal` needs "exact".
    prior : NormalPrior, UniformPrior or a pair, optional
        Flat by default. A two-sided interval takes a pair. `Pivotal` takes none.
    draws, burn_in : int
        The length of a sampler's chain; each at most 10,000,000.
    """

    eta: Pivotal | Resampling | float = Pivotal()  # noqa: RUF009
    sampler: Literal["exact", "slice", "metropolis"] = "exact"
    prior: Priors = None
    draws: int = 4000
    burn_in: int = 500

    def __post_init__(self) -> None:
        if isinstance(self.prior, list):
            object.__setattr__(self, "prior", tuple(self.prior))
        super().__post_init__()
        if self.sampler == "exact" and (self.draws, self.burn_in) != (Gibbs.draws, Gibbs.burn_in):
            raise ValueError(
                "draws and burn_in need sampler='slice' or 'metropolis': the exact posterior "
                "makes no draws"
            )

    def _native(self) -> _core.Gibbs:
        if isinstance(self.eta, str | type | None):
            raise TypeError(
                "eta must be a number, Pivotal(), Bootstrap(), RobbinsMonro() or GridSearch(etas); "
                f"got {self.eta!r}"
            )
        return _core.Gibbs(
            self.eta._native()
            if isinstance(self.eta, Pivotal | Resampling)
            else number("eta", self.eta),
            member("sampler", self.sampler, _core.Sampler),
            _chain(self.draws, self.burn_in),
            *native_priors(self.prior),
        )


@dataclass(frozen=True)
class Wilks(Options):
    """Distribution-free limits at order statistics.

    Parameters
    ----------
    strict : bool
        If False, a sample that is too small gives its extremes, with a warning that states the
        confidence they reach, and raises no `SampleTooSmallError`.
    """

    strict: bool = True

    def _native(self) -> _core.Wilks:
        return _core.Wilks(flag("strict", self.strict))


@dataclass(frozen=True)
class YoungMathew(Options):
    """Interpolated and extrapolated order statistics (Young and Mathew, 2014).

    Parameters
    ----------
    variant : {"interpolated", "fractional"}
        Interpolate linearly in confidence, or (one-sided only) at the fractional rank that has
        the confidence.
    """

    variant: Literal["interpolated", "fractional"] = "interpolated"

    def _native(self) -> _core.YoungMathew:
        return _core.YoungMathew(member("variant", self.variant, _core.Interpolation))


@dataclass(frozen=True)
class BqrAl(Options):
    """Bayesian quantile regression with an asymmetric Laplace likelihood; one-sided, uncalibrated.

    Parameters
    ----------
    sandwich : bool
        The posterior mean plus a normal score times the sandwich standard error,
        ``sqrt(n tau (1 - tau)) variance / sigma``. If False, the plain posterior quantile.
    sigma : float
        The likelihood's scale, in the data's unit.
    prior : NormalPrior
        On the quantile.
    """

    sandwich: bool = True
    sigma: float = 1.0
    prior: NormalPrior = NormalPrior(0.0, 1000.0)  # noqa: RUF009

    def _native(self) -> _core.BqrAl:
        if not isinstance(self.prior, NormalPrior):
            raise TypeError(f"prior must be a NormalPrior; got {self.prior!r}")
        return _core.BqrAl(
            flag("sandwich", self.sandwich), number("sigma", self.sigma), self.prior._native()
        )


@dataclass(frozen=True)
class ExtAl(Options):
    """The extended asymmetric Laplace model, by slice sampling; one-sided, uncalibrated.

    Parameters
    ----------
    draws, burn_in : int
        The length of the chain.
    prior_variance : float
        Of the quantile's normal prior, which is centred on the sample quantile.
    sigma_shape, sigma_scale : float
        Of the inverse gamma prior on the scale.
    """

    draws: int = 2000
    burn_in: int = 200
    prior_variance: float = 10.0
    sigma_shape: float = 2.0
    sigma_scale: float = 2.0

    def _native(self) -> _core.ExtAl:
        return _core.ExtAl(
            _chain(self.draws, self.burn_in),
            number("prior_variance", self.prior_variance),
            number("sigma_shape", self.sigma_shape),
            number("sigma_scale", self.sigma_scale),
        )


@dataclass(frozen=True)
class Normal:
    """The mean plus or minus an exact factor times the standard deviation.

    With ``coverage="quantile"`` the factor is the equal-tailed one.
    """


@dataclass(frozen=True)
class Lognormal:
    """`Normal` on the logarithms of positive values."""


@dataclass(frozen=True)
class HansonKoopmans(Options):
    """One-sided extrapolation from two order statistics, valid for log-concave tails.

    It gives Wilks's limit once that exists.

    Parameters
    ----------
    rank : int, optional
        The second order statistic, counted from the limit's end: from 2 to n, and n by default.
    """

    rank: int | None = None

    def _native(self) -> _core.HansonKoopmans:
        return _core.HansonKoopmans(None if self.rank is None else whole("rank", self.rank))


Method: TypeAlias = (
    Gibbs | Wilks | YoungMathew | BqrAl | ExtAl | Normal | Lognormal | HansonKoopmans
)

NAMED: dict[str, Method] = {
    "gibbs": Gibbs(),
    "gibbs-bootstrap": Gibbs(eta=Bootstrap()),
    "wilks": Wilks(),
    "young-mathew": YoungMathew(),
    "normal": Normal(),
    "lognormal": Lognormal(),
    "hanson-koopmans": HansonKoopmans(),
    "bqr-al": BqrAl(),
    "ext-al": ExtAl(),
}


def resolve(method: str | Method) -> Method:
    if isinstance(method, str):
        return NAMED[choice("method", method, NAMED)]
    if not isinstance(method, Method):
        raise TypeError(
            f"method must be a method object, such as Wilks(), or one of "
            f"{', '.join(map(repr, NAMED))}; got {method!r}"
        )
    return method


def _call_text(options: object) -> str:
    """Like repr, without the arguments that are at their defaults."""
    if isinstance(options, tuple) and len(options) > 4:
        return f"({options[0]!r}, ..., {options[-1]!r})"
    if not dataclasses.is_dataclass(options):
        return repr(options)
    given = (
        f"{field.name}={_call_text(getattr(options, field.name))}"
        for field in dataclasses.fields(options)
        if getattr(options, field.name) != field.default
    )
    return f"{type(options).__name__}({', '.join(given)})"


def label(method: str | Method) -> str:
    """The method's name or, if it has none, the call that makes it."""
    options = resolve(method)
    return next((name for name, named in NAMED.items() if named == options), _call_text(options))
