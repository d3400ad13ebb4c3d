"""Life inside another program: forks, threads, signals, memory and Dask."""

import os
import signal
import subprocess
import sys
import textwrap
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import caltol

BUILD = caltol._core.build_info()
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs fork, signals or /proc")
with_openmp = pytest.mark.skipif(not BUILD.openmp, reason="built without OpenMP")


def command(script):
    prelude = "import os, sys, numpy as np, caltol\nrng = np.random.default_rng(0)\n"
    return [sys.executable, "-c", prelude + textwrap.dedent(script)]


def run(script, **environment):
    done = subprocess.run(
        command(script),
        env=os.environ | environment,
        capture_output=True,
        text=True,
        timeout=120,
        check=False,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


def test_import_loads_nothing_heavy():
    loaded = run("caltol.compare(rng.normal(9, size=30)).summary(); print(*sys.modules)")
    assert not {"scipy", "pandas", "matplotlib", "polars", "dask"} & set(loaded)


@linux_only
def test_a_child_forked_after_a_threaded_call():
    assert run("""
        import multiprocessing
        x = rng.normal(size=(25, 5000))
        def upper(content):
            return caltol.tolerance_interval(x, content, threads=2).upper.sum()
        first = upper(0.9)
        with multiprocessing.get_context("fork").Pool(2) as pool:
            print(pool.map_async(upper, [0.9, 0.8]).get(60) == [first, upper(0.8)])
    """) == ["True"]


def test_concurrent_calls(rng):
    samples = [rng.normal(size=(10 + index % 4, 500)) for index in range(16)]
    methods = ["gibbs", "normal", "gibbs", caltol.Gibbs(1.0)] * 4
    caltol._core.clear_cache()
    with ThreadPoolExecutor(8) as pool:
        together = list(
            pool.map(
                lambda x, method: caltol.tolerance_interval(x, method=method), samples, methods
            )
        )
    caltol._core.clear_cache()
    assert together == [
        caltol.tolerance_interval(x, method=method)
        for x, method in zip(samples, methods, strict=True)
    ]


@linux_only
@with_openmp
def test_thread_limits_are_respected():
    assert run(
        """
        import threadpoolctl
        x = rng.normal(size=(25, 20000))
        count = lambda: len(os.listdir("/proc/self/task"))
        before = count()
        def team(**options):
            caltol.tolerance_interval(x, **options)
            print(count() - before + 1)
        team(threads=1)
        with threadpoolctl.threadpool_limits(2, "openmp"):
            team()
        team()
        team(threads=5)
    """,
        OMP_NUM_THREADS="3",
    ) == ["1", "2", "3", "5"]


def test_every_instruction_set_gives_the_same_bits():
    script = """
        x = rng.normal(size=(150, 19))
        x[:, ::2] = x[:, ::2].round(1)
        def fit(x, **more):
            print(*caltol.tolerance_interval(x, side="upper", **more).upper.tolist())
        for method in ("gibbs", "gibbs-bootstrap", "gamma", "weibull", "lognormal"):
            fit(x + 9, method=method)
        fit(x + 9, transform="log")
        fit(x[:12], lots=np.arange(12) % 3)
        print(caltol.tolerance_band(x[:, 1:4:2], x[:, 5], spread="constant")(x[0, 1:4:2]))
    """
    expected = run(script)
    narrower = {"avx512": ["avx2", "sse2"], "avx2": ["sse2"]}.get(BUILD.vector_instructions, [])
    for name in ["scalar", *narrower]:
        assert run(script, CALTOL_SIMD=name) == expected


@linux_only
@pytest.mark.parametrize(
    "call",
    [
        "fit(x[:25], method=caltol.Gibbs(caltol.Bootstrap(), 'slice', draws=10**7))",
        "fit(x, method=caltol.Gibbs(caltol.Bootstrap(10**7)))",
        "fit(x, groups=np.arange(10**6) < 2, side='upper', method='ext-al')",
        "fit(x, confidence=0.99999)",
        "fit(x[:50], method=caltol.Gibbs(caltol.RobbinsMonro(iterations=10**5, resamples=10**5)))",
        "caltol.gibbs_posterior(x[:50], 0.9, 1, caltol.NormalPrior(0, 1)).sample(10**8)",
    ],
)
def test_ctrl_c_stops_a_long_call(call):
    """Each call would run for minutes; benchmarks/interrupt.py measures how soon it stops."""
    script = f"""
        import signal
        signal.signal(signal.SIGINT, signal.default_int_handler)
        x, fit = rng.normal(size=10**6), caltol.tolerance_interval
        try:
            print("started", flush=True)
            {call}
        except KeyboardInterrupt:
            print("stopped", fit(x[:30]).n)
    """
    with subprocess.Popen(command(script), stdout=subprocess.PIPE, text=True) as child:
        try:
            assert child.stdout.readline() == "started\n"
            time.sleep(0.3)
            child.send_signal(signal.SIGINT)
            assert child.communicate(timeout=20)[0] == "stopped 30\n"
        finally:
            child.kill()


@linux_only
def test_running_out_of_memory_is_a_memory_error():
    assert run("""
        import resource
        caltol.tolerance_interval(rng.normal(size=(25, 5000)), threads=2)
        huge = np.broadcast_to(np.float32(1), (2 * 10**9, 2))
        resource.setrlimit(resource.RLIMIT_AS, (8 * 2**30,) * 2)
        try:
            caltol.tolerance_interval(huge, method="wilks", threads=2)
        except MemoryError:
            print(caltol.tolerance_interval(rng.normal(size=30)).n)
    """) == ["30"]


@linux_only
def test_memory_stays_near_one_copy_of_the_sample():
    (rise,) = run("""
        peak = lambda: int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]) * 1024
        x = rng.normal(size=5 * 10**6)
        before = peak()
        caltol.tolerance_interval(x, threads=2)
        caltol.tolerance_interval(x, method=caltol.Gibbs(caltol.Bootstrap(100)), threads=2)
        print((peak() - before) / x.nbytes)
    """)
    assert float(rise) < 1.4


@linux_only
@pytest.mark.parametrize(
    ("array", "axis"),
    [("rng.random(10**7, np.float32).reshape(-1, 500)", 1), ("rng.random((100, 500, 200))", 1)],
)
def test_float32_and_a_middle_axis_are_not_copied(array, axis):
    (rise,) = run(f"""
        peak = lambda: int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]) * 1024
        x = {array}
        before = peak()
        caltol.tolerance_interval(x, axis={axis}, threads=2)
        print((peak() - before) / x.nbytes)
    """)
    assert float(rise) < 0.3


@pytest.mark.parametrize(
    "call",
    [
        "caltol.tolerance_interval(x)",
        "caltol.tolerance_interval(x[:, 0], rng.uniform(0.8, 0.9))",
        "caltol.compare(x, side='upper')",
        "caltol.gibbs_posterior(x.ravel(), 0.9, 1).sample(1000)",
    ],
)
def test_a_daemon_thread_inside_a_call_lets_python_exit(call):
    assert run(f"""
        import threading, time
        x = rng.normal(size=(25, 2000))
        class Slow:
            def __del__(self, sleep=time.sleep):
                sleep(0.3)  # the call ends while Python is exiting
        def work():
            while True:
                {call}
        sys.slow = Slow()
        threading.Thread(target=work, daemon=True).start()
        time.sleep(0.2)
        print("done")
    """) == ["done"]


@linux_only
def test_threads_that_cannot_start_are_done_without():
    script = """
        import resource
        x = rng.normal(size=(25, 50000))
        expected = caltol.tolerance_interval(x, threads=1)
        used = int(open("/proc/self/status").read().split("VmSize:")[1].split()[0]) * 1024
        resource.setrlimit(resource.RLIMIT_AS, (used + 200 * 2**20,) * 2)
        for threads in (64, 2, 64):
            found = caltol.tolerance_interval(x, threads=threads)
            print(np.array_equal(found.upper, expected.upper))
    """
    # docs/deployment.md asks for this setting with LLVM's OpenMP.
    is_llvm = "/libomp." in Path("/proc/self/maps").read_text()
    assert run(script, **({"MALLOC_ARENA_MAX": "1"} if is_llvm else {})) == ["True"] * 3


def test_dask_on_a_local_cluster(rng):
    distributed = pytest.importorskip("distributed")
    import dask.array
    import dask.dataframe
    import pandas as pd

    from dask_recipes import fit_array, fit_groups

    values = rng.gamma(2, size=(300, 40))
    frame = pd.DataFrame({"line": rng.choice(list("abc"), values.size), "value": values.ravel()})
    options = {"side": "upper", "methods": ["gibbs", "gibbs-bootstrap"], "repetitions": 600}
    with (
        distributed.LocalCluster(
            n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
        ) as cluster,
        distributed.Client(cluster) as client,
    ):
        study = caltol.coverage_study(stats.gamma(2), 20, executor=client.get_executor(), **options)
        rows = fit_array(
            dask.array.from_array(values, chunks=((70, 0, 230), 15)), content=0.9
        ).compute()
        groups = fit_groups(dask.dataframe.from_pandas(frame, 5), "value", "line").compute()
    assert study == caltol.coverage_study(stats.gamma(2), 20, **options)
    assert np.array_equal(rows.T, tuple(caltol.tolerance_interval(values, 0.9, axis=1)))
    local = caltol.tolerance_interval(frame["value"], groups=frame["line"])
    assert groups.sort_index()["upper"].tolist() == local.upper.tolist()


def test_a_fit_loads_no_code_for_pages_plots_or_files():
    loaded = run("""
        caltol.tolerance_interval(caltol.datasets.potency()).upper
        print(*sys.modules)
    """)
    late = ("_present.document", "_present.interval_text", "_present.plots", "_saved", "_files")
    assert not {f"caltol.{name}" for name in late} & set(" ".join(loaded).split())


def test_a_class_that_is_loaded_late_has_its_public_name():
    assert run("""
        import importlib
        for module, names in caltol._LOADED_LATER.items():
            loaded = importlib.import_module(f"caltol.{module}")
            classes = [own for own in map(vars(loaded).get, names.split()) if isinstance(own, type)]
            print(*(own.__name__ for own in classes if own.__module__ != "caltol"))
        print(set(caltol.__all__) - set(dir(caltol)))
    """) == ["set()"]


@pytest.mark.parametrize(
    "method",
    [caltol.Wilks(), caltol.Lognormal(), caltol.Weibull(), caltol.BqrAl()],
    ids=lambda method: type(method).__name__,
)
def test_saved_limits_open_before_their_method_is_imported(method, tmp_path, rng):
    limits = caltol.tolerance_interval(rng.gamma(9, size=80), side="upper", method=method)
    limits.save(path := tmp_path / "limits.json")
    assert run(f"print(float(caltol.load({str(path)!r}).upper))") == [str(float(limits.upper))]
