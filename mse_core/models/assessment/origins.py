"""What each of an assessment OM's replicates takes from the past."""

from dataclasses import dataclass, replace

import numpy as np

from mse_core.arrays import Array
from mse_core.models.age.life import Life, in_years
from mse_core.models.age.recruitment import Recruitment
from mse_core.models.assessment.basis import Basis
from mse_core.models.assessment.lives import Lives, plainest
from mse_core.models.assessment.mapping import life_from, recruits_of
from mse_core.models.assessment.settings import AssessmentSettings
from mse_core.models.assessment.surveys import Survey
from mse_core.models.block import History, Reference
from mse_core.models.noise import Noise


@dataclass(frozen=True)
class Origins:
    """The last axis is replicates. It has length 1 for whatever they share."""

    past: History  # In each of the assessment's years.
    recruits: Array  # (years, ·), likewise.
    numbers: Array  # (cells, ·), in the year of the basis's `anchor`.
    life: Life  # Of that year. It counts all deaths.
    lives: Lives
    curve: Recruitment
    surveys: tuple[Survey, ...]
    survey_weights: Array  # (surveys, cells, ·), in the future.

    def references(
        self, basis: Basis, om: AssessmentSettings, replicates: int
    ) -> tuple[Reference, Reference]:
        """Those of the past, and those by which the future is judged."""

        def under(is_shifted: bool) -> Reference:
            points = basis.points.after_a_shift() if is_shifted else basis.points
            curve = om.curve_in_use(self.curve) if is_shifted else self.curve
            found = points.reference(self.lives.mean, curve)
            found = replace(found, btarget=self.past.biomass[basis.past.fished - 1])
            return Reference(**{name: np.full(replicates, v) for name, v in vars(found).items()})

        usual = under(False)
        return usual, om.in_use(usual, lambda: under(True))


def origins_of(basis: Basis, om: AssessmentSettings, noise: Noise) -> Origins:
    """One past for all, with error in its last numbers and in a curve that is fitted to it."""
    past, anchor = basis.past, basis.anchor
    end, years = min(basis.start, past.fished), len(basis.lives.biology)
    life = life_from(past.accepted, is_apical=om.apical_f)
    return Origins(
        History(*(values[:, None] for values in (past.course.ssb, past.course.f, past.caught(om)))),
        recruits_of(past.accepted)[:, None],
        basis.starting.numbers(past, anchor, noise),
        plainest(in_years(life, np.array([anchor]))),
        basis.lives,
        basis.recruits.drawn(om, noise),
        basis.surveys,
        np.array([s.weight[:end][-years:].mean(axis=0) for s in basis.surveys])[..., None],
    )
