"""One year of a stock of any groups, steps and fleets, summed to one group and one step."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mse_core.arrays import Array
from mse_core.models.age.detailed import survey_of
from mse_core.models.age.life import Life, detail_of, with_detail

_TRACE = 1e-30  # Where there are no fish or none is caught, a mean is a plain one.


@dataclass(frozen=True)
class Summed:
    """Arrays are (ages, replicates), and the oldest age holds all the older ones."""

    numbers: Array
    mortality: Array
    spawning_weight: Array
    f_before: Array
    m_before: Array
    caught: Array  # Fish killed, for each unit of F.
    catch_weight: Array
    landed: Array  # The share of that weight.
    fleet_share: Array  # (fleets, ages, replicates), likewise.
    surveyed: Array  # (surveys, ages, replicates): each age's part in the index.

    @property
    def landed_share(self) -> Array:
        """Of the whole catch, by weight, (replicates,)."""
        dead = self.caught * self.catch_weight + _TRACE
        return total(dead * self.landed) / total(dead)


def total(values: Array) -> Array:
    """Over the first axis, in the same order however many replicates there are."""
    return sum(values[1:], values[0])


def summed(
    life: Life, t: int, numbers: Array, f: Array, surveys: Sequence[tuple[Array, float]], ages: int
) -> Summed:
    """Year `t`, begun with `numbers` and fished at `f`, in this many `ages`.

    Each survey is its weights, (cells, ·), and its timing. Means are weighted by the fish they
    describe, so that sums over the one group equal those over all.
    """
    life, numbers = with_detail(life), numbers + _TRACE
    detail = detail_of(life)
    shape = len(detail.steps), *numbers.shape

    def by_step(values: Array) -> Array:
        rows = np.broadcast_to(values[min(t, len(values) - 1)], (shape[0] * shape[1], shape[2]))
        return rows.reshape(shape)

    def by_age(cells: Array) -> Array:
        each = total(cells.reshape(len(detail.entry_step), -1, shape[2]))
        return np.vstack([each[: ages - 1], total(each[ages - 1 :])])

    def mean(values: Array, weights: Array) -> Array:
        weights = weights + _TRACE**2
        return by_age(total(values * weights)) / by_age(total(weights))

    m, s = by_step(life.mortality), by_step(life.selectivity).astype(float) + _TRACE
    z = m + (-np.log1p(-s * f) if detail.is_pope else s * f)
    dying = np.exp(-m / 2) if detail.is_pope else -np.expm1(-z) / z
    killed = numbers * np.exp(z - np.cumsum(z, axis=0)) * s * dying
    dead = killed * by_step(life.catch_weight)
    fecundity = life.spawning_weight[min(t, len(life.spawning_weight) - 1)]
    spawners = numbers * (fecundity + _TRACE)
    fleets = detail.fleet_share[min(t, len(detail.fleet_share) - 1)]
    surveyed = np.empty((len(surveys), ages, shape[2]))
    for row, (weights, timing) in enumerate(surveys):
        counted, (gone, *_rest) = survey_of(life, weights[None], timing)
        surveyed[row] = by_age(counted[0] * numbers * np.exp(-total(by_step(gone) * z)))
    return Summed(
        by_age(numbers),
        by_age(numbers * total(m)) / by_age(numbers),
        by_age(numbers * fecundity) / by_age(numbers),
        mean(by_step(detail.f_before), spawners * s),
        mean(by_step(detail.m_before), spawners * m),
        by_age(total(killed)),
        mean(by_step(life.catch_weight), killed),
        mean(by_step(detail.landed), dead),
        np.array([mean(by_step(share[None, :, None]), dead) for share in fleets]),
        surveyed,
    )
