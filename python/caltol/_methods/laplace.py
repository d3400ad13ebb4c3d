"""The paper's Bayesian comparators, with asymmetric Laplace working models."""

from dataclasses import dataclass

from .. import _core
from .._base.stored import public
from .._inputs.checks import flag, number
from .method import UNCALIBRATED, Claim, Method, register
from .options import Native, native_chain
from .priors import NormalPrior

# Ext-AL's chain reads every value some 40,000 times.
_MOST_FOR_EXT_AL = 5000


def _working_model(name: str) -> Claim:
    return Claim(
        f"{name}, a Bayesian working model",
        "its working model (uncalibrated)",
        "that the working likelihood and its priors suit the data, in their unit",
        f"{name} is uncalibrated: {UNCALIBRATED}",
    )


@public
@dataclass(frozen=True)
class BqrAl(Method):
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

    def _native(self) -> Native:
        if not isinstance(self.prior, NormalPrior):
            raise TypeError(f"prior must be a NormalPrior; got {self.prior!r}")
        return _core.options.BqrAl(
            flag("sandwich", self.sandwich), number("sigma", self.sigma), self.prior._native()
        )

    def _claim(self) -> Claim:
        return _working_model("BQR-AL")


register("bqr-al", BqrAl())


@public
@dataclass(frozen=True)
class ExtAl(Method):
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

    def _native(self) -> Native:
        return _core.options.ExtAl(
            native_chain(self.draws, self.burn_in),
            number("prior_variance", self.prior_variance),
            number("sigma_shape", self.sigma_shape),
            number("sigma_scale", self.sigma_scale),
        )

    def _claim(self) -> Claim:
        return _working_model("Ext-AL")

    def _too_slow(self, values: int) -> str:
        return (
            f"it is slow on over {_MOST_FOR_EXT_AL:,} values" if values > _MOST_FOR_EXT_AL else ""
        )


register("ext-al", ExtAl())
