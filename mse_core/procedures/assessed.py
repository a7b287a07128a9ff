"""What a rule learns from an assessment: emulated from the truth, fitted to the data, or given."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Literal, Self

import numpy as np
from pydantic import model_validator

from mse_core.arrays import Array
from mse_core.doubts import Doubt, Gravity
from mse_core.errors import InputError
from mse_core.i18n import N_, _
from mse_core.models.noise import autocorrelate, mean_one_lognormal
from mse_core.procedures.fitted_assessment import assess
from mse_core.procedures.observed import Observed
from mse_core.procedures.procedure import Needs, Procedure, ReadsIndices, Responsive
from mse_core.settings import Names, setting

ASSESSMENT = "assessment"
_IDLE_UNDER = {
    "emulated": dict.fromkeys(("likely_r", "likely_start"), N_("Needs a fitted assessment")),
    "fitted": dict.fromkeys(
        ("assessment_sd", "assessment_autocorrelation", "assessment_bias"),
        N_("Needs an emulated assessment"),
    ),
}


@dataclass(frozen=True)
class Assessed:
    """What an assessment reports, for each replicate."""

    biomass: Array
    bmsy: Array
    fmsy: Array
    unfished: Array
    catch_at: Callable[[Array], Array] | None = None  # From F. By default, F x biomass.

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


class AssessmentError(Procedure):
    """For rules that see the true stock with error."""

    assessment_sd: float = setting(
        0.2,
        range=(0, 0.6),
        limits=(0, 3),
        label="Assessment error",
        unit="log sd",
        group=ASSESSMENT,
        help="How far the assessed biomass strays from the truth",
    )
    assessment_autocorrelation: float = setting(
        0.5,
        range=(0, 0.95),
        limits=(-0.999, 0.999),
        label="Persistence of the error",
        unit="correlation",
        group=ASSESSMENT,
        help="How much of one year's error stays the next",
    )
    assessment_bias: float = setting(
        0.0,
        range=(-0.5, 0.5),
        limits=(-3, 3),
        label="Assessment bias",
        unit="log ratio",
        group=ASSESSMENT,
        help="Steady over- or under-estimation: 0.18 is 20% too high",
    )

    def assessment_error(self, data: Observed) -> Array:
        """Assessed over true biomass this year, (replicates,): exp(bias) x an AR(1) lognormal."""
        key = f"assessment error {self.assessment_autocorrelation}"
        if key not in data.memory:
            deviates = data.truth.noise.normal("assessment", data.truth.years)
            data.memory[key] = autocorrelate(deviates, self.assessment_autocorrelation)
        scatter = mean_one_lognormal(data.memory[key][data.t], self.assessment_sd)
        return scatter * np.exp(self.assessment_bias)


class Assessing(AssessmentError, Responsive, ReadsIndices):
    """For rules that respond to an assessment of biomass."""

    data_needed: ClassVar[Needs] = Needs.ASSESSMENT

    assessment: Literal["emulated", "fitted"] = setting(
        "emulated",
        group=ASSESSMENT,
        help="Emulated: the true biomass, seen with error. Fitted: a model refitted to the data",
    )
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
    def assesses(self) -> bool:
        """False where a rule's other settings leave it with no need of an assessment."""
        return True

    @property
    def needs_truth(self) -> bool:  # type: ignore[override]
        return self.assesses and self.assessment == "emulated"

    @property
    def fits_model(self) -> bool:  # type: ignore[override]
        return self.assesses and self.assessment == "fitted"

    @property
    def assessed_figures(self) -> Names:
        return ("biomass", "bmsy", "fmsy") if self.assesses else ()

    @property
    def reads_indices(self) -> bool:
        return self.fits_model

    def doubts(self) -> list[Doubt]:
        if not self.needs_truth:
            return super().doubts()
        words = _(
            "The rule's assessment is emulated: it sees the true stock, with error, and no survey. "
            "That flatters it beside rules that read data."
        )
        advice = _("Set its assessment to “Fitted” to test it on the data.")
        return [*super().doubts(), Doubt("assessment_emulated", Gravity.MODERATE, words, advice)]

    def unused(self) -> dict[str, str]:
        if self.assesses:
            return super().unused() | self._idle()
        own = (name for name, each in self.settings().items() if each.group == ASSESSMENT)
        return super().unused() | dict.fromkeys(own, N_("The rule uses no assessment"))

    def changed(self, changes: Mapping[str, Any]) -> Self:
        # What was inherited for the other kind of assessment is left behind.
        kind = str(changes.get("assessment"))
        idle = self.model_copy(update={"assessment": kind})._idle() if kind in _IDLE_UNDER else {}
        return super().changed({name: self.settings()[name].default for name in idle} | {**changes})

    def assessed(self, data: Observed, closed_below: float = 0) -> Assessed:
        """This decision's assessment. Under `closed_below` x Bmsy, its precision is no matter."""
        if given := data.given:
            biomass, bmsy, fmsy, unfished = map(
                given.figure, ("biomass", "bmsy", "fmsy", "unfished")
            )
            return Assessed(biomass, bmsy, fmsy, unfished, given.catch_at)
        if self.needs_truth:
            return self._emulated(data)
        fit = assess(data, self.likely_r, self.likely_start, closed_below)
        data.note(N_("Estimated biomass"), fit.biomass)
        data.note(N_("Estimated Bmsy"), fit.bmsy)
        data.note(N_("Estimated Fmsy"), fit.fmsy)
        return Assessed(fit.biomass, fit.bmsy, fit.fmsy, 2 * fit.bmsy)

    def _idle(self) -> dict[str, str]:
        """The settings of the other kind of assessment."""
        indices = {} if self.reads_indices else {"indices": N_("Needs a fitted assessment")}
        return indices | _IDLE_UNDER[self.assessment]

    def _emulated(self, data: Observed) -> Assessed:
        """The true reference points, and the true biomass and catch at F, both with the error."""
        truth, reference = data.truth, data.truth.reference
        # Data up to a year tell of the biomass at the start of the next.
        biomass = truth.biomass(years_ago=self.lag - 1) * self.assessment_error(data)

        def catch_at(f: Array) -> Array:
            return truth.catch_at(f) * biomass / truth.biomass()

        return Assessed(biomass, reference.bmsy, reference.fmsy, reference.k, catch_at)

    @model_validator(mode="after")
    def _suits_the_assessment(self) -> Self:
        for name in self.given():
            if self.assesses and name in self._idle():
                message = _("{name} has no effect when assessment is {kind}: leave it out.")
                raise InputError(message.format(name=self.called(name), kind=self.assessment), name)
        return self
