"""The catch-at-age model's cost and its gradient in NumPy, over whole arrays wherever it can be.

It covers a Beverton-Holt curve, a known M, a plus group, and ages that every source tells apart.
"""

import numpy as np

FIRST = 3  # The parameters before the numbers: log M factor, compensation and unfished recruits.


def cost_and_gradient(theta, p):
    (years, ages), fleets, by = p.mortality.shape, p.fleets, np.zeros(len(theta))
    m, age = p.mortality * np.exp(theta[0]), np.arange(ages)
    middle, steep = theta[p.slots[:, :1]], np.exp(theta[p.slots[:, 1:2]])
    rising = 1 / (1 + np.exp(-np.clip(steep * (age - middle), -200, 200)))
    blocks = np.where(p.is_logistic[:, None], rising / rising[:, -1:], np.exp(theta[p.slots]))
    rate = np.exp(theta[p.level])[..., None] * blocks[p.block]
    f = rate[:fleets].sum(axis=0)
    z = f + m
    alive = np.exp(-z)
    n = np.empty((years, ages))
    n[0] = np.exp(theta[FIRST : FIRST + ages][::-1])
    n[:, 0] = np.exp(theta[FIRST + ages - 1 :][:years])
    for year in range(years - 1):
        left = n[year] * alive[year]
        n[year + 1, 1:] = left[:-1]
        n[year + 1, -1] += left[-1]
    spawning = n * p.spawning_weight * np.exp(-f * p.f_before - m * p.m_before)
    ssb = spawning.sum(axis=1)

    share = np.exp(-p.timing[:, None, None] * z)
    share[:fleets] = (1 - alive) / z
    seen = rate * n * share
    total, counted = (seen * p.weight).sum(axis=2), seen * p.counted
    shares = counted / np.maximum(counted.sum(axis=2, keepdims=True), 1e-300)
    miss = np.log(total) - p.log_total
    cost = (p.total_precision * miss**2).sum() / 2
    cost -= (p.sample * np.log(np.maximum(shares, 1e-300))).sum()
    by_seen = (p.total_precision * miss / total)[..., None] * seen * p.weight
    by_seen += shares * p.sample.sum(axis=2, keepdims=True) - p.sample
    by_z = by_seen[:fleets].sum(axis=0) * (alive / (1 - alive) - 1 / z)
    by_z -= (by_seen * p.timing[:, None, None]).sum(axis=0)

    c, usual = np.exp(theta[1]), p.usual_mortality * np.exp(theta[0])
    unfished = np.exp(usual - np.cumsum(usual))
    unfished[-1] /= 1 - np.exp(-usual[-1])
    parents = np.maximum(np.arange(1 - ages, years) - p.lag, 0)
    x = ssb[parents] / (np.exp(theta[2]) * (unfished @ p.usual_spawning))
    expected = theta[2] + np.log((1 + c) * x / (1 + c * x)) - p.recruit_shift
    expected[: ages - 1] -= np.cumsum(z[0, :-1])[::-1]
    expected[0] -= np.log(1 - alive[0, -1])
    classes = slice(FIRST, FIRST + len(x))
    pull = (theta[classes] - expected) * p.recruit_precision
    cost += pull @ pull / p.recruit_precision / 2
    by[classes] = pull
    by[1:3] = -pull @ (c / (1 + c) - c * x / (1 + c * x)), -pull @ (c * x / (1 + c * x))
    by_z[0, :-1] += np.cumsum(pull[: ages - 1])[::-1]
    by_z[0, -1] += pull[0] * alive[0, -1] / (1 - alive[0, -1])
    by_spawning = spawning * (np.bincount(parents, -pull / (1 + c * x), years) / ssb)[:, None]

    by_n = by_seen.sum(axis=0) + by_spawning
    older = np.minimum(age + 1, ages - 1)
    part = n[:-1] * alive[:-1] / n[1:, older]
    for year in range(years - 2, -1, -1):
        carried = by_n[year + 1, older] * part[year]
        by_n[year] += carried
        by_z[year] -= carried
    by[classes] += np.concatenate([by_n[0, :0:-1], by_n[:, 0]])
    over = np.maximum(f - 5, 0)
    cost += (over**3).sum()
    by_seen[:fleets] += rate[:fleets] * (by_z - by_spawning * p.f_before + 3 * over**2)
    by += np.bincount(p.level.ravel(), by_seen.sum(axis=2).ravel(), len(by))
    by_block = np.zeros(blocks.shape)
    np.add.at(by_block, p.block, by_seen)
    np.add.at(by, p.slots[~p.is_logistic], by_block[~p.is_logistic])
    by_block[:, -1] -= by_block.sum(axis=1)
    by_curve = by_block * steep * (1 - rising) * p.is_logistic[:, None]
    np.add.at(by, p.slots[:, 0], -by_curve.sum(axis=1))
    np.add.at(by, p.slots[:, 1], (by_curve * (age - middle)).sum(axis=1))

    gap = theta[p.pairs[:, 0]] - theta[p.pairs[:, 1]]
    np.add.at(by, p.pairs, np.outer(gap * p.pair_precision, [1, -1]))
    away = theta - p.prior_mean
    cost += (p.pair_precision @ gap**2 + p.prior_precision @ away**2) / 2
    return cost, by + p.prior_precision * away
