"""caltol plan."""

from __future__ import annotations

import argparse
import math
from typing import Any

from .. import (
    achieved_confidence,
    achieved_content,
    chance_of_passing,
    sample_size,
    sample_size_to_pass,
    tolerance_factor,
)
from .._inputs.request import Coverage
from .._inputs.spec import Spec
from .._methods.method_text import parse_method
from .._present.records import make_record
from .._present.text import digits_for, figure, in_plural, paragraph, percent, percent_reached
from .._results.passing import Planned
from .normal_population import NormalPopulation
from .output import DONE, print_records

_ENDINGS = {1: "st", 2: "nd", 3: "rd"}


def _ordinal(number: int) -> str:
    last = number % 100 if number % 100 < 20 else number % 10
    return f"{number:,}{_ENDINGS.get(last, 'th')}"


def _refuse_flags(arguments: argparse.Namespace, method: str, *flags: str) -> None:
    for flag in flags:
        if getattr(arguments, flag) is not None:
            raise ValueError(f"--{flag} needs --method {method}")


def _levels(arguments: argparse.Namespace) -> tuple[float, float]:
    content, confidence = arguments.content, arguments.confidence
    return 0.95 if content is None else content, 0.95 if confidence is None else confidence


def _check_population(mean: float, sd: float, *limits: float) -> None:
    if not (sd > 0 and all(map(math.isfinite, (mean, sd, *limits)))):
        raise ValueError(
            f"--mean must be finite, and --sd positive and finite; got {mean} and {sd}"
        )


def _normal(arguments: argparse.Namespace) -> tuple[dict[str, object], list[str]]:
    _refuse_flags(arguments, "wilks", "order")
    n, side, mean, sd = arguments.n, arguments.side, arguments.mean, arguments.sd
    content, confidence = _levels(arguments)
    coverage: Coverage = arguments.coverage or "content"
    if n is None:
        raise ValueError("--method normal needs --n")
    if (mean is None) != (sd is None):
        raise ValueError("give both --mean and --sd, or neither")
    factor = tolerance_factor(n, content, confidence, side, coverage=coverage)
    ends = {end: sign for end, sign in (("lower", -1), ("upper", 1)) if side in (end, "two-sided")}
    limits: dict[str, float] = {}
    texts = [f"mean {'+' if sign > 0 else '-'} {figure(factor)} sd" for sign in ends.values()]
    if mean is not None:
        limits = {end: mean + sign * factor * sd for end, sign in ends.items()}
        _check_population(mean, sd, *limits.values())
        texts = [figure(limit, digits_for([mean, *limits.values()])) for limit in limits.values()]
    where = {"two-sided": "between", "upper": "at or below", "lower": "at or above"}[side]
    where += f" {' and '.join(texts)}"
    if coverage == "quantile":
        where += f", with at most {percent((1 - content) / 2)} on each side"
    lines = [f"Factor: {figure(factor)}"]
    if limits:
        lines.append(f"{in_plural('Limit', len(texts))}: {' to '.join(texts)}")
    record = {"n": n, "content": content, "confidence": confidence, "side": side}
    record |= {"method": "normal", "coverage": coverage, "factor": factor, "mean": mean, "sd": sd}
    return record | {end: limits.get(end) for end in ("lower", "upper")}, [
        *lines,
        f"With {percent(confidence)} confidence, at least {percent(content)} of a normal "
        f"population lies {where}, from the mean and sd of {n:,} "
        "independent values. Those figures cannot show whether the population is normal.",
    ]


def _wilks(arguments: argparse.Namespace) -> tuple[dict[str, object], list[str]]:
    _refuse_flags(arguments, "normal", "mean", "sd", "coverage")
    order = 1 if arguments.order is None else arguments.order
    n, content, confidence, side = (
        arguments.n,
        arguments.content,
        arguments.confidence,
        arguments.side,
    )
    if [n, content, confidence].count(None) != 1:
        raise ValueError("give exactly two of --n, --content and --confidence")
    if n is None:
        n = sample_size(content, confidence, side, order=order)
        answer = f"Sample size: {n:,}"
    elif confidence is None:
        confidence = achieved_confidence(n, content, side, order=order)
        answer = f"Confidence: {percent_reached(confidence)}"
    else:
        content = achieved_content(n, confidence, side, order=order)
        answer = f"Content: {percent_reached(content)}"
    place = f"{_ordinal(order)} " if order > 1 else ""
    where = {
        "two-sided": f"between the {place}smallest and the {place}largest",
        "upper": f"at or below the {place}largest",
        "lower": f"at or above the {place}smallest",
    }[side]
    sure, share = (
        (percent_reached if given is None else percent)(value)
        for given, value in ((arguments.confidence, confidence), (arguments.content, content))
    )
    record = {"n": n, "content": content, "confidence": confidence, "side": side}
    return record | {"method": "wilks", "order": order}, [
        answer,
        f"With {sure} confidence, at least {share} of any population lies {where} of {n:,} "
        "independent values.",
    ]


def _to_pass(arguments: argparse.Namespace) -> Planned:
    if arguments.order is not None:
        raise ValueError("--order cannot be given with --spec")
    if arguments.n is not None and arguments.chance is not None:
        raise ValueError("give --n, to find the chance, or --chance, to find n; not both")
    if arguments.mean is None or arguments.sd is None:
        raise ValueError("--spec needs the population's --mean and --sd")
    _check_population(arguments.mean, arguments.sd)
    low, high = Spec.of("--spec", arguments.spec)
    content, confidence = _levels(arguments)
    population = NormalPopulation(arguments.mean, arguments.sd)
    asked: dict[str, Any] = {
        "side": arguments.side,
        "coverage": arguments.coverage or "content",
        "method": parse_method(arguments.method or "gibbs"),
        "seed": arguments.seed,
    }
    if arguments.n is not None:
        return chance_of_passing(population, arguments.n, low, high, content, confidence, **asked)
    chance = 0.8 if arguments.chance is None else arguments.chance
    return sample_size_to_pass(population, low, high, content, confidence, chance=chance, **asked)


def run(arguments: argparse.Namespace) -> int:
    if arguments.spec:
        planned = _to_pass(arguments)
        if arguments.format == "text":
            print(planned.summary())
        else:
            print_records(
                [planned.to_dict() | {"mean": arguments.mean, "sd": arguments.sd}], arguments.format
            )
        return DONE
    if arguments.chance is not None:
        raise ValueError("--chance needs --spec")
    if arguments.method not in (None, "wilks", "normal"):
        raise ValueError(
            f"--method must be wilks or normal, unless --spec is given; got {arguments.method!r}"
        )
    arguments.side = arguments.side or "two-sided"
    record, lines = (_normal if arguments.method == "normal" else _wilks)(arguments)
    if arguments.format == "text":
        print("\n".join(map(paragraph, lines)))
    else:
        print_records([make_record(record)], arguments.format)
    return DONE
