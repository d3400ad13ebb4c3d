"""What each method is, and what its claim rests on."""

from __future__ import annotations

from typing import NamedTuple

from ._methods import BqrAl, ExtAl, Gibbs, HansonKoopmans, Lognormal, Method, Normal, Wilks
from ._rates import Pivotal, Resampling


class Claim(NamedTuple):
    title: str
    brief: str  # the assumption, for a table
    assumption: str
    caveat: str = ""  # why the confidence is only nominal, if it is


DISTRIBUTION_FREE = Claim(
    "Wilks order statistics",
    "nothing about the shape",
    "nothing about its shape (it is distribution-free)",
)

_UNCALIBRATED = "its confidence is a posterior probability, and its true coverage can be far lower."


def _gibbs_claim(method: Gibbs) -> Claim:
    if isinstance(method.eta, Pivotal):
        shapes = "Pareto(2) or t(3)" if method.eta.tails == "heavy" else "exponential or Laplace"
        return Claim(
            "Gibbs posterior, pivotal calibration",
            f"smooth tails, up to {shapes}",
            f"smooth tails no heavier than {shapes}. This is not distribution-free: a second "
            "mode near a limit, or rare contamination, can break it",
        )
    if isinstance(method.eta, Resampling):
        return Claim(
            "Gibbs posterior, bootstrap calibration",
            "a large sample (under-covers in small ones)",
            "a sample with many values beyond each limit",
            "The bootstrap calibration is asymptotic and under-covers in small samples, because a "
            "resample never goes beyond the data. The default, gibbs, is calibrated for them.",
        )
    return Claim(
        "Gibbs posterior, fixed learning rate",
        "that the given eta suits the data",
        "that the given learning rate suits it",
        f"A fixed learning rate is uncalibrated: {_UNCALIBRATED}",
    )


def claim_of(method: Method) -> Claim:
    match method:
        case Gibbs():
            return _gibbs_claim(method)
        case Wilks():
            return DISTRIBUTION_FREE
        case Normal():
            return Claim("normal theory", "a normal population", "a normal shape, into its tails")
        case Lognormal():
            return Claim(
                "lognormal theory", "a lognormal population", "a lognormal shape, into its tails"
            )
        case HansonKoopmans():
            return Claim(
                "Hanson-Koopmans",
                "a log-concave tail",
                "a log-concave tail, which is no heavier than an exponential one",
            )
        case BqrAl() | ExtAl():
            name = "BQR-AL" if isinstance(method, BqrAl) else "Ext-AL"
            return Claim(
                f"{name}, a Bayesian working model",
                "its working model (uncalibrated)",
                "that the working likelihood and its priors suit the data, in their unit",
                f"{name} is uncalibrated: {_UNCALIBRATED}",
            )
        case _:
            return Claim(
                "Young-Mathew order statistics",
                "even spacing (under-covers if extrapolated)",
                "a density that is nearly even between neighbouring values",
            )
