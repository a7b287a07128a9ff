"""The data by age of some futures, to which each projection year adds a row."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mse_core.arrays import Array
from mse_core.fitting.catch_at_age.data import AgeData
from mse_core.fitting.catch_at_age.refitting import Observations
from mse_core.models.age.model import AgeStructured
from mse_core.models.age.stepping import Aged
from mse_core.models.age_data.ageing import aged
from mse_core.models.age_data.benchmark import USUAL_FISH_AGED, Benchmark, only_surveys
from mse_core.models.age_data.past import RECENT, extended, past_data
from mse_core.models.age_data.summing import Summed, summed, total
from mse_core.models.assessment.model import Assessment
from mse_core.models.block import Block, Population
from mse_core.models.ensemble import Ensemble
from mse_core.progress import Progress, silent


class AgeSamples:
    """All that the assessors of a block's futures have, and nothing of the true stock.

    Weights and maturity are measured each year. M and the time of spawning stay as last assumed.
    """

    def __init__(
        self,
        ensemble: Ensemble,
        block: Block,
        surveys: Sequence[str],
        fish_aged: float | None,
        progress: Progress = silent,
    ) -> None:
        """`surveys` are the current indices that are read. Ended ones are read in any case."""
        model, outline = ensemble.model, ensemble.outline
        assert isinstance(model, AgeStructured)
        unread, last_year = {*outline.indices} - {*surveys}, ensemble.years[-1]
        self.benchmark, self.progress = Benchmark(ensemble, unread, fish_aged), progress
        self.stated = ensemble.stock.manifest.reference_points
        fit = self.benchmark.estimate.model
        pasts = past_data(ensemble, block, fish_aged or USUAL_FISH_AGED)
        pasts = [extended(only_surveys(p, fit.settings, unread)[0], last_year) for p in pasts]
        self.seen = Observations.of(pasts, block.noise.replicates)
        self.shared_until = outline.first_year - 1 if len(pasts) == 1 else -math.inf
        self.design = self._design(last_year, fish_aged if self.benchmark.is_real else None)
        self._sizes = [fish_aged or USUAL_FISH_AGED] * len(fit.aged)
        if self.benchmark.is_real:
            self._sizes = [float(s.aged[-1]) for s in self.design.sources if s.aged is not None]
        self._model, self._noise, self._years = model, block.noise, ensemble.years
        self._drift = model.weight_drift(len(self._years)).ravel()
        names = [source.name for source in self.design.sources]
        fleets = len(self.design.fleets)
        self._places = [names.index(name, fleets) for name in surveys]
        self._indices = [outline.indices.index(name) for name in surveys]

    def observe(self, population: Population, t: int, reported: Array, indices: Array) -> None:
        """Add year `t`, just stepped, with the catch and the indices that other rules see."""
        assert isinstance(population, Aged)
        design, seen, row = self.design, self.seen, self._years[t] - int(self.design.years[0])
        numbers, f = population.last_year()
        surveys = self._surveys(population, t)
        year = summed(population.life, t, numbers, f, surveys, len(design.ages))
        seen.spawning_weight[row], seen.landed[:, row] = year.spawning_weight, year.landed
        dead = year.caught * year.catch_weight
        killed = (
            reported / year.landed_share if self.benchmark.conventions.counts_landings else reported
        )
        for place, (share, weight) in enumerate(zip(*self._fleets(year), strict=True)):
            seen.totals[place, row] = killed * total(dead * share) / total(dead)
            seen.weight[place, row] = weight
            self._age(place, t, dead * share / np.maximum(weight, 1e-300) * (reported > 0))
        for number, place in enumerate(self._places):
            seen.totals[place, row] = indices[number]
            if not surveys:
                seen.weight[place, row] = year.catch_weight
                continue
            each = seen.weight[place, row]
            each *= self._drift[min(t, len(self._drift) - 1)]
            if np.isfinite(indices[number, 0]):
                self._age(place, t, year.surveyed[number] / np.where(each > 0, each, np.inf))

    def _design(self, last_year: int, fish_aged: float | None) -> AgeData:
        """The benchmark's data to the end of the run, with its weights stated for every year."""
        fit = self.benchmark.estimate.model
        stated = zip(fit.data.sources, fit.sd, fit.aged, strict=True)
        sources: list = [replace(source, sd=sd, aged=size) for source, sd, size in stated]
        fleets, surveys = sources[: fit.problem.fleets], sources[fit.problem.fleets :]
        design = extended(replace(fit.data, fleets=(*fleets,), surveys=(*surveys,)), last_year)
        for fleet in design.fleets:  # Every catch will be known, so no F is tied to the last.
            fleet.total[len(fit.data.years) :] = np.nanmean(fleet.total)
        for source in design.sources if fish_aged else ():
            assert source.aged is not None
            source.aged[len(fit.data.years) :] = fish_aged
        return design

    def _surveys(self, population: Aged, t: int) -> list[tuple[Array, float]]:
        """Each one's weights and timing. None where the indices are the fishery's catch rates."""
        weights, timing = population.sampling.survey_weights, population.sampling.timing
        if weights is None or not isinstance(self._model, Assessment):
            return []
        this_year = np.atleast_3d(weights[min(t, len(weights) - 1)])
        return [(this_year[index], timing[index]) for index in self._indices]

    def _fleets(self, year: Summed) -> tuple[Array, Array]:
        """Each fleet's share of the weight killed at each age, and the weight of its fish.

        The fleets' weights keep the ratios to one another that they lately had.
        """
        fleets = self.benchmark.estimate.model.data.fleets
        if len(fleets) == 1:
            return np.ones((1, 1, 1)), year.catch_weight[None]
        usual = np.array([fleet.weight[-RECENT:].mean(axis=0) for fleet in fleets])[..., None]
        fish = total(year.fleet_share / np.where(usual > 0, usual, np.inf))
        return year.fleet_share, year.catch_weight * usual * fish

    def _age(self, place: int, t: int, fish: Array) -> None:
        """Sample the ages that the source has lately told apart."""
        design, year = self.design, self._years[t]
        source, row = design.sources[place], year - int(design.years[0])
        fish = fish.copy()
        if source.plus_age is not None and source.plus_age < design.ages[-1]:
            last = source.plus_age - int(design.ages[0])
            fish[last], fish[last + 1 :] = total(fish[last:]), 0
        fish[np.isnan(source.at_age[row])] = 0
        scale = self._model.observation_scale
        size = self._sizes[place] / scale**2 if scale else math.inf
        self.seen.at_age[place, row] = aged(fish, size, self._noise, source.name, year)
