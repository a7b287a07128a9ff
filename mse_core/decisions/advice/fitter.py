"""A rule's catch-at-age model, fitted to the real data for each decision."""

from dataclasses import dataclass, replace
from functools import cached_property

from mse_core import numbers
from mse_core.compute.memory import KEPT
from mse_core.decisions.advice.age_data import catch_of, last_catch_year, stale_doubts, with_totals
from mse_core.decisions.advice.data import RealData, real_data
from mse_core.decisions.study import Study
from mse_core.doubts import Doubt
from mse_core.errors import InputError
from mse_core.fitting.catch_at_age.data import AgeData
from mse_core.fitting.catch_at_age.doubts import fit_doubts
from mse_core.fitting.catch_at_age.fit import sample
from mse_core.fitting.catch_at_age.folder import age_data, has_age_data
from mse_core.fitting.catch_at_age.model import Estimate
from mse_core.fitting.catch_at_age.search import minima
from mse_core.i18n import _, captioned, in_a_list, language
from mse_core.models.age_data.past import RECENT
from mse_core.procedures.assessment_choice import ReadsAssessment
from mse_core.procedures.by_age import given_by_fit
from mse_core.procedures.forecasting import Forecasting
from mse_core.procedures.given import FIGURES, Choices, Given
from mse_core.procedures.procedure import Procedure
from mse_core.progress import Progress
from mse_core.settings import Names
from mse_core.stocks.series import CATCH
from mse_core.stocks.stock import Stock
from mse_core.tables.report import spans

_DIGITS = 4


@dataclass(frozen=True)
class RealFit:
    given: Given
    estimate: Estimate
    read: Names  # The figures that the rule reads.

    def sentences(self, stock: Stock, typed: set[str]) -> list[str]:
        """Its working. Figures that were `typed` are not the fit's."""
        data, figures = self.estimate.model.data, self.given.figures
        last, unit = int(data.years[-1]), stock.unit
        fitted = _(
            "A catch-at-age model was fitted to the catches and their ages for {years}, and to "
            "{surveys}."
        ).format(
            years=spans(data.years.tolist()),
            surveys=in_a_list(_(stock.index_label(survey.name)) for survey in data.surveys),
        )
        found = _(
            "It puts the spawning biomass at {last_biomass} and the fishing rate at {f} in {last}, "
            "and the spawning biomass at {biomass} in {year} if that rate goes on."
        ).format(
            last_biomass=f"{numbers.amount(self.estimate.ssb[-1], _DIGITS)} {unit}",
            f=numbers.amount(figures["f"], _DIGITS),
            last=last,
            biomass=f"{numbers.amount(figures['biomass'], _DIGITS)} {unit}",
            year=last + 1,
        )
        read = {*self.read} - {"biomass", "f", *typed}
        points = in_a_list(
            captioned(_(FIGURES[name][0]), numbers.amount(figures[name], _DIGITS))
            for name in FIGURES
            if name in read
        )
        said = _("The reference points that the rule reads. {points}.").format(points=points)
        return [fitted, found, *[said] * bool(read)]


@dataclass(frozen=True, eq=False)
class Fitter:
    study: Study
    real: RealData
    source: Stock | AgeData
    is_own: bool  # Otherwise its values stand, and new ones only fill its gaps.
    adopted: int
    progress: Progress

    @cached_property
    def data(self) -> AgeData:
        """The source's, with the catches and indices that have been given since the test."""
        if isinstance(self.source, Stock) and not has_age_data(self.source):
            message = _(
                "This rule fits a model to catches by age, and the stock has none: its simulations "
                "made them up. Give their files, or an assessment to use in place of the fit."
            )
            raise InputError(message, "assessed")
        held = age_data(self.source) if isinstance(self.source, Stock) else self.source
        table, before = self.real.table, real_data(self.study).table
        raised = 1.0
        if self.study.lead.outline.counts_landings:
            ratios = (catch_of(held) / before[CATCH].reindex(held.years)).dropna()
            raised = float(ratios.iloc[-RECENT:].median()) if len(ratios) else 1.0
        return with_totals(
            held, table.where(table != before.reindex_like(table)), self.is_own, raised
        )

    def fit(self, procedure: Procedure, year: int) -> RealFit:
        """To the data that the rule would have had for that year's TAC in a simulation."""
        assert isinstance(procedure, ReadsAssessment)
        wanted = self._assessed_in(procedure, year) - max(procedure.lag, 1)
        data = self.data.until(wanted)
        if len(data.years) and (last := last_catch_year(data)) < wanted:
            message = _(
                "The rule's fit for {year} needs the catches up to {wanted}, and they end in "
                "{last}. Add the years between."
            )
            raise InputError(message.format(year=year, wanted=wanted, last=last), "data")
        self.progress(0, _("Fitting the rule's assessment"))
        given, estimate = given_by_fit(procedure, self.study.lead, data)
        if given.known and given.known.year == year and not procedure.ages_kept():
            stock = given.known.forecast(given.known.numbers[0])
            given = replace(given, choices=Choices(stock, {}, {}))
        return RealFit(given, estimate, procedure.assessed_figures)

    def doubts(self, fit: RealFit) -> list[Doubt]:
        best = fit.estimate

        def find() -> list[Doubt]:
            return fit_doubts([best, *minima(best.model)], sample(best, progress=self.progress))

        of_fit = KEPT.get(("doubts of a fit", best.point.tobytes(), language.get()), find)
        stale = [*stale_doubts(best.model.data, self.study.lead)]
        told = {doubt.code for doubt in stale}
        # The OM's fit may raise the same doubts with other figures, so these say whose they are.
        return stale + [
            doubt.changed(sentence=captioned(_("In the fit behind this TAC"), doubt.sentence))
            for doubt in of_fit
            if doubt.code not in told and doubt not in self.study.warnings
        ]

    def _assessed_in(self, procedure: Procedure, year: int) -> int:
        """The year of the decision that made the assessment which this one reads."""
        first = self.adopted + procedure.hold_years
        if not (isinstance(procedure, Forecasting) and year > first):
            return year
        step = procedure.interval * -(-procedure.assessment_every // procedure.interval)
        return year if step == procedure.interval else year - (year - first) % step
