"""A state-space Schaefer model, fitted at its posterior mode in microseconds.

With P = B/K, K = 4 MSY / r, and normal errors e and v:

    P[t+1] + C[t]/K = G(P[t]) exp(e[t])        ln I[t] = ln q + ln P[t] + v[t]

G(P) is P + r P (1 - P) up to K, and P / (1 + r (P - 1)) above it. The catch stands on the left so
that no trial stock is too small to supply it. Every year's ln P is an unknown beside ln r, ln MSY
and each ln q. Each meets only its neighbours, so a Gauss-Newton step is one pass each way.
"""

import numpy as np

from mse_core.arrays import Array
from mse_core.compute.compiled import inlined, kernel

# A point holds ln r, ln MSY and each index's ln q, and then each year's ln P.
GROWTH, MSY, FIRST_Q = 0, 1, 2
# What `fit` tells of each attempt. The variances are of ln P and ln(MSY P) in the last year.
COST, STATUS_VARIANCE, CATCH_VARIANCE = range(3)

# The fall in chi-squared that a further step could still bring. The states alone are settled more
# finely, so that the last biomass follows even a small change in the newest value.
_TOLERANCE, _STATES_TOLERANCE = 1e-5, 1e-10
_MOST_STEPS = 300
_LONGEST_STEP = 1.5
# A second prior keeps r under 1. Past that, a smaller stock this year gives a larger one next.
_STEEP_FROM, _STEEP_SD = float(np.log(0.95)), 0.02
_OUTLIER = 2.0  # Sds past which an index's pull stops growing (Huber's loss).
_MOST_VARIANCE = 0.5  # That one value can add, so that a zero does not discredit its index.
_USUAL_SD, _USUAL_COUNT = 0.25, 3  # An index's error, and how many values that guess is worth.


@kernel
def fit(
    points: Array,
    catch: Array,
    logs: Array,
    weights: Array,
    process_sd: Array,
    priors: Array,
    states_only: bool,
) -> Array:
    """Move each row of `points` to the nearest mode. Returns (attempts, 3), NaN for a failure.

    `catch` is (attempts, years), in MSY's unit. `logs` is (attempts, indices, years), NaN where
    missing, and `weights` is their `precisions`. `priors` is the means and then the sds of ln r,
    ln MSY and the first ln P. The COST is -2 ln of the evidence for that mode and `process_sd`, by
    Laplace's approximation. With `states_only`, r, MSY and each q stay as they are, and a success
    returns zeros.
    """
    attempts, indices, years = logs.shape
    shared = FIRST_Q + indices
    found = np.full((attempts, 3), np.nan)
    chain, border = np.empty((years + 1, 2)), np.empty((years + 1, shared + 1))
    corner = np.empty((shared, shared + 1))
    trial, step = np.empty(points.shape[1]), np.empty(points.shape[1])
    for i in range(attempts):
        point, best, share, promised = points[i], np.inf, 0.0, 0.0
        step[:] = 0
        for _step in range(_MOST_STEPS):
            for j in range(len(point)):
                trial[j] = point[j] + share * step[j]
            misfit = _equations(
                trial,
                catch[i],
                logs[i],
                weights[i],
                process_sd[i],
                priors,
                chain,
                border,
                corner,
            )
            if not misfit <= best - 0.3 * share * promised:
                share /= 2
                continue
            point[:], best = trial, misfit
            promised = _solve(chain, border, corner, step, 0 if states_only else shared)
            if promised < (_STATES_TOLERANCE if states_only else _TOLERANCE):
                if states_only:
                    point += step
                    found[i] = 0
                else:
                    _describe(chain, border, corner, found[i])
                    found[i, COST] += misfit + _log_variances(point, catch[i], process_sd[i])
                break
            longest = 0.0
            for change in step:
                longest = max(longest, abs(change))
            share = min(1.0, _LONGEST_STEP / longest)
    return found


@kernel
def precisions(logs: Array) -> Array:
    """One over the variance of each index's error, (attempts, indices)."""
    found = np.empty(logs.shape[:2])
    for i, index in np.ndindex(found.shape):
        found[i, index] = 1 / _error_variance(logs[i, index])
    return found


@inlined
def _error_variance(logs: Array) -> float:
    """Of one log index, (years,), from how far each value lies off the line between its neighbours.

    It does not depend on the fit, so no fit can explain an index away by calling it noisy.
    """
    total, count, before, middle = _USUAL_COUNT * _USUAL_SD**2, _USUAL_COUNT, -1, -1
    for after in range(len(logs)):
        if not np.isnan(logs[after]):
            if before >= 0:
                w = (middle - before) / (after - before)
                gap = logs[middle] - (1 - w) * logs[before] - w * logs[after]
                total += min(gap**2 / (1 + w**2 + (1 - w) ** 2), _MOST_VARIANCE)
                count += 1
            before, middle = middle, after
    return total / count


@inlined
def _equations(
    point: Array,
    catch: Array,
    logs: Array,
    weights: Array,
    process_sd: float,
    priors: Array,
    chain: Array,
    border: Array,
    corner: Array,
) -> float:
    """Chi-squared at `point`, having filled in the normal equations J'J step = -J'e.

    `chain` is each ln P's diagonal term and its term with the next. `border` is its terms with the
    shared unknowns, and `corner` is theirs with one another. Their last columns are -J'e.
    """
    shared = len(corner)
    states, r, weight = point[shared:], np.exp(point[GROWTH]), 1 / process_sd**2
    over_k = r / (4 * np.exp(point[MSY]))
    chain[:], border[:], corner[:] = 0, 0, 0
    misfit = (states[0] - priors[0, 2]) ** 2 / priors[1, 2] ** 2
    chain[0, 0] = 1 / priors[1, 2] ** 2
    border[0, shared] = (priors[0, 2] - states[0]) * chain[0, 0]
    rr = rm = mm = re = me = 0.0
    p = np.exp(states[0])
    for t in range(len(catch)):
        after, taken = np.exp(states[t + 1]), catch[t] * over_k
        damping = 1 / (1 + r * abs(1 - p))
        e = np.log((after + taken) / p * (damping if p < 1 else 1 / damping))
        by_msy = -taken / (after + taken)
        by_r, by_now, by_next = -by_msy - r * (1 - p) * damping, r * p * damping - 1, 1 + by_msy
        misfit += weight * e * e
        chain[t, 0] += weight * by_now**2
        chain[t, 1] = weight * by_now * by_next
        chain[t + 1, 0] = weight * by_next**2
        for row, by_state in ((t, weight * by_now), (t + 1, weight * by_next)):
            border[row, GROWTH] += by_state * by_r
            border[row, MSY] += by_state * by_msy
            border[row, shared] -= by_state * e
        rr, rm, mm = rr + by_r**2, rm + by_r * by_msy, mm + by_msy**2
        re, me, p = re + by_r * e, me + by_msy * e, after
    # No survey holds the last P above 0, so its density's term 2 ln(1 + C/B) has to.
    fished = catch[-1] * over_k / (p + catch[-1] * over_k)
    bend = fished * (1 - fished)
    misfit -= 2 * np.log1p(-fished)
    chain[-1, 0] += bend
    border[-1, GROWTH] -= bend
    border[-1, MSY] += bend
    border[-1, shared] += fished
    corner[GROWTH, GROWTH], corner[GROWTH, shared] = weight * rr + bend, -weight * re - fished
    corner[MSY, MSY], corner[MSY, shared] = weight * mm + bend, fished - weight * me
    corner[GROWTH, MSY] = weight * rm - bend
    for j in (GROWTH, MSY):
        misfit += _pull(corner, j, point[j] - priors[0, j], priors[1, j])
    if point[GROWTH] > _STEEP_FROM:
        misfit += _pull(corner, GROWTH, point[GROWTH] - _STEEP_FROM, _STEEP_SD)
    for index in range(len(weights)):
        q, edge = FIRST_Q + index, _OUTLIER / np.sqrt(weights[index])
        corner[q, q] = 1e-12  # For an index with no values yet.
        for t in range(len(catch)):
            v = logs[index, t] - point[q] - states[t]
            if not np.isnan(v):
                inside = min(abs(v), edge)
                misfit += weights[index] * inside * (2 * abs(v) - inside)
                w = weights[index] * edge / max(abs(v), edge)
                corner[q, q] += w
                corner[q, shared] += w * v
                chain[t, 0] += w
                border[t, q] = w
                border[t, shared] += w * v
    return float(misfit)


@inlined
def _pull(corner: Array, j: int, gap: float, sd: float) -> float:
    """Add a normal prior on shared unknown `j`, now `gap` above it. Returns its chi-squared."""
    corner[j, j] += 1 / sd**2
    corner[j, -1] -= gap / sd**2
    return (gap / sd) ** 2


@inlined
def _solve(chain: Array, border: Array, corner: Array, step: Array, free: int) -> float:
    """Fill `step` by Gaussian elimination, in place. Returns the promised fall in chi-squared.

    `free` is how many of the shared unknowns may move: all, or none.
    """
    shared, promised = len(corner), 0.0
    for t in range(len(chain)):
        over = 1 / chain[t, 0]
        promised += border[t, shared] ** 2 * over
        for j in range(free):
            factor = border[t, j] * over
            if factor != 0:
                for k in range(j, shared + 1):
                    corner[j, k] -= factor * border[t, k]
        if t + 1 < len(chain):
            factor = chain[t, 1] * over
            chain[t + 1, 0] -= factor * chain[t, 1]
            for k in range(shared - free, shared + 1):
                border[t + 1, k] -= factor * border[t, k]
    for j in range(free):
        promised += corner[j, shared] ** 2 / corner[j, j]
        for row in range(j + 1, shared):
            for k in range(row, shared + 1):
                corner[row, k] -= corner[j, row] / corner[j, j] * corner[j, k]
    for j in range(free - 1, -1, -1):
        rest = corner[j, shared]
        for k in range(j + 1, shared):
            rest -= corner[j, k] * step[k]
        step[j] = rest / corner[j, j]
    later = 0.0
    for t in range(len(chain) - 1, -1, -1):
        rest = border[t, shared]
        for k in range(free):
            rest -= border[t, k] * step[k]
        step[shared + t] = later = (rest - chain[t, 1] * later) / chain[t, 0]
    return promised


@inlined
def _describe(chain: Array, border: Array, corner: Array, found: Array) -> None:
    """From the eliminated equations: ln det J'J as the COST, and the two variances."""
    shared = len(corner)
    found[COST] = np.log(chain[:, 0]).sum() + np.log(np.diag(corner)).sum()
    for place, msy in ((STATUS_VARIANCE, 0.0), (CATCH_VARIANCE, 1.0)):
        rest = -border[-1, :shared] / chain[-1, 0]
        rest[MSY] += msy
        found[place] = 1 / chain[-1, 0]
        for j in range(shared):
            found[place] += rest[j] ** 2 / corner[j, j]
            for k in range(j + 1, shared):
                rest[k] -= rest[j] * corner[j, k] / corner[j, j]


@inlined
def _log_variances(point: Array, catch: Array, process_sd: float) -> float:
    """The sum over years of ln of the variance that process error gives ln P[t+1].

    The last year's factor for the catch is in the chi-squared already.
    """
    over_k, total = np.exp(point[GROWTH] - point[MSY]) / 4, len(catch) * np.log(process_sd)
    for t, state in enumerate(point[-len(catch) : -1]):
        total += np.log1p(catch[t] * over_k * np.exp(-state))
    return float(2 * total)
