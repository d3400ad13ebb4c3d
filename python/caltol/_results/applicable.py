"""Limits that can be saved, and applied to new values."""

import os
from abc import abstractmethod
from typing import TYPE_CHECKING, Any

from .._inputs.sample_index import ONE_SAMPLE, SampleIndex
from .result import Result

if TYPE_CHECKING:
    from .._present.applied_text import LimitsWords


class Applicable(Result):
    """What intervals, bands and regions share."""

    @abstractmethod
    def _words(self) -> "LimitsWords": ...

    @abstractmethod
    def _with_unit(self, unit: Any) -> "Applicable":
        """A copy that has the argument `unit` of `save`."""

    @property
    def _index(self) -> SampleIndex:
        return ONE_SAMPLE

    def save(self, path: str | os.PathLike[str], *, unit: Any = None) -> None:
        """Write the limits as JSON, which `caltol.load` and ``caltol apply`` open.

        The file has none of the data, and is written whole or not at all. `unit` is that of the
        values, as text or as a dict by column; ``caltol apply`` refuses a file in another.
        """
        from .._saved.files import write_record

        write_record((self if unit is None else self._with_unit(unit)).to_dict(), path)
