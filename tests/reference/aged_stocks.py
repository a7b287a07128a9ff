"""Invented stocks with ages and a known truth, in NumPy that shares nothing with the product.

The model's assumptions do not hold exactly. Maturity and selectivity are logistic, young fish die
faster, good years come in runs, the survey sees younger fish than the fleet and on 1 January, and
fishing, which may have begun long before the records, is set by effort.
"""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

LIVES = {"low": (0.1, 0.2), "medium": (0.2, 0.4), "high": (0.4, 0.9)}  # M, by resilience.
# F over M, at even steps through the history.
HISTORIES = {
    "one_way": (0.1, 0.8, 1.6, 2.4),
    "recovery": (0.3, 2.2, 2.2, 0.4, 0.3),
    "light": (0.05, 0.25, 0.3),
    "fished_before": (1.5, 1.5, 1.2),
    "rebuilt": (2.0, 0.6, 0.3),
}


@dataclass(frozen=True)
class AgedStock:
    resilience: str
    history: str
    catch: np.ndarray
    survey: np.ndarray
    mean_length: np.ndarray
    depletion: np.ndarray  # Of spawners, on 1 January of each year and of the year after the last.

    def write_csv(self, path, columns=("survey", "mean_length")):
        table = np.column_stack([getattr(self, name) for name in ("catch", *columns)])
        rows = [
            ",".join([str(year), *("" if np.isnan(v) else f"{v:.5g}" for v in row)])
            for year, row in enumerate(table, 2024 - len(table))
        ]
        Path(path).write_text("\n".join([",".join(["year", "catch", *columns]), *rows, ""]))
        return Path(path)


def aged_stock(seed, resilience=None, history=None):
    rng = np.random.default_rng([seed, 1954])
    drawn = [str(rng.choice(list(kinds))) for kinds in (LIVES, HISTORIES)]
    resilience, history = resilience or drawn[0], history or drawn[1]
    m, steepness, years = (
        rng.uniform(*LIVES[resilience]),
        rng.uniform(0.6, 0.9),
        rng.integers(25, 46),
    )
    ages = np.arange(1, int(6 / m) + 2)
    k = m / rng.uniform(1.2, 1.9)
    length, mid_length = (80 * (1 - np.exp(-k * (ages + lag + 0.2))) for lag in (0, 0.5))
    mature_at = rng.uniform(1.2, 1.9) / m

    def logistic(half):
        return 1 / (1 + np.exp(-6 * (ages / half - 1)))

    spawning = logistic(mature_at) * length**3
    fleet, surveyed = logistic(mature_at * rng.uniform(0.6, 1)), logistic(0.6 * mature_at)
    natural = m * (1 + 0.5 * (1 - logistic(0.5 * mature_at)))
    unfished = np.exp(natural - np.cumsum(natural))
    knots = HISTORIES[history]
    effort = np.interp(np.linspace(0, 1, years), np.linspace(0, 1, len(knots)), knots)
    effort = np.append(np.full(60, effort[0]), effort) * rng.lognormal(0, 0.1, years + 60)
    effort *= m * rng.uniform(0.7, 1.2)

    numbers, luck, sd, rows = unfished, 0.0, rng.uniform(0.3, 0.6), []
    for f in effort:
        z, left = natural + f * fleet, numbers @ spawning / (unfished @ spawning)
        caught = numbers * f * fleet / z * (1 - np.exp(-z))
        seen = numbers @ (surveyed * length**3)
        rows.append((caught @ mid_length**3, seen, caught @ mid_length / caught.sum(), left))
        luck = 0.3 * luck + np.sqrt(1 - 0.3**2) * rng.normal(0, sd)
        born = 4 * steepness * left / (1 - steepness + (5 * steepness - 1) * left)
        numbers = np.append(born * np.exp(luck - sd**2 / 2), (numbers * np.exp(-z))[:-1])
    catch, survey, mean_length, depletion = np.transpose(rows[-years:])
    survey = survey / survey.mean() * rng.lognormal(0, rng.uniform(0.1, 0.35), years)
    mean_length = mean_length * rng.lognormal(0, 0.025, years)
    for values in (survey, mean_length):
        values[: int(rng.choice([0, 0.2, 0.5]) * years)] = np.nan
    return AgedStock(
        resilience,
        history,
        1000 * catch / catch.max() * rng.lognormal(0, 0.04, years),
        survey,
        mean_length,
        np.append(depletion, numbers @ spawning / (unfished @ spawning)),
    )
