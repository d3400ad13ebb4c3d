"""The command line. Exit status: 0 done, 1 an interval is outside --spec, 2 bad input or usage."""

from __future__ import annotations

import io
import os
import sys
from collections.abc import Sequence

from .._base.errors import CalibrationError
from .._base.optional import MissingExtraError
from .commands import BAD_INPUT, run
from .parser import make_parser


def main(arguments: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        status = run(make_parser().parse_args(arguments))
        sys.stdout.flush()
    except KeyboardInterrupt:
        print("caltol: interrupted", file=sys.stderr)
        return 130
    except BrokenPipeError:  # the reader, such as head, has left; Python must not flush again
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except (ValueError, CalibrationError, MissingExtraError, OSError, MemoryError) as error:
        text = "there is not enough memory" if isinstance(error, MemoryError) else str(error)
        print(f"caltol: error: {text}", file=sys.stderr)
        return BAD_INPUT
    return status
