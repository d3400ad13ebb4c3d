import os

# Two test processes share the cores, so idle threads must not spin. OpenMP reads this as it loads.
os.environ.setdefault("OMP_WAIT_POLICY", "passive")

import numpy as np
import pytest
from hypothesis import settings

import caltol
from caltol._cli import main
from caltol._files.options import FileOptions
from caltol._files.reading import read_samples

os.environ["MPLBACKEND"] = "agg"
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture
def rng():
    return np.random.default_rng(2024)


@pytest.fixture
def potency():
    return caltol.datasets.potency()


@pytest.fixture
def lead():
    return caltol.datasets.air_lead()


@pytest.fixture
def cli(capsys):
    """Runs the command line, and returns its exit status, output and error output."""

    def run(*arguments):
        try:
            status = main(list(map(str, arguments)))
        except SystemExit as stop:
            status = stop.code
        return (status, *capsys.readouterr())

    return run


@pytest.fixture
def read(tmp_path):
    """Reads the samples of a file with this content."""

    def run(content, **options):
        path = tmp_path / "data"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_samples(str(path), FileOptions(**options)).samples

    return run


@pytest.fixture
def reading(tmp_path):
    """The whole reading of a pandas frame, saved as CSV."""

    def run(frame, **options):
        frame.to_csv(tmp_path / "frame.csv", index=False)
        return read_samples(str(tmp_path / "frame.csv"), FileOptions(**options))

    return run


@pytest.fixture(autouse=True)
def posix_quotes(monkeypatch):
    """Messages then read the same everywhere. cli/test_quoting.py has each platform's own."""
    monkeypatch.setattr("caltol._present.shell._ON_WINDOWS", False)
