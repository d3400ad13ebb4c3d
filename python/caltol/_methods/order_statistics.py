"""Limits at, between and beyond order statistics."""

from dataclasses import dataclass
from typing import Literal

from .. import _core
from .._base.stored import public
from .._core import Note
from .._inputs.checks import flag, member, whole
from .method import DISTRIBUTION_FREE, Claim, Method, register
from .options import Native


@public
@dataclass(frozen=True)
class Wilks(Method):
    """Distribution-free limits at order statistics.

    Parameters
    ----------
    strict : bool
        If False, a sample that is too small gives its extremes, with a warning that states the
        confidence they reach, and raises no `SampleTooSmallError`.
    """

    strict: bool = True

    def _native(self) -> Native:
        return _core.options.Wilks(flag("strict", self.strict))

    def _claim(self) -> Claim:
        short = "The extremes reach a confidence of only {reached}, not {confidence}; {needs}."
        return DISTRIBUTION_FREE._replace(notes={Note.below_confidence: short})


register("wilks", Wilks())


@public
@dataclass(frozen=True)
class YoungMathew(Method):
    """Interpolated and extrapolated order statistics (Young and Mathew, 2014).

    Parameters
    ----------
    variant : {"interpolated", "fractional"}
        Interpolate linearly in confidence, or (one-sided only) at the fractional rank that has
        the confidence.
    """

    variant: Literal["interpolated", "fractional"] = "interpolated"

    def _native(self) -> Native:
        return _core.options.YoungMathew(
            member("variant", self.variant, _core.options.Interpolation)
        )

    def _claim(self) -> Claim:
        short = "Young-Mathew extrapolates at this sample size, and then under-covers; {needs}."
        return Claim(
            "Young-Mathew order statistics",
            "even spacing (under-covers if extrapolated)",
            "a density that is nearly even between neighbouring values",
            notes={Note.below_confidence: short},
        )


register("young-mathew", YoungMathew())


@public
@dataclass(frozen=True)
class HansonKoopmans(Method):
    """One-sided extrapolation from two order statistics, valid for log-concave tails.

    It gives Wilks's limit once that exists.

    Parameters
    ----------
    rank : int or "optimum", optional
        The second order statistic, counted from the limit's end: from 2 to n, and n by default.
        "optimum" is the rank whose expected limit, on normal data, is nearest the true quantile.
        CMH-17 takes that for a B-basis, and n for an A-basis, both with ``transform="log"``.
    """

    rank: int | Literal["optimum"] | None = None

    def _native(self) -> Native:
        if not isinstance(self.rank, str | None):
            return _core.options.HansonKoopmans(whole("rank", self.rank), False)
        if self.rank not in (None, "optimum"):
            raise TypeError(f"rank must be a whole number or 'optimum'; got {self.rank!r}")
        return _core.options.HansonKoopmans(None, self.rank is not None)

    def _claim(self) -> Claim:
        return Claim(
            "Hanson-Koopmans",
            "a log-concave tail",
            "a log-concave tail, which is no heavier than an exponential one",
            parameters=("rank", "factor"),
        )


register("hanson-koopmans", HansonKoopmans())
