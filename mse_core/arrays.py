"""Array conventions: years run along the first axis and replicates along the last."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
YEAR = 0
REPLICATE = -1


def arrays_in(value: object) -> Iterator[Array]:
    """Every array that `value` holds, at any depth."""
    if isinstance(value, np.ndarray):
        yield value
    elif isinstance(value, dict):
        yield from arrays_in(list(value.values()))
    elif isinstance(value, list | tuple):
        for item in value:
            yield from arrays_in(item)
    elif hasattr(value, "__dict__") and not callable(value):
        yield from arrays_in(vars(value))


def size_in_bytes(value: object) -> int:
    """The memory that `value` keeps alive: a view counts as the array behind it."""
    owners = (a.base if isinstance(a.base, np.ndarray) else a for a in arrays_in(value))
    return sum({id(owner): owner.nbytes for owner in owners}.values())
