"""The gamma and Weibull families, for positive values."""

from dataclasses import dataclass
from typing import Literal

from .. import _core
from .._base.stored import public
from .._inputs.checks import member
from .method import Claim, Method, register
from .options import Native


@public
@dataclass(frozen=True)
class Gamma(Method):
    """Normal limits on a power of the values, transformed back: approximate for a gamma.

    Parameters
    ----------
    power : {"kulkarni-powar", "wilson-hilferty", "hawkins-wixley"}
        The first follows the fitted shape; the others are 1/3 and 1/4.
    """

    power: Literal["kulkarni-powar", "wilson-hilferty", "hawkins-wixley"] = "kulkarni-powar"

    def _native(self) -> Native:
        return _core.options.Gamma(member("power", self.power, _core.options.GammaPower))

    def _claim(self) -> Claim:
        return Claim(
            f"normal theory on a power of the values, by {self.power.title()}",
            "a gamma population (approximate)",
            "a gamma shape, into its tails",
            "The power is an approximation. On gamma data the true confidence can be some 5 points "
            "under the stated one, and 15 or more at a shape under 1.",
            family="gamma",
            parameters=("shape", "scale"),
        )


register("gamma", Gamma(), compared=False)


@public
@dataclass(frozen=True)
class Weibull(Method):
    """Limits for a two-parameter Weibull population, by Lawless's conditional method.

    They are exact for a complete sample, and a little cautious for one with run-outs.
    """

    def _native(self) -> Native:
        return _core.options.Weibull()

    def _claim(self) -> Claim:
        return Claim(
            "Lawless's conditional method",
            "a Weibull population",
            "a two-parameter Weibull shape, into its tails",
            family="weibull",
            parameters=("shape", "scale"),
        )


register("weibull", Weibull(), compared=False)
