"""A progress bar on standard error, shown only on a terminal and only once work has run long."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_DELAY = 0.3
_CELLS = 30


@contextmanager
def progress_bar(title: str) -> Iterator[Callable[[float], None]]:
    """Yield a function that takes the share done. The bar is wiped at the end."""
    stream = sys.stderr
    visible = stream is not None and stream.isatty()
    start = time.monotonic()
    shown = ""

    def update(share: float) -> None:
        nonlocal shown
        elapsed = time.monotonic() - start
        if not visible or elapsed < _DELAY:
            return
        line = f"{title} [{'#' * int(share * _CELLS):<{_CELLS}}] {share:4.0%} {elapsed:.0f} s"
        if line != shown:
            shown = line
            print(f"\r{line}", end="", file=stream, flush=True)

    try:
        yield update
    finally:
        if shown:
            print(f"\r{' ' * len(shown)}\r", end="", file=stream, flush=True)
