"""What all option objects share."""

from typing import Any


class Options:
    """A frozen dataclass that mirrors a C++ struct, and is checked by making that struct."""

    def __post_init__(self) -> None:
        self._native()

    def _native(self) -> Any:
        raise NotImplementedError
