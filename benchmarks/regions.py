"""Measures the coverage of regions, and prints the tables of docs/validation/regions.md.

    python benchmarks/regions.py [--population FILE.csv]

A population is 20,000 rows, from which samples are drawn and on which each region is judged; so a
region's content is exact. The file is a real one, with a header and a column for each attribute.
"""

import argparse
import itertools
import zlib
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from caltol._inputs.data import read_data
from caltol._inputs.request import Controls, make_request
from caltol._jobs.tolerance_region import fit_region
from tables import show

KINDS = ("normal", "t(4)", "lognormal", "uniform", "rounded")
SIZES = (20, 50, 200, 2000)
ROWS = 20_000


class Case(NamedTuple):
    kind: str  # or a file's path
    columns: int
    n: int
    shape: str
    repetitions: int
    method: str = "gibbs"
    levels: tuple[float, float] = (0.9, 0.9)
    side: str = "two-sided"


class Outcome(NamedTuple):
    case: Case
    coverage: float
    content: float


def population(kind: str, columns: int) -> Any:
    """The columns are correlated 0.5, but for the uniform; the rounding is to half an sd."""
    if kind not in KINDS:
        return np.loadtxt(kind, delimiter=",", skiprows=1)[:, :columns]
    generator = np.random.default_rng(columns)
    z = (generator.normal(size=(ROWS, columns)) + generator.normal(size=(ROWS, 1))) / 2**0.5
    return {
        "normal": z,
        "t(4)": z / np.sqrt(generator.chisquare(4, (ROWS, 1)) / 4),
        "lognormal": np.exp(z),
        "uniform": generator.random(z.shape),
        "rounded": (2 * z).round(),
    }[kind]


def simulate(case: Case) -> Outcome:
    rows = population(case.kind, case.columns)
    generator = np.random.default_rng(zlib.crc32(repr(case[1:]).encode()))
    request, contents = make_request(*case.levels, "two-sided"), []
    for seed in range(case.repetitions):
        sample = read_data(rows[generator.integers(len(rows), size=case.n)])
        try:
            region = fit_region(
                sample,
                request,
                case.method,
                shape=case.shape,
                side=case.side,
                controls=Controls(seed=seed, threads=1),
            )
        except ValueError:  # a refusal is no miss
            contents.append(np.nan)
            continue
        contents.append(region.contains(rows).mean())
    found = np.array(contents)
    return Outcome(case, 1 - float((found < case.levels[0]).mean()), float(np.nanmean(found)))


def run(cases: Any) -> list[Outcome]:
    with ProcessPoolExecutor() as pool:
        return list(pool.map(simulate, cases))


def name_of(kind: str) -> str:
    return kind if kind in KINDS else Path(kind).stem


def lowest(outcomes: list[Outcome]) -> str:
    worst = min(outcomes, key=lambda one: one.coverage)
    case = worst.case
    return f"{worst.coverage:.3f} ({name_of(case.kind)}, {case.n:,} by {case.columns})"


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("--repetitions", type=int, default=1000, help="samples a cell")
    parser.add_argument("--population", help="a CSV file of at least 7 columns")
    arguments = parser.parse_args()
    count, shapes = arguments.repetitions, ("box", "ellipsoid")
    data = list(itertools.product(KINDS, (2, 5, 15)))
    data += [(arguments.population, columns) for columns in (2, 7)] * bool(arguments.population)
    found = run(
        Case(kind, columns, n, shape, count)
        for kind, columns in data
        for n in SIZES
        for shape in shapes
    )
    rows = []
    for shape, kind in itertools.product(shapes, dict(data)):
        own = [one for one in found if (one.case.shape, one.case.kind) == (shape, kind)]
        by_size = [[one for one in own if one.case.n == n] for n in SIZES]
        figures = (
            f"{min(one.coverage for one in cells):.3f} / {max(one.content for one in cells):.3f}"
            for cells in by_size
        )
        rows.append([shape, name_of(kind), *figures])
    header = ["shape", "data", *(f"n = {n:,}" for n in SIZES)]
    show("The default at 0.90/0.90: lowest coverage / highest mean content", header, rows)
    variants: dict[str, tuple[Any, dict[str, Any]]] = {
        "gibbs, 0.95/0.95": (KINDS, {"levels": (0.95, 0.95)}),
        "gibbs, upper limits only": (KINDS, {"side": "upper"}),
        "wilks": (KINDS, {"method": "wilks"}),
        "normal, on normal data": (KINDS[:1], {"method": "normal"}),
        "normal, on the others": (KINDS[1:], {"method": "normal"}),
    }
    rows = []
    for name, (kinds, changes) in variants.items():
        rows.append([name])
        for shape in shapes:
            cells = itertools.product(kinds, ((2, 30), (8, 200)))
            applies = changes.get("method") != "normal" if shape == "box" else "side" not in changes
            cases = (
                Case(kind, columns, n, shape, count, **changes) for kind, (columns, n) in cells
            )
            rows[-1].append(lowest(run(cases)) if applies else "")
    show("Lowest coverage of the other forms", ["form", *shapes], rows)


if __name__ == "__main__":
    main()
