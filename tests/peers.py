"""Other tools' results, which are not part of the project. Without them, their tests skip."""

import json
from pathlib import Path

import pytest

REFERENCE = Path(__file__).parents[2] / "shared" / "reference"
_PATH = REFERENCE / "peers.json"
_PEERS = json.loads(_PATH.read_text()) if _PATH.exists() else {"cases": []}


def cases(job):
    found = [case for case in _PEERS["cases"] if case["job"] == job]
    return [pytest.param(case, id=f"{case.get('data', job)}-{i}") for i, case in enumerate(found)]


def sample(case):
    return _PEERS["data"][case["data"]]


def limits_of(case):
    return {end: case[end] for end in ("lower", "upper") if end in case}


def studies(job):
    path = REFERENCE / "studies.json"
    return (
        [case for case in json.loads(path.read_text()) if case["job"] == job]
        if path.exists()
        else []
    )
