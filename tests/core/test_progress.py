"""The bar that a long calibration shows."""

import re
import signal
import sys

import numpy as np
import pytest

import caltol
from caltol._present.progress import Bar, CalibrationBar, progress_bar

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


@pytest.fixture
def ctrl_c_works():
    """A shell starts its background jobs with Ctrl-C ignored."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def parts_and_shares(text):
    lines = re.findall(r"\rcalibrating(?:, part (\d+))? \[#* *\] +(\d+)% \d+ s", text)
    return [(int(part or 1), int(share)) for part, share in lines]


@pytest.mark.usefixtures("ctrl_c_works")
@pytest.mark.parametrize("call", FIRST_CALLS.values(), ids=FIRST_CALLS)
def test_a_long_first_call_shows_its_progress_and_wipes_it(call, monkeypatch):
    terminal = Terminal()
    monkeypatch.setattr(sys, "stderr", terminal)
    with pytest.raises(KeyboardInterrupt):
        call()
    shown = parts_and_shares(terminal.text)
    assert len(shown) == 3
    assert shown == sorted(shown)
    assert re.search(r"\r +\r$", terminal.text)
    assert Bar._open == []


def test_the_bar_goes_back_only_for_a_new_part(capsys, monkeypatch):
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    bar = CalibrationBar(elapsed=9)
    for share in (0.3, 0.68, 0.13, 0.6, 0.55, 0.66, 0):
        bar.update(share)
    bar.close()
    shown = dict.fromkeys(parts_and_shares(capsys.readouterr().err))
    assert list(shown) == [(1, 30), (1, 68), (2, 13), (2, 60), (2, 66), (3, 0)]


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
