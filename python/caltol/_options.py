"""What all option objects share."""

from typing import Any

import numpy as np


class Options:
    """A frozen dataclass that mirrors a C++ struct, and is checked by making that struct."""

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if isinstance(value, np.generic | np.ndarray) and value.ndim == 0:
                object.__setattr__(self, name, value.item())
        self._native()

    def _native(self) -> Any:
        raise NotImplementedError
