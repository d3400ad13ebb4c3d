"""caltol region."""

from __future__ import annotations

import argparse
import itertools
from typing import Any

from .. import tolerance_region
from .._inputs.request import make_controls, make_request
from .._methods.method_text import parse_method
from .._present.judged_region import judge_region
from .._present.text import plural
from .._results.region import region_facts
from .answer import conclude
from .groups import Fitted, Group, Groups, Layout, fit_groups
from .inputs import flags_named, has_few_samples, read
from .saved_limits import models_to_save
from .saving import save_limits

_LAYOUT = Layout(
    fields="""group keys column side lower upper spec verdict region_verdict n missing content
        confidence transform method shape seed radius centre covariance assumes reason notes roles
        support""",
    of_request="content confidence transform method shape seed",
)


def _for_each_column(flag: str, given: list[Any], columns: list[str]) -> dict[str, Any]:
    if len(given) not in (1, len(columns)):
        raise ValueError(
            f"{flag} is given {len(given)} times, for {plural(len(columns), 'column')}; give it "
            "once, or once for each --column in their order"
        )
    return dict(zip(columns, itertools.cycle(given)))


def run(arguments: argparse.Namespace) -> int:
    request = make_request(
        arguments.content, arguments.confidence, "two-sided", transform=arguments.transform
    )
    request.native()
    method = parse_method(arguments.method, request.transform)
    make_controls(
        seed=arguments.seed, threads=arguments.threads
    )  # checks them before the file is read
    if len(arguments.column) < 2 and not (arguments.specs or arguments.patterns):
        raise ValueError("a region needs a --column for each attribute, and at least two")
    reading, specs = read(arguments, aligned=True, is_region=True)
    columns = reading.columns
    if len(set(columns)) < max(2, len(columns)):
        raise ValueError(
            f"a region needs at least two columns, each once; got {', '.join(columns)}"
        )
    sides = _for_each_column("--side", arguments.side or ["two-sided"], columns)
    supports = arguments.support and _for_each_column("--support", arguments.support, columns)

    def fit(group: Group) -> Fitted:
        region = tolerance_region(
            group.values,
            **flags_named(arguments, "content confidence shape transform seed threads"),
            method=method,
            side=sides,
            support=supports or None,
            nan_policy="omit",
            checks=has_few_samples(reading),
        )
        facts = region_facts(region)._replace(method=arguments.method)
        return region, judge_region(facts, group.specs)

    outcomes = fit_groups(reading, specs, fit)
    if arguments.save:
        save_limits(models_to_save(reading, outcomes), arguments)
    return conclude(arguments, Groups("Tolerance region", _LAYOUT, reading, outcomes))
