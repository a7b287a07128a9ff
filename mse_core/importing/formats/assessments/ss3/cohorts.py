"""Numbers and deaths by season, group and age, and the equations that link them."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mse_core.arrays import Array
from mse_core.importing.formats.assessments.parts import ratio
from mse_core.importing.formats.assessments.ss3.layout import Group

HIGHEST_F = 50.0
FLEET = 2


@dataclass(frozen=True)
class Cohorts:
    """Arrays are (years, seasons, groups, ages), but `dead` has fleets after the seasons."""

    groups: tuple[Group, ...]
    seasons: Array
    is_pope: bool
    entry: Array  # (groups,): the season in which the first age appears.
    numbers: Array  # At the start of the season.
    mortality: Array
    dead: Array  # Numbers that fishing killed.

    @property
    def length(self) -> Array:
        return self.seasons[:, None, None]

    @cached_property
    def f(self) -> Array:
        """Each fleet's yearly rate of killing, which leaves out fish that are released alive.

        It solves C = N F (1 - exp(-Z t)) / Z in a season of length t, or under Pope's
        approximation C = N exp(-M t / 2) F t.
        """
        killed = self.dead.sum(axis=FLEET)
        share, m, t = ratio(killed, self.numbers), self.mortality, self.length
        if self.is_pope:
            total = np.minimum(share * np.exp(m * t / 2), 1 - 1e-9) / t
        else:
            total = np.zeros_like(share)
            for _ in range(25):  # Newton's steps rise to the root, since the catch is concave.
                z = np.maximum(total + m, 1e-9)
                dying = -np.expm1(-z * t) / z
                slope = dying + total * (t * np.exp(-z * t) - dying) / z
                total = np.clip(total + ratio(share - total * dying, slope), 0, HIGHEST_F)
        return self.dead * ratio(total, killed)[:, :, None]

    def z(self, f: Array) -> Array:
        """The yearly rate of all deaths, given each fleet's `f`."""
        total = f.sum(axis=FLEET)
        fished = -np.log1p(-total * self.length) / self.length if self.is_pope else total
        return self.mortality + fished

    def killed(self, f: Array, numbers: Array) -> Array:
        """The numbers that each fleet kills at these rates."""
        z, t = self.z(f), self.length
        exposed = t * np.exp(-self.mortality * t / 2) if self.is_pope else _dying(z, t)
        return f * (numbers * exposed)[:, :, None]

    def run_forward(self, years: int) -> Array:
        """The numbers that follow from the first year's and the recruits, in closed groups."""
        surviving = np.exp(-self.z(self.f) * self.length)
        numbers, alive = self.numbers.copy(), self.numbers[0, 0].copy()
        for year in range(years):
            for season in range(self.seasons.size):
                waiting = self.entry >= season
                alive[waiting, 0] = self.numbers[year, season, waiting, 0]
                numbers[year, season] = alive
                alive = alive * surviving[year, season]
            alive[:, -2] += alive[:, -1]
            alive = np.roll(alive, 1, axis=1)
        return numbers

    def drift(self, years: int, weight: Array) -> float:
        """The largest share by which that run misses a year's sum of `weight`, or its catch."""

        def sums(numbers: Array) -> Array:
            killed = self.killed(self.f, numbers).sum(axis=(1, FLEET))
            return (np.array([numbers[:, 0], killed]) * weight).sum(axis=(2, 3))[:, :years]

        misses = ratio(sums(self.run_forward(years)), sums(self.numbers), 1.0) - 1
        return float(np.abs(misses).max())


def _dying(z: Array, length: Array) -> Array:
    return ratio(-np.expm1(-z * length), z, length)


@dataclass(frozen=True)
class Pooling:
    """Groups that exchange fish, made one. The engine's groups are closed."""

    groups: tuple[Group, ...]
    members: Array  # (pools, groups): 1 where the group is in the pool.

    @classmethod
    def across(cls, groups: tuple[Group, ...], fields: list[str]) -> "Pooling":
        keys = [group._replace(**dict.fromkeys(["morph", *fields], 0)) for group in groups]
        pools = tuple(dict.fromkeys(keys))
        return cls(pools, np.array([[key == pool for key in keys] for pool in pools], float))

    def sum(self, values: Array) -> Array:
        return self.members @ values

    def mean(self, values: Array, weights: Array) -> Array:
        if len(self.groups) == self.members.shape[1]:
            return values
        weights = np.broadcast_to(weights, np.broadcast_shapes(weights.shape, values.shape)) + 1e-30
        return self.sum(values * weights) / self.sum(weights)

    def cohorts(self, apart: Cohorts) -> Cohorts:
        return replace(
            apart,
            groups=self.groups,
            entry=apart.entry[self.members.argmax(axis=1)],
            numbers=self.sum(apart.numbers),
            mortality=self.mean(apart.mortality, apart.numbers),
            dead=self.sum(apart.dead),
        )
