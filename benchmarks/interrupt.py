"""Measures how soon Ctrl-C stops long calls. It needs a POSIX system and about 2 GB.

python benchmarks/interrupt.py
"""

import signal
import time
from collections.abc import Callable

import numpy as np

import caltol
from caltol import Bootstrap, Gibbs
from caltol import tolerance_interval as fit


def delay(call: Callable[[], object], after: float) -> float:
    """The time from a signal to the exception; NaN if the call ended first."""
    start = time.perf_counter()
    signal.setitimer(signal.ITIMER_REAL, after)
    try:
        call()
        signal.setitimer(signal.ITIMER_REAL, 0)
    except KeyboardInterrupt:
        return time.perf_counter() - start - after
    return float("nan")


def main() -> None:
    signal.signal(signal.SIGALRM, signal.default_int_handler)
    x = np.random.default_rng(0).normal(size=10**8)
    lots = np.arange(200_000).repeat(4)
    months = np.tile([0.0, 6, 12, 18], 200_000)
    assay = 100 - months / 10 + x[: len(lots)] / 5 + x[-1 - lots] / 3
    positive, bounds = np.exp(x[: 2 * 10**6]), np.exp(x[-2 * 10**6 :] - 1)
    calls: dict[str, Callable[[], object]] = {
        "pivotal calibration at 0.99999": lambda: fit(x[:1000], confidence=0.99999),
        "bootstrap, 10^7 resamples": lambda: fit(x[:1000], method=Gibbs(Bootstrap(10**7))),
        "bootstrap, 10^8 values": lambda: fit(x, method="gibbs-bootstrap"),
        "fixed eta, 4 x 10^6 samples": lambda: fit(x.reshape(25, -1), method=Gibbs(1.0)),
        "slice sampling, 10^7 draws": lambda: fit(x[:25], method=Gibbs(1.0, "slice", draws=10**7)),
        "Ext-AL, 10^6 values": lambda: fit(x[: 10**6], side="upper", method="ext-al"),
        "posterior of 10^8 values": lambda: caltol.gibbs_posterior(x, (0.1, 0.9), 1e-6),
        "Weibull, 10^7 values": lambda: fit(np.exp(x[: 10**7]), method="weibull"),
        "band, 10^7 rows": lambda: caltol.tolerance_band(x[: 10**7], x[-(10**7) :]),
        "band's calibration at 0.999": lambda: caltol.tolerance_band(x[:500], x[-500:], 0.9, 0.999),
        "shelf life, 200,000 lots": lambda: caltol.shelf_life(
            months, assay, 95, lots=lots
        ).summary(),
        "gamma, 2 x 10^6 values with their own detection limits": lambda: fit(
            np.maximum(positive, bounds), method="gamma", censored=positive < bounds
        ),
        "ellipsoid, 2 x 10^6 rows of 50": lambda: caltol.tolerance_region(
            x.reshape(-1, 50), shape="ellipsoid"
        ),
    }
    for name, call in calls.items():
        print(
            f"{name}: at most {np.nanmax([delay(call, after) for after in (0.1, 0.7, 2, 5)]):.2f} s"
        )


if __name__ == "__main__":
    main()
