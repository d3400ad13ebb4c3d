"""The same request under lighter assumptions, for limits that rest on the tail that was assumed."""

from __future__ import annotations

from typing import Any

import numpy as np

from .. import _core
from .._base import codes
from .._inputs.arrays import Floats
from .._inputs.batch import Batch
from .._inputs.labels import code_labels
from .._inputs.request import SIDES, Request
from .._methods.family_check import rejected
from .._methods.gibbs import Gibbs
from .._methods.method import Method
from .._methods.normal import Normal
from .._methods.rates import Pivotal
from .._present.alternatives_text import COARSE, LIGHT, NORMAL, Alternatives, alternatives_note
from .._present.band_text import BandFacts, x_text
from .._present.facts import Facts
from .._present.region_text import RegionFacts
from .._present.text import printable

MOST_EXPLAINED = 200  # samples
_TIMES_AS_FAR = 2  # from the median as normal theory's limit
_TIMES_AS_FAR_IF_DEEP = 1.25  # a limit that far beyond the data rests on its tail in any case
_LIGHT_TAILS, _NORMAL_TAILS = Gibbs(Pivotal("light")), Gibbs(Pivotal("normal"))


def _is_heavier_than_light(method: Method) -> bool:
    return method not in (_LIGHT_TAILS, _NORMAL_TAILS)


def _median(values: Floats) -> Any:
    """Along the first axis. Halves are added, since the sum of two huge values can overflow."""
    return 2 * np.median(values / 2, axis=0)


def _times_as_far(limits: Floats, normal: Floats, medians: Floats) -> Floats:
    """For each pair of limits, at its further end. They have a row for each end."""
    with np.errstate(all="ignore"):
        ratios = (limits - medians) / (normal - medians)
    return np.asarray(np.where(np.isfinite(ratios), ratios, 0).max(axis=0))


def _limits_by(method: Method, batch: Batch, request: Request) -> Floats:
    records = _core.fit(
        **batch.for_core(request),
        request=request.native("omit"),
        method=method._native(),
        threads=0,
        progress=None,
    )[0]
    return np.array([records["lower"], records["upper"]])


def _is_coarse(sample: Floats) -> bool:
    """Whether most values are tied, on steps of half an SD or more."""
    scaled = sample / (np.abs(sample).max(initial=0) or 1)  # so that no square overflows
    steps = np.diff(np.unique(scaled))
    return 0 < len(steps) < len(sample) / 2 and bool(steps.min() >= scaled.std() / 2)


def explained_facts(facts: Facts, batch: Batch, method: Method) -> Facts:
    """With what each limit rests on, and a pointer for a negative limit on positive values."""
    figures, request = facts.figures, facts.request
    if figures.samples > MOST_EXPLAINED:
        return facts
    samples = [sample[np.isfinite(sample)] for sample in batch.samples()]
    least, medians = np.transpose(
        [(sample.min(), _median(sample)) if len(sample) else (np.nan, np.nan) for sample in samples]
    )
    if request.support is None or np.isinf(request.support[0]):
        facts = facts.flagged(
            codes.BELOW_ZERO, (least >= 0) & (figures.lower < 0) & np.isfinite(figures.lower)
        )
    if request.future and facts.claim.family and any(map(_is_coarse, samples)):
        caveat = f"{facts.claim.caveat} {COARSE}".strip()
        facts = facts._replace(claim=facts.claim._replace(caveat=caveat))
    if not method._is_pivotal or request.tails:
        return facts
    limits = {NORMAL: _limits_by(Normal(), batch, request)}
    ratios = _times_as_far(np.array([figures.lower, figures.upper]), limits[NORMAL], medians)
    is_deep = figures.have(codes.DEEP_EXTRAPOLATION)
    is_far = ratios > np.where(is_deep, _TIMES_AS_FAR_IF_DEEP, _TIMES_AS_FAR)
    is_far &= ~figures.have(codes.ORDER_STATISTIC)
    if not is_far.any():
        return facts
    if _is_heavier_than_light(method):
        limits = {LIGHT: _limits_by(_LIGHT_TAILS, batch, request), **limits}
    others = Alternatives(limits, rejected("normal", batch, request), is_deep)
    return facts.flagged(codes.RESTS_ON_TAIL, is_far)._replace(others=others)


def _band_by(method: Method, facts: BandFacts, options: dict[str, Any]) -> _core.Band:
    lots = None if facts.shown_lots is None else code_labels(facts.shown_lots, "lots", 1).codes
    return _core.fit_band(
        x=facts.shown[:, :-1],
        names=[],
        y=facts.shown[:, -1],
        censored=facts.shown_censored,
        lots=lots,
        request=facts.request.native(),
        method=method._native(),
        degree=1 if isinstance(facts.trend, str) else facts.trend,
        spline=facts.trend == "spline",
        simultaneous=facts.simultaneous,
        threads=0,
        **options,
    )


def _normal_band(facts: BandFacts) -> tuple[_core.Band, str]:
    """Of one spread, unless the data reject that; and those words, if it is."""
    # Normal theory has no simultaneous band for independent values.
    normal = _NORMAL_TAILS if facts.simultaneous and not facts.native.n_lots() else Normal()
    band = _band_by(normal, facts, {"varying": False})
    if facts.spread == "varying" and band.has(codes.BAND_SPREAD):
        return _band_by(_NORMAL_TAILS, facts, {"varying": True}), ""
    return band, " of one spread"


def explained_band(facts: BandFacts, method: Method) -> BandFacts:
    """At the point where it lies furthest beyond the normal band, if it kept all its rows."""
    if not method._is_pivotal or len(facts.shown) < facts.native.n():
        return facts
    points = facts.usual_points()
    try:
        normal, normal_also = _normal_band(facts)
        *under_normal, centres = normal.at(points).T
        ratios = _times_as_far(facts.native.at(points).T[:2], np.array(under_normal), centres)
        if ratios.max() <= _TIMES_AS_FAR:
            return facts
        worst = int(ratios.argmax())
        limits = {NORMAL: np.array(under_normal)[:, [worst]]}
        if _is_heavier_than_light(method):
            light = _band_by(_LIGHT_TAILS, facts, {"varying": facts.spread == "varying"})
            limits = {LIGHT: light.at(points[[worst]]).T[:2], **limits}
    except ValueError:  # there is then nothing to set beside it
        return facts
    at = zip(facts.names, points[worst].tolist(), facts.kinds, strict=True)
    where = ", ".join(f"{printable(name)} = {x_text(x, kind)}" for name, x, kind in at)
    others = Alternatives(
        limits, rejects_normal=[False], is_deep=[facts.native.has(codes.BAND_DEEP)]
    )
    note = alternatives_note(others, facts.request, f"At {where}, a limit", normal_also)
    return facts._replace(rests_on=note)


def explained_region(facts: RegionFacts, method: Method) -> RegionFacts:
    """In the column where it lies furthest beyond the normal one, if it kept all its rows."""
    if not method._is_pivotal or len(facts.shown) < facts.native.n():
        return facts

    def limits_by(other: Method) -> Floats:
        region = _core.fit_region(
            x=facts.shown,
            names=[],
            float32=(),
            request=facts.request.native(),
            method=other._native(),
            ellipsoid=facts.shape == "ellipsoid",
            sides=[SIDES[side] for side in facts.sides],
            supports=[support for support in facts.supports if support],
            threads=0,
        )
        return np.array([region.lower(), region.upper()])

    try:  # normal theory has no box
        limits = {NORMAL: limits_by(Normal() if facts.shape == "ellipsoid" else _NORMAL_TAILS)}
        found = np.array([facts.native.lower(), facts.native.upper()])
        ratios = _times_as_far(found, limits[NORMAL], _median(facts.shown))
        if ratios.max() <= _TIMES_AS_FAR:
            return facts
        if _is_heavier_than_light(method):
            limits = {LIGHT: limits_by(_LIGHT_TAILS), **limits}
    except ValueError:  # there is then nothing to set beside it
        return facts
    worst = int(ratios.argmax())
    others = Alternatives(
        {name: pair[:, [worst]] for name, pair in limits.items()},
        rejects_normal=[False],
        is_deep=[facts.native.has(codes.REGION_DEEP)],
    )
    request = facts.request._replace(side=facts.sides[worst])
    return facts._replace(
        rests_on=alternatives_note(
            others, request, f"In column {printable(facts.names[worst])}, a limit"
        )
    )
