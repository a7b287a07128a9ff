"""Two centuries at each of many fishing rates, all on the same random numbers."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from mse_core.arrays import Array
from mse_core.decisions.reference.curves import LEVELS, Curves
from mse_core.i18n import _
from mse_core.models.age.dynamics import Dynamics
from mse_core.models.age.equilibrium import per_recruit, steady_numbers
from mse_core.models.age.life import Life, in_years, with_detail
from mse_core.models.age.population import population_of
from mse_core.models.age.recruitment import Recruitment
from mse_core.models.age.stepping import Aged
from mse_core.models.block import Block, Population
from mse_core.progress import Progress, silent

YEARS = 200
KEPT_YEARS = 50
_ROWS_IN_MEMORY = 1000  # Years x ages, groups and steps, for each replicate.


class Futures(ABC):
    """What the stock meets, whatever the fishing rate."""

    replicates: int

    @abstractmethod
    def stretches(self, rates: Array) -> Iterator[tuple[int, range, Population]]:
        """The place of a rate, some years, and a population to step through them, from t = 0.

        Each rate's stretches come in order, and each goes on from where the last was left.
        """


@dataclass(frozen=True)
class OwnFutures(Futures):
    """Those of an OM of any kind."""

    block: Block
    replicates: int

    def stretches(self, rates: Array) -> Iterator[tuple[int, range, Population]]:
        return ((place, range(YEARS), self.block.start()) for place in range(len(rates)))


@dataclass(frozen=True)
class DrawnFutures(Futures):
    """Each year of each replicate takes its biology and its selectivity from years of the past."""

    life: Life  # The years that can be drawn.
    usual: Life  # Their mean.
    biology: Array  # (YEARS, replicates): rows of `life`.
    fishing: Array
    recruitment: Recruitment
    luck: Array  # (YEARS + 1, replicates)
    lag: int  # The age of recruits.
    recruits: float  # A run starts from the steady state with this many.
    replicates: int

    def stretches(self, rates: Array) -> Iterator[tuple[int, range, Population]]:
        """Draws for all years at once would take gigabytes, where there are sexes and seasons."""
        numbers = self.recruits * steady_numbers(self.usual, rates)
        spawners = np.tile(self.recruits * per_recruit(self.usual, rates)[1], (self.lag + 1, 1))
        states = [(numbers[:, [place]], spawners[:, [place]]) for place in range(len(rates))]
        length = max(_ROWS_IN_MEMORY // self.life.mortality.shape[1], 5)
        for first in range(0, YEARS, length):
            years = range(first, min(first + length, YEARS))
            life = with_detail(in_years(self.life, self.biology[years], self.fishing[years]))
            start = Dynamics(life, self.recruitment, self.luck[first + 1 :], numbers, spawners)
            for place, (now, parents) in enumerate(states):
                dynamics = replace(
                    start, numbers=now, spawners=parents, first_luck=self.luck[first]
                )
                population = population_of(replace(dynamics, last_f=rates[place]), self.replicates)
                yield place, years, population
                states[place] = population.numbers, population.spawners_until(len(years))


def long_run(
    futures: Futures,
    rates: Array,
    blim: Array,
    error: Array | None = None,
    trigger: Array | None = None,
    progress: Progress = silent,
) -> Curves:
    """The last KEPT_YEARS of fishing at F = rate x min(1, SSB / `trigger`) x `error`.

    `blim` is (replicates,), and the other two (YEARS, replicates). An axis of length 1 is shared.
    """
    kept = np.empty((2, len(rates), KEPT_YEARS, futures.replicates), np.float32)
    catch, done = np.empty(futures.replicates), 0
    for place, years, population in futures.stretches(rates):
        progress(done / (YEARS * len(rates)), _("Fishing for two centuries at each rate"))
        done += len(years)
        for t, year in enumerate(years):
            f = rates[place] if error is None else rates[place] * error[year % len(error)]
            if trigger is not None:
                f = f * np.minimum(population.biomass / trigger[year % len(trigger)], 1)
            row = year - (YEARS - KEPT_YEARS)
            if row >= 0:
                kept[0, place, row] = population.biomass
            _step_at(population, t, f, catch)
            if row >= 0:
                kept[1, place, row] = catch if population.landings is None else population.landings
                if population.spawned is not None:
                    kept[0, place, row] = population.spawned
    risk = (kept[0] < blim).mean(axis=(1, 2))
    values = kept.reshape(2, len(rates), -1)
    values.sort()  # Several times as quick as NumPy's own quantiles.
    biomass, landings = values[..., (np.array(LEVELS) * values.shape[-1]).astype(int)].astype(float)
    return Curves(rates, risk, landings.T, biomass.T)


def _step_at(population: Population, t: int, f: Array, catch: Array) -> None:
    if isinstance(population, Aged):
        population.step_at(t, f, catch)
    else:
        intended = population.catch_at(t, np.full(len(catch), f))
        population.step(t, intended, catch, np.empty(len(catch)))
