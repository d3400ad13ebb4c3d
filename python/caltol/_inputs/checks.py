"""Checks on the types of arguments. Their ranges are checked once, in C++."""

from __future__ import annotations

import math
import numbers
import operator
from collections.abc import Iterable
from typing import Any, TypeAlias

import numpy as np

Seed: TypeAlias = "int | np.integer[Any] | np.random.Generator | None"
Bounds: TypeAlias = tuple[float | None, float | None]


def number(name: str, value: object) -> float:
    if type(value) is float:
        return value
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
    if isinstance(value, np.float32):  # as it prints: 10.1, not 10.100000381
        return float(str(value))
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a number; got {value!r}")
    return float(value)


def whole(name: str, value: Any, least: int = 0, most: int = 2**63 - 1) -> int:
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise TypeError(f"{name} must be a whole number; got {value!r}")
    integer = operator.index(value)
    if not least <= integer <= most:
        bound = f"at least {least}" if integer < least else f"at most {most:,}"
        raise ValueError(f"{name} must be {bound}; got {integer}")
    return integer


def flag(name: str, value: object) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise TypeError(f"{name} must be True or False; got {value!r}")
    return bool(value)


def choice(name: str, value: object, valid: Iterable[str]) -> str:
    if not isinstance(value, str) or value not in valid:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, valid))}; got {value!r}")
    return value


def member(name: str, value: object, enumeration: Any) -> Any:
    """The member of a compiled enumeration that `value` names."""
    return getattr(enumeration, choice(name, value, enumeration.__members__))


def two(name: str, value: Any) -> tuple[object, object]:
    if isinstance(value, str) or not hasattr(value, "__len__") or len(value) != 2:
        raise TypeError(f"{name} must be a pair; got {value!r}")
    first, second = value
    return first, second


def pair(name: str, value: object) -> tuple[float, float]:
    first, second = two(name, value)
    return number(f"each of {name}", first), number(f"each of {name}", second)


def bounds(name: str, value: object) -> tuple[float, float]:
    """A range in which None stands for an open end."""
    low, high = two(name, value)
    low, high = pair(name, (-math.inf if low is None else low, math.inf if high is None else high))
    if not low < high:
        raise ValueError(f"{name} must be a low bound and a higher one; got {low} and {high}")
    return low, high


def seed_value(seed: Seed) -> int:
    if type(seed) is int and 0 <= seed < 2**64:
        return seed
    if seed is None or isinstance(seed, np.random.Generator):
        return int(np.random.default_rng(seed).integers(2**64, dtype=np.uint64))
    if isinstance(seed, bool) or not isinstance(seed, numbers.Integral):
        raise TypeError(f"seed must be an int, a numpy Generator or None; got {seed!r}")
    if whole("seed", seed, most=2**1024) < 2**64:
        return int(seed)
    return seed_value(np.random.default_rng(seed))


def thread_count(threads: int | None) -> int:
    """The C++ convention: 0 for OpenMP's own setting."""
    return 0 if threads is None else whole("threads", threads, 1, 1024)
