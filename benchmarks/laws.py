"""Measures how nearly the default obeys the laws of a limit, for docs/validation/laws.md.

python benchmarks/laws.py [stricter] [steady]

tests/methods/test_laws.py holds every method to the same laws, on fewer samples.
"""

import itertools
import warnings
import zlib
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
from scipy import signal

import caltol
from tables import parts_parser, show

Options = dict[str, Any]
Draw = Callable[[np.random.Generator, tuple[int, int]], Any]

POPULATIONS: dict[str, Draw] = {
    "normal": lambda generator, shape: generator.normal(20, 1, shape),
    "t(3)": lambda generator, shape: 20 + generator.standard_t(3, shape),
    "lognormal(1)": lambda generator, shape: 20 + generator.lognormal(0, 1, shape),
}
CONTENTS = (0.5, 0.6, 0.7, 0.75, 0.8, 0.85, 0.9, 0.925, 0.95, 0.975, 0.99)
CONFIDENCES = (0.75, 0.8, 0.85, 0.9, 0.95, 0.975, 0.99)
FUTURES = (1, 2, 3, 4, 5, 6, 10, 11, 20, 21, 50)
SIDES = ("upper", "lower", "two-sided")


class Kind(NamedTuple):
    """A kind of data."""

    step: float = 0  # of the rounding
    lots: int = 0
    is_nested: bool = False
    is_serial: bool = False
    censored_shares: tuple[float, ...] = ()  # below each detection limit
    record: Callable[[Any], Any] = np.asarray  # what is written down for the values

    def draw(self, population: str, count: int, n: int, seed: int = 0) -> tuple[Any, Options]:
        """Samples in rows, and the arguments that describe them."""
        generator = np.random.default_rng(
            [seed, n, zlib.crc32(f"{self[:-1]}{population}".encode())]
        )
        x, marks = POPULATIONS[population](generator, (count, n)), Options()
        if self.lots:
            labels = np.arange(n) % self.lots
            x = x + 0.8 * generator.normal(size=(count, self.lots))[:, labels]
            marks["lots"] = [labels % 3, labels] if self.is_nested else labels
        if self.is_serial:
            x = 20 + signal.lfilter([1], [1, -0.4], x - 20)
            marks["serial"] = True
        x = self.record(x)
        if self.step:
            x = ((x / self.step).round() * self.step).round(6)
        if self.censored_shares:
            bounds = np.resize(np.quantile(x, self.censored_shares).round(1), n)
            x, marks["censored"] = np.maximum(x, bounds), x < bounds
        return x, marks


KINDS = {
    "plain": Kind(),
    "rounded to 0.1": Kind(step=0.1),
    "rounded to 0.5": Kind(step=0.5),
    "in 3 lots": Kind(lots=3),
    "in 6 lots": Kind(lots=6),
    "rounded, in 6 lots": Kind(step=0.1, lots=6),
    "nested": Kind(lots=6, is_nested=True),
    "serial": Kind(is_serial=True),
    "rounded, serial": Kind(step=0.1, is_serial=True),
    "censored": Kind(censored_shares=(0.3,)),
    "censored at two limits": Kind(censored_shares=(0.2, 0.5)),
    "rounded, censored": Kind(step=0.1, censored_shares=(0.3,)),
    "censored, in 6 lots": Kind(lots=6, censored_shares=(0.3,)),
    "censored, serial": Kind(is_serial=True, censored_shares=(0.3,)),
}
ON_UNEVEN_GRIDS = {
    "two significant figures, about 10": Kind(
        record=lambda x: np.where(x < 20.5, (x - 10.5).round(1), (x - 10.5).round())
    ),
    "every third value rounded to 1, the rest to 0.1": Kind(
        record=lambda x: np.where(np.arange(x.shape[1]) % 3, x.round(1), x.round())
    ),
}


def outward_limits(x: Any, **options: Any) -> Any:
    """The negated lower limits and the upper ones, for samples in rows: larger is wider."""
    job: Any = caltol.prediction_interval if "future" in options else caltol.tolerance_interval
    lower, upper = job(x, axis=1, checks=False, **options)
    return np.array([-lower, upper])


def widths(x: Any, limits: Any) -> Any:
    """The finite limits' distances from the median, added up; and at least the sample's SD."""
    medians = np.median(x, axis=1)
    distances = np.where(np.isinf(limits), 0, limits - [-medians, medians])
    return np.maximum(distances.sum(axis=0), x.std(axis=1))


def largest_falls(x: Any, requests: Iterable[Options], **options: Any) -> Any:
    """How far each sample's limits ever move in, over its width, as the requests grow stricter."""
    limits = np.array([outward_limits(x, **request, **options) for request in requests])
    falls = np.zeros(len(x))
    for widest, stricter in zip(np.fmax.accumulate(limits), limits[1:], strict=False):
        with np.errstate(invalid="ignore"):  # an open side less itself
            falls = np.fmax(falls, np.fmax.reduce(widest - stricter) / widths(x, widest))
    return falls


def tolerance_paths() -> Iterator[list[Options]]:
    for confidence in (0.9, 0.95):
        yield [{"content": content, "confidence": confidence} for content in CONTENTS]
    for content in (0.8, 0.95):
        yield [{"content": content, "confidence": confidence} for confidence in CONFIDENCES]


def prediction_paths() -> Iterator[list[Options]]:
    yield [{"future": future, "confidence": 0.95} for future in FUTURES]
    yield [{"future": 1, "confidence": confidence} for confidence in CONFIDENCES]


def largest_step(sample: Any, place: int, **options: Any) -> float:
    """Of the width, as one value moves an SD each way, in steps of a thousandth of an SD.

    A detect stays above the lowest detection limit.
    """
    values = sample[place] + sample.std() * np.arange(-1000, 1001) / 1000
    if (censored := options.get("censored")) is not None:
        values = values[values > sample[censored].min(initial=sample.max())]
        options["censored"] = np.tile(censored, (len(values), 1))
    if len(values) < 2:
        return 0
    x = np.tile(sample, (len(values), 1))
    x[:, place] = values
    found = widths(x, outward_limits(x, **options))
    return float(np.fmax.reduce(np.abs(np.diff(found)) / found[1:], initial=0))


def largest_steps(x: Any, **options: Any) -> list[float]:
    """For each sample, as its first value that is not censored moves."""
    flags = options.pop("censored", None)
    if flags is None:
        return [largest_step(sample, 0, **options) for sample in x]
    return [
        largest_step(sample, int(own.argmin()), censored=own, **options)
        for sample, own in zip(x, flags, strict=True)
    ]


def cell(figures: Any, threshold: float) -> str:
    return f"{np.mean(np.greater(figures, threshold)):.1%} ({np.max(figures):.0%})"


def stricter(count: int, seed: int) -> None:
    sizes = (12, 24, 50)
    cases = [(name, kind, tolerance_paths) for name, kind in KINDS.items()]
    cases += [(name, kind, tolerance_paths) for name, kind in ON_UNEVEN_GRIDS.items()]
    cases += [(f"prediction, {name}", KINDS[name], prediction_paths) for name in list(KINDS)[:2]]
    rows = []
    for name, kind, paths in cases:
        rows.append([name])
        for n in sizes:
            falls = []
            for population, side in itertools.product(POPULATIONS, SIDES):
                x, marks = kind.draw(population, count, n, seed)
                falls.append(
                    np.max([largest_falls(x, path, side=side, **marks) for path in paths()], axis=0)
                )
            rows[-1].append(cell(falls, 0.02))
    show("A stricter request", ["data", *(f"n = {n}" for n in sizes)], rows)


def steady(count: int, seed: int) -> None:
    cases = list(itertools.product(("normal", "lognormal(1)"), (15, 30, 120)))
    rows = []
    for name, kind in KINDS.items():
        if kind.step:
            continue
        rows.append([name])
        for population, n in cases:
            x, marks = kind.draw(population, count // 5, n, seed)
            rows[-1].append(cell([largest_steps(x, side=side, **marks) for side in SIDES], 0.05))
    show("A small change", ["data", *(f"{population}, {n}" for population, n in cases)], rows)


if __name__ == "__main__":
    parser = parts_parser(__doc__, [stricter, steady])
    parser.add_argument("--repetitions", type=int, default=400, help="samples of each population")
    parser.add_argument("--seed", type=int, default=1)
    given = parser.parse_args()
    warnings.simplefilter("ignore", caltol.CoverageWarning)
    for part in given.parts:
        part(given.repetitions, given.seed)
