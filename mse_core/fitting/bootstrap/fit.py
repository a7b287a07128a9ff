"""A production model fitted by least squares, with a bootstrap for its uncertainty, as in ASPIC."""

import time
from dataclasses import replace
from typing import Any, Literal

import numpy as np
from pydantic import Field, field_validator

from mse_core.arrays import Array
from mse_core.errors import InputError, look_up
from mse_core.fitting.bootstrap.checks import check_data, doubts
from mse_core.fitting.bootstrap.dynamics import fish, mean_path
from mse_core.fitting.draws import Draws
from mse_core.fitting.least_squares import Problem, Solution
from mse_core.i18n import _
from mse_core.progress import Progress, silent
from mse_core.settings import Interval, Settings
from mse_core.stocks.series import Series
from mse_core.stocks.zeros import above_zero

_SEARCH_POINTS = 4096
_SEARCH_STARTS = 128
_MOST_OPTIMA = 3
_MOST_STEPS = 1000
_BATCH = 250  # Refits between reports of progress.


class IndexUse(Settings):
    first_year: int | None = None
    last_year: int | None = None
    weight: float = Field(1.0, gt=0)  # Of each of its squared residuals.

    def values(self, years: Array, index: Array) -> Array:
        """The index, with NaN outside the chosen years."""
        kept = (years >= (self.first_year or years[0])) & (years <= (self.last_year or years[-1]))
        return np.where(kept, index, np.nan)


class BootstrapFit(Settings):
    """Each parameter is a pair of bounds, or one number that fixes it."""

    method: Literal["bootstrap"] = "bootstrap"
    msy: Interval | None = None  # By default, from 0.01 to 10 times the largest catch.
    k: Interval | None = None  # By default, from 1 to 1,000 times the largest catch.
    first_depletion: Interval = (0.1, 1.5)  # B1/K
    indices: dict[str, IndexUse] = Field(default_factory=dict)  # By default, all of them.
    resamples: int = Field(1000, ge=10, le=20_000)

    @field_validator("msy", "k", "first_depletion", mode="before")
    @classmethod
    def _fixed_as_bounds(cls, value: Any) -> Any:
        return (value, value) if isinstance(value, int | float) else value

    @field_validator("msy", "k", "first_depletion")
    @classmethod
    def _in_order(cls, bounds: Interval | None) -> Interval | None:
        if bounds and not 0 < bounds[0] <= bounds[1]:
            raise InputError(_("give a number above 0, or two of them with the lower first."))
        return bounds

    @field_validator("indices", mode="before")
    @classmethod
    def _names_alone(cls, value: Any) -> Any:
        is_names = isinstance(value, list | tuple) and all(isinstance(n, str) for n in value)
        return {name: {} for name in value} if is_names else value

    def run(self, series: Series, seed: int = 1, progress: Progress = silent) -> Draws:
        """One draw for each refit to resampled residuals, with the best fit as their `estimate`."""
        began = time.perf_counter()
        names, observed, problem = self.prepare(series)
        progress(0.0, _("Searching for the best fit"))
        optima = search(problem)
        best = _draws(series, names, observed, problem, optima.theta[:, :1])
        samples = resample(problem, optima.theta[:, :1], self.resamples, seed)
        parts = []
        for first in range(0, self.resamples, _BATCH):
            progress(0.1 + 0.9 * first / self.resamples, _("Refitting to resampled data"))
            batch = np.ascontiguousarray(samples[..., first : first + _BATCH])
            parts.append(refit(replace(problem, log_indices=batch), optima))
        refits = Solution(*map(np.hstack, zip(*(vars(p).values() for p in parts), strict=True)))
        draws = _draws(series, names, observed, replace(problem, log_indices=samples), refits.theta)
        return replace(
            draws,
            estimate={name: float(values[0]) for name, values in best.parameters().items()},
            warnings=doubts(problem, optima, refits, draws),
            seconds=time.perf_counter() - began,
        )

    def prepare(self, series: Series) -> tuple[tuple[str, ...], Array, Problem]:
        """The indices' names, their values as (years, indices), and the sum to be minimised."""
        uses = self.indices or dict.fromkeys(series.indices, IndexUse())
        chosen = {
            name: use.values(series.years, look_up(_("index"), name, series.indices))
            for name, use in uses.items()
        }
        check_data(series, chosen)
        observed = above_zero(np.column_stack(list(chosen.values())))
        catch, top = np.array(series.catch, float), series.catch.max()
        bounds = self.msy or (top / 100, 10 * top), self.k or (top, 1000 * top)
        low, high = np.log([*bounds, self.first_depletion]).T.copy()
        weights = np.array([use.weight for use in uses.values()])
        problem = Problem(
            lambda theta, _sets: mean_path(theta, catch),
            np.log(observed)[..., None],
            weights / weights.mean(),
            low,
            high,
        )
        return tuple(chosen), observed, problem


def search(problem: Problem) -> Solution:
    """Up to three distinct optima within the bounds, best first. No random numbers are used.

    It scores 4,096 evenly spread points, and runs Levenberg-Marquardt from about 128 of them.
    Optima are distinct if some log parameter differs by more than 0.05.
    """
    # Multiples of these three numbers fill a cube evenly (the R3 sequence).
    spread = (1.2207440846 ** -np.arange(1.0, 4)[:, None] * np.arange(_SEARCH_POINTS)) % 1
    points = problem.high[:, None] - spread * (problem.high - problem.low)[:, None]
    misfit = problem.misfit(points, np.zeros(_SEARCH_POINTS, int))
    ranked = np.argsort(misfit)[: np.isfinite(misfit).sum()]
    if not len(ranked):
        raise InputError(_("No stock within the bounds could supply the catches. Raise MSY or K."))
    # The best points crowd into one valley, so as many again come from all over.
    starts = np.union1d(
        ranked[: _SEARCH_STARTS // 2], ranked[:: 2 * len(ranked) // _SEARCH_STARTS + 1]
    )
    found = problem.solve(points[:, starts], np.zeros(len(starts), int), _MOST_STEPS)
    kept: list[int] = []
    for i in np.argsort(found.misfit * np.where(found.converged, 1, 1 + 1e-6)):
        is_new = all(np.abs(found.theta[:, i] - found.theta[:, j]).max() > 0.05 for j in kept)
        if not kept or (is_new and found.converged[i] and len(kept) < _MOST_OPTIMA):
            kept.append(i)
    return Solution(found.theta[:, kept], found.misfit[kept], found.converged[kept])


def resample(problem: Problem, best: Array, count: int, seed: int) -> Array:
    """Bootstrap log indices, (years, indices, count), around the fit at `best`, (3, 1).

    Each index draws from its own residuals with replacement. They are enlarged by
    sqrt(n / (n - p)), for n values in all and p fitted parameters, the q's included.
    """
    logs = problem.log_indices
    residuals = _residuals(problem, best)[1]
    fitted, inflated = logs - residuals, residuals[..., 0] * _inflation(problem)
    # One row of picks for each resample, so that fewer resamples are the first ones of more.
    picks = np.random.default_rng(seed).random((count, *logs.shape[:2])).T
    samples = np.repeat(fitted, count, axis=2)
    for index, own in enumerate(inflated.T):
        pool = own[~np.isnan(own)]
        samples[:, index] += pool[(picks[index] * len(pool)).astype(int)]
    return samples


def refit(problem: Problem, optima: Solution) -> Solution:
    """The best fit to each of the problem's data sets.

    Each starts from every optimum whose misfit is within a factor exp(20 / n) of the best, for n
    index values, since resampling can change which is best.
    """
    count, total = problem.log_indices.shape[-1], np.isfinite(problem.log_indices[..., 0]).sum()
    rivals = optima.theta[:, optima.misfit <= optima.misfit[0] * np.exp(20 / total) + 1e-12]
    sets = np.tile(np.arange(count), rivals.shape[1])
    found = problem.solve(np.repeat(rivals, count, axis=1), sets, _MOST_STEPS)
    return found.best_of(rivals.shape[1])


def _residuals(problem: Problem, theta: Array) -> tuple[Array, Array]:
    """Log q, (indices, fits), and the log residuals, (years, indices, fits)."""
    mean = problem.model(theta.copy(), np.arange(theta.shape[1]))[0] * np.exp(theta[1])
    ratios = problem.log_indices - np.log(mean)[:, None]
    log_q = np.nanmean(ratios, axis=0)
    return log_q, ratios - log_q


def _inflation(problem: Problem) -> float:
    """Residuals are smaller than the errors behind them, the more so the more is estimated."""
    count = np.isfinite(problem.log_indices[..., 0]).sum()
    return np.sqrt(count / (count - len(problem.weights) - (problem.low < problem.high).sum()))


def _draws(
    series: Series, names: tuple[str, ...], observed: Array, problem: Problem, theta: Array
) -> Draws:
    msy, k, first = np.exp(theta)
    r, p, f = 4 * msy / k, [first.copy()], []
    for catch in series.catch:
        rate, _mean, after = fish(p[-1], r, catch / k)
        f.append(rate)
        p.append(after)
    biomass = (np.array(p) * k)[:, None]
    log_q, residuals = _residuals(problem, theta)
    return Draws(
        last_year=int(series.years[-1]),
        catch=series.catch[:, None],
        f=np.array(f),
        biomass=biomass[:-1],
        next_biomass=biomass[-1],
        first_depletion=first[None],
        r=r,
        k=k[None],
        shape=np.full_like(r, 2),
        process_sd=np.zeros_like(r),
        index_names=names,
        index_areas=np.ones((len(names), 1)),
        observed=observed,
        q=np.exp(log_q),
        sd=np.sqrt(np.nanmean(residuals**2, axis=0)) * _inflation(problem),
    )
