from collections.abc import Callable
from typing import Any, ClassVar, TypeAlias

import numpy as np
from numpy.typing import NDArray

__version__: str

_Floats: TypeAlias = NDArray[np.float64]
_Progress: TypeAlias = Callable[[float], None] | None
# The records, the calibration paths, the union of all notes, and the number of failures.
_Fitted: TypeAlias = tuple[NDArray[Any], list[tuple[_Floats, _Floats, bool]], int, int]
# Each label's code, and the place at which each code first appears.
_Encoded: TypeAlias = tuple[NDArray[np.uint32], NDArray[np.uintp]]

class Side:
    two_sided: ClassVar[Side]
    upper: ClassVar[Side]
    lower: ClassVar[Side]

class Coverage:
    content: ClassVar[Coverage]
    quantile: ClassVar[Coverage]

class NanPolicy:
    raise_: ClassVar[NanPolicy]
    omit: ClassVar[NanPolicy]
    propagate: ClassVar[NanPolicy]

class Request:
    def __init__(
        self,
        content: float,
        confidence: float,
        side: Side,
        coverage: Coverage,
        tails: tuple[float, float] | None,
        support: tuple[float, float],
        nan_policy: NanPolicy,
        seed: int,
        right_censored: bool,
        logarithmic: bool,
    ) -> None: ...

# Any of the C++ option structs, each made from its members in order.
class Options: ...

class _Maker:
    def __call__(self, *members: object) -> Options: ...

class _Makers:
    def __getattr__(self, name: str) -> _Maker: ...

options: _Makers

class Posterior:
    def __init__(self, x: NDArray[Any], tau: float, eta: float, prior: Options, /) -> None: ...
    def pdf(self, q: NDArray[Any], /) -> Any: ...
    def cdf(self, q: NDArray[Any], /) -> Any: ...
    def ppf(self, probability: NDArray[Any], /) -> Any: ...
    def mean(self) -> float: ...
    def sample(self, size: int, seed: int, /) -> _Floats: ...

class JointPosterior:
    def __init__(
        self,
        x: NDArray[Any],
        lower_tau: float,
        upper_tau: float,
        eta: float,
        lower_prior: Options,
        upper_prior: Options,
        /,
    ) -> None: ...
    def pdf(self, lower: NDArray[Any], upper: NDArray[Any], /) -> Any: ...
    def cdf(self, lower: NDArray[Any], upper: NDArray[Any], /) -> Any: ...
    def ppf(self, probability: float, /) -> tuple[float, float]: ...
    def mean(self) -> tuple[float, float]: ...
    def sample(self, size: int, seed: int, /) -> _Floats: ...

def build_info() -> tuple[bool, int, str]: ...
def clear_cache() -> None: ...
def check(request: Request, method: Options, censored: bool, lots: bool, /) -> None: ...
def required_size(request: Request, method: Options, /) -> int: ...
def explain(status: int, n: int, request: Request | None, /) -> str: ...
def blank_records(count: int, /) -> NDArray[Any]: ...
def fit_array(
    values: NDArray[Any],
    censored: NDArray[np.bool_] | None,
    lots: NDArray[np.uint32] | None,
    request: Request,
    method: Options,
    threads: int,
    progress: _Progress,
    /,
) -> _Fitted: ...
def fit_ragged(
    values: _Floats,
    offsets: NDArray[np.uintp],
    censored: NDArray[np.bool_] | None,
    lots: NDArray[np.uint32] | None,
    request: Request,
    method: Options,
    threads: int,
    progress: _Progress,
    /,
) -> _Fitted: ...
def encode_items(items: NDArray[Any], threads: int, /) -> _Encoded: ...
def encode_runs(
    data: NDArray[np.uint8], offsets: NDArray[np.int64], threads: int, /
) -> _Encoded: ...
def group(
    values: NDArray[Any], labels: NDArray[Any], least: int, codes: int, threads: int, /
) -> tuple[_Floats, NDArray[np.uintp]]: ...
def join_cells(lines: bytes, starts: NDArray[Any], sizes: NDArray[Any], /) -> str: ...
def encode_cells(joined: str, as_shapes: bool, /) -> tuple[list[str], NDArray[np.uint32]]: ...
def parse_cells(joined: str, /) -> _Floats: ...
def sample_size(content: float, confidence: float, side: Side, order: int, /) -> int: ...
def achieved_confidence(n: int, content: float, side: Side, order: int, /) -> float: ...
def achieved_content(n: int, confidence: float, side: Side, order: int, /) -> float: ...
def tolerance_factor(
    n: int, content: float, confidence: float, side: Side, coverage: Coverage, /
) -> float: ...
def limit_ranks(n: int, request: Request, /) -> tuple[int, int]: ...
def tabulated_levels() -> list[float]: ...
def family_checks(
    values: NDArray[Any],
    offsets: NDArray[np.uintp],
    censored: NDArray[np.bool_] | None,
    right_censored: bool,
    family: int,
    threads: int,
    /,
) -> NDArray[Any]: ...
def binomial_pmf(k: float, n: float, p: float, /) -> float: ...
def binomial_cdf(k: float, n: float, p: float, /) -> float: ...
def incomplete_gamma(shape: float, x: float, /) -> tuple[float, float]: ...
def incomplete_beta(a: float, b: float, x: float, /) -> float: ...
