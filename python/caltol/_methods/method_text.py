"""A method with options, from text such as gibbs:tails=light."""

from __future__ import annotations

import dataclasses
from typing import Any

from .._inputs.checks import choice
from .method import NAMES, Method, resolve
from .rates import Bootstrap, Pivotal, RobbinsMonro

_WORDS: dict[str, object] = {
    "true": True,
    "false": False,
    "none": None,
    "pivotal": Pivotal(),
    "bootstrap": Bootstrap(),
    "robbins-monro": RobbinsMonro(),
}


def _value(text: str) -> object:
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            continue
    return _WORDS.get(text.lower(), text)


def _with(options: Any, given: dict[str, object], known: list[str]) -> Any:
    """Takes its own keys from `given`, and passes the rest to the option objects inside it."""
    changes = {}
    for field in dataclasses.fields(options):
        known.append(field.name)
        value = given.pop(field.name, getattr(options, field.name))
        changes[field.name] = (
            _with(value, given, known) if dataclasses.is_dataclass(value) else value
        )
    return dataclasses.replace(options, **changes)


def parse_method(text: str, transform: str | None = None) -> Method:
    name, _, rest = text.partition(":")
    method = resolve(choice("--method", name, NAMES), transform)
    given: dict[str, object] = {}
    for option in rest.split(",") if rest else ():
        key, equals, value = (part.strip() for part in option.partition("="))
        key = key.replace("-", "_")
        if not equals or key in given:
            raise ValueError(
                f"--method {text}: give each option once, as key=value; got {option!r}"
            )
        given[key] = _value(value)
    known: list[str] = []
    try:
        chosen: Method = _with(method, given, known)
    except (TypeError, ValueError) as error:
        raise ValueError(f"--method {text}: {error}") from None
    if given:
        has = f"its options are {', '.join(known)}" if known else "it has none"
        raise ValueError(f"--method {text}: there is no option {next(iter(given))!r}; {has}")
    return chosen
