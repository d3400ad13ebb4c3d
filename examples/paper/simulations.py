"""The one-sided and two-sided tables, and the sweep over n."""

from collections.abc import Mapping
from typing import Any

from matplotlib.figure import Figure

import caltol

from . import published
from .common import POPULATIONS, Settings, table
from .regimes import REGIMES

CONTENTS = (0.9, 0.95, 0.99)
HEADER = [f"content {content}" for content in CONTENTS]
OURS = "caltol's default"
CORE: dict[str, Any] = {
    "Cal-Gibbs": "gibbs-bootstrap",
    "Wilks": "wilks",
    "YM": "young-mathew",
    OURS: "gibbs",
}


def _studies(
    settings: Settings,
    population: str,
    sizes: tuple[int, ...],
    methods: Mapping[str, Any],
    **request: Any,
) -> list[caltol.CoverageStudy]:
    """One study for each content; every cell of a table has its own samples."""
    return [
        caltol.coverage_study(
            POPULATIONS[population],
            n,
            content,
            0.9,
            methods=methods,
            repetitions=settings.repetitions,
            seed=1000 * list(POPULATIONS).index(population) + n,
            **request,
        )
        for n, content in zip(sizes, CONTENTS, strict=True)
    ]


def _cells(
    rows: list[caltol.MethodCoverage], coverage: str, paper: published.Row | None
) -> list[str]:
    cells = []
    for index, row in enumerate(rows):
        cell = f"{getattr(row, f'{coverage}_coverage'):.3f} / {row.mean:#.4g}"
        cell += f" ({paper[index][0]:.3f} / {paper[index][1]:#.4g})" if paper else ""
        cells.append(cell + (f", {row.failures} failed" if row.failures else ""))
    return cells


def one_sided(settings: Settings) -> str:
    methods = {
        **CORE,
        "BQR-AL": caltol.BqrAl(),
        "BQR-AL, plain": caltol.BqrAl(sandwich=False),
        "Ext-AL": caltol.ExtAl(draws=500, burn_in=100),
    }
    rows = []
    for population in ("N(0, 1)", "gamma(2)", "Pareto(2)", "mixture"):
        studies = _studies(settings, population, (22, 45, 230), methods, side="upper")
        for method in methods:
            paper = published.ONE_SIDED.get((population, method))
            rows.append(
                [
                    population,
                    method,
                    *_cells([study[method] for study in studies], "content", paper),
                ]
            )
    title = "Upper limits at confidence 0.90, n = 22, 45, 230: coverage / mean limit (paper)"
    return table(title, ["population", "method", *HEADER], rows)


def two_sided(settings: Settings) -> str:
    """As in the paper, Wilks and YM aim at the content in both halves of the table."""
    rows = []
    for population in ("N(10, 3)", "beta(5, 2)"):
        sizes = (38, 77, 388)
        for_content = _studies(settings, population, sizes, CORE)
        gibbs = {name: CORE[name] for name in ("Cal-Gibbs", OURS)}
        for_quantiles = _studies(settings, population, sizes, gibbs, coverage="quantile")
        for coverage in ("content", "quantile"):
            for method in CORE:
                studies = (
                    for_quantiles if coverage == "quantile" and method in gibbs else for_content
                )
                paper = published.TWO_SIDED.get((population, coverage, method))
                rows.append(
                    [
                        population,
                        coverage,
                        method,
                        *_cells([study[method] for study in studies], coverage, paper),
                    ]
                )
    title = "Two-sided at confidence 0.90, n = 38, 77, 388: coverage / mean length (paper)"
    return table(title, ["population", "coverage", "method", *HEADER], rows)


def sweep(settings: Settings) -> str:
    methods = {
        "Cal-Gibbs, converged": "gibbs-bootstrap",
        "Cal-Gibbs, Moderate regime": caltol.Gibbs(REGIMES["N(0, 1)", "Moderate"]),
        "Wilks": caltol.Wilks(strict=False),
        "YM": "young-mathew",
        OURS: "gibbs",
    }
    sizes = range(15, 31)
    studies = [
        caltol.coverage_study(
            POPULATIONS["N(0, 1)"],
            n,
            0.9,
            0.9,
            side="upper",
            methods=methods,
            repetitions=settings.repetitions,
            seed=n,
        )
        for n in sizes
    ]
    figure = Figure(figsize=(9, 4.2), layout="constrained")
    coverage, limit = figure.subplots(1, 2)
    for method, marker in zip(methods, "sDv^o", strict=True):
        style: dict[str, Any] = {"marker": marker, "markersize": 4}
        coverage.plot(
            sizes, [study[method].content_coverage for study in studies], label=method, **style
        )
        limit.plot(sizes, [study[method].mean for study in studies], **style)
    coverage.axhline(0.9, color="black", linestyle="--", linewidth=0.8)
    coverage.set(xlabel="sample size", ylabel="coverage", xticks=sizes[::3])
    limit.set(xlabel="sample size", ylabel="mean upper limit", xticks=sizes[::3])
    figure.suptitle("Upper 0.90/0.90 limits on N(0, 1)")
    figure.legend(loc="outside lower center", ncols=5, frameon=False, fontsize="small")
    figure.savefig(settings.out / "sweep.png", dpi=110)
    shown = [study for study in studies if study.n in (15, 22, 30)]
    rows = [
        [method, *_cells([study[method] for study in shown], "content", None)] for method in methods
    ]
    return table(
        "The sweep over n: coverage / mean limit",
        ["method", *(f"n = {study.n}" for study in shown)],
        rows,
    )
