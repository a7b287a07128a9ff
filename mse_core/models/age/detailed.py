"""An age-structured stock with any groups, steps, time of spawning, discards and fleets."""

from typing import Any

import numpy as np

from mse_core.arrays import Array
from mse_core.compute.lanes import aligned_empty
from mse_core.models.age import detailed_kernels as kernels
from mse_core.models.age.dynamics import Dynamics, Sampling
from mse_core.models.age.kernels import FEWEST_FISH
from mse_core.models.age.life import Life, detail_of, sealed, share_gone, with_detail
from mse_core.models.age.stepping import Aged

_SHORT = 1 - 1e-6  # Of the intended catch.
_AGREED = 1e-9
_MOST_ROUNDS = 200

Moment = tuple[Array, Array, int]  # See `alive_at`.


def _moment(life: Life, f_gone: Array, m_gone: Array) -> Moment:
    cells, steps = life.spawning_weight.shape[1], len(detail_of(life).steps)
    has_passed = f_gone.any(axis=(0, 2)) | m_gone.any(axis=(0, 2))
    rows = np.flatnonzero(np.broadcast_to(has_passed, cells * steps))
    return sealed(f_gone), sealed(m_gone), int(rows[-1]) // cells + 1 if len(rows) else 0


def spawning_moment(life: Life) -> Moment:
    detail = detail_of(life)
    return _moment(life, detail.f_before, detail.m_before)


def survey_of(life: Life, weights: Array, timing: float) -> tuple[Array, Moment]:
    """The last two arguments of `alive_at`, for `weights` of (years, cells, ·) at this `timing`.

    Recruits that have yet to enter weigh nothing.
    """
    detail, cells = detail_of(life), weights.shape[1]
    entering = (np.cumsum(detail.steps) - detail.steps)[detail.entry_step]
    is_there = np.ones((len(entering), cells // len(entering)))
    is_there[:, 0] = entering <= timing + 1e-9
    gone = np.repeat(share_gone(detail.steps, timing), cells)[None, :, None]
    return sealed(weights * is_there.reshape(-1, 1)), _moment(life, gone, gone)


def counted(life: Life) -> int:
    """The row of `fish`'s tallies that is the catch."""
    return kernels.LANDED if detail_of(life).counts_landings else kernels.DEAD


class DetailedPopulation(Aged):
    """Recruits of age 0 come from their own year's spawners, and so may depend on its F."""

    def __init__(self, dynamics: Dynamics, replicates: int, sampling: Sampling) -> None:
        super().__init__(dynamics, replicates, sampling)
        self.life = life = with_detail(dynamics.life)
        self._dynamics, self._detail = dynamics, detail_of(life)
        survival = np.ones((1, 1, 1)) if dynamics.survival is None else dynamics.survival
        self._survival = sealed(survival, np.float32)
        self._spawning = spawning_moment(life)
        self._spawns_after_fishing = bool(self._detail.f_before.any())
        ages = len(self.numbers) // len(self._detail.entry_step)
        self._recruits_spawn = bool(life.spawning_weight[:, ::ages].any())
        self._surveys: dict[int, tuple[Array, Moment]] = {}
        self._survivors = aligned_empty(*self.numbers.shape)
        fleets = self._detail.fleet_share.shape[1]
        self._tallies = np.empty((kernels.FLEETS + (fleets if fleets > 1 else 0), replicates))
        self.landings, self.discards = self._tallies[kernels.LANDED], np.empty(replicates)
        self.fleet_catch = self._tallies[kernels.FLEETS :] if fleets > 1 else None
        self._begin(0)

    def step(self, t: int, intended: Array, catch: Array, f: Array) -> None:
        intended = sealed(intended)
        if self._recruits_wait(t):
            f[:] = self._agreed_f(t, intended)
        else:
            f[:] = kernels.solve(self.life, t, self.numbers, intended)
        self._fish(t, f, catch)
        self.fell_short |= catch < intended * _SHORT - 1e-250

    def step_at(self, t: int, f: Array | float, catch: Array) -> None:
        self._fish(t, self._assume(t, f), catch)

    def catch_at(self, t: int, f: Array) -> Array:
        tallies = np.empty((kernels.FLEETS, len(self.biomass)))
        kernels.fish(self.life, t, self.numbers, self._assume(t, f), self._survivors, tallies)
        self._assume(t, self._f)
        return tallies[counted(self.life)]

    def observe_index(self, t: int, index: int, out: Array) -> None:
        """Fill `out` with the year's index factor x sum(survey weight x N) at the survey's time."""
        self._survey(t, index, self._before, out)

    def observe_early(self, t: int, index: int, out: Array) -> None:
        """As `observe_index`. Until the survey, the fleet is taken to fish at last year's F."""
        self._survey(t, index, self.numbers, out)

    def _survey(self, t: int, index: int, numbers: Array, out: Array) -> None:
        if index not in self._surveys:
            weights, timing = self.sampling.survey_weights, self.sampling.timing
            assert weights is not None
            self._surveys[index] = survey_of(
                self.life, np.atleast_3d(weights[:, index]), timing[index] if timing else 0.0
            )
        seen = kernels.alive_at(self.life, t, numbers, self._f, *self._surveys[index])
        np.multiply(seen, self.sampling.index_factors[t, index], out=out)

    def _fish(self, t: int, f: Array, catch: Array) -> None:
        self._f[:] = f
        kernels.fish(self.life, t, self.numbers, self._f, self._survivors, self._tallies)
        catch[:] = self._tallies[counted(self.life)]
        np.subtract(self._tallies[kernels.DEAD], self._tallies[kernels.LANDED], out=self.discards)
        if self._spawns_after_fishing:
            self.biomass[:] = self._spawned(t, self.numbers, self._f)
            self.spawned = self.biomass
        self._before, self.numbers = self.numbers, self._before
        kernels.grow_older(self.life, t, self._survivors, self._survival, FEWEST_FISH, self.numbers)
        self._begin(t + 1)

    def _begin(self, t: int) -> None:
        """Let year `t`'s recruits in, and foresee its spawning biomass at the last F."""
        self._recruit(t, self._f)
        self.biomass = self._spawners[t % len(self._spawners)]
        self.biomass[:] = self._spawned(t, self.numbers, self._f)

    def _spawned(self, t: int, numbers: Array, f: Array) -> Array:
        weights = self.life.spawning_weight
        return kernels.alive_at(self.life, t, numbers, f, weights, self._spawning)

    def _luck(self, t: int) -> Any:
        return self._dynamics.luck[t - 1] if t else self._dynamics.first_luck

    def _recruits_wait(self, t: int) -> bool:
        """Whether year `t`'s recruits depend on its F."""
        return self._spawns_after_fishing and not self._lag and self._luck(t) is not None

    def _assume(self, t: int, f: Array | float) -> Array:
        """`f` for each replicate, once the year's recruits are those that go with it."""
        rates = np.full(len(self.biomass), f, float)
        if self._recruits_wait(t):
            self._recruit(t, rates)
        return rates

    def _recruit(self, t: int, f: Array) -> None:
        luck, curve = self._luck(t), self._dynamics.recruitment
        if luck is None:
            return
        shares = self._detail.recruit_share
        shares, youngest = shares[min(t, len(shares) - 1)], self._by_group(self.numbers)[:, 0]
        youngest[:] = 0
        if self._lag:
            parents = self._spawners[(t - self._lag) % len(self._spawners)]
        else:
            parents = self._spawned(t, self.numbers, f)
        born = luck * curve.recruits(parents)
        if self._recruits_spawn and not self._lag:  # They count among their own parents.
            one = np.zeros_like(self.numbers)
            self._by_group(one)[:, 0] = shares
            each = self._spawned(t, one, f)
            born = _settled(lambda n: luck * curve.recruits(parents + each * n), born)
        np.multiply(shares, born, out=youngest)

    def _agreed_f(self, t: int, intended: Array) -> Array:
        """The F that takes `intended` from a stock whose recruits were spawned under that F."""

        def needed(f: Array) -> Array:
            self._recruit(t, f)
            return kernels.solve(self.life, t, self.numbers, intended)

        return _settled(needed, np.zeros(len(intended)))


def _settled(following: Any, x: Array) -> Array:
    """The x that equals `following(x)`, by iteration. A replicate stays once it has settled."""
    for _round in range(_MOST_ROUNDS):
        found: Array = following(x)
        is_moving = np.abs(found - x) > _AGREED * found
        if not is_moving.any():
            break
        x = np.where(is_moving, found, x)
    return found


def per_recruit(life: Life, f: Array) -> tuple[Array, Array]:
    """`equilibrium.per_recruit`, for a Life with a Detail."""
    f, tallies = np.array(f, float), np.empty((kernels.FLEETS, len(f)))
    numbers = kernels.steady_numbers(life, f)
    spawners = kernels.alive_at(life, 0, numbers, f, life.spawning_weight, spawning_moment(life))
    kernels.fish(life, 0, numbers, f, numbers, tallies)
    return tallies[counted(life)], spawners
