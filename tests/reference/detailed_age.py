"""The age-structured equations with groups and steps, in plain NumPy.

Numbers are (cells, replicates), and rates (steps, cells, replicates).
"""

import numpy as np

from tests.reference.age import MAX_F, recruits


class Year:
    """One year of a Life that has a Detail."""

    def __init__(self, life, t):
        detail = self.detail = life.detail
        self.steps, self.cells = len(detail.steps), life.spawning_weight.shape[1]

        def of(values):
            return values[min(t, len(values) - 1)]

        def by_step(values):
            values = of(values)
            rows = np.broadcast_to(values, (self.steps * self.cells, values.shape[-1]))
            return rows.reshape(self.steps, self.cells, -1).astype(float)

        self.m, self.s, self.w = map(by_step, life[:3])
        self.landed, self.f_before, self.m_before = map(
            by_step, (detail.landed, detail.f_before, detail.m_before)
        )
        self.fleets = of(detail.fleet_share).reshape(-1, self.steps, self.cells)
        self.spawning, self.recruit_share = of(life.spawning_weight), of(detail.recruit_share)
        self.counted = self.w * self.landed if detail.counts_landings else self.w
        self.top = np.minimum(MAX_F, 0.99 / self.s.max(axis=(0, 1))) if detail.is_pope else MAX_F

    def fish(self, n, f):
        """Fish killed, (steps, cells, replicates), and the survivors."""
        killed = []
        for m, s in zip(self.m, self.s, strict=True):
            if self.detail.is_pope:
                killed.append(n * np.exp(-m / 2) * s * f)
                n = (n * np.exp(-m / 2) - killed[-1]) * np.exp(-m / 2)
            else:
                z = m + s * f
                alive = np.exp(-z)
                killed.append(n * s * f / z * (1 - alive))
                n = n * alive
        return np.array(killed), n

    def catch(self, n, f):
        return (self.fish(n, f)[0] * self.counted).sum(axis=(0, 1))

    def alive(self, n, f, f_gone, m_gone):
        fishing = -np.log(1 - self.s * f) if self.detail.is_pope else self.s * f
        return n * np.exp(-(f_gone * fishing + m_gone * self.m).sum(axis=0))

    def spawners(self, n, f):
        return (self.spawning * self.alive(n, f, self.f_before, self.m_before)).sum(axis=0)

    def survey(self, n, f, weights, timing):
        starts = np.cumsum(self.detail.steps) - self.detail.steps
        gone = np.clip((timing - starts) / self.detail.steps, 0, 1)[:, None, None]
        seen = weights * self.alive(n, f, gone, gone)
        ages = self.cells // len(self.detail.entry_step)
        seen[::ages] *= (starts[self.detail.entry_step] <= timing)[:, None]
        return seen.sum(axis=0)

    def newton_f(self, n, wanted, steps=4):
        """The usual way, for Baranov's equation: Newton's steps from Pope's approximation."""
        middle = np.exp(self.m / 2 - self.m.cumsum(axis=0))
        f = np.minimum(wanted / (self.counted * self.s * middle * n).sum(axis=(0, 1)), MAX_F)
        for _ in range(steps):
            left, gone, catch, slope = n, 0, 0, 0
            for m, s, w in zip(self.m, self.s, self.counted, strict=True):
                fishing = s * f
                z = m + fishing
                alive = np.exp(-z)
                share, available = (1 - alive) / z, w * s * left
                catch += f * (available * share).sum(axis=0)
                slope += (available * (share * (1 - gone) + fishing / z * (alive - share))).sum(0)
                left, gone = left * alive, gone + fishing
            f = np.clip(f + (wanted - catch) / slope, 0, MAX_F)
        return f


class Stock:
    """Steps a Dynamics a year at a time, at a given F."""

    def __init__(self, dynamics, replicates):
        self.dynamics, self.lag = dynamics, len(dynamics.spawners) - 1
        self.n = dynamics.numbers * np.ones(replicates)
        self.spawners = list(dynamics.spawners[:-1])
        self.ages = len(self.n) // len(dynamics.life.detail.entry_step)

    def numbers(self, t, f):
        """With the recruits that go with this F."""
        luck = self.dynamics.luck[t - 1] if t else self.dynamics.first_luck
        year, curve, n = Year(self.dynamics.life, t), self.dynamics.recruitment, self.n.copy()
        f = np.minimum(f, year.top)
        for _ in range(0 if luck is None else 1 if self.lag else 20):
            parents = self.spawners[-self.lag] if self.lag else year.spawners(n, f)
            born = luck * recruits(curve.curve, curve.slope, curve.scale, parents)
            n[:: self.ages] = year.recruit_share * born
        return n

    def step(self, t, f):
        """The weight killed, (steps, cells, replicates). The year's SSB joins `spawners`."""
        year, n = Year(self.dynamics.life, t), self.numbers(t, f)
        self.spawners.append(year.spawners(n, f))
        killed, survivors = year.fish(n, f)
        survivors = survivors.reshape(-1, self.ages, n.shape[1])
        older = np.zeros_like(survivors)
        older[:, 1:] = survivors[:, :-1]
        older[:, -1] += survivors[:, -1] * year.detail.has_plus_group
        deviations = self.dynamics.survival
        self.n = older.reshape(n.shape) * (1 if deviations is None else deviations[t])
        return killed * year.w
