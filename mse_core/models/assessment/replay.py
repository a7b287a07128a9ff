"""An accepted assessment's past, as the projection's own kernels give it."""

from dataclasses import dataclass

import numpy as np

from mse_core.arrays import Array
from mse_core.models.age import detailed_kernels as kernels
from mse_core.models.age.detailed import DetailedPopulation, spawning_moment, survey_of
from mse_core.models.age.dynamics import GIVEN_RECRUITS, UNOBSERVED, Dynamics
from mse_core.models.age.life import Life, sealed
from mse_core.models.assessment.accepted import Accepted
from mse_core.models.assessment.mapping import fbar, life_from, numbers_of, recruits_of


@dataclass(frozen=True)
class Course:
    """A value for each of the assessment's years."""

    ssb: Array
    dead_catch: Array
    landings: Array
    f: Array  # The mean over the assessment's own ages.
    fleet_catch: Array | None = None  # (years, fleets), with their dead discards. Of a replay.


def replay(accepted: Accepted, by_f: bool = False) -> Course:
    """Project from the first year's numbers, with the source's recruits and dead catches.

    Its F is used instead in a year with no catch stated, and in every year if `by_f`. Survival
    deviations are replayed only if the source has them. Nothing is fitted to its SSB or catch.
    """
    years, rates = len(accepted.years), fbar(accepted)
    dynamics = Dynamics(
        life_from(accepted),
        GIVEN_RECRUITS,
        np.append(recruits_of(accepted)[1:], 0)[:, None],
        numbers_of(accepted)[0],
        np.ones((2, 1)),  # The recruits are given, so their parents do not matter.
        survival_deviations(accepted) if accepted.has_survival_deviations else None,
    )
    population = DetailedPopulation(dynamics, 1, UNOBSERVED)
    ssb, catch, landings, f = np.empty((4, years, 1))
    fleets = np.empty((years, len(accepted.fishing.fleets), 1))
    for t, stated in enumerate(accepted.dead_catch):
        spawners = population.biomass  # The step puts it right in place, once F is known.
        if by_f or np.isnan(stated):
            f[t] = rates[t]
            population.step_at(t, f[t], catch[t])
        else:
            population.step(t, np.array([stated], float), catch[t], f[t])
        ssb[t], landings[t] = spawners, population.landings
        fleets[t] = catch[t] if population.fleet_catch is None else population.fleet_catch
    return Course(ssb[:, 0], catch[:, 0], landings[:, 0], f[:, 0], fleets[..., 0])


def side_by_side(accepted: Accepted) -> tuple[Life, Array, Array]:
    """The source's Life, numbers and F, with its years as the replicates of a single year."""
    life = life_from(accepted)
    detail = life.detail
    assert detail is not None

    def turned(values: Array) -> Array:
        return sealed(values.T, values.dtype.type)

    names = "recruit_share", "f_before", "m_before", "landed"
    detail = detail._replace(**{name: turned(getattr(detail, name)) for name in names})  # type: ignore[arg-type]
    life = Life(*map(turned, life[:4]), detail)  # type: ignore[call-arg,arg-type]
    return life, np.array(numbers_of(accepted)[..., 0].T, float, order="C"), fbar(accepted)


def _fished(life: Life, numbers: Array, f: Array) -> tuple[Array, Array]:
    survivors, tallies = np.empty_like(numbers), np.empty((kernels.FLEETS, len(f)))
    kernels.fish(life, 0, numbers, f, survivors, tallies)
    return survivors, tallies


def implied(accepted: Accepted) -> Course:
    """What each year's own numbers and F give, with nothing carried from year to year."""
    life, numbers, f = side_by_side(accepted)
    tallies = _fished(life, numbers, f)[1]
    ssb = kernels.alive_at(life, 0, numbers, f, life.spawning_weight, spawning_moment(life))
    return Course(ssb, tallies[kernels.DEAD], tallies[kernels.LANDED], f)


def surveyed(accepted: Accepted, weight: Array, timing: float) -> Array:
    """sum(`weight` x N) once this share of each year has gone, by the source's numbers, (years,).

    `weight` is (years, groups, ages).
    """
    life, numbers, f = side_by_side(accepted)
    weights = np.broadcast_to(weight, (len(f), len(accepted.groups), len(accepted.ages)))
    survey = survey_of(life, weights.reshape(len(f), -1, 1).T, timing)
    return kernels.alive_at(life, 0, numbers, f, *survey)


def survivors_of(accepted: Accepted) -> Array:
    """What each year's numbers and F leave for the next, without recruits, (years, cells, 1)."""
    life, numbers, f = side_by_side(accepted)
    older, ones = np.empty_like(numbers), sealed(np.ones((1, 1, 1)), np.float32)
    kernels.grow_older(life, 0, _fished(life, numbers, f)[0], ones, 0.0, older)
    return older.T[..., None]


def survival_deviations(accepted: Accepted) -> Array:
    """The next year's numbers over each year's survivors, as `Dynamics.survival`.

    They are 1 for recruits, where nothing survived, and after the last year.
    """
    survivors = survivors_of(accepted)
    following = np.concatenate([numbers_of(accepted)[1:], survivors[-1:]])
    return np.divide(following, survivors, out=np.ones(survivors.shape), where=survivors > 0)
