"""The age-structured equations for any groups and steps, for WIDTH replicates at a time.

`life` is a Life with a Detail, and `numbers` is (cells, replicates) on 1 January. In a step, a cell
of N fish loses N S F (1 - exp(-Z)) / Z to fishing and keeps N exp(-Z), where Z = M + S F. Under
Pope's approximation it loses N S F exp(-M/2) and keeps N (1 - S F) exp(-M).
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
    log,
    maximum,
    minimum,
    store,
    where,
    zeros,
)
from mse_core.models.age.kernels import MAX_F, quadratic_guess

DEAD, LANDED, FLEETS = range(3)  # The rows of what `fish` tallies; FLEETS is the first fleet's.
MOST_TAKEN = 0.99  # Of any row's fish in one step, under Pope's approximation.

_S, _M, _PART, _COLUMNS = range(4)  # Of `work`, a scratch array by row.
_TOLERANCE = 1e-7
_MOST_STEPS = 60


@inlined
def _at(values: Array, t: int, row: int, i: int) -> Lanes:
    """Year `t`'s values, or the last year's if they end before it."""
    return load(values, (min(t, len(values) - 1), row, i))


@inlined
def _highest_f(life: Any, t: int, rows: int, i: int) -> Lanes:
    """MAX_F or, under Pope's approximation, what takes MOST_TAKEN of the row most selected."""
    most = zeros() + MOST_TAKEN / MAX_F
    if life.detail.is_pope:
        for row in range(rows):
            most = maximum(_at(life.selectivity, t, row, i), most)
    return MOST_TAKEN / most


@inlined
def _fishing(s: Lanes, f: Lanes, is_pope: bool) -> Lanes:
    """Fishing mortality over a step."""
    return -log(1 - s * f) if is_pope else s * f


@inlined
def _gather(
    life: Any, t: int, numbers: Array, i: int, wanted: Lanes, work: Array
) -> tuple[Lanes, Lanes]:
    """An approximate F for the catch `wanted`, and the highest yearly selectivity of any cell.

    Fills _S, _M and _PART, which is w N S. A step's fish have met all the mortality of earlier
    steps and on average half of its own, as if the year had twice that.
    """
    cells, detail = len(numbers), life.detail
    available = s_total = m_total = reach = zeros()
    for cell in range(cells):
        n, s_gone, m_gone = load(numbers, (cell, i)), zeros(), zeros()
        for row in range(cell, len(work), cells):
            s, m = _at(life.selectivity, t, row, i), _at(life.mortality, t, row, i)
            part = _at(life.catch_weight, t, row, i) * n * s
            if detail.counts_landings:
                part = part * _at(detail.landed, t, row, i)
            keep(work, row, _S, s)
            keep(work, row, _M, m)
            keep(work, row, _PART, part)
            available = available + part
            s_total = fma(part, fma(s_gone, 2, zeros() if detail.is_pope else s), s_total)
            m_total = fma(part, fma(m_gone, 2, m), m_total)
            s_gone, m_gone = s_gone + s, m_gone + m
        reach = maximum(s_gone, reach)
    return quadratic_guess(wanted, maximum(available, 1e-300), s_total, m_total), reach


@inlined
def _catch_curve(cells: int, is_pope: bool, f: Lanes, work: Array) -> tuple[Lanes, Lanes, Lanes]:
    """u, -u' and u'' at `f`, where the catch is F u(F). Needs `_gather`.

    u = sum(w N S E g) over rows. E is survival to the start of the step, and g is
    (1 - exp(-Z)) / Z or, under Pope's approximation, exp(-M/2).
    """
    u0 = u1 = u2 = zeros()
    for cell in range(cells):
        left, fall, bend = zeros() + 1, zeros(), zeros()  # E, -(log E)' and -(log E)''.
        for row in range(cell, len(work), cells):
            s, part = kept(work, row, _S), kept(work, row, _PART) * left
            m = kept(work, row, _M)
            z = m * 0.5 if is_pope else fma(s, f, m)
            alive, per = exp(-z), 1 / (1 - s * f if is_pope else -z)
            if is_pope:
                g0 = alive
                d1, d2 = fall * g0, (fall * fall - bend) * g0
                left, fall = left * alive * alive * (1 - s * f), fma(s, per, fall)
                bend = fma(s * per, s * per, bend)
            else:
                g0 = (alive - 1) * per
                g1 = (alive - g0) * per
                d1 = fma(fall, g0, s * g1)
                d2 = fma(fall, fma(s, g1, d1), s * s * fma(g1, -2, alive) * per)
                left, fall = left * alive, fall + s
            u0, u1, u2 = fma(part, g0, u0), fma(part, d1, u1), fma(part, d2, u2)
    return u0, u1, u2


@kernel
def solve(life: Any, t: int, numbers: Array, intended: Array) -> Array:
    """The least F that gives each `intended` catch in year `t`, or else one where it peaks.

    With several steps the catch can fall as F rises, when fish are killed before they have grown.
    So Halley's steps are kept within a bracket, which is halved where they would leave it.
    """
    out = np.empty(len(intended))
    work = np.empty((len(numbers) * len(life.detail.steps), _COLUMNS, WIDTH))
    for i in range(0, len(out), WIDTH):
        wanted = minimum(load(intended, (i,)), 1e200)
        f, reach = _gather(life, t, numbers, i, wanted, work)
        top = _highest_f(life, t, len(work), i)
        f, low, high, found = minimum(f, top), zeros(), top, zeros()
        for _attempt in range(_MOST_STEPS):
            u0, u1, u2 = _catch_curve(len(numbers), life.detail.is_pope, f, work)
            c0, c1, c2 = f * u0, u0 - f * u1, fma(f * 0.5, u2, -u1)
            is_over = (c0 >= wanted) | (c1 <= 0)
            below, above = where(is_over, low, f), where(is_over, f, high)
            newton, bend = (wanted - c0) / c1, c2 / c1
            better = minimum(f + newton / maximum(fma(newton, bend, 1), 0.2), top)
            is_inside = (better >= below) & (better <= above) & (-c1 < 0)
            found = where(is_inside, better, (below + above) * 0.5)
            # Halley's step leaves an error of its cube x (bend^2 - c3/c1), and c3/c1 < S^2/6.
            change = abs(found - f)
            spread = change * maximum(abs(bend), 0.4 * reach)
            done = where(is_inside, spread * spread * change, change) <= _TOLERANCE * f
            if every(done):
                break
            # A lane that is done stays, however long others take.
            f, low, high = where(done, f, found), where(done, low, below), where(done, high, above)
        store(out, (i,), found)
    return out


@kernel
def fish(life: Any, t: int, numbers: Array, f: Array, after: Array, tallies: Array) -> None:
    """Fish for year `t` at each `f`, which is lowered in place where it is above the highest.

    Fills `after` with each cell's survivors, not yet aged. Fills `tallies`, (2 or more,
    replicates), with the weights DEAD and LANDED, then the dead catch of as many FLEETS as fit.
    """
    cells, detail = len(numbers), life.detail
    rows = cells * len(detail.steps)
    shares = detail.fleet_share[min(t, len(detail.fleet_share) - 1)]
    work = np.empty((rows, 1, WIDTH))
    for i in range(0, len(f), WIDTH):
        rate = minimum(load(f, (i,)), _highest_f(life, t, rows, i))
        store(f, (i,), rate)
        dead = landed = zeros()
        for cell in range(cells):
            n = load(numbers, (cell, i))
            for row in range(cell, rows, cells):
                fishing, m = _at(life.selectivity, t, row, i) * rate, _at(life.mortality, t, row, i)
                z = m * 0.5 if detail.is_pope else m + fishing
                alive = exp(-z)
                share = fishing * (alive if detail.is_pope else (1 - alive) / z)
                killed = n * share * _at(life.catch_weight, t, row, i)
                keep(work, row, 0, killed)
                dead, landed = dead + killed, fma(killed, _at(detail.landed, t, row, i), landed)
                n = n * (alive * alive * (1 - fishing) if detail.is_pope else alive)
            store(after, (cell, i), n)
        store(tallies, (DEAD, i), dead)
        store(tallies, (LANDED, i), landed)
        for fleet in range(len(tallies) - FLEETS):
            total = zeros()
            for row in range(rows):
                total = fma(kept(work, row, 0), shares[fleet, row], total)
            store(tallies, (FLEETS + fleet, i), total)


@kernel
def grow_older(
    life: Any, t: int, survivors: Array, deviations: Array, least: float, out: Array
) -> None:
    """Fill `out` with year `t`'s `survivors` a year older, at least `least`, and no recruits.

    Each cell is multiplied by its survival `deviations`, (years, cells, replicates).
    """
    ages = len(out) // len(life.detail.entry_step)
    for cell in range(len(out)):
        age = cell % ages
        for i in range(0, out.shape[1], WIDTH):
            n = zeros()
            if age:
                n = load(survivors, (cell - 1, i))
                if age == ages - 1 and life.detail.has_plus_group:
                    n = n + load(survivors, (cell, i))
                n = maximum(n * _at(deviations, t, cell, i), least)
            store(out, (cell, i), n)


@kernel
def alive_at(life: Any, t: int, numbers: Array, f: Array, weights: Array, moment: Any) -> Array:
    """sum(weight N exp(-sum(a F + b M))) over cells, at a moment of year `t`, (replicates,).

    `weights` is (years, cells, replicates). `moment` is (a, b, steps): the shares of each row's
    F and M that have passed, each (years, rows, replicates), and how many steps have begun.
    """
    f_gone, m_gone, steps = moment
    out, cells = np.empty(len(f)), len(numbers)
    for i in range(0, len(f), WIDTH):
        rate = minimum(load(f, (i,)), _highest_f(life, t, cells * len(life.detail.steps), i))
        total = zeros()
        for cell in range(cells):
            n, z = load(numbers, (cell, i)), zeros()
            for row in range(cell, steps * cells, cells):
                fishing = _fishing(_at(life.selectivity, t, row, i), rate, life.detail.is_pope)
                z = fma(fishing, _at(f_gone, t, row, i), z)
                z = fma(_at(life.mortality, t, row, i), _at(m_gone, t, row, i), z)
            total = fma(_at(weights, t, cell, i), n * exp(-z) if steps else n, total)
        store(out, (i,), total)
    return out


@kernel
def steady_numbers(life: Any, f: Array) -> Array:
    """Numbers on 1 January for each recruit, (cells, len(f)), after years of `life`'s first."""
    cells, detail = life.spawning_weight.shape[1], life.detail
    rows, ages = cells * len(detail.steps), cells // len(detail.entry_step)
    out = np.empty((cells, len(f)))
    for i in range(0, len(f), WIDTH):
        rate, n = minimum(load(f, (i,)), _highest_f(life, 0, rows, i)), zeros()
        for cell in range(cells):
            z = zeros()
            for row in range(cell, rows, cells):
                fishing = _fishing(_at(life.selectivity, 0, row, i), rate, detail.is_pope)
                z = z + fishing + _at(life.mortality, 0, row, i)
            alive = exp(-z)
            if cell % ages == 0:
                n = _at(detail.recruit_share, 0, cell // ages, i)
            elif cell % ages == ages - 1 and detail.has_plus_group:
                n = n / (1 - alive)
            store(out, (cell, i), n)
            n = n * alive
    return out
