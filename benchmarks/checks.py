"""Measures how often each check of `diagnose` fails on sound samples, and on unsound ones.

    python benchmarks/checks.py

It prints the tables of docs/validation/checks.md.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

import caltol
from caltol._core import CHECK_LEVEL, Note
from caltol._results.interval import fit_of
from tables import show

SIZES = (6, 12, 25, 100, 400)
REPETITIONS = 2000
Draw = Callable[[tuple[int, int]], Any]
generator = np.random.default_rng(0)


def normal(size: tuple[int, int]) -> Any:
    return generator.normal(size=size)


def in_lots(size: tuple[int, int]) -> Any:
    return np.arange(size[1]) % (2 if size[1] < 12 else 4)


def family(name: str, draw: Draw, limit: float | None = None) -> Callable[[int], Any]:
    def pvalue(x: Any) -> float:
        if limit is None:
            return caltol.diagnose(x)[name].pvalue
        return caltol.diagnose(np.maximum(x, limit), censored=x < limit)[name].pvalue

    return each(pvalue, draw)


def within_lots(n: int) -> Any:
    lots = in_lots((1, n))
    x = normal((REPETITIONS, n)) + 2 * normal((REPETITIONS, 4))[:, lots]
    limits = caltol.tolerance_interval(
        x, 0.9, 0.9, side="upper", method="normal", axis=1, lots=lots, checks=True
    )
    return fit_of(limits).has(Note.misfit)


def each(pvalue: Callable[[Any], float], draw: Draw) -> Callable[[int], Any]:
    return lambda n: [pvalue(x) < CHECK_LEVEL for x in draw((REPETITIONS, n))]


def outliers(x: Any, family: str = "normal") -> float:
    return caltol.diagnose(x, family=family)["outliers"].pvalue


def order(x: Any) -> float:
    return caltol.diagnose(x)["order"].pvalue


def order_in_lots(x: Any) -> float:
    """The values are stored lot by lot, and the lots differ."""
    labels = np.sort(in_lots((1, len(x))))
    return caltol.diagnose(x + 2 * generator.normal(size=4)[labels], lots=labels)["order"].pvalue


def lots(x: Any) -> float:
    return caltol.diagnose(x, lots=in_lots((1, len(x))))["lots"].pvalue


def spread(x: Any) -> float:
    return caltol.diagnose(x, lots=in_lots((1, len(x))))["lot-spread"].pvalue


def rounded(size: tuple[int, int]) -> Any:
    return (2 * normal(size)).round()


def correlated(size: tuple[int, int]) -> Any:
    x = normal(size)
    for row in range(1, size[1]):
        x[:, row] += 0.5 * x[:, row - 1]
    return x


def lognormal(size: tuple[int, int]) -> Any:
    return np.exp(normal(size))


def weibull(size: tuple[int, int]) -> Any:
    return generator.weibull(2, size)


def gamma(shape: float) -> Draw:
    return lambda size: generator.gamma(shape, size=size)


SOUND = [
    ("normal", "normal", family("normal", normal)),
    ("normal", "rounded to 0.5 sd", family("normal", rounded)),
    ("normal", "within lots that differ", within_lots),
    ("lognormal", "lognormal", family("lognormal", lognormal)),
    ("lognormal", "30% non-detects", family("lognormal", lognormal, 0.59)),
    *(("gamma", f"gamma({shape})", family("gamma", gamma(shape))) for shape in (0.2, 1, 20)),
    ("weibull", "Weibull(2)", family("weibull", weibull)),
    ("gamma", "gamma(1), 30% non-detects", family("gamma", gamma(1), 0.36)),
    ("outliers", "normal", each(outliers, normal)),
    *(
        ("outliers", f"{name}, on its scale", each(partial(outliers, family=name), draw))
        for name, draw in [("lognormal", lognormal), ("gamma", gamma(1)), ("weibull", weibull)]
    ),
    ("lots", "normal", each(lots, normal)),
    ("lots", "rounded to 0.5 sd", each(lots, rounded)),
    ("lot-spread", "normal", each(spread, normal)),
    ("order", "lognormal", each(order, lognormal)),
    ("order", "rounded to 0.5 sd", each(order, rounded)),
    ("order", "within lots that differ", each(order_in_lots, normal)),
]
UNSOUND = [
    ("normal", "lognormal", family("normal", lognormal)),
    ("normal", "the same, 30% non-detects", family("normal", lognormal, 0.59)),
    ("gamma", "lognormal", family("gamma", lognormal)),
    ("outliers", "lognormal", each(outliers, lognormal)),
    ("order", "lag-1 correlation 0.5", each(order, correlated)),
]

if __name__ == "__main__":
    for title, cases in (("False alarms", SOUND), ("Power", UNSOUND)):
        show(
            title,
            ["check", "data", *(f"n = {n:,}" for n in SIZES)],
            ([*names, *(f"{np.mean(run(n)):.1%}" for n in SIZES)] for *names, run in cases),
        )
