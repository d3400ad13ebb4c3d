"""Files on which the limits once broke a law, or the advice did not work."""

import json
from pathlib import Path

import pytest

CASES = Path(__file__).parents[1] / "data" / "cases"


@pytest.fixture
def fit(cli):
    def run(path, flags):
        status, out, _ = cli("fit", CASES / path, *flags.split(), "--format", "json")
        return status, json.loads(out)

    return run


def test_more_confidence_does_not_turn_a_failure_into_a_pass(fit):
    for confidence in (0.9, 0.95):
        flags = f"--side upper --spec none 23.5 --confidence {confidence}"
        status, (record,) = fit("rounded.csv", flags)
        assert (status, record["upper"]) == (1, 24.3)
        assert record["share"] < 0.95


def test_more_content_is_no_narrower_in_rounded_lots(fit):
    looser, stricter = (
        fit("rounded_lots.csv", f"--lot lot --side upper --content {content}")[1][0]["upper"]
        for content in (0.8, 0.85)
    )
    assert looser <= stricter


def test_a_hundredth_in_one_of_three_lots_hardly_moves_the_limits(fit, tmp_path):
    nudged = tmp_path / "nudged.csv"
    nudged.write_text((CASES / "three_lots.csv").read_text().replace("A,98.6\n", "A,98.61\n"))
    first, second = (fit(path, "--lot lot")[1][0] for path in ("three_lots.csv", nudged))
    assert first["lower"] != second["lower"]
    for end in ("lower", "upper"):
        assert first[end] == pytest.approx(second[end], abs=0.3)


def test_three_evenly_spaced_values_are_no_grid(fit, tmp_path):
    uneven = tmp_path / "uneven.csv"
    uneven.write_text((CASES / "three_even.csv").read_text().replace("5.24", "5.25"))
    even, other = (fit(path, "--side upper")[1][0] for path in ("three_even.csv", uneven))
    assert even["upper"] == pytest.approx(other["upper"], abs=0.1)


def test_the_advice_for_counts_that_are_nearly_all_zero_works(fit):
    flags = "--column cfu --by room --side upper --support 0 none --content"
    reason = fit("cfu.csv", f"{flags} 0.99")[1][0]["reason"]
    assert "least" not in reason
    assert "or a content of at most 0.971;" in reason
    status, records = fit("cfu.csv", f"{flags} 0.971")
    assert (status, records[0]["upper"]) == (0, 1)
