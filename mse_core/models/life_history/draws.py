"""Stocks drawn from the ranges, and what the past catches do to them.

Draws are (rows, replicates): the rows named below, those of GROWTH, and then each year's luck in
recruitment.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from mse_core import numbers
from mse_core.arrays import Array
from mse_core.errors import InputError
from mse_core.i18n import _
from mse_core.models.age.dynamics import Dynamics, LengthSampling, Sampling
from mse_core.models.age.equilibrium import f_at_spawning, survivorship
from mse_core.models.age.life import Life, life_of
from mse_core.models.age.population import AgePopulation
from mse_core.models.age.recruitment import Recruitment
from mse_core.models.life_history.growth import DEPARTURES, departures, length_at_age
from mse_core.models.life_history.search import SOLVED, TOLERANCE, TOO_HIGH, find_pressure
from mse_core.models.life_history.settings import Assumptions
from mse_core.models.noise import mean_one_lognormal

RANGED = ("natural_mortality", "steepness", "depletion", "first_depletion")
MORTALITY, STEEPNESS, DEPLETION, FIRST_DEPLETION, FIRST_F = range(5)
LUCK = FIRST_F + 1 + DEPARTURES
GROWTH = slice(FIRST_F + 1, LUCK)
LEAST_SUCCESS = 0.04  # Ranges in which fewer of the draws have a solution are refused.


def length_of(assumed: Assumptions, draws: Array, offset: float = 0) -> Array:
    """As `length_at_age`, for each draw."""
    return length_at_age(assumed, draws[MORTALITY], draws[GROWTH], offset)


def weight_of(assumed: Assumptions, draws: Array, offset: float = 0) -> Array:
    """Weight at age in kg, shaped like `length_of` L: coefficient x L^exponent / 1000."""
    length = length_of(assumed, draws, offset)
    return assumed.weight_coefficient / 1000 * length**assumed.weight_exponent


def life_under(assumed: Assumptions, draws: Array, selectivity: Array) -> Life:
    """The Life for each draw, whose M is the same at all ages and years.

    Catch weight is taken at age + 0.5, and spawning weight at the start of the year.
    `selectivity` is (ages, replicates) or (years, ages, replicates).
    """
    spawning = assumed.maturity[:, None] * weight_of(assumed, draws)
    return life_of(
        draws[MORTALITY][None].copy(), selectivity, weight_of(assumed, draws, 0.5), spawning
    )


def draws_at(assumed: Assumptions, shares: Array, growth: Array, deviates: Array) -> Array:
    """Draws that lie these `shares`, (4, replicates), of the way through the RANGED settings.

    `growth`, (DEPARTURES, replicates), and `deviates`, (years, replicates), are standard normal.
    FIRST_F is the steady F, at the expected selectivity, that holds the stock at its first
    depletion d: SPR(F) = d K / recruits(d K).
    """
    low, high = np.transpose([getattr(assumed, name) for name in RANGED])
    values = low[:, None] + shares * (high - low)[:, None]
    first, grown = values[FIRST_DEPLETION], departures(assumed, shares[MORTALITY], growth)
    luck = mean_one_lognormal(deviates, assumed.recruitment_sd)
    draws = np.vstack([values, np.zeros(len(first)), grown, luck])
    if (first < 1).any():
        life = life_under(assumed, draws, assumed.expected_selectivity()[:, None])
        spawners = first / unit_curve(assumed, draws).recruits(first)
        draws[FIRST_F] = f_at_spawning(life, spawners)
    return draws


def unit_curve(assumed: Assumptions, draws: Array) -> Recruitment:
    """Each draw's stock-recruit curve, for K = 1."""
    unfished = _steady(assumed, draws, 0)[1]
    return Recruitment.from_steepness(assumed.recruitment, draws[STEEPNESS], unfished)


def _steady(assumed: Assumptions, draws: Array, f: Array | float) -> tuple[Array, Array]:
    """Per recruit at a steady F: numbers, (ages, replicates), and spawning biomass."""
    alive = survivorship(draws[MORTALITY] + assumed.expected_selectivity()[:, None] * f)
    spawning = assumed.maturity[:, None] * weight_of(assumed, draws)
    return alive, sum(alive * spawning, np.zeros(1))


def starting(assumed: Assumptions, draws: Array, selectivity: Array, k: Array) -> Dynamics:
    """The stocks of these unfished sizes, in equilibrium at their first depletion."""
    life, curve = life_under(assumed, draws, selectivity), unit_curve(assumed, draws)
    alive, per_recruit = _steady(assumed, draws, draws[FIRST_F])
    curve, biomass = replace(curve, scale=curve.scale * k), draws[FIRST_DEPLETION] * k
    return Dynamics(life, curve, draws[LUCK:], alive * biomass / per_recruit, biomass[None])


def solve(
    assumed: Assumptions,
    draws: Array,
    shape: Array,
    selectivity: Array,
    guess: Array | None = None,
    tolerance: float = TOLERANCE,
) -> tuple[Array, Array]:
    """As `find_pressure`, for each draw's depletion.

    `shape` is the catches over their largest, (years, replicates). `selectivity` is
    (years, ages, replicates), or (ages, 1) for all.
    """

    def simulator(lanes: Array) -> Callable[[Array], tuple[Array, Array]]:
        """For these replicates, with K = 1 and catches scaled to suit."""
        count = len(lanes)
        own = selectivity if selectivity.shape[-1] in (1, count) else selectivity.take(lanes, -1)
        dynamics = starting(assumed, draws.take(lanes, axis=-1), own, np.ones(count))
        catches = shape.take(lanes, axis=-1)

        def simulate(pressure: Array) -> tuple[Array, Array]:
            population = AgePopulation(dynamics, count)
            population.step_through(catches * pressure)
            return population.biomass, population.fell_short

        return simulate

    mortality, steepness, depletion, first = draws[:FIRST_F]
    if guess is None:
        # What the stock could give each year, roughly, and what its decline has given.
        supply = 0.35 * mortality * steepness + np.maximum(first - depletion, 0) / len(shape)
        # Start low: a stock that collapses tells the search little.
        guess = 0.8 * supply / sum(shape / len(shape))
    return find_pressure(simulator, depletion, guess, tolerance)


@dataclass(frozen=True)
class Course:
    """Arrays of (years, replicates), and the population that they leave."""

    biomass: Array
    f: Array
    exploitable: Array  # What a CPUE without error would show.
    opening: Array | None  # The same on 1 January, where selectivity does not change by year.
    mean_length: Array
    population: AgePopulation


def fish_through(dynamics: Dynamics, catch: Array, lengths: LengthSampling) -> Course:
    """Take the catches, (years, replicates), and keep each year's state."""
    years, replicates = len(catch), dynamics.numbers.shape[1]
    population = AgePopulation(dynamics, replicates, Sampling(np.empty(0), lengths=lengths))
    biomass, f, exploitable, mean_length = (np.empty((years, replicates)) for _row in range(4))
    taken, life = np.empty(replicates), dynamics.life
    opening = np.empty((years, replicates)) if len(life.selectivity) == 1 else None
    weights = life.catch_weight[0] * life.selectivity[0]
    for t in range(years):
        biomass[t] = population.biomass
        if opening is not None:
            opening[t] = (weights * population.numbers).sum(axis=0)
        population.step(t, np.full(replicates, catch[t]), taken, f[t])
        exploitable[t] = population.exploitable
        population.observe_length(t, mean_length[t])
    return Course(biomass, f, exploitable, opening, mean_length, population)


def out_of_reach(assumed: Assumptions, outcomes: Array) -> InputError:
    """The error for ranges whose draws had these outcomes of `solve`."""
    failed = outcomes != SOLVED
    if 2 * (outcomes == TOO_HIGH).sum() > failed.sum():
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
    share = numbers.percent(float(failed.mean()))
    return InputError(message.format(low=low, high=high, share=share), "depletion")
