"""The bar that a long calibration shows."""

import re
import signal
import sys
from itertools import pairwise

import numpy as np
import pytest

import caltol
from caltol._present.progress import Bar, progress_bar

X = np.random.default_rng(0).normal(size=(1000, 40))
# Each would calibrate for a minute or more.
FIRST_CALLS = {
    "interval": lambda: caltol.tolerance_interval(X[:, 0], 0.5, 0.99999, method="gibbs"),
    "band": lambda: caltol.tolerance_band(X[:, 1:], X[:, 0], confidence=0.999),
}


class Terminal:
    """Presses Ctrl-C once it has been shown three lines."""

    def __init__(self):
        self.text = ""

    def isatty(self):
        return True

    def flush(self):
        pass

    def write(self, text):
        self.text += text
        if "%" in text and self.text.count("%") == 3:
            signal.raise_signal(signal.SIGINT)


@pytest.mark.parametrize("call", FIRST_CALLS.values(), ids=FIRST_CALLS)
def test_a_long_first_call_shows_its_progress_and_wipes_it(call, monkeypatch):
    terminal = Terminal()
    monkeypatch.setattr(sys, "stderr", terminal)
    with pytest.raises(KeyboardInterrupt):
        call()
    shares = re.findall(r"\rcalibrating \[#* *\] +(\d+)% \d+ s", terminal.text)
    assert len(shares) == 3
    assert all(int(a) <= int(b) for a, b in pairwise(shares))
    assert re.search(r"\r +\r$", terminal.text)
    assert Bar._open == []


def test_only_the_newest_bar_is_drawn(capsys, monkeypatch):
    monkeypatch.setattr("caltol._present.progress._DELAY", 0)
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    with progress_bar("outer") as outer:
        with progress_bar("inner") as inner:
            outer(0.1)
            inner(0.2)
        outer(0.3)
    assert re.findall(r"(\w+) \[.*?(\d+)%", capsys.readouterr().err) == [
        ("inner", "20"),
        ("outer", "30"),
    ]


@pytest.mark.parametrize("stream", [None, object()])
def test_a_bar_needs_no_real_stream(stream, monkeypatch):
    monkeypatch.setattr(sys, "stderr", stream)
    bar = Bar("work", elapsed=9)
    bar.update(0.5)
    bar.close()
    assert Bar._open == []
