"""Normal theory, on the values or on their logarithms."""

from dataclasses import dataclass

from .. import _core
from .method import Claim, Method, register
from .options import Native


@dataclass(frozen=True)
class Normal(Method):
    """The mean plus or minus an exact factor times the standard deviation.

    With ``coverage="quantile"`` the factor is the equal-tailed one.
    """

    def _native(self) -> Native:
        return _core.options.NormalTheory(None, False)

    def _claim(self) -> Claim:
        return Claim("normal theory", "a normal population", "a normal shape, into its tails")


register("normal", Normal(), place=50)


@dataclass(frozen=True)
class Lognormal(Method):
    """`Normal` on the logarithms of positive values."""

    def _native(self) -> Native:
        return _core.options.NormalTheory(None, True)

    def _claim(self) -> Claim:
        return Claim(
            "lognormal theory", "a lognormal population", "a lognormal shape, into its tails"
        )


register("lognormal", Lognormal(), place=60)
