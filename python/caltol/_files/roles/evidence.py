"""What the values say of a label: whether those that it marks lie as censored values would.

benchmarks/reading.py measures how often the thresholds here miss a flag, or refuse a sound file.
"""

from __future__ import annotations

import math
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._inputs.arrays import Floats, Mask
from ..._inputs.labels import Codes
from ..columns.cells import Kind

# Marked values lean to a side if they are on that side of the others in this share of pairs.
_LEANING = 0.7
_CLEAR_SCORE = 2.65  # a normal score that chance passes 4 times in 1,000
# They are at few bounds if two of them tie this often, as they do at six equal bounds,
_LEAST_TIE_RATE = 0.15
# and this many times as often as the values of some other label, which rounding ties too.
_TIE_RATE_OVER_OTHERS = 2.5
# A pile must stand out by this factor from the values beside it, or a coarse tail would be one;
_PILE_OVER_NEIGHBOURS = 2
# unless it is the only one, and has this many values.
_LONE_PILE = 5
# The chance that labels dealt at random would pile so must be under this.
_CHANCE = 0.001
# Where the piles are the only ties, and hold this share of the marked values, they need some
# explanation, and a greater chance will do: by the number of values in them.
_NEARLY_ALL = 0.75
_CHANCE_AMONG_UNTIED = {2: 0.005, 3: 0.02, 4: 0.1}
# On a scale so coarse that most other values are tied too, any label of low or high values has
# piles. There the marked values must be at no more than this many bounds in a sample.
_MOST_BOUNDS_ON_A_COARSE_SCALE = 6


class _Counts(NamedTuple):
    """The marked values and the others, at each level."""

    marked: NDArray[Any]
    others: NDArray[Any]


class _Levels:
    """The distinct values of each sample, sorted by sample and then by value."""

    def __init__(self, values: Floats, samples: Codes) -> None:
        _, value_codes = np.unique(values, return_inverse=True)
        keys = samples.astype(np.int64) * len(values) + value_codes
        distinct, self.of_row = np.unique(keys, return_inverse=True)
        _, self.firsts, self.sample = np.unique(
            distinct // len(values), return_index=True, return_inverse=True
        )
        self.sizes = np.bincount(self.of_row)

    def count(self, rows: Mask) -> NDArray[Any]:
        return np.bincount(self.of_row[rows], minlength=len(self.sizes))

    def split(self, marked: Mask) -> _Counts:
        counts = self.count(marked)
        return _Counts(counts, self.sizes - counts)

    def by_sample(self, amounts: NDArray[Any]) -> NDArray[Any]:
        return np.add.reduceat(amounts, self.firsts)

    def tie_rate(self, counts: NDArray[Any]) -> float:
        """The share of pairs in one sample that are tied; NaN if there are no pairs."""
        totals = self.by_sample(counts).astype(float)
        pairs = totals @ (totals - 1)
        return float(counts @ (counts - 1.0) / pairs) if pairs else math.nan

    def others_below(self, counts: _Counts) -> NDArray[Any]:
        """For each level, within its sample."""
        before = np.cumsum(counts.others) - counts.others
        below: NDArray[Any] = before - before[self.firsts][self.sample]
        return below

    def share_above(self, counts: _Counts) -> float:
        """Of pairs of a marked value and another in its sample, where the marked is higher."""
        pairs = self.by_sample(counts.marked) @ self.by_sample(counts.others).astype(float)
        higher = counts.marked @ (self.others_below(counts) + counts.others / 2)
        return float(higher / pairs) if pairs else math.nan

    def neighbours(self, counts: _Counts) -> NDArray[Any]:
        """For each level, the larger count of others at the nearest levels that have any."""
        places = np.arange(len(counts.others))
        has_others = counts.others > 0
        below = np.maximum.accumulate(np.where(has_others, places, 0))
        above = np.minimum.accumulate(np.where(has_others, places, places[-1])[::-1])[::-1]
        heights = [
            counts.others[near] * (self.sample[near] == self.sample) for near in (below, above)
        ]
        highest: NDArray[Any] = np.max(heights, axis=0, initial=1)
        return highest

    def log_chance(self, counts: _Counts, piles: Mask) -> float:
        """A bound on the chance that a random choice of as many values would have such piles."""
        factorials = np.concatenate([[0], np.cumsum(np.log(np.arange(1, len(self.of_row) + 1)))])

        def log_choose(n: NDArray[Any], k: NDArray[Any]) -> float:
            return float((factorials[n] - factorials[k] - factorials[n - k]).sum())

        piled = np.where(piles, counts.marked, 0)
        in_piles = self.by_sample(piled)
        which_levels = log_choose(self.by_sample(1 * (self.sizes > 1)), self.by_sample(1 * piles))
        which_rows = log_choose(self.sizes, piled)
        all_marked = log_choose(self.by_sample(counts.marked), in_piles) - log_choose(
            self.by_sample(self.sizes), in_piles
        )
        return which_levels + which_rows + all_marked


def _leaning(share_above: float) -> Kind | None:
    if share_above <= 1 - _LEANING:
        return Kind.BELOW
    return Kind.ABOVE if share_above >= _LEANING else None


def _side_of_piles(levels: _Levels, counts: _Counts, piles: Mask) -> Kind | None:
    """With several bounds the marked values may hardly lean, but the furthest pile is at an end."""
    if side := _leaning(levels.share_above(counts)):
        return side
    below = levels.others_below(counts)
    above = levels.by_sample(counts.others)[levels.sample] - below - counts.others
    at_bottom, at_top = (int(counts.marked[piles & (rest == 0)].sum()) for rest in (below, above))
    if at_bottom == at_top:
        return None
    return Kind.BELOW if at_bottom > at_top else Kind.ABOVE


def _piled_side(levels: _Levels, marked: Mask, labels: Codes) -> Kind | None:
    counts = levels.split(marked)
    tie_rate = levels.tie_rate(counts.marked)
    if not tie_rate >= _LEAST_TIE_RATE:
        return None
    rates = [levels.tie_rate(levels.count(labels == code)) for code in np.unique(labels[~marked])]
    if tie_rate < _TIE_RATE_OVER_OTHERS * min(filter(math.isfinite, rates), default=0):
        return None
    is_coarse = 2 * counts.others[counts.others > 1].sum() > counts.others.sum()
    bounds = levels.by_sample(1 * (counts.marked > 0)).max()
    if is_coarse and bounds > _MOST_BOUNDS_ON_A_COARSE_SCALE:
        return None
    piles = counts.marked > 1
    in_piles = counts.marked[piles].sum()
    is_lone = tie_rate == 1 and counts.marked.max() >= _LONE_PILE
    if not is_lone and in_piles < _PILE_OVER_NEIGHBOURS * levels.neighbours(counts)[piles].sum():
        return None
    others_are_untied = counts.others.max() <= 1 and not counts.others[piles].any()
    allowed = _CHANCE
    if others_are_untied and in_piles >= _NEARLY_ALL * counts.marked.sum():
        allowed = _CHANCE_AMONG_UNTIED[min(in_piles, max(_CHANCE_AMONG_UNTIED))]
    if levels.log_chance(counts, piles) > math.log(allowed):
        return None
    return _side_of_piles(levels, counts, piles)


class Evidence:
    """Of one column's values, in the rows that are `used`. Masks and codes are of all rows."""

    def __init__(self, values: Floats, samples: Codes, used: Mask) -> None:
        self._used = used & ~np.isnan(values)
        self._values, self._samples = values[self._used], samples[self._used]

    @cached_property
    def _by_sample(self) -> _Levels:
        return _Levels(self._values, self._samples)

    @cached_property
    def _pooled(self) -> _Levels:
        return _Levels(self._values, np.zeros_like(self._samples))

    def can_compare(self, marked: Mask) -> bool:
        """Whether some sample has both marked values and others."""
        own = marked[self._used]
        count = int(self._samples.max(initial=0)) + 1
        sizes = [np.bincount(self._samples[rows], minlength=count) for rows in (own, ~own)]
        return bool(np.minimum(*sizes).any())

    def are_mostly_zero(self, marked: Mask) -> bool:
        values = self._values[marked[self._used]]
        return bool(2 * np.count_nonzero(values) < len(values))

    def leaning(self, marked: Mask) -> Kind | None:
        """The side of the others in their samples on which the marked values mostly lie."""
        if not self.can_compare(marked):
            return None
        return _leaning(self._by_sample.share_above(self._by_sample.split(marked[self._used])))

    def is_clearly_low(self, marked: Mask) -> bool:
        """Whether they lean low by more than chance allows, in Mann and Whitney's test."""
        if self.leaning(marked) is not Kind.BELOW:
            return False
        own = marked[self._used]
        share = self._by_sample.share_above(self._by_sample.split(own))
        variance = (len(own) + 1) / (12 * float(own.sum()) * float((~own).sum()))
        return (0.5 - share) / math.sqrt(variance) > _CLEAR_SCORE

    def piled(self, marked: Mask, labels: Codes | None = None) -> Kind | None:
        """The side at which they are piled on a few bounds, which the samples may share."""
        if not self.can_compare(marked):
            return None
        own = marked[self._used]
        codes = own.astype(np.uint32) if labels is None else labels[self._used]
        side = _piled_side(self._by_sample, own, codes)
        if side is None and self._samples.any():
            return _piled_side(self._pooled, own, codes)
        return side
