"""Measures how often the share that `conformance` reports is true, for docs/validation/shares.md.

python benchmarks/shares.py [--repetitions N]
"""

import argparse
import itertools
import warnings
from typing import Any

import numpy as np

import caltol
from shapes import OTHER, OUTSIDE, REFERENCE, SHAPES, TIED, Shape, content_of
from tables import show

CONFIDENCE = 0.9
SIZES, SHARES = (10, 25, 100), (0.7, 0.92, 0.997)
generator = np.random.default_rng(0)


def coverage(population: Shape, x: Any, share: float, two_sided: bool, **options: Any) -> float:
    """Against a specification that holds about `share`. A refusal is not a wrong answer."""
    outside = (1 - share) / 2 if two_sided else 0
    low, high = np.quantile(population.rvs(50_000, generator), [outside, share + outside])
    low = low if two_sided else -np.inf
    found = caltol.conformance(x, low, high, CONFIDENCE, axis=1, **options).share
    return float(1 - np.mean(found > content_of(population, low, high)))


def lowest(population: Shape, x: Any, sides: tuple[bool, ...], **options: Any) -> float:
    return min(
        coverage(population, x, share, two_sided, **options)
        for share, two_sided in itertools.product(SHARES, sides)
    )


def plain(method: str, names: list[str], n: int, repetitions: int) -> str:
    found = []
    for name in names:
        x = SHAPES[name].rvs(repetitions * n, generator).reshape(-1, n)
        found.append(lowest(SHAPES[name], x, (False, True), method=method))
    return f"{min(found):.3f}"


def with_non_detects(n: int, repetitions: int) -> str:
    x = generator.lognormal(size=(repetitions, n))
    return f"{lowest(SHAPES['lognormal(1)'], np.maximum(x, 0.7), (False,), censored=x < 0.7):.3f}"


def in_lots(n: int, repetitions: int) -> str:
    """A batch calibrates each effective size at each rung, so only the smallest n is quick."""
    if n > SIZES[0]:
        return ""
    lots = np.arange(n) % 5
    x = generator.normal(size=(repetitions, 5))[:, lots] + generator.normal(size=(repetitions, n))
    return f"{lowest(SHAPES['normal'], x / np.sqrt(2), (False,), lots=lots):.3f}"


def main(repetitions: int) -> None:
    def named(*families: str) -> list[str]:
        return [name for name, shape in SHAPES.items() if shape.family in families]

    cases = [("gibbs", family, named(family)) for family in (REFERENCE, OTHER, TIED, OUTSIDE)]
    cases += [("wilks", "outside", named(OUTSIDE)), ("normal", "normal", ["normal"])]
    cases += [("normal", "lognormal(1)", ["lognormal(1)"])]
    marked = [("a third non-detects", with_non_detects), ("five lots", in_lots)]
    rows = itertools.chain(
        (
            [method, title, *(plain(method, names, n, repetitions) for n in SIZES)]
            for method, title, names in cases
        ),
        (["gibbs", title, *(case(n, repetitions) for n in SIZES)] for title, case in marked),
    )
    header = ["method", "populations", *(f"n = {n}" for n in SIZES)]
    show(f"The lowest share of true bounds, at a stated {CONFIDENCE}", header, rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("--repetitions", type=int, default=2000)
    warnings.simplefilter("ignore", caltol.CoverageWarning)
    main(parser.parse_args().repetitions)
