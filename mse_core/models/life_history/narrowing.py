"""Narrowing the ranges, and past recruitment, by the real indices and mean lengths.

The result is a fixed set of draws, the same for every seed and size of run, from which replicates
pick theirs.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from mse_core.arrays import Array
from mse_core.fitting.tempering import Particles, Posterior, temper
from mse_core.models.age.dynamics import LengthSampling
from mse_core.models.age.life import sealed
from mse_core.models.life_history.draws import (
    DEPLETION,
    FIRST_DEPLETION,
    FIRST_F,
    LEAST_SUCCESS,
    RANGED,
    Course,
    draws_at,
    fish_through,
    length_of,
    out_of_reach,
    solve,
    starting,
)
from mse_core.models.life_history.growth import DEPARTURES
from mse_core.models.life_history.observations import Observed, earlier_fishing, joined
from mse_core.models.life_history.past import misreporting
from mse_core.models.life_history.search import SOLVED
from mse_core.models.life_history.settings import Assumptions

LEVELS = np.array([0.05, 0.25, 0.5, 0.75, 0.95])
DRAWS, _FREE_DRAWS = 1024, 384
_FREE = {"depletion": (0.01, 1.0), "first_depletion": (0.05, 1.0)}
_TOLERANCE = 2e-3  # In depletion. Replicates solve for K again, exactly.


@dataclass(frozen=True)
class Fitted:
    observed: Observed
    expected: Array  # (LEVELS, years), on the scale of the real values.
    scale: float  # The median of real over model values.

    @property
    def residuals(self) -> Array:
        """Of the logs, about the median."""
        return self.observed.logs - np.log(self.expected[len(LEVELS) // 2, self.observed.rows])


@dataclass(frozen=True)
class Narrowed:
    draws: Array
    distinct: float  # How many independent draws they are worth.
    before: Array  # (LEVELS, RANGED): quantiles of what the ranges and catches alone allow.
    after: Array  # The same, of `draws`.
    fits: tuple[Fitted, ...]
    # With today's and the first depletion left free: their quantiles, (LEVELS, 2), and the log of
    # how many times better the data are then explained (a Bayes factor).
    free: Array
    log_odds_against: float


def narrow(assumed: Assumptions, reported: Array, observed: list[Observed]) -> Narrowed:
    """The posterior of the ranged settings, of growth and of each year's recruitment.

    The prior is what `simulate_past` draws without data. Selectivity is the expected one, and
    catches have no random error: what those add to the data counts as error in them.
    """
    stated = _Sampler(assumed, reported, observed)
    before, posterior = stated.sample(DRAWS)
    freed = _Sampler(assumed.model_copy(update=_FREE), reported, observed)
    free = freed.sample(_FREE_DRAWS)[1]
    draws = stated.draws(posterior.particles.z)
    course, fits = stated.course(draws, posterior.particles.hint), []
    for series in observed:
        expected, scale = series.expected(course)
        typical = float(np.exp(np.median(scale)))
        fits.append(Fitted(series, np.quantile(expected, LEVELS, axis=1), typical))
    return Narrowed(
        # Rounded, so that workers whose last digits differ still build the same replicates.
        draws.astype(np.float32).astype(float),
        posterior.distinct,
        np.quantile(before[:FIRST_F], LEVELS, axis=1),
        np.quantile(draws[:FIRST_F], LEVELS, axis=1),
        tuple(fits),
        np.quantile(freed.draws(free.particles.z)[[DEPLETION, FIRST_DEPLETION]], LEVELS, axis=1),
        free.log_evidence - posterior.log_evidence,
    )


class _Sampler:
    """The model in standard normal terms: rows for the ranges, any uncertain growth, each year."""

    def __init__(self, assumed: Assumptions, reported: Array, observed: list[Observed]) -> None:
        self.assumed, self.observed = assumed, observed
        catch = reported * misreporting(assumed, len(reported))
        self.shape = catch[:, None] / catch.max()
        self.selectivity = assumed.expected_selectivity()[:, None]
        self.lasting = len(RANGED) + DEPARTURES * assumed.has_uncertain_growth

    def sample(self, count: int) -> tuple[Array, Posterior]:
        """The draws from the prior that have a solution, and the posterior."""
        random = np.random.default_rng(0)
        z = random.standard_normal((self.lasting + len(self.shape), count))
        prior, outcomes = self._run(z, None)
        is_solved = np.isfinite(prior.log_likelihood)
        if is_solved.mean() < LEAST_SUCCESS:
            raise out_of_reach(self.assumed, outcomes)
        posterior = temper(lambda z, guess: self._run(z, guess)[0], prior, self.lasting, random)
        return self.draws(z[:, is_solved]), posterior

    def draws(self, z: Array) -> Array:
        ranges, growth, luck = np.split(z, [len(RANGED), self.lasting])
        return draws_at(self.assumed, scipy.special.ndtr(ranges), growth, luck)

    def course(self, draws: Array, pressure: Array) -> Course:
        dynamics = starting(self.assumed, draws, self.selectivity, np.ones(len(pressure)))
        length = length_of(self.assumed, draws, 0.5)  # Real fish are caught all year.
        exact = LengthSampling(sealed(length), 0.0, sealed(np.zeros((1, 1, 1)), np.float32))
        return fish_through(dynamics, self.shape * pressure, exact)

    def _run(self, z: Array, guess: Array | None) -> tuple[Particles, Array]:
        draws, shape = self.draws(z), self.shape.repeat(z.shape[1], axis=1)
        pressure, outcomes = solve(self.assumed, draws, shape, self.selectivity, guess, _TOLERANCE)
        course = self.course(draws, pressure)
        with np.errstate(all="ignore"):  # A stock that had no solution may have vanished.
            parts = [series.compare(course) for series in self.observed]
            likelihood, residuals = joined([*parts, earlier_fishing(draws, course)])
        is_sound = (outcomes == SOLVED) & np.isfinite(likelihood)
        return Particles(z, np.where(is_sound, likelihood, -np.inf), residuals, pressure), outcomes
