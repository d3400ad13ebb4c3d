"""The Gibbs posterior, under each way to choose its learning rate."""

from dataclasses import dataclass
from typing import Literal

from .. import _core
from .._core import Note
from .._inputs.checks import member, number
from .._inputs.request import Request
from .method import UNCALIBRATED, Claim, Method, register
from .options import Native, native_chain
from .own_shapes import names_of
from .priors import Priors, check_prior_count, native_priors
from .rates import Bootstrap, GridSearch, Pivotal, Resampling, RobbinsMonro

_FALLBACK = (
    "{cause}, so the limits are Wilks's order statistics, which are valid for any population."
)
_UNSETTLED = {
    RobbinsMonro: "Robbins-Monro has not converged, so the limits depend on its start. Bootstrap() "
    "solves the same equation with no start or step size.",
    GridSearch: "The largest of etas reaches the confidence, so the root lies beyond the grid.",
    Bootstrap: "Every learning rate reaches the confidence in the bootstrap, as happens with ties, "
    "so nothing was calibrated and the limits may be far too tight. Use gibbs or wilks.",
}
_DRIFTING = (
    "The learning rate was drifting toward zero. Use Bootstrap() (gibbs-bootstrap) or GridSearch "
    "instead."
)
# For each named set: its heaviest shapes, and what else it is known to take in.
_HEAVIEST = {
    "normal": ("normal", ""),
    "light": ("exponential or Laplace", ""),
    "heavy": ("Pareto(2) or t(3)", ", such as a lognormal's up to a geometric SD of 3"),
    "extreme": ("Cauchy or Pareto(1)", ", such as a lognormal's up to a geometric SD of 8"),
}


def _pivotal_claim(eta: Pivotal) -> Claim:
    if isinstance(eta.tails, str):
        shapes, lognormals = _HEAVIEST[eta.tails]
        brief = f"smooth tails, up to {shapes}"
        tails = f"smooth tails no heavier than {shapes}{lognormals}"
        tails = f"a symmetric shape with {tails}" if eta.tails == "normal" else tails
        effects = "normal" if eta.tails == "normal" else "logistic"
    else:
        shapes = names_of(eta.tails)
        brief, tails = f"tails like {shapes}", f"tails shaped like those of {shapes}"
        effects = "logistic, nor than those shapes"
    return Claim(
        "Gibbs posterior, pivotal calibration",
        brief,
        f"{tails}. This is not distribution-free: a second mode near a limit, or rare "
        "contamination, can break it",
        notes={Note.order_statistic: _FALLBACK},
        lots=f"no heavier than {effects}",
    )


@dataclass(frozen=True)
class Gibbs(Method):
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

    def _native(self) -> Native:
        if isinstance(self.eta, str | type | None):
            raise TypeError(
                "eta must be a number, Pivotal(), Bootstrap(), RobbinsMonro() or GridSearch(etas); "
                f"got {self.eta!r}"
            )
        return _core.options.Gibbs(
            self.eta._native()
            if isinstance(self.eta, Pivotal | Resampling)
            else number("eta", self.eta),
            member("sampler", self.sampler, _core.options.Sampler),
            native_chain(self.draws, self.burn_in),
            *native_priors(self.prior),
        )

    def _check(self, request: Request) -> None:
        check_prior_count(self.prior, request.side == "two-sided")

    @property
    def _is_pivotal(self) -> bool:
        return isinstance(self.eta, Pivotal)

    @property
    def _estimates_confidence(self) -> bool:
        return True

    def _claim(self) -> Claim:
        if isinstance(self.eta, Pivotal):
            return _pivotal_claim(self.eta)
        for kind, unsettled in _UNSETTLED.items():
            if isinstance(self.eta, kind):
                return Claim(
                    "Gibbs posterior, bootstrap calibration",
                    "a large sample (under-covers in small ones)",
                    "a sample with many values beyond each limit",
                    "The bootstrap calibration is asymptotic and under-covers in small samples, "
                    "because a resample never goes beyond the data. The default, gibbs, is "
                    "calibrated for them.",
                    notes={Note.not_converged: unsettled, Note.drifting: _DRIFTING},
                )
        return Claim(
            "Gibbs posterior, fixed learning rate",
            "that the given eta suits the data",
            "that the given learning rate suits it",
            f"A fixed learning rate is uncalibrated: {UNCALIBRATED}",
        )


register("gibbs", Gibbs(), on_logs=Gibbs(Pivotal(_core.default_tails(True))))
register("gibbs-bootstrap", Gibbs(eta=Bootstrap()))
