"""The share of a population that is within a specification."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Generic

import numpy as np
from numpy.typing import NDArray

from .._base.stored import public
from .._inputs.arrays import Floats
from .._inputs.spec import Spec
from .._methods.method import Method
from .._present.records import Record, fields_of, make_record
from .figure_types import Count, Real, Subscriptable
from .interval import ToleranceInterval, fit_of
from .result import Result

if TYPE_CHECKING:
    from pandas import DataFrame

    from .._present.document import Document

_OF_LIMITS = (
    "n confidence side support transform serial groups censoring n_censored n_lots effective_n "
    "reasons columns"
)


@public
@dataclass(frozen=True, eq=False, repr=False)
class Conformance(Result, Subscriptable, Generic[Real, Count]):
    """With a stated confidence, at least `share` of the population is within a specification.

    Attributes
    ----------
    share : float or ndarray
        One for each sample. It is 0 if it is too small to resolve, which is under 0.1 for all but
        Wilks's method; and NaN for a sample that could not be fitted.
    spec : (float, float)
        An open bound is infinite. Each bound is an array if the samples have their own.
    """

    share: Real
    spec: tuple[Any, ...]
    _limits: ToleranceInterval[Real, Count] = field(
        repr=False
    )  # each sample's limits nearest its share

    @property
    def _shares(self) -> Floats:
        return np.asarray(self.share, float).ravel()

    def _document(self, spec: None, for_page: bool) -> "Document":
        from .._present.document import Document
        from .._present.share_text import share_section

        if spec is not None:
            raise ValueError("spec cannot be given for a Conformance, which has its own")
        bounds = "each sample's own" if np.ndim(self.spec[0]) else str(Spec(*self.spec))
        section = share_section(fit_of(self._limits), self._shares, bounds, self.notes, for_page)
        return Document("Conformance", [section], takes_spec=False)

    @property
    def n(self) -> Count:
        """For each sample, the number of values used."""
        return self._limits.n

    @property
    def confidence(self) -> float:
        """The confidence that was asked for."""
        return self._limits.confidence

    @property
    def method(self) -> str | Method:
        """The name or the object that was given."""
        return self._limits.method

    @property
    def groups(self) -> NDArray[Any] | None:
        """The label of each sample, as in a `ToleranceInterval`."""
        return self._limits.groups

    @property
    def columns(self) -> tuple[Any, ...] | None:
        """The names of the columns, as in a `ToleranceInterval`."""
        return self._limits.columns

    @property
    def reasons(self) -> Any:
        """For each sample, why it has no share; an empty string if it has one."""
        return self._limits.reasons

    @property
    def notes(self) -> tuple[str, ...]:
        """What a reader should know before trusting the share."""
        from .._present.share_text import share_notes
        from .._present.verdict import open_side_line

        fit = fit_of(self._limits)
        side, tightest = fit.request.side, Spec(np.max(self.spec[0]), np.min(self.spec[1]))
        is_open = tightest.bounds_open_side(side, fit.request.reach)
        return (*share_notes(fit, self._shares), *([open_side_line(side)] if is_open else []))

    def __eq__(self, other: object) -> bool:
        return (
            self.to_dict() == other.to_dict() if isinstance(other, Conformance) else NotImplemented
        )

    def __hash__(self) -> int:
        return hash(self._limits)

    def to_dict(self) -> Record:
        """The result in types that JSON can hold; a missing share is None."""
        own = fields_of(self, ("share", "spec", "notes"))
        return make_record(
            {
                "method": fit_of(self._limits).label,
                **own,
                **fields_of(self._limits, _OF_LIMITS.split()),
            }
        )

    def to_frame(self) -> "DataFrame":
        """A pandas frame with a row for each sample, indexed by `groups`."""
        frame = self._limits.to_frame().assign(share=self._shares)
        return frame[["n", "share", "method", "confidence", "reason"]]
