"""How much worse does the fit get if the stock is made larger or smaller, and which data mind?"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mse_core.arrays import Array
from mse_core.fitting.catch_at_age.likelihood import cost_and_slopes
from mse_core.fitting.catch_at_age.model import Estimate
from mse_core.fitting.catch_at_age.peeling import log_ssb_covariance
from mse_core.fitting.catch_at_age.weighting import terms_of

RULED_OUT = 1.92  # The rise in cost at the ends of a 95% interval.
WIDEST = 5.0  # The stock is tried at up to this many times its best size, and down to one over it.
_ENOUGH = 6.0  # A rise at which to stop.
_GROWTH = 1.2  # Of each step over the last.


@dataclass(frozen=True)
class Profile:
    """Costs are minus log posterior, less that at the best fit."""

    factors: Array  # The geometric mean of spawning biomass over the years, over the best fit's.
    total: Array
    parts: dict[str, Array]  # catches, indices, catch_ages, survey_ages, assumptions: those it has.

    @property
    def interval(self) -> tuple[float | None, float | None]:
        """The factors beyond which all that were tried are ruled out. None at an open end."""
        allowed = np.flatnonzero(self.total < RULED_OUT)
        return self._crossing(allowed[0], -1), self._crossing(allowed[-1], 1)

    def _crossing(self, inside: int, way: int) -> float | None:
        if not 0 <= inside + way < len(self.total):
            return None
        pair = [inside, inside + way]
        roots = np.sqrt(np.maximum(self.total[pair], 0))  # In which a parabola is straight.
        return float(np.exp(np.interp(np.sqrt(RULED_OUT), roots, np.log(self.factors[pair]))))


def scale_profile(estimate: Estimate) -> Profile:
    """Every parameter is fitted again at each size, with the same weights."""
    p = estimate.model.problem
    step = float(np.clip(0.7 * np.sqrt(log_ssb_covariance(estimate).mean()), 0.005, 0.2))
    fits = [*reversed([*_walk(estimate, -step)]), estimate, *_walk(estimate, step)]
    points = np.column_stack([fit.point for fit in (estimate, *fits)])
    total, parts = _rise(cost_and_slopes(p, points)[0]), dict[str, Array]()
    for term in terms_of(estimate.model):
        if term.kind != "recruitment_sd":
            kinds = ("catches", "indices") if term.kind == "sd" else ("catch_ages", "survey_ages")
            kind, costs = kinds[term.source >= p.fleets], cost_and_slopes(term.alone(p), points)[0]
            # Each term alone still bears the cost of an F above its ceiling.
            bare = term.alone(p)._replace(
                total_precision=0 * p.total_precision, sample=0 * p.sample
            )
            parts[kind] = parts.get(kind, 0) + _rise(costs - cost_and_slopes(bare, points)[0])
    parts["assumptions"] = total - sum(parts.values())
    return Profile(np.exp([_scale(fit) - _scale(estimate) for fit in fits]), total, parts)


def _rise(costs: Array) -> Array:
    return costs[1:] - costs[0]


def _scale(estimate: Estimate) -> float:
    return float(np.log(estimate.ssb).mean())


def _walk(best: Estimate, step: float) -> Iterator[Estimate]:
    """Outwards, each from the last. A spring holds the scale, a little short of where it is set."""
    model, last, away = best.model, best, 0.0
    while abs(away) < np.log(WIDEST):
        away = float(np.clip(away + step, -np.log(WIDEST), np.log(WIDEST)))
        held = model.problem._replace(scale=_scale(best) + away, scale_precision=10 / step**2)
        step *= _GROWTH
        if (fit := model.solve(last.point, held)).is_settled:
            yield (last := fit)
            spring = held.scale_precision * (_scale(fit) - held.scale) ** 2 / 2
            if fit.cost - spring - best.cost > _ENOUGH:
                return
