"""Times one call, or the import, in a new process. speed.py runs it, and has the yardsticks' names.

    python benchmarks/first_call.py WORK

It prints the seconds that the work took, and those of its yardstick.
"""

import importlib
import sys
import time
import warnings
from collections.abc import Callable
from typing import Any


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def ragged_groups() -> tuple[Any, Any]:
    """Values and labels of 1,000 groups of 10 to 999, in a shuffled order."""
    import numpy as np

    generator = np.random.default_rng(0)
    labels = generator.permutation(np.arange(1000).repeat(generator.integers(10, 1000, 1000)))
    return generator.normal(size=len(labels)), labels


def grouped_quantile(x: Any, labels: Any) -> Callable[[], object]:
    import polars as pl

    frame = pl.DataFrame({"label": labels, "x": x})
    return lambda: frame.group_by("label").agg(pl.col("x").quantile(0.95))


def on_groups(name: str) -> tuple[float, float]:
    """The yardstick is warm, and is timed afterwards, so that its threads are not in the way."""
    import caltol

    x, labels = ragged_groups()
    options: Any = {"groups": labels, "threads": 2}
    ours = seconds(
        {
            "two-sided": lambda: caltol.tolerance_interval(x, **options),
            "upper": lambda: caltol.tolerance_interval(x, side="upper", **options),
            "prediction": lambda: caltol.prediction_interval(x, **options),
            "normal": lambda: caltol.tolerance_interval(x, method="normal", **options),
            "shares": lambda: caltol.conformance(x, -3, 3, **options),
        }[name]
    )
    yardstick = grouped_quantile(x, labels)
    return ours, sorted(seconds(yardstick) for _ in range(9))[4]


def on_one_sample(content: float, confidence: float) -> float:
    import numpy as np

    import caltol

    x = np.random.default_rng(0).normal(size=25)
    return seconds(lambda: caltol.tolerance_interval(x, content, confidence, side="upper"))


def times_of(name: str, *numbers: str) -> tuple[float, ...]:
    if name == "import":
        numpy = seconds(lambda: importlib.import_module("numpy"))
        return seconds(lambda: importlib.import_module("caltol")), numpy
    return (on_one_sample(*map(float, numbers)),) if name == "one" else on_groups(name)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    print(*times_of(*sys.argv[1:]))
