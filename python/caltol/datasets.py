"""The two small data sets of Pourmohamad, Richardson and Sansó's paper."""

from __future__ import annotations

import numpy as np

from ._inputs.arrays import Floats

__all__ = ["air_lead", "potency"]


def potency() -> Floats:
    """Return the relative potency, in percent, of 25 drug batches from five campaigns.

    The specification is 90 to 110. The paper credits the data to Lewis (2022).
    """
    campaigns = [
        [95.661, 102.259, 103.135, 99.827],
        [98.830, 94.887, 103.362, 94.117],
        [96.665, 106.234, 103.735, 104.317, 101.807],
        [98.198, 98.186, 107.872, 99.987, 103.051, 106.445],
        [95.922, 102.956, 101.596, 96.806, 107.041, 92.589],
    ]
    return np.concatenate(campaigns)


def air_lead() -> Floats:
    """Return air lead levels, in micrograms per cubic metre, at 15 places in a laboratory.

    They were collected by the US National Institute for Occupational Safety and Health. These are
    the values of the paper's table, which has 86 and 37 where R's EnvStats package has 8 and 6.
    """
    return np.array([200.0, 120, 15, 7, 86, 48, 61, 380, 80, 29, 1000, 350, 1400, 110, 37])
