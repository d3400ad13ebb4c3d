"""What the results that are mappings share."""

from abc import abstractmethod
from collections.abc import Iterator, Mapping
from typing import TypeVar

from .._base.stored import Stored

Value = TypeVar("Value")


class StoredMapping(Stored, Mapping[str, Value]):
    """A frozen mapping that prints as its summary."""

    @abstractmethod
    def _entries(self) -> Mapping[str, Value]: ...

    @abstractmethod
    def summary(self) -> str: ...

    def __getitem__(self, name: str) -> Value:
        return self._entries()[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._entries())

    def __len__(self) -> int:
        return len(self._entries())

    def __repr__(self) -> str:
        return self.summary()
