"""Would the fit have told the same story a few years ago, as nearly as chance allows?"""

from copy import copy
from dataclasses import dataclass

import numpy as np

from mse_core.arrays import Array
from mse_core.fitting.catch_at_age.model import Estimate
from mse_core.fitting.catch_at_age.support import FEWEST_SURVEY_VALUES
from mse_core.fitting.retrospective import mean_revision

PEELS = 7
BEYOND_CHANCE = 1.645  # Standard deviations, for 5% on each side.
_FEWEST_LEFT = 6  # Years.
_NUDGE = 1e-5


@dataclass(frozen=True)
class Peel:
    """The best fit to the data up to the last of `years`."""

    years: Array
    ssb: Array
    f: Array
    recruits: Array


@dataclass(frozen=True)
class Peels:
    fits: list[Peel]  # The full fit, then each shorter one that settled.
    unsettled: list[int]  # The last years of those that did not.
    rho: dict[str, float]  # Mohn's, of ssb, f and recruits. Empty without a shorter fit.
    drift: float  # The mean of log(shorter / full) spawning biomass in each one's last year.
    chance: float | None  # The sd of `drift` if the model is right, where that can be told.

    @property
    def usual(self) -> tuple[float, float] | None:
        """About where chance would put rho of spawning biomass, 9 times in 10."""
        if self.chance is None:
            return None
        low, high = np.expm1(BEYOND_CHANCE * self.chance * np.array([-1, 1])).tolist()
        return low, high


def peeled(estimate: Estimate, f_ages: slice = slice(None), count: int = PEELS) -> Peels:
    """Refit without the last 1, 2, ... `count` years, with the same weights and shapes.

    F is the mean over `f_ages`. It stops short where too few years or survey values would be left.
    """
    p, years = estimate.model.problem, estimate.model.data.years
    surveyed = np.cumsum(p.total_precision[p.fleets :] > 0, axis=1)
    is_enough = np.maximum(surveyed - 1, 0).sum(axis=0) >= FEWEST_SURVEY_VALUES - 1
    found, unsettled = {len(years): estimate}, []
    for kept in range(len(years) - 1, max(len(years) - count, _FEWEST_LEFT) - 1, -1):
        if not is_enough[kept - 1]:
            break
        if (shorter := _refitted(found[min(found)], kept)).is_settled:
            found[kept] = shorter
        else:
            unsettled.append(int(years[kept - 1]))
    fits = [_peel(each, kept, f_ages) for kept, each in found.items()]
    if len(fits) == 1:
        return Peels(fits, unsettled, {}, 0.0, None)
    revisions = {n: mean_revision([getattr(f, n) for f in fits]) for n in ("ssb", "f", "recruits")}
    rho = {name: value for name, value in revisions.items() if value is not None}
    drift = np.mean([np.log(fit.ssb[-1] / estimate.ssb[len(fit.ssb) - 1]) for fit in fits[1:]])
    return Peels(fits, unsettled, rho, float(drift), _chance(found))


def log_ssb_covariance(estimate: Estimate) -> Array:
    """(years, years), by the delta method."""
    model, free = estimate.model, estimate.model.free
    points = np.repeat(estimate.point[:, None], len(free), axis=1)
    points[free, np.arange(len(free))] += _NUDGE
    slopes = np.log(model.course(points).ssb / estimate.ssb[:, None]) / _NUDGE
    values, vectors = np.linalg.eigh(estimate.curvature)
    scaled = slopes @ vectors / np.sqrt(np.maximum(values, 1e-3))
    return scaled @ scaled.T


def _refitted(longer: Estimate, kept: int) -> Estimate:
    """To the data of the first `kept` years.

    The later years stay in the model without their data, so a survey or a block that only they
    have needs no special care. A faint prior holds what is then left open.
    """
    model, p = copy(longer.model), longer.model.problem
    is_kept, last = np.arange(len(model.data.years)) < kept, model.data.years[kept - 1]
    places = model.layout.places.items()
    later = [at for key, at in places if key[0] in ("f", "year class") and key[-1] > last]
    means, precisions = p.prior_mean.copy(), p.prior_precision.copy()
    for held, precision in ((precisions == 0, 1e-3), (p.level[: p.fleets, kept:], 1.0)):
        means[held], precisions[held] = longer.point[held], precision
    is_later = np.isin(p.pairs, later).any(axis=1)
    model.problem = p._replace(
        total_precision=p.total_precision * is_kept,
        sample=p.sample * is_kept[:, None],
        prior_mean=means,
        prior_precision=precisions,
        pair_precision=p.pair_precision * ~is_later,
    )
    return model.solve(longer.point)


def _peel(estimate: Estimate, kept: int, f_ages: slice) -> Peel:
    course = estimate.course
    series = estimate.ssb, course.f[:, f_ages, 0].mean(axis=1), course.numbers[:, 0, 0]
    return Peel(estimate.model.data.years[:kept], *(values[:kept] for values in series))


def _chance(fits: dict[int, Estimate]) -> float | None:
    """If the model is right, a revision's variance is the fall in the estimate's (Hausman 1978).

    Two revisions share what was learnt after the later of them. `fits` are by their count of
    years, the longest first.
    """
    last = np.array([*fits][1:]) - 1
    full, *shorter = (log_ssb_covariance(fit)[np.ix_(last, last)] for fit in fits.values())
    rows = [(each - full)[at, at:] for at, each in enumerate(shorter)]
    variance = sum(2 * row.sum() - row[0] for row in rows)
    return float(np.sqrt(variance) / len(last)) if variance > 0 else None
