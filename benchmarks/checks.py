"""Measures how often each check of `diagnose` fails on sound samples, and on unsound ones.

    python benchmarks/checks.py

It prints the tables of docs/checks.md, and takes about 4 minutes.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from caltol._inputs.batch import ragged
from caltol._inputs.marks import Marks
from caltol._inputs.request import make_request
from caltol._methods import sample_checks as tests
from caltol._methods.family_check import LEVEL, family_checks, rejected
from tables import show

SIZES = (6, 12, 25, 100, 1000)
REPETITIONS = 4000
Draw = Callable[[tuple[int, int]], Any]
generator = np.random.default_rng(0)


def normal(size: tuple[int, int]) -> Any:
    return generator.normal(size=size)


def in_lots(size: tuple[int, int]) -> Any:
    return np.arange(size[1]) % (2 if size[1] < 12 else 4)


def batch_of(x: Any) -> Any:
    return ragged(x.ravel(), [x.shape[1]] * len(x))


def family(name: str, draw: Draw, limit: float | None = None) -> Callable[[int], Any]:
    def failures(n: int) -> Any:
        batch = batch_of(draw((REPETITIONS, n)))
        if limit is not None:
            batch = batch._replace(
                values=np.maximum(batch.values, limit), marks=Marks(batch.values < limit)
            )
        return family_checks(name, batch, None if limit is None else "left")["pvalue"] < LEVEL

    return failures


def within_lots(n: int) -> Any:
    lots = in_lots((1, n))
    x = normal((REPETITIONS, n)) + 2 * normal((REPETITIONS, 4))[:, lots]
    batch = batch_of(x)._replace(marks=Marks(lots=np.tile(lots, REPETITIONS).astype(np.uint32)))
    return rejected("normal", batch, make_request(0.9, 0.9, "upper"))


def each(test: Callable[[Any], tests.Outcome], draw: Draw) -> Callable[[int], Any]:
    return lambda n: [test(x)[1] < LEVEL for x in draw((REPETITIONS, n))]


def outliers(x: Any) -> tests.Outcome:
    return tests.outliers(x, np.ones(len(x), bool))[0]


def lots(x: Any) -> tests.Outcome:
    return tests.lots_differ(x, in_lots((1, len(x))))


def spread(x: Any) -> tests.Outcome:
    return tests.spreads_differ(x, in_lots((1, len(x))))


def rounded(size: tuple[int, int]) -> Any:
    return (2 * normal(size)).round()


def correlated(size: tuple[int, int]) -> Any:
    x = normal(size)
    for row in range(1, size[1]):
        x[:, row] += 0.5 * x[:, row - 1]
    return x


def lognormal(size: tuple[int, int]) -> Any:
    return np.exp(normal(size))


def gamma(shape: float) -> Draw:
    return lambda size: generator.gamma(shape, size=size)


SOUND = [
    ("normal", "normal", family("normal", normal)),
    ("normal", "rounded to 0.5 sd", family("normal", rounded)),
    ("normal", "within lots that differ", within_lots),
    ("lognormal", "lognormal", family("lognormal", lognormal)),
    ("lognormal", "30% non-detects", family("lognormal", lognormal, 0.59)),
    *(("gamma", f"gamma({shape})", family("gamma", gamma(shape))) for shape in (0.2, 1, 20)),
    ("weibull", "Weibull(2)", family("weibull", lambda size: generator.weibull(2, size))),
    ("outliers", "normal", each(outliers, normal)),
    ("lots", "normal", each(lots, normal)),
    ("lots", "rounded to 0.5 sd", each(lots, rounded)),
    ("lot-spread", "normal", each(spread, normal)),
    ("order", "lognormal", each(tests.row_order, lognormal)),
    ("order", "rounded to 0.5 sd", each(tests.row_order, rounded)),
]
UNSOUND = [
    ("normal", "lognormal", family("normal", lognormal)),
    ("normal", "the same, 30% non-detects", family("normal", lognormal, 0.59)),
    ("gamma", "lognormal", family("gamma", lognormal)),
    ("outliers", "lognormal", each(outliers, lognormal)),
    ("order", "lag-1 correlation 0.5", each(tests.row_order, correlated)),
]

if __name__ == "__main__":
    for title, cases in (("False alarms", SOUND), ("Power", UNSOUND)):
        show(
            title,
            ["check", "data", *(f"n = {n:,}" for n in SIZES)],
            ([*names, *(f"{np.mean(run(n)):.1%}" for n in SIZES)] for *names, run in cases),
        )
