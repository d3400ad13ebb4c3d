"""A method's options as JSON. Only caltol's own option classes are ever made from them."""

from __future__ import annotations

import ast
import dataclasses
import functools
import importlib
from types import SimpleNamespace
from typing import Any

import numpy as np

from .. import _core
from .._methods.method import NAMES, Method
from .._methods.method_text import parse_method
from .._methods.options import Options
from .._methods.own_shapes import each_shape, shape_name
from .._methods.rates import Pivotal
from .._present.records import Record
from .fields import DamagedError, Fields, numbers_as_json


def _option_class(name: str) -> type[Options] | None:
    """The package is asked for it, because the package imports most methods on first use."""
    package = importlib.import_module("caltol")
    kind = getattr(package, name) if name in package.__all__ else None
    return kind if isinstance(kind, type) and issubclass(kind, Options) else None


def _as_json(option: Any) -> Any:
    if isinstance(option, Pivotal) and not isinstance(option.tails, str):
        shapes = zip(each_shape(option.tails), option._tables, strict=True)
        tails = [{"shape": shape_name(own), "quantiles": numbers_as_json(q)} for own, q in shapes]
        return {"class": "Pivotal", "tails": tails}
    if dataclasses.is_dataclass(option):
        names = [field.name for field in dataclasses.fields(option) if field.init]
        own = {name: _as_json(getattr(option, name)) for name in names}
        return {"class": type(option).__name__, **own}
    return list(map(_as_json, option)) if isinstance(option, tuple | list) else option


def _tabulated_shape(fields: Fields) -> SimpleNamespace:
    """A user's distribution, as far as a calibration reads it."""
    levels = np.array(_core.tabulated_levels())
    ppf = functools.partial(np.interp, xp=levels, fp=fields.numbers("quantiles", len(levels)))
    return SimpleNamespace(name=fields.get("shape", str), ppf=ppf)


def _option(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return tuple(map(_option, value))
    if not isinstance(value, dict):
        return value
    fields = Fields(value, "model.method.")
    if "shape" in value:
        return _tabulated_shape(fields)
    if (kind := _option_class(fields.get("class", str))) is None:
        raise fields.damaged("class", "name one of the classes of this caltol's methods")
    return kind(**{name: _option(own) for name, own in value.items() if name != "class"})


def _method(value: Any) -> Method:
    if not isinstance(method := _option(value), Method):
        raise DamagedError(f"{type(method).__name__} is no method")
    return method


def method_record(method: str | Method) -> str | Record:
    """A method's name, or else its class and options."""
    return method if isinstance(method, str) else dict(_as_json(method))


def read_method(model: Fields) -> str | Method:
    stored = model.get("method", str, dict)
    if isinstance(stored, dict):
        return _method(stored)
    if stored not in NAMES:
        raise model.damaged("method", "name one of this caltol's methods")
    return str(stored)


def _call_as_json(node: ast.expr) -> Any:
    if isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and not node.args:
        return {"class": node.func.id} | {
            own.arg: _call_as_json(own.value) for own in node.keywords
        }
    if isinstance(node, ast.Tuple):
        return list(map(_call_as_json, node.elts))
    return ast.literal_eval(node)


def method_from_label(label: str, transform: str | None) -> str | Method:
    """A record with no `model` has only a name, the text of --method, or the text of a call.

    A call is parsed, and never run.
    """
    if label in NAMES:
        return label
    if "(" not in label:
        return parse_method(label, transform)
    try:
        return _method(_call_as_json(ast.parse(label, mode="eval").body))
    except (SyntaxError, ValueError, TypeError):
        raise ValueError(
            f"the method {label!r} cannot be rebuilt from its text; fit the limits again"
        ) from None
