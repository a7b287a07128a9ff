"""What one MP did in every future of one OM."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from mse_core.arrays import REPLICATE, Array
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.models.block import Reference


@dataclass(frozen=True, eq=False)
class Trajectories:
    """Arrays of (years, replicates), unless said otherwise. Biomass is at the start of a year."""

    years: range
    biomass: Array
    f: Array
    tac: Array
    catch: Array
    collapsed: Array  # In that year or before.
    tac_before: Array  # (replicates,), in the year before the first.
    f_before: Array  # (replicates,)
    held: Array  # (replicates,): decisions at which the rule gave no TAC, so that it stayed.
    reference: Reference
    indices: Array | None = None  # (years, the OM's indices, replicates), if asked for.
    mean_length: Array | None = None  # If asked for.

    @property
    def replicates(self) -> int:
        return self.biomass.shape[REPLICATE]

    @property
    def b_bmsy(self) -> Array:
        return self.biomass / self.reference.bmsy

    @property
    def f_fmsy(self) -> Array:
        return self.f / self.reference.fmsy

    def between(self, first: int, last: int) -> "Trajectories":
        """These years alone, both ends included."""
        if first not in self.years or last not in self.years:
            message = _("The years {first}–{last} are outside the run, {start}–{end}.")
            raise InputError(
                message.format(first=first, last=last, start=self.years[0], end=self.years[-1])
            )
        rows = slice(self.years.index(first), self.years.index(last) + 1)
        return replace(
            self,
            years=self.years[rows],
            tac_before=self.tac[rows.start - 1] if rows.start else self.tac_before,
            f_before=self.f[rows.start - 1] if rows.start else self.f_before,
            **{
                name: values[rows]
                for name, values in vars(self).items()
                if isinstance(values, np.ndarray) and values.ndim > 1
            },
        )


def join(parts: Sequence[Any]) -> Any:
    """Blocks' Trajectories, side by side as one."""
    first = parts[0]
    if len(parts) == 1 or not isinstance(first, np.ndarray | Trajectories | Reference):
        return first
    if isinstance(first, np.ndarray):
        return np.concatenate(parts, axis=REPLICATE)
    names = [field.name for field in fields(first)]
    return type(first)(**{name: join([getattr(part, name) for part in parts]) for name in names})
