"""Several methods side by side."""

import numpy as np
import pytest

import caltol
from caltol import tolerance_interval


def test_compare(potency):
    found = caltol.compare(potency)
    assert list(found) == ["gibbs", "gibbs-bootstrap", "young-mathew", "normal", "lognormal"]
    assert found["normal"] == tolerance_interval(potency, method="normal")
    assert "93" in found.skipped["wilks"]
    assert "a normal population" in str(found)
    assert found.to_frame()["method"].tolist() == list(found)
    assert len(caltol.compare(potency, 0.75, side="upper")) == 9
    assert list(caltol.compare(potency, methods=[caltol.Gibbs(2.0), "normal"])) == [
        "Gibbs(eta=2.0)",
        "normal",
    ]
    with pytest.raises(ValueError, match="bqr-al gives one-sided"):
        caltol.compare(potency, methods=["gibbs", "bqr-al"])
    with pytest.raises(ValueError, match="NaN"):
        caltol.compare([*potency, np.nan])
