"""An R value, and plain ways to look inside one."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mse_core.arrays import Array

INTEGER_NA = -(2**31)
MOST_DEPTH = 100  # Of lists within lists.


@dataclass(frozen=True, slots=True, eq=False)
class RObject:
    """`value` is an array of numbers, or a list of strings or of RObjects.

    It is empty for NULL, for an S4 object, whose slots are attributes, and for all that is no
    data, such as a function or an environment. An empty object with no attributes is false.
    """

    value: Any = ()
    attributes: dict[str, "RObject"] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return bool(len(self.value) or self.attributes)

    def __getitem__(self, name: str) -> "RObject":
        """A list's element or an object's slot. NULL if it has none of that name."""
        if self.is_list and name in (names := self.names[: len(self.value)]):
            found: RObject = self.value[names.index(name)]
            return found
        return self.attribute(name)

    def attribute(self, name: str) -> "RObject":
        return self.attributes.get(name, NULL)

    @property
    def is_list(self) -> bool:
        return isinstance(self.value, list) and isinstance(next(iter(self.value), None), RObject)

    @property
    def is_numeric(self) -> bool:
        return isinstance(self.value, np.ndarray) and self.value.size > 0

    @property
    def strings(self) -> list[str]:
        return self.value if isinstance(self.value, list) and not self.is_list else []

    @property
    def text(self) -> str:
        return next(iter(self.strings), "")

    @property
    def names(self) -> list[str]:
        return self.attribute("names").strings

    @property
    def kind(self) -> str:
        """Its class."""
        return self.attribute("class").text

    @property
    def shape(self) -> tuple[int, ...]:
        given = self.attribute("dim")
        return tuple(map(int, given.value[:32])) if given.is_numeric else (len(self.value),)

    def labels(self, axis: int) -> list[str]:
        """The names along one axis of an array."""
        axes = self.attribute("dimnames")
        return axes.value[axis].strings if axes.is_list and axis < len(axes.value) else []

    def elements(self) -> Iterator[tuple[str, "RObject"]]:
        """A list's, each with its name, or else its place counted from 1."""
        names = self.names
        for at, element in enumerate(self.value if self.is_list else ()):
            yield (names[at] if at < len(names) else "") or str(at + 1), element

    def array(self) -> Array:
        """A copy of its numbers, in its shape, with NaN for NA. Empty if it holds none."""
        if not self.is_numeric:
            return np.empty(0)
        with np.errstate(invalid="ignore"):  # R's NA is a signalling NaN.
            values = self.value.astype(float) + 0.0
        if self.value.dtype.kind == "i":
            values[self.value == INTEGER_NA] = np.nan
        return values.reshape(self.shape, order="F")

    def number(self, otherwise: float = np.nan) -> float:
        """Its first number."""
        first = RObject(self.value[:1]).array()[0] if self.is_numeric else np.nan
        return float(first) if np.isfinite(first) else otherwise


NULL = RObject()
