"""All the checks of one fit."""

from dataclasses import dataclass
from functools import cached_property

from mse_core.arrays import Array
from mse_core.fitting.catch_at_age.fit import Posterior
from mse_core.fitting.catch_at_age.model import Course, Estimate
from mse_core.fitting.catch_at_age.peeling import Peels, peeled
from mse_core.fitting.catch_at_age.profile import Profile, scale_profile
from mse_core.fitting.catch_at_age.residuals import SourceResiduals, residuals_of


@dataclass(frozen=True)
class Checks:
    """Each is worked out when it is first asked for."""

    estimate: Estimate
    posterior: Posterior

    @cached_property
    def course(self) -> Course:
        """Of the posterior's draws."""
        return self.estimate.model.course(self.posterior.draws)

    @property
    def f(self) -> Array:
        """At the age that is fished hardest, (years, draws)."""
        return self.course.f.max(axis=1)

    @cached_property
    def residuals(self) -> list[SourceResiduals]:
        return residuals_of(self.estimate)

    @cached_property
    def peels(self) -> Peels:
        return peeled(self.estimate)

    @cached_property
    def profile(self) -> Profile:
        return scale_profile(self.estimate)
