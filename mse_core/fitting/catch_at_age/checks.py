"""All the checks of one fit."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mse_core.arrays import Array
from mse_core.fitting.catch_at_age.fit import Posterior
from mse_core.fitting.catch_at_age.model import Course, Estimate, Model
from mse_core.fitting.catch_at_age.peeling import Peels, peeled
from mse_core.fitting.catch_at_age.profile import Profile, scale_profile
from mse_core.fitting.catch_at_age.residuals import SourceResiduals, residuals_of
from mse_core.fitting.catch_at_age.search import from_afar


@dataclass(frozen=True)
class Checks:
    """Each is worked out when it is first asked for."""

    modes: Sequence[Estimate]  # The best first.
    posterior: Posterior
    f_ages: tuple[int, int]  # The first and last over which F is averaged.

    @property
    def estimate(self) -> Estimate:
        return self.modes[0]

    @cached_property
    def course(self) -> Course:
        """Of the posterior's draws."""
        return self.estimate.model.course(self.posterior.draws)

    @property
    def f(self) -> Array:
        """(years, draws)"""
        return self.course.f[:, self._fished].mean(axis=1)

    @property
    def _fished(self) -> slice:
        ages = self.estimate.model.data.ages
        first, last = self.f_ages
        return slice(first - ages[0], last - ages[0] + 1)

    @cached_property
    def residuals(self) -> list[SourceResiduals]:
        return residuals_of(self.estimate)

    @cached_property
    def peels(self) -> Peels:
        return peeled(self.estimate, self._fished)

    @cached_property
    def profile(self) -> Profile:
        return scale_profile(self.estimate)

    @cached_property
    def other_oldest_age(self) -> Estimate:
        """The fit without the plus group, or with one if it has none."""
        data, settings = self.estimate.model.data, self.estimate.model.settings
        other = Model(replace(data, has_plus_group=not data.has_plus_group), settings)
        return from_afar(other, self.estimate.point)

    @property
    def unseen_share(self) -> float:
        """Of the last spawning biomass: the old fish that every fleet and survey tends to miss."""
        model, course = self.estimate.model, self.estimate.course
        p, ages = model.problem, np.arange(len(model.data.ages))
        selected = course.selectivity[p.block[:, -1], :, 0] * p.weight.any(axis=1)
        selected = selected[p.total_precision.any(axis=1) & selected.any(axis=1)]
        is_young = ages < selected.argmax(axis=1)[:, None]
        seen = np.where(is_young, 1, selected / selected.max(axis=1, keepdims=True)).max(axis=0)
        spawners = course.numbers[-2, :, 0] * p.spawning_weight[-1]
        return float(spawners @ (1 - seen) / spawners.sum())
