"""The true state, for the few rules that declare a need of it."""

from mse_core.arrays import Array
from mse_core.models.block import Block, Population
from mse_core.models.ensemble import Ensemble
from mse_core.procedures.true_ages import TrueAges


class Truth:
    """A view of one run in year `t`, before that year's catch."""

    def __init__(
        self,
        ensemble: Ensemble,
        block: Block,
        population: Population,
        biomass: Array,
        f: Array,
        ages_kept: int = 0,
    ) -> None:
        """`ages_kept` is for how many years back the rule needs the numbers at age."""
        self.t = 0
        self.years = len(biomass)
        is_unnoticed = ensemble.model.reference_points == "changed_unnoticed"
        self.reference = block.past_reference if is_unnoticed else block.reference
        self.noise = block.noise
        self._ensemble = ensemble
        self._history = block.history
        self._population = population
        self._biomass, self._f = biomass, f
        self.ages = TrueAges(ensemble, block, population, ages_kept) if ages_kept else None

    def begin_year(self, t: int) -> None:
        self.t = t
        if self.ages:
            self.ages.begin_year(self.f(years_ago=1))

    def biomass(self, years_ago: int = 0) -> Array:
        """True biomass at the start of year t - `years_ago`, (replicates,).

        The first year of the history stands in for any before it.
        """
        t = self.t - years_ago
        past = self._history.biomass
        return self._biomass[t] if t >= 0 else past[max(len(past) + t, 0)]

    def f(self, years_ago: int) -> Array:
        """True F in year t - `years_ago`, or in the newest year that has been fished."""
        t, past = self.t - max(years_ago, 1), self._history.f
        return self._f[t] if t >= 0 else past[max(len(past) + t, 0)]

    def catch_at(self, f: Array) -> Array:
        """The catch that would give this F in year `t`, in the stock's unit, (replicates,)."""
        return self._population.catch_at(self.t, f)

    @property
    def f_at_last_effort(self) -> Array:
        """The last historical year's F times this year's catchability creep, (replicates,)."""
        return self._history.f[-1] * self._ensemble.model.creep(self.t + 1)[-1]

    @property
    def actual_catch(self) -> float:
        return self._ensemble.outline.actual_catches[self.t]
