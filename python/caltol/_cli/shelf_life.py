"""caltol shelf-life."""

from __future__ import annotations

import argparse
import math

from .. import Normal, shelf_life
from .._inputs.times import DATES
from .._methods.method_text import parse_method
from .._present.judged_shelf_life import TITLE, judge_shelf_life
from .._results.shelf_life import shelf_life_facts
from .answer import conclude
from .groups import Fitted, Group, Groups, Layout, fit_groups
from .inputs import flags_named, marks_of, read, request_of

_ASKED = "content confidence poolability transform variance time_unit storage threads"
_LAYOUT = Layout(
    fields="""group keys column covariate time model worst_lot slope_pvalue intercept_pvalue
        band_time why_no_band extrapolated at verdict spec confidence poolability transform lot n
        missing last intercept slope lot_time reason notes roles allowed variance time_unit
        storage""",
    of_request="covariate at confidence poolability transform variance time_unit storage",
)


def run(arguments: argparse.Namespace) -> int:
    method = parse_method(arguments.method, request_of(arguments).transform)
    if not (method._is_pivotal or method == Normal()):
        raise ValueError(
            f"--method is the band's, and must be gibbs or normal; got {arguments.method}"
        )
    if not (arguments.spec or arguments.specs):
        raise ValueError("a shelf life needs --spec LOW HIGH, or --specs")
    if arguments.at is not None and not 0 < arguments.at < math.inf:
        raise ValueError(f"--at must be a positive time; got {arguments.at}")
    reading, specs = read(arguments, aligned=True)
    if len({sample.column for sample in reading.samples if not sample.is_covariate}) > 1:
        raise ValueError("a shelf life is of one column; choose it with one --column")

    def fit(group: Group) -> Fitted:
        if (spec := group.specs[0]) is None:
            raise ValueError("its specification has no bound")
        if group.samples[0].censoring:
            raise ValueError(
                "a shelf life has no form for censored values; caltol band has, for one lot"
            )
        times = next(sample for sample in group.samples if sample.is_covariate)
        if times.kind == DATES:
            raise ValueError(
                f"--x must be a time in storage, and {times.column!r} holds dates; add a column of "
                "the time since each lot went into storage"
            )
        life = shelf_life(
            group.covariates,
            group.values,
            *spec,
            **flags_named(arguments, _ASKED),
            lots=marks_of(group.samples[:1], reading)["lots"],
            method=method,
            nan_policy="omit",
        )
        facts = shelf_life_facts(life)
        if arguments.at is not None and arguments.at < facts.first:
            raise ValueError(
                f"--at {arguments.at:g} is before the first time in the data, "
                f"{facts.at(facts.first)}; --x must be a time in storage, so if it holds dates or "
                "day numbers, subtract the day that each lot went into storage"
            )
        return life, judge_shelf_life(facts, arguments.at)

    outcomes = fit_groups(reading, specs, fit)
    return conclude(
        arguments, Groups(TITLE, _LAYOUT, reading, outcomes, is_judged=arguments.at is not None)
    )
