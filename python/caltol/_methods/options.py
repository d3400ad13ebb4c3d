"""What all option objects share."""

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING

import numpy as np

from .. import _core
from .._base.stored import Stored
from .._inputs.checks import whole

if TYPE_CHECKING:
    from .._core import Options as Native
else:
    Native = object

__all__ = ["Native", "Options", "native_chain"]


class Options(Stored, ABC):
    """A frozen dataclass that mirrors a C++ struct, and is checked by making that struct."""

    def __post_init__(self) -> None:
        for name, value in list(vars(self).items()):
            if isinstance(value, np.generic | np.ndarray) and value.ndim == 0:
                object.__setattr__(self, name, value.item())
        self._native()

    @abstractmethod
    def _native(self) -> Native: ...


def native_chain(draws: int, burn_in: int) -> Native:
    return _core.options.ChainOptions(whole("draws", draws), whole("burn_in", burn_in))
