"""What one MP did in every future of one OM."""

import threading
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from mse_core.arrays import REPLICATE, Array
from mse_core.compute.lanes import aligned_empty
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.models.block import Reference


@dataclass(frozen=True, eq=False)
class Trajectories:
    """Arrays of (years, replicates), unless said otherwise.

    Biomass is that at the start of a year or, in an age-structured OM, at spawning.
    """

    years: range
    biomass: Array
    f: Array
    tac: Array
    catch: Array
    fell_short: Array  # The intended catch could not be taken, in that year or before.
    biomass_after: Array  # (replicates,), once the last year's catch is taken.
    collapse_level: Array  # (replicates,): below this biomass the stock has collapsed.
    tac_before: Array  # (replicates,), in the year before the first.
    f_before: Array  # (replicates,)
    catch_before: Array  # (replicates,)
    held: Array  # (replicates,): decisions at which the rule gave no TAC, so that it stayed.
    reference: Reference
    indices: Array | None = None  # (years, the OM's indices, replicates), if asked for.
    mean_length: Array | None = None  # If asked for.
    sampled: Array | None = None  # (years, the rule's samples, replicates), if asked for.
    # (years, columns, replicates): what the rule's own fit saw, or NaN. See procedures/observed.py.
    assessed: Array | None = None
    reported: Array | None = None  # The catch that managers see, if asked for.
    outcomes: Array | None = None  # Of an MP with limits: see procedures/binding.py.
    # Where the OM tells them apart. `catch` is what the TAC counts: both, or the landings alone.
    landings: Array | None = None
    discards: Array | None = None  # Those that die.
    fleet_catch: Array | None = None  # (years, fleets, replicates), with their dead discards.
    # (replicates,), in the last historical year, whichever years these are.
    last_biomass: Array | None = None
    last_catch_rate: Array | None = None  # Catch over F, or 0 with no fishing.
    refits: Array | None = None  # What became of each fit by age: see catch_at_age/refitting.py.

    @property
    def replicates(self) -> int:
        return self.biomass.shape[REPLICATE]

    @property
    def b_bmsy(self) -> Array:
        return self.biomass / self.reference.bmsy

    @property
    def f_fmsy(self) -> Array:
        return self.f / self.reference.fmsy

    @property
    def collapsed(self) -> Array:
        """Whether biomass has been below the collapse level, by the end of each year."""
        is_below = np.vstack([self.biomass, self.biomass_after]) < self.collapse_level
        return np.logical_or.accumulate(is_below)[1:]

    def between(self, first: int, last: int) -> "Trajectories":
        """The run from calendar year `first` to `last` inclusive, sharing this one's arrays.

        The values before and after the run move with its ends; `held` still counts all years.
        """
        if first not in self.years or last not in self.years:
            message = _("The years {first}–{last} are outside the run, {start}–{end}.")
            raise InputError(
                message.format(first=first, last=last, start=self.years[0], end=self.years[-1])
            )
        rows = slice(self.years.index(first), self.years.index(last) + 1)
        yearly: dict[str, Any] = {
            name: values[rows]
            for name, values in vars(self).items()
            if isinstance(values, np.ndarray) and values.ndim > 1
        }
        return replace(
            self,
            years=self.years[rows],
            tac_before=self.tac[rows.start - 1] if rows.start else self.tac_before,
            f_before=self.f[rows.start - 1] if rows.start else self.f_before,
            catch_before=self.catch[rows.start - 1] if rows.start else self.catch_before,
            biomass_after=self.biomass[rows.stop] if last < self.years[-1] else self.biomass_after,
            **yearly,
        )


class Joiner:
    """Puts blocks' Trajectories side by side as they arrive, so that none is kept twice."""

    def __init__(self, years: int, replicates: int, block_size: int) -> None:
        self._series = aligned_empty(4, years, replicates)
        self._replicates, self._block_size = replicates, block_size
        self._lock = threading.Lock()
        self.whole: Trajectories

    def room(self, block: int) -> Array:
        """A view, (4, years, the block's replicates), for its biomass, F, TAC and catch."""
        room: Array = self._series[..., self._columns(block)]
        return room

    def add(self, block: int, part: Trajectories) -> None:
        """Put a block's `part` into its columns of `whole`, from any thread and in any order."""
        if part.replicates == self._replicates:
            self.whole = part
            return
        with self._lock:
            if not hasattr(self, "whole"):
                biomass, f, tac, catch = self._series
                wide = _widened(part, self._replicates)
                self.whole = replace(wide, biomass=biomass, f=f, tac=tac, catch=catch)
        for whole, values in zip(_arrays(self.whole), _arrays(part), strict=True):
            if values.base is not self._series.base:
                whole[..., self._columns(block)] = values

    def _columns(self, block: int) -> slice:
        return slice(block * self._block_size, (block + 1) * self._block_size)


def _arrays(run: Trajectories) -> list[Array]:
    held = (*vars(run).values(), *vars(run.reference).values())
    return [values for values in held if isinstance(values, np.ndarray)]


def _widened(value: Any, replicates: int) -> Any:
    if isinstance(value, np.ndarray):
        return np.empty((*value.shape[:REPLICATE], replicates), value.dtype)
    if not isinstance(value, Trajectories | Reference):
        return value
    return type(value)(*(_widened(getattr(value, f.name), replicates) for f in fields(value)))
