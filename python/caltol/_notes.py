"""The core's codes in words: notes, reasons for failure, and warnings."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from . import _codes, _core
from ._claims import claim_of
from ._methods import Gibbs, Method, Wilks, label, resolve
from ._rates import GridSearch, Pivotal, RobbinsMonro
from ._request import Request
from ._text import percent, percent_reached, plural, printable

if TYPE_CHECKING:
    from ._result import ToleranceInterval

_EVERY_NOTE = 0xFFFF


def reason(status: int, n: int, request: Request, method: str | Method) -> str:
    """Why a sample has no limits."""
    if status != _codes.TOO_SMALL:
        return _core.explain(status, n, request.native())
    has = f"the sample has {plural(n, 'value')}" if n else "the sample is empty"
    needs = f"{has}, and {label(method)} needs at least {request.required_size(method)}"
    if isinstance(resolve(method), Wilks):
        needs += (
            f" for {percent(request.content)} content with {percent(request.confidence)} confidence"
        )
    return needs


def _note(code: int, request: Request, method: Method, records: NDArray[Any]) -> str:
    """The text of one note, given the records that carry it."""
    rate = method.eta if isinstance(method, Gibbs) else None
    needs = f"a distribution-free answer needs {request.required_size('wilks')} values"
    short = bool(np.isnan(records["wilks_lower"]).any())
    match code:
        case _codes.EXTRAPOLATED:
            return "A limit extrapolates beyond the data" + (f"; {needs}." if short else ".")
        case _codes.DEEP_EXTRAPOLATION:
            where = "in the thinner tail" if request.tails else "outside the content"
            return (
                "This is a deep extrapolation: under 0.25 values of such a sample are expected "
                f"{where}, so the limits reflect the assumed tail more than the data, and are very "
                + (f"wide; {needs}." if short else "wide.")
            )
        case _codes.TIES_SPREAD:
            return "Ties were read as rounding, and spread evenly over their rounding cells."
        case _codes.ORDER_STATISTIC if isinstance(rate, Pivotal):
            without_rate = (records["notes"] & _codes.WITHOUT_RATE).any()
            cause = (
                "No learning rate suits this request"
                if without_rate
                else "Ties leave no usable scale"
            )
            return (
                f"{cause}, so the limits are Wilks's order statistics, which are valid for any "
                "population."
            )
        case _codes.ORDER_STATISTIC:
            return "The sample is large enough for Wilks's order statistic, which is the limit."
        case _codes.CLIPPED:
            return "A limit was clipped to the support."
        case _codes.BELOW_CONFIDENCE if isinstance(method, Wilks):
            reached = percent_reached(records["achieved_confidence"].min())
            return (
                f"The extremes reach a confidence of only {reached}, not "
                f"{percent(request.confidence)}; {needs}."
            )
        case _codes.BELOW_CONFIDENCE:
            return f"Young-Mathew extrapolates at this sample size, and then under-covers; {needs}."
        case _codes.NOT_CONVERGED if isinstance(rate, RobbinsMonro):
            return (
                "Robbins-Monro has not converged, so the limits depend on its start. Bootstrap() "
                "solves the same equation with no start or step size."
            )
        case _codes.NOT_CONVERGED if isinstance(rate, GridSearch):
            return "The largest of etas reaches the confidence, so the root lies beyond the grid."
        case _codes.NOT_CONVERGED:
            return (
                "Every learning rate reaches the confidence in the bootstrap, as happens with "
                "ties, so nothing was calibrated and the limits may be far too tight. Use gibbs "
                "or wilks."
            )
        case _codes.CONTRADICTED:
            worst = records[np.argmax(records["outside"] / records["n"])]
            tails = " in these tails" if request.coverage == "quantile" else ""
            return (
                f"The sample contradicts the limits: {'up to ' * (len(records) > 1)}"
                f"{worst['outside']:,} of its {worst['n']:,} values lie outside them, too many for "
                f"{percent(request.content)} content{tails}. "
                "The method's assumption does not suit these data."
            )
        case _codes.DRIFTING:
            return (
                "The learning rate was drifting toward zero. Use Bootstrap() (gibbs-bootstrap) or "
                "GridSearch instead."
            )
    return ""


def record_notes(
    records: NDArray[Any], request: Request, method: Method, wanted: int = _EVERY_NOTE
) -> list[str]:
    """The notes of these records. Among many, each says how many samples it concerns."""
    present = int(np.bitwise_or.reduce(records["notes"])) & wanted
    texts = []
    for code in (1 << bit for bit in range(present.bit_length()) if present >> bit & 1):
        carriers = records[records["notes"] & code != 0]
        if text := _note(code, request, method, carriers):
            share = f" ({len(carriers):,} of {len(records):,} samples)" if len(records) > 1 else ""
            texts.append(text + share)
    return texts


def _failure_notes(result: ToleranceInterval, expected: int = _codes.OK) -> list[str]:
    records = result._records
    texts = []
    for status in sorted(set(np.unique(records["status"]).tolist()) - {_codes.OK, expected}):
        failed = np.flatnonzero(records["status"] == status)
        why = reason(status, int(records["n"][failed[0]]), result._request, result.method)
        if len(records) == 1:
            texts.append(f"There are no limits: {why}.")
            continue
        first = printable(failed[0] if result.groups is None else result.groups[failed[0]])
        texts.append(
            f"{len(failed):,} of {len(records):,} samples could not be fitted and have NaN limits; "
            f"the first is {first}: {why}."
        )
    return texts


def all_notes(result: ToleranceInterval) -> tuple[str, ...]:
    method = resolve(result.method)
    texts = [claim_of(method).caveat, *record_notes(result._records, result._request, method)]
    if left_out := result._given - int(result._records["n"].sum()):
        texts.append(f"Left out as missing or masked: {plural(left_out, 'value')}.")
    return tuple(filter(None, texts + _failure_notes(result)))


def warning_text(result: ToleranceInterval) -> str:
    """Everything that the call should warn of, as one message; a propagated NaN was asked for."""
    wanted = _codes.WARNED | _codes.DRIFTING
    doubts = record_notes(result._records, result._request, resolve(result.method), wanted)
    return " ".join(_failure_notes(result, _codes.HAS_NAN) + doubts)
