"""Surplus production in plain NumPy, as the equations are written."""

import numpy as np


def surplus(p, r, shape):
    if shape == 1:
        return -r * p * np.log(p)
    return r / (shape - 1) * p * (1 - p ** (shape - 1))


def step(biomass, intended, r, k, luck, shape=2, shares=(1.0,)):
    """Next biomass by area, catch, F and collapse. `biomass` and `k` are (areas, replicates)."""
    p = biomass / k
    there = np.maximum(p + surplus(p, r, shape), 0) * k
    wanted = np.array(shares)[:, None] * intended
    fails = wanted >= there
    catch = np.minimum(wanted, there).sum(axis=0)
    after = np.where(fails, 1e-7 * k, (there - wanted) * luck)
    return after, catch, catch / biomass.sum(axis=0), fails.any(axis=0)
