"""The reproduction of the paper."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import caltol
from paper.regimes import REGIMES

ROOT = Path(__file__).parents[2]


def test_the_quick_run(tmp_path):
    script = ROOT / "examples" / "reproduce_paper.py"
    subprocess.run(
        [sys.executable, script, "--quick", "--out", tmp_path], check=True, capture_output=True
    )
    results = (tmp_path / "results.md").read_text()
    assert "| potency | YM | 88.66, 110.01 |" in results
    assert results.count("### ") == 7
    assert {path.stem for path in tmp_path.glob("*.png")} == {
        "sweep",
        "trajectories",
        "joint_posterior",
    }


def test_the_moderate_regime_matches_and_the_converged_calibration_falls_short():
    methods = {
        "moderate": caltol.Gibbs(REGIMES["N(0, 1)", "Moderate"]),
        "converged": "gibbs-bootstrap",
    }
    study = caltol.coverage_study(
        stats.norm(), 22, 0.9, 0.9, side="upper", methods=methods, repetitions=2000
    )
    assert study["moderate"].content_coverage == pytest.approx(0.891, abs=0.03)
    assert study["moderate"].mean == pytest.approx(1.723, abs=0.04)
    assert study["converged"].content_coverage < 0.82


def test_longleaf():
    """The data are under the GPL, so they are not shipped: see docs/paper.md."""
    path = Path(os.environ.get("CALTOL_LONGLEAF", "longleaf.csv"))
    if not path.is_file():
        pytest.skip("set CALTOL_LONGLEAF to the path of the longleaf diameters")
    found = caltol.compare(np.loadtxt(path, skiprows=1), 0.5, 0.9)
    assert tuple(found["wilks"]) == (8.1, 42.9)
    assert tuple(found["young-mathew"]) == pytest.approx((8.1, 42.7), abs=0.05)
    assert tuple(found["gibbs-bootstrap"]) == pytest.approx((8.46, 42.68), abs=0.3)
