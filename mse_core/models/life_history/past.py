"""The past of a data-poor stock: from unfished, through the known catches, to today."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from mse_core import numbers
from mse_core.arrays import Array
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.models.age.equilibrium import survivorship
from mse_core.models.age.kernels import Life, scatter_selectivity
from mse_core.models.age.population import (
    AgePopulation,
    Dynamics,
    LengthSampling,
    Sampling,
    life_of,
    sealed,
)
from mse_core.models.age.recruitment import Recruitment
from mse_core.models.block import History
from mse_core.models.life_history.search import SOLVED, TOO_HIGH, find_pressure
from mse_core.models.life_history.settings import Assumptions
from mse_core.models.noise import Noise, autocorrelate, mean_one_lognormal

# Ranges are refused once this many draws have shown that too few of them have a solution.
_FAIR_TRIAL = 300
_LEAST_SUCCESS = 0.04
_MOST_ATTEMPTS = 500


@dataclass(frozen=True)
class Past:
    """Arrays of (years, replicates), or with one value for each replicate."""

    history: History
    seen_catch: Array
    exploitable: Array  # What a CPUE without error would show.
    mean_length: Array  # As sampled.
    mortality: Array
    recruitment: Recruitment
    numbers: Array  # (ages, replicates), at the start of the first projection year.
    biomass: Array  # Then.
    selectivity: Array  # (ages, replicates), in the last year.
    selectivity_shock: Array  # At the youngest age in the last year, for the AR(1) to go on.
    redraws: int


def life_under(assumed: Assumptions, mortality: Array, selectivity: Array) -> Life:
    """The Life for each replicate's M, (replicates,), which is the same at all ages and years.

    Catch weight is taken at age + 0.5, and spawning weight at the start of the year.
    `selectivity` is (ages, replicates) or (years, ages, replicates).
    """
    spawning = assumed.maturity[:, None] * assumed.weight(mortality)
    return life_of(mortality[None], selectivity, assumed.weight(mortality, 0.5), spawning)


def simulate_past(assumed: Assumptions, reported: Array, noise: Noise) -> Past:
    """Each replicate's history, from unfished through the `reported` catches, (years,).

    It draws M, steepness and depletion uniformly from their ranges, and recruitment errors, then
    solves for the K at which final spawning biomass / K is that depletion. A draw with no solution
    is drawn again; if too few have one, InputError is raised.
    """
    years, ages, replicates = len(reported), len(assumed.ages), noise.replicates
    catch, seen_catch = _catches(assumed, reported, noise)
    link = assumed.selectivity_autocorrelation
    shocks = noise.normal("past selectivity", years, ages)
    shocks[:, 0] = autocorrelate(shocks[:, 0], link)
    expected = assumed.expected_selectivity()[:, None].copy()
    selectivity = scatter_selectivity(expected, assumed.selectivity_sd, link, shocks)
    draws, k, redraws = _draw_until_solved(assumed, catch, selectivity, noise)

    dynamics = _unfished(assumed, draws, selectivity, k)
    deviates = sealed(noise.normal("past lengths", years, ages), np.float32)
    lengths = LengthSampling(sealed(assumed.length(draws[0])), assumed.length_sd, deviates)
    population = AgePopulation(dynamics, replicates, Sampling(np.empty(0), lengths=lengths))
    biomass, f, exploitable, mean_length = (np.empty((years, replicates)) for _row in range(4))
    taken = np.empty(replicates)
    for t in range(years):
        biomass[t] = population.biomass
        population.step(t, np.full(replicates, catch[t]), taken, f[t])
        exploitable[t] = population.exploitable
        population.observe_length(t, mean_length[t])
    return Past(
        History(biomass, f, np.broadcast_to(catch, f.shape)),
        seen_catch,
        exploitable,
        mean_length,
        draws[0].copy(),
        dynamics.recruitment,
        population.numbers.copy(),
        population.biomass.copy(),
        selectivity[-1].astype(float),
        shocks[-1, 0].copy(),
        redraws,
    )


def _catches(assumed: Assumptions, reported: Array, noise: Noise) -> tuple[Array, Array]:
    """The true catches, and those that the MP sees."""
    error = np.exp(assumed.past_catch_bias)
    if assumed.past_catch_sd:
        deviates = noise.normal("past catch", len(reported))
        error = error * mean_one_lognormal(deviates, assumed.past_catch_sd)
    hidden = np.ones((len(reported), 1))
    hidden[-assumed.misreported_years :] = assumed.misreporting
    seen = reported[:, None] * (error if assumed.past_catch_error_seen else 1)
    return reported[:, None] * error * hidden, seen * (hidden if assumed.misreporting_seen else 1)


def _draw(assumed: Assumptions, noise: Noise, attempt: int, years: int, which: Array) -> Array:
    """Rows of M, steepness, depletion and then each year's luck in recruitment.

    Each attempt has its own streams, so no replicate's draws depend on another's failures.
    """
    low, high = np.transpose([assumed.natural_mortality, assumed.steepness, assumed.depletion])
    shares = noise.uniform(f"ranges {attempt}", 3)[:, which]
    deviates = noise.normal(f"past recruitment {attempt}", years)[:, which]
    luck = mean_one_lognormal(deviates, assumed.recruitment_sd)
    return np.vstack([low[:, None] + shares * (high - low)[:, None], luck])


def _unfished(assumed: Assumptions, draws: Array, selectivity: Array, k: Array) -> Dynamics:
    mortality, steepness = draws[:2]
    life = life_under(assumed, mortality, selectivity)
    alive = survivorship(np.tile(mortality, (len(assumed.ages), 1)))
    per_recruit = sum(alive * life.spawning_weight[0], np.zeros(1))
    curve = Recruitment.from_steepness(assumed.recruitment, steepness, per_recruit)
    curve = replace(curve, scale=curve.scale * k)
    return Dynamics(life, curve, draws[3:], alive * k / per_recruit, k[None])


def _draw_until_solved(
    assumed: Assumptions, catch: Array, selectivity: Array, noise: Noise
) -> tuple[Array, Array, int]:
    """The accepted draws, the K of each, and the number that were turned down."""
    draws, k = np.empty((3 + len(catch), noise.replicates)), np.empty(noise.replicates)
    waiting = np.arange(noise.replicates)
    outcomes: Counter[int] = Counter()
    unit = catch.max(axis=0)
    shape = np.broadcast_to(catch / unit, (len(catch), noise.replicates))

    def simulator(lanes: Array) -> Callable[[Array], tuple[Array, Array]]:
        """For these of the waiting replicates, with K = 1 and catches scaled to suit."""
        chosen, count = waiting[lanes], len(lanes)
        own = selectivity if count == noise.replicates else selectivity.take(chosen, axis=-1)
        dynamics = _unfished(assumed, draws.take(chosen, axis=-1), own, np.ones(count))
        catches = shape.take(chosen, axis=-1)

        def simulate(pressure: Array) -> tuple[Array, Array]:
            population = AgePopulation(dynamics, count)
            population.step_through(catches * pressure)
            return population.biomass, population.collapsed

        return simulate

    for attempt in range(_MOST_ATTEMPTS):
        draws[:, waiting] = _draw(assumed, noise, attempt, len(catch), waiting)
        mortality, steepness, depletion = draws[:3, waiting]
        # What the stock could give each year, roughly, and what its decline has given.
        supply = 0.35 * mortality * steepness + (1 - depletion) / len(catch)
        # Start low: a stock that collapses tells the search little.
        guess = 0.8 * supply / sum(shape[:, waiting] / len(catch))
        pressure, outcome = find_pressure(simulator, depletion, guess)
        k[waiting] = np.broadcast_to(unit, k.shape)[waiting] / pressure
        outcomes.update(outcome.tolist())
        waiting = waiting[outcome != SOLVED]
        if not len(waiting):
            return draws, k, outcomes.total() - noise.replicates
        if outcomes.total() >= _FAIR_TRIAL and outcomes[SOLVED] < _LEAST_SUCCESS * outcomes.total():
            break
    raise _out_of_reach(assumed, outcomes)


def _out_of_reach(assumed: Assumptions, outcomes: Counter[int]) -> InputError:
    if 2 * outcomes[TOO_HIGH] > outcomes.total() - outcomes[SOLVED]:
        message = _(
            "depletion {low:g}..{high:g} is too high: {share} of the stocks drawn end below it "
            "even with no fishing. Lower the range, or recruitment_sd."
        )
    else:
        message = _(
            "depletion {low:g}..{high:g} is too low for this catch history: {share} of the stocks "
            "drawn could end there only by failing to supply past catches. Raise the range, or "
            "lower natural_mortality or steepness."
        )
    low, high = assumed.depletion
    share = numbers.percent(1 - outcomes[SOLVED] / outcomes.total())
    return InputError(message.format(low=low, high=high, share=share), "depletion")
