"""The C++ library without Python: its own tests, and the three ways to embed it."""

import os
import subprocess
import sysconfig
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import caltol

ROOT = Path(__file__).parents[2]
# CMake and Ninja come with the test extra, into an environment that may not be activated.
ENVIRONMENT = os.environ | {"PATH": sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"]}


def run(*command, **options):
    done = subprocess.run(
        list(map(str, command)),
        env=ENVIRONMENT,
        capture_output=True,
        text=True,
        check=False,
        **options,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done


def build(source, folder, *definitions):
    run("cmake", "-G", "Ninja", "-S", source, "-B", folder, *(f"-D{one}" for one in definitions))
    run("cmake", "--build", folder, "--parallel", os.cpu_count())


@pytest.fixture(scope="module")
def standalone(tmp_path_factory):
    folder = tmp_path_factory.mktemp("standalone")
    build(ROOT, folder, "CALTOL_TESTS=ON", "CMAKE_CXX_FLAGS_RELEASE=-O1")
    return folder


def test_the_cpp_tests_pass(standalone):
    assert run(standalone / "cpp" / "tests" / "caltol_tests").stdout.endswith(" passed, 0 failed\n")


@pytest.mark.parametrize("way", ["wheel", "installed", "subdirectory without OpenMP"])
def test_the_embedded_example_gives_pythons_numbers(way, tmp_path, request, potency):
    if way == "wheel":
        definitions = [f"caltol_DIR={caltol.get_cmake_dir()}"]
    elif way == "installed":
        run(
            "cmake",
            "--install",
            request.getfixturevalue("standalone"),
            "--prefix",
            tmp_path / "prefix",
        )
        definitions = [f"CMAKE_PREFIX_PATH={tmp_path / 'prefix'}"]
    else:
        definitions = [f"CALTOL_SOURCE={ROOT}", "CALTOL_OPENMP=OFF"]
    build(ROOT / "examples" / "embed", tmp_path / "build", *definitions)
    done = run(tmp_path / "build" / "embed", input="\n".join(map(str, potency)))
    *fitted, wilks = (line.split() for line in done.stdout.splitlines())
    expected = caltol.compare(potency, methods=["gibbs", "gibbs-bootstrap", "young-mathew"])
    assert {name: (float(lower), float(upper)) for name, lower, upper in fitted} == {
        name: tuple(result) for name, result in expected.items()
    }
    assert (wilks, done.stderr) == (["wilks", "needs", "93"], "")
    if way != "wheel":
        return
    rows = np.loadtxt(ROOT / "examples" / "stability.csv", delimiter=",", skiprows=1)
    done = run(tmp_path / "build" / "models", input="\n".join(f"{x} {y}" for x, y in rows))
    lower = {"content": 0.9, "side": "lower"}
    band = caltol.tolerance_band(*rows.T, **lower)
    logistic = caltol.Gibbs(caltol.Pivotal(stats.logistic()))
    assert {
        name: float(value) for name, value in map(str.split, done.stdout.splitlines())
    } == pytest.approx(
        {
            "band": band(12)[0],
            "crossing": band.crossing(95),
            "radius": caltol.tolerance_region(rows, 0.9, shape="ellipsoid").radius,
            "weibull": caltol.tolerance_interval(rows[:, 1], method="weibull", **lower).lower,
            "logistic": caltol.tolerance_interval(rows[:, 1], method=logistic, **lower).lower,
        }
    )
