"""An assessor's short-term forecast: one biology, average recruits, and a choice of F."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mse_core.arrays import Array
from mse_core.models.age import detailed_kernels as kernels
from mse_core.models.age.detailed import Moment, counted, per_recruit, spawning_moment
from mse_core.models.age.kernels import FEWEST_FISH, MAX_F
from mse_core.models.age.life import Life, detail_of, life_of, sealed

_NO_DEVIATIONS = sealed(np.ones((1, 1, 1)), np.float32)
_CLOSE = 1e-9
_MOST_STEPS = 60


@dataclass(frozen=True)
class Forecast:
    """A stock on 1 January of `year`. The last axis is replicates, and nothing changes in place."""

    year: int
    life: Life  # One year, with a Detail.
    numbers: Array  # (cells, ·)
    recruits: Array  # Those expected in each later year, of all groups together.
    last_f: Array  # Of the year before.

    def spawners(self, f: Array) -> Array:
        """The year's spawning biomass, were it fished at `f`."""
        weights = self.life.spawning_weight
        return kernels.alive_at(self.life, 0, self.numbers, self._each(f), weights, self._spawning)

    def catch(self, f: Array) -> Array:
        """What a TAC counts at `f`: all the fish that are killed, or only the landings."""
        return self._fished(self._each(f))[1][counted(self.life)]

    def landings_and_discards(self, f: Array) -> tuple[Array, Array]:
        tallies = self._fished(self._each(f))[1]
        return tallies[kernels.LANDED], tallies[kernels.DEAD] - tallies[kernels.LANDED]

    def after(self, f: Array) -> "Forecast":
        """A year on, having been fished at `f`."""
        f, older = self._each(f), np.empty_like(self.numbers)
        kernels.grow_older(self.life, 0, self._fished(f)[0], _NO_DEVIATIONS, FEWEST_FISH, older)
        self._fill_youngest(older)
        return replace(self, year=self.year + 1, numbers=older, last_f=f)

    def with_expected_recruits(self) -> "Forecast":
        """In place of this year's own."""
        self._fill_youngest(numbers := self.numbers.copy())
        return replace(self, numbers=numbers)

    def spawners_after(self, f: Array) -> Array:
        """Next year's spawning biomass, with both years fished at `f`."""
        return self.after(f).spawners(f)

    def f_taking(self, catch: Array) -> Array:
        """The F that takes this catch, or else as much of it as any can."""
        return kernels.solve(self.life, 0, self.numbers, sealed(self._each(catch)))

    def f_leaving(self, spawners: Array | float, highest: Array | float = MAX_F) -> Array:
        """The F up to `highest` at which `spawners_after` is this; 0 if no F leaves as much."""
        level = np.log(np.maximum(spawners, 1e-300))
        return _crossing(lambda f: np.log(self.spawners_after(f)) - level, self._each(highest))

    def f_following(self, rule: Callable[[Array], Array]) -> tuple[Array, Array]:
        """The F that a `rule` sets from the year's spawning biomass, and that biomass.

        Where fish are caught before they spawn each depends on the other, so F = rule(SSB(F)) is
        solved. The rule must not fall as biomass rises.
        """
        unfished = self.spawners(np.zeros(1))
        if not detail_of(self.life).f_before.any():
            return rule(unfished), unfished
        f = _crossing(lambda f: rule(self.spawners(f)) - f, rule(unfished))
        return f, self.spawners(f)

    @cached_property
    def unfished_per_recruit(self) -> Array:
        """Spawning biomass for each recruit."""
        return per_recruit(self.life, self._each(0.0))[1]

    def f_keeping(self, share: float) -> Array:
        """The F that keeps this share of `unfished_per_recruit`, or else MAX_F."""
        level = share * self.unfished_per_recruit
        # The inverse is all but a straight line in F, so few steps are needed.
        return _crossing(lambda f: 1 - level / per_recruit(self.life, f)[1], self._each(MAX_F))

    @cached_property
    def _spawning(self) -> Moment:
        return spawning_moment(self.life)

    def _each(self, values: Array | float) -> Array:
        return np.full(self.numbers.shape[1], values, float)

    def _fished(self, f: Array) -> tuple[Array, Array]:
        survivors, tallies = np.empty_like(self.numbers), np.empty((kernels.FLEETS, len(f)))
        kernels.fish(self.life, 0, self.numbers, f, survivors, tallies)
        return survivors, tallies

    def _fill_youngest(self, numbers: Array) -> None:
        detail = detail_of(self.life)
        numbers[:: len(numbers) // len(detail.entry_step)] = detail.recruit_share[0] * self.recruits


def mean_life(usual: Life, recent: Life, rows: Sequence[int], years: int) -> Life:
    """The mean of `years` years: these `rows` of `recent`, and for the rest the one of `usual`."""

    def mean(before: Array, since: Array) -> Array:
        if not rows:
            return before
        if len(since) == 1 and len(rows) == years:
            return since
        each = [since[min(row, len(since) - 1)] for row in rows] + [before[0]] * (years - len(rows))
        total: Array = sum(each[1:], each[0])
        return total * (1 / years)

    detail = detail_of(usual)
    detail = detail._replace(landed=mean(detail.landed, detail_of(recent).landed))
    mortality, selectivity, catch_weight, spawning_weight = map(mean, usual[:4], recent[:4])
    return life_of(mortality, selectivity, catch_weight, spawning_weight, detail)


def _crossing(excess: Callable[[Array], Array], highest: Array) -> Array:
    """Where a falling `excess` reaches 0, from F = 0 to `highest`; or the end nearest to that.

    By false position, with Anderson and Björck's scaling. A replicate stays once it has settled, so
    that its answer does not depend on the others.
    """
    kept, f = np.zeros(len(highest)), np.array(highest, float)
    at_kept, at_f = excess(kept), excess(f)
    is_open = (at_kept > 0) & (at_f < 0)
    f = np.where(at_kept > 0, f, 0)
    for _step in range(_MOST_STEPS):
        if not is_open.any():
            break
        trial = f - is_open * at_f * (f - kept) / np.where(is_open, at_f - at_kept, 1)
        found = excess(trial)
        has_crossed = (found > 0) != (at_f > 0)
        eased = 1 - found / np.where(at_f == 0, 1, at_f)
        kept = np.where(has_crossed, f, kept)
        at_kept = np.where(has_crossed, at_f, at_kept * np.where(eased > 0.1, eased, 0.5))
        is_open &= (np.abs(found) > _CLOSE) & (np.abs(trial - kept) > _CLOSE * trial)
        f, at_f = trial, found
    return f
