"""What the record of a band or a region holds so that it can be loaded."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from .._inputs.arrays import Floats
from .._inputs.request import Request, make_request
from .._methods.method import Method
from .._present.records import Record
from .fields import MODEL_VERSION, NULL, DamagedError, Fields, numbers_as_json
from .labels import names_record
from .methods import method_record


def model_record(
    method: str | Method, state: Floats, columns: tuple[Any, ...] | None, left_out: int
) -> Record:
    """The part of the field `model` that both have. `columns` are those of x."""
    return {
        "version": MODEL_VERSION,
        "method": method_record(method),
        "columns": names_record(columns),
        "left_out": left_out,
        "state": numbers_as_json(state),
    }


def read_state(model: Fields) -> Floats:
    state = model.numbers("state")
    state.flags.writeable = False
    return state


def read_request(fields: Fields, side: str, support: Any = None) -> Request:
    request = make_request(
        fields.get("content", float),
        fields.get("confidence", float),
        side,
        support=support,
        transform=fields.get("transform", str, NULL),
    )
    request.native()
    return request


def check_against_state(fields: Fields, n: int, lower: Any, upper: Any) -> None:
    """The limits that a reader sees in the record must be those that its state gives."""
    for name, found, open_end in (("lower", lower, -math.inf), ("upper", upper, math.inf)):
        stated = fields.numbers(name, len(found), null=open_end)
        if not np.allclose(stated, np.where(np.isnan(found), open_end, found), rtol=1e-7, atol=0):
            raise DamagedError(f"the field {name!r} is not what 'model.state' gives")
    if fields.count("n") != n:
        raise DamagedError("the field 'n' is not what 'model.state' gives")
