"""The plain data that words, tables and plots are made from."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base import codes
from .._inputs.arrays import Floats, Mask
from .._inputs.batch import Batch
from .._inputs.marks import Marks
from .._inputs.request import Request
from .._inputs.spec import Spec, meets
from .._methods.family_check import rejected
from .._methods.method import DISTRIBUTION_FREE, Claim
from .alternatives_text import Alternatives


class Figures(NamedTuple):
    """An element for each sample. The names are caltol::Interval's; `notes` has the hints."""

    lower: Floats
    upper: Floats
    wilks_lower: Floats
    wilks_upper: Floats
    achieved_confidence: Floats
    effective_sample_size: Floats
    n: NDArray[Any]
    notes: NDArray[Any]
    status: NDArray[Any]
    outside: NDArray[Any]
    n_censored: NDArray[Any]
    detects_needed: NDArray[Any]
    n_lots: NDArray[Any]
    effective_n: NDArray[Any]
    parameters: Floats  # a pair for each sample

    @property
    def samples(self) -> int:
        return len(self.n)

    def take(self, chosen: slice | NDArray[Any]) -> Figures:
        return Figures(*(column[chosen] for column in self))

    def have(self, code: int) -> Mask:
        carriers: Mask = self.notes & code != 0
        return carriers


class Facts(NamedTuple):
    """What one method found."""

    request: Request
    method: str
    claim: Claim
    required: int  # the fewest values that the method answers
    figures: Figures
    names: Sequence[object] | NDArray[Any] | None  # of the samples; None if there is just one
    left_out: int
    values: NDArray[Any] | None  # some of the one sample's
    marks: Marks  # theirs
    is_nested: bool = False  # whether the lots have lots within them
    others: Alternatives | None = None  # if a sample has the note RESTS_ON_TAIL

    @property
    def claim_behind(self) -> Claim:
        """The method's claim, with that on lots, or Wilks's where every sample fell back to it."""
        if self.request.in_lots:
            return self.claim._replace(brief=f"{self.claim.brief}; lot effects {self.claim.lots}")
        if self.request.serial:
            return self.claim._replace(brief=f"{self.claim.brief}; no drift, and a short memory")
        fell_back = self.figures.have(codes.ORDER_STATISTIC).all()
        return DISTRIBUTION_FREE if fell_back else self.claim

    def meets(self, specs: Spec | list[Spec | None]) -> Mask:
        """For each sample, against one specification or its own."""
        return meets(self.figures.lower, self.figures.upper, specs, self.request.reach)

    def checked(self, batch: Batch, threads: int = 0) -> Facts:
        """With a note on each sample that rejects the method's family."""
        if not self.claim.family:
            return self
        figures = self.figures
        misfits = rejected(self.claim.family, batch, self.request, threads) & (figures.status == 0)
        return self.flagged(codes.MISFIT, misfits)

    def flagged(self, code: int, carriers: Mask) -> Facts:
        """With that note on those samples."""
        notes = self.figures.notes
        notes = np.where(carriers, notes | np.uint32(code), notes)
        return self._replace(figures=self.figures._replace(notes=notes))

    def ranks(self) -> NDArray[np.intp]:
        """A pair for each sample; 0 for a limit that is not at an order statistic."""
        figures = self.figures
        at_ranks = (figures.have(codes.ORDER_STATISTIC) | self.claim.exact) & (figures.status == 0)
        sizes, places = np.unique(figures.n[at_ranks], return_inverse=True)
        known = [_core.limit_ranks(n, self.request.native()) for n in sizes.tolist()]
        ranks = np.zeros((figures.samples, 2), np.intp)
        ranks[at_ranks] = np.reshape(known, (-1, 2))[places]
        return ranks

    def sample(self, index: int) -> Facts:
        figures = self.figures.take(slice(index, index + 1))
        return self._replace(
            figures=figures,
            names=None,
            left_out=0,
            others=self.others if self.figures.samples == 1 else None,
        )
