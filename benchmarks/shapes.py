"""The populations of the coverage benchmark, each with a fast `rvs` and `cdf`."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special, stats

Draw = Callable[[np.random.Generator, int], Any]


@dataclass(frozen=True)
class Shape:
    family: str
    draw: Draw
    cdf: Callable[[Any], Any]

    def rvs(self, size: int, random_state: np.random.Generator) -> Any:
        return self.draw(random_state, size)


REFERENCE, OTHER, TIED, OUTSIDE = "reference", "other continuous", "rounded or discrete", "outside"
UNEVEN, LUMPED = "on an uneven or noisy grid", "a lump of zeros"
phi = special.ndtr


def population(frozen: Any) -> Shape:
    return Shape(OTHER, lambda g, n: frozen.rvs(n, random_state=g), frozen.cdf)


def lognormal(geometric_sd: float) -> Shape:
    return population(stats.lognorm(np.log(geometric_sd)))


def positive(x: Any) -> Any:
    return np.maximum(x, 1e-100)


def gamma(shape: float) -> Shape:
    return Shape(
        OTHER,
        lambda g, n: g.standard_gamma(shape, n),
        lambda x: special.gammainc(shape, positive(x)),
    )


def beta(a: float, b: float) -> Shape:
    return Shape(
        OTHER, lambda g, n: g.beta(a, b, n), lambda x: special.betainc(a, b, np.clip(x, 0, 1))
    )


def student(family: str, freedom: float) -> Shape:
    return Shape(family, lambda g, n: g.standard_t(freedom, n), lambda x: special.stdtr(freedom, x))


def atoms(family: str, values: Any, cumulative: Any) -> Shape:
    """A population of increasing `values`, given the share that lies at or below each."""
    shares = np.concatenate([[0], cumulative[:-1], [1]])
    return Shape(
        family,
        lambda g, n: values[np.searchsorted(shares[1:], g.random(n))],
        lambda x: shares[np.searchsorted(values, x, side="right")],
    )


def rounded(step: float, mean: float = 0, sd: float = 1) -> Shape:
    values = (mean + step * np.arange(-round(9 * sd / step), round(9 * sd / step))).round(6)
    return atoms(TIED, values, phi((values + step / 2 - mean) / sd))


def counts(mean: float, transform: Callable[[Any], Any]) -> Shape:
    each = np.arange(20 * mean)
    return atoms(UNEVEN, transform(each), special.pdtr(each, mean))


def two_figures(median: float, sigma: float) -> Shape:
    """A lognormal recorded to two significant figures, so that its step widens at 10."""
    values = np.concatenate([np.arange(10, 100) / 10, np.arange(10, 100)])
    return atoms(
        UNEVEN, values, phi(np.log((values + np.diff(values, append=100) / 2) / median) / sigma)
    )


def net_weights(sd: float) -> Shape:
    """Gross less tare in float32. Each reading is in tenths, and the truth is their difference."""

    def draw(generator: np.random.Generator, size: int) -> Any:
        tare = generator.integers(2300, 2700, size)
        gross = tare + np.round(generator.normal(101, 10 * sd, size))
        return (gross / 10).astype(np.float32) - (tare / 10).astype(np.float32)

    return Shape(UNEVEN, draw, rounded(0.1, 10.1, sd).cdf)


def with_strays(share: float) -> Shape:
    """N(100, 2) in whole numbers, but for a `share` that was not rounded."""

    def draw(generator: np.random.Generator, size: int) -> Any:
        x = generator.normal(100, 2, size)
        return np.where(generator.random(size) < share, x, x.round())

    return Shape(
        UNEVEN,
        draw,
        lambda x: (1 - share) * phi((np.floor(x) - 99.5) / 2) + share * phi((x - 100) / 2),
    )


def with_zeros(share: float, rest: Shape) -> Shape:
    return Shape(
        LUMPED,
        lambda g, n: rest.draw(g, n) * (g.random(n) > share),
        lambda x: np.where(x < 0, 0, share + (1 - share) * rest.cdf(x)),
    )


def mixture(share: float, mean: float, sd: float) -> Shape:
    """A standard normal, with `share` of it replaced by another normal."""

    def draw(generator: np.random.Generator, size: int) -> Any:
        z = generator.normal(size=size)
        return np.where(generator.random(size) < share, mean + sd * z, z)

    return Shape(OUTSIDE, draw, lambda x: (1 - share) * phi(x) + share * phi((x - mean) / sd))


SHAPES = {
    "normal": Shape(REFERENCE, lambda g, n: g.normal(size=n), phi),
    "uniform": Shape(REFERENCE, lambda g, n: g.random(n), lambda x: np.clip(x, 0, 1)),
    "exponential": Shape(
        REFERENCE, lambda g, n: g.exponential(size=n), lambda x: -np.expm1(-positive(x))
    ),
    "t(3)": student(REFERENCE, 3),
    "Pareto(2)": Shape(
        REFERENCE, lambda g, n: (1 - g.random(n)) ** -0.5, lambda x: 1 - np.maximum(x, 1) ** -2
    ),
    "gamma(2)": gamma(2),
    "beta(5, 2)": beta(5, 2),
    "lognormal(1)": Shape(
        OTHER, lambda g, n: g.lognormal(size=n), lambda x: phi(np.log(positive(x)))
    ),
    "logistic": Shape(OTHER, lambda g, n: g.logistic(size=n), special.expit),
    "Gumbel": Shape(
        OTHER, lambda g, n: g.gumbel(size=n), lambda x: np.exp(-np.exp(-np.maximum(x, -50)))
    ),
    "Weibull(0.7)": Shape(
        OTHER,
        lambda g, n: g.exponential(size=n) ** (1 / 0.7),
        lambda x: -np.expm1(-(positive(x) ** 0.7)),
    ),
    "log-logistic(3)": Shape(
        OTHER,
        lambda g, n: np.exp(g.logistic(size=n) / 3),
        lambda x: special.expit(3 * np.log(positive(x))),
    ),
    "triangular": Shape(OTHER, lambda g, n: np.sqrt(g.random(n)), lambda x: np.clip(x, 0, 1) ** 2),
    "normal, rounded to 0.1": rounded(0.1),
    "normal, rounded to 0.25": rounded(0.25),
    "normal, rounded to 0.5": rounded(0.5),
    "Poisson(4)": Shape(
        TIED,
        lambda g, n: g.poisson(4, n),
        lambda x: np.where(x < 0, 0, special.pdtr(np.floor(positive(x)), 4)),
    ),
    "whole numbers, 4% not rounded": with_strays(0.04),
    "root of Poisson(4)": counts(4, np.sqrt),
    "log(1 + Poisson(4))": counts(4, np.log1p),
    "gross less tare, float32": net_weights(0.15),
    "two significant figures": two_figures(8.8, 0.15),
    "0.9 N(0, 1) + 0.1 N(0, 10^2)": mixture(0.1, 0, 10),
    "0.85 N(0, 1) + 0.15 N(6, 1)": mixture(0.15, 6, 1),
    "0.92 N(0, 1) + 0.08 N(4, 0.5^2)": mixture(0.08, 4, 0.5),
    "Cauchy": Shape(
        OUTSIDE, lambda g, n: g.standard_cauchy(n), lambda x: 0.5 + np.arctan(x) / np.pi
    ),
}
SHAPES["a third zeros, else exponential"] = with_zeros(1 / 3, SHAPES["exponential"])
SHAPES["90% zeros, else lognormal"] = with_zeros(0.9, SHAPES["lognormal(1)"])

# For the other assumptions; the default's grid leaves them out.
_whole = np.arange(1.0, 20_000)
FURTHER = {
    **{f"lognormal, GSD {gsd}": lognormal(gsd) for gsd in (2, 3, 5, 8)},
    **{f"gamma({shape})": gamma(shape) for shape in (0.5, 10)},
    "beta(3, 3)": beta(3, 3),
    "Laplace": population(stats.laplace()),
    "Pareto(1)": population(stats.pareto(1)),
    "whole lognormal": atoms(TIED, _whole, phi(np.log((_whole + 0.5) / 8) / 0.7)),
}


def content_of(shape: Shape, lower: Any, upper: Any) -> Any:
    """The share of the population from `lower` to `upper`, both included; NaN where they are."""
    lower, upper = np.asarray(lower, float), np.asarray(upper, float)
    with np.errstate(all="ignore"):
        below = np.where(np.isinf(lower), 0, shape.cdf(np.nextafter(lower, -np.inf)))
        not_above = np.where(np.isinf(upper), 1, shape.cdf(upper))
    return np.where(np.isnan(lower) | np.isnan(upper), np.nan, not_above - below)
