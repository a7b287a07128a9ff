"""An accepted assessment, as the arrays of the age engine. A `row` is one of its years."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from mse_core.arrays import Array
from mse_core.models.age.life import LEAST_MORTALITY, NOT_YET, Detail, Life, life_of
from mse_core.models.assessment.accepted import Accepted

_TRACE = 1e-30  # Where nothing is caught, weights and shares are plain means.


def _whole(accepted: Accepted, values: Array, *middle: int) -> Array:
    """`values` as (years, *middle, groups, ages), with no axis shared."""
    sizes = len(accepted.years), *middle, len(accepted.groups), len(accepted.ages)
    return np.broadcast_to(values, sizes)


def _by_fleet(accepted: Accepted, values: Array) -> Array:
    return _whole(accepted, values, len(accepted.steps), len(accepted.fishing.fleets))


def _flat(values: Array) -> Array:
    """(years, rows or cells, 1)."""
    return values.reshape(len(values), -1, 1)


def _has_entered(accepted: Accepted) -> Array:
    """(steps, groups, ages)."""
    is_there = np.ones((len(accepted.steps), len(accepted.groups), len(accepted.ages)), bool)
    is_there[..., 0] = np.arange(len(accepted.steps))[:, None] >= accepted.entry_step
    return is_there


def _f_in_steps(accepted: Accepted) -> Array:
    """Fishing mortality over each step, (years, steps, fleets, groups, ages)."""
    lengths = accepted.steps[:, None, None] * _has_entered(accepted)
    return _by_fleet(accepted, accepted.fishing.f) * lengths[:, None]


def fbar(accepted: Accepted, is_apical: bool = False) -> Array:
    """Each year's F, (years,): deaths by all fleets, as a mean over the groups and `fbar_ages`.

    It is the highest F of any group and age if `is_apical`, or if those ages are not fished.
    """
    f = _f_in_steps(accepted).sum(axis=(1, 2))
    youngest, oldest = accepted.fbar_ages
    mean = f[..., (accepted.ages >= youngest) & (accepted.ages <= oldest)].mean(axis=(1, 2))
    return np.where(is_apical | (mean <= 0), f.max(axis=(1, 2)), mean)


def _patterns(accepted: Accepted, is_apical: bool) -> Array:
    """`fishing.f` over each year's F. A year without fishing takes the mean of the others."""
    f, level = _by_fleet(accepted, accepted.fishing.f), fbar(accepted, is_apical)
    level = level.reshape(-1, 1, 1, 1, 1)
    usual = f.sum(axis=0) / max(level.sum(), _TRACE)
    return np.where(level > 0, f / np.where(level > 0, level, 1), usual)


def refished(
    accepted: Accepted, mix: Mapping[str, float] | None = None, survival: float | None = None
) -> Accepted:
    """The same, with each fleet's F multiplied by its `mix`, and this `survival` of discards.

    Discards die at the source's rate x (1 - `survival`) / (1 - the source's survival).
    """
    fishing = accepted.fishing
    factors = np.array([(mix or {}).get(name, 1.0) for name in fishing.fleets])[:, None, None]
    if survival is None or fishing.discard_survival >= 1:
        survival, dying = fishing.discard_survival, 1.0
    else:
        dying = (1 - survival) / (1 - fishing.discard_survival)
    dead = fishing.landed + (1 - fishing.landed) * dying
    fishing = replace(
        fishing,
        f=fishing.f * factors * dead,
        landed=fishing.landed / np.maximum(dead, _TRACE),
        discard_survival=survival,
    )
    return replace(accepted, fishing=fishing)


def averaged(
    accepted: Accepted, biology: Array, fished: Array, is_apical: bool = False
) -> Accepted:
    """One year that stands for several, and is otherwise the last of the rows `biology`.

    M, weights, maturity and the time of spawning are means over `biology`. Each fleet's pattern of
    F at age, and what it lands, are means over the rows `fished`.
    """
    fishing, spawning, last = accepted.fishing, accepted.spawning, biology[-1:]

    def mean(values: Array) -> Array:
        return values if len(values) == 1 else values[biology].mean(axis=0, keepdims=True)

    def weighted(values: Array, rows: Array, by: Array) -> Array:
        by = by + _TRACE
        return ((_by_fleet(accepted, values)[rows] * by).sum(axis=0) / by.sum(axis=0))[None]

    def weight(values: Array) -> Array:  # Sources write 0 where no fish was weighed.
        return weighted(values, biology, _by_fleet(accepted, values)[biology] > 0)

    patterns = _patterns(accepted, is_apical)[fished]
    return replace(
        accepted,
        years=accepted.years[last],
        numbers=mean(accepted.numbers),
        mortality=mean(accepted.mortality),
        stock_weight=mean(accepted.stock_weight),
        maturity=mean(accepted.maturity),
        spawning=replace(
            spawning,
            weight=mean(spawning.weight),
            f_before=mean(spawning.f_before),
            m_before=mean(spawning.m_before),
        ),
        fishing=replace(
            fishing,
            f=patterns.mean(axis=0, keepdims=True)
            * (fbar(accepted, is_apical)[fished].mean() or 1),
            landed=weighted(fishing.landed, fished, patterns),
            landings_weight=weight(fishing.landings_weight),
            discards_weight=weight(fishing.discards_weight),
        ),
        ssb=accepted.ssb[last],
        dead_catch=accepted.dead_catch[last],
        reported_catch=accepted.reported_catch[last],
        surveys={},
    )


def life_from(accepted: Accepted, counts_landings: bool = False, is_apical: bool = False) -> Life:
    """The Life of every year, with the fleets summed, and selectivity such that F is `fbar`."""
    fishing, spawning, steps = accepted.fishing, accepted.spawning, accepted.steps
    is_there, lengths = _has_entered(accepted), steps[:, None, None]
    mortality = np.maximum(_whole(accepted, accepted.mortality, len(steps)), LEAST_MORTALITY)
    selectivity = _patterns(accepted, is_apical) * (lengths * is_there)[:, None]
    deaths = (selectivity + _TRACE) / (selectivity + _TRACE).sum(axis=2, keepdims=True)
    landings = deaths * fishing.landed * fishing.landings_weight
    dead = landings + deaths * (1 - fishing.landed) * fishing.discards_weight
    weight = dead.sum(axis=2, keepdims=True)
    has_weight, divisor = weight > 0, np.where(weight > 0, weight, 1)
    fleet_share = np.where(has_weight, dead / divisor, deaths).swapaxes(1, 2)
    fleet_share[fleet_share < _TRACE**0.5] = 0  # So that an idle fleet catches exactly nothing.

    def before(share: Array) -> Array:
        step = np.arange(len(steps))[:, None, None]
        within = _whole(accepted, share)[:, None]
        return _flat(np.where(step == spawning.step, within, step < spawning.step))

    detail = Detail(
        steps,
        accepted.entry_step,
        _recruit_shares(accepted)[..., None],
        before(spawning.f_before),
        before(spawning.m_before),
        _flat(np.where(has_weight, landings.sum(axis=2, keepdims=True) / divisor, 1)),
        fleet_share.reshape(*fleet_share.shape[:2], -1),
        accepted.has_plus_group,
        fishing.is_pope,
        counts_landings,
    )
    return life_of(
        _flat(np.where(is_there, mortality * lengths, NOT_YET)),
        _flat(selectivity.sum(axis=2)),
        _flat(weight),
        _flat(_whole(accepted, spawning.weight) * is_there[spawning.step]),
        detail,
    )


def numbers_of(accepted: Accepted) -> Array:
    """(years, cells, 1)."""
    return _flat(_whole(accepted, accepted.numbers))


def recruits_of(accepted: Accepted) -> Array:
    """Those of all groups together, (years,)."""
    return _whole(accepted, accepted.numbers)[..., 0].sum(axis=1)


def _recruit_shares(accepted: Accepted) -> Array:
    recruits = _whole(accepted, accepted.numbers)[..., 0]
    recruits = recruits + _TRACE * (recruits.mean(axis=0) + _TRACE)
    return recruits / recruits.sum(axis=1, keepdims=True)
