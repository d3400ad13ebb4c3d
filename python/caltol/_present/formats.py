"""The stored formats: JSON, and CSV with the same fields."""

import math
from typing import Any

import numpy as np

FORMAT_VERSION = 1


def plain(value: Any) -> Any:
    """A value that JSON can hold: NaN and infinity become None, and an unusual label its text."""
    if isinstance(value, np.ndarray | np.generic):
        value = (value.astype(str) if value.dtype.kind in "mM" else value).tolist()
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, dict):
        return {name: plain(item) for name, item in value.items()}
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if isinstance(value, int | str | None) else str(value)
