"""Searching from several starts, since the cost has local minima."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from mse_core.arrays import Array
from mse_core.fitting.catch_at_age.dynamics import NUMBERS, UNFISHED_RECRUITS
from mse_core.fitting.catch_at_age.model import Estimate, Model

_RATES = (0.5, 0.1, 1.2)  # Of F in a year of average catch.
_SHIFTS = (0.0, -1.0, 1.0)  # Of each logistic curve's middle, in its prior's sds / 3.
_LOOSE = 0.3**-2  # A precise catch makes a narrow, curved valley, so it is tightened last.
_SAME = 0.01


def starts(model: Model) -> Iterator[Array]:
    """Steady recruits that give the mean catch, with F in step with each year's."""
    p, layout = model.problem, model.layout
    ages, is_seen = len(model.data.ages), p.total_precision > 0
    catch = np.where(is_seen, np.exp(p.log_total), np.nan)[: p.fleets]
    catch = np.where(np.isnan(catch), np.nanmean(catch, axis=1, keepdims=True), catch)
    middles = [place for key, place in layout.places.items() if key[0] == "middle"]
    classes = np.s_[NUMBERS : NUMBERS + ages - 1 + len(model.data.years)]
    for shift, rate in product(_SHIFTS if middles else _SHIFTS[:1], _RATES):
        point = p.prior_mean.copy()
        point[middles] += shift * ages / 6
        point[p.level[: p.fleets]] = np.log(np.minimum(rate * catch / catch.sum(axis=0).mean(), 2))
        z = (p.mortality + model.course(point[:, None]).f[..., 0])[0]
        point[NUMBERS : NUMBERS + ages - 1] -= np.cumsum(z[:-1])[::-1]
        misses = is_seen * (
            p.log_total - np.log(Estimate(model, point, 0, False).predicted[0] + 1e-300)
        )
        scale = misses[: p.fleets].sum() / is_seen[: p.fleets].sum()
        point[classes] += scale
        point[UNFISHED_RECRUITS] += scale
        catchability = misses.sum(axis=1) / np.maximum(is_seen.sum(axis=1), 1) - scale
        point[p.level[p.fleets :, 0]] = catchability[p.fleets :]
        yield point


def from_afar(model: Model, start: Array) -> Estimate:
    p = model.problem
    eased = p._replace(total_precision=np.minimum(p.total_precision, _LOOSE))
    return model.solve(model.solve(start, eased).point)


def minima(model: Model, *near: Array) -> list[Estimate]:
    """Each that is found, from those points and from every start, the lowest first."""
    tried = [*map(model.solve, near), *(from_afar(model, start) for start in starts(model))]
    found: list[Estimate] = []
    for each in tried:  # Of equals the first is kept, so that rounding cannot choose.
        if each.is_settled and all(abs(each.cost - other.cost) > _SAME for other in found):
            found.append(each)
    return sorted(found, key=lambda each: each.cost)
