from collections.abc import Callable
from typing import Any, ClassVar, TypeAlias

import numpy as np
from numpy.typing import NDArray

__version__: str

_Floats: TypeAlias = NDArray[np.float64]
_Progress: TypeAlias = Callable[[float], None] | None
# The records, the calibration paths, the union of all notes, and the number of failures.
_Fitted: TypeAlias = tuple[NDArray[Any], list[tuple[_Floats, _Floats, bool]], int, int]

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

class TailWeight: ...
class QuantileMethod: ...
class Sampler: ...
class Interpolation: ...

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
    ) -> None: ...

class ChainOptions:
    def __init__(self, draws: int, burn_in: int, /) -> None: ...

class FlatPrior: ...

class NormalPrior:
    def __init__(self, mean: float, sd: float, /) -> None: ...

class UniformPrior:
    def __init__(self, low: float, high: float, /) -> None: ...

Prior: TypeAlias = FlatPrior | NormalPrior | UniformPrior

class Pivotal:
    def __init__(self, tails: TailWeight, /) -> None: ...

class Bootstrap:
    def __init__(self, resamples: int, quantile_method: QuantileMethod, /) -> None: ...

class RobbinsMonro:
    def __init__(
        self, start: float | None, gain: float, decay: float, iterations: int, resamples: int, /
    ) -> None: ...

class GridSearch:
    def __init__(self, etas: list[float], resamples: int, /) -> None: ...

class Gibbs:
    def __init__(
        self,
        eta: Pivotal | Bootstrap | RobbinsMonro | GridSearch | float,
        sampler: Sampler,
        chain: ChainOptions,
        prior: Prior,
        upper_prior: Prior,
        /,
    ) -> None: ...

class Wilks:
    def __init__(self, strict: bool, /) -> None: ...

class YoungMathew:
    def __init__(self, variant: Interpolation, /) -> None: ...

class BqrAl:
    def __init__(self, sandwich: bool, sigma: float, prior: NormalPrior, /) -> None: ...

class ExtAl:
    def __init__(
        self, chain: ChainOptions, prior_variance: float, sigma_shape: float, sigma_scale: float, /
    ) -> None: ...

class NormalTheory:
    def __init__(self, factor: Callable[[int], float], logarithmic: bool, /) -> None: ...

class HansonKoopmans:
    def __init__(self, rank: int | None, /) -> None: ...

Method: TypeAlias = Gibbs | Wilks | YoungMathew | BqrAl | ExtAl | NormalTheory | HansonKoopmans

class Posterior:
    def __init__(self, x: NDArray[Any], tau: float, eta: float, prior: Prior, /) -> None: ...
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
        lower_prior: Prior,
        upper_prior: Prior,
        /,
    ) -> None: ...
    def pdf(self, lower: NDArray[Any], upper: NDArray[Any], /) -> Any: ...
    def cdf(self, lower: NDArray[Any], upper: NDArray[Any], /) -> Any: ...
    def ppf(self, probability: float, /) -> tuple[float, float]: ...
    def mean(self) -> tuple[float, float]: ...
    def sample(self, size: int, seed: int, /) -> _Floats: ...

def build_info() -> tuple[bool, int, str]: ...
def clear_cache() -> None: ...
def check(request: Request, method: Method, /) -> None: ...
def required_size(request: Request, method: Method, /) -> int: ...
def explain(status: int, n: int, request: Request, /) -> str: ...
def fit_array(
    values: NDArray[Any],
    request: Request,
    method: Method,
    threads: int,
    with_paths: bool,
    progress: _Progress,
    /,
) -> _Fitted: ...
def fit_ragged(
    values: _Floats,
    offsets: NDArray[np.uintp],
    request: Request,
    method: Method,
    threads: int,
    with_paths: bool,
    progress: _Progress,
    /,
) -> _Fitted: ...
def sample_size(content: float, confidence: float, side: Side, /) -> int: ...
def achieved_confidence(n: int, content: float, side: Side, /) -> float: ...
def achieved_content(n: int, confidence: float, side: Side, /) -> float: ...
def binomial_pmf(k: float, n: float, p: float, /) -> float: ...
def binomial_cdf(k: float, n: float, p: float, /) -> float: ...
def incomplete_beta(a: float, b: float, x: float, /) -> float: ...
