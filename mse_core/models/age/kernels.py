"""The age-structured equations for one group and one step, for WIDTH replicates at a time.

`life` is a Life with no Detail. Nearly all runs are of this kind, so a year is fused into one pass.
"""

from typing import Any

import numpy as np

from mse_core.arrays import Array
from mse_core.compute.compiled import inlined, kernel
from mse_core.compute.lanes import (
    WIDTH,
    Lanes,
    every,
    exp,
    fma,
    keep,
    kept,
    load,
    mark,
    maximum,
    minimum,
    prefetch,
    sqrt,
    store,
    where,
    zeros,
)
from mse_core.models.age.life import Life

MAX_F = 5.0
BEVERTON_HOLT, RICKER, HOCKEY_STICK = range(3)

# The columns of `work`, a scratch array by age: selectivity, M, exploitable biomass, exp(-Z/2)
# and -1/Z.
_S, _M, _PART, _HALF, _PER, _COLUMNS = range(6)

_CATCH_TOLERANCE = 5e-8
_MOST_STEPS = 40
FEWEST_FISH = 1e-100  # Keeps the logs and ratios of a vanished stock finite.


@inlined
def _gather(life: Life, t: int, numbers: Array, i: int, work: Array) -> tuple[Lanes, Lanes, Lanes]:
    """Exploitable biomass at the start of year `t`, sum(w N S), then sum(w N S^2) and sum(w N S M).

    Sums are over ages, and w is catch weight. Fills the columns _S, _M and _PART of `work`.
    """
    available = s_total = m_total = zeros()
    for age in range(len(numbers)):
        at = (t, age, i)
        s, m = load(life.selectivity, at), load(life.mortality, at)
        part = load(life.catch_weight, at) * load(numbers, (age, i)) * s
        keep(work, age, _S, s)
        keep(work, age, _M, m)
        keep(work, age, _PART, part)
        available, s_total, m_total = available + part, fma(part, s, s_total), fma(part, m, m_total)
    return available, s_total, m_total


@inlined
def quadratic_guess(wanted: Lanes, available: Lanes, s_total: Lanes, m_total: Lanes) -> Lanes:
    """An approximate F for the catch `wanted`, at most MAX_F, from the sums of `_gather`.

    Solves the quadratic C / B = F / (1 + Z/2 + Z^2/12), where Z = M + S F, B is exploitable
    biomass, and S and M are means weighted by it. The divisor approximates Z / (1 - exp(-Z)).
    """
    per = 1 / available
    share, s, m = minimum(wanted * per, 1e3), s_total * per, m_total * per
    a = share * s * s * (1 / 12)
    b = 1 - share * s * fma(m, 1 / 6, 0.5)
    c = share * fma(m, fma(m, 1 / 12, 0.5), 1)
    return minimum(2 * c / maximum(b + sqrt(maximum(b * b - 4 * a * c, 0)), 1e-9), MAX_F)


@inlined
def _catch_curve(
    life: Life, t: int, numbers: Array, i: int, f: Lanes, work: Array
) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """Taylor coefficients of the catch about `f`: C(f + d) = c0 + c1 d + c2 d^2 + c3 d^3.

    C = F u(F), where u = sum(w N S (1 - exp(-Z)) / Z) over ages and Z = M + S F. The derivatives
    of u follow by recurrence; c3 is approximate. Needs `_gather`, and fills _HALF and _PER.
    """
    u0 = u1 = u2 = zeros()
    for age in range(len(numbers)):  # Two short loops overlap better than one long one.
        z = fma(kept(work, age, _S), f, kept(work, age, _M))
        keep(work, age, _HALF, exp(z * -0.5))
        keep(work, age, _PER, -1 / z)
        prefetch(life.selectivity, (t, age, i))
        prefetch(numbers, (age, i))
    for age in range(len(numbers)):
        s, part = kept(work, age, _S), kept(work, age, _PART)
        half, per = kept(work, age, _HALF), kept(work, age, _PER)
        alive = half * half
        g0 = (alive - 1) * per
        g1 = (alive - g0) * per
        g2 = fma(g1, -2, alive) * per
        u0, u1, u2 = fma(part, g0, u0), fma(part * s, g1, u1), fma(part * s * s, g2, u2)
    u3 = 1.25 * u2 * (u2 / maximum(u1, 1e-300))  # Rough, for a term that is all but nothing.
    return f * u0, u0 - f * u1, fma(f * 0.5, u2, -u1), fma(f * (-1 / 6), u3, 0.5 * u2)


@inlined
def _solve(
    life: Life, t: int, numbers: Array, i: int, wanted: Lanes, work: Array
) -> tuple[Lanes, Lanes, Lanes]:
    """Solve the catch equation for F, up to MAX_F. Returns (f, change, catch); F is f + change.

    `work` is left as at `f`, and `catch` is that at f + change. It falls short of `wanted` where
    MAX_F is not enough. The steps are Halley's, with one term more.
    """
    available, s_total, m_total = _gather(life, t, numbers, i, work)
    f = quadratic_guess(wanted, available, s_total, m_total)
    reach = maximum(s_total / available, 1)  # F may be that of ages which are little fished.
    tolerance = _CATCH_TOLERANCE / (reach * reach * reach)
    change = caught = zeros()
    for _attempt in range(_MOST_STEPS):
        c0, c1, c2, c3 = _catch_curve(life, t, numbers, i, f, work)
        per = 1 / c1
        newton = (wanted - c0) * per
        halley = fma(newton, c2 * per, 1)
        better = f + newton / maximum(fma(newton * newton * per, c3 - c2 * per * c2, halley), 0.2)
        change = maximum(minimum(better, MAX_F), 0.1 * f) - f
        caught = fma(change, fma(change, fma(change, c3, c2), c1), c0)
        # What a step leaves of the catch's relative error is less than its fourth power over F.
        done = change * change * (change * change) <= tolerance * f
        if every(done):
            break
        f = where(done, f, f + change)  # A lane that is done stays, however long others take.
    return f, change, caught


@inlined
def _age(
    life: Life, t: int, numbers: Array, i: int, work: Array, change: Lanes, after: Array
) -> tuple[Lanes, Lanes]:
    """Fill `after` with the survivors N exp(-Z), a year older and summed in the plus group.

    Returns mid-year exploitable biomass, sum(w N S exp(-Z/2)), and next year's spawning biomass
    without the recruits. Z is at the F that `work` holds, plus `change`.
    """
    exploitable = adults = plus = zeros()
    oldest, shift = len(numbers) - 1, change * -0.5
    for age in range(oldest, -1, -1):
        x = kept(work, age, _S) * shift  # So small that a few terms give exp(x).
        half = kept(work, age, _HALF) * fma(x, fma(x, fma(x, 1 / 6, 0.5), 1), 1)
        exploitable = fma(kept(work, age, _PART), half, exploitable)
        survivors = maximum(fma(load(numbers, (age, i)) * half, half, plus), FEWEST_FISH)
        plus = survivors if age == oldest else zeros()
        if age < oldest:
            store(after, (age + 1, i), survivors)
            prefetch(after, (age + 1, i))
            adults = fma(load(life.spawning_weight, (t + 1, age + 1, i)), survivors, adults)
    return exploitable, adults


@inlined
def _recruits(curve: int, slope: Lanes, scale: Lanes, spawners: Lanes) -> Lanes:
    """Expected recruits from a spawning biomass: `Recruitment.recruits`, for Lanes."""
    if curve == BEVERTON_HOLT:
        return slope * spawners * (scale / (scale + spawners))
    if curve == RICKER:
        return slope * spawners * exp(-spawners / scale)
    return slope * minimum(spawners, scale)


@kernel
def step(
    mortality: Array,
    selectivity: Array,
    catch_weight: Array,
    spawning_weight: Array,
    curve: int,
    slope: Array,
    scale: Array,
    luck: Array,
    lag: int,
    t: int,
    numbers: Array,
    after: Array,
    spawners: Array,
    exploitable: Array,
    fell_short: Array,
    intended: Array,
    catch: Array,
    f_out: Array,
) -> None:
    """Fish for year `t` at the F that gives the `intended` catch, then age the stock and recruit.

    With Z = M + S F, the catch is sum(w N S F (1 - exp(-Z)) / Z) over ages. Where MAX_F gives too
    little, `fell_short` is set. Recruits are `luck` x the curve at the spawners `lag` years before
    they enter. Fills `after`, (ages, replicates) like `numbers`; `catch`, `f_out` and mid-year
    `exploitable` biomass, (replicates,); and row t + 1 of `spawners`, modulo its length.
    """
    life = Life(mortality, selectivity, catch_weight, spawning_weight, None)
    parents_row, next_row = (t + 1 - lag) % len(spawners), (t + 1) % len(spawners)
    work = np.empty((len(numbers), _COLUMNS, WIDTH))
    for i in range(0, len(catch), WIDTH):
        wanted = minimum(load(intended, (i,)), 1e200)
        f, change, caught = _solve(life, t, numbers, i, wanted, work)
        # There are more streams than the processor follows by itself.
        prefetch(slope, (i,)), prefetch(scale, (i,)), prefetch(luck, (t, i))
        prefetch(mortality, (t, 0, i)), prefetch(intended, (i,)), prefetch(catch, (i,))
        prefetch(f_out, (i,)), prefetch(exploitable, (i,)), prefetch(spawners, (next_row, i))
        middle, adults = _age(life, t, numbers, i, work, change, after)
        store(f_out, (i,), f + change)
        store(catch, (i,), caught)
        store(exploitable, (i,), middle)
        mark(fell_short, i, caught < wanted * (1 - 10 * _CATCH_TOLERANCE) - 1e-250)

        parents = load(spawners, (parents_row, i)) if lag else adults
        born = _recruits(curve, load(slope, (i,)), load(scale, (i,)), parents) * load(luck, (t, i))
        store(after, (0, i), born)
        store(spawners, (next_row, i), fma(load(spawning_weight, (t + 1, 0, i)), born, adults))


@kernel
def step_through(fixed: Any, numbers: Array, after: Array, state: Any, intended: Array) -> None:
    """`step` through every year of `intended`, (years, replicates), keeping no catch or F.

    `fixed` is `step`'s arguments before `t`, and `state` is (spawners, exploitable, fell_short).
    It is one call because a search ends with many runs of a few replicates.
    """
    catch, f = np.empty(intended.shape[1]), np.empty(intended.shape[1])
    for t in range(len(intended)):
        step(*(fixed + (t, numbers, after) + state + (intended[t], catch, f)))  # noqa: RUF005
        numbers, after = after, numbers


@kernel
def catch_at(life: Life, t: int, numbers: Array, f: Array) -> Array:
    """The catch in year `t` at each `f`, capped at MAX_F, in the stock's unit, (replicates,).

    C = sum(w N S F (1 - exp(-Z)) / Z) over ages, with Z = M + S F and w the catch weight.
    `numbers` is (ages, replicates), at the start of the year.
    """
    catch, work = np.empty(len(f)), np.empty((len(numbers), _COLUMNS, WIDTH))
    for i in range(0, len(f), WIDTH):
        rate = minimum(load(f, (i,)), MAX_F)
        _gather(life, t, numbers, i, work)
        store(catch, (i,), _catch_curve(life, t, numbers, i, rate, work)[0])
    return catch


@kernel
def mean_length(
    life: Life, t: int, numbers: Array, f: Array, length: Array, sd: float, noise: Array, out: Array
) -> None:
    """Fill `out`, (replicates,), with the mean `length` in a sample of year `t`'s catch.

    Each age's share p of the catch in numbers gets a mean-one lognormal error of log variance
    sd^2 / p, so rare ages are the least certain, and the shares are rescaled to sum to 1.
    `length` is (ages, replicates), and `noise` is standard normal, (years, ages, replicates).
    """
    caught = np.empty((len(numbers), WIDTH))
    for i in range(0, len(out), WIDTH):
        rate, total = load(f, (i,)), zeros()
        for age in range(len(numbers)):
            s = load(life.selectivity, (t, age, i))
            z = fma(s, rate, load(life.mortality, (t, age, i)))
            part = load(numbers, (age, i)) * s * where(rate <= 0, 1, (1 - exp(-z)) / z)
            store(caught, (age, 0), part)
            total = total + part
        sampled = summed = zeros()
        for age in range(len(numbers)):
            part = load(caught, (age, 0))
            spread = sd * sqrt(minimum(total / part, 1e30))
            part = part / total * exp(spread * fma(spread, -0.5, load(noise, (t, age, i))))
            sampled, summed = sampled + part, fma(part, load(length, (age, i)), summed)
        store(out, (i,), summed / sampled)


@kernel
def per_recruit(life: Life, f: Array) -> tuple[Array, Array]:
    """Equilibrium yield and spawning biomass per recruit, each (len(f),), in the unit of weight.

    YPR = sum(w l S F (1 - exp(-Z)) / Z) and SPR = sum(spawning weight x l) over ages, where l is
    survivorship with a plus group, w is catch weight and Z = M + S F. Uses `life`'s first year.
    """
    yields, spawners = np.empty(len(f)), np.empty(len(f))
    oldest = life.catch_weight.shape[1] - 1
    for i in range(0, len(f), WIDTH):
        rate, n, caught, mature = load(f, (i,)), zeros() + 1, zeros(), zeros()
        for age in range(oldest + 1):
            at = (0, age, i)
            fishing = load(life.selectivity, at) * rate
            z = fishing + load(life.mortality, at)
            alive = exp(-z)
            if age == oldest:
                n = n / (1 - alive)
            caught = fma(load(life.catch_weight, at) * n, fishing * (1 - alive) / z, caught)
            mature = fma(load(life.spawning_weight, at), n, mature)
            n = n * alive
        store(yields, (i,), caught)
        store(spawners, (i,), mature)
    return yields, spawners


@kernel
def weighted_sum(weights: Array, numbers: Array) -> Array:
    """`weights @ numbers`, (ages,) by (ages, replicates), rounded alike for every replicate."""
    out = np.empty(numbers.shape[1])
    for i in range(0, len(out), WIDTH):
        total = zeros()
        for age in range(len(numbers)):
            total = fma(load(numbers, (age, i)), weights[age], total)
        store(out, (i,), total)
    return out


@kernel
def scatter_selectivity(expected: Array, sd: float, link: float, shocks: Array) -> Array:
    """Selectivity `expected` x exp(sd x), rescaled to a maximum of 1 over ages, in float32.

    x[0] = e[0] and x[a] = link x[a-1] + sqrt(1 - link^2) e[a], for standard normal `shocks` e.
    `shocks` and the result are (years, ages, replicates); `expected` is (ages, replicates).
    """
    out = np.empty(shocks.shape, np.float32)
    years, ages, replicates = shocks.shape
    raw = np.empty((ages, WIDTH))
    for t in range(years):
        for i in range(0, replicates, WIDTH):
            error = top = zeros()
            for age in range(ages):
                fresh = np.sqrt(1 - link * link) if age else 1.0
                error = fma(error, link, fresh * load(shocks, (t, age, i)))
                s = load(expected, (age, i)) * exp(sd * error)
                store(raw, (age, 0), s)
                top = maximum(s, top)
            per = 1 / top
            for age in range(ages):
                store(out, (t, age, i), load(raw, (age, 0)) * per)
    return out
