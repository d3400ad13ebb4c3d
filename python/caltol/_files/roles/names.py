"""What a column's name says of it. This is the only place that reads a name for its meaning."""

from __future__ import annotations

import functools
import re
from enum import Enum
from typing import NamedTuple

_LIMITS = r"[ul]?lo[dqr]|[mip]?[dqr]l"


class Sense(Enum):
    """Each value is a pattern for whole words of a name. The first that matches counts."""

    UNIT = r"units?|uom|einheit|unit\xe9|unidad|eenheid|unidade"
    NONDETECT = (
        r"(?:non|not|un) ?detect(?:s|ed|ion)?|nd|bdl|bl[do]?[dq]|less ?than|lt|left ?cens\w*"
        rf"|below ?(?:detection|quanti\w+|reporting|{_LIMITS})(?: ?limit)?"
    )
    RUNOUT = r"run ?outs?|right ?cens\w*"
    LIMIT = rf"\w*limits?|lim|{_LIMITS}"
    CENSORED = r"cens?(?:or(?:ed|ing)?)?|cnsr"
    DETECTED = r"detect(?:s|ed|ion)?"
    QUALIFIER = r"qual(?:ifiers?|s)?|remark (?:code|cd)|rmk"
    FLAG = r"flags?"
    EVENT = r"status|event|outcome|fail(?:ed|ure)?|broken?|suspended|dead|died|death|delta"
    REMARK = r"remarks?|comments?|notes?|q"
    NONE = r"(?!)"


FLAG_SENSES = (
    Sense.NONDETECT,
    Sense.RUNOUT,
    Sense.CENSORED,
    Sense.DETECTED,
    Sense.QUALIFIER,
    Sense.FLAG,
)
_PATTERNS = {sense: re.compile(rf"\b(?:{sense.value})\b") for sense in Sense}
_RESULT = r"results?|values?|val|conc|concentration|measure|measurement|reading"
# Words that add nothing to a companion's sense, as in "is_detected" and "LabQualifierCode".
_FILLER = re.compile(
    r"\b(?:is|yn|lab|code|cd|text|ind|indicator|data|default|final|sample|analysis|interpreted|validator|\d+"
    rf"|{_RESULT}|{'|'.join(sense.value for sense in Sense)})\b"
)
_RESULT_NAME = re.compile(rf"\b(?:{_RESULT})\b")
_LIFE_NAME = re.compile(
    r"\b(?:\w*time|age|life|lives|hours?|hrs|days|weeks|months|cycles|reversals|revolutions|miles"
    r"|mileage|km|duration|survival|ttf)\b"
)
_OF_CENSORING = re.compile(
    r"detect(?!or|ive)|censor|\bcens(?!us)|\b(?:is)?nd(?:flag)?\b|runout|\b(?:non|not)?det\b"
    rf"|quantifi|below ?limit|\b(?:is|b|below|under|lt)?(?:{_LIMITS})(?:flag)?\b"
)
_CATEGORY_NAME = re.compile(
    r"\b(?:id|name|lot|batch|product|part|sample|well|site|station|line|tool|machine|operator"
    r"|analyst|supplier|species|sex|group|region|country|month|season)\b"
)
_BOOKKEEPING_NAME = re.compile(
    r"\b(?:id|no|nr|number|index|row|obs|serial|sample|replicate|rep|run|lot|batch|well|site"
    r"|station|year|month|week|day|date|time|depth|dilution|df|lat|lon|long|latitude|longitude"
    r"|cas|code)\b"
)


class Name(NamedTuple):
    sense: Sense
    stem: str  # the letters that are left without the words of its sense: those of its owner
    has_own_words: bool  # whether it says more than its sense: "Pb_flag" does, "lab_flag" not


def letters(name: str) -> str:
    """With its digits, and without case."""
    return re.sub(r"[\W_]+", "", name).casefold()


def _words(name: str) -> str:
    """In lower case and between spaces: PCBCen gives "pcb cen"."""
    spaced = re.sub(r"(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})|[\W_]+", " ", name)
    # Units are often run on, as in RESULTUNITS, and in CDISC's LBSTRESU.
    spaced = re.sub(r"units?\b|(?<=res)u\b", " unit", spaced.casefold())
    return " ".join(spaced.split())


def _without_copy_number(name: str) -> str:
    """pandas, R and others tell repeated names apart as Qual.1, Qual...4 and Qual_2."""
    return re.sub(r"(?<=[^\W\d_])(?:\.+|_| ?\(| |)\d{1,3}\)?$", "", name)


@functools.lru_cache(maxsize=2**16)
def read_name(name: str) -> Name:
    words = _words(_without_copy_number(name))
    if name[:2].lower() == "d_":  # ProUCL writes D_zinc beside zinc, with 1 for a detect
        return Name(Sense.DETECTED, letters(name[2:]), has_own_words=True)
    sense = next((sense for sense in Sense if _PATTERNS[sense].search(words)), Sense.NONE)
    if sense is Sense.NONE:
        return Name(sense, "", has_own_words=True)
    rest = _PATTERNS[sense].sub("", words)
    own_words = letters(_FILLER.sub("", rest))
    return Name(sense, own_words or letters(rest), has_own_words=bool(own_words))


def stems(name: str) -> list[str]:
    """The ways in which a companion's name may hold its owner's, the fullest first."""
    sense = read_name(name).sense
    whole = letters(_PATTERNS[sense].sub("", _words(name)))
    return [stem for stem in dict.fromkeys((whole, read_name(name).stem)) if stem[:1].isalpha()]


def speaks_of_censoring(name: str) -> bool:
    """More freely than `read_name`, since words may be run together, as in NDis1 and isdetected."""
    if read_name(name).sense in (Sense.NONDETECT, Sense.RUNOUT, Sense.CENSORED, Sense.DETECTED):
        return True
    words = _words(re.sub(r"(?<=[A-Z]{2})(?=[a-z])", " ", name))
    return bool(_OF_CENSORING.search(f"{words} {_words(name)}"))


def names_an_age(name: str) -> bool:
    """An age is a life only if no other column is named as one."""
    return names_a_life(name) and not names_a_life(re.sub(r"\bage\b", "", _words(name)))


def names_a_result(name: str) -> bool:
    return bool(_RESULT_NAME.search(_words(name)))


def names_a_life(name: str) -> bool:
    return bool(_LIFE_NAME.search(_words(name)))


def names_a_category(name: str) -> bool:
    """Whether its labels say which thing was measured. A code may be a qualifier, so is not one."""
    return bool(_CATEGORY_NAME.search(_words(name)))


def names_bookkeeping(name: str) -> bool:
    """Whether its numbers say which, where or when, and so are nothing to be flagged."""
    return read_name(name).sense is Sense.LIMIT or bool(_BOOKKEEPING_NAME.search(_words(name)))
