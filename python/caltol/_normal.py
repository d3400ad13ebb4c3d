"""Exact normal tolerance factors, from SciPy's distributions."""

import functools
import math

import numpy as np


@functools.lru_cache(maxsize=4096)
def normal_factor(n: int, *, content: float, confidence: float, side: str, coverage: str) -> float:
    """The k for which mean -+ k sd holds `content` of a normal population with `confidence`."""
    from scipy import optimize, special, stats

    if side != "two-sided":
        shift = special.ndtri(content) * math.sqrt(n)
        return float(stats.nct.ppf(confidence, n - 1, shift) / math.sqrt(n))

    # Given the mean's error, the interval succeeds if k sd reaches a certain half-width. The chance
    # that it does not is a chi-square probability, which is averaged over that error.
    nodes, weights = special.roots_legendre(192)
    scores = 4.5 * (nodes + 1)
    weights = 9 * weights * stats.norm.pdf(scores)
    error = scores / math.sqrt(n)
    if coverage == "quantile":
        half_width = error - special.ndtri((1 - content) / 2)
    else:
        half_width = np.sqrt(stats.ncx2.ppf(content, 1, error**2))

    def spare(log_factor: float) -> float:
        misses = special.chdtr(n - 1, (n - 1) * (half_width * math.exp(-log_factor)) ** 2)
        return float(1 - confidence - weights @ misses)

    return math.exp(optimize.brentq(spare, -40, 40, xtol=1e-14, maxiter=500))
