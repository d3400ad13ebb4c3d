"""The C interface through ctypes, against the Python package."""

import ctypes
import re
import shutil
import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np
import pytest

import caltol
from caltol._methods.method import NAMES

HEADER = (Path(caltol.get_library()).parents[1] / "include" / "caltol" / "caltol.h").read_text()
TYPES = {
    "size_t": ctypes.c_size_t,
    "double": ctypes.c_double,
    "int32_t": ctypes.c_int32,
    "uint64_t": ctypes.c_uint64,
    "const char*": ctypes.c_char_p,
}


def struct(name):
    body = re.search(rf"struct {name} {{(.*?)}}", HEADER, re.S)[1]
    fields = re.findall(r"(?m)^  (\w[\w *]*?) +(\w+);", body)
    types = [(field, TYPES.get(kind, ctypes.c_void_p)) for kind, field in fields]
    return type(name, (ctypes.Structure,), {"_fields_": types})


Request, Samples, Result = map(struct, ("caltol_request", "caltol_samples", "caltol_result"))
library = ctypes.CDLL(caltol.get_library())
library.caltol_last_error.restype = library.caltol_version.restype = ctypes.c_char_p


def call(job, x, *bounds, arrays=(), n_samples=1, **fields):
    request, results = Request(), (Result * n_samples)()
    library.caltol_default_request(ctypes.byref(request), ctypes.c_size_t(ctypes.sizeof(Request)))
    for name, value in fields.items():
        setattr(request, name, value)
    arrays = {"floats" if x.dtype == np.float32 else "doubles": x, **dict(arrays)}
    samples = Samples(
        struct_size=ctypes.sizeof(Samples),
        n_values=x.size,
        n_samples=n_samples,
        **{name: array.ctypes.data for name, array in arrays.items()},
    )
    status = getattr(library, f"caltol_{job}")(
        ctypes.byref(samples),
        ctypes.byref(request),
        *map(ctypes.c_double, bounds),
        results,
        ctypes.c_size_t(ctypes.sizeof(Result)),
    )
    assert status == 0, library.caltol_last_error()
    return np.ctypeslib.as_array(results)


@pytest.fixture(autouse=True)
def quiet():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", caltol.CoverageWarning)
        yield


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@pytest.mark.parametrize("method", NAMES)
def test_each_named_method_gives_pythons_limits_and_notes(method, dtype, rng):
    x = rng.gamma(5, size=(2, 60)).round(3).astype(dtype)
    found = call("tolerance_limits", x, n_samples=2, method=method.encode(), side=1, seed=4)
    expected = caltol.tolerance_interval(x, side="upper", method=method, axis=1, seed=4)
    assert found["upper"].tolist() == expected.upper.tolist()
    assert found["notes"].tolist() == expected._fit.records["notes"].tolist()


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@pytest.mark.parametrize("marks", [(), ("censored",), ("lots",), ("censored", "lots")])
def test_ragged_samples_with_marks_for_each_job(marks, dtype, rng):
    x = np.maximum(rng.lognormal(size=70), 0.4).round(2).astype(dtype)
    given = {"censored": x <= x.min(), "lots": np.arange(70, dtype=np.uint32) // 5}
    given = {name: given[name] for name in marks}
    layout = {"n_samples": 2, "arrays": given | {"offsets": np.array([0, 30, 70], np.uintp)}}
    options = given | {"groups": np.arange(70) >= 30, "transform": "log"}
    for job, function in (
        ("tolerance_limits", caltol.tolerance_interval),
        ("prediction_limits", caltol.prediction_interval),
    ):
        found = call(job, x, side=1, logarithms=1, **layout)
        assert found["upper"].tolist() == function(x, side="upper", **options).upper.tolist()
    shares = call("shares", x, -np.inf, 30, logarithms=1, **layout)["share"]
    assert shares.tolist() == caltol.conformance(x, None, 30, **options).share.tolist()


@pytest.mark.parametrize(
    ("fields", "options"),
    [
        ({"serial": 1}, {"serial": True}),
        ({"each_tail": 1, "content": 0.8}, {"coverage": "quantile", "content": 0.8}),
        ({"support_low": 0, "confidence": 0.9}, {"support": (0, None), "confidence": 0.9}),
    ],
)
def test_the_fields_of_a_request(fields, options, rng):
    x = rng.gamma(2, size=30)
    found = call("tolerance_limits", x, **fields)[["lower", "upper"]].item()
    assert found == tuple(caltol.tolerance_interval(x, **options))


def test_the_header_has_the_librarys_codes():
    assert library.caltol_version().decode() == caltol.__version__
    for kind, pattern in (("Status", r"CALTOL_{} = {}\b"), ("Note", r"CALTOL_NOTE_{} = 1 << {}\b")):
        codes = vars(getattr(caltol._core, kind))
        for name in (name for name in codes if name[0] != "_"):
            number = int(codes[name]).bit_length() - 1 if kind == "Note" else int(codes[name])
            assert re.search(pattern.format(name.upper(), number), HEADER), name


@pytest.mark.skipif(sys.platform != "linux" or not shutil.which("nm"), reason="it needs GNU nm")
def test_the_library_exports_nothing_else():
    listing = subprocess.check_output(
        ["nm", "-D", "--defined-only", caltol.get_library()], text=True
    )
    declared = re.findall(r"CALTOL_API [\w *]+?\b(caltol_\w+)\(", HEADER)
    assert sorted(listing.split()[2::3]) == sorted(declared)
