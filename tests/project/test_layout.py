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
CPP = ["kernels", "math", "runtime", "sample", "text", "posterior", "mcmc", "bootstrap", "pivotal"]
CPP += ["methods", "driver", "tabular", "bands", "regions", "applying"]
PYTHON = [
    "_core",
    "_base",
    "_inputs",
    "_methods",
    "_present",
    "_saved",
    "_results",
    "_jobs",
    "_files",
    "_cli",
]


def imported_modules(path):
    """Each as its parts, wherever the import stands: in a function, or for type checking."""
    own = list(path.relative_to(ROOT / "python").parts)
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            package = own[: -node.level] if node.level else []
            package += node.module.split(".") if node.module else []
            yield from ([*package, alias.name] for alias in node.names)


def imported_from(path, *package):
    depth = len(package)
    return {parts[depth] for parts in imported_modules(path) if tuple(parts[:depth]) == package}


def test_cpp_folders_use_only_those_below():
    files = list((ROOT / "cpp" / "src").glob("*/*.[ch]pp"))
    assert {path.parent.name for path in files} == set(CPP)
    for path in files:
        used = set(re.findall(r'#include "(\w+)/', path.read_text(encoding="utf-8")))
        assert used <= {"caltol", *CPP[: CPP.index(path.parent.name) + 1]}, path


def test_python_folders_use_only_those_below():
    package = ROOT / "python" / "caltol"
    assert {path.parent.name for path in package.glob("*/*.py")} == set(PYTHON[1:])
    for floor, folder in enumerate(PYTHON):
        for path in (package / folder).rglob("*.py"):
            public = caltol.__all__ if folder == "_cli" else []
            assert imported_from(path, "caltol") <= {*PYTHON[: floor + 1], *public}, path


def test_the_command_line_fits_only_through_the_public_functions():
    for path in (ROOT / "python" / "caltol" / "_cli").glob("*.py"):
        assert "_jobs" not in imported_from(path, "caltol"), path


def test_only_jobs_and_the_readers_of_old_pickles_ask_the_core_to_fit():
    fitting = re.compile(r"_core\.(fit|find_shares|diagnose|check_stored)")
    for path in (ROOT / "python" / "caltol").rglob("*.py"):
        text = path.read_text(encoding="utf-8")
        text = re.sub(r"(?s)def (__setstate__|from_old_state)\(.*?(?=\n *(def |@)|$)", "", text)
        assert path.parent.name == "_jobs" or not fitting.search(text), path


def test_the_readers_steps_use_only_those_before():
    steps = ["options", "columns", "formats", "roles", "samples"]
    for step, folder in enumerate(steps):
        for path in (ROOT / "python" / "caltol" / "_files" / folder).glob("*.py"):
            assert imported_from(path, "caltol", "_files") <= set(steps[: step + 1]), path


def test_the_package_never_imports_scipy():
    for path in (ROOT / "python" / "caltol").rglob("*.py"):
        assert not imported_from(path, "scipy"), path
    assert not any(
        need.lower().startswith("scipy") and "extra" not in need
        for need in importlib.metadata.requires("caltol")
    )


def test_no_other_folder_reads_a_results_insides():
    for path in (ROOT / "python" / "caltol").glob("*/*.py"):
        text = path.read_text(encoding="utf-8")
        assert path.parent.name == "_results" or not re.search(r"\._(fit|shown|given)\b", text)


def test_a_method_with_a_part_missing_cannot_be_made():
    @dataclasses.dataclass(frozen=True)
    class Unclaimed(Method):
        def _native(self):
            return caltol.Wilks()._native()

    with pytest.raises(TypeError, match="abstract.*_claim"):
        Unclaimed()


def test_the_package_has_the_librarys_version():
    assert importlib.metadata.version("caltol") == caltol.__version__
