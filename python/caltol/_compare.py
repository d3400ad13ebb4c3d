"""Several methods on the same data."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ._checks import Bounds, Seed, seed_value, thread_count
from ._data import Batch, as_batch
from ._errors import CalibrationError
from ._fit import fit
from ._methods import NAMED
from ._optional import require
from ._report import claim_behind, grouped_notes, heading, limit_digits, terms
from ._request import Coverage, Methods, NanPolicy, Request, Side, label_methods, make_request
from ._result import ToleranceInterval
from ._text import figure, table

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

# Ext-AL's chain reads every value some 40,000 times, so on more than this it runs only if named.
_MOST_FOR_EXT_AL = 5000


@dataclass(frozen=True, repr=False)
class Comparison(Mapping[str, ToleranceInterval]):
    """A mapping from each method's label to its result.

    Attributes
    ----------
    skipped : dict
        For each method that has no answer here, the reason.
    """

    _results: dict[str, ToleranceInterval]
    skipped: dict[str, str]

    def __getitem__(self, method: str) -> ToleranceInterval:
        return self._results[method]

    def __iter__(self) -> Iterator[str]:
        return iter(self._results)

    def __len__(self) -> int:
        return len(self._results)

    def __repr__(self) -> str:
        return self.summary()

    def summary(self) -> str:
        """A table of the limits and what each assumes, with the notes and the skipped methods."""
        first = next(iter(self.values()))
        if np.ndim(first.n):
            blocks = [result.summary() + "\n" for result in self.values()]
            return "\n".join(blocks + grouped_notes([], self.skipped))
        digits = limit_digits(first)
        rows = [
            [name, figure(one.lower, digits), figure(one.upper, digits), claim_behind(one).brief]
            for name, one in self.items()
        ]
        notes = [(name, note) for name, one in self.items() for note in one.notes]
        return "\n".join(
            [
                f"{heading(first)}s: {terms(first)}, n = {first.n:,}",
                table(["method", "lower", "upper", "assumes"], rows, text=(0, 3)),
                *grouped_notes(notes, self.skipped),
            ]
        )

    def to_frame(self) -> DataFrame:
        """A pandas frame with a row for each method and sample."""
        pandas = require("pandas", "frames", "to_frame()")
        frames = [
            result.to_frame().assign(method=name, assumes=claim_behind(result).brief)
            for name, result in self.items()
        ]
        frame: DataFrame = pandas.concat(
            frames, ignore_index=not np.ndim(next(iter(self.values())).n)
        )
        return frame[["method", *frame.columns.drop("method")]]

    def plot(self, ax: Axes | None = None, *, spec: Bounds | None = None) -> Axes:
        """Draw the methods' limits side by side, with a specification."""
        from ._plots import plot_comparison

        return plot_comparison(self, ax, spec)


def compare(
    x: ArrayLike,
    content: float = 0.95,
    confidence: float = 0.95,
    *,
    methods: Methods | None = None,
    side: Side = "two-sided",
    coverage: Coverage = "content",
    tails: tuple[float, float] | None = None,
    support: Bounds | None = None,
    axis: int | None = 0,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "raise",
    seed: Seed = 0,
    threads: int | None = None,
) -> Comparison:
    """Fit several methods to the same data.

    Parameters
    ----------
    methods : sequence or dict, optional
        Names or method objects; a dict gives them labels. By default, every named method.
    x, content, confidence, side, coverage, tails, support, axis, groups, nan_policy, seed, threads
        As in `tolerance_interval`.

    Returns
    -------
    Comparison
        A method that has no answer for these data is listed in its `skipped`, with the reason.
        Nothing is warned of: the doubts are in each result's notes, which the comparison prints.

    Examples
    --------
    >>> import caltol
    >>> found = caltol.compare(caltol.datasets.potency(), 0.95, 0.95)
    >>> found["gibbs-bootstrap"].within(90, 110), found["young-mathew"].within(90, 110)
    (True, False)
    >>> "wilks" in found.skipped
    True
    """
    request = make_request(content, confidence, side, coverage, tails, support)
    batch = as_batch(x, axis, groups)
    return compare_batch(
        batch, request, methods, nan_policy, seed_value(seed), thread_count(threads)
    )


def compare_batch(
    batch: Batch,
    request: Request,
    methods: Methods | None,
    nan_policy: str,
    seed: int,
    threads: int,
    progress: Callable[[float], None] = lambda share: None,
) -> Comparison:
    chosen = {name: name for name in NAMED} if methods is None else label_methods(methods, request)
    results: dict[str, ToleranceInterval] = {}
    skipped: dict[str, str] = {}
    errors: list[Exception] = []
    for index, (name, method) in enumerate(chosen.items()):
        one_sided = request.side != "two-sided"
        if methods is None and name == "ext-al" and one_sided and batch.given > _MOST_FOR_EXT_AL:
            skipped[name] = f"it is slow on over {_MOST_FOR_EXT_AL:,} values, so runs only if named"
            continue

        def report(share: float, done: int = index) -> None:
            progress((done + share) / len(chosen))

        try:
            results[name], _ = fit(batch, request, method, nan_policy, seed, threads, report)
        except (ValueError, CalibrationError) as error:
            skipped[name] = str(error).removeprefix("x cannot be fitted: ")
            errors.append(error)
    if not results:
        raise errors[0]
    return Comparison(results, skipped)
