"""An age-structured stock, stepped a year at a time."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from mse_core.arrays import Array
from mse_core.compute.lanes import aligned_empty
from mse_core.models.age import kernels
from mse_core.models.age.kernels import Life
from mse_core.models.age.recruitment import Recruitment
from mse_core.models.block import Block, History, Population, Record, Reference
from mse_core.models.noise import Noise


def sealed(values: Array, dtype: type = np.float64) -> Array:
    """`values` as a C-ordered, read-only array. Any other kind would compile the kernels again."""
    view: Array = np.ascontiguousarray(values, dtype).view()
    view.flags.writeable = False
    return view


def life_of(
    mortality: Array, selectivity: Array, catch_weight: Array, spawning_weight: Array
) -> Life:
    """A Life from arrays of (years, ages, replicates), or of (ages, replicates) for all years."""

    def by_year(values: Array, dtype: type = np.float64) -> Array:
        return sealed(values if values.ndim == 3 else values[None], dtype)

    return Life(
        by_year(mortality),
        by_year(selectivity, np.float32),
        by_year(catch_weight),
        by_year(spawning_weight),
    )


@dataclass(frozen=True)
class Dynamics:
    """All that decides a stock's course, but for the catches. The last axis is replicates."""

    life: Life  # With a spawning weight for the year after the last, too.
    recruitment: Recruitment
    luck: Array  # (years, ·): multiplies the recruits that enter after each year.
    numbers: Array  # (ages, ·), at the start.
    spawners: Array  # (youngest age + 1, ·): spawning biomass up to the start, oldest first.


@dataclass(frozen=True)
class LengthSampling:
    length: Array  # (ages, ·)
    sd: float
    deviates: Array  # (years, ages, ·), in single precision.
    scale: Array | None = None  # Puts them on the scale of real measurements.


@dataclass(frozen=True)
class Sampling:
    """How the stock is observed."""

    index_factors: Array  # (years, indices, ·): catchability x error.
    survey_weights: Array | None = None  # (years, indices, ages). None for a fishery's CPUE.
    lengths: LengthSampling | None = None


class AgePopulation(Population):
    def __init__(
        self, dynamics: Dynamics, replicates: int, sampling: Sampling | None = None
    ) -> None:
        self.life = dynamics.life
        self.sampling = sampling or Sampling(np.empty((0, 0, 1)))
        self.numbers, self._before = aligned_empty(2, len(dynamics.numbers), replicates)
        self.numbers[:] = dynamics.numbers
        self.exploitable = np.empty(replicates)  # In the middle of the year just stepped.
        self.collapsed = np.zeros(replicates, bool)
        lag = len(dynamics.spawners) - 1
        self._spawners = np.empty((lag + 2, replicates))
        self._spawners[np.arange(-lag, 1)] = dynamics.spawners
        self.biomass = self._spawners[0]
        curve = dynamics.recruitment
        parameters = map(sealed, (curve.slope, curve.scale, dynamics.luck))
        self._fixed: tuple[Any, ...] = (*self.life, curve.curve, *parameters, lag)

    def step(self, t: int, intended: Array, catch: Array, f: Array) -> None:
        self._before, self.numbers = self.numbers, self._before
        state = self._before, self.numbers, self._spawners, self.exploitable, self.collapsed
        this_year: tuple[Any, ...] = (t, *state, intended, catch, f)
        kernels.step(*self._fixed, *this_year)
        self.biomass = self._spawners[(t + 1) % len(self._spawners)]
        self._f = f

    def step_through(self, intended: Array) -> None:
        """Take `intended` catches, (years, replicates), from the start of the run.

        Only `biomass` and `collapsed` are to be read afterwards; the population cannot step on.
        """
        state = self._spawners, self.exploitable, self.collapsed
        kernels.step_through(self._fixed, self.numbers, self._before, state, intended)
        self.biomass = self._spawners[len(intended) % len(self._spawners)]

    def catch_at(self, t: int, f: Array) -> Array:
        return kernels.catch_at(self.life, t, self.numbers, np.full(len(self.biomass), f, float))

    def observe_index(self, t: int, index: int, out: Array) -> None:
        """Fill `out` with the year's index factor times the biomass that the index follows.

        That is sum(survey weight x N) at the start of the year or, for a CPUE, exploitable biomass
        in the middle of it.
        """
        weights = self.sampling.survey_weights
        seen = self.exploitable
        if weights is not None:
            seen = kernels.weighted_sum(weights[t, index], self._before)
        np.multiply(seen, self.sampling.index_factors[t, index], out=out)

    def observe_length(self, t: int, out: Array) -> None:
        sample = self.sampling.lengths
        assert sample is not None
        kernels.mean_length(
            self.life, t, self._before, self._f, sample.length, sample.sd, sample.deviates, out
        )
        if sample.scale is not None:
            out *= sample.scale


@dataclass(frozen=True, eq=False)
class AgeBlock(Block):
    noise: Noise
    record: Record
    history: History
    reference: Reference
    past_reference: Reference
    dynamics: Dynamics
    sampling: Sampling
    notes: tuple[str, ...] = ()

    def start(self) -> AgePopulation:
        return AgePopulation(self.dynamics, self.noise.replicates, self.sampling)
