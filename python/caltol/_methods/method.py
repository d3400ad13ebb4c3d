"""What a method must say of itself, and how one is found by name."""

import dataclasses
import functools
import importlib
from abc import abstractmethod
from collections.abc import Iterable, Mapping
from types import MappingProxyType
from typing import NamedTuple, TypeAlias

from .. import _core
from .._inputs.checks import choice
from .._inputs.request import Request
from .options import Native, Options

UNCALIBRATED = "its confidence is a posterior probability, and its true coverage can be far lower."


class Claim(NamedTuple):
    """What a method is, and what its confidence rests on."""

    title: str
    brief: str  # the assumption, for a table
    assumption: str
    caveat: str = ""  # why the confidence is only nominal, if it is
    exact: bool = False  # the limits are Wilks's, whose confidence is known exactly
    notes: Mapping[int, str] = MappingProxyType({})  # the method's own words for a note
    lots: str = ""  # what the method assumes of the tails of lot effects, if it takes lots
    family: str = ""  # the family that the method assumes, if the data can be checked against it
    parameters: tuple[str, ...] = ()  # the names of caltol::Interval::parameters

    def of_logs(self) -> "Claim":
        """The claim under the log transform, which leaves an order statistic as it is."""
        if self.exact:
            return self
        return self._replace(
            title=f"{self.title}, on the logarithms",
            brief=f"of the logs: {self.brief}",
            assumption=f"positive values; of their logarithms, {self.assumption}",
        )


DISTRIBUTION_FREE = Claim(
    "Wilks order statistics",
    "nothing about the shape",
    "nothing about its shape (it is distribution-free)",
    exact=True,
)


class Method(Options):
    """A way to find limits. Its ranges, least size and cost are with its C++ procedure."""

    @abstractmethod
    def _claim(self) -> Claim: ...

    def _check(self, request: Request) -> None:
        """Raises if the method cannot answer the request, for a cause that C++ cannot see."""

    def _too_slow(self, values: int) -> str:
        """Why `compare` skips the method on this many values unless it is named; usually empty."""
        return ""

    @property
    def _is_slow(self) -> bool:
        """Whether one sample takes so long that a simulation should have few."""
        return not (
            self._is_pivotal
            or self._claim().exact
            or self._claim().family in ("normal", "lognormal", "gamma")
        )

    @property
    def _is_pivotal(self) -> bool:
        """Whether each end has a learning rate of its own, from one calibration for all samples."""
        return False

    @property
    def _estimates_confidence(self) -> bool:
        """Whether the core's achieved confidence is a calibration's estimate, and not exact."""
        return False


Methods: TypeAlias = str | Method | Iterable[str | Method] | Mapping[str, str | Method]

# Each method's name, in the order of tables, and the module that registers it when it is loaded.
_MODULES = {
    "gibbs": "gibbs",
    "gibbs-bootstrap": "gibbs",
    "wilks": "order_statistics",
    "young-mathew": "order_statistics",
    "normal": "normal",
    "lognormal": "normal",
    "gamma": "positive",
    "weibull": "positive",
    "hanson-koopmans": "order_statistics",
    "bqr-al": "laplace",
    "ext-al": "laplace",
}
NAMES = tuple(_MODULES)


class _Named(NamedTuple):
    method: Method
    on_logs: Method
    is_compared: bool


_registered: dict[str, _Named] = {}


def register(
    name: str, method: Method, *, compared: bool = True, on_logs: Method | None = None
) -> None:
    """Gives a method its name.

    `compare` runs it unasked if it is `compared`. With the log transform, the name means `on_logs`.
    """
    _registered[name] = _Named(method, on_logs or method, compared)


def _named(name: str) -> _Named:
    if name not in _registered:
        importlib.import_module(f".{_MODULES[name]}", __package__)
    return _registered[name]


def is_compared(name: str) -> bool:
    return _named(name).is_compared


def resolve(method: str | Method, transform: str | None = None) -> Method:
    if isinstance(method, str):
        named = _named(choice("method", method, NAMES))
        return named.on_logs if transform else named.method
    if not isinstance(method, Method):
        raise TypeError(
            f"method must be a method object, such as Wilks(), or one of "
            f"{', '.join(map(repr, NAMES))}; got {method!r}"
        )
    return method


def _call_text(options: object) -> str:
    """Like repr, without the arguments that are at their defaults."""
    if text := getattr(options, "_text", ""):
        return str(text)
    if isinstance(options, tuple) and len(options) > 4:
        return f"({options[0]!r}, ..., {options[-1]!r})"
    if not dataclasses.is_dataclass(options):
        return repr(options)
    given = (
        f"{field.name}={_call_text(getattr(options, field.name))}"
        for field in dataclasses.fields(options)
        if field.init and getattr(options, field.name) != field.default
    )
    return f"{type(options).__name__}({', '.join(given)})"


def label(method: str | Method, transform: str | None = None) -> str:
    """The method's name or, if it has none, the call that makes it."""
    options = resolve(method, transform)
    names = (name for name in NAMES if resolve(name, transform) == options)
    return next(names, None) or _call_text(options)


def claim_of(method: str | Method, transform: str | None) -> Claim:
    claim = resolve(method, transform)._claim()
    return claim.of_logs() if transform else claim


@functools.lru_cache(maxsize=256)
def _checked_native(method: Method, request: Request) -> Native:
    native = method._native()
    method._check(request)
    _core.check(request.native(), native, request.censoring is not None, request.in_lots)
    return native


def native_method(method: str | Method, request: Request) -> Native:
    """The C++ options; raises ValueError if the method cannot answer the request."""
    return _checked_native(resolve(method, request.transform), request)


def required_size(method: str | Method, request: Request) -> int:
    return _core.required_size(request.native(), native_method(method, request))


def label_methods(methods: Methods, request: Request) -> dict[str, str | Method]:
    """Methods by label, each checked against the request."""
    labelled: dict[str, str | Method]
    if isinstance(methods, Mapping):
        labelled = dict(methods)
    else:
        is_one = isinstance(methods, str) or not isinstance(methods, Iterable)
        listed: list[str | Method] = [methods] if is_one else list(methods)  # type: ignore[list-item, arg-type]
        labelled = {label(method, request.transform): method for method in listed}
        if len(labelled) < len(listed):
            raise ValueError("methods has two with the same label; give a dict of label: method")
    if not labelled:
        raise ValueError("methods must name at least one method")
    for method in labelled.values():
        native_method(method, request)
    return labelled
