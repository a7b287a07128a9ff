"""The catch-at-age model's cost, minus its log posterior, and the exact gradient of that.

The derivatives of dynamics.py run back through the years. Each lane is one set of parameters, so a
line search, a row of second derivatives or a step of many chains costs about one evaluation.
"""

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
    load,
    log,
    maximum,
    store,
    zeros,
)
from mse_core.fitting.catch_at_age.dynamics import (
    ALIVE,
    COMPENSATION,
    MORTALITY,
    NUMBERS,
    SLOPE,
    SPAWNING,
    UNFISHED_RECRUITS,
    VALUE,
    F,
    N,
    Problem,
    Scratch,
    add,
    odds_against,
    run_forward,
    scratch_for,
)

HIGHEST_F = 5.0  # At any age. Beyond it the cost rises steeply.
_BY_N, _BY_N_AFTER, _BY_Z, _BY_FIRST_Z, _SEEN, _SEEN_BY_Z, _BIN = range(7)  # Of Scratch.by_age.


@inlined
def _unfished_per_recruit(p: Problem, factor: Lanes) -> tuple[Lanes, Lanes]:
    """Spawning biomass for each recruit, and the derivative of its log by log M."""
    total = slope = gone = zeros()
    for age in range(len(p.usual_mortality)):
        m = factor * p.usual_mortality[age]
        part, fall = p.usual_spawning[age] * exp(-gone), gone
        if age == len(p.usual_mortality) - 1:
            stays = exp(-m) * p.plus
            part, fall = part / (1 - stays), fall + m * stays / (1 - stays)
        total, slope, gone = total + part, slope - part * fall, gone + m
    return total, slope / total


@kernel
def _recruitment(p: Problem, work: Scratch, cost: Array) -> None:
    """The prior on year classes, with x = B / K and c the compensation.

    Beverton-Holt gives R0 (1 + c) x / (1 + c x) recruits, and Ricker R0 x exp(c (1 - x)). The
    first year's spawners stand in for earlier ones, and its Z for that which its older fish met.
    """
    (years, ages), theta, total = p.mortality.shape, work.parameters, zeros()
    factor, c = exp(kept(theta, MORTALITY, VALUE)), exp(kept(theta, COMPENSATION, VALUE))
    log_r0 = kept(theta, UNFISHED_RECRUITS, VALUE)
    per_recruit, by_mortality = _unfished_per_recruit(p, factor)
    per_k = exp(-log_r0) / per_recruit
    gone = zeros()
    for cohort in range(years + ages - 1):
        year, age = max(cohort - ages + 1, 0), cohort * (cohort < ages)
        parents, slot = max(year - p.lag, 0), NUMBERS + ages - 1 + year - age
        x = kept(work.spawners, parents, VALUE) * per_k
        if p.is_ricker:
            expected, by_x, by_c = log(x) + c * (1 - x), 1 - c * x, c * (1 - x)
        else:
            by_x = 1 / fma(c, x, 1)
            expected, by_c = log((1 + c) * x * by_x), c / (1 + c) - c * x * by_x
        stays = kept(work.fish, age, ALIVE) * (p.plus * (age == ages - 1))
        if age:
            expected = expected - gone - log(1 - stays)
        miss = kept(theta, slot, VALUE) - log_r0 - expected + p.recruit_shift
        pull = miss * p.recruit_precision
        total = fma(pull, miss * 0.5, total)
        add(theta, slot, SLOPE, pull)
        add(theta, UNFISHED_RECRUITS, SLOPE, pull * (by_x - 1))
        add(theta, COMPENSATION, SLOPE, -pull * by_c)
        add(theta, MORTALITY, SLOPE, pull * by_x * by_mortality)
        add(work.spawners, parents, SLOPE, -pull * by_x)
        if not year:
            gone = gone + fma(factor, p.mortality[0, age], kept(work.fish, age, F))
            keep(work.by_age, age, _BY_FIRST_Z, pull * stays / (1 - stays))
            for younger in range(age):
                add(work.by_age, younger, _BY_FIRST_Z, pull)
    store(cost, (0,), load(cost, (0,)) + total)


@kernel
def _observe(p: Problem, work: Scratch, source: int, year: int, cost: Array) -> None:
    """A lognormal total and multinomial shares, of a catch by Baranov's equation or of a survey."""
    ages, theta, by_age = p.mortality.shape[1], work.parameters, work.by_age
    first, row, last = year * ages, p.block[source, year] * ages, p.last_bin[source]
    level, factor = p.level[source, year], exp(kept(theta, MORTALITY, VALUE))
    rate, total, counted = exp(kept(theta, level, VALUE)), zeros(), zeros()
    for age in range(ages):
        z = fma(factor, p.mortality[year, age], kept(work.fish, first + age, F))
        if source < p.fleets:
            alive, per_z = kept(work.fish, first + age, ALIVE), 1 / z
            share = (1 - alive) * per_z
            by_z = (alive - share) * per_z
        else:
            share = exp(z * -p.timing[source])
            by_z = share * -p.timing[source]
        exposed = kept(work.fish, first + age, N) * kept(work.selectivity, row + age, VALUE)
        seen = exposed * share
        part = seen * p.counted[source, year, age]
        keep(by_age, age, _SEEN, seen)
        keep(by_age, age, _SEEN_BY_Z, exposed * by_z)
        keep(by_age, min(age, last), _BIN, part if age <= last else kept(by_age, last, _BIN) + part)
        total, counted = fma(seen, p.weight[source, year, age], total), counted + part
    total, per_counted = maximum(total, 1e-300), 1 / maximum(counted, 1e-300)
    miss = log(total * rate) - p.log_total[source, year]
    pull, aged = miss * p.total_precision[source, year], 0.0
    found = pull * miss * 0.5
    for age in range(last + 1):
        sampled, per = p.sample[source, year, age], zeros()
        if sampled > 0:
            predicted = maximum(kept(by_age, age, _BIN), 1e-300)
            found, per = found - sampled * log(predicted * per_counted), sampled / predicted
        keep(by_age, age, _BIN, per)
        aged += sampled
    add(theta, level, SLOPE, pull)
    pull = pull / total
    for age in range(ages):
        in_shares = fma(per_counted, aged, -kept(by_age, min(age, last), _BIN))
        slope = fma(pull, p.weight[source, year, age], in_shares * p.counted[source, year, age])
        add(by_age, age, _BY_Z, slope * kept(by_age, age, _SEEN_BY_Z))
        slope = slope * kept(by_age, age, _SEEN)
        add(by_age, age, _BY_N, slope)
        add(work.selectivity, row + age, SLOPE, slope)
    store(cost, (0,), load(cost, (0,)) + found)


@kernel
def _run_back(p: Problem, work: Scratch, cost: Array) -> None:
    """The data's cost, with all slopes carried back through the years to the parameters."""
    (years, ages), theta, fish, by_age = p.mortality.shape, work.parameters, work.fish, work.by_age
    factor, excess = exp(kept(theta, MORTALITY, VALUE)), zeros()
    for age in range(ages):
        keep(by_age, age, _BY_N_AFTER, zeros())
    for year in range(years - 1, -1, -1):
        first = year * ages
        for age in range(ages):
            slope = kept(by_age, min(age + 1, ages - 1), _BY_N_AFTER)
            if age >= ages - 2:
                survivors = kept(fish, first + age, N) * kept(fish, first + age, ALIVE)
                slope = slope * survivors / maximum(kept(fish, first + 2 * ages - 1, N), 1e-300)
                slope = slope * (p.plus if age == ages - 1 else 1.0)
            keep(by_age, age, _BY_N, slope)
            keep(by_age, age, _BY_Z, -slope if year else kept(by_age, age, _BY_FIRST_Z) - slope)
        for source in range(len(p.weight)):
            if p.total_precision[source, year] or p.sample[source, year].sum():
                _observe(p, work, source, year, cost)
        per_spawner = kept(work.spawners, year, SLOPE) / kept(work.spawners, year, VALUE)
        by_mortality = zeros()
        for age in range(ages):
            spawning = kept(fish, first + age, SPAWNING) * per_spawner
            by_z, over = kept(by_age, age, _BY_Z), kept(fish, first + age, F) - HIGHEST_F
            over = maximum(over, 0)
            by_m = by_z - spawning * p.m_before[year, age]
            by_mortality = fma(by_m, p.mortality[year, age], by_mortality)
            excess = fma(over * over, over, excess)
            keep(by_age, age, _BY_N_AFTER, kept(by_age, age, _BY_N) + spawning)
            keep(by_age, age, _BY_Z, by_z - spawning * p.f_before[year, age] + 3 * over * over)
        add(theta, MORTALITY, SLOPE, by_mortality * factor)
        add(theta, NUMBERS + ages - 1 + year, SLOPE, kept(by_age, 0, _BY_N_AFTER))
        for fleet in range(p.fleets):
            level, row = p.level[fleet, year], p.block[fleet, year] * ages
            rate = exp(kept(theta, level, VALUE))
            for age in range(ages):
                slope = kept(by_age, age, _BY_Z) * rate * kept(work.selectivity, row + age, VALUE)
                add(work.selectivity, row + age, SLOPE, slope)
                add(theta, level, SLOPE, slope)
    for age in range(1, ages):
        add(theta, NUMBERS + ages - 1 - age, SLOPE, kept(by_age, age, _BY_N_AFTER))
    store(cost, (0,), load(cost, (0,)) + excess)


@inlined
def _through_selectivity(p: Problem, work: Scratch) -> None:
    ages, theta = p.mortality.shape[1], work.parameters
    for block in range(len(p.slots)):
        slots, total = p.slots[block], zeros()
        for age in range(ages):
            slope = kept(work.selectivity, block * ages + age, SLOPE)
            if not p.is_logistic[block]:
                add(theta, slots[age], SLOPE, slope)
                continue
            # The oldest age divides all the others, so it bears their slopes, reversed.
            slope, total = slope if age < ages - 1 else -total, total + slope
            odds = odds_against(p, theta, block, age)
            slope = slope * exp(kept(theta, slots[1], VALUE)) * odds / (1 + odds)
            add(theta, slots[0], SLOPE, -slope)
            add(theta, slots[1], SLOPE, slope * (age - kept(theta, slots[0], VALUE)))


@kernel
def evaluate(p: Problem, work: Scratch, cost: Array) -> None:
    """From the VALUE of each parameter, fill its SLOPE, and `cost`, (WIDTH,)."""
    theta, years, total, scale = work.parameters, len(p.mortality), zeros(), zeros()
    run_forward(p, work)
    for row in range(len(theta)):
        miss = kept(theta, row, VALUE) - p.prior_mean[row]
        keep(theta, row, SLOPE, miss * p.prior_precision[row])
        total = fma(miss * miss, 0.5 * p.prior_precision[row], total)
    for row in range(len(p.pairs)):
        one, other = p.pairs[row, 0], p.pairs[row, 1]
        miss = kept(theta, one, VALUE) - kept(theta, other, VALUE)
        pull = miss * p.pair_precision[row]
        add(theta, one, SLOPE, pull)
        add(theta, other, SLOPE, -pull)
        total = fma(pull, miss * 0.5, total)
    for year in range(years):
        scale = scale + log(kept(work.spawners, year, VALUE))
    miss = scale / years - p.scale
    for year in range(years):
        keep(work.spawners, year, SLOPE, miss * (p.scale_precision / years))
    for row in range(len(work.selectivity)):
        keep(work.selectivity, row, SLOPE, zeros())
    store(cost, (0,), fma(miss * miss, 0.5 * p.scale_precision, total))
    _recruitment(p, work, cost)
    _run_back(p, work, cost)
    _through_selectivity(p, work)


@kernel
def cost_and_slopes(p: Problem, points: Array) -> tuple[Array, Array]:
    """At each of the `points`, (parameters, points): the cost, and its gradient in that shape."""
    work, cost = scratch_for(p), np.empty(WIDTH)
    costs, slopes = np.empty(points.shape[1]), np.empty(points.shape)
    for i in range(0, len(costs), WIDTH):
        for row in range(len(points)):
            keep(work.parameters, row, VALUE, load(points, (row, i)))
        evaluate(p, work, cost)
        store(costs, (i,), load(cost, (0,)))
        for row in range(len(points)):
            store(slopes, (row, i), kept(work.parameters, row, SLOPE))
    return costs, slopes
