"""Normal theory, on the values or on their logarithms."""

from dataclasses import dataclass
from typing import Literal

from .. import _core
from .._base.stored import public
from .._core import Note
from .._inputs.checks import member
from .method import Claim, Method, register
from .options import Native

_UNDER_COVERS = (
    "With censored values, {} under-covers, because it takes the factor of a complete sample. The "
    "default, censored='calibrated', allows for them."
)


@dataclass(frozen=True)
class _NormalTheory(Method):
    censored: Literal["calibrated", "mle", "kaplan-meier"] = "calibrated"

    def _options(self, logarithmic: bool) -> Native:
        fit = member("censored", self.censored, _core.options.CensoredFit)
        return _core.options.NormalTheory(None, logarithmic, fit)

    def _claim_of(self, family: str) -> Claim:
        return Claim(
            f"{family} theory",
            f"a {family} population",
            f"a {family} shape, into its tails",
            notes={Note.below_confidence: _UNDER_COVERS.format(repr(self.censored))},
            lots=family,
            family=family,
            parameters=("mean", "sd") if family == "normal" else ("log_mean", "log_sd"),
        )


@public
@dataclass(frozen=True)
class Normal(_NormalTheory):
    """The mean plus or minus an exact factor times the standard deviation.

    With ``coverage="quantile"`` the factor is the equal-tailed one.

    Parameters
    ----------
    censored : {"calibrated", "mle", "kaplan-meier"}
        Read only if some values are censored. "calibrated": maximum likelihood, with a factor
        simulated for the sample's censoring. The other two take the factor of a complete sample,
        on that fit or on the Kaplan-Meier moments, as other tools do; they under-cover.
    """

    def _native(self) -> Native:
        return self._options(logarithmic=False)

    def _claim(self) -> Claim:
        return self._claim_of("normal")


register("normal", Normal())


@public
@dataclass(frozen=True)
class Lognormal(_NormalTheory):
    """`Normal` on the logarithms of positive values."""

    def _native(self) -> Native:
        return self._options(logarithmic=True)

    def _claim(self) -> Claim:
        return self._claim_of("lognormal")


register("lognormal", Lognormal())
