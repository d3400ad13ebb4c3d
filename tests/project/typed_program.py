"""A user's program, which test_annotations.py checks with mypy --strict and then runs."""

import numpy as np
from numpy.typing import NDArray

import caltol


def upper_limit(values: list[float], method: str | caltol.Method) -> float:
    return caltol.tolerance_interval(values, 0.9, side="upper", method=method).upper


def limits_by_group(values: list[float], groups: list[str]) -> NDArray[np.float64]:
    return caltol.tolerance_interval(values, groups=groups).lower


def passes(values: list[float]) -> bool:
    return caltol.prediction_interval(values, future=2).within(None, 99)


def which_pass(values: NDArray[np.float64], groups: NDArray[np.intp]) -> NDArray[np.bool_]:
    return caltol.tolerance_interval(values, groups=groups).within(None, 99)


def share(values: tuple[float, ...]) -> float:
    return caltol.conformance(values, high=30).share


def again(
    values: list[float], earlier: caltol.ToleranceInterval
) -> caltol.ToleranceInterval[float]:
    side: caltol.Side = earlier.side
    return caltol.tolerance_interval(
        values,
        earlier.content,
        earlier.confidence,
        side=side,
        method=earlier.method,
        coverage=earlier.coverage,
        transform=earlier.transform,
        support=earlier.support,
    )


def mistakes(values: list[float], groups: list[str]) -> None:
    """Under --strict, an ignore that silences no error is itself an error."""
    one: float = caltol.tolerance_interval(values, groups=groups).upper  # type: ignore[assignment]
    caltol.tolerance_interval(values, side="both")  # type: ignore[call-overload]
    caltol.tolerance_interval(values, sides=one)  # type: ignore[call-overload]


def main() -> tuple[object, ...]:
    values, groups = [float(value) for value in range(1, 41)], ["a", "b"] * 20
    count: int = again(values, caltol.tolerance_interval(values, 0.8)).n
    return (
        upper_limit(values, caltol.Normal()),
        limits_by_group(values, groups),
        passes(values),
        which_pass(np.array(values), np.arange(40) % 2),
        share(tuple(values)),
        count,
    )
