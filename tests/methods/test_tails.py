"""Other assumptions about the tail, and the notes that doubt the default's."""

import pickle

import numpy as np
import pytest
from scipy import stats

import caltol
from caltol import Gibbs, Pivotal, tolerance_interval
from caltol._core import Note
from caltol._results.interval import fit_of

pytestmark = pytest.mark.filterwarnings("ignore::caltol.CoverageWarning")
WIDE = stats.lognorm(np.log(8))


def covered(population, tails, n, side, **more):
    methods = {"own": Gibbs(Pivotal(tails))}
    study = caltol.coverage_study(
        population, n, 0.9, 0.9, side=side, methods=methods, repetitions=6000, **more
    )
    return study["own"].content_coverage


@pytest.mark.parametrize(
    ("tails", "population", "side"),
    [
        ("normal", stats.norm(), "upper"),
        ("normal", stats.norm(), "two-sided"),
        ("extreme", WIDE, "upper"),
    ],
)
def test_a_named_set_is_tight_on_its_heaviest_shape(tails, population, side):
    assert 0.885 < covered(population, tails, 10, side) < 0.93


@pytest.mark.parametrize("side", ["upper", "lower", "two-sided"])
def test_a_users_shape_is_used_alone_and_as_it_faces(side):
    moved = stats.lognorm(np.log(8), 5, 30)
    assert covered(moved, WIDE, 12, side) == pytest.approx(0.9, abs=0.015)


def test_a_users_shape_is_turned_with_right_censored_values(rng):
    x = rng.gumbel(size=20)
    x, flags = np.maximum(x, np.sort(x)[14]), x < np.sort(x)[14]
    left = tolerance_interval(
        x, side="upper", censored=flags, method=Gibbs(Pivotal(stats.gumbel_r()))
    )
    right = tolerance_interval(
        -x, side="lower", censored=flags, censoring="right", method=Gibbs(Pivotal(stats.gumbel_l()))
    )
    assert -right.lower == pytest.approx(left.upper, rel=2e-3)


def test_the_sets_are_ordered_and_their_own_shapes_give_the_same(potency):
    upper = {
        name: tolerance_interval(potency, method=Gibbs(Pivotal(name))).upper
        for name in ("normal", "light", "heavy", "extreme")
    }
    assert list(upper.values()) == sorted(set(upper.values()))
    own = Gibbs(Pivotal([stats.uniform(), stats.norm(3, 9)]))
    found = tolerance_interval(potency, method=own)
    assert found.upper == pytest.approx(upper["normal"], rel=1e-4)
    assert "uniform(), norm(3, 9)" in found.summary().replace("\n ", "")
    assert pickle.loads(pickle.dumps(found)) == found
    assert pickle.loads(pickle.dumps(own)) == own != Gibbs(Pivotal(stats.norm()))


class Falling:
    def ppf(self, p):
        return -p


@pytest.mark.parametrize(
    ("tails", "words"),
    [
        ("wide", "tails must be one of"),
        ([], "one or more distributions"),
        (stats.poisson(3), "continuous.*poisson"),
        (stats.gamma, "ppf that takes an array alone"),
        (stats.norm(0, -1), "finite and rise; got -?nan"),
        (Falling(), "finite and rise"),
        ([stats.norm()] * 17, "from 1 to 16"),
    ],
)
def test_bad_tails(tails, words):
    with pytest.raises((TypeError, ValueError), match=words):
        Pivotal(tails)


def noted(x, code, *request, **more):
    found = tolerance_interval(x, *request, **{"side": "upper", "axis": 1} | more)
    return fit_of(found).has(code), found


def test_wide_lognormals_are_pointed_to_extreme(rng):
    x = rng.lognormal(0, np.log(6), (4000, 12))
    hits = noted(x, Note.wide_tail)[0]
    assert hits.mean() > 0.75
    assert noted(rng.gamma(6, size=x.shape), Note.wide_tail)[0].mean() < 0.05
    assert noted(np.maximum(x, 1), Note.wide_tail, censored=x < 1)[0].mean() > 0.6
    one = x[hits.argmax()]
    assert "tails='extreme'" in " ".join(tolerance_interval(one).notes)
    for other in ({"method": Gibbs(Pivotal("extreme"))}, {"transform": "log"}, {"side": "lower"}):
        assert "extreme'" not in " ".join(tolerance_interval(one, **other).notes)


@pytest.mark.parametrize(
    ("n", "side"), [(22, "upper"), (22, "lower"), (45, "two-sided"), (600, "upper")]
)
def test_misses_on_two_modes_are_pointed_to_wilks(rng, n, side):
    sign = -1 if side == "lower" else 1
    z = rng.normal(size=(200_000 // n, n))
    hits, found = noted(
        sign * (z + 6 * (rng.random(z.shape) < 0.15)), Note.second_mode, 0.9, 0.9, side=side
    )
    low, high = (
        0.85 * stats.norm.cdf(sign * end) + 0.15 * stats.norm.cdf(sign * end - 6) for end in found
    )
    error = 2 * 0.3 / len(z) ** 0.5
    assert ((abs(high - low) < 0.9) & ~hits).mean() < 0.11 + error
    assert noted(z, Note.second_mode, 0.9, 0.9, side=side)[0].mean() < 0.05 + error / 2


@pytest.mark.parametrize("n", [22, 3000])
def test_the_note_on_a_second_mode_in_words(n):
    x = stats.norm.ppf((np.arange(n) + 0.5) / n)
    x[-{22: 1, 3000: 280}[n] :] += 9
    for more in ({}, {"censored": x < -1}):
        found = tolerance_interval(x, 0.9, 0.9, side="upper", **more)
        assert found.upper < tolerance_interval(x, 0.9, 0.9, side="upper", method="wilks").upper
        assert "use wilks" in " ".join(found.notes)
