"""Optional dependencies."""

import importlib
from typing import Any


class MissingExtraError(ImportError):
    """An optional dependency is not installed."""


def require(module: str, extra: str, purpose: str) -> Any:
    """Import `module`, or say which extra provides it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise MissingExtraError(
            f"{purpose} needs {module.partition('.')[0]}, from the extra caltol[{extra}]: "
            f"in caltol's source folder, run pip install '.[{extra}]'"
        ) from error


def data_frame(columns: Any, index: Any = None, levels: tuple[Any, ...] | None = None) -> Any:
    """Make a pandas frame. With the names of `levels`, the index holds a tuple for each row."""
    pandas = require("pandas", "frames", "to_frame()")
    if levels is not None:
        index = pandas.MultiIndex.from_tuples(index, names=levels)
        index = index if len(levels) > 1 else index.get_level_values(0)
    return pandas.DataFrame(columns, index=index)
