"""Samples of an age-structured stock: the sizes of the fish caught, its weights, its recruits."""

from dataclasses import dataclass, replace

import numpy as np

from mse_core.arrays import Array
from mse_core.models.age.sizes import above
from mse_core.models.age.stepping import Aged, sampled_mean
from mse_core.models.block import Population
from mse_core.models.noise import Noise
from mse_core.models.samples import MEAN_MASS, RECRUITS, STOCK_WEIGHT, Sample, Sampler

_MATCHED_VALUES = 3  # Simulated values are scaled to the newest real ones, so that nothing jumps.
_NONE = 1e-300


@dataclass(frozen=True)
class Fish:
    """What samples are taken from. An axis of length 1 is shared."""

    ages: Array
    past_caught: Array  # (years, ages, ·), up to the first projection year. Only shares matter.
    past_recruits: Array  # (years, ·)
    past_weights: tuple[Array, Array]  # In the catch and in the stock, (years, ages, ·), in kg.
    weights: tuple[Array, Array]  # The same in the future.
    length: Array | None  # (ages, ·), in the middle of the year.
    age_sd: float  # Of the shares of the ages in a sample.
    survey_sd: float
    future_error: float  # Multiplies both from the first projection year on.


@dataclass(frozen=True)
class Series(Sampler):
    """Values that no rule can change, (years, ·)."""

    past: Array
    future: Array

    def observe(self, population: Population, t: int, out: Array) -> None:
        out[:] = _in_year(self.future, t)


@dataclass(frozen=True)
class RecruitSurvey(Sampler):
    """Numbers at the youngest age x `errors`, (years, replicates)."""

    past: Array
    errors: Array

    def observe(self, population: Population, t: int, out: Array) -> None:
        assert isinstance(population, Aged)
        np.multiply(population.opening()[0], self.errors[t], out=out)


@dataclass(frozen=True)
class CatchMean(Sampler):
    """The mean size of those fish caught that count: see `sampled_mean`."""

    past: Array
    size: Array  # (years, ages, ·)
    counted: Array  # (ages, ·)
    sd: float
    deviates: Array  # (years, ages, replicates)
    scale: Array | float = 1.0

    def observe(self, population: Population, t: int, out: Array) -> None:
        assert isinstance(population, Aged)
        size, deviates = _in_year(self.size, t), self.deviates[t]
        mean = sampled_mean(population.caught(t), size, self.counted, self.sd, deviates)
        np.multiply(mean, self.scale, out=out)


def sampler_of(fish: Fish, sample: Sample, real: Array, noise: Noise, years: int) -> Sampler:
    """`real` has a value or NaN for each year of the Record. If it has any, they are the past."""
    if sample.name == STOCK_WEIGHT:
        by_age = (np.swapaxes(each[1], 0, 1) for each in (fish.past_weights, fish.weights))
        past, future = (sum(weights, np.zeros(1)) / len(fish.ages) for weights in by_age)
        past = np.broadcast_to(past, (len(fish.past_caught), past.shape[1]))
        return Series(_in_rows(past, len(real)), future)
    if sample.name == RECRUITS:
        errors = noise.normal("past recruit survey", len(fish.past_recruits))
        past = _in_rows(fish.past_recruits * np.exp(fish.survey_sd * errors), len(real))
        sd = fish.survey_sd * fish.future_error
        return RecruitSurvey(past, np.exp(sd * noise.normal("recruit survey", years)))
    if sample.name == MEAN_MASS:
        return catch_mean(fish, fish.past_weights[0], fish.weights[0], real, noise, years)
    if fish.length is not None:
        length = sample.unit * fish.length
    else:
        assert sample.growth
        length = sample.growth.length(fish.ages[:, None] + 0.5)
    counted, size = above(length, sample.lc)
    return catch_mean(fish, size[None], size[None], real, noise, years * sample.goes_on, counted)


def catch_mean(
    fish: Fish,
    past_size: Array,
    size: Array,
    real: Array,
    noise: Noise,
    years: int,
    counted: Array | None = None,
) -> CatchMean:
    """Sizes are (years, ages, ·). Every mean of one year is taken from the same sample."""
    ages, counted = len(fish.ages), np.ones((1, 1)) if counted is None else counted
    is_real = np.isfinite(real).any()
    deviates = noise.normal("past lengths", len(fish.past_caught), ages)
    sd = 0.0 if is_real else fish.age_sd
    means = [
        sampled_mean(caught, _in_year(past_size, t), counted, sd, deviates[t])
        for t, caught in enumerate(fish.past_caught)
    ]
    future = noise.normal("lengths", years, ages).astype(np.float32)
    past = _in_rows(np.array(means), len(real))
    found = CatchMean(past, size, counted, fish.age_sd * fish.future_error, future)
    if not is_real:
        return found
    logs = np.log(real[:, None] / np.maximum(past, _NONE))
    logs = logs[np.isfinite(logs[:, 0])][-_MATCHED_VALUES:]
    return replace(found, past=real[:, None].copy(), scale=np.exp(sum(logs) / max(len(logs), 1)))


def _in_year(values: Array, t: int) -> Array:
    return values[min(t, len(values) - 1)]


def _in_rows(past: Array, rows: int) -> Array:
    """The last `rows` years, with NaN for any before the OM's past begins."""
    return np.vstack([np.full((max(rows - len(past), 0), past.shape[1]), np.nan), past[-rows:]])
