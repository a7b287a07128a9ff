"""What a rule learns from an assessment: emulated from the truth, fitted to the data, or given."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from mse_core.arrays import Array
from mse_core.doubts import Doubt, Gravity
from mse_core.i18n import N_, _
from mse_core.procedures.assessment_choice import ASSESSMENT, ReadsAssessment
from mse_core.procedures.by_age import refitted
from mse_core.procedures.fitted_assessment import assess
from mse_core.procedures.observed import Observed
from mse_core.procedures.procedure import Needs
from mse_core.settings import Names, setting

_TINY = 1e-30  # A fit may find that the stock cannot replace itself.


@dataclass(frozen=True)
class Assessed:
    """What an assessment reports, for each replicate."""

    biomass: Array
    bmsy: Array
    fmsy: Array
    unfished: Array
    catch_at: Callable[[Array], Array] | None = None  # From F. By default, F x biomass.
    last_f: Array | float = np.nan  # Of a fit by age.

    def b_bmsy(self, data: Observed) -> Array:
        terms = {N_("biomass"): self.biomass, "Bmsy": self.bmsy}
        return data.formula("B/Bmsy", self.biomass / self.bmsy, "{0} ÷ {1}", terms)

    def depletion(self, data: Observed) -> Array:
        terms = {N_("biomass"): self.biomass, N_("unfished biomass"): self.unfished}
        return data.formula(N_("Depletion"), self.biomass / self.unfished, "{0} ÷ {1}", terms)

    def catch(self, data: Observed, f_fmsy: Array) -> Array:
        """The catch at this multiple of Fmsy, in the stock's unit."""
        terms = {"F/Fmsy": f_fmsy, "Fmsy": self.fmsy}
        f = data.formula(N_("Fishing rate from the rule"), f_fmsy * self.fmsy, "{0} × {1}", terms)
        if self.catch_at:
            data.note(N_("Catch at that rate"), catch := self.catch_at(f))
            return catch
        terms = {N_("fishing rate"): f, N_("biomass"): self.biomass}
        return data.formula(N_("TAC"), f * self.biomass, "{0} × {1}", terms)


def assessed_by_age(rule: ReadsAssessment, data: Observed) -> Assessed:
    """Spawning biomass and the reference points of each future's own catch-at-age fit."""
    if (found := refitted(rule, data)) is None:
        return Assessed(*np.full((4, data.replicates), np.nan))
    own, biomass = found.reference, found.spawners
    status = biomass / np.maximum(own.bmsy, _TINY)
    data.keep_assessment(*np.where(found.has_failed, np.nan, (status, status * own.msy)))

    def catch_at(f: Array) -> Array:
        return np.where(np.isnan(f + biomass), np.nan, found.stock.catch(np.nan_to_num(f)))

    last_f = np.where(found.fits.is_known, found.stock.last_f, np.nan)
    bmsy, unfished = np.maximum((own.bmsy, own.k), _TINY)
    return Assessed(biomass, bmsy, own.fmsy, unfished, catch_at, last_f)


class Assessing(ReadsAssessment):
    """For rules that respond to an assessment of biomass."""

    data_needed: ClassVar[Needs] = Needs.ASSESSMENT

    likely_r: float = setting(
        0.2,
        range=(0.02, 1),
        limits=(0.01, 1.4),
        label="Likely growth rate, r",
        unit="a year",
        group=ASSESSMENT,
        help="What the fitted model leans towards where the data say little",
    )
    likely_start: float = setting(
        0.9,
        range=(0.1, 1),
        limits=(0.02, 1.5),
        label="Likely stock when catches begin",
        unit="× K",
        group=ASSESSMENT,
        help="Lower it if the stock was fished before the records",
    )

    @property
    def assessed_figures(self) -> Names:
        return ("biomass", "bmsy", "fmsy") if self.assesses else ()

    def doubts(self) -> list[Doubt]:
        if not self.needs_truth:
            return super().doubts()
        words = _(
            "The rule's assessment is emulated: it sees the true stock, with error, and no survey. "
            "That flatters it beside rules that read data."
        )
        advice = _("Set its assessment to “Fitted” to test it on the data.")
        return [*super().doubts(), Doubt("assessment_emulated", Gravity.MODERATE, words, advice)]

    def assessed(self, data: Observed, closed_below: float = 0) -> Assessed:
        """This decision's assessment. Under `closed_below` x Bmsy, its precision is no matter."""
        if given := data.given:
            biomass, bmsy, fmsy, unfished = map(
                given.figure, ("biomass", "bmsy", "fmsy", "unfished")
            )
            return Assessed(biomass, bmsy, fmsy, unfished, given.catch_at)
        if self.needs_truth:
            return self._emulated(data)
        if self.fits_by_age:
            return assessed_by_age(self, data)
        fit = assess(data, self.likely_r, self.likely_start, closed_below)
        data.note(N_("Estimated biomass"), fit.biomass)
        data.note(N_("Estimated Bmsy"), fit.bmsy)
        data.note(N_("Estimated Fmsy"), fit.fmsy)
        return Assessed(fit.biomass, fit.bmsy, fit.fmsy, 2 * fit.bmsy)

    def _emulated(self, data: Observed) -> Assessed:
        """The true reference points, and the true biomass and catch at F, both with the error."""
        truth, reference = data.truth, data.truth.reference
        # Data up to a year tell of the biomass at the start of the next.
        biomass = truth.biomass(years_ago=self.lag - 1) * self.assessment_error(data)

        def catch_at(f: Array) -> Array:
            return truth.catch_at(f) * biomass / truth.biomass()

        return Assessed(biomass, reference.bmsy, reference.fmsy, reference.k, catch_at)
