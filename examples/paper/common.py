"""What the parts share."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy import stats


class Settings(NamedTuple):
    repetitions: int
    out: Path
    longleaf: Path | None


class Contaminated:
    """0.9 N(0, 1) + 0.1 N(0, 10^2)."""

    def rvs(self, size: int, random_state: np.random.Generator) -> Any:
        return random_state.normal(size=size) * np.where(random_state.random(size) < 0.1, 10, 1)

    def cdf(self, x: Any) -> Any:
        return 0.9 * stats.norm.cdf(x) + 0.1 * stats.norm.cdf(x / 10)


POPULATIONS: dict[str, Any] = {
    "N(0, 1)": stats.norm(),
    "gamma(2)": stats.gamma(2),
    "Pareto(2)": stats.pareto(2),
    "mixture": Contaminated(),
    "N(10, 3)": stats.norm(10, 3),
    "beta(5, 2)": stats.beta(5, 2),
}


def table(title: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = ["| " + " | ".join(row) + " |" for row in (header, ["---"] * len(header), *rows)]
    return "\n".join([f"### {title}", "", *lines, ""])
