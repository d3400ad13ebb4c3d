"""The result of a fit."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base import codes
from .._base.optional import data_frame
from .._base.stored import added_field
from .._inputs.arrays import Floats
from .._inputs.batch import Batch
from .._inputs.checks import Bounds
from .._inputs.labels import code_labels
from .._inputs.marks import Marks
from .._inputs.request import Request
from .._inputs.spec import Spec
from .._methods.method import Claim, Method, claim_of, label, required_size, resolve
from .._present import notes
from .._present.check_text import outlier_families
from .._present.document import Document
from .._present.facts import Facts, Figures
from .._present.interval_text import interval_section, interval_verdict, title, verdict_words
from .._present.records import Record, fields_of, make_record
from .alternatives import explained_facts
from .calibration import Calibration
from .checking import check_shown
from .result import MOST_SHOWN, Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

_ASKED = ("content", "confidence", "side", "coverage", "tails", "support", "censoring")
_COUNTS = ("n_censored", "n_lots", "effective_n")


@dataclass(frozen=True, eq=False, repr=False)
class Limits(Result):
    """What tolerance and prediction intervals share."""

    lower: Any
    upper: Any
    n: Any
    eta: Any
    content: Any
    confidence: float
    side: str
    coverage: str
    tails: tuple[float, float] | None
    support: tuple[float, float] | None
    method: str | Method
    groups: NDArray[Any] | None
    _records: NDArray[Any] = field(repr=False)
    _paths: tuple[tuple[Floats, Floats, bool], ...] = field(repr=False)
    _given: int = field(repr=False)
    _shown: NDArray[Any] | None = field(repr=False)
    _keys: tuple[Any, ...] | None = field(default=None, repr=False)  # if `groups` has several
    censoring: str | None = None
    _counts_censored: bool = field(default=False, repr=False)  # whether flags were given
    _shown_censored: NDArray[np.bool_] | None = field(default=None, repr=False)
    _in_lots: bool = field(default=False, repr=False)
    _shown_lots: NDArray[Any] | None = field(default=None, repr=False)
    transform: str | None = None
    serial: bool = False
    _is_nested: bool = field(default=False, repr=False)
    _shown_inner_lots: tuple[Any, ...] = field(default=(), repr=False)
    _shows_alternatives: bool = added_field(default=True, in_old_states=False)

    def __setstate__(self, state: dict[str, Any]) -> None:
        stored = state["_records"]
        records = _core.blank_records(len(stored))  # an earlier version's have fewer fields
        for name in stored.dtype.names:
            records[name] = stored[name]
        fields = {name: value for name, value in state.items() if name != "_single"}  # retired
        super().__setstate__({**fields, "_records": records})

    @property
    def _request(self) -> Request:
        request = Request(
            **fields_of(self, _ASKED),
            in_lots=self._in_lots,
            transform=self.transform,
            serial=self.serial,
        )
        return request._replace(content=0.95) if self.content is None else request

    @cached_property
    def _unchecked(self) -> Facts:
        """Without the check of its family, which takes longer than most uses need."""
        records, request = self._records, self._request
        figures = Figures(**{name: records[name] for name in Figures._fields})
        hints = records["hints"].astype(np.uint32) << codes.HINT_SHIFT
        names = range(len(records)) if self.groups is None else self.groups
        marks = Marks(self._shown_censored)
        if self._shown_lots is not None:
            lot_labels, lots = code_labels(self._shown_lots, "lots", 1)
            marks = Marks(self._shown_censored, lots, lot_labels, self._shown_inner_lots)
        return Facts(
            request=request,
            method=label(self.method, self.transform),
            claim=self._claim,
            required=required_size(self.method, request),
            figures=figures._replace(notes=figures.notes | hints),
            names=names if np.ndim(self.n) else None,
            left_out=self._given - int(records["n"].sum()),
            values=self._shown,
            marks=marks,
            is_nested=self._is_nested,
        )

    @cached_property
    def _facts(self) -> Facts:
        facts = self._unchecked
        if facts.values is None:
            return facts
        return facts.checked(Batch(facts.values, marks=facts.marks))

    @cached_property
    def _explained(self) -> Facts:
        """With other assumptions' limits, if it kept what they need."""
        facts = self._facts
        if facts.values is None or not self._shows_alternatives:
            return facts
        if np.isfinite(facts.values).sum() != self.n:
            return facts
        return explained_facts(
            facts, Batch(facts.values, marks=facts.marks), resolve(self.method, self.transform)
        )

    def _document(self, spec: Bounds | None, for_page: bool) -> Document:
        facts, judged = self._explained, Spec.if_given(spec)
        document = Document(
            title(facts.request),
            [interval_section(facts, judged, for_page)],
            verdict=interval_verdict(
                [facts], [judged], verdict_words(facts, judged), is_one_sample=False
            ),
        )
        if for_page:
            complete_page(document, [facts], judged)
        return document

    def _shaped(self, values: NDArray[Any]) -> Any:
        return values.reshape(np.shape(self.n)) if np.ndim(self.n) else values.item()

    def _count(self, name: str) -> Any:
        return self._shaped(self._records[name].astype(np.intp))

    def _figure(self, name: str) -> Any:
        values = self._records[name]
        return None if np.isnan(values).all() else self._shaped(values)

    @property
    def notes(self) -> tuple[str, ...]:
        """What a reader should know before trusting the limits."""
        return notes.all_notes(self._explained)

    @property
    def reasons(self) -> Any:
        """For each sample, why it has no limits; an empty string if it has them."""
        return self._shaped(np.array(notes.reasons(self._unchecked), dtype=object))

    @property
    def n_censored(self) -> Any:
        """For each sample, how many of its values are censored; None without `censored`."""
        return self._count("n_censored") if self._counts_censored else None

    @property
    def n_lots(self) -> Any:
        """For each sample, how many outermost lots its values are from; None without `lots`."""
        return self._count("n_lots") if self._in_lots else None

    @property
    def effective_n(self) -> Any:
        """For each sample, what its values are worth in independent ones; None if they are such."""
        return None if self._request.is_independent else self._count("effective_n")

    @property
    def ranks(self) -> Any:
        """Where limits at order statistics lie in the sorted sample, counted from 1; else None.

        For one sample it is ``(lower, upper)``, with None for an open side. For many it has a last
        axis of length 2, with 0 for a limit that is open or not at an order statistic.
        """
        ranks = self._unchecked.ranks()
        if not ranks.any():
            return None
        if np.ndim(self.n):
            return ranks.reshape(*np.shape(self.n), 2)
        return tuple(rank or None for rank in ranks[0].tolist())

    @property
    def parameters(self) -> dict[str, Any] | None:
        """The fitted family's, by name; None for a method that fits none."""
        fitted = self._records["parameters"]
        if np.isnan(fitted).all():
            return None
        names = resolve(self.method)._claim().parameters
        return {name: self._shaped(own) for name, own in zip(names, fitted.T, strict=True)}

    @property
    def extrapolated(self) -> Any:
        """For each sample, whether a limit lies beyond its data."""
        return self._shaped(self._records["notes"] & codes.EXTRAPOLATED != 0)

    @property
    def achieved_confidence(self) -> Any:
        """The exact confidence of limits at order statistics; None for other limits."""
        if not resolve(self.method)._estimates_confidence:
            return self._figure("achieved_confidence")
        exact = self._records["notes"] & codes.ORDER_STATISTIC != 0
        values = np.where(exact, self._records["achieved_confidence"], np.nan)
        return self._shaped(values) if exact.any() else None

    @property
    def effective_sample_size(self) -> Any:
        """Of the Markov chain behind the limits; None if there is none."""
        return self._figure("effective_sample_size")

    @property
    def calibration(self) -> Any:
        """A `Calibration`, or a tuple with one for each sample; None if nothing was calibrated."""
        paths = self._paths
        if resolve(self.method)._is_pivotal:
            rates = np.reshape(
                self.eta, (len(self._records), 1, *np.shape(self.eta)[np.ndim(self.n) :])
            )
            paths = tuple(
                (eta, np.array([coverage]), bool(np.isfinite(eta).any()))
                for eta, coverage in zip(rates, self._records["achieved_confidence"], strict=True)
            )
        searches = tuple(Calibration(*path, self.confidence) for path in paths)
        return None if not searches else searches if np.ndim(self.n) else searches[0]

    def __iter__(self) -> Iterator[Any]:
        return iter((self.lower, self.upper))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Limits):
            return NotImplemented
        # None censored and no flags are the same.
        return self.to_dict() | {"n_censored": 0} == other.to_dict() | {
            "n_censored": 0
        } and np.array_equal(self._records["n_censored"], other._records["n_censored"])

    def __hash__(self) -> int:
        return hash((self._request, np.shape(self.n)))

    def within(self, low: float | None = None, high: float | None = None) -> Any:
        """Whether the interval lies inside a specification; None leaves a bound open.

        An open side meets no finite bound, unless the support does. A sample with no limits is
        not within anything.
        """
        return self._shaped(self._unchecked.meets(Spec.of("the specification", (low, high))))

    def to_dict(self) -> Record:
        """The result in types that JSON can hold; open and missing limits are None."""
        names = ["lower", "upper", "n", "eta", *_ASKED, "groups", "extrapolated"]
        names += ["achieved_confidence", "effective_sample_size", "reasons", "notes", *_COUNTS]
        names += ["transform", "ranks", "parameters", "serial"]
        return make_record(
            {
                "method": label(self.method, self.transform),
                **fields_of(self, names),
                "kind": self._request.kind,
            }
        )

    @property
    def _claim(self) -> Claim:
        return claim_of(self.method, self.transform)

    def to_frame(self) -> "DataFrame":
        """A pandas frame with a row for each sample, indexed by `groups`: a level for each key."""
        columns = {name: np.ravel(getattr(self, name)).copy() for name in ("n", "lower", "upper")}
        if np.ndim(self.eta) > np.ndim(self.n):
            columns.update(
                {name: self._records[name].copy() for name in ("eta_lower", "eta_upper")}
            )
        else:
            columns["eta"] = np.ravel(self.eta).copy()
        frame: DataFrame = data_frame(columns, self.groups, self._keys)
        counts = {
            name: np.ravel(count) for name in _COUNTS if (count := getattr(self, name)) is not None
        }
        counts |= {name: np.ravel(own) for name, own in (self.parameters or {}).items()}
        return frame.assign(
            extrapolated=np.ravel(self.extrapolated),
            method=label(self.method, self.transform),
            content=self.content,
            confidence=self.confidence,
            side=self.side,
            reason=np.ravel(self.reasons),
            **counts,
        )

    def plot(self, ax: "Axes | None" = None, *, spec: Bounds | None = None) -> "Axes":
        """Draw one sample's data with its limits, or many samples' limits, and a specification."""
        from .._present.plots import plot_limits

        return plot_limits(self._unchecked, ax, Spec.if_given(spec))


@dataclass(frozen=True, eq=False, repr=False)
class ToleranceInterval(Limits):
    """Tolerance limits, with what they claim. It unpacks as ``lower, upper``.

    Attributes
    ----------
    lower, upper : float or ndarray
        The limits: floats for one sample, read-only arrays for many. An open side is infinite,
        and a sample that could not be fitted has NaN.
    n : int or ndarray
        The number of values used.
    eta : float, tuple or ndarray
        The learning rate; NaN for a method that has none. A two-sided pivotal interval has a pair,
        which for many samples is a last axis of length 2.
    content, confidence, side, coverage, tails, support, method, serial
        The request; `method` is the name or object that was given.
    groups : ndarray or None
        The label of each sample: its group, or its column of a data frame.
        With several keys, each is a tuple.
    censoring : {"left", "right"} or None
        None unless some value is censored.
    transform : {"log"} or None
        With "log", `eta` and `parameters` are those of the logarithms.
    """


def facts_of(result: Limits, batch: Batch | None = None, threads: int = 0) -> Facts:
    """The result as the plain data that words, tables and plots take.

    Its family is checked on the `batch` that it was fitted to, or else on the values that it kept.
    """
    return result._facts if batch is None else result._unchecked.checked(batch, threads)


def complete_page(document: Document, fits: Sequence[Facts], spec: Spec | None) -> None:
    """Adds the plot of these limits, and the checks of their sample."""
    from .._present.check_plots import add_checks
    from .._present.plots import interval_pictures

    document.sections[-1].pictures = interval_pictures(fits, spec)
    if checked := check_shown(fits[0], outlier_families(fits)):
        add_checks(document, [checked], fits)
    else:
        document.doubts = [
            f"No checks were made: a result keeps the values of one sample, up to {MOST_SHOWN:,}. "
            "Use diagnose."
        ]
