"""What bands and regions share."""

from abc import ABC, abstractmethod
from typing import Any

from .._base.stored import Stored
from .._inputs.arrays import Floats


class StoredModel(Stored, ABC):
    """It holds its C++ object's state, which has its own version, and prints as its summary."""

    _state: Floats

    @abstractmethod
    def summary(self) -> str: ...

    @abstractmethod
    def to_dict(self) -> dict[str, Any]: ...

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, type(self)):
            return NotImplemented
        return self._state.tobytes() == other._state.tobytes() and self.to_dict() == other.to_dict()

    def __hash__(self) -> int:
        return hash(self._state.tobytes())

    def __repr__(self) -> str:
        return self.summary()
