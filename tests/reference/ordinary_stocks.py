"""Invented stocks whose truth is known, in plain NumPy that shares nothing with the product.

    stock = ordinary_stock(7)                  # Everything follows from the seed,
    stock = ordinary_stock(7, life="short")    # but for the traits that are named.
    stock.write_csv(path)                      # year, catch, survey: what a user would bring.

No fit's assumptions hold exactly. Growth and fishing go on all year, the curve of production is
seldom symmetric, good and bad years come in runs, and the reported catch is a little wrong.
"""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

# Fmsy, the word that a user would choose for the resilience, and the sd of a year's luck.
LIVES = {
    "long": ((0.04, 0.12), "low", (0.02, 0.07)),
    "medium": ((0.12, 0.35), "medium", (0.04, 0.12)),
    "short": ((0.35, 0.65), "high", (0.08, 0.2)),
}
HISTORIES = ("one_way", "recovery", "light", "steady", "fished_down")
SURVEYS = ("whole", "late", "gaps", "zeros")
_STEPS = 24  # In a year.


@dataclass(frozen=True)
class OrdinaryStock:
    seed: int
    life: str
    history: str
    survey_kind: str
    years: np.ndarray
    catch: np.ndarray  # Tonnes, as reported.
    survey: np.ndarray  # NaN in a year without one.
    survey_sd: float
    biomass: np.ndarray  # Tonnes on 1 January of each year, and of the year after the last.
    fishing: np.ndarray  # Each year's true catch over its biomass on 1 January.
    k: float
    bmsy: float
    msy: float

    @property
    def resilience(self):
        return LIVES[self.life][1]

    @property
    def b_bmsy(self):
        """The true status when the data end: on 1 January of the year after the last catch."""
        return float(self.biomass[-1] / self.bmsy)

    @property
    def is_informative(self):
        """Whether the survey watched fishing change the stock. It is judged on the truth alone.

        That takes 15 surveys or more, in years between which the true biomass differs twofold,
        of a stock that fishing took below Bmsy.
        """
        seen = self.biomass[:-1][self.survey > 0]
        return bool(len(seen) >= 15 and seen.max() >= 2 * seen.min() and seen.min() < self.bmsy)

    def write_csv(self, path):
        rows = [
            f"{year},{catch:.6g},{'' if np.isnan(index) else format(index, '.5g')}"
            for year, catch, index in zip(self.years, self.catch, self.survey, strict=True)
        ]
        Path(path).write_text("\n".join(["year,catch,survey", *rows, ""]))
        return Path(path)


def ordinary_stock(seed, life=None, history=None, survey=None, quotas=False):
    """dB/dt = Fmsy n / (n - 1) B (1 - (B/K)^(n - 1)) - F B, times each year's luck.

    Effort sets F, so the catch follows the stock. With `quotas` it does not: it is held for 3 to 12
    years at a time, from a poor guess at the stock, and is taken unless that would double the F.
    """
    rng = np.random.default_rng([seed, 1957])
    drawn = [str(rng.choice(list(kinds))) for kinds in (LIVES, HISTORIES, SURVEYS)]
    life, history, survey = life or drawn[0], history or drawn[1], survey or drawn[2]
    fmsy, luck_sd = rng.uniform(*LIVES[life][0]), rng.uniform(*LIVES[life][2])
    n_years, k, n = int(rng.integers(25, 61)), 10 ** rng.uniform(3, 6), rng.uniform(1.4, 2.4)
    bmsy = k * n ** (1 / (1 - n))

    effort = _effort(rng, history, n_years) * np.exp(_runs(rng, n_years, 0.12, 0.5))
    luck = _runs(rng, n_years, luck_sd, rng.uniform(0, 0.4))
    biomass, catch = np.empty(n_years + 1), np.zeros(n_years)
    biomass[0] = k * rng.uniform(*((0.5, 0.9) if history == "steady" else (0.8, 1.0)))
    managers = np.random.default_rng([seed, 1977])
    term = managers.integers(3, 13)
    for year in range(n_years):
        b = biomass[year]
        # Boats leave a fishery that has all but gone.
        f = fmsy * effort[year] * min(1.0, 0.4 + 0.6 * b / (0.25 * bmsy))
        if year % term == 0:
            quota = fmsy * effort[year : year + term].mean() * b * managers.lognormal(0, 0.2)
        most = 2 * f
        for _ in range(_STEPS):
            f = min(quota / b, most) if quotas else f
            growth = fmsy * n / (n - 1) * (1 - (b / k) ** (n - 1))
            after = b * np.exp((growth - f + luck[year]) / _STEPS)
            catch[year] += f * (b + after) / 2 / _STEPS
            b = after
        biomass[year + 1] = b

    survey_sd = rng.uniform(0.1, 0.35)
    index = 10 ** rng.uniform(0, 3) * biomass[:-1] / k * rng.lognormal(0, survey_sd, n_years)
    return OrdinaryStock(
        seed=seed,
        life=life,
        history=history,
        survey_kind=survey,
        years=np.arange(2024 - n_years, 2024),
        catch=catch * rng.lognormal(0, 0.04, n_years),
        survey=_as_surveyed(rng, survey, index),
        survey_sd=survey_sd,
        biomass=biomass,
        fishing=catch / biomass[:-1],
        k=k,
        bmsy=bmsy,
        msy=fmsy * bmsy,
    )


def _effort(rng, history, n_years):
    """F/Fmsy in each year: straight lines between points, at shares of the whole history."""
    u = rng.uniform
    peak = u(0.35, 0.6)
    when, level = {
        "one_way": ([0, 1], [u(0.05, 0.4), u(1.3, 2.2)]),
        "recovery": ([0, peak, peak + 0.1, peak + 0.2], [0.2, *[u(1.6, 2.4)] * 2, u(0.2, 0.8)]),
        "light": ([0, 0.5, 1], [u(0.02, 0.2), u(0.1, 0.45), u(0.1, 0.45)]),
        "steady": ([0, 0.3, 1], [u(0.4, 0.9), u(0.7, 1.3), u(0.7, 1.3)]),
        "fished_down": ([0, 0.2, 0.5, 1], [u(0.3, 1), u(1.4, 2), u(1.4, 1.8), u(1.2, 1.7)]),
    }[history]
    return np.interp(np.linspace(0, 1, n_years), when, level)


def _runs(rng, n_years, sd, correlation):
    """Normal deviates of this sd, each correlated with the one before."""
    values = rng.normal(0, sd, n_years)
    for year in range(1, n_years):
        values[year] = correlation * values[year - 1] + np.sqrt(1 - correlation**2) * values[year]
    return values


def _as_surveyed(rng, kind, index):
    n_years = len(index)
    first = rng.uniform(0.4, 0.65) if kind == "late" else rng.uniform(0, 0.15)
    index[: int(first * n_years)] = np.nan
    if kind == "gaps":
        index[:-1][rng.random(n_years - 1) < rng.uniform(0.2, 0.5)] = np.nan
    if kind == "zeros":
        # A survey finds nothing when there is least to find.
        index[np.argsort(index)[: rng.integers(1, 4)]] = 0.0
    return index
