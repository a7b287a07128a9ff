"""The age-structured equations in plain NumPy. Arrays are (ages, replicates)."""

import numpy as np

MAX_F = 5.0


def baranov(m, s, w, n, f):
    z = m + s * f
    return (w * n * s * f / z * (1 - np.exp(-z))).sum(axis=0)


def bisect_f(m, s, w, n, wanted):
    """Slow and sure."""
    low, high = np.zeros_like(wanted), np.full_like(wanted, MAX_F)
    for _ in range(70):
        middle = (low + high) / 2
        is_short = baranov(m, s, w, n, middle) < wanted
        low, high = np.where(is_short, middle, low), np.where(is_short, high, middle)
    return np.where(wanted > 0, high, 0)


def newton_f(m, s, w, n, wanted, steps=4):
    """The usual way: a few Newton steps from Pope's approximation."""
    available = w * n * s
    f = np.minimum(wanted / (available.sum(axis=0) * np.exp(-m.mean(axis=0) / 2)), MAX_F)
    for _ in range(steps):
        fishing = s * f
        z = m + fishing
        alive = np.exp(-z)
        share = (1 - alive) / z
        catch = f * (available * share).sum(axis=0)
        slope = (available * (share + fishing / z * (alive - share))).sum(axis=0)
        f = np.clip(f + (wanted - catch) / slope, 0, MAX_F)
    return f


def recruits(curve, slope, scale, spawners):
    if curve == 0:
        return slope * spawners / (1 + spawners / scale)
    if curve == 1:
        return slope * spawners * np.exp(-spawners / scale)
    return slope * np.minimum(spawners, scale)


def mean_length(m, s, n, f, length, sd, deviates):
    z = m + s * f
    caught = np.where(f > 0, s * n * (1 - np.exp(-z)) / z, s * n)
    p = caught / caught.sum(axis=0)
    variance = sd**2 / np.where(p > 0, p, 1)
    p = p * np.exp(np.sqrt(variance) * deviates - variance / 2)
    return (p * length).sum(axis=0) / p.sum(axis=0)


class Stock:
    """Steps a model's Dynamics a year at a time."""

    def __init__(self, dynamics, replicates, solve=bisect_f):
        self.dynamics, self.solve = dynamics, solve
        self.n = dynamics.numbers * np.ones(replicates)
        self.spawners = list(dynamics.spawners * np.ones(replicates))

    def step(self, t, wanted):
        """F, the catch and the mid-year exploitable biomass."""
        life, curve = self.dynamics.life, self.dynamics.recruitment
        m, s, w = (values[t % len(values)] for values in life[:3])
        spawning = life.spawning_weight[(t + 1) % len(life.spawning_weight)]
        f = self.solve(m, s, w, self.n, wanted)
        z = m + s * f
        half = np.exp(-z / 2)
        alive, available = half * half, w * s * self.n
        catch = f * (available * (1 - alive) / z).sum(axis=0)
        survivors = self.n * alive
        self.n = np.vstack([np.zeros_like(f), survivors[:-1]])
        self.n[-1] += survivors[-1]
        adults = (spawning * self.n).sum(axis=0)
        lag = len(self.dynamics.spawners) - 1
        parents = self.spawners[-lag] if lag else adults
        self.n[0] = recruits(curve.curve, curve.slope, curve.scale, parents) * self.dynamics.luck[t]
        self.spawners.append(adults + spawning[0] * self.n[0])
        return f, catch, (available * half).sum(axis=0)


def project_index_slope(block, years, start, gain, solve=bisect_f):
    """A life-history block under the five-year slope rule: biomass, F, TAC and catch."""
    stock = Stock(block.dynamics, block.noise.replicates, solve)
    logs = list(np.log(block.record.indices[-5:, 0]))
    weights = np.array([-2, -1, 0, 1, 2]) / 10
    tac = np.full(block.noise.replicates, start * block.record.catch[-5:].mean())
    rows = []
    for t in range(years):
        if t:
            tac = tac * np.maximum(1 + gain * np.einsum("y,yr", weights, np.array(logs[-5:])), 0)
        biomass = stock.spawners[-1]
        f, catch, exploitable = stock.step(t, tac)
        logs.append(np.log(exploitable * block.sampling.index_factors[t, 0]))
        rows.append((biomass, f, tac, catch))
    return np.array(rows).swapaxes(0, 1)
