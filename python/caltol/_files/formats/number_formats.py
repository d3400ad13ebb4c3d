"""Excel's number formats, which can show a number as a non-detect: "<"0.00 does."""

from __future__ import annotations

import functools
import operator
import re

from ..columns.cells import is_censored

_LITERAL = re.compile(r'"([^"]*)"|\\(.)|\[[^]]*\]|[_*].|([<>\u2264\u2265])')
_COMPARISONS = {"<=": operator.le, ">=": operator.ge, "<>": operator.ne}
_COMPARISONS |= {"<": operator.lt, ">": operator.gt, "=": operator.eq}


def _shown_by(section: str, value: str) -> str | None:
    """What one section of a number format makes of a value, if that is a non-detect."""
    words = "".join("".join(parts) for parts in _LITERAL.findall(section)).strip()
    has_digits = re.search(r"[0#?]|General", _LITERAL.sub("", section), re.I)
    candidates = (words + value, f"{value} {words}") if has_digits else ()
    return next((text for text in (*candidates, words) if words and is_censored(text)), None)


def _sections(code: str) -> list[str]:
    return re.findall(r'((?:"[^"]*"|\\.|[^;])*)(?:;|$)', code)[:-1][:3] or [code]


@functools.lru_cache(maxsize=1024)
def can_censor(code: str) -> bool:
    return any(_shown_by(section, "1") for section in _sections(code))


def censored_text(code: str, value: float) -> str | None:
    """What the format shows of the value, if that is a censored one."""
    if not can_censor(code):
        return None
    sections = _sections(code)
    conditions = [re.search(r"\[(<=|>=|<>|<|>|=) *([-+.\deE]+)\]", section) for section in sections]
    if not any(conditions):
        index = 1 if value < 0 else 2 if value == 0 else 0
        return _shown_by(sections[index if index < len(sections) else 0], f"{value:.15g}")
    for section, condition in zip(sections, conditions, strict=True):
        if not condition or _COMPARISONS[condition[1]](value, float(condition[2])):
            return _shown_by(section, f"{value:.15g}")
    return None
