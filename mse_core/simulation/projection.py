"""The yearly loop: the one place where a rule meets a model."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from mse_core.arrays import Array
from mse_core.compute.lanes import aligned_empty
from mse_core.models.age_data.sampling import AgeSamples
from mse_core.models.block import Block
from mse_core.models.ensemble import Ensemble
from mse_core.models.samples import ABOVE_LC, RECRUITS
from mse_core.procedures.manager import Manager
from mse_core.procedures.observed import TRUE_SPAWNERS
from mse_core.procedures.procedure import Procedure
from mse_core.procedures.truth import Truth
from mse_core.progress import Progress, silent
from mse_core.simulation.trajectories import Trajectories

_PARTS_OF_CATCH = "landings", "discards", "fleet_catch"


class Projection:
    """One MP on one block of replicates, a year at a time."""

    def __init__(
        self,
        ensemble: Ensemble,
        number: int,
        procedure: Procedure,
        keep_data: bool = False,
        series: Array | None = None,
        progress: Progress = silent,
    ) -> None:
        """`series` is room for biomass, F, TAC and catch, if the caller has some.

        `progress` hears only from a rule that refits by age, since no other takes long.
        """
        futures, outline = ensemble.futures(number), ensemble.outline
        block = futures.block
        shape = years, replicates = ensemble.size.years, block.noise.replicates
        self.model = ensemble.model
        self.catch_error = futures.catch_error
        samples = procedure.samples(outline)
        self._samplers = [(each, ensemble.sampler(number, each)) for each in samples]
        record = ensemble.record(number, samples)
        self.manager = Manager(procedure, outline, record, years, replicates)
        self.population = _under_size_limits(block, procedure, ensemble).start()
        self._observe_length: Callable[[int, Array], None] = self.population.observe_length
        if futures.lengths:
            self._observe_length = partial(futures.lengths.observe, self.population)
        biomass, f, tac, catch = aligned_empty(4, *shape) if series is None else series
        parts = {name: getattr(self.population, name) for name in _PARTS_OF_CATCH}
        self._parts: dict[str, Any] = {
            name: np.empty((years, *row.shape)) for name, row in parts.items() if row is not None
        }
        self.run = Trajectories(
            ensemble.years,
            biomass,
            f,
            tac,
            catch,
            fell_short=np.empty(shape, bool),
            biomass_after=np.empty(replicates),
            collapse_level=ensemble.stock.manifest.reference_points.collapse * block.reference.k,
            tac_before=np.full(replicates, block.record.last_tac),
            f_before=np.full(replicates, block.history.f[-1]),
            catch_before=np.full(replicates, block.history.catch[-1]),
            last_biomass=np.full(replicates, block.history.biomass[-1]),
            last_catch_rate=np.full(replicates, block.history.last_catch_rate),
            held=self.manager.held,
            reference=block.reference,
            outcomes=self.manager.outcomes,
            assessed=self.manager.data.assessed,
            refits=self.manager.data.refits,
            reported=np.empty(shape) if keep_data else None,
            indices=np.empty((years, len(outline.indices), replicates)) if keep_data else None,
            mean_length=np.empty(shape) if keep_data and outline.has_lengths else None,
            sampled=np.empty((years, len(samples), replicates)) if keep_data else None,
            **self._parts,
        )
        self._previous = self.run.tac_before
        self._surveys_first = any(stage.data_lag() == 0 for stage in self.manager.stages)
        self._reads_lengths = any(stage.reads_lengths for stage in self.manager.stages)
        if procedure.fits_by_age:
            data, size = self.manager.data, procedure.age_sample_size()
            data.ages = AgeSamples(ensemble, block, data.index_names, size, progress)
        if any(s.needs_truth or s.advises_effort for s in self.manager.stages):
            kept = max(stage.ages_kept() for stage in self.manager.stages)
            self.manager.data.truth = Truth(ensemble, block, self.population, biomass, f, kept)

    def advance(self, t: int) -> None:
        """Take projection year `t`, counted from 0: set the TAC, fish, then observe.

        The fleet aims at max(TAC after transfers x catch error, bycatch). Fills row `t` of the
        arrays in `run`.
        """
        run, population, manager = self.run, self.population, self.manager
        run.biomass[t] = population.biomass
        if manager.data.ages and run.assessed is not None:
            last_f = run.f[t - 1] if t else run.f_before
            run.assessed[t, TRUE_SPAWNERS:] = population.biomass, last_f
        if manager.data.truth:
            manager.data.truth.begin_year(t)
        tac = run.tac[t]
        if self._surveys_first:
            data = manager.data
            self._survey(t, data.columns, data.index_timeline.future(t), is_early=True)
        manager.decide(run.years[t], self._previous, tac)
        allowed = manager.allowed_catch(tac)
        intended = self._at_least_bycatch(
            allowed if self.catch_error is None else allowed * self.catch_error[t]
        )
        population.step(t, intended, run.catch[t], run.f[t])
        run.fell_short[t] = population.fell_short
        if population.spawned is not None:
            run.biomass[t] = population.spawned
        for name, values in self._parts.items():
            values[t] = getattr(population, name)
        if t == len(run.years) - 1:
            run.biomass_after[:] = population.biomass
        self._observe(t, self._reported(t, allowed, intended))
        self._previous = tac
        if manager.procedure.sets_effort:
            # The rule goes on from its own figure, or catch error would build up under a limit.
            self._previous, run.tac[t] = tac.copy(), run.catch[t]

    def _at_least_bycatch(self, catch: Array) -> Array:
        return np.maximum(catch, self.model.bycatch) if self.model.bycatch else catch

    def _reported(self, t: int, allowed: Array, intended: Array) -> Array:
        """The catch on record. Hidden error leaves the planned catch x the share that was taken."""
        catch = self.run.catch[t]
        if self.catch_error is None or not self.model.hides_catch_error:
            return catch
        taken = np.divide(catch, intended, out=np.ones_like(catch), where=intended > 0)
        return taken * self._at_least_bycatch(allowed)

    def _observe(self, t: int, reported: Array) -> None:
        """Simulate only the data that the rule reads, or that the caller keeps."""
        run, data = self.run, self.manager.data
        data.catch_timeline.future(t)[:] = reported
        if not self._surveys_first:
            self._survey(t, data.columns, data.index_timeline.future(t))
        if data.ages:
            data.ages.observe(self.population, t, reported, data.index_timeline.future(t))
        if self._reads_lengths:
            self._measure(t, data.length_timeline.future(t)[0])
        for place, (sample, sampler) in enumerate(self._samplers):
            row = data.sampled[sample.name].future(t)[0]
            if sample.goes_on and (sample.name != RECRUITS or self.model.is_surveyed(t)):
                sampler.observe(self.population, t, row)
                if sample.name == ABOVE_LC:
                    row *= self.model.length_bias(t)
            else:
                row[:] = np.nan
            if run.sampled is not None:
                run.sampled[t, place] = row
        if run.reported is not None:
            run.reported[t] = reported
        if run.indices is not None:
            self._survey(t, range(run.indices.shape[1]), run.indices[t])
        if run.mean_length is not None:
            self._measure(t, run.mean_length[t])

    def _measure(self, t: int, out: Array) -> None:
        self._observe_length(t, out)
        out *= self.model.length_bias(t)

    def _survey(self, t: int, indices: Sequence[int], out: Array, is_early: bool = False) -> None:
        if self.model.is_surveyed(t):
            observe = self.population.observe_early if is_early else self.population.observe_index
            for row, index in enumerate(indices):
                observe(t, index, out[row])
        else:
            out[:] = np.nan


def _under_size_limits(block: Block, procedure: Procedure, ensemble: Ensemble) -> Block:
    """Each year has that of the rule as last reviewed. There is none during `hold_years`."""
    if (first := procedure.retention(ensemble.outline)) is None:
        return block
    kept, dying = np.ones((ensemble.size.years, len(first[0]))), np.zeros(ensemble.size.years)
    for year, stage in {0: procedure, **procedure.stages()}.items():
        start = max(year - ensemble.years[0], stage.hold_years)
        kept[start:], dying[start:] = stage.retention(ensemble.outline) or (1, 0)
    return block.retaining(kept, dying)


def project_block(
    ensemble: Ensemble,
    number: int,
    procedure: Procedure,
    keep_data: bool = False,
    series: Array | None = None,
    progress: Progress = silent,
) -> Trajectories:
    """The Trajectories of one MP over all years, for block `number` of the OM's replicates.

    `series`, if given, is (4, years, replicates) and receives biomass, F, TAC and catch.
    """
    projection = Projection(ensemble, number, procedure, keep_data, series, progress)
    for t in range(ensemble.size.years):
        projection.advance(t)
    return projection.run
