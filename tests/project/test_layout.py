"""Each folder uses only those below it, and a method is not listed anywhere else."""

import ast
import dataclasses
import importlib.metadata
import re
from pathlib import Path

import pytest

import caltol
from caltol._methods.method import Method

ROOT = Path(__file__).parents[2]
CPP = ["math", "kernels", "runtime", "sample", "posterior", "mcmc", "bootstrap", "pivotal"]
CPP += ["methods", "driver", "models"]
PYTHON = [
    "_core",
    "_base",
    "_inputs",
    "_methods",
    "_present",
    "_results",
    "_jobs",
    "_files",
    "_cli",
]


def imported_folders(path):
    """Wherever the import stands: in a function, or for type checking."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            names = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.level != 1:
            package = ["caltol"] * (node.level == 2) + [node.module] * bool(node.module)
            names = [".".join([*package, alias.name]) for alias in node.names]
        else:
            continue
        yield from (f"{name}.".split(".")[1] for name in names if name.split(".")[0] == "caltol")


def test_cpp_folders_use_only_those_below():
    files = list((ROOT / "cpp" / "src").glob("*/*.[ch]pp"))
    assert {path.parent.name for path in files} == set(CPP)
    for path in files:
        used = set(re.findall(r'#include "(\w+)/', path.read_text(encoding="utf-8")))
        assert used <= {"caltol", *CPP[: CPP.index(path.parent.name) + 1]}, path


def test_python_folders_use_only_those_below():
    files = list((ROOT / "python" / "caltol").glob("*/*.py"))
    assert {path.parent.name for path in files} == set(PYTHON[1:])
    for path in files:
        assert set(imported_folders(path)) <= set(PYTHON[: PYTHON.index(path.parent.name)]), path


def test_no_other_folder_reads_a_results_insides():
    for path in (ROOT / "python" / "caltol").glob("*/*.py"):
        text = path.read_text(encoding="utf-8")
        assert path.parent.name == "_results" or not re.search(r"\._(records|shown|given)\b", text)


def test_a_method_with_a_part_missing_cannot_be_made():
    @dataclasses.dataclass(frozen=True)
    class Unclaimed(Method):
        def _native(self):
            return caltol.Wilks()._native()

    with pytest.raises(TypeError, match="abstract.*_claim"):
        Unclaimed()


def test_the_package_has_the_librarys_version():
    assert importlib.metadata.version("caltol") == caltol.__version__
