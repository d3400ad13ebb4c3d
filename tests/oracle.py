"""Posteriors by brute force on a grid, sharing nothing with the library."""

import numpy as np
from scipy import integrate, optimize

import caltol


def grid_for(x, taus, eta, points=400_001):
    """Even near the data, and stretched over the exponential tails."""
    reach = 30 / (eta * len(x) * min(min(taus), 1 - max(taus)))
    tail = reach * np.linspace(0, 1, points // 2) ** 2
    return np.unique(
        np.concatenate([x.min() - tail, x, np.linspace(x.min(), x.max(), points), x.max() + tail])
    )


def density_on(grid, x, tau, eta, prior=None):
    log_density = np.zeros_like(grid)
    for value in x:
        log_density -= eta * (value - grid) * (tau - (value < grid))
    if isinstance(prior, caltol.NormalPrior):
        log_density -= ((grid - prior.mean) / prior.sd) ** 2 / 2
    if isinstance(prior, caltol.UniformPrior):
        log_density[(grid < prior.low) | (grid > prior.high)] = -np.inf
    density = np.exp(log_density - log_density.max())
    return density / integrate.trapezoid(density, grid)


class Single:
    def __init__(self, x, tau, eta, prior=None, grid=None):
        self.grid = grid_for(x, [tau], eta) if grid is None else grid
        self.density = density_on(self.grid, x, tau, eta, prior)
        self.below = integrate.cumulative_trapezoid(self.density, self.grid, initial=0)
        self.mean = integrate.trapezoid(self.grid * self.density, self.grid)
        self.variance = integrate.trapezoid((self.grid - self.mean) ** 2 * self.density, self.grid)

    def cdf(self, q):
        return np.interp(q, self.grid, self.below)

    def ppf(self, probability):
        return np.interp(probability, self.below, self.grid)


class Pair:
    def __init__(self, x, taus, eta, priors=(None, None)):
        self.grid = grid = grid_for(x, taus, eta, points=200_001)
        self.lower, self.upper = (
            Single(x, tau, eta, prior, grid) for tau, prior in zip(taus, priors, strict=True)
        )
        of_upper = self.upper.density * self.lower.below
        of_lower = self.lower.density * (1 - self.upper.below)
        self.total = integrate.trapezoid(of_upper, grid)
        self.mean = tuple(
            integrate.trapezoid(grid * one, grid) / self.total for one in (of_lower, of_upper)
        )

    def inside(self, low, high):
        heights = self.upper.density * np.maximum(self.lower.below - self.lower.cdf(low), 0)
        running = integrate.cumulative_trapezoid(heights, self.grid, initial=0)
        return np.interp(high, self.grid, running) / self.total

    def cdf(self, low, high):
        heights = self.upper.density * np.minimum(self.lower.below, self.lower.cdf(low))
        running = integrate.cumulative_trapezoid(heights, self.grid, initial=0)
        return np.interp(high, self.grid, running) / self.total

    def symmetric(self, probability):
        centre = np.mean(self.mean)
        half = optimize.brentq(
            lambda h: self.inside(centre - h, centre + h) - probability, 0, np.ptp(self.grid)
        )
        return centre - half, centre + half


class Logistic:
    """A user's own distribution. A stored pickle names it, so it stays here."""

    def ppf(self, p):
        return np.log(p / (1 - p))
