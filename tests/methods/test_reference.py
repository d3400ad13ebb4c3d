"""Limits from R's tolerance 3.0.0 and from brute-force quadrature, and the paper's applications."""

import json
from pathlib import Path

import numpy as np
import pytest

import caltol

REFERENCE = json.loads((Path(__file__).parents[1] / "data" / "limits.json").read_text())
PRIORS = {"normal": caltol.NormalPrior, "uniform": caltol.UniformPrior}


@pytest.mark.filterwarnings("ignore:Young-Mathew extrapolates")
@pytest.mark.parametrize(
    "case", REFERENCE["cases"], ids=lambda case: "-".join(map(str, list(case.values())[:5]))
)
def test_reference_limits(case):
    x = np.array(REFERENCE["data"][case["data"]], dtype=float)
    method, tolerance = case["method"], 1e-9
    if method == "gibbs":
        prior = PRIORS[case["prior"][0]](*case["prior"][1:]) if "prior" in case else None
        method, tolerance = caltol.Gibbs(eta=case["eta"], prior=prior), 1e-6
    result = caltol.tolerance_interval(
        x, case["content"], case["confidence"], side=case["side"], method=method
    )
    expected = case.get("lower", -np.inf), case.get("upper", np.inf)
    assert tuple(result) == pytest.approx(expected, abs=tolerance * np.ptp(x), rel=0)


def test_datasets_are_the_reference_data():
    assert caltol.datasets.potency().tolist() == REFERENCE["data"]["potency"]
    assert caltol.datasets.air_lead().tolist() == REFERENCE["data"]["air_lead"]


@pytest.mark.parametrize("seed", range(3))
def test_bootstrap_on_the_applications(seed):
    """The expected figures are those of an independent NumPy implementation."""
    method = caltol.Gibbs(caltol.Bootstrap(20_000))
    lead = caltol.tolerance_interval(
        caltol.datasets.air_lead(), 0.75, 0.85, side="upper", method=method, seed=seed
    )
    assert lead.upper == pytest.approx(432, rel=0.03)
    assert lead.eta == pytest.approx(0.0062, rel=0.15)
    for coverage, expected in (("content", (91.35, 109.25)), ("quantile", (90.97, 109.65))):
        potency = caltol.tolerance_interval(
            caltol.datasets.potency(), method=method, coverage=coverage, seed=seed
        )
        assert tuple(potency) == pytest.approx(expected, abs=0.2)


def test_fractional_young_mathew_on_air_lead():
    result = caltol.tolerance_interval(
        caltol.datasets.air_lead(),
        0.75,
        0.85,
        side="upper",
        method=caltol.YoungMathew("fractional"),
    )
    assert result.upper == pytest.approx(676.6, abs=0.05)
