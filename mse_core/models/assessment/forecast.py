"""An assessment's future: its numbers carried through the known catches, and all its luck."""

from dataclasses import dataclass

import numpy as np

from mse_core import limits
from mse_core.arrays import Array
from mse_core.i18n import _
from mse_core.models.age.dynamics import Dynamics, Sampling
from mse_core.models.age.life import Life, life_of, with_detail
from mse_core.models.age.population import population_of
from mse_core.models.age.recruitment import Recruitment
from mse_core.models.assessment.basis import Basis
from mse_core.models.assessment.lives import plainest
from mse_core.models.assessment.origins import Origins
from mse_core.models.assessment.residuals import carried_on
from mse_core.models.assessment.settings import AssessmentSettings
from mse_core.models.block import History
from mse_core.models.noise import Noise, mean_one_lognormal

_MOST_VALUES = 60_000_000  # In one array of a block.


@dataclass(frozen=True)
class State:
    """A stock on 1 January."""

    numbers: Array  # (cells, ·)
    earlier: Array  # (lag, ·): spawning biomass in the years before, oldest first.
    last_f: Array | float
    luck: Array | None = None  # Of the year's recruits, where they came from the curve.

    def dynamics(
        self, life: Life, curve: Recruitment, luck: Array, survival: Array | None
    ) -> Dynamics:
        spawning = sum(w * n for w, n in zip(life.spawning_weight[0], self.numbers, strict=True))
        rows = np.broadcast_arrays(*self.earlier, spawning)
        # Recruits of age 0 come from spawners that may yet depend on the year's F.
        first_luck = self.luck if life.detail is not None and not len(self.earlier) else None
        return Dynamics(
            life, curve, luck, self.numbers, np.array(rows), survival, first_luck, self.last_f
        )


@dataclass(frozen=True)
class Future:
    dynamics: Dynamics
    sampling: Sampling
    bridged: History  # The years from the last numbers that the assessment gave, if any.


def forecast(
    basis: Basis, om: AssessmentSettings, origins: Origins, noise: Noise, years: int
) -> Future:
    past, anchor, gap = basis.past, basis.anchor, basis.start - basis.anchor
    luck = recruit_scatter(basis, om, origins, noise, gap + years)
    # A change in productivity begins with the first recruits that the assessment does not give.
    shift = om.productivity * om.bad_years(noise, years + 1)
    luck[max(gap - 1, 0) :] *= shift if gap else shift[1:]
    survival = survival_luck(basis, om, noise, gap + years)
    curve, earlier = origins.curve, origins.past.biomass[past.rows_before(anchor)]
    state = State(origins.numbers, earlier, origins.past.f[anchor - 1])
    bridged = np.empty((3, gap, noise.replicates))
    for t in range(gap):
        one = np.s_[t : t + 1]
        # Only the anchor's year is the assessment's own. All deaths count in any of them.
        life = (
            plainest(with_detail(origins.lives.mean, counts_landings=False)) if t else origins.life
        )
        dynamics = state.dynamics(life, curve, luck[one], _part(survival, one))
        state = _stepped(basis, om, origins, anchor + t, dynamics, bridged[:, t])

    life = om.drifted(_cut(origins.lives.drawn(om, noise, years), years), years)
    if not gap:
        life = _spawning_as_assessed(life, origins.life, years)
    life, heavier = _with_extra_variation(life, om, noise, years)
    return Future(
        state.dynamics(life, curve, luck[gap:], _part(survival, np.s_[gap:])),
        _sampling(basis, om, origins, noise, years, heavier),
        History(*bridged),
    )


def recruit_scatter(
    basis: Basis, om: AssessmentSettings, origins: Origins, noise: Noise, years: int
) -> Array:
    """Recruits over the curve in the years after the anchor, (years, replicates).

    They are exp(s x - s^2/2), where x is AR(1) and carries on from the anchor's own recruits.
    """
    past, sd, rho = basis.past, basis.recruits.sd(om), basis.recruits.correlation(om)
    recruits = np.maximum(origins.recruits[basis.anchor], 1e-100)
    expected = origins.curve.recruits(origins.past.biomass[max(basis.anchor - past.lag, 0)])
    last = np.log(recruits / np.maximum(expected, 1e-100)) + sd**2 / 2
    deviates = carried_on(noise.normal("process", years + 1)[1:], rho, last, sd)
    return mean_one_lognormal(deviates, sd * om.process_scale)


def survival_luck(basis: Basis, om: AssessmentSettings, noise: Noise, years: int) -> Array | None:
    """Lognormal multipliers of mean 1, independent by year and cell, (years, cells, replicates)."""
    if not (sd := basis.survival_sd * om.process_scale):
        return None
    cells = len(basis.past.numbers_at(0))
    limits.check(_("Cells"), years * cells * noise.block_size, _MOST_VALUES)
    return mean_one_lognormal(noise.normal("survival", years, cells), sd).astype(np.float32)


def _part(values: Array | None, years: slice) -> Array | None:
    return None if values is None else values[years]


def _stepped(
    basis: Basis, om: AssessmentSettings, origins: Origins, row: int, dynamics: Dynamics, out: Array
) -> State:
    """Fish at the assessment's F, or else take the known catch.

    Fills `out` with the year's spawning biomass, F and catch.
    """
    past, (biomass, f, catch) = basis.past, out
    population = population_of(dynamics, len(f))
    spawners = population.biomass  # The step puts it right in place, once F is known.
    if is_assessed := row < past.fished:
        f[:] = origins.past.f[row]
        population.step_at(0, f, catch)
    else:
        known = past.catch[past.first_year + row - past.catch_years[0]]
        population.step(0, np.full(len(f), known), catch, f)
    biomass[:] = spawners
    if is_assessed:
        catch[:] = origins.past.catch[row]
    elif om.tac_on == "landings" and population.landings is not None:
        catch[:] = population.landings
    return State(population.numbers, population.spawners_until(1)[:-1], f, dynamics.luck[0])


def _cut(life: Life, years: int) -> Life:
    """Only spawning is needed for the year after the last."""
    return life._replace(mortality=life.mortality[:years], catch_weight=life.catch_weight[:years])


def _spawning_as_assessed(life: Life, assessed: Life, years: int) -> Life:
    """A first year that the assessment has keeps its own weights and maturity."""
    if np.array_equal(life.spawning_weight, assessed.spawning_weight):
        return life
    weight = np.broadcast_to(life.spawning_weight, (years + 1, *life.spawning_weight.shape[1:]))
    weight = weight.copy()
    weight[0] = assessed.spawning_weight[0]
    return life_of(*life[:3], weight, life.detail)


def _with_extra_variation(
    life: Life, om: AssessmentSettings, noise: Noise, years: int
) -> tuple[Life, Array]:
    """M and weights times yearly lognormal multipliers of mean 1, which all ages share.

    Also returns the weights' multiplier, (years, 1, ·). It is 1 in the first year, as is a drift.
    """
    mortality, selectivity, caught, spawning, detail = life
    heavier = np.ones((years + 1, 1, 1))
    if om.mortality_sd or om.weight_sd:
        limits.check(_("Cells"), years * mortality.shape[1] * noise.block_size, _MOST_VALUES)
    if sd := om.mortality_sd * om.process_scale:
        mortality = mortality * mean_one_lognormal(noise.normal("mortality", years, 1), sd)
    if sd := om.weight_sd * om.process_scale:
        heavier = mean_one_lognormal(noise.normal("weight", years + 1, 1), sd)
        heavier[0] = 1
        caught, spawning = caught * heavier[:-1], spawning * heavier
    return life_of(mortality, selectivity, caught, spawning, detail), heavier[:-1]


def _sampling(
    basis: Basis, om: AssessmentSettings, origins: Origins, noise: Noise, years: int, heavier: Array
) -> Sampling:
    """An index is q x creep x exp(s x) x sum(weight N), with x AR(1) from its last residual.

    Its median is the truth, as q is a geometric mean. Weights are means over the recent years.
    """
    surveys = origins.surveys
    factors = noise.normal("index", years, len(surveys))
    for index, survey in enumerate(surveys):
        sd, ago = survey.sd(om), basis.start - survey.last_row
        errors = carried_on(
            factors[:, index], survey.correlation(om), survey.last_residual, sd, ago
        )
        factors[:, index] = survey.catchability * np.exp(sd * om.observation_scale * errors)
    weights = origins.survey_weights * om.weight_drift(years)[..., None]
    if weights.shape[-1] == 1:  # The quickest kernels need a row for each year.
        weights = weights[..., 0] * np.ones((years, 1, 1))
    return Sampling(
        factors * heavier * om.creep(years)[:, None, None],
        weights,
        timing=tuple(survey.timing for survey in surveys),
    )
