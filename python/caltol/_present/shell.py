"""Arguments and commands that a user can paste into this platform's shell."""

from __future__ import annotations

import re
import shlex
import sys
from collections.abc import Iterable

from .text import printable

_ON_WINDOWS = sys.platform == "win32"
_PLAIN_ON_WINDOWS = re.compile(r"[\w./\\:=+-]+")


def quoted(word: str) -> str:
    """Always in quotes. Those are double on Windows, where cmd takes single ones for letters."""
    word = printable(word)
    if _ON_WINDOWS:
        # Backslashes before a quote would escape it, unless they are doubled.
        return '"' + re.sub(r'(\\+)("|\Z)', r"\1\1\2", word).replace('"', '""') + '"'
    safe = shlex.quote(word)
    return f"'{word}'" if safe == word else safe


def command_line(words: Iterable[str]) -> str:
    """With quotes only where they are needed."""
    if _ON_WINDOWS:
        return " ".join(
            word if _PLAIN_ON_WINDOWS.fullmatch(word) else quoted(word) for word in words
        )
    return shlex.join(words)
