"""Measures how often each check of `diagnose` fails on sound samples, and on unsound ones.

    python benchmarks/checks.py

It prints the tables of docs/validation/checks.md.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from caltol._inputs.batch import Batch, ragged
from caltol._inputs.marks import Marks
from caltol._inputs.request import make_request
from caltol._methods import sample_checks as tests
from caltol._methods.family_check import LEVEL, family_checks, rejected
from caltol._results.checking import check_outliers
from tables import show

SIZES = (6, 12, 25, 100, 400)
REPETITIONS = 2000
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


def outliers_under(family: str, x: Any) -> tests.Outcome:
    return check_outliers(x, np.zeros(len(x), bool), None, family, family_fit(family, x))[0]


def family_fit(family: str, x: Any) -> dict[str, float]:
    fitted = family_checks(family, Batch(x), None)
    return {name: fitted[name].item() for name in ("first", "second")}


def order_in_lots(x: Any) -> tests.Outcome:
    """They are stored lot by lot, and differ."""
    labels = np.sort(in_lots((1, len(x)))).astype(np.uint32)
    return tests.row_order(x + 2 * generator.normal(size=4)[labels], labels)


def lots(x: Any) -> tests.Outcome:
    return tests.lots_differ(x, in_lots((1, len(x))).astype(np.uint32))


def spread(x: Any) -> tests.Outcome:
    return tests.spreads_differ(x, in_lots((1, len(x))).astype(np.uint32))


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
        ("outliers", f"{name}, on its scale", each(partial(outliers_under, name), draw))
        for name, draw in [("lognormal", lognormal), ("gamma", gamma(1)), ("weibull", weibull)]
    ),
    ("lots", "normal", each(lots, normal)),
    ("lots", "rounded to 0.5 sd", each(lots, rounded)),
    ("lot-spread", "normal", each(spread, normal)),
    ("order", "lognormal", each(tests.row_order, lognormal)),
    ("order", "rounded to 0.5 sd", each(tests.row_order, rounded)),
    ("order", "within lots that differ", each(order_in_lots, normal)),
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
