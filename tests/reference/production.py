"""Surplus production in plain NumPy, as the equations are written."""

import numpy as np


def surplus(p, r, shape):
    if shape == 1:
        return -r * p * np.log(p)
    return r / (shape - 1) * p * (1 - p ** (shape - 1))


def step(biomass, intended, r, k, luck, shape=2, shares=(1.0,)):
    """Next biomass by area, catch, F and collapse. `biomass` and `k` are (areas, replicates)."""
    p = biomass / k
    grown = (p + surplus(p, r, shape)) * k
    there = np.where(p > 1, biomass, grown)
    wanted = np.array(shares)[:, None] * intended
    fails = wanted >= there
    catch = np.minimum(wanted, there).sum(axis=0)
    left = np.where(p > 1, np.maximum(grown - wanted, k * (1 - wanted / biomass)), grown - wanted)
    after = np.where(fails, 1e-7 * k, left * luck)
    return after, catch, catch / biomass.sum(axis=0), fails.any(axis=0)
