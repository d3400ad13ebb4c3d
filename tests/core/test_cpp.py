"""The C++ library without Python: its own tests, each kind of thread, and the ways to embed it."""

import os
import shutil
import subprocess
import sysconfig
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import caltol

ROOT = Path(__file__).parents[2]
EXAMPLE = ROOT / "examples" / "embed"
# CMake and Ninja come with the test extra, into an environment that may not be activated.
PATH = sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"]
THREADS = {
    "standard threads": ["CALTOL_OPENMP=ON", "CMAKE_DISABLE_FIND_PACKAGE_OpenMP=ON"],
    "serial": ["CALTOL_OPENMP=OFF"],
    "as found": ["CALTOL_OPENMP=ON", "CMAKE_DISABLE_FIND_PACKAGE_OpenMP=OFF"],
}

C_TESTS = ("caltol_c99_test", "caltol_cxx17_test")

pytestmark = [
    pytest.mark.skipif(not shutil.which("cmake", path=PATH), reason="CMake is not installed"),
    pytest.mark.xdist_group("cpp"),  # so that one process does each build, once
]


def run(*command, **options):
    done = subprocess.run(
        list(map(str, command)),
        env=os.environ | {"PATH": PATH},
        capture_output=True,
        text=True,
        check=False,
        **options,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def build(folder, *definitions, targets=("embed",)):
    run("cmake", "-G", "Ninja", "-S", EXAMPLE, "-B", folder, *(f"-D{one}" for one in definitions))
    run("cmake", "--build", folder, "--parallel", os.cpu_count(), "--target", *targets)


@pytest.fixture(scope="module")
def as_subdirectory(tmp_path_factory):
    """Builds the example around the library's source, with these threads, and gives its folder."""
    folder = tmp_path_factory.mktemp("subdirectory")
    options = ["CALTOL_TESTS=ON", "CALTOL_INSTALL=ON", "CMAKE_CXX_FLAGS=-O1"]

    def with_threads(kind):
        targets = ("embed", "caltol_tests", "caltol_headers", *C_TESTS)
        build(folder, f"CALTOL_SOURCE={ROOT}", *options, *THREADS[kind], targets=targets)
        return folder

    return with_threads


def check_limits(program, potency):
    output = run(program, input="\n".join(map(str, potency)))
    *fitted, wilks = (line.split() for line in output.splitlines())
    expected = caltol.compare(potency, methods=["gibbs", "gibbs-bootstrap", "young-mathew"])
    assert {name: (float(lower), float(upper)) for name, lower, upper in fitted} == {
        name: tuple(result) for name, result in expected.items()
    }
    assert wilks == ["wilks", "needs", "93"]


def figures_of(program, rows):
    output = run(program, input="\n".join(" ".join(map(str, row)) for row in rows))
    return {name: float(value) for name, value in map(str.split, output.splitlines())}


@pytest.mark.compiles_library
@pytest.mark.parametrize("kind", THREADS)
def test_the_cpp_tests_pass_and_the_example_gives_pythons_numbers(kind, as_subdirectory, potency):
    folder = as_subdirectory(kind)
    chosen = [] if kind == "as found" else ["--only", "thread"]
    output = run(folder / "caltol" / "cpp" / "tests" / "caltol_tests", *chosen)
    assert output.endswith(" passed, 0 failed\n")
    assert kind == "as found" or output.startswith(f"{kind},")
    check_limits(folder / "embed", potency)
    for test in C_TESTS:
        assert run(folder / "caltol" / "cpp" / "c" / test).endswith(" passed, 0 failed\n")


@pytest.mark.compiles_library
def test_an_installation_can_be_linked(as_subdirectory, tmp_path, potency):
    run("cmake", "--install", as_subdirectory("as found"), "--prefix", tmp_path / "prefix")
    build(tmp_path / "build", f"CMAKE_PREFIX_PATH={tmp_path / 'prefix'}")
    check_limits(tmp_path / "build" / "embed", potency)


@pytest.fixture(scope="module")
def on_the_wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    build(folder, f"caltol_DIR={caltol.get_cmake_dir()}", targets=["all"])
    return folder


def test_the_wheel_can_be_linked(on_the_wheel, potency):
    check_limits(on_the_wheel / "embed", potency)


def test_a_project_in_c_alone_can_link_the_wheel(tmp_path, potency):
    found_at = f"-Dcaltol_DIR={caltol.get_cmake_dir()}"
    run("cmake", "-G", "Ninja", "-S", EXAMPLE / "c", "-B", tmp_path, found_at)
    run("cmake", "--build", tmp_path)
    limits, note = run(tmp_path / "embed_c", input="\n".join(map(str, potency))).splitlines()
    assert tuple(map(float, limits.split())) == tuple(caltol.tolerance_interval(potency))
    assert note.startswith("Note: A limit lies beyond the data")


def test_the_example_of_models(on_the_wheel):
    rows = np.loadtxt(ROOT / "examples" / "stability.csv", delimiter=",", skiprows=1)
    lower = {"content": 0.9, "side": "lower"}
    band = caltol.tolerance_band(*rows.T, **lower)
    logistic = caltol.Gibbs(caltol.Pivotal(stats.logistic()))
    assert figures_of(on_the_wheel / "models", rows) == pytest.approx(
        {
            "band": band(12)[0],
            "crossing": band.crossing(95),
            "radius": caltol.tolerance_region(rows, 0.9, shape="ellipsoid").radius,
            "weibull": caltol.tolerance_interval(rows[:, 1], method="weibull", **lower).lower,
            "logistic": caltol.tolerance_interval(rows[:, 1], method=logistic, **lower).lower,
        }
    )


def test_the_example_of_a_study(on_the_wheel):
    study = pd.read_csv(ROOT / "examples" / "batches.csv")
    lots, months, values = study.batch.factorize()[0], study.month, study.potency
    lower = {"content": 0.9, "side": "lower", "lots": lots}
    zinc = np.array([1, 1.4, 1.9, 2.6, 3.8, 3.1, 1, 1, 1.2, 2.2, 1.6, 4.9])
    wells = {"censored": zinc <= 1, "lots": np.arange(4).repeat(3)}
    released = values[months == 0]
    retest = caltol.prediction_interval(released, side="lower", future=2, at_least=1)
    rows = zip(lots, months, values, strict=True)
    assert figures_of(on_the_wheel / "studies", rows) == pytest.approx(
        {
            "shelf-life": caltol.shelf_life(months, values, 95, lots=lots).time,
            "new-batch": caltol.tolerance_band(months, values, **lower)(12)[0],
            "new-well": caltol.tolerance_interval(zinc, 0.9, side="upper", **wells).upper,
            "share": caltol.conformance(released, 95).share,
            "retest": retest.lower,
        }
    )
