"""Invented stocks with catches and surveys by age, whose truth is known.

The population is plain code that shares nothing with the fit, which only lends its data classes.
"""

from dataclasses import dataclass

import numpy as np

from mse_core.fitting.catch_at_age.data import AgeData, Fleet, Survey


@dataclass(frozen=True)
class Invented:
    data: AgeData
    numbers: np.ndarray
    f: np.ndarray
    ssb: np.ndarray


def invented(
    seed, years=None, ages=None, unreported=0.0, effort=None, true_mortality=1.0, noise=1.0
):
    """A stock of random biology, fishing history and sampling.

    In the last ten years the true catch grows to `unreported` above the reported. `effort` is F
    over M in each year. The data state the catch's error, but no survey error or sample size.
    """
    rng = np.random.default_rng([19, seed])
    count, span = years or int(rng.integers(25, 51)), ages or int(rng.integers(6, 16))
    age = np.arange(span) + (youngest := int(rng.integers(0, 3)))
    m = rng.uniform(1.6, 3.0) / span * (1 + rng.uniform(0, 0.6) * np.exp(-np.arange(span) / 1.5))
    weight = 4 * (1 - np.exp(-rng.uniform(1.5, 3) / span * (age + 1))) ** 3
    weight = weight * np.exp(rng.normal(0, 0.05, (count, 1)))

    def rising(low, high):
        middle = youngest + rng.uniform(low, high) * span
        return 1 / (1 + np.exp(-rng.uniform(8, 20) / span * (age - middle)))

    maturity, selected = rising(0.2, 0.4) * (age > 0), rising(0.15, 0.4)
    before = rng.choice([0, 0.25])
    time, peak = np.linspace(0, 1, count), rng.uniform(0.4, 1)
    course = np.interp(time, [0, peak, 1.001], rng.uniform([0.1, 1.2, 0.5], [1, 2.5, 1.5]))
    course = course * np.exp(rng.normal(0, 0.15, count)) if effort is None else effort
    f = np.outer(course * m[-1], selected)
    numbers, ssb = _population(rng, f, m * true_mortality, maturity * weight, before, youngest)
    z = f + m * true_mortality

    def aged(fish, size):
        return np.array([rng.multinomial(size / noise**2, row / row.sum()) for row in fish], float)

    def scattered(values, sd):
        return values * np.exp(rng.normal(0, sd * noise, count))

    caught = numbers * f / z * (1 - np.exp(-z))
    hidden = 1 + unreported * np.clip((np.arange(count) - (count - 11)) / 5, 0, 1)
    catch = scattered((caught * weight).sum(axis=1) / hidden, 0.05)
    in_catch = aged(caught, rng.integers(50, 300))
    in_catch[rng.random(count) < 0.1] = np.nan
    surveys = []
    for number in range(rng.integers(1, 3)):
        timing = rng.uniform(0, 0.9)
        seen = numbers * rising(0.05, 0.3) * np.exp(-timing * z) * np.exp(rng.uniform(-8, 0))
        each = weight if rng.random() < 0.5 else np.ones(weight.shape)
        index = scattered((seen * each).sum(axis=1), rng.uniform(0.15, 0.4))
        at_age = aged(seen, rng.integers(30, 150))
        is_missed = (rng.random(count) < 0.05) | (time < rng.uniform(-0.3, 0.5))
        index[is_missed] = at_age[is_missed] = np.nan
        surveys.append(Survey(f"survey_{number + 1}", index, each, at_age, timing=timing))
    every = np.ones(weight.shape)
    fleet = Fleet("catch", catch, weight, in_catch, sd=np.full(count, 0.05))
    biology = m * every, maturity * every, weight, before * every, before * every
    data = AgeData(np.arange(2025 - count, 2025), age, *biology, (fleet,), tuple(surveys))
    return Invented(data, numbers, f, ssb)


def _population(rng, f, m, spawning_weight, before, lag):
    """Beverton-Holt recruits, after a century at the first year's F."""
    steepness, sd, r0 = rng.uniform(0.55, 0.95), rng.uniform(0.3, 0.8), np.exp(rng.uniform(7, 13))
    n = r0 * np.exp(m - np.cumsum(m))
    n[-1] /= 1 - np.exp(-m[-1])
    unfished = n @ (spawning_weight.mean(axis=0) * np.exp(-before * m))
    numbers, ssb = [], [unfished] * lag
    for year in [0] * 100 + list(range(len(f))):
        z = f[year] + m
        each = spawning_weight[year] * np.exp(-before * z)
        share = (ssb[-lag] if lag else n @ each) / unfished
        mean = 4 * steepness * r0 * share / (1 - steepness + (5 * steepness - 1) * share)
        n[0] = mean * np.exp(rng.normal(-(sd**2) / 2, sd))
        numbers.append(n)
        ssb.append(n @ each)
        alive = n * np.exp(-z)
        n = np.concatenate([[0], alive[:-2], [alive[-2:].sum()]])
    return np.array(numbers[100:]), np.array(ssb[-len(f) :])
