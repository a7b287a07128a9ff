"""The real assessment that each decision of a rule reads, when it gives real advice."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

import numpy as np

from mse_core import numbers
from mse_core.arrays import Array
from mse_core.decisions.advice.age_data import catch_of, last_catch_year
from mse_core.decisions.advice.data import RealData
from mse_core.decisions.advice.fitter import Fitter, RealFit
from mse_core.decisions.advice.supplied import OWN, Source, Supplied
from mse_core.decisions.study import Study
from mse_core.doubts import Doubt, Gravity
from mse_core.errors import InputError, on_a_page
from mse_core.fitting.catch_at_age.data import AgeData
from mse_core.fitting.catch_at_age.folder import has_age_data
from mse_core.i18n import _, in_a_list
from mse_core.models.age.known import Known, RecruitHistory
from mse_core.models.age_data.benchmark import AGREED_SAMPLE
from mse_core.models.assessment.accepted import Accepted
from mse_core.models.assessment.known import known_in
from mse_core.models.assessment.model import Assessment
from mse_core.models.ensemble import Ensemble
from mse_core.models.production.model import Production
from mse_core.procedures.forecasting import Forecasting
from mse_core.procedures.given import FIGURES, Choices, Given, model_point
from mse_core.procedures.procedure import Procedure
from mse_core.progress import Progress, silent
from mse_core.stocks.series import CATCH
from mse_core.stocks.stock import Stock

_STATUS = {"biomass", "f", "ofl"}  # Typed alone, these are of an assessment made elsewhere.
_POINTS = ("bmsy", "fmsy", "unfished", "btrigger", "bpa", "blim")
_BIOLOGY_YEARS = 3
_STALE_YEARS = 5
_SAME_CATCHES = 3.0  # A factor. Discards and estimated catches leave less than this.


def reads_assessment(procedure: Procedure) -> bool:
    return bool(procedure.assessed_figures or procedure.ages_kept())


class Assessor:
    """Typed figures come before the source's, and the source's before the tested OM's."""

    def __init__(
        self,
        study: Study,
        real: RealData,
        supplied: Supplied,
        own: Stock | None = None,
        adopted: int = 0,
        progress: Progress = silent,
    ) -> None:
        """`own` is the stock as it is now, if that is a newer version than the study's."""
        self.study, self.real, self.supplied = study, real, supplied
        self.source: Source | None = supplied.source
        if self.source is None and (supplied.name or _STATUS.isdisjoint(supplied.figures)):
            self.source = own or study.stock
        self.is_own = supplied.source is None and self.source is not None
        self._fitter = None
        if isinstance(source := self.source, Stock | AgeData) and self._may_be_fitted(source):
            self._fitter = Fitter(study, real, source, self.is_own, adopted, progress)
        self._fit: RealFit | None = None  # Of the decision that is asked for.

    def usual_year(self, procedure: Procedure) -> int:
        """The year whose TAC a new assessment would set; 0 if there is none but the tested one."""
        if self.source is None or (self.is_own and not self._is_updated(procedure)):
            return 0
        if self._fitter and (procedure.fits_by_age or isinstance(self.source, AgeData)):
            return last_catch_year(self._fitter.data) + max(procedure.data_lag(), 1)
        return self._newest_year + procedure.data_lag() - 1

    def given(self, procedure: Procedure, year: int, is_asked: bool) -> Given | None:
        """None for a rule that reads no assessment. Only the stock's own serves earlier years."""
        fits_itself = procedure.fits_model and not (procedure.fits_by_age or self.supplied)
        if fits_itself or not reads_assessment(procedure):
            return None
        if not (is_asked or self.is_own):
            return Given({})
        if self._fitter and procedure.fits_by_age:
            found = self._fitted(self._fitter, procedure, year, is_asked)
        else:
            if is_asked:
                self._check(procedure, year)
            found = Given({}) if self.source is None else self._from_source(procedure, year)
        found = replace(found, figures={**found.figures, **self.supplied.figures})
        if is_asked:
            self._check_figures(procedure, found, year)
        return found

    def sentences(self, procedure: Procedure, year: int) -> list[str]:
        """Where the assessment came from, for the working."""
        typed = in_a_list(
            f"{_(FIGURES[name][0])} {f'{value:.0f}' if name == 'year' else numbers.exact(value)}"
            for name, value in self.supplied.figures.items()
        )
        said = _("Figures given from the assessment. {figures}.").format(figures=typed)
        if self._fit:
            fitted = self._fit.sentences(self.study.stock, {*self.supplied.figures})
            return fitted + [said] * bool(typed)
        if self.source is None:
            return [said]
        words = (
            _("The stock's own assessment, “{name}”, gives its state at the start of {year}.")
            if self.is_own
            else _("The assessment “{name}” gives the stock's state at the start of {year}.")
        )
        first = min(self._newest_year, self._wanted_year(procedure, year))
        words = words.format(
            name=self.study.label(self._om) if self.is_own else self.supplied.name, year=first
        )
        return [f"{words} {said}" if typed else words]

    def doubts(self, procedure: Procedure, given: Given, year: int) -> Iterator[Doubt]:
        if self._fitter and self._fit:
            yield from self._fitter.doubts(self._fit)
        elif (age := self._years_too_old(procedure, year)) > 0:
            words = _(
                "The assessment ends before {year}, which is older than the rule was tested with. "
                "It was carried forward by the catches alone, or the last that is known."
            )
            gravity = Gravity.GRAVE if age > _STALE_YEARS else Gravity.MODERATE
            sentence = words.format(year=self._newest_year)
            yield Doubt("assessment_old", gravity, sentence, _("Give a newer assessment."))
        read = _needed(procedure, given)
        if idle := [name for name in self.supplied.figures if name not in read]:
            sentence = _("This rule does not read the assessed {names}.").format(
                names=in_a_list(idle)
            )
            yield Doubt("assessed_not_read", Gravity.SLIGHT, sentence)
        has_ages = self.study.lead.outline.biology is not None
        if has_ages and self.source is None and {"biomass", "fmsy"} <= set(read):
            sentence = _(
                "The TAC is the fishing rate × the biomass that you gave. The rule was tested with "
                "the catch at that rate by age, which can differ much."
            )
            advice = _("Give the assessment's file; or Fmsy as MSY ÷ Bmsy.")
            yield Doubt("rate_times_biomass", Gravity.MODERATE, sentence, advice)
        if procedure.fits_by_age and not (self._fit or isinstance(self.source, Known)):
            sentence = _(
                "The assessment given takes the place of the rule's own fit, with which it was "
                "tested."
            )
            yield Doubt("fit_replaced", Gravity.MODERATE, sentence)
        if isinstance(self.source, Accepted):
            yield from (doubt.retold() for doubt in self.source.doubts)

    def kept(self, given: Given | None) -> Supplied:
        """What was supplied, in a form that a record can hold."""
        if given is None or self.supplied.source is None:
            return self.supplied
        if given.known and self._fit:  # With its figures, which are not worked out again.
            figures = {name: given.figures[name] for name in self._fit.read}
            return Supplied(figures, given.known, self.supplied.name)
        if given.known:
            return replace(self.supplied, source=given.known)
        return Supplied({name: v for name, v in given.figures.items() if name in FIGURES})

    def _fitted(self, fitter: Fitter, procedure: Procedure, year: int, is_asked: bool) -> Given:
        if not is_asked:
            with suppress(InputError):  # Its TAC may be known, and is asked for if it matters.
                return fitter.fit(procedure, year).given
            return Given({})
        if not self.is_own:
            self._check_catches(fitter.data.years, catch_of(fitter.data))
        self._fit = fitter.fit(procedure, year)
        return self._fit.given

    def _is_updated(self, procedure: Procedure) -> bool:
        """Whether the stock has since had a later assessment, which this rule reads."""
        is_read = reads_assessment(procedure) and not procedure.fits_model
        return is_read and self._newest_year > self.study.lead.years[0]

    def _may_be_fitted(self, source: Stock | AgeData) -> bool:
        """Whether it is data for a rule to fit, and not an assessment in place of that fit."""
        if self.is_own:
            return self.supplied.name != OWN
        return isinstance(source, AgeData) or has_age_data(source)

    @property
    def _om(self) -> str:
        return next(om for om, each in self.study.ensembles.items() if each is self.study.lead)

    @cached_property
    def _ensemble(self) -> Ensemble:
        """The source's OM, or else the tested one."""
        stock, tested = self.source, self.study.lead
        if not isinstance(stock, Stock) or stock.fingerprint == tested.stock.fingerprint:
            return tested
        same = [self._om] if self._om in stock.manifest.oms else None
        return Study.of(stock, same, self.study.size).lead

    @cached_property
    def _newest_year(self) -> int:
        """The first whose catch the source does not hold."""
        known = self._known(10_000, _BIOLOGY_YEARS)
        return known.year if known else self._ensemble.outline.first_year

    def _wanted_year(self, procedure: Procedure, year: int) -> int:
        """As in a simulation, the first decisions have the stock at the start of the run."""
        return max(year - procedure.data_lag() + 1, min(year, self.study.lead.years[0]))

    def _years_too_old(self, procedure: Procedure, year: int) -> int:
        if self.source is None:
            return 0
        every = procedure.assessment_every if isinstance(procedure, Forecasting) else 1
        return self._wanted_year(procedure, year) - self._newest_year - (every - 1)

    def _known(self, year: int, biology_years: int) -> Known | None:
        source, ensemble = self.source, self._ensemble
        if isinstance(source, Known):
            return source
        model = ensemble.model if isinstance(ensemble.model, Assessment) else None
        accepted = (
            source if isinstance(source, Accepted) else model and model.accepted(ensemble.stock)
        )
        return known_in(accepted, model, year, biology_years) if accepted else None

    def _from_source(self, procedure: Procedure, year: int) -> Given:
        wanted, ensemble = self._wanted_year(procedure, year), self._ensemble
        years = procedure.biology_years if isinstance(procedure, Forecasting) else _BIOLOGY_YEARS
        known, points = self._known(wanted, years), {}
        if isinstance(ensemble.model, Assessment):  # A quota must not depend on the run's seed.
            ensemble = replace(ensemble, size=AGREED_SAMPLE)
        if isinstance(ensemble.model, Assessment) or not known:
            block = ensemble.futures(0).block
            points = {
                name: float(np.median(model_point(block.reference, name))) for name in _POINTS
            }
        if isinstance(ensemble.model, Assessment):
            points = ensemble.model.stated_points(ensemble.stock) | points
        if not known:
            return self._from_fit(points, wanted)
        if isinstance(self.source, Stock):  # Its OM has weighed the stated points already.
            known = replace(known, points=known.points | points)
        points |= known.points
        if procedure.ages_kept():
            return Given(points, known)
        stock = known.forecast(RecruitHistory(known.past_recruits).mean(None, is_geometric=True))
        for catch in self._catches(range(known.year, wanted)):
            stock = stock.after(stock.f_taking(np.array([catch])))
        status = {"biomass": stock.spawners(stock.last_f).item(), "f": stock.last_f.item()}
        choices = Choices(stock, {}, {}) if wanted == year else None
        return Given(points | status, known, stock.catch, choices)

    def _from_fit(self, points: dict[str, float], year: int) -> Given:
        """Medians over the OM's replicates, each taken through the real catches."""
        ensemble = self._ensemble
        years = range(ensemble.outline.first_year, year)
        block = (
            replace(ensemble, size=ensemble.size.changed({"years": len(years) + 1}))
            .futures(0)
            .block
        )
        population, count = block.start(), block.noise.replicates
        f = np.full(count, block.history.f[-1])
        for t, catch in enumerate(self._catches(years)):
            population.step(t, np.full(count, catch), np.empty(count), f)
        biomass = float(np.median(population.biomass))

        def catch_at(f: Array) -> Array:
            return np.median(population.catch_at(len(years), np.full(count, f)), keepdims=True)

        is_product = np.allclose(catch_at(np.array([0.1])), 0.1 * biomass, rtol=1e-9, atol=0)
        status = {"biomass": biomass, "f": float(np.median(f))}
        return Given(points | status, None, None if is_product else catch_at)

    def _catches(self, years: range) -> Array:
        """A year that has none takes the one before."""
        return (
            self.real.table[CATCH]
            .reindex(range(self.real.table.index[0], years.stop))
            .ffill()
            .reindex(years)
            .fillna(0)
            .to_numpy()
        )

    def _check(self, procedure: Procedure, year: int) -> None:
        source, model = self.source, self._ensemble.model
        if isinstance(source, AgeData):
            raise _refusal(
                _("These are data to fit, and this rule fits no model by age."), procedure
            )
        is_unassessed = isinstance(source, Stock) and not isinstance(model, Assessment | Production)
        if is_unassessed and (self.supplied.name != OWN or procedure.ages_kept()):
            raise _refusal(_("This stock has no assessment of its own."), procedure)
        if self.is_own and not self.supplied.name and self._years_too_old(procedure, year) > 0:
            words = _("The stock's own assessment ends before {first}, too early for {year}.")
            problem = words.format(first=self._newest_year, year=year)
            carry = _('Or choose "own", to carry it forward by the catches alone.')
            raise _refusal(problem, procedure, carry)
        if source is None or self.is_own:
            return
        known = self._known(self._wanted_year(procedure, year), _BIOLOGY_YEARS)
        if (known.year if known else self._newest_year) > year:
            words = _("That assessment starts after {year}, so it cannot set that year's TAC.")
            raise InputError(words.format(year=year), "assessed")
        if isinstance(source, Stock) and source.series:
            self._check_catches(source.series.years, source.series.catch)
        elif isinstance(source, Accepted):
            self._check_catches(source.years, source.reported_catch)

    def _check_catches(self, years: Array, catches: Array) -> None:
        own = self.real.table[CATCH].reindex(years).to_numpy(float)
        both = (own > 0) & (catches > 0)
        ratio = float(np.median(catches[both] / own[both])) if both.any() else 1
        if not 1 / _SAME_CATCHES < ratio < _SAME_CATCHES:
            words = _(
                "The catches of that assessment are {ratio} times this stock's, so it is of "
                "another stock or in another unit. Check it, or type its figures in {unit}."
            )
            facts = {"ratio": numbers.amount(ratio, 2), "unit": self.study.stock.unit}
            raise InputError(words.format(**facts), "assessed")

    def _check_figures(self, procedure: Procedure, given: Given, year: int) -> None:
        needed = _needed(procedure, given)
        if procedure.ages_kept() and not given.known and "ofl" not in needed:
            raise _refusal(_("This rule needs the assessment's numbers at age."), procedure)
        if lacking := [name for name in needed if name not in given.figures]:
            words = _("The rule also needs the assessed {names}.")
            raise _refusal(words.format(names=in_a_list(lacking)), procedure)
        if given.figures.get("year", year) > year:
            words = _("The year of the assessment must not be after that of the TAC, {year}.")
            raise InputError(words.format(year=year), "assessed")


def _needed(procedure: Procedure, given: Given) -> tuple[str, ...]:
    is_typed = "ofl" in given.figures and procedure.figures_for_ages
    return procedure.figures_for_ages if is_typed else procedure.assessed_figures


def _refusal(problem: str, procedure: Procedure, more: str = "") -> InputError:
    names = procedure.figures_for_ages if procedure.ages_kept() else procedure.assessed_figures
    way_out = (
        _("Give a new assessment's file, or its figures: {names}.")
        if names
        else _("Give a new assessment's file.")
    )
    typed = in_a_list(_(FIGURES[name][0]) for name in names) if on_a_page.get() else ""
    typed = typed or "--assessed " + ",".join(f"{name}=X" for name in names)
    return InputError(f"{problem} {way_out.format(names=typed)} {more}".strip(), "assessed")
