"""The catch-at-age model as plain arrays, and the run forward through the years.

The equations are the age engine's for one group, with Z = M + the sum over fleets of S F.
"""

from typing import NamedTuple

import numpy as np

from mse_core.arrays import Array
from mse_core.compute.compiled import inlined, kernel
from mse_core.compute.lanes import (
    WIDTH,
    Lanes,
    exp,
    fma,
    keep,
    kept,
    maximum,
    zeros,
)

# The first parameters, all logs. Then come the numbers: the first year's from the oldest age down,
# and each later year's recruits.
MORTALITY, COMPENSATION, UNFISHED_RECRUITS, NUMBERS = range(4)

# The columns of the scratch arrays. A slope is the cost's derivative by the log of the value.
VALUE, SLOPE = range(2)
N, F, ALIVE, SPAWNING = range(4)  # By year and age.


class Problem(NamedTuple):
    """Sources are the fleets and then the surveys. A precision of 0 leaves its term out."""

    mortality: Array  # (years, ages)
    spawning_weight: Array
    f_before: Array
    m_before: Array
    plus: float  # 1 if the oldest age is a plus group, and otherwise 0.
    fleets: int
    timing: Array  # (sources,)
    weight: Array  # (sources, years, ages)
    log_total: Array  # (sources, years)
    total_precision: Array
    counted: Array  # (sources, years, ages): what a fish adds to the shares by age.
    sample: Array  # (sources, years, ages): the observed shares x the number of fish aged.
    last_bin: Array  # (sources,): older fish are counted with this age.
    level: Array  # (sources, years): the parameter that is log F, or log catchability.
    block: Array  # (sources, years): the row of `slots`.
    # (blocks, ages): the parameter that is log selectivity. For a logistic curve, the first two
    # are its middle and its log slope.
    slots: Array
    is_logistic: Array  # (blocks,)
    is_ricker: bool
    lag: int
    usual_mortality: Array  # (ages,): the biology behind the curve's unfished biomass.
    usual_spawning: Array
    recruit_precision: float
    recruit_shift: float  # Half the variance, since the curve gives mean recruitment.
    prior_mean: Array  # (parameters,)
    prior_precision: Array
    pairs: Array  # (pairs, 2): parameters whose difference has a normal prior about 0.
    pair_precision: Array
    scale: float  # A value towards which the mean log spawning biomass is pulled, for a profile.
    scale_precision: float


class Scratch(NamedTuple):
    """Each is (rows, columns, WIDTH)."""

    parameters: Array
    selectivity: Array  # By block and age.
    fish: Array  # By year and age, with one more year, whose recruits are not filled.
    spawners: Array
    by_age: Array


@kernel
def scratch_for(p: Problem) -> Scratch:
    years, ages = p.mortality.shape
    return Scratch(
        np.zeros((len(p.prior_mean), 2, WIDTH)),
        np.zeros((p.slots.size, 2, WIDTH)),
        np.zeros(((years + 1) * ages, 4, WIDTH)),
        np.zeros((years, 2, WIDTH)),
        np.zeros((ages, 7, WIDTH)),
    )


@inlined
def add(scratch: Array, row: int, column: int, more: Lanes) -> None:
    keep(scratch, row, column, kept(scratch, row, column) + more)


@inlined
def odds_against(p: Problem, theta: Array, block: int, age: int) -> Lanes:
    """exp(-slope (age - middle)), of a logistic curve."""
    middle, slope = kept(theta, p.slots[block, 0], VALUE), kept(theta, p.slots[block, 1], VALUE)
    return exp(-maximum(exp(slope) * (age - middle), -200))


@kernel
def run_forward(p: Problem, work: Scratch) -> None:
    """From the parameters, fill selectivity, numbers, F and spawning biomass.

    A logistic curve is scaled to 1 at the oldest age.
    """
    (years, ages), theta, fish = p.mortality.shape, work.parameters, work.fish
    for block in range(len(p.slots)):
        for age in range(ages):
            if p.is_logistic[block]:
                s = 1 + odds_against(p, theta, block, ages - 1)
                s = s / (1 + odds_against(p, theta, block, age))
            else:
                s = exp(kept(theta, p.slots[block, age], VALUE))
            keep(work.selectivity, block * ages + age, VALUE, s)
    for age in range(1, ages):
        keep(fish, age, N, exp(kept(theta, NUMBERS + ages - 1 - age, VALUE)))
    factor = exp(kept(theta, MORTALITY, VALUE))
    for year in range(years):
        first, spawners = year * ages, zeros()
        keep(fish, first, N, exp(kept(theta, NUMBERS + ages - 1 + year, VALUE)))
        for age in range(ages):
            keep(fish, first + age, F, zeros())
        for fleet in range(p.fleets):
            rate, row = exp(kept(theta, p.level[fleet, year], VALUE)), p.block[fleet, year] * ages
            for age in range(ages):
                add(fish, first + age, F, rate * kept(work.selectivity, row + age, VALUE))
        for age in range(ages):
            n, f = kept(fish, first + age, N), kept(fish, first + age, F)
            m = factor * p.mortality[year, age]
            alive, part = exp(-(f + m)), n * p.spawning_weight[year, age]
            if p.f_before[year, age] or p.m_before[year, age]:
                part = part * exp(-fma(f, p.f_before[year, age], m * p.m_before[year, age]))
            keep(fish, first + age, ALIVE, alive)
            keep(fish, first + age, SPAWNING, part)
            spawners = spawners + part
            if age < ages - 1:
                keep(fish, first + ages + age + 1, N, n * alive)
            else:
                add(fish, first + ages + age, N, n * alive * p.plus)
        keep(work.spawners, year, VALUE, spawners)
