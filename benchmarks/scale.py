"""Measures each job at its usual size and at ten times that: time, memory and Ctrl-C.

    python benchmarks/scale.py [WORD ...]

Words choose the jobs whose names have them. Each size runs in a process of its own. It needs Linux,
the `test` extra and about 3 GB.
"""

import argparse
import multiprocessing
import signal
import tempfile
import time
import warnings
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from contextlib import redirect_stderr, redirect_stdout
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import polars as pl
from scipy import stats

import caltol
from caltol import tolerance_band as band
from caltol import tolerance_interval as fit
from caltol._cli import main as command
from interrupt import delay
from tables import show

Work = Callable[[], object]
generator = np.random.default_rng(0)
FIVE_LOTS = np.arange(5).repeat(5)


def normal(*shape: int) -> Any:
    return generator.normal(size=shape)


def batch_in_lots(samples: int) -> Any:
    return normal(samples, 25) + normal(samples, 5)[:, FIVE_LOTS]


def non_detects(values: Any) -> dict[str, Any]:
    """The arguments for exp(values), with about 30% of them under one limit."""
    return {"x": np.exp(np.maximum(values, -0.5)), "censored": values < -0.5, "side": "upper"}


def run_outs(size: int) -> Work:
    lives = generator.weibull(2, size)
    marks: dict[str, Any] = {"censored": lives > 1, "censoring": "right"}
    return partial(fit, np.minimum(lives, 1), side="lower", method="weibull", **marks)


def nested(size: int) -> Work:
    outer, inner = np.arange(size) * 50 // size, np.arange(size) * 500 // size
    return partial(fit, normal(size) + normal(50)[outer] + normal(500)[inner], lots=[outer, inner])


def stability(lots: int, job: Any, **options: Any) -> Work:
    x, lot = np.tile([0, 3, 6, 9, 12, 18, 24.0], lots), np.arange(lots).repeat(7)
    return partial(job, x, 100 + normal(lots)[lot] - 0.2 * x + normal(len(x)), lots=lot, **options)


def censored_band(rows: int) -> Work:
    x, y = normal(2, rows)
    return partial(band, x, np.maximum(x + y, -1), side="upper", censored=x + y < -1)


def long_file(rows: int) -> Work:
    folder = tempfile.TemporaryDirectory()
    lots = generator.integers(10_000, 20_000, rows)
    frame = pl.DataFrame({"lot": lots, "x": (100 + 3 * normal(rows)).round(6)})
    frame.with_columns(lot=pl.format("lot-{}", "lot")).write_csv(Path(folder.name, "long.csv"))

    def work() -> None:
        with (
            Path(folder.name, "out.txt").open("w") as out,
            redirect_stdout(out),
            redirect_stderr(out),
        ):
            status = command(["fit", str(Path(folder.name, "long.csv")), "--by", "lot"])
        if status != 0:
            raise KeyboardInterrupt if status == 130 else RuntimeError(f"exit status {status}")

    return work


def cells(size: int) -> Work:
    texts = [f"{value:.3f}" if value > 0.5 else "<0.5" for value in np.exp(normal(size))]
    return partial(caltol.split_censored, texts)


# By name: the usual size, and what makes the work of a size.
JOBS: dict[str, tuple[int, Callable[[int], Work]]] = {
    "samples of 25": (10**5, lambda k: partial(fit, normal(k, 25), axis=1)),
    "values in one sample": (10**7, lambda k: partial(fit, normal(k))),
    "shuffled groups of 25": (
        10**5,
        lambda k: partial(fit, normal(25 * k), groups=generator.integers(k, size=25 * k)),
    ),
    "samples of 5 lots of 5": (
        10**5,
        lambda k: partial(fit, batch_in_lots(k), axis=1, lots=FIVE_LOTS),
    ),
    "samples with lots and non-detects": (
        10**4,
        lambda k: partial(fit, axis=1, lots=FIVE_LOTS, **non_detects(batch_in_lots(k))),
    ),
    "values in nested lots": (10**6, nested),
    "values in time order": (10**6, lambda k: partial(fit, normal(k), serial=True)),
    "values with non-detects, gamma": (
        10**6,
        lambda k: partial(fit, method="gamma", **non_detects(normal(k))),
    ),
    "values with run-outs, Weibull": (10**6, run_outs),
    "rows of a band": (10**5, lambda k: partial(band, *normal(2, k))),
    "rows of a band with non-detects": (10**5, censored_band),
    "lots of 7 in a band": (100, lambda k: stability(k, band, side="lower")),
    "lots of 7 in a shelf life": (100, lambda k: stability(k, caltol.shelf_life, low=90)),
    "rows of 10 in a box": (10**6, lambda k: partial(caltol.tolerance_region, normal(k, 10))),
    "shares of samples of 25": (
        10**5,
        lambda k: partial(caltol.conformance, normal(k, 25), -4, 4, axis=1),
    ),
    "shares of samples in lots": (
        10**3,
        lambda k: partial(caltol.conformance, batch_in_lots(k), high=6, axis=1, lots=FIVE_LOTS),
    ),
    "values in one share": (10**6, lambda k: partial(caltol.conformance, normal(k), -3, 3)),
    "values in a chance of passing": (
        100,
        lambda k: partial(caltol.chance_of_passing, stats.norm(), k, high=2.2),
    ),
    "prediction limits for samples of 25": (
        10**5,
        lambda k: partial(caltol.prediction_interval, normal(k, 25), axis=1),
    ),
    "cells for split_censored": (10**5, cells),
    "rows of a file, by 10,000 lots": (10**6, long_file),
}


class Figures(NamedTuple):
    first: float
    warm: float
    megabytes: float  # the rise in peak memory
    to_stop: float


def kilobytes(field: str) -> int:
    return int(Path("/proc/self/status").read_text().split(f"{field}:")[1].split()[0])


def seconds(work: Work) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def measure(name: str, times: int) -> Figures:
    warnings.simplefilter("ignore", caltol.CoverageWarning)
    signal.signal(signal.SIGALRM, signal.default_int_handler)
    size, make = JOBS[name]
    work = make(size * times)
    Path("/proc/self/clear_refs").write_text("5")  # forgets the peak of making the data
    before = kilobytes("VmRSS")
    first, warm = seconds(work), seconds(work)
    rise = (kilobytes("VmHWM") - before) * 1024 / 1e6
    delays = [delay(work, share * warm) for share in (0.1, 0.3, 0.5, 0.7) if times > 1]
    return Figures(first, warm, rise, float(np.nanmax([0, *delays])))


def row(name: str) -> list[str]:
    context = multiprocessing.get_context("spawn")
    found = []
    for times in (1, 10):
        with ProcessPoolExecutor(1, context) as child:
            found.append(child.submit(measure, name, times).result())
    usual, large = found
    return [
        f"{JOBS[name][0]:,} {name}",
        *(f"{took:.2g}" for took in (usual.first, usual.warm, large.warm)),
        f"{usual.megabytes:.0f}, {large.megabytes:.0f}",
        f"{large.to_stop:.2f}",
    ]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("words", nargs="*", default=[""])
    words = parser.parse_args().words
    show(
        "At ten times the size",
        ["work", "first call, s", "again, s", "ten times, s", "memory, MB", "Ctrl-C, s"],
        (row(name) for name in JOBS if any(word in name for word in words)),
    )
