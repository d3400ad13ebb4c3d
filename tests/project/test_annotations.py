"""The annotations that users rely on."""

import inspect
import runpy
from pathlib import Path

import numpy as np
import pytest

import caltol

PROGRAM = Path(__file__).with_name("typed_program.py")


def test_a_users_program_passes_mypy_strict(tmp_path, monkeypatch):
    api = pytest.importorskip("mypy.api")
    monkeypatch.setenv("MYPYPATH", str(Path(__file__).parents[2] / "python"))
    flags = ["--strict", "--follow-imports=silent", "--config-file=", f"--cache-dir={tmp_path}"]
    report, errors, status = api.run([*flags, str(PROGRAM)])
    assert status == 0, report + errors


def test_that_program_gets_the_types_that_it_was_promised():
    found = runpy.run_path(str(PROGRAM))["main"]()
    assert list(map(type, found)) == [float, np.ndarray, bool, np.ndarray, float, int]


@pytest.mark.parametrize(
    "job", [caltol.tolerance_interval, caltol.prediction_interval, caltol.conformance]
)
def test_the_overloads_take_every_keyword(job):
    parameters = inspect.signature(job).parameters.values()
    keywords = {one.name for one in parameters if one.kind is one.KEYWORD_ONLY}
    assert keywords == {"groups", *job.__globals__["_Options"].__annotations__}
