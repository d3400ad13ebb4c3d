"""The types of a result's figures: plain for one sample, and arrays for many."""

from types import GenericAlias
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Counts: TypeAlias = NDArray[np.intp]

if TYPE_CHECKING:  # a default lets users name a result without its parameters
    from typing_extensions import TypeVar

    Real = TypeVar("Real", covariant=True, default=Any)
    Count = TypeVar("Count", covariant=True, default=Any)
else:
    from typing import TypeVar

    Real = TypeVar("Real", covariant=True)
    Count = TypeVar("Count", covariant=True)


class Subscriptable:
    """Takes any number of type parameters at run time, where they have no defaults."""

    if not TYPE_CHECKING:
        __class_getitem__ = classmethod(GenericAlias)
