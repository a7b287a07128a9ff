"""A stock assessment inside the loop: a Schaefer model fitted to what each replicate has seen.

The model is that of fitting/quick_schaefer.py. This file gives it its data, priors and starts.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from mse_core import limits, numbers
from mse_core.arrays import Array
from mse_core.doubts import Doubt, Gravity
from mse_core.fitting import quick_schaefer
from mse_core.fitting.quick_schaefer import (
    CATCH_VARIANCE,
    COST,
    FIRST_Q,
    GROWTH,
    MSY,
    STATUS_VARIANCE,
)
from mse_core.i18n import N_, _
from mse_core.procedures.observed import Observed

FEWEST_VALUES = 4  # Beyond the one that each index spends on its catchability.

_PRIOR_SDS = (1.0, 1.0, 0.25)  # Of ln r, ln MSY and the first ln(B/K).
_PROCESS_SDS = (0.04, 0.1, 0.25)
_STARTS = ((1.0, 0.15), (3.0, 0.9))  # MSY over the mean catch, and the last B/K.
_RUNAWAY = 200.0  # A log parameter beyond it has found no optimum, and would overflow.
_DEEPEST_FALL = 15.0  # In a log index. A simulated stock that is gone would give -709.
_ALL_YEARS = limits.DATA_YEARS + 2 * limits.PROJECTION_YEARS
_Z90 = 1.645
_WIDEST = 2.5  # A fit is poorly determined if its 90% interval reaches this factor either way.


@dataclass(frozen=True)
class Assessment:
    """One value for each replicate; NaN where the fit failed."""

    biomass: Array  # At the start of the year after the newest data.
    bmsy: Array
    fmsy: Array


@dataclass(frozen=True)
class _Fits:
    points: Array  # (attempts, unknowns)
    process_sd: Array  # (attempts,)
    found: Array  # (attempts, 3): what `quick_schaefer.fit` returns.

    def take(self, rows: Array) -> "_Fits":
        return _Fits(self.points[rows], self.process_sd[rows], self.found[rows])

    @property
    def failed(self) -> Array:
        return np.isnan(self.found[:, COST])


@dataclass(frozen=True)
class _Problem:
    catch: Array  # (replicates, years), over the mean catch.
    logs: Array  # (replicates, indices, years)
    weights: Array  # (replicates, indices)
    priors: Array

    def take(self, rows: Array) -> "_Problem":
        return _Problem(self.catch[rows], self.logs[rows], self.weights[rows], self.priors)

    def solve(self, points: Array, process_sd: Array, states_only: bool = False) -> _Fits:
        data = self.catch, self.logs, self.weights
        found = quick_schaefer.fit(points, *data, process_sd, self.priors, states_only)
        return _Fits(points, process_sd, found)

    def carried_on(self, last: _Fits) -> _Fits:
        """From the last fits, with the stock unchanged in the years since."""
        unknowns = FIRST_Q + self.logs.shape[1] + self.catch.shape[1] + 1
        columns = np.minimum(np.arange(unknowns), last.points.shape[1] - 1)
        return self.solve(last.points.take(columns, axis=1), last.process_sd)

    def with_parameters_of(self, fits: _Fits) -> _Fits:
        """The biomass alone, at those fits' r, MSY and q."""
        updated = self.solve(fits.points.copy(), fits.process_sd, states_only=True)
        updated.found[fits.failed] = np.nan
        return updated

    def from_every_start(self) -> Iterator[_Fits]:
        """From a depleted stock and from a healthy one, at each process sd."""
        count, years = self.catch.shape
        values = np.maximum(np.isfinite(self.logs).sum(axis=2), 1)
        for msy, last in _STARTS:
            states = np.linspace(self.priors[0, 2], np.log(last), years + 1)
            log_q = np.nansum(self.logs - states[:-1], axis=2) / values
            first = np.tile([self.priors[0, 0], np.log(msy)], (count, 1))
            points = np.hstack([first, log_q, np.tile(states, (count, 1))])
            for process_sd in _PROCESS_SDS:
                yield self.solve(points.copy(), np.full(count, process_sd))

    def afresh(self) -> _Fits:
        """For each replicate, the start and process sd that the data support best."""
        attempts = self.from_every_start()
        best = next(attempts)
        for fits in attempts:
            # Ties go to the earlier start, so that rounding cannot choose between equal modes.
            is_better = ~fits.failed & (
                best.failed | (fits.found[:, COST] < best.found[:, COST] - 0.01)
            )
            _put(best, is_better, fits.take(is_better))
        return best


def assess(
    data: Observed, likely_r: float, likely_start: float, closed_below: float = 0
) -> Assessment:
    """Biomass, Bmsy = K/2 and Fmsy = r/2 from a fit to each replicate's catches and indices.

    It reads ended indices too. The priors are lognormal: r about `likely_r`, the first B/K about
    `likely_start`, and MSY about the mean catch. The first fit chooses the process sd, and later
    ones carry on from the last. NaN means too few data, or no convergence.

    Each index's newest value moves the biomass, but no parameter until it has a successor. Else one
    very low value could be explained by a larger, less productive stock, and raise the TAC.

    A traced fit gets a Doubt if it fails, or if it is poorly determined and the stock is not surely
    under `closed_below` x Bmsy, where the rest makes no difference.
    """
    catch, logs = _series(data)
    counts = np.isfinite(logs[:, :, 0]).sum(axis=0)
    if np.maximum(counts - 1, 0).sum() < FEWEST_VALUES:
        data.memory.pop("assessment", None)
        data.doubts.append(_failure())
        return Assessment(*np.full((3, data.replicates), np.nan))

    # Fixed at the first catch seen, so that the rule's own catches do not move its prior.
    scale = data.memory.get("assessment scale", np.zeros(data.replicates))
    scale = np.where(scale > 0, scale, np.cumsum(catch, axis=0)[-1] / len(catch))
    data.memory["assessment scale"] = scale
    logs[:, counts < 2] = np.nan  # A lone value has nothing to be compared with.
    earlier = _without_newest(logs).T.copy()
    problem = _Problem(
        (catch / np.where(scale > 0, scale, np.nan)).T.copy(),
        logs.T.copy(),
        quick_schaefer.precisions(earlier),
        np.array([np.log([likely_r, 1.0, likely_start]), _PRIOR_SDS]),
    )
    fits = problem.with_parameters_of(_refit(replace(problem, logs=earlier), data))
    data.memory["assessment"] = fits
    if data.trace is not None:
        data.doubts += [_failure()] if fits.failed[0] else _weak(problem, fits, data, closed_below)
    found = fits.points[:, [GROWTH, MSY, -1]].T
    r, msy, latest = np.exp(np.where(fits.failed | (found > _RUNAWAY).any(axis=0), np.nan, found))
    k = 4 * msy * scale / r
    data.keep_assessment(2 * latest, 2 * latest * msy * scale)
    return Assessment(latest * k, k / 2, r / 2)


def _series(data: Observed) -> tuple[Array, Array]:
    """Catches, (years, replicates), and log indices, since the last gap in the catches."""
    catch, logs = data.catches(_ALL_YEARS), data.log_indices(_ALL_YEARS)
    ended = data.log_ended_indices()
    if ended.size:
        label = N_("Past values read from surveys that have ended")
        data.note(label, np.isfinite(ended).sum(axis=0), tuple(data.record.ended))
        logs = np.hstack([logs, np.repeat(ended[..., None], data.replicates, axis=2)])
    first = np.flatnonzero(np.isnan(catch[:, 0])).max(initial=-1) + 1
    highest = np.fmax.reduce(logs, axis=0, initial=-np.inf)
    return catch[first:], np.maximum(logs, highest - _DEEPEST_FALL)[first:]


def _without_newest(logs: Array) -> Array:
    earlier = logs.copy()
    for index, is_seen in enumerate(np.isfinite(logs[:, :, 0].T)):
        earlier[np.flatnonzero(is_seen)[-1:], index] = np.nan
    return earlier


def _refit(problem: _Problem, data: Observed) -> _Fits:
    last, record = data.memory.get("assessment"), data.record
    if last is None:
        is_shared = data.t < data.lag and record.catch.shape[-1] == record.indices.shape[-1] == 1
        if is_shared:
            return problem.take(np.zeros(1, int)).afresh().take(np.zeros(data.replicates, int))
        return problem.afresh()
    fits = problem.carried_on(last)
    if (failed := fits.failed).any():
        _put(fits, failed, problem.take(failed).afresh())
    return fits


def _put(fits: _Fits, rows: Array, others: _Fits) -> None:
    for name, values in vars(fits).items():
        values[rows] = getattr(others, name)


def _spread(problem: _Problem, fits: _Fits) -> Array:
    """How far ln B/Bmsy and ln(Fmsy B) may be from the first replicate's fit, as two sds.

    Each is the root mean square over every start and process sd, weighted by their evidence.
    """
    first = np.zeros(1, int)
    tried = [
        problem.take(first).carried_on(fits.take(first)),
        *problem.take(first).from_every_start(),
    ]
    tried = [each for each in tried if not each.failed[0]]
    if not tried:
        return np.full(2, np.inf)
    found, points = np.array([t.found[0] for t in tried]), np.array([t.points[0] for t in tried])
    weights = np.exp((found[:, COST].min() - found[:, COST]) / 2)
    apart = points - fits.points[0]
    squares = np.column_stack([apart[:, -1], apart[:, -1] + apart[:, MSY]]) ** 2
    squares += found[:, [STATUS_VARIANCE, CATCH_VARIANCE]]
    return np.sqrt(weights @ squares / weights.sum())


def _weak(problem: _Problem, fits: _Fits, data: Observed, closed_below: float) -> list[Doubt]:
    status_factor, catch_factor = np.exp(_Z90 * _spread(problem, fits))
    status = 2 * np.exp(fits.points[0, -1])
    low, high = status / status_factor, status * status_factor
    data.note(N_("Estimated B/Bmsy"), status)
    data.note(N_("Lower end of its 90% interval"), low)
    data.note(N_("Upper end of its 90% interval"), high)
    if max(status_factor, catch_factor) < _WIDEST or high < closed_below:
        return []
    sentence = _(
        "The data do not settle the assessment behind this TAC. The stock could be from {low} to "
        "{high} times Bmsy, and the catch at Fmsy could be {factor} times higher or lower."
    ).format(
        low=numbers.amount(low, 2),
        high=numbers.amount(high, 2),
        factor=numbers.amount(catch_factor, 2),
    )
    return [Doubt("assessment_weak", Gravity.GRAVE, sentence, _way_out())]


def _failure() -> Doubt:
    sentence = _("The rule's assessment could not be fitted to these data, so it set no TAC.")
    return Doubt("assessment_failed", Gravity.GRAVE, sentence, _way_out())


def _way_out() -> str:
    return _("Check the catches and surveys, or use a rule that follows the surveys directly.")
