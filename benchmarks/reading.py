"""How often the reader refuses or notes a sound file, and how often it finds a fault.

    python benchmarks/reading.py [--files N] [--seed S]

Each row of the output is N files of 8 to 300 rows, with values of five shapes, kept to 2, 3 or 6
significant figures.
"""

import argparse
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from scipy import signal

from caltol._files.options import FileError, FileOptions
from caltol._files.reading import read_samples
from tables import show

Columns = dict[str, Any]
Maker = Callable[[np.random.Generator, int], Columns]


def population(generator: np.random.Generator, n: int) -> Any:
    shapes = [
        generator.normal(50, 8, n),
        generator.lognormal(1, 1, n),
        generator.exponential(4, n),
        generator.uniform(10, 90, n),
        30 + 3 * generator.standard_t(3, n),
    ]
    return shapes[generator.integers(len(shapes))]


def yes_no(generator: np.random.Generator, n: int) -> Any:
    return np.where(generator.random(n) < generator.uniform(0.05, 0.95), "yes", "no")


def unrelated_yes_no(generator: np.random.Generator, n: int) -> Columns:
    return {"x": population(generator, n), "z": yes_no(generator, n)}


def unrelated_labels(generator: np.random.Generator, n: int) -> Columns:
    labels = {"batch": np.arange(n) // 4, "operator": generator.choice(list("abcd"), n)}
    return unrelated_yes_no(generator, n) | labels


def counts(generator: np.random.Generator, n: int) -> Columns:
    return {"x": generator.poisson(generator.uniform(0.5, 6), n), "z": yes_no(generator, n)}


def many_samples(generator: np.random.Generator, n: int) -> Columns:
    return unrelated_labels(generator, 10 * n) | {"key": np.arange(10 * n) % 10}


def follows_the_values(generator: np.random.Generator, n: int) -> Columns:
    x = population(generator, n)
    return {"x": x, "z": x > np.quantile(x, generator.uniform(0.6, 0.95))}


def censored(limits: int, sign: int) -> Maker:
    def make(generator: np.random.Generator, n: int) -> Columns:
        x = sign * population(generator, n)
        bounds = generator.choice(np.quantile(x, generator.uniform(0.15, 0.7, limits)), n)
        return {"x": sign * np.maximum(x, bounds), "z": x < bounds}

    return make


def batches(generator: np.random.Generator, n: int) -> Columns:
    batch = generator.permutation(n) % 4
    return {
        "x": 50 + np.array([-1.2, -0.4, 0.4, 1.2])[batch] * 8 + generator.normal(0, 8, n),
        "batch": batch,
    }


def drift(generator: np.random.Generator, n: int) -> Columns:
    return {"x": generator.normal(50, 8, n) + np.linspace(0, 16, n)}


def serial(generator: np.random.Generator, n: int) -> Columns:
    return {"x": 50 + signal.lfilter([1], [1, -0.6], generator.normal(0, 8, n))}


KINDS: dict[str, Maker] = {
    "sound, with a yes/no column": unrelated_yes_no,
    "sound, with three columns of labels": unrelated_labels,
    "the same, in 10 samples": many_samples,
    "sound counts, with a yes/no column": counts,
    "a column that says whether the value is high": follows_the_values,
    "unnamed flag of non-detects at one limit": censored(1, 1),
    "the same at three limits": censored(3, 1),
    "the same at eight limits": censored(8, 1),
    "unnamed flag of run-outs": censored(1, -1),
    "4 batches with 44% of the variance": batches,
    "a drift of 2 SD": drift,
    "lag-1 correlation 0.6": serial,
}


def outcome(columns: Columns, figures: int, path: Path) -> tuple[bool, bool]:
    """Whether the file is refused, and whether it gets a note on a pattern."""
    columns = columns | {"x": [f"{value:.{figures}g}" for value in columns["x"]]}
    rows = (",".join(map(str, row)) for row in zip(*columns.values(), strict=True))
    path.write_text("\n".join([",".join(columns), *rows]))
    options = FileOptions(columns=("x",), by=("key",) if "key" in columns else ())
    try:
        return False, any("--lot" in note for note in read_samples(str(path), options).notes)
    except FileError:
        return True, False


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--files", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=3)
    arguments = parser.parse_args()
    generator = np.random.default_rng(arguments.seed)
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for name, make in KINDS.items():
            sizes = np.exp(generator.uniform(np.log(8), np.log(300), arguments.files)).astype(int)
            figures = generator.choice([2, 3, 6], len(sizes))
            outcomes = np.array(
                [
                    outcome(make(generator, n), digits, Path(folder) / "data.csv")
                    for n, digits in zip(sizes.tolist(), figures.tolist(), strict=True)
                ]
            )
            shares = [*outcomes.mean(axis=0), *outcomes[sizes >= 30].mean(axis=0)]
            rows.append([name, *(f"{share:.1%}" for share in shares)])
    show("The reader", ["file", "refused", "noted", "from 30 rows: refused", "noted"], rows)


if __name__ == "__main__":
    main()
