"""From a text file's bytes to UTF-8."""

from __future__ import annotations

import codecs
import contextlib
import re

import numpy as np

from ..._present.hints import mention
from ..options import NO_DELIMITER, FileError

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_TEXT = bytes([*range(9, 14), 27, *range(32, 256)])
_BYTES_FOR_A_STRAY_CONTROL = 10_000  # pasted remarks have a few, and binary files one in ten
_OTHER_PAGES = {
    "cp1251": "Cyrillic",
    "gb18030": "simplified Chinese",
    "cp950": "traditional Chinese",
    "cp932": "Japanese",
    "cp949": "Korean",
    "cp1250": "Central European",
}

# Other code pages, read as Windows-1252, give what Western text does not have.
_UPPER, _LOWER = "\xc0-\xd6\xd8-\xde\u0152\u0160\u017d", "\xdf-\xf6\xf8-\xff\u0153\u0161\u017e"
_LETTER = _UPPER + _LOWER
_NOT_WESTERN = (
    "[\ufffd\u0192\u2020\u2021\u02c6\u02dc\xa4\xa6\xa8\xac\xaf\xb6\xb8]"  # signs that are not used
    f"|[{_LETTER}]{{3}}|[^\0-\x7f\xa0]{{4}}"  # long runs
    f"|(?<![A-Za-z])[{_LETTER}]{{2}}(?![A-Za-z])"  # words with no plain letter
    "|^[^A-Za-z]*[^\0-\x7f\xa0]{2}[^A-Za-z]*$"
    f"|[a-z{_LOWER}][{_UPPER}][{_LETTER}]|[{_LOWER}][{_UPPER}]|[A-Z][{_UPPER}][{_LOWER}]"  # cases
    f"|[{_LETTER}][\xa1-\xa3\xa5\xa7\xb0-\xb5\xb7\xb9\xbc-\xbf\xd7\xf7]"  # signs inside words
    f"|[\xa2\xa3\xa5\xa7\xa9\xaa\xae\xb0-\xb4\xb7\xb9-\xbe\xd7\xf7][{_LETTER}]"
    "|[\xa1-\xaa\xac-\xbf]{2}(?<![\xb0\xb1]\xb5)(?<!\xb2\xb7)(?<!\xb3\xb7)"
    "|[a-z][\xb3\xb9\xbc-\xbf][a-z]|[\u201a\u2030\u2039\u203a\u2022][A-Za-z\x80-\xff]"
)


def _western(data: bytes) -> str:
    text = data.decode("cp1252", errors="replace")
    words = re.findall(r'[^\s,;|"]*[^\0-\x7f][^\s,;|"]*', "\n".join(_lines_beyond_ascii(text)))
    odd = next((word for word in words if re.search(_NOT_WESTERN, word)), None)
    alone = sorted({word for word in words if re.fullmatch(f"[{_LETTER}][-_]?\\d*", word)})
    if odd is None and len({word[0] for word in alone}) < 3 and "\ufffd" not in text:
        return text
    start = max(0, text.find(odd or (alone[0] if alone else "\ufffd")))
    word = re.split(rb'[\s,;"]', data[start : start + 24])[0]
    readings = []
    for page, language in _OTHER_PAGES.items():
        with contextlib.suppress(UnicodeError):
            reading = codecs.getincrementaldecoder(page)().decode(word)
            if reading:
                readings.append(f"{page} ({language}) gives {reading!r}")
    raise FileError(
        f"the file is not UTF-8, and row {text.count(chr(10), 0, start) + 1} does not look like "
        f"Windows-1252 (cp1252); {_remedy()}. {'; '.join(readings)}"
    )


def _remedy() -> str:
    return mention("name its {}", "--encoding") or "save it as UTF-8"


def _lines_beyond_ascii(text: str) -> list[str]:
    """From all through the file; a long one repeats its labels."""
    step = max(2**16, len(text) // 64)
    parts = (text[start : start + 2**16].splitlines() for start in range(0, len(text), step))
    return [line[:1000] for lines in parts for line in lines if not line.isascii()][:20_000]


def as_utf8(data: bytes, encoding: str | None, notes: list[str]) -> bytes:
    marked = (name for mark, name in _BYTE_ORDER_MARKS.items() if data.startswith(mark))
    encoding = encoding or next(marked, None)
    start = data[:4096]
    if not encoding and start.count(0) > len(start) / 4:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    if encoding or not data.isascii():
        try:
            text = data.decode(encoding or "utf-8")
        except LookupError:
            raise FileError(f"--encoding names no known encoding: {encoding!r}") from None
        except UnicodeError:
            if encoding:
                raise FileError(f"the file is not valid {encoding}; {_remedy()}") from None
            _check_is_text(data)
            text = _western(data)
            override = mention("; {} overrides", "--encoding")
            notes.append(f"The file is not UTF-8, and was read as Windows-1252{override}.")
        data = text.replace("\ufeff", "").encode(errors="replace")
    _check_is_text(data)
    return data.rstrip(b"\x1a")


def _has_controls(data: bytes) -> bool:
    """Other than those of white space. It is several times faster than listing them."""
    codes, block = np.frombuffer(data, np.uint8), 2**18
    parts = (codes[start : start + block] for start in range(0, len(codes), block))
    return any(part.min() < 9 or (part - np.uint8(14)).min() < 32 - 14 for part in parts)


def _check_is_text(data: bytes) -> None:
    if not _has_controls(data):
        return
    controls = data.rstrip(b"\x1a").translate(None, _TEXT)
    is_stray = len(controls) * _BYTES_FOR_A_STRAY_CONTROL <= len(data)
    if not is_stray or b"\0" in controls or NO_DELIMITER.encode() in controls:
        raise FileError(f"the file is neither text nor a workbook; if it is text, {_remedy()}")
    if b"\x1b" in data and b"\x1b$" in data:
        raise FileError(f"the file has the escapes of ISO 2022 text; {_remedy()}")
