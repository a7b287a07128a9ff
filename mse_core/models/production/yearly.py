"""Surplus production a year at a time, in one area or several."""

from dataclasses import dataclass

import numpy as np

from mse_core.arrays import Array
from mse_core.compute.compiled import kernel
from mse_core.compute.lanes import WIDTH, load, mark, maximum, minimum, store, where, zeros
from mse_core.fitting.surplus import left_after, room
from mse_core.models.block import Population

REMNANT = 1e-7  # B/K after a collapse.


@dataclass(frozen=True)
class Dynamics:
    """All that moves a population. Replicates run along each last axis."""

    biomass: Array  # (areas, replicates), to start from.
    fell_short: Array
    r: Array  # (years, replicates)
    k: Array  # (areas, replicates)
    shape: Array | None  # None is Schaefer's.
    luck: Array  # (years, replicates): what process error multiplies biomass by.
    shares: Array | None  # Of the catch, by area. None shares it as the fish are each year.
    # For each index: its area (None for all), and q times its error, (years, replicates).
    surveys: tuple[tuple[int | None, Array], ...] = ()
    # The r, (replicates,), at which crowding thins a stock above K, where `r` has been changed:
    # slower growth is no reason for the surplus to last longer.
    crowding: Array | None = None


class YearlyPopulation(Population):
    def __init__(self, dynamics: Dynamics) -> None:
        self.dynamics = dynamics
        self.by_area, self.fell_short = dynamics.biomass.copy(), dynamics.fell_short.copy()
        self.biomass = self.by_area.sum(axis=0)
        # What the surveys see: the state before the last step. The two sets take turns.
        self._seen_by_area, self._seen = np.empty_like(self.by_area), np.empty_like(self.biomass)

    def step(self, t: int, intended: Array, catch: Array, f: Array) -> None:
        d = self.dynamics
        self._seen_by_area, self.by_area = self.by_area, self._seen_by_area
        self._seen, self.biomass = self.biomass, self._seen
        rooms = None if d.shape is None else _rooms(self._seen_by_area, d.k, d.shape)
        _step(
            self._seen_by_area,
            d.r[t],
            d.crowding,
            d.k,
            rooms,
            d.luck[t],
            intended,
            d.shares,
            self.by_area,
            self.biomass,
            catch,
            f,
            self.fell_short,
        )

    def catch_at(self, t: int, f: Array) -> Array:
        """F x biomass at the start of the year, (replicates,): F is a harvest rate here."""
        return f * self.biomass

    def observe_index(self, t: int, index: int, out: Array) -> None:
        """Fill `out` with q x error x the biomass of the index's area at the start of year `t`."""
        area, multiplier = self.dynamics.surveys[index]
        np.multiply(self._seen if area is None else self._seen_by_area[area], multiplier[t], out)

    def observe_early(self, t: int, index: int, out: Array) -> None:
        area, multiplier = self.dynamics.surveys[index]
        np.multiply(self.biomass if area is None else self.by_area[area], multiplier[t], out)


@kernel
def _rooms(biomass: Array, k: Array, shape: Array) -> Array:
    """Surplus production over r B, (areas, replicates), for a `shape` of (replicates,)."""
    rooms = np.empty_like(biomass)
    for area in range(len(k)):
        for i in range(len(shape)):
            rooms[area, i] = room(biomass[area, i] / k[area, i], shape[i] - 1)
    return rooms


@kernel
def _step(
    before: Array,
    r: Array,
    crowding: Array | None,
    k: Array,
    rooms: Array | None,
    luck: Array,
    intended: Array,
    shares: Array | None,
    after: Array,
    total: Array,
    catch: Array,
    f: Array,
    fell_short: Array,
) -> None:
    """One year in each area: B' = `left_after` production and its share of `intended`, x luck.

    With no `rooms`, production is Schaefer's r B (1 - B/K). An area that its share would empty
    gives what it has, keeps REMNANT x K and sets `fell_short`. `before`, `k`, `rooms` and `after`
    are (areas, replicates). Also fills, (replicates,), the `total` of `after`, the `catch`, and
    `f` = catch / sum(B).
    """
    for i in range(0, len(total), WIDTH):
        start = taken = remaining = zeros()
        for area in range(len(k)):
            start = start + load(before, (area, i))
        for area in range(len(k)):
            b, capacity, rate = load(before, (area, i)), load(k, (area, i)), load(r, (i,))
            if crowding is not None:
                rate = where(capacity < b, load(crowding, (i,)), rate)
            spare = 1 - b / capacity if rooms is None else load(rooms, (area, i))
            production = rate * b * spare
            share = b / start if shares is None else zeros() + shares[area]
            there, wanted = maximum(b + production, b), share * load(intended, (i,))
            left = left_after(b, production, wanted, capacity) * load(luck, (i,))
            left = where(wanted >= there, REMNANT * capacity, left)
            store(after, (area, i), left)
            mark(fell_short, i, wanted >= there)
            taken, remaining = taken + minimum(wanted, there), remaining + left
        store(total, (i,), remaining)
        store(catch, (i,), taken)
        store(f, (i,), taken / start)
