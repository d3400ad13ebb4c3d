"""Progress bars on standard error, shown only on a terminal and only once work has run long."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import ClassVar, TextIO

_DELAY = 0.3
_CELLS = 30


def _is_terminal(stream: TextIO | None) -> bool:
    try:
        return stream is not None and stream.isatty()
    except (AttributeError, ValueError):  # it is a logger's stand-in, or is closed
        return False


class Bar:
    """Bars share one line, which belongs to the newest."""

    _open: ClassVar[list[Bar]] = []

    def __init__(self, title: str, elapsed: float = 0) -> None:
        self._title, self._start, self._line = title, time.monotonic() - elapsed, ""
        self._stream = sys.stderr
        self._is_visible = _is_terminal(self._stream)
        if self._open:
            self._open[-1]._wipe()
        self._open.append(self)

    def update(self, share: float) -> None:
        elapsed = time.monotonic() - self._start
        if not self._is_visible or elapsed < _DELAY or self._open[-1] is not self:
            return
        filled = "#" * int(share * _CELLS)
        line = f"{self._title} [{filled:<{_CELLS}}] {share:4.0%} {elapsed:.0f} s"
        if line != self._line:
            self._line = line
            print(f"\r{line}", end="", file=self._stream, flush=True)

    def _wipe(self) -> None:
        if self._line:
            print(f"\r{' ' * len(self._line)}\r", end="", file=self._stream, flush=True)
        self._line = ""

    def close(self) -> None:
        self._open.remove(self)
        self._wipe()


class CalibrationBar(Bar):
    """The core opens this in a first call that has run long, and closes it.

    A call may need several simulations, and does not know how many. The core gives the share of
    the present one, so the bar starts again for each, and numbers them.
    """

    def __init__(self, elapsed: float) -> None:
        super().__init__("calibrating", elapsed)
        self._part, self._share = 1, 0.0

    def update(self, share: float) -> None:
        if share < self._share / 2:  # a smaller fall is between the loops of one simulation
            self._part, self._share = self._part + 1, 0.0
            self._title = f"calibrating, part {self._part}"
        self._share = max(self._share, share)
        super().update(self._share)


@contextmanager
def progress_bar(title: str) -> Iterator[Callable[[float], None]]:
    """Yield a function that takes the share done. The bar is wiped at the end."""
    bar = Bar(title)
    try:
        yield bar.update
    finally:
        bar.close()
