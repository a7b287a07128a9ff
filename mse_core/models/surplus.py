"""Surplus production a year at a time, in one area or several."""

import math
from dataclasses import dataclass

import numpy as np

from mse_core.arrays import Array
from mse_core.compiled import inlined, kernel
from mse_core.models.block import Population

REMNANT = 1e-7  # B/K after a collapse.


@dataclass(frozen=True)
class Dynamics:
    """All that moves a population. Replicates run along each last axis."""

    biomass: Array  # (areas, replicates), to start from.
    collapsed: Array
    r: Array  # (years, replicates)
    k: Array  # (areas, replicates)
    shape: Array | None  # None is Schaefer's.
    luck: Array  # (years, replicates): what process error multiplies biomass by.
    shares: Array  # Of the catch, by area.
    # For each index: its area (None for all), and q times its error, (years, replicates).
    surveys: tuple[tuple[int | None, Array], ...] = ()


class YearlyPopulation(Population):
    def __init__(self, dynamics: Dynamics) -> None:
        self.dynamics = dynamics
        self.by_area, self.collapsed = dynamics.biomass.copy(), dynamics.collapsed.copy()
        self.biomass = self.by_area.sum(axis=0)
        # What the surveys see: the state before the last step. The two sets take turns.
        self._seen_by_area, self._seen = np.empty_like(self.by_area), np.empty_like(self.biomass)

    def step(self, t: int, intended: Array, catch: Array, f: Array) -> None:
        d = self.dynamics
        self._seen_by_area, self.by_area = self.by_area, self._seen_by_area
        self._seen, self.biomass = self.biomass, self._seen
        before, after = self._seen_by_area, self.by_area
        if d.shape is None:
            _grow_schaefer(before, d.r[t], d.k, after)
        else:
            _grow_pella_tomlinson(before, d.r[t], d.k, d.shape, after)
        _fish(after, intended, d.shares, d.luck[t], d.k, catch, self.biomass, self.collapsed)
        np.divide(catch, self._seen, out=f)

    def catch_at(self, t: int, f: Array) -> Array:
        return f * self.biomass

    def observe_index(self, t: int, index: int, out: Array) -> None:
        area, multiplier = self.dynamics.surveys[index]
        np.multiply(self._seen if area is None else self._seen_by_area[area], multiplier[t], out)


@kernel
def _grow_schaefer(biomass: Array, r: Array, k: Array, grown: Array) -> None:
    for area in range(len(k)):
        for i in range(len(r)):
            b = biomass[area, i]
            grown[area, i] = b + r[i] * b * (1 - b / k[area, i])


@kernel
def _grow_pella_tomlinson(biomass: Array, r: Array, k: Array, shape: Array, grown: Array) -> None:
    for area in range(len(k)):
        for i in range(len(r)):
            b = biomass[area, i]
            grown[area, i] = b + r[i] * b * _room(math.log(b / k[area, i]), shape[i] - 1)


@inlined
def _room(log_depletion: float, excess: float) -> float:
    """(1 - P^excess) / excess, which tends to Fox's -log P."""
    return -math.expm1(excess * log_depletion) / excess if excess != 0 else -log_depletion


@kernel
def _fish(
    biomass: Array, intended: Array, shares: Array, luck: Array, k: Array, catch: Array,
    total: Array, collapsed: Array,
) -> None:  # fmt: skip
    """Take the catch from the grown `biomass`, which becomes next year's."""
    catch[:] = 0
    total[:] = 0
    for area in range(len(shares)):
        share, stock, capacity = shares[area], biomass[area], k[area]
        for i in range(len(stock)):
            there, wanted, remnant = max(stock[i], 0.0), share * intended[i], REMNANT * capacity[i]
            left, fails = (there - wanted) * luck[i], wanted >= there
            stock[i] = remnant if fails else left
            collapsed[i] |= fails
            catch[i] += min(wanted, there)
            total[i] += stock[i]
