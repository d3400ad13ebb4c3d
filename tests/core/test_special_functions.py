"""The binomial routines against SciPy, whose own error at n = 10^9 sets the tolerance."""

import numpy as np
import pytest
from scipy import special, stats

from caltol import _core


@pytest.mark.parametrize("n", [1, 2, 19, 20, 1000, 10**6, 10**9])
@pytest.mark.parametrize("p", [1e-9, 0.001, 0.05, 0.5, 0.999])
def test_pmf_and_cdf_far_into_the_tails(n, p):
    spread = np.sqrt(n * p * (1 - p)) + 0.5
    for k in np.unique(
        np.clip(np.round(n * p + spread * np.array([-30, -8, -1, 0, 1, 8, 30])), 0, n)
    ):
        assert _core.binomial_pmf(k, n, p) == pytest.approx(
            stats.binom.pmf(k, n, p), rel=2e-7 if n == 10**9 else 1e-8, abs=1e-300
        )
        assert _core.binomial_cdf(k, n, p) == pytest.approx(
            stats.binom.cdf(k, n, p), rel=2e-7, abs=1e-300
        )


@pytest.mark.parametrize(
    ("a", "b", "x"),
    [
        (0.3, 2.5, 0.1),
        (22.4, 0.6, 0.9),
        (14.5, 1.5, 0.75),
        (950_300.5, 49_700.5, 0.95),
        (9.5e8, 5e7, 0.94999),
    ],
)
def test_incomplete_beta(a, b, x):
    assert _core.incomplete_beta(a, b, x) == pytest.approx(special.betainc(a, b, x), rel=1e-7)


@pytest.mark.parametrize("shape", [0.05, 0.5, 1, 7.5, 300, 1999, 2001, 5e4, 3e5])
def test_incomplete_gamma(shape):
    for x in stats.gamma.ppf([1e-12, 1e-5, 0.02, 0.4, 0.5, 0.7, 0.999, 1 - 1e-11], shape):
        expected = special.gammainc(shape, x), special.gammaincc(shape, x)
        assert _core.incomplete_gamma(shape, x) == pytest.approx(expected, rel=2e-9, abs=0)
