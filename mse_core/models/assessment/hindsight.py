"""An assessment's own later years, replayed with the luck that really came."""

import numpy as np

from mse_core.models.age.dynamics import Sampling
from mse_core.models.age.life import in_years
from mse_core.models.assessment.basis import Basis
from mse_core.models.assessment.forecast import Future, State
from mse_core.models.assessment.lives import plainest, yearly_life
from mse_core.models.assessment.mapping import recruits_of
from mse_core.models.assessment.replay import survival_deviations
from mse_core.models.assessment.settings import AssessmentSettings
from mse_core.models.block import History
from mse_core.models.noise import Noise


def hindsight(basis: Basis, om: AssessmentSettings, noise: Noise, years: int) -> Future:
    """Each year keeps its biology, selectivity, survival and ratio of recruits to the curve.

    `noise` serves only a simulated survey.
    """
    past, start, curve = basis.past, basis.start, basis.recruits.curve
    accepted = past.accepted
    # The year after the last is stepped into, but never reported.
    rows = np.minimum(np.arange(start, start + years + 1), len(accepted.years) - 1)
    fished, entering = rows[:-1], rows[1:]
    life = plainest(in_years(yearly_life(accepted, om), rows))
    life = life._replace(mortality=life.mortality[:years], catch_weight=life.catch_weight[:years])
    luck = (
        om.productivity * recruits_of(accepted)[entering] / curve.recruits(past.parents(entering))
    )
    survival = survival_deviations(accepted)[fished] if accepted.has_survival_deviations else None
    earlier = past.course.ssb[past.rows_before(start), None]
    state = State(past.numbers_at(start), earlier, past.course.f[start - 1])

    # q times the year's residual is that year's own ratio of observed to predicted.
    factors = np.stack([survey.ratios[fished] for survey in basis.surveys], axis=1)[..., None]
    if (first := basis.surveys[0]).index is None:
        factors = np.exp(first.sd(om) * noise.normal("index", years, 1))
    weights = np.stack([survey.weight[fished] for survey in basis.surveys], axis=1)
    return Future(
        state.dynamics(om.drifted(life, years), curve, luck[:, None], survival),
        Sampling(
            factors * om.creep(years)[:, None, None],
            weights * om.weight_drift(years),
            timing=tuple(survey.timing for survey in basis.surveys),
        ),
        History(*np.empty((3, 0, 1))),
    )
