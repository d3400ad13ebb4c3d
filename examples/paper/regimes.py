"""The supplement's six Robbins-Monro regimes, and their trajectories."""

import numpy as np
from matplotlib.figure import Figure

import caltol
from caltol import RobbinsMonro

from . import published
from .common import POPULATIONS, Settings, table

# Exactly the supplement's start, gain, decay and iterations.
REGIMES = {
    ("N(0, 1)", "Aggressive"): RobbinsMonro(1.5, 1.75, 0.5, 10),
    ("N(0, 1)", "Moderate"): RobbinsMonro(2.8, 0.5, 0.75, 25),
    ("N(0, 1)", "Conservative"): RobbinsMonro(3.3, 0.2, 0.9, 6),
    ("Pareto(2)", "Aggressive"): RobbinsMonro(5.0, 1.75, 0.5, 10),
    ("Pareto(2)", "Moderate"): RobbinsMonro(1.15, 0.5, 0.75, 25),
    ("Pareto(2)", "Conservative"): RobbinsMonro(4.0, 0.2, 0.9, 6),
}


def _beside(ours: list[float], paper: tuple[float, ...]) -> list[str]:
    return [f"{mine:.3f} ({theirs:.3f})" for mine, theirs in zip(ours, paper, strict=True)]


def regimes(settings: Settings) -> str:
    figure = Figure(figsize=(9, 5.2), layout="constrained")
    axes = figure.subplots(2, 3, sharey="row")
    rows = []
    pooled: dict[tuple[str, str], list[float]] = {key: [] for key in published.POOLED}
    for seed, (ax, ((name, regime), rate)) in enumerate(
        zip(axes.flat, REGIMES.items(), strict=True)
    ):
        population = POPULATIONS[name]
        x = population.rvs(
            size=(22, settings.repetitions), random_state=np.random.default_rng(seed)
        )
        result = caltol.compare(
            x, 0.9, 0.9, side="upper", methods={regime: caltol.Gibbs(rate)}, seed=seed
        )[regime]
        fitted = ~np.isnan(result.upper)
        paths = result.calibration
        ours = [
            np.mean([path.coverage[-1] for path in paths]),
            np.mean(result.upper >= population.ppf(0.9)),
            result.eta[fitted].mean(),
            result.upper[fitted].mean(),
        ]
        converged = np.mean([path.converged for path in paths])
        rows.append(
            [
                name,
                regime,
                *_beside(ours, published.REGIMES[name, regime]),
                f"{converged:.0%}",
                str(sum(~fitted)),
            ]
        )
        pooled[name, "eta"] += result.eta[fitted].tolist()
        pooled[name, "limit"] += result.upper[fitted].tolist()
        for path in paths[:30]:
            ax.plot(path.eta, color="#0072b2", alpha=0.45, linewidth=0.9)
        ax.set(title=f"{name}, {regime}", xlabel="step")
        ax.locator_params(axis="x", integer=True)
    for ax in axes[:, 0]:
        ax.set(ylabel="learning rate", ylim=(0, None))
    figure.savefig(settings.out / "trajectories.png", dpi=100)

    summaries = []
    for key, values in pooled.items():
        quartiles = np.quantile(values, [0, 0.25, 0.5, 0.75, 1]).tolist()
        summaries.append(
            [
                *key,
                *_beside(
                    [*quartiles[:3], float(np.mean(values)), *quartiles[3:]], published.POOLED[key]
                ),
            ]
        )
    return "\n".join(
        [
            table(
                "Robbins-Monro regimes, n = 22, 0.90/0.90: means (paper)",
                [
                    "population",
                    "regime",
                    "estimated coverage",
                    "true coverage",
                    "eta",
                    "limit",
                    "converged",
                    "failed",
                ],
                rows,
            ),
            table(
                "The regimes pooled (paper)",
                [
                    "population",
                    "figure",
                    "minimum",
                    "lower quartile",
                    "median",
                    "mean",
                    "upper quartile",
                    "maximum",
                ],
                summaries,
            ),
        ]
    )
