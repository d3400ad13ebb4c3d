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


def data_frame(columns: Any, index: Any = None) -> Any:
    """Make a pandas frame."""
    return require("pandas", "frames", "to_frame()").DataFrame(columns, index=index)
