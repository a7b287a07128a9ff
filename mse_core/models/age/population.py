"""An age-structured stock, stepped a year at a time."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mse_core.arrays import Array
from mse_core.models.age import kernels
from mse_core.models.age.detailed import DetailedPopulation
from mse_core.models.age.dynamics import UNOBSERVED, Dynamics, Sampling
from mse_core.models.age.life import detail_of, life_of, sealed, with_detail
from mse_core.models.age.stepping import Aged
from mse_core.models.block import Block, History, Record, Reference
from mse_core.models.noise import Noise


def population_of(dynamics: Dynamics, replicates: int, sampling: Sampling = UNOBSERVED) -> Aged:
    """The stock at the start of its first year, on the quickest kernels that can step it."""
    kind = AgePopulation if _is_plain(dynamics, sampling) else DetailedPopulation
    return kind(dynamics, replicates, sampling)


def _is_plain(dynamics: Dynamics, sampling: Sampling) -> bool:
    extras = dynamics.life.detail, dynamics.survival, dynamics.first_luck
    weights = sampling.survey_weights
    is_surveyed_plainly = not any(sampling.timing) and (weights is None or weights.ndim == 3)
    return is_surveyed_plainly and all(extra is None for extra in extras)


class AgePopulation(Aged):
    """One group that spawns on 1 January, is fished in one step a year, and is all landed."""

    def __init__(
        self, dynamics: Dynamics, replicates: int, sampling: Sampling = UNOBSERVED
    ) -> None:
        assert _is_plain(dynamics, sampling), "Use population_of."
        super().__init__(dynamics, replicates, sampling)
        self.exploitable = np.empty(replicates)  # In the middle of the year just stepped.
        curve = dynamics.recruitment
        parameters = map(sealed, (curve.slope, curve.scale, dynamics.luck))
        self._fixed: tuple[Any, ...] = (*self.life[:4], curve.curve, *parameters, self._lag)

    def step(self, t: int, intended: Array, catch: Array, f: Array) -> None:
        self._before, self.numbers = self.numbers, self._before
        state = self._before, self.numbers, self._spawners, self.exploitable, self.fell_short
        this_year: tuple[Any, ...] = (t, *state, intended, catch, f)
        kernels.step(*self._fixed, *this_year)
        self.biomass = self._spawners[(t + 1) % len(self._spawners)]
        self._f = f

    def step_at(self, t: int, f: Array | float, catch: Array) -> None:
        self.step(t, self.catch_at(t, np.asarray(f)), catch, np.empty(len(catch)))

    def step_through(self, intended: Array) -> None:
        """Take `intended` catches, (years, replicates), from the start of the run.

        Only `biomass` and `fell_short` are to be read afterwards; the population cannot step on.
        """
        state = self._spawners, self.exploitable, self.fell_short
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

    def observe_early(self, t: int, index: int, out: Array) -> None:
        assert self.sampling.survey_weights is not None
        seen = kernels.weighted_sum(self.sampling.survey_weights[t, index], self.numbers)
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

    def start(self) -> Aged:
        return population_of(self.dynamics, self.noise.replicates, self.sampling)

    def retaining(self, kept: Array, dying: Array) -> "AgeBlock":
        """Selectivity is multiplied by the share that dies, kept + (1 - kept) x `dying`."""
        life, sampling = self.dynamics.life, self.sampling
        kept = np.tile(kept, life.selectivity.shape[1] // kept.shape[1])[..., None]
        killed = kept + (1 - kept) * dying[:, None, None]
        life = life_of(life.mortality, life.selectivity[: len(kept)] * killed, *life[2:])
        if dying.any():
            landed = detail_of(life).landed[: len(kept)] * kept / np.maximum(killed, 1e-9)
            life, count = with_detail(life, landed=landed), sampling.index_factors.shape[1]
            if sampling.survey_weights is None:  # A CPUE, which such a stock takes as a survey.
                weights = (life.catch_weight * life.selectivity)[:, None].repeat(count, axis=1)
                sampling = replace(sampling, survey_weights=weights, timing=(0.5,) * count)
        return replace(self, dynamics=replace(self.dynamics, life=life), sampling=sampling)
