"""Data and settled settings, as a model that can be solved and run."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mse_core.arrays import Array
from mse_core.compute.lanes import WIDTH
from mse_core.fitting.catch_at_age import dynamics, newton
from mse_core.fitting.catch_at_age.data import AgeData, Source
from mse_core.fitting.catch_at_age.dynamics import VALUE, Problem
from mse_core.fitting.catch_at_age.layout import Layout
from mse_core.fitting.catch_at_age.settings import CatchAtAgeSettings
from mse_core.stocks.zeros import above_zero

NO_CATCH = 1e-6  # No total is fitted as less than this share of its source's largest.


@dataclass(frozen=True)
class Course:
    """What some points give. The last axis of each array is the points."""

    numbers: Array  # (years + 1, ages, ·) on 1 January. The last year's recruits are the curve's.
    ssb: Array  # (years, ·)
    f: Array  # (years, ages, ·), of all fleets.
    mortality_factor: Array
    selectivity: Array  # (blocks, ages, ·). `Problem.block` says whose they are, and when.
    level: Array  # (sources, years, ·): a fleet's F or a survey's catchability, at selectivity 1.
    slope: Array  # Of the curve of mean recruitment, as `Recruitment` has them.
    scale: Array


@dataclass(frozen=True)
class Estimate:
    """The mode of the posterior, or else where the search for it stopped."""

    model: "Model"
    point: Array
    cost: float
    is_settled: bool

    @cached_property
    def course(self) -> Course:
        return self.model.course(self.point[:, None])

    @property
    def ssb(self) -> Array:
        return self.course.ssb[:, 0]

    @cached_property
    def curvature(self) -> Array:
        return newton.curvature(self.model.problem, self.point, self.model.free)

    @cached_property
    def predicted(self) -> tuple[Array, Array]:
        """Totals, (sources, years), and shares, (sources, years, ages), laid out as the data's."""
        p, course = self.model.problem, self.course
        z = course.f[..., 0] + course.mortality_factor * p.mortality
        share = np.exp(-p.timing[:, None, None] * z)
        share[: p.fleets] = -np.expm1(-z) / z
        seen = course.level * course.selectivity[p.block, :, 0] * course.numbers[:-1, :, 0] * share
        counted = seen * p.counted
        for values, last in zip(counted, p.last_bin, strict=True):
            values[:, last], values[:, last + 1 :] = values[:, last:].sum(axis=1), 0
        return (seen * p.weight).sum(axis=2), shares_of(counted)


class Model:
    """`settings` gives every source's selectivity and errors, as those of a finished fit do."""

    def __init__(self, data: AgeData, settings: CatchAtAgeSettings) -> None:
        self.data, self.settings, self.layout = data, settings, Layout(data, settings)
        self.free = np.flatnonzero(self.layout.sds)
        sources, fits = data.sources, [settings.source(source.name) for source in data.sources]
        self.sd = np.array([_yearly(s.sd, f.sd, s) for s, f in zip(sources, fits, strict=True)])
        self.aged = np.array(
            [_yearly(s.aged, f.aged, s) for s, f in zip(sources, fits, strict=True)]
        )
        totals, at_age = np.array([s.total for s in sources]), np.array([s.at_age for s in sources])
        self.problem = self._problem(at_age)
        self.problem = self.observing(totals, at_age)

    def observing(self, totals: Array, at_age: Array) -> Problem:
        """With other data for the same years and ages: (sources, years), (sources, years, ages)."""
        fleets, totals = len(self.data.fleets), np.array(totals, float)
        # Only a survey's true zeros are lifted. A small value may be a collapse, and is kept.
        indices = totals[fleets:]
        totals[fleets:] = np.where(indices > 0, indices, above_zero(indices.T).T)
        totals = np.maximum(totals, NO_CATCH * np.fmax.reduce(totals, axis=1, keepdims=True))
        is_seen = totals > 0
        return self.problem._replace(
            log_total=np.log(np.where(is_seen, totals, 1)),
            total_precision=is_seen / self.sd**2,
            sample=shares_of(np.nan_to_num(at_age) * self.problem.counted) * self.aged[..., None],
        )

    def solve(self, start: Array, problem: Problem | None = None) -> Estimate:
        """From `start` to the nearest minimum, of its own problem or a changed one."""
        point = np.array(start, float)
        cost, is_settled = newton.minimise(problem or self.problem, point, self.free)
        return Estimate(self, point, cost, is_settled)

    def carried(self, other: "Model", points: Array) -> Array:
        """The `points`, (parameters, ...), of a model of other years or settings, as starts for
        this one. A year or a block that it lacks takes the values of the one before."""
        found = np.empty((len(self.layout.means), *points.shape[1:]))
        latest: dict[object, int] = {}
        for key, place in self.layout.places.items():
            source = other.layout.places.get(key, latest.get(key[:-1]))
            is_known = source is not None and self.layout.sds[place]
            found[place] = points[source] if is_known else self.layout.means[place]
            if source is not None:
                latest[key[:-1]] = source
        return found

    def course(self, points: Array) -> Course:
        """`points` is (parameters, points)."""
        p, count = self.problem, points.shape[1]
        work, ages, parts = dynamics.scratch_for(p), len(self.data.ages), []
        for first in range(0, count, WIDTH):
            lanes = min(WIDTH, count - first)
            work.parameters[:, VALUE, :lanes] = points[:, first : first + lanes]
            dynamics.run_forward(p, work)
            columns = [work.fish[:, dynamics.N], work.fish[:, dynamics.F]]
            columns += work.spawners[:, VALUE], work.selectivity[:, VALUE]
            parts.append([column[:, :lanes].copy() for column in columns])
        numbers, f, ssb, selectivity = map(np.hstack, zip(*parts, strict=True))
        numbers, f, selectivity = (v.reshape(-1, ages, count) for v in (numbers, f, selectivity))
        factor, (slope, scale) = np.exp(points[dynamics.MORTALITY]), self._curve(points)
        parents = ssb[min(len(ssb) - p.lag, len(ssb) - 1) if p.lag <= len(ssb) else 0]
        bend = np.exp(-parents / scale) if p.is_ricker else 1 / (1 + parents / scale)
        numbers[-1, 0] = slope * parents * bend
        if self.settings.recruitment == "none":
            numbers[-1, 0] = numbers[:-1, 0].mean(axis=0)
        level = np.exp(points[p.level])
        return Course(numbers, ssb, f[:-1], factor, selectivity, level, slope, scale)

    def _curve(self, points: Array) -> tuple[Array, Array]:
        p, (factor, c, r0) = self.problem, np.exp(points[: dynamics.NUMBERS])
        m = p.usual_mortality[:, None] * factor
        alive = np.exp(m - np.cumsum(m, axis=0))
        alive[-1] /= 1 - p.plus * np.exp(-m[-1])
        per_recruit = sum(p.usual_spawning[:, None] * alive)
        return (np.exp(c) if p.is_ricker else 1 + c) / per_recruit, r0 * per_recruit / c

    def _problem(self, at_age: Array) -> Problem:
        """Without its observations."""
        data, layout, settings = self.data, self.layout, self.settings
        oldest = int(data.ages[-1])
        last_bin = (
            np.array([min(s.plus_age or oldest, oldest) for s in data.sources]) - data.ages[0]
        )
        bins = np.minimum(np.arange(len(data.ages)), last_bin[:, None])
        counted = np.isfinite(np.take_along_axis(at_age, bins[:, None], axis=2))
        spawning, sds = data.maturity * data.stock_weight, np.array(layout.sds, float)
        variance = (settings.recruitment_sd or 0) ** 2 * (settings.recruitment != "none")
        pairs, unseen = np.array(layout.pairs).reshape(-1, 3), np.zeros(self.sd.shape)
        return Problem(
            mortality=_plain(data.mortality),
            spawning_weight=_plain(spawning),
            f_before=_plain(data.f_before),
            m_before=_plain(data.m_before),
            plus=float(data.has_plus_group),
            fleets=len(data.fleets),
            timing=_plain([0] * len(data.fleets) + [survey.timing for survey in data.surveys]),
            weight=_plain([source.weight for source in data.sources]),
            log_total=unseen,
            total_precision=unseen,
            counted=_plain(counted),
            sample=np.zeros(at_age.shape),
            last_bin=_plain(last_bin, np.int64),
            level=_plain(layout.level, np.int64),
            block=_plain(layout.block, np.int64),
            slots=_plain(layout.slots, np.int64),
            is_logistic=_plain(layout.is_logistic, bool),
            is_ricker=settings.recruitment == "ricker",
            lag=int(data.ages[0]),
            usual_mortality=_plain(data.mortality.mean(axis=0)),
            usual_spawning=_plain(
                (spawning * np.exp(-data.m_before * data.mortality)).mean(axis=0)
            ),
            recruit_precision=1 / variance if variance else 0.0,
            recruit_shift=float(variance / 2),
            prior_mean=_plain(layout.means),
            prior_precision=np.where(sds > 0, sds, np.inf) ** -2,
            pairs=_plain(pairs[:, :2], np.int64),
            pair_precision=_plain(pairs[:, 2] ** -2),
            scale=0.0,
            scale_precision=0.0,
        )


def shares_of(at_age: Array) -> Array:
    """Along the last axis. They are 0 where there is nothing."""
    return at_age / np.maximum(at_age.sum(axis=-1, keepdims=True), 1e-300)


def _yearly(stated: Array | None, mean: float | None, source: Source) -> Array:
    """The stated values with that mean, which also fills their gaps."""
    if stated is None or not (is_stated := stated > 0).any():
        return np.full(len(source.total), mean or 1.0)
    usual = stated[is_stated].mean()
    return np.where(is_stated, stated, usual) * ((mean or usual) / usual)


def _plain(values: object, kind: type = np.float64) -> Array:
    """A fresh C-ordered array. Any other kind would compile the kernels again."""
    return np.array(values, kind, order="C")
