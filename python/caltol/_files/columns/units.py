"""Units of measurement, as cells spell them."""

from __future__ import annotations

import re

from .cells import Cell, is_entry
from .labels import folded

_BASE = (
    r"(mc|[pnu\u03bcmcdkMG])?(g|l|m|s|mol|eq|pa|n|j|w|v|a|hz|ohms?|\u03c9|bq|ci|sv|gy|i?u|cfu|mpn|kat|mhos?)"
    r"|pp[mbt]v?|lbs?|lbf|oz|[pkm]si|in|ft|mils?|mm ?hg|m?bar|atm|ntu|su|%|percent|pct"
    r"|h|hrs?|hours?|mins?|minutes?|secs?|seconds?|d|days?|wks?|weeks?|months?|yrs?|years?|cycles"
    r"|(micro|milli|centi|kilo)?(grams?|met(er|re)s?|lit(er|re)s?)|inch(es)?|feet|miles?|pounds?"
    r"|(\xb0|deg ?)[cfk]|cells|copies"
)
_TERM = rf"(\d+ ?)?({_BASE})(\^?[23\xb2\xb3])?"
_UNIT = re.compile(
    rf"({_TERM}|10[*^]\d+)( ?[/*\xb7] ?{_TERM})*( (dry|wet|as \w+|[vw]/[vw]))?", re.I
)
_SYNONYMS = {
    "s": "secs?|seconds?",
    "min": "mins|minutes?",
    "h": "hrs?|hours?",
    "d": "days?",
    "wk": "wks|weeks?",
    "mo": "months?",
    "yr": "yrs|years?",
    "%": "percent|pct",
}


def is_unit(text: str, alone: bool = False) -> bool:
    """One letter could be any label, unless it stands `alone` where a number should."""
    return (alone or len(text) > 1 or text == "%") and bool(_UNIT.fullmatch(folded(text)))


def stated_unit(cell: Cell) -> str:
    """The unit in a cell that stands where a number should, as mA or [mA]; else nothing."""
    if not isinstance(cell, str) or is_entry(cell):
        return ""
    if bracketed := re.fullmatch(r"\[(.{1,20})\]|\((.{1,20})\)", cell):
        inside = (bracketed[1] or bracketed[2]).strip()
        if is_unit(inside, alone=True) or (bracketed[1] and not is_entry(inside)):
            return inside
    return cell if is_unit(cell, alone=True) else ""


def unit_key(text: str) -> str:
    """The same for all spellings of a unit. Case is a matter of style, but for milli and mega."""
    text = folded(text).replace("\u03bc", "u").replace("mcg", "ug").replace(" ", "")
    if re.fullmatch("[mM](Pa|Ohm|\u03a9|Hz|W|N|J)", text):
        return text[0] + text[1:].lower()
    text = text.lower()
    return next((key for key, others in _SYNONYMS.items() if re.fullmatch(others, text)), text)
