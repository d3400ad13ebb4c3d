"""The population that the command line plans for."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from .. import _core
from .._inputs.arrays import Floats


class NormalPopulation(NamedTuple):
    mean: float
    sd: float

    def rvs(self, size: int, random_state: np.random.Generator) -> Floats:
        return random_state.normal(self.mean, self.sd, size)

    def cdf(self, x: Floats) -> Any:
        return _core.normal_cdf((x - self.mean) / self.sd)
