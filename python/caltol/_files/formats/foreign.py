"""Formats that are recognised but not read, and how to export from them."""

from __future__ import annotations

import re
from typing import NamedTuple

from ..options import FileError


class _Format(NamedTuple):
    start: bytes  # a pattern
    name: str
    remedy: str


_FROM_SAS = "export it as CSV, as PROC EXPORT with DBMS=CSV does"
_FROM_SPSS = "export it as CSV or Excel, with File > Export or SAVE TRANSLATE /TYPE=CSV"
_FORMATS = (
    _Format(rb"\0{12}\xc2\xea\x81\x60", "a SAS data set", _FROM_SAS),
    _Format(rb"HEADER RECORD\*{7}LIB|\*\*COMPRESSED\*\*", "a SAS transport file", _FROM_SAS),
    _Format(rb"\$FL[23]@\(#\)", "an SPSS data file", _FROM_SPSS),
    _Format(rb".{0,200}SPSS PORT FILE", "an SPSS portable file", _FROM_SPSS),
    # Before Stata 13, a file starts with its version, its byte order, a 1 and a 0.
    _Format(
        rb"<stata_dta>|[\x66-\x73][\0-\2]\x01\0",
        "a Stata data set",
        "export it as CSV, with the command export delimited",
    ),
    _Format(rb"RD[XA][23]\n|X\n\0\0\0[\2\3]", "R's own data", "export it as CSV, with write.csv"),
    _Format(
        rb"\x1f\x8b\x08|BZh\d1AY&SY|\xfd7zXZ\0|\x28\xb5\x2f\xfd",
        "compressed",
        "unpack it, or if it is R's .rds or .RData, export it as CSV with write.csv",
    ),
)


def refuse_foreign(data: bytes) -> None:
    for start, name, remedy in _FORMATS:
        if re.match(start, data, re.S):
            raise FileError(f"the file is {name}, which caltol does not read; {remedy}")
