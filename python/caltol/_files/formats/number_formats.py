"""What Excel's number formats make of a number: "<"0.00 shows it as a non-detect.

Only plain formats are interpreted. Where one may show something else than its cell holds, and it is
not plain, the cell is refused.
"""

from __future__ import annotations

import functools
import operator
import re

from ..columns.cells import UNSURE, Cell, Percentage, is_censored

_LITERAL = re.compile(r'"([^"]*)"|\\(.)|\[[^]]*\]|[_*].|([<>\u2264\u2265])')
_HAS_DIGITS = re.compile(r"[0#?@]|General", re.I)
_PLAIN = re.compile(r"([#0?,]*[#0?]|)(\.[#0?]*)?(E[+-]0+)? ?%?|General", re.I)
_REMEDY = "save the sheet as CSV, which keeps what is shown"
_COMPARISONS = {"<=": operator.le, ">=": operator.ge, "<>": operator.ne}
_COMPARISONS |= {"<": operator.lt, ">": operator.gt, "=": operator.eq}


def _sections(code: str) -> list[str]:
    return re.findall(r'((?:"[^"]*"|\\.|[^;])*)(?:;|$)', code)[:-1][:3] or [code]


def _words(section: str) -> str:
    return "".join("".join(parts) for parts in _LITERAL.findall(section)).strip()


def _placeholders(section: str) -> str:
    return _LITERAL.sub("", section).strip()


def _with_number(words: str, number: str) -> str | None:
    """The words with the number, if together they are a censored value."""
    return next((text for text in (words + number, f"{number} {words}") if is_censored(text)), None)


@functools.lru_cache(maxsize=1024)
def can_censor(code: str) -> bool:
    words = filter(None, map(_words, _sections(code)))
    return any(is_censored(own) or _with_number(own, "1") for own in words)


@functools.lru_cache(maxsize=1024)
def _may_mislead(code: str) -> bool:
    """False for a format that only lays out the number that its cell holds."""
    sections = _sections(code)
    hides_numbers = any(not _HAS_DIGITS.search(_placeholders(own)) for own in sections)
    return can_censor(code) or hides_numbers or any("%" in _placeholders(own) for own in sections)


def _section_for(code: str, value: float) -> tuple[str, float] | None:
    """The section that shows the value, and the number that it shows; None if that is unsure."""
    sections = _sections(code)
    conditions = [re.search(r"\[(<=|>=|<>|<|>|=) *([-+.\deE]+)\]", section) for section in sections]
    if not any(conditions):
        if value < 0 and len(sections) > 1:  # the section for negative numbers shows no sign
            return sections[1], -value
        return sections[2 if value == 0 and len(sections) > 2 else 0], value
    for section, condition in zip(sections, conditions, strict=True):
        if not condition or _COMPARISONS[condition[1]](value, float(condition[2])):
            return None if value < 0 and can_censor(section) else (section, value)
    return None


def as_shown(code: str, value: float) -> Cell:
    """The cell that holds this number under this format."""
    if not _may_mislead(code):
        return value
    unsure = (
        f"{UNSURE}has a number format that may show something else than the cell holds; {_REMEDY}"
    )
    if (found := _section_for(code, value)) is None:
        return unsure
    section, shown = found
    words, placeholders = _words(section), _placeholders(section)
    if not _HAS_DIGITS.search(placeholders):  # it shows only its words
        if is_censored(words):
            return words
        return value if value == 0 and (words or placeholders) in ("", "-") else unsure
    if words and (censored := _with_number(words, f"{shown:.15g}")):
        return censored if _PLAIN.fullmatch(placeholders) else unsure
    if is_censored(words):
        return unsure
    return Percentage(value) if "%" in placeholders else value
