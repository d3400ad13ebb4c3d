"""Planning for distribution-free limits at the extremes of a sample."""

from .. import _core
from .._inputs.checks import choice, number, whole
from .._inputs.request import SIDES, Side


def _side(side: Side) -> _core.Side:
    return SIDES[choice("side", side, SIDES)]


def sample_size(content: float, confidence: float, side: Side = "two-sided") -> int:
    """Return the fewest values whose extremes hold `content` with `confidence`, for any population.

    Notes
    -----
    The smallest n for which `achieved_confidence` reaches `confidence`.

    Examples
    --------
    >>> import caltol
    >>> caltol.sample_size(0.95, 0.95, side="upper"), caltol.sample_size(0.95, 0.95)
    (59, 93)
    """
    return _core.sample_size(
        number("content", content), number("confidence", confidence), _side(side)
    )


def achieved_confidence(n: int, content: float, side: Side = "two-sided") -> float:
    """Return the confidence with which the extremes of `n` values hold `content`.

    Notes
    -----
    With P the content, it is ``1 - P**n`` for one side, and
    ``1 - n P**(n-1) + (n-1) P**n`` for two.

    Examples
    --------
    >>> import caltol
    >>> round(caltol.achieved_confidence(25, 0.95), 3)
    0.358
    """
    return _core.achieved_confidence(whole("n", n), number("content", content), _side(side))


def achieved_content(n: int, confidence: float, side: Side = "two-sided") -> float:
    """Return the content that the extremes of `n` values hold with `confidence`.

    Examples
    --------
    >>> import caltol
    >>> round(caltol.achieved_content(25, 0.95), 3)
    0.824
    """
    return _core.achieved_content(whole("n", n), number("confidence", confidence), _side(side))
