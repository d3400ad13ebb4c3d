"""Planning: what a sample of a given size can show."""

from .. import _core
from .._inputs.checks import choice, number, whole
from .._inputs.request import COVERAGES, SIDES, Coverage, Side


def _side(side: Side) -> _core.Side:
    return SIDES[choice("side", side, SIDES)]


def sample_size(
    content: float, confidence: float, side: Side = "two-sided", *, order: int = 1
) -> int:
    """Return the fewest values whose extremes hold `content` with `confidence`, for any population.

    With `order`, the limits are that many places in from each end, and not at the extremes.

    Notes
    -----
    The smallest n for which `achieved_confidence` reaches `confidence`.

    Examples
    --------
    >>> import caltol
    >>> caltol.sample_size(0.95, 0.95, side="upper"), caltol.sample_size(0.95, 0.95)
    (59, 93)
    >>> [caltol.sample_size(0.95, 0.95, side="upper", order=order) for order in (2, 3, 4)]
    [93, 124, 153]
    """
    return _core.sample_size(
        number("content", content),
        number("confidence", confidence),
        _side(side),
        whole("order", order, 1),
    )


def achieved_confidence(
    n: int, content: float, side: Side = "two-sided", *, order: int = 1
) -> float:
    """Return the confidence with which the extremes of `n` values hold `content`.

    `order` is as in `sample_size`.

    Notes
    -----
    At order 1, with P the content, it is ``1 - P**n`` for one side, and
    ``1 - n P**(n-1) + (n-1) P**n`` for two.

    Examples
    --------
    >>> import caltol
    >>> round(caltol.achieved_confidence(25, 0.95), 3)
    0.358
    """
    return _core.achieved_confidence(
        whole("n", n), number("content", content), _side(side), whole("order", order, 1)
    )


def achieved_content(
    n: int, confidence: float, side: Side = "two-sided", *, order: int = 1
) -> float:
    """Return the content that the extremes of `n` values hold with `confidence`.

    `order` is as in `sample_size`.

    Examples
    --------
    >>> import caltol
    >>> round(caltol.achieved_content(25, 0.95), 3)
    0.824
    """
    return _core.achieved_content(
        whole("n", n), number("confidence", confidence), _side(side), whole("order", order, 1)
    )


def tolerance_factor(
    n: int,
    content: float,
    confidence: float,
    side: Side = "two-sided",
    *,
    coverage: Coverage = "content",
) -> float:
    """Return the exact k for a normal population, whose limits are k sd from the mean.

    The standard deviation is the usual one of `n` values, with ``n - 1`` below. With
    ``coverage="quantile"``, two sides must each cover their own tail.

    Examples
    --------
    >>> import caltol
    >>> k = caltol.tolerance_factor(10, 0.90, 0.95, side="lower")
    >>> round(k, 3), round(135.0 - k * 4.2, 1)
    (2.355, 125.1)
    """
    return _core.tolerance_factor(
        whole("n", n),
        number("content", content),
        number("confidence", confidence),
        _side(side),
        COVERAGES[choice("coverage", coverage, COVERAGES)],
    )
