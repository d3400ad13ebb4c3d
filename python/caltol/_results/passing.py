"""What a study that is planned may show."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, NoReturn

from .._base.optional import data_frame
from .._base.stored import STATE_VERSION, check_version, public
from .._present.document import Document, Section, noted
from .._present.passing_text import passing_lines
from .._present.records import Record, make_record
from .result import Result, refuse_spec

if TYPE_CHECKING:
    from pandas import DataFrame


class Planned(Result):
    """A number that also knows the simulation behind it."""

    _figures: Mapping[str, Any]

    @classmethod
    def _of(cls, number: float, figures: Mapping[str, Any]) -> Any:
        planned = cls(number)  # type: ignore[call-arg]
        planned.__setstate__({"figures": figures})
        return planned

    def __getstate__(self) -> dict[str, Any]:
        return {"state_version": STATE_VERSION, "figures": dict(self._figures)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        check_version(self, state.get("state_version", 0))
        vars(self)["_figures"] = MappingProxyType(dict(state["figures"]))

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"a {type(self).__name__} cannot be changed")

    def _document(self, spec: None, for_page: bool) -> Document:
        refuse_spec(self, spec)
        heading, *claims = passing_lines(self._figures, is_search=isinstance(self, int))
        return Document(
            "Plan", [Section(heading, claims=claims, notes=noted(self.notes))], takes_spec=False
        )

    @property
    def n(self) -> int:
        """The number of values."""
        return int(self._figures["n"])

    @property
    def chance(self) -> float:
        """The share of the simulated samples whose interval was within the specification."""
        return float(self._figures["chance"])

    @property
    def error(self) -> float:
        """The standard error of `chance`."""
        return float(self._figures["error"])

    @property
    def notes(self) -> tuple[str, ...]:
        """What a reader should know before trusting it."""
        return tuple(self._figures["notes"])

    def to_dict(self) -> Record:
        """The plan in types that JSON can hold."""
        return make_record(self._figures)

    def to_frame(self) -> "DataFrame":
        """A pandas frame of one row."""
        frame: DataFrame = data_frame([self.to_dict()])
        return frame


@public
class ChanceOfPassing(float, Planned):
    """The chance that a sample passes: a float, with its `error` and a `summary()`."""

    __setattr__ = Planned.__setattr__


@public
class SampleSizeToPass(int, Planned):
    """The values needed to pass: an int, with the `chance` there, its `error` and a `summary()`."""

    __setattr__ = Planned.__setattr__
