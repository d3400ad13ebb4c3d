"""The results of a coverage study."""

import dataclasses
from dataclasses import dataclass
from typing import TYPE_CHECKING

from .._base.optional import data_frame
from .._base.stored import Stored, public
from .._present.document import Document, Section, Table, noted
from .._present.records import Record, fields_of, make_record
from .._present.text import figure, percent
from .result import MappingResult, refuse_spec

if TYPE_CHECKING:
    from pandas import DataFrame


@public
@dataclass(frozen=True)
class MethodCoverage(Stored):
    """One method's record in a coverage study. A refused sample is not covered.

    Attributes
    ----------
    content_coverage, quantile_coverage : float
        The share of intervals that held the content, and that covered both quantiles. For a
        one-sided limit the two are the same.
    content_error, quantile_error : float
        Their Monte Carlo standard errors.
    mean, median : float
        Of the limit or, for two sides, of the length, over the fits that did not fail.
    failures : int
        The number of samples that could not be fitted.
    """

    content_coverage: float
    content_error: float
    quantile_coverage: float
    quantile_error: float
    mean: float
    median: float
    failures: int


@public
@dataclass(frozen=True, repr=False)
class CoverageStudy(MappingResult[MethodCoverage]):
    """A mapping from each method's label to its `MethodCoverage`, with the study's settings."""

    _rows: dict[str, MethodCoverage]
    n: int
    content: float
    confidence: float
    side: str
    repetitions: int

    def _entries(self) -> dict[str, MethodCoverage]:
        return self._rows

    @property
    def notes(self) -> tuple[str, ...]:
        """Which methods refused some samples."""
        return tuple(
            f"{name} refused {row.failures:,} of the samples, which count as not covered."
            for name, row in self.items()
            if row.failures
        )

    def to_dict(self) -> Record:
        """The settings, and each method's figures by its label."""
        methods = {name: dataclasses.asdict(row) for name, row in self.items()}
        settings = fields_of(self, ("n", "content", "confidence", "side", "repetitions"))
        return make_record({**settings, "methods": methods})

    def _document(self, spec: None, for_page: bool) -> Document:
        refuse_spec(self, spec)
        size = "length" if self.side == "two-sided" else "limit"
        header = [
            "method",
            "content coverage",
            "quantile coverage",
            f"mean {size}",
            "median",
            "failures",
        ]
        rows = [
            [
                name,
                f"{row.content_coverage:.4f} +- {row.content_error:.4f}",
                f"{row.quantile_coverage:.4f} +- {row.quantile_error:.4f}",
                figure(row.mean),
                figure(row.median),
                str(row.failures),
            ]
            for name, row in self.items()
        ]
        heading = (
            f"{self.repetitions:,} samples of {self.n:,}; {self.side}, {percent(self.content)} "
            f"content, {percent(self.confidence)} confidence"
        )
        section = Section(
            heading, table=Table(header, rows), notes=noted(self.notes) if for_page else ()
        )
        return Document("Coverage study", [section], takes_spec=False)

    def to_frame(self) -> "DataFrame":
        """A pandas frame with a row for each method."""
        frame: DataFrame = data_frame(
            [dataclasses.asdict(row) for row in self.values()], list(self)
        )
        return frame.rename_axis("method")
