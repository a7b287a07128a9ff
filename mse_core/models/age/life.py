"""How fish die, grow and spawn, as the arrays that the kernels read.

A group is a sex, birth season or area with its own biology. A cell is one age of one group, and
cells run group by group. A row is one cell in one step of the year, and rows run step by step.
With one group and one step, ages, cells and rows are all the same.

Arrays have years first and replicates last, and an axis of length 1 is shared.
"""

from typing import NamedTuple

import numpy as np

from mse_core.arrays import Array

LEAST_MORTALITY = 1e-3  # A year. The plus group must not live for ever.
NOT_YET = 1e-12  # The mortality of recruits in the steps before they enter.


class Detail(NamedTuple):
    """What a stock has beyond one pool that spawns on 1 January and is all landed."""

    steps: Array  # The length of each, as a share of the year.
    entry_step: Array  # (groups,): the step at whose start the group's recruits enter.
    recruit_share: Array  # (years, groups, ·)
    f_before: Array  # (years, rows, ·): the share of the row's F that comes before spawning.
    m_before: Array
    landed: Array  # (years, rows, ·): the share of the dead catch, by weight, that is landed.
    fleet_share: Array  # (years, fleets, rows): each fleet's share of that weight.
    has_plus_group: bool
    is_pope: bool  # Then selectivity x F is the share of a row's fish taken in mid-step.
    counts_landings: bool  # Whether a catch, and so a TAC or a yield, is landings or all deaths.


class Life(NamedTuple):
    """Mortality and selectivity are for the whole of a row's step, so Z = M + S F in each."""

    mortality: Array  # (years, rows, ·)
    selectivity: Array  # Single precision: it is the bulk of what a projection reads.
    catch_weight: Array  # Of a fish that is killed, whether landed or not.
    spawning_weight: Array  # (years, cells, ·): maturity x stock weight, or fecundity.
    detail: Detail | None = None


def sealed(values: Array, dtype: type = np.float64) -> Array:
    """`values` as a C-ordered, read-only array. Any other kind would compile the kernels again."""
    view: Array = np.ascontiguousarray(values, dtype).view()
    view.flags.writeable = False
    return view


def _by_year(values: Array, dtype: type = np.float64) -> Array:
    return sealed(values if values.ndim == 3 else values[None], dtype)


def life_of(
    mortality: Array,
    selectivity: Array,
    catch_weight: Array,
    spawning_weight: Array,
    detail: Detail | None = None,
) -> Life:
    """A Life from its arrays, any of which may lack the axis of years if it holds for all."""
    if detail is not None:
        detail = Detail(
            sealed(detail.steps),
            sealed(detail.entry_step, np.int64),
            _by_year(detail.recruit_share),
            _by_year(detail.f_before),
            _by_year(detail.m_before),
            _by_year(detail.landed),
            _by_year(detail.fleet_share),
            bool(detail.has_plus_group),
            bool(detail.is_pope),
            bool(detail.counts_landings),
        )
    return Life(
        _by_year(mortality),
        _by_year(selectivity, np.float32),
        _by_year(catch_weight),
        _by_year(spawning_weight),
        detail,
    )


_ONE, _NONE = np.ones((1, 1, 1)), np.zeros((1, 1, 1))
PLAIN = Detail(
    np.ones(1), np.zeros(1), _ONE, _NONE, _NONE, _ONE, np.empty((1, 0, 1)), True, False, False
)


def detail_of(life: Life) -> Detail:
    """Its Detail, or else the one that changes nothing."""
    return PLAIN if life.detail is None else life.detail


def with_detail(life: Life, **changes: Array | bool) -> Life:
    """`life` with these fields of its Detail changed."""
    return life_of(*life[:4], detail_of(life)._replace(**changes))  # type: ignore[arg-type]


def in_years(life: Life, biology: Array, fishing: Array | None = None) -> Life:
    """A Life whose years are picked from those of `life`, by indices of (years,) or (years, ·).

    `fishing` picks selectivity and what is landed, if they are not to follow `biology`. Where
    replicates pick differently, fleets keep their mean shares, since their mix is fixed.
    """
    fished = biology if fishing is None else fishing
    detail = life.detail
    if detail is not None:
        detail = detail._replace(
            recruit_share=_picked(detail.recruit_share, biology),
            f_before=_picked(detail.f_before, biology),
            m_before=_picked(detail.m_before, biology),
            landed=_picked(detail.landed, fished),
            fleet_share=_fleet_shares(life, detail.fleet_share, fished),
        )
    return life_of(
        _picked(life.mortality, biology),
        _picked(life.selectivity, fished),
        _picked(life.catch_weight, biology),
        _picked(life.spawning_weight, biology),
        detail,
    )


def _picked(values: Array, picks: Array) -> Array:
    if len(values) == 1:
        return values
    used = values[np.unique(picks)]
    if (used == used[0]).all():
        return used[:1]
    if picks.ndim == 1:
        return values[picks]
    if values.shape[-1] > 1:
        return np.take_along_axis(values, picks[:, None], axis=0)
    table = np.ascontiguousarray(values[..., 0].T)
    out = np.empty((len(picks), len(table), picks.shape[1]), values.dtype)
    for year, row in enumerate(picks):
        table.take(row, axis=1, out=out[year])
    return out


def _fleet_shares(life: Life, shares: Array, picks: Array) -> Array:
    if picks.ndim == 1 or len(shares) == 1:
        return _picked(shares, picks)
    years = np.unique(picks)
    selected = life.selectivity[years % len(life.selectivity), None, :, 0].astype(float)
    mean = (shares[years] * (selected + 1e-30)).sum(axis=0)
    return (mean / mean.sum(axis=0))[None]


def share_gone(steps: Array, timing: float) -> Array:
    """How much of each step has passed once this share of the year has, (steps,)."""
    return np.clip((timing - (np.cumsum(steps) - steps)) / steps, 0, 1)
