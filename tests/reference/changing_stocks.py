"""Invented stocks whose carrying capacity changes, in plain NumPy."""

import numpy as np

from mse_core.stocks.series import Series

YEARS = np.arange(1971, 2021)
CHANGE_YEAR = 1996
# Two spells of heavy fishing, each followed by a rest in which the stock shows its K.
_EFFORT = np.interp(
    YEARS, [1971, 1978, 1984, 1988, 2000, 2006, 2011, 2020], [1, 9, 9, 2, 2, 8, 2, 3]
)


def stepped(change):
    return np.where(YEARS < CHANGE_YEAR, 1000.0, 1000.0 * change)


def sliding(change):
    return np.geomspace(1000, 1000 * change, len(YEARS))


def invent(k, seed, r=0.5):
    """The catches and survey of a Schaefer stock with this yearly K, and its last B/Bmsy."""
    rng, biomass, catch = np.random.default_rng([seed, 7]), [0.9 * k[0]], []
    for capacity, effort in zip(k, _EFFORT, strict=True):
        b = biomass[-1]
        catch.append(b * r * effort / 12 * rng.lognormal(0, 0.1))
        biomass.append((b + r * b * (1 - b / capacity) - catch[-1]) * rng.lognormal(0, 0.05))
    index = 0.01 * np.array(biomass[:-1]) * rng.lognormal(0, 0.15, len(YEARS))
    return Series(YEARS, np.array(catch), {"survey": index}), biomass[-2] / (k[-1] / 2)
