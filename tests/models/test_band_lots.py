"""Bands for lots that are measured again along x."""

import pickle

import numpy as np
import pytest
from scipy import stats

import caltol
from caltol import tolerance_band

MONTHS = np.array([0, 3, 6, 9, 12, 18, 24.0])


def study(rng, counts, levels=1.0, slopes=0.1):
    lots = np.repeat(np.arange(len(counts)), counts)
    x = np.concatenate([MONTHS[:count] for count in counts])
    level, slope = rng.normal(size=(2, len(counts)))
    return (
        x,
        100 + levels * level[lots] + (slopes * slope[lots] - 0.2) * x + rng.normal(size=len(x)),
        lots,
    )


@pytest.mark.parametrize("count", [3, 5, 12])
@pytest.mark.parametrize("level", [0.9, 0.95])
def test_lots_that_differ_widely_are_a_normal_sample_of_their_lines(rng, count, level):
    x, y, lots = study(rng, [7] * count, levels=1e4, slopes=1e3)
    band = tolerance_band(x, y, level, level, side="upper", method="normal", lots=lots)
    lines = np.array([np.polyval(np.polyfit(MONTHS, row, 1), 15) for row in y.reshape(-1, 7)])
    factor = stats.nct.ppf(level, count - 1, stats.norm.ppf(level) * count**0.5) / count**0.5
    assert (band(15)[1] - lines.mean()) / lines.std(ddof=1) == pytest.approx(factor, rel=0.02)


@pytest.mark.parametrize("counts", [[7] * 4, [7, 7, 6, 5, 4, 3, 3, 1]])
@pytest.mark.parametrize("simultaneous", [False, True])
@pytest.mark.parametrize("method", ["gibbs", "normal"])
def test_the_band_holds_for_a_new_lot(rng, counts, simultaneous, method):
    quantiles = 100 - 0.2 * MONTHS - stats.norm.ppf(0.9) * np.sqrt(2 + (0.1 * MONTHS) ** 2)
    options = {"side": "lower", "method": method, "simultaneous": simultaneous}
    studies = (study(rng, counts) for _ in range(300))
    lower = [
        tolerance_band(x, y, 0.9, 0.9, lots=lots, **options)(MONTHS)[0] for x, y, lots in studies
    ]
    held = np.array(lower) <= quantiles
    assert 0.86 < (held.all(axis=1).mean() if simultaneous else held.mean(axis=0).min()) < 0.995


@pytest.mark.parametrize("trend", ["linear", 2, "spline"])
def test_order_labels_units_and_direction_do_not_matter(rng, trend):
    x, y, lots = study(rng, [7, 7, 7, 5, 4, 1])
    band, order = tolerance_band(x, y, 0.9, lots=lots, trend=trend), rng.permutation(len(x))
    labels = np.array(list("fedcba"))[lots]
    other = tolerance_band(50 - 2 * x[order], 3 * y[order], 0.9, lots=labels[order], trend=trend)
    np.testing.assert_allclose(other(50 - 2 * MONTHS), 3 * np.array(band(MONTHS)), rtol=1e-6)
    assert pickle.loads(pickle.dumps(band))(7.5) == band(7.5)
    assert band.n_lots == 6
    assert any("seen at one x" in note for note in band.notes)


def test_a_shared_curve_moves_the_band_with_it(rng):
    x, y, lots = study(rng, [7, 7, 6, 5, 4])
    plain, bent = (
        tolerance_band(x, y + bend * x**2, 0.8, lots=lots, trend=2) for bend in (0, 0.05)
    )
    np.testing.assert_allclose(bent(MONTHS)[0], plain(MONTHS)[0] + 0.05 * MONTHS**2)


@pytest.mark.parametrize("count", [1, 2])
def test_a_young_lot_that_stands_apart_widens_the_far_end(rng, count):
    x, y, lots = study(rng, [7] * 6 + [count], levels=0, slopes=0)
    usual, apart = (
        tolerance_band(x, y - gap * (lots == 6), 0.9, lots=lots)(24)[0] for gap in (0, 20)
    )
    assert apart < usual - 5


def test_lots_of_one_value_are_independent_values(rng):
    x, y, _ = study(rng, [7] * 4)
    band = tolerance_band(x, y, 0.9, lots=np.arange(28))
    assert (band(5), band.n_lots) == (tolerance_band(x, y, 0.9)(5), None)


@pytest.mark.parametrize(
    ("counts", "options", "words"),
    [
        ([7], {}, "one lot shows nothing"),
        ([7, 1, 1], {}, "at least 2 that were each seen at more than one x"),
        ([2, 2, 2, 2], {}, "needs at least 9"),
        ([7, 7], {"content": 0.3}, "content, for a band in lots"),
    ],
)
def test_what_cannot_be_fitted_is_refused(rng, counts, options, words):
    x, y, lots = study(rng, counts)
    with pytest.raises(ValueError, match=words):
        tolerance_band(x, y, lots=lots, **options)


def test_a_missing_value_takes_its_lot_with_it(rng):
    x, y, lots = study(rng, [7] * 4)
    band = tolerance_band(x, np.where(lots == 0, np.nan, y), 0.9, lots=lots, nan_policy="omit")
    assert band(9) == pytest.approx(tolerance_band(x[7:], y[7:], 0.9, lots=lots[7:])(9))
    assert band.n_lots == 3


def test_the_plot_shows_each_lot(rng):
    x, y, lots = study(rng, [7, 7, 5])
    ax = caltol.tolerance_band(x, y, 0.8, lots=np.array(["A", "B", "C"])[lots]).plot()
    drawn = {line.get_label(): line.get_ydata() for line in ax.lines}
    assert drawn["lot C"].tolist() == y[14:].tolist()


def test_a_band_in_lots_takes_a_confidence_that_a_plain_one_does_not(rng):
    x, y, lots = study(rng, [7] * 4)
    usual, high = (tolerance_band(x, y, 0.9, level, lots=lots)(12) for level in (0.99, 0.9995))
    assert high[0] < usual[0] < usual[1] < high[1]
    with pytest.raises(ValueError, match="at most 0.999 for a Gibbs band"):
        tolerance_band(x, y, 0.9, 0.9995)
    with pytest.raises(ValueError, match="at most 0.99999"):
        tolerance_band(x, y, 0.9, 0.999999, lots=lots)
