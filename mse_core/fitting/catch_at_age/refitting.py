"""One model refitted to the data of many futures, each from its own last estimate."""

from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import dataclass

import numpy as np

from mse_core.arrays import Array
from mse_core.fitting.catch_at_age import newton
from mse_core.fitting.catch_at_age.data import AgeData, Fleet
from mse_core.fitting.catch_at_age.dynamics import NUMBERS
from mse_core.fitting.catch_at_age.model import Course, Estimate, Model
from mse_core.fitting.catch_at_age.search import from_afar, minima

# What became of a refit. 0 is for a year that had none.
SETTLED, RESTARTED, FAILED = 1, 2, 3
_HIGHEST_START = np.log(2.0)  # Of F, unless it was higher already.


@dataclass(frozen=True)
class Observations:
    """The part of AgeData that differs between futures, which are the last axis."""

    totals: Array  # (sources, years, ·)
    at_age: Array  # (sources, years, ages, ·)
    weight: Array
    spawning_weight: Array  # (years, ages, ·)
    landed: Array  # (fleets, years, ages, ·): the share of the weight that is killed.

    @classmethod
    def of(cls, each: Sequence[AgeData], futures: int) -> "Observations":
        """From the data of each future, or from one set that all share."""

        def stacked(values: Callable[[AgeData], object]) -> Array:
            found = np.stack([np.array(values(data), float) for data in each], axis=-1)
            return np.broadcast_to(found, (*found.shape[:-1], futures)).copy()

        return cls(
            stacked(lambda data: [source.total for source in data.sources]),
            stacked(lambda data: [source.at_age for source in data.sources]),
            stacked(lambda data: [source.weight for source in data.sources]),
            stacked(lambda data: data.maturity * data.stock_weight),
            stacked(lambda data: [*map(_landed_by_weight, data.fleets)]),
        )

    def of_sources(self, rows: Sequence[int]) -> "Observations":
        """With only these, among which are all the fleets."""
        totals, at_age, weight = (v[[*rows]] for v in (self.totals, self.at_age, self.weight))
        return Observations(totals, at_age, weight, self.spawning_weight, self.landed)

    def in_model(self, model: Model, future: int) -> Model:
        """`model`, with this future's data for its years."""
        own, years, data = copy(model), len(model.data.years), model.data
        spawning = self.spawning_weight[:years, :, future].copy()
        seen = model.observing(self.totals[:, :years, future], self.at_age[:, :years, :, future])
        own.problem = seen._replace(
            weight=self.weight[:, :years, :, future].copy(),
            spawning_weight=spawning,
            usual_spawning=(spawning * np.exp(-data.m_before * data.mortality)).mean(axis=0),
        )
        return own


def _landed_by_weight(fleet: Fleet) -> Array:
    landed = np.ones(fleet.weight.shape) if fleet.landed is None else fleet.landed
    kept, thrown = (
        fleet.weight if weight is None else weight
        for weight in (fleet.landings_weight, fleet.discards_weight)
    )
    both = landed * kept + (1 - landed) * thrown
    return np.divide(landed * kept, both, out=np.array(landed, float), where=both > 0)


@dataclass(frozen=True)
class Refits:
    model: Model
    points: Array  # (parameters, futures)
    course: Course
    outcomes: Array
    is_known: Array  # False for a future in which no fit has yet been accepted.


def refit(
    model: Model,
    seen: Observations,
    last: Refits | Estimate,
    is_shared: bool = False,
    each_done: Callable[[float], None] = lambda share: None,
) -> Refits:
    """Every future's fit, from its `last`, or at first from an Estimate of other data.

    One that does not settle is tried from fresh starts. If they fail too, the last is carried
    forward through the catches. If the data are `is_shared`, one fit serves all.
    """
    futures = seen.totals.shape[-1]
    is_first = isinstance(last, Estimate)
    before = last.point[:, None].repeat(futures, 1) if isinstance(last, Estimate) else last.points
    starts, known_years = model.carried(last.model, before), len(last.model.data.years)
    found: list[tuple[Estimate, int]] = []
    for future in range(1 if is_shared else futures):
        own = seen.in_model(model, future)
        start = _with_new_catches(own, starts[:, future], known_years)
        estimate, outcome = own.solve(start) if not is_first else from_afar(own, start), SETTLED
        if not _is_sound(estimate):
            others = [*filter(_is_sound, minima(own))]
            estimate = others[0] if others else _carried_forward(own, start, known_years)
            outcome = RESTARTED if others else FAILED
        found.append((estimate, outcome))
        each_done((future + 1) / futures)
    estimates, outcomes = zip(*found * (futures // len(found)), strict=True)
    parts = zip(*(vars(estimate.course).values() for estimate in estimates), strict=True)
    is_known = np.array(outcomes) != FAILED
    return Refits(
        model,
        np.stack([estimate.point for estimate in estimates], axis=-1),
        Course(*(np.concatenate(part, axis=-1) for part in parts)),
        np.array(outcomes, np.uint8),
        is_known if isinstance(last, Estimate) else is_known | last.is_known,
    )


def _is_sound(estimate: Estimate) -> bool:
    return estimate.is_settled and bool(np.isfinite(estimate.course.numbers).all())


def _with_new_catches(model: Model, start: Array, known_years: int) -> Array:
    """Each new year's log F is the last one's, moved by the log ratio of their catches."""
    p, point = model.problem, start.copy()
    for fleet in range(p.fleets):
        logs, places = p.log_total[fleet, known_years - 1 :], p.level[fleet, known_years - 1 :]
        if len(places) > 1 and (is_seen := p.total_precision[fleet, known_years - 1 :] > 0)[0]:
            last = point[places[0]]
            point[places] = np.minimum(last + (logs - logs[0]) * is_seen, max(last, _HIGHEST_START))
    return point


def _carried_forward(model: Model, start: Array, known_years: int) -> Estimate:
    """The later years alone are fitted, and to their catches alone: recruits follow the curve."""
    p, point = model.problem, start.copy()
    first = NUMBERS + len(model.data.ages) - 1
    classes = np.arange(first + known_years, first + len(model.data.years))
    free = np.append(
        classes[: len(classes) * bool(p.recruit_precision)], p.level[: p.fleets, known_years:]
    )
    is_fleet = np.arange(len(p.weight))[:, None] < p.fleets
    catches = p._replace(total_precision=p.total_precision * is_fleet, sample=0 * p.sample)
    cost = newton.minimise(catches, point, free)[0] if len(free) else np.nan
    return Estimate(model, point, cost, False)
