"""How often each method keeps its claim, by simulation."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._inputs.arrays import Floats, numeric
from .._inputs.batch import as_batch
from .._inputs.checks import Bounds, Seed, seed_value, thread_count, whole
from .._inputs.labels import Codes, checked_labels, code_labels
from .._inputs.marks import Marks
from .._inputs.request import Censoring, Controls, Coverage, Request, Side, Transform, make_request
from .._methods.method import (
    Method,
    Methods,
    label_methods,
)
from .._present.progress import progress_bar
from .._results.study import CoverageStudy, MethodCoverage
from .fitting import fit

if TYPE_CHECKING:
    from concurrent.futures import Executor

_CHUNK_VALUES = 2**21
_CHUNK_SAMPLES = 250


def check_distribution(distribution: Any) -> None:
    if not all(callable(getattr(distribution, name, None)) for name in ("rvs", "cdf")):
        raise TypeError(f"distribution must have the methods rvs and cdf; got {distribution!r}")


def cdf_of(distribution: Any, limits: Floats) -> Floats:
    """Some of SciPy's distributions on the integers give NaN, or interpolate, between them."""
    family = getattr(distribution, "dist", distribution)
    if np.isinf(limits).any():  # one that censoring hides
        finite = np.isfinite(limits)
        edges = (limits > 0).astype(float)
        edges[finite] = cdf_of(distribution, limits[finite])
        return edges
    if hasattr(family, "inc") and not hasattr(family, "xk"):
        origin = distribution.ppf(0.5) % 1
        limits = np.floor(limits - origin) + origin
    shares: Floats = np.asarray(distribution.cdf(limits), dtype=float)
    if (undefined := np.isnan(shares)).any():
        raise ValueError(
            f"distribution.cdf gave NaN at {limits[undefined][0]:.15g}, so that limit cannot be "
            "judged; it must be defined for every number"
        )
    return shares


def successes(
    distribution: Any, lower: Floats, upper: Floats, request: Request
) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """Whether each closed interval holds the content, and whether it covers the quantiles."""
    fitted = ~np.isnan(lower)
    if not fitted.any():
        return fitted, fitted
    lower, upper = (np.where(fitted, limit, limit[fitted][0]) for limit in (lower, upper))
    below: Any = 0.0
    above: Any = 0.0
    if request.side != "upper":  # an atom at the lower limit is inside the interval
        if hasattr(distribution, "pmf"):
            below = cdf_of(distribution, lower) - distribution.pmf(lower)
        else:
            below = cdf_of(distribution, np.nextafter(lower, -np.inf))
    if request.side != "lower":
        above = 1 - cdf_of(distribution, upper)
    slack = 1e-14
    holds = fitted & (below + above <= 1 - request.content + slack)
    if request.side != "two-sided":
        return holds, holds
    low, high = request.levels
    return holds, fitted & (below <= low + slack) & (above <= 1 - high + slack)


class InLots:
    """The population of all lots: a value is its lot's effect plus a draw from `within`."""

    def __init__(self, within: Any, effects: Any) -> None:
        self._within, self._effects = within, effects
        scores = np.linspace(-6, 6, 241)  # the trapezoid rule, in the effects' normal scores
        self._nodes = effects.ppf([math.erfc(-score / math.sqrt(2)) / 2 for score in scores])
        self._weights = np.exp(-(scores**2) / 2) / np.exp(-(scores**2) / 2).sum()

    def rvs(self, size: int, random_state: np.random.Generator) -> Any:
        """Without the effects."""
        return self._within.rvs(size=size, random_state=random_state)

    def effects_of(self, lots: Codes, samples: int, generator: np.random.Generator) -> Floats:
        drawn = self._effects.rvs(size=samples * (int(lots.max()) + 1), random_state=generator)
        effects: Floats = np.reshape(drawn, (samples, -1))[:, lots]
        return effects

    def cdf(self, x: Floats) -> Floats:
        shares: Floats = cdf_of(self._within, np.subtract.outer(x, self._nodes)) @ self._weights
        return shares


def censor(draws: Floats, limits: Floats, request: Request) -> tuple[Floats, NDArray[np.bool_]]:
    """The values as they would be reported, and which are only bounds."""
    flags = draws < limits if request.censoring == "left" else draws > limits
    return np.where(flags, limits, draws), flags


class _Chunk(NamedTuple):
    distribution: Any
    samples: int
    n: int
    request: Request
    methods: tuple[str | Method, ...]
    seed: tuple[int, int]
    threads: int
    limits: Floats | None
    lots: Codes | None


class _Tally(NamedTuple):
    held: int
    covered: int
    sizes: Floats  # limits or lengths, of the fits that did not fail


def _run_chunk(chunk: _Chunk, progress: Callable[[float], None] | None = None) -> list[_Tally]:
    generator = np.random.default_rng(chunk.seed)
    draws = chunk.distribution.rvs(size=chunk.samples * chunk.n, random_state=generator)
    if np.shape(draws) != (chunk.samples * chunk.n,):
        raise ValueError(f"distribution must draw single numbers; rvs gave shape {np.shape(draws)}")
    draws, flags = np.reshape(draws, (chunk.samples, chunk.n)), None
    if chunk.lots is not None:
        draws = draws + chunk.distribution.effects_of(chunk.lots, chunk.samples, generator)
    if chunk.limits is not None:
        draws, flags = censor(draws, generator.choice(chunk.limits, draws.shape), chunk.request)
    batch = as_batch(draws, axis=1, censored=flags, lots=chunk.lots)
    controls = Controls("propagate", seed_value(generator), chunk.threads, progress)
    tallies = []
    for place, method in enumerate(chunk.methods):
        (lower, upper), _ = fit(
            batch, chunk.request, method, controls.for_part(place, len(chunk.methods))
        )
        holds, covers = successes(chunk.distribution, lower, upper, chunk.request)
        sizes = {"two-sided": upper - lower, "upper": upper, "lower": lower}[chunk.request.side]
        tallies.append(_Tally(int(holds.sum()), int(covers.sum()), sizes[~np.isnan(lower)]))
    return tallies


def _run_chunks(chunks: list[_Chunk], executor: Executor | None) -> list[list[_Tally]]:
    done: list[list[_Tally]] = []
    with progress_bar("coverage study") as progress:

        def report(share: float) -> None:
            progress((len(done) + share) / len(chunks))

        futures = [executor.submit(_run_chunk, chunk) for chunk in chunks] if executor else []
        try:
            for index, chunk in enumerate(chunks):
                done.append(futures[index].result() if futures else _run_chunk(chunk, report))
                report(0)
        finally:
            for future in futures[len(done) :]:
                future.cancel()
    return done


def _combine(tallies: tuple[_Tally, ...], repetitions: int) -> MethodCoverage:
    def share_and_error(count: int) -> tuple[float, float]:
        share = count / repetitions
        return share, math.sqrt(share * (1 - share) / repetitions)

    sizes = np.concatenate([tally.sizes for tally in tallies])
    return MethodCoverage(
        *share_and_error(sum(tally.held for tally in tallies)),
        *share_and_error(sum(tally.covered for tally in tallies)),
        float(sizes.mean()) if len(sizes) else math.nan,
        float(np.median(sizes)) if len(sizes) else math.nan,
        repetitions - len(sizes),
    )


def _lot_codes(lots: Any, lot_effects: Any, n: int) -> Codes | None:
    if lots is None and lot_effects is None:
        return None
    if lots is None or not all(
        callable(getattr(lot_effects, name, None)) for name in ("rvs", "ppf")
    ):
        raise TypeError("lots and lot_effects go together, and lot_effects must have rvs and ppf")
    return code_labels(checked_labels(lots, None, n, "lots"), "lots", 1).codes


def coverage_study(
    distribution: Any,
    n: int,
    content: float = 0.95,
    confidence: float = 0.95,
    *,
    side: Side = "two-sided",
    methods: Methods = ("gibbs",),
    repetitions: int = 1000,
    seed: Seed = 0,
    executor: Executor | None = None,
    coverage: Coverage = "content",
    tails: tuple[float, float] | None = None,
    support: Bounds | None = None,
    threads: int | None = None,
    censored: ArrayLike | None = None,
    censoring: Censoring = "left",
    lots: Any = None,
    lot_effects: Any = None,
    transform: Transform = None,
) -> CoverageStudy:
    """Measure how often each method's interval keeps its claim on a known distribution.

    Parameters
    ----------
    distribution
        An object with ``rvs(size=, random_state=)`` and ``cdf``, such as ``scipy.stats.t(3)``.
    n : int
        The size of each sample.
    methods : sequence or dict
        Names or method objects; a dict gives them labels. All see the same samples.
    repetitions : int
        The number of samples, at most 10,000,000.
    executor : concurrent.futures.Executor, optional
        Runs the chunks of samples. The result is the same with and without one.
    censored : float or sequence of float, optional
        Detection limits. Each value is given one of them at random, and is censored if it lies
        below it or, with ``censoring="right"``, above it.
    lots, lot_effects : optional
        A label for each of the `n` values, and an object with `rvs` and `ppf`. Each lot's effect
        is added to its values, and the claim is judged on the population of all lots.
    content, confidence, side, seed, coverage, tails, support, threads, transform
        As in `tolerance_interval`. `coverage` sets what the methods aim at; both kinds are counted.

    Returns
    -------
    CoverageStudy

    Notes
    -----
    Samples are drawn in chunks of about two million values, and only their limits are kept.
    A progress bar is shown on a terminal.

    Examples
    --------
    >>> import caltol
    >>> from scipy import stats  # installed apart from caltol
    >>> study = caltol.coverage_study(
    ...     stats.expon(), 20, 0.95, 0.95, side="upper", methods=["gibbs", "young-mathew"]
    ... )
    >>> study["gibbs"].content_coverage > 0.95 > study["young-mathew"].content_coverage
    True
    """
    check_distribution(distribution)
    if executor is not None and not hasattr(executor, "submit"):
        raise TypeError(f"executor must be a concurrent.futures.Executor; got {executor!r}")
    n = whole("n", n, 1, 10**9)
    repetitions = whole("repetitions", repetitions, 1, 10**7)
    request = make_request(
        content,
        confidence,
        side,
        coverage=coverage,
        tails=tails,
        support=support,
        transform=transform,
    )
    limits = None if censored is None else np.ravel(numeric(censored, "censored")).astype(float)
    if limits is not None and (not len(limits) or np.isnan(limits).any()):
        raise ValueError(f"censored must be one or more detection limits; got {censored!r}")
    lot_codes = _lot_codes(lots, lot_effects, n)
    request = request.for_marks(
        Marks(None if limits is None else ~np.isnan(limits), lot_codes), censoring
    )
    if request.in_lots:
        distribution = InLots(distribution, lot_effects)
    labelled = label_methods(methods, request)
    root, size = seed_value(seed), min(_CHUNK_SAMPLES, max(1, _CHUNK_VALUES // n))
    chunks = [
        _Chunk(
            distribution=distribution,
            samples=min(size, repetitions - start),
            n=n,
            request=request,
            methods=tuple(labelled.values()),
            seed=(root, start),
            threads=thread_count(threads),
            limits=limits,
            lots=lot_codes,
        )
        for start in range(0, repetitions, size)
    ]
    by_method = zip(*_run_chunks(chunks, executor), strict=True)
    rows = {
        name: _combine(tallies, repetitions)
        for name, tallies in zip(labelled, by_method, strict=True)
    }
    return CoverageStudy(
        rows,
        n=n,
        content=request.content,
        confidence=request.confidence,
        side=side,
        repetitions=repetitions,
    )
