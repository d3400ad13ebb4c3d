"""The chance that a sample passes a specification, and the values that it needs to."""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .._inputs.batch import as_batch
from .._inputs.checks import Seed, number, seed_value, whole
from .._inputs.request import Controls, Coverage, Request, Side, make_request
from .._inputs.spec import Spec
from .._methods.method import Method, label, required_size, resolve
from .._present.passing_text import obstacle_text
from .._present.progress import progress_bar
from .._results.passing import ChanceOfPassing, SampleSizeToPass
from .coverage_study import cdf_of, check_distribution
from .fitting import fit

MOST_VALUES = 20_000  # in a sample
_VALUES_DRAWN = 1_000_000  # for one size, within the numbers of samples below
_FEWEST_SAMPLES, _MOST_SAMPLES = 400, 10_000
_USUAL_TRIES = 12  # sizes in a search, for its progress bar
_RESOLUTION = 0.02  # of the size that is found; the chance changes by under its error within that


class Study(NamedTuple):
    distribution: Any
    spec: Spec
    request: Request
    method: str | Method
    seed: int

    def obstacle(self) -> str:
        """Why no number of values can pass but by luck, if so."""
        bounds = np.array([np.nextafter(self.spec.low, -np.inf), self.spec.high])
        below, not_above = cdf_of(self.distribution, bounds)
        return obstacle_text(below, not_above, self.spec, self.request)

    def figures(self, n: int) -> dict[str, Any]:
        """Simulates samples of `n` values. A sample that cannot be fitted does not pass."""
        samples = min(max(_VALUES_DRAWN // n, _FEWEST_SAMPLES), _MOST_SAMPLES)
        if resolve(self.method)._is_slow:
            samples = _FEWEST_SAMPLES
        # A row of draws for each place, so that neighbouring sizes share most of their values.
        draws = self.distribution.rvs(
            size=n * samples, random_state=np.random.default_rng(self.seed)
        )
        batch = as_batch(np.reshape(draws, (n, samples)))
        limits, _ = fit(batch, self.request, self.method, Controls(seed=self.seed))
        chance = float(limits.within(*self.spec).mean())
        obstacle = self.obstacle()
        notes = [f"More values will not help, since {obstacle}."] if obstacle else []
        if unfitted := np.flatnonzero(np.isnan(limits.lower)).tolist():
            notes.append(
                f"{len(unfitted):,} samples could not be fitted, and do not pass: "
                f"{limits.reasons[unfitted[0]]}."
            )
        shrunk = (chance * samples + 1) / (samples + 2)  # so that the error is never 0
        return {
            "n": n,
            "content": self.request.content,
            "confidence": self.request.confidence,
            "side": self.request.side,
            "method": label(self.method),
            "spec": tuple(self.spec),
            "chance": chance,
            "error": math.sqrt(shrunk * (1 - shrunk) / samples),
            "repetitions": samples,
            "seed": self.seed,
            "notes": notes,
        }

    def chance_at(self, n: int) -> ChanceOfPassing:
        figures = self.figures(whole("n", n, 1, MOST_VALUES))
        passing: ChanceOfPassing = ChanceOfPassing._of(figures["chance"], figures)
        return passing

    def size_for(self, chance: float) -> SampleSizeToPass:
        if not 0 < number("chance", chance) <= 0.999:
            raise ValueError(f"chance must be above 0, and at most 0.999; got {chance!r}")
        if obstacle := self.obstacle():
            raise ValueError(f"no sample size can pass, since {obstacle}")
        with progress_bar("planning") as progress:
            return self._search(chance, progress)

    def _search(self, chance: float, progress: Callable[[float], None]) -> SampleSizeToPass:
        """Doubles the size until that passes, and then halves the gap."""
        tried = itertools.count()

        @functools.cache
        def at(n: int) -> dict[str, Any]:
            progress(min(next(tried) / _USUAL_TRIES, 0.99))
            return self.figures(n)

        too_few = required_size(self.method, self.request) - 1
        enough = min(max(too_few + 1, 16), MOST_VALUES)
        while at(enough)["chance"] < chance:
            if enough == MOST_VALUES:
                causes = at(enough)["notes"] or ["The population is too near the specification."]
                raise ValueError(
                    f"even {MOST_VALUES:,} values pass with a chance of only "
                    f"{at(enough)['chance']:.1%}. {causes[0]}"
                )
            too_few, enough = enough, min(2 * enough, MOST_VALUES)
        while enough - too_few > max(1, _RESOLUTION * enough):
            middle = (too_few + enough) // 2
            too_few, enough = (
                (middle, enough) if at(middle)["chance"] < chance else (too_few, middle)
            )
        size: SampleSizeToPass = SampleSizeToPass._of(enough, at(enough))
        return size


def _study(
    distribution: Any, spec: Spec, request: Request, method: str | Method, seed: Seed
) -> Study:
    check_distribution(distribution)
    return Study(distribution, spec, request, method, seed_value(seed))


def chance_of_passing(
    distribution: Any,
    n: int,
    low: float | None = None,
    high: float | None = None,
    content: float = 0.95,
    confidence: float = 0.95,
    *,
    method: str | Method = "gibbs",
    seed: Seed = 0,
    side: Side | None = None,
    coverage: Coverage = "content",
) -> ChanceOfPassing:
    """Find the chance that the tolerance interval of `n` values is within a specification.

    Parameters
    ----------
    distribution
        The population: an object with ``rvs(size=, random_state=)`` and ``cdf``, as SciPy's have.
    n : int
        At most 20,000.
    low, high : float, optional
        The specification; at least one.
    side : {"two-sided", "upper", "lower"}, optional
        By default it follows the bounds.
    content, confidence, method, seed, coverage
        As in `tolerance_interval`.

    Returns
    -------
    ChanceOfPassing
        A float, from up to 10,000 simulated samples. Its `error` is its standard error.

    Examples
    --------
    >>> import caltol
    >>> from scipy import stats  # installed apart from caltol
    >>> round(caltol.chance_of_passing(stats.norm(), 30, high=2.6, method="normal"), 1)
    0.9
    """
    spec = Spec.of("the specification", (low, high))
    request = make_request(content, confidence, side or spec.side, coverage=coverage)
    return _study(distribution, spec, request, method, seed).chance_at(n)


def sample_size_to_pass(
    distribution: Any,
    low: float | None = None,
    high: float | None = None,
    content: float = 0.95,
    confidence: float = 0.95,
    *,
    chance: float = 0.8,
    method: str | Method = "gibbs",
    seed: Seed = 0,
    side: Side | None = None,
    coverage: Coverage = "content",
) -> SampleSizeToPass:
    """Find how many values pass a specification with a stated chance.

    The arguments are those of `chance_of_passing`.

    Returns
    -------
    SampleSizeToPass
        An int, found to 2%. Its `chance` and `error` are those simulated at that size.

    Raises
    ------
    ValueError
        At once if the population itself does not meet the specification; or if 20,000 values are
        too few.
    """
    spec = Spec.of("the specification", (low, high))
    request = make_request(content, confidence, side or spec.side, coverage=coverage)
    return _study(distribution, spec, request, method, seed).size_for(chance)
