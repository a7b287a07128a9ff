"""The past of a data-poor stock: from its first state, through the known catches, to today."""

from dataclasses import dataclass

import numpy as np

from mse_core.arrays import Array
from mse_core.models.age.dynamics import LengthSampling
from mse_core.models.age.kernels import scatter_selectivity
from mse_core.models.age.life import sealed
from mse_core.models.age.population import AgePopulation
from mse_core.models.age.recruitment import Recruitment
from mse_core.models.block import History
from mse_core.models.life_history.draws import (
    LEAST_SUCCESS,
    LUCK,
    draws_at,
    fish_through,
    length_of,
    out_of_reach,
    solve,
    starting,
)
from mse_core.models.life_history.growth import DEPARTURES
from mse_core.models.life_history.search import SOLVED
from mse_core.models.life_history.settings import Assumptions
from mse_core.models.noise import Noise, autocorrelate, mean_one_lognormal

_FAIR_TRIAL = 300  # Ranges are refused only once this many draws have been tried.
_MOST_ATTEMPTS = 500


@dataclass(frozen=True)
class Past:
    """Arrays of (years, replicates), or with one value for each replicate."""

    history: History
    seen_catch: Array
    exploitable: Array  # What a CPUE without error would show.
    mean_length: Array  # As sampled.
    recruitment: Recruitment
    numbers: Array  # (ages, replicates), at the start of the first projection year.
    biomass: Array  # Then.
    selectivity: Array  # (ages, replicates), in the last year.
    selectivity_shock: Array  # At the youngest age in the last year, for the AR(1) to go on.
    redraws: int
    draws: Array  # With `k`, enough to live the past again.
    k: Array


def simulate_past(
    assumed: Assumptions, reported: Array, noise: Noise, narrowed: Array | None = None
) -> Past:
    """Each replicate's history through the `reported` catches, (years,).

    It draws from the ranges, or picks one of the `narrowed` draws, then solves for the K at which
    final spawning biomass / K is the depletion drawn. A draw with no solution is drawn again; if
    too few have one, InputError is raised.
    """
    years, ages = len(reported), len(assumed.ages)
    catch, seen_catch = _catches(assumed, reported, noise)
    selectivity, shocks = _selectivity(assumed, noise, years)
    draws, k, redraws = _draw_until_solved(assumed, catch, selectivity, noise, narrowed)

    dynamics = starting(assumed, draws, selectivity, k)
    errors = sealed(noise.normal("past lengths", years, ages), np.float32)
    lengths = LengthSampling(sealed(length_of(assumed, draws)), assumed.length_sd, errors)
    course = fish_through(dynamics, catch, lengths)
    return Past(
        History(course.biomass, course.f, np.broadcast_to(catch, course.f.shape)),
        seen_catch,
        course.exploitable,
        course.mean_length,
        dynamics.recruitment,
        course.population.numbers.copy(),
        course.population.biomass.copy(),
        selectivity[-1].astype(float),
        shocks[-1, 0].copy(),
        redraws,
        draws,
        k,
    )


def past_at_age(assumed: Assumptions, past: Past, noise: Noise) -> tuple[Array, Array]:
    """Numbers caught for each unit of F, (years, ages, replicates), and recruits by year.

    Few rules need them, so they are not kept, and the past is lived again.
    """
    catches, count = past.history.catch, noise.replicates
    selectivity = _selectivity(assumed, noise, len(catches))[0]
    population = AgePopulation(starting(assumed, past.draws, selectivity, past.k), count)
    caught, recruits = np.empty(selectivity.shape), np.empty(catches.shape)
    for t, catch in enumerate(catches):
        population.step(t, catch.copy(), np.empty(count), np.empty(count))
        caught[t], recruits[t] = population.caught(t), population.opening()[0]
    return caught, recruits


def _selectivity(assumed: Assumptions, noise: Noise, years: int) -> tuple[Array, Array]:
    """Each year's, and the shocks that made it, both (years, ages, replicates)."""
    link = assumed.selectivity_autocorrelation
    shocks = noise.normal("past selectivity", years, len(assumed.ages))
    shocks[:, 0] = autocorrelate(shocks[:, 0], link)
    expected = assumed.expected_selectivity()[:, None].copy()
    return scatter_selectivity(expected, assumed.selectivity_sd, link, shocks), shocks


def misreporting(assumed: Assumptions, years: int) -> Array:
    """True over reported catches, (years,), but for their bias and error."""
    hidden = np.ones(years)
    hidden[-assumed.misreported_years :] = assumed.misreporting
    return hidden


def _catches(assumed: Assumptions, reported: Array, noise: Noise) -> tuple[Array, Array]:
    """The true catches, and those that the MP sees."""
    error = np.exp(assumed.past_catch_bias)
    if assumed.past_catch_sd:
        deviates = noise.normal("past catch", len(reported))
        error = error * mean_one_lognormal(deviates, assumed.past_catch_sd)
    hidden = misreporting(assumed, len(reported))[:, None]
    seen = reported[:, None] * (error if assumed.past_catch_error_seen else 1)
    return reported[:, None] * error * hidden, seen * (hidden if assumed.misreporting_seen else 1)


def _draw(
    assumed: Assumptions,
    noise: Noise,
    attempt: int,
    years: int,
    which: Array,
    narrowed: Array | None,
) -> Array:
    """Each attempt has its own streams, so no replicate's draws depend on another's failures."""
    if narrowed is not None:
        picks = noise.uniform(f"draw {attempt}")[which] * narrowed.shape[1]
        return narrowed[:, picks.astype(np.intp)]
    shares = noise.uniform(f"ranges {attempt}", 4)[:, which]
    growth = noise.normal(f"growth {attempt}", DEPARTURES)[:, which]
    luck = noise.normal(f"past recruitment {attempt}", years)[:, which]
    return draws_at(assumed, shares, growth, luck)


def _draw_until_solved(
    assumed: Assumptions, catch: Array, selectivity: Array, noise: Noise, narrowed: Array | None
) -> tuple[Array, Array, int]:
    """The accepted draws, the K of each, and the number that were turned down."""
    draws, k = np.empty((LUCK + len(catch), noise.replicates)), np.empty(noise.replicates)
    waiting, outcomes = np.arange(noise.replicates), np.empty(0, int)
    unit = np.broadcast_to(catch.max(axis=0), k.shape)
    shape = catch / unit
    for attempt in range(_MOST_ATTEMPTS):
        draws[:, waiting] = drawn = _draw(assumed, noise, attempt, len(catch), waiting, narrowed)
        own = selectivity.take(waiting, axis=-1) if attempt else selectivity
        pressure, outcome = solve(assumed, drawn, shape.take(waiting, axis=-1), own)
        k[waiting] = unit[waiting] / pressure
        outcomes = np.append(outcomes, outcome)
        waiting = waiting[outcome != SOLVED]
        if not len(waiting):
            return draws, k, len(outcomes) - noise.replicates
        if len(outcomes) >= _FAIR_TRIAL and (outcomes == SOLVED).mean() < LEAST_SUCCESS:
            break
    raise out_of_reach(assumed, outcomes)
