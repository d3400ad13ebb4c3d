"""What the plots draw."""

import sys

import numpy as np
import pytest
from matplotlib.figure import Figure

import caltol


@pytest.fixture
def ax():
    return Figure().subplots()


def upright_lines(ax):
    return {
        line.get_xdata()[0]
        for line in ax.lines
        if len(line.get_xdata()) == 2 and np.ptp(line.get_xdata()) == 0
    }


def test_data_with_limits_and_specification(ax, potency):
    result = caltol.tolerance_interval(potency)
    assert result.plot(ax, spec=(90, None)) is ax
    assert upright_lines(ax) == {result.lower, result.upper, 90}
    assert sum(bar.get_height() for bar in ax.patches) == 25


def test_methods_side_by_side(ax, lead):
    found = caltol.compare(lead, 0.75, 0.85, side="upper")
    assert found.plot(ax, spec=(None, 600)) is ax
    assert [label.get_text() for label in ax.get_yticklabels()] == [*found, "data"]
    ends = {segment[1][0] for lines in ax.collections for segment in lines.get_segments()}
    assert ends == {result.upper for result in found.values()}


def test_labels_are_not_mathematics(ax, rng):
    caltol.tolerance_interval(rng.normal(size=60), groups=[r"$\nosuch$", "b"] * 30).plot(ax)
    ax.figure.draw_without_rendering()
    assert ax.get_yticklabels()[0].get_text() == r"\$\nosuch\$"


def test_posteriors(ax, potency):
    single = caltol.gibbs_posterior(potency, 0.95, 3.0)
    assert upright_lines(single.plot(ax, confidence=0.9)) == {single.ppf(0.9)}
    joint = caltol.gibbs_posterior(potency, (0.05, 0.95), 3.0).plot(confidence=0.9)
    assert joint.get_legend_handles_labels()[1][:2] == [
        "symmetry rule: holds 90%",
        "marginal limits: holds 81%",
    ]


@pytest.mark.parametrize("method", ["gibbs", "gibbs-bootstrap"])
def test_calibration_path(ax, method, potency):
    path = caltol.tolerance_interval(potency, method=method).calibration
    assert np.array_equal(path.plot(ax).lines[0].get_ydata(), path.coverage)


def test_a_missing_extra_is_named(potency, monkeypatch):
    result = caltol.tolerance_interval(potency)
    for module, use, extra in (
        ("matplotlib.pyplot", result.plot, "plot"),
        ("pandas", result.to_frame, "frames"),
    ):
        monkeypatch.setitem(sys.modules, module, None)
        with pytest.raises(ImportError, match=rf"caltol\[{extra}\]"):
            use()
