"""The joint-posterior figure and the three applications."""

import math
from typing import Any

import numpy as np
from matplotlib.figure import Figure

import caltol
from caltol import Gibbs

from .common import Settings, table

# A row's name, its method, the coverage that it aims at, and the paper's limits.
Row = tuple[str, Any, str, str]


def joint_posterior(settings: Settings) -> str:
    """The paper does not say which data its figure shows; these are from its two-sided table."""
    x = np.random.default_rng(0).normal(10, 3, 38)
    eta = caltol.tolerance_interval(x, 0.9, 0.9, method="gibbs-bootstrap", coverage="quantile").eta
    posterior = caltol.gibbs_posterior(x, (0.05, 0.95), eta)
    figure = Figure(figsize=(7.5, 5), layout="constrained")
    posterior.plot(figure.subplots(), confidence=0.9)
    figure.savefig(settings.out / "joint_posterior.png", dpi=90)
    lower, upper = posterior.sample(100_000).T
    limits = {
        "symmetry rule": (posterior.ppf(0.9), "about 0.90"),
        "marginal limits": ((np.quantile(lower, 0.1), np.quantile(upper, 0.9)), "about 0.81"),
    }
    rows = [
        [name, f"{np.mean((lower >= low) & (upper <= high)):.3f}", paper]
        for name, ((low, high), paper) in limits.items()
    ]
    return table(
        "Share of the joint posterior inside the limits", ["limits", "ours", "paper"], rows
    )


def _rows(data: str, x: Any, request: dict[str, Any], methods: list[Row]) -> list[list[str]]:
    rows = []
    for name, method, coverage, paper in methods:
        try:
            result = caltol.compare(x, methods={name: method}, coverage=coverage, **request)[name]  # type: ignore[arg-type]
        except (caltol.SampleTooSmallError, caltol.CalibrationError) as error:
            rows.append([data, name, str(error).partition(": ")[2], "", paper])
            continue
        limits = ", ".join(f"{limit:.2f}" for limit in result if math.isfinite(limit))
        if result.calibration and not result.calibration.converged:
            limits += ", not converged" + ", drifting to zero" * any(
                "toward zero" in note for note in result.notes
            )
        rates = ", ".join(f"{eta:.2g}" for eta in np.ravel(result.eta) if math.isfinite(eta))
        rows.append([data, name, limits, rates, paper])
    return rows


def _two_sided(wilks: str, young_mathew: str, content: str, quantile: str) -> list[Row]:
    return [
        ("Wilks", "wilks", "content", wilks),
        ("YM", "young-mathew", "content", young_mathew),
        ("Cal-Gibbs, content", "gibbs-bootstrap", "content", content),
        ("Cal-Gibbs, quantile", "gibbs-bootstrap", "quantile", quantile),
        ("caltol's default", "gibbs", "content", ""),
    ]


def applications(settings: Settings) -> str:
    rows = [["longleaf", "skipped: give --longleaf", "", "", ""]]
    if settings.longleaf:
        rows = _rows(
            "longleaf",
            np.loadtxt(settings.longleaf, skiprows=1),
            {"content": 0.5, "confidence": 0.9},
            _two_sided("8.1, 42.9", "8.1, 42.7", "8.46, 42.68", "7.05, 43.92"),
        )
    rows += _rows(
        "potency",
        caltol.datasets.potency(),
        {"content": 0.95, "confidence": 0.95},
        _two_sided("needs 93", "88.66, 110.01", "91.27, 109.21", "88.87, 111.98"),
    )
    grid = caltol.GridSearch(np.arange(1, 10_001) / 10_000)
    rows += _rows(
        "air lead",
        caltol.datasets.air_lead(),
        {"content": 0.75, "confidence": 0.85, "side": "upper"},
        [
            ("Wilks", "wilks", "content", "1000.00"),
            ("YM", "young-mathew", "content", "722.35"),
            ("Robbins-Monro from 1", Gibbs(caltol.RobbinsMonro(1.0)), "content", "drifts to zero"),
            ("grid search on (0, 1]", Gibbs(grid), "content", "436.01 at eta 0.0034"),
            ("the paper's eta", Gibbs(0.0034), "content", "436.01"),
            ("Cal-Gibbs, converged", "gibbs-bootstrap", "content", ""),
            ("caltol's default", "gibbs", "content", ""),
        ],
    )
    return table("The applications", ["data", "method", "limits", "eta", "paper"], rows)
