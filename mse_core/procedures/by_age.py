"""A catch-at-age assessment, as a rule reads it: refitted in the loop, or fitted to real data."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import cast

import numpy as np

from mse_core.arrays import Array
from mse_core.errors import InputError
from mse_core.fitting.catch_at_age.data import AgeData
from mse_core.fitting.catch_at_age.model import Estimate, Model
from mse_core.fitting.catch_at_age.refitting import FAILED, Observations, Refits, refit
from mse_core.fitting.catch_at_age.settings import CatchAtAgeSettings
from mse_core.fitting.catch_at_age.support import check_support
from mse_core.i18n import _
from mse_core.models.age.equilibrium import per_recruit, reference_points
from mse_core.models.age.forecast import Forecast
from mse_core.models.age.known import Known
from mse_core.models.age.life import LEAST_MORTALITY, PLAIN, Life, life_of
from mse_core.models.age.recruitment import CURVES, Recruitment
from mse_core.models.age_data.benchmark import (
    Benchmark,
    Conventions,
    only_surveys,
    settled,
)
from mse_core.models.age_data.summing import total
from mse_core.models.block import Reference
from mse_core.models.ensemble import Ensemble
from mse_core.procedures.assessment_choice import ReadsAssessment
from mse_core.procedures.given import Given, model_point
from mse_core.procedures.observed import Observed
from mse_core.stocks.manifest import ReferencePoints

_AGREED = "bmsy", "fmsy", "btrigger", "bpa", "blim"
_FITS, _POINTS = "catch-at-age fits", "agreed points"
_PROXY_SPAWNING = 0.4
_TRACE = 1e-30


@dataclass(frozen=True)
class Reading:
    """What some futures' fits say of 1 January after their newest data."""

    fits: Refits
    seen: Observations
    conventions: Conventions
    stated: ReferencePoints
    biology_years: int

    @property
    def has_failed(self) -> Array:
        return np.equal(self.fits.outcomes, FAILED)

    @cached_property
    def known(self) -> Known:
        """That year's recruits are the curve's."""
        course, year = self.fits.course, int(self.fits.model.data.years[-1]) + 1
        last_f = self._level(course.f[-1])
        return Known(
            year, self._life, course.numbers[-1].copy(), True, course.numbers[:-1, 0], last_f
        )

    @cached_property
    def stock(self) -> Forecast:
        return self.known.forecast(self.known.numbers[0])

    @cached_property
    def spawners(self) -> Array:
        """Foreseen at the last F. NaN where no fit has been accepted."""
        return np.where(self.fits.is_known, self.stock.spawners(self.stock.last_f), np.nan)

    @cached_property
    def reference(self) -> Reference:
        """From each fit's own curve and recent biology. With no curve, F40% stands for Fmsy."""
        course, name = self.fits.course, self.fits.model.settings.recruitment
        if name != "none":
            curve = Recruitment(CURVES[name], course.slope, course.scale)
            return reference_points(self._life, curve, self.stated, len(course.slope))
        stock, f = self.stock, self.stock.f_keeping(_PROXY_SPAWNING)
        msy, bmsy = (each * stock.recruits for each in per_recruit(self._life, f))
        return Reference.of(stock.unfished_per_recruit * stock.recruits, bmsy, f, msy, self.stated)

    def _level(self, f: Array) -> Array:
        """One F, from those by age, (ages, futures)."""
        if self.conventions.f_ages is None:
            return f.max(axis=0)
        ages = self.fits.model.data.ages
        low, high = self.conventions.f_ages
        chosen = np.clip(np.arange(low, high + 1) - ages[0], 0, len(ages) - 1).astype(int)
        return total(f[chosen]) / len(chosen)

    @cached_property
    def _life(self) -> Life:
        """The mean of the last years, with the fleets summed."""
        model, course, seen = self.fits.model, self.fits.course, self.seen
        data, p = model.data, model.problem
        rows, fleets = np.arange(len(data.years))[-self.biology_years :], np.s_[: p.fleets]

        def mean(values: Array) -> Array:
            return total(np.atleast_3d(values)) / len(rows)

        f = course.level[fleets, rows, None] * course.selectivity[p.block[fleets, rows]] + _TRACE
        pattern = np.array([each / self._level(each) for each in total(f)])
        dead = f * seen.weight[fleets, rows] + _TRACE**2
        detail = PLAIN._replace(
            f_before=mean(data.f_before[rows]),
            m_before=mean(data.m_before[rows]),
            landed=mean(total(dead * seen.landed[:, rows]) / total(dead)),
            has_plus_group=data.has_plus_group,
            counts_landings=self.conventions.counts_landings,
        )
        mortality = np.maximum(
            mean(data.mortality[rows]) * course.mortality_factor, LEAST_MORTALITY
        )
        weights = mean(total(dead) / total(f)), mean(seen.spawning_weight[rows])
        return life_of(mortality, mean(pattern), *weights, detail)


def refitted(rule: ReadsAssessment, data: Observed) -> Reading | None:
    """This decision's assessment. None if the data cannot yet support one."""
    if (ages := data.ages) is None:
        raise InputError(_("A catch-at-age assessment needs the catches by age."), "assessment")
    first, newest = ages.benchmark.estimate, data.year - data.lag
    design, seen = ages.design.until(newest), ages.seen
    settings = _assuming(first.model.settings, rule.assumed_mortality)
    assert data.refits is not None
    if newest < first.model.data.years[-1]:  # The lag hides some of the benchmark's data.
        aged = {survey.name for survey in ages.design.surveys if survey.is_aged.any()}
        unready = aged - {survey.name for survey in design.surveys if survey.is_aged.any()}
        design, settings = only_surveys(design, settings, unready)
        names = [source.name for source in ages.design.sources]
        seen = seen.of_sources([names.index(source.name) for source in design.sources])
        try:
            check_support(design, settings)
        except InputError:
            data.refits[data.t] = FAILED
            return None
    for source in design.sources:  # The design states each year's errors.
        settings = settings.with_source(source.name, sd=None, aged=None)
    years = len(data.refits)
    fits = data.memory[_FITS] = refit(
        Model(design, settings),
        seen,
        data.memory.get(_FITS, first),
        newest <= ages.shared_until,
        lambda share: ages.progress((data.t + share) / years, ""),
    )
    data.refits[data.t] = fits.outcomes
    found = Reading(fits, seen, ages.benchmark.conventions, ages.stated, rule.years_of_biology)
    data.keep_by_age(*np.where(found.has_failed, np.nan, (found.spawners, found.stock.last_f)))
    return found


def agreed_points(data: Observed, found: Reading) -> Reference:
    """Those that an agency keeps fixed: an assessment's, or those of each future's first fit."""
    assert data.ages
    if (stated := data.ages.benchmark.reference) is not None:
        return stated
    kept, is_kept = data.memory.get(_POINTS) or (found.reference, np.False_)
    if not is_kept.all():
        new = {name: values for name, values in vars(found.reference).items() if values is not None}
        kept = replace(kept, **{n: np.where(is_kept, getattr(kept, n), v) for n, v in new.items()})
        data.memory[_POINTS] = kept, found.fits.is_known
    return cast(Reference, kept)


def _assuming(settings: CatchAtAgeSettings, mortality: float) -> CatchAtAgeSettings:
    return settings.model_copy(update={"mortality_factor": settings.mortality_factor * mortality})


def given_by_fit(
    rule: ReadsAssessment, ensemble: Ensemble, data: AgeData
) -> tuple[Given, Estimate]:
    """What a `rule` reads from real `data`, by the steps that it takes in a run, and the fit.

    `ensemble` is the OM on which it was tested. Raises InputError if the data cannot support a fit.
    """
    unread = {*ensemble.outline.indices} - {*rule.index_names(ensemble.outline)}
    data = only_surveys(data, CatchAtAgeSettings(), unread)[0]
    benchmark = Benchmark(ensemble, unread, None)
    first, seen = settled(data, benchmark.settings_for(data)), Observations.of([data], 1)
    fits = refit(Model(data, _assuming(first.model.settings, rule.assumed_mortality)), seen, first)
    if not fits.is_known[0]:
        message = _("With these natural deaths, the catch-at-age model could not be fitted.")
        raise InputError(message, "assumed_mortality")
    stated = ensemble.stock.manifest.reference_points
    found = Reading(fits, seen, benchmark.conventions, stated, rule.years_of_biology)
    agreed = (rule.keeps_points and benchmark.reference) or found.reference
    points = {name: model_point(agreed, name).item() for name in _AGREED}
    points["unfished"] = found.reference.k.item()
    status = {"biomass": found.spawners.item(), "f": found.stock.last_f.item()}
    given = Given(points | status, replace(found.known, points=points), found.stock.catch)
    return given, fits.model.solve(fits.points[:, 0])
