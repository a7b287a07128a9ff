"""Which assessment a rule reads in a simulation, and the settings of each kind."""

from collections.abc import Mapping
from typing import Any, ClassVar, Literal, Self

import numpy as np
from pydantic import model_validator

from mse_core.arrays import Array
from mse_core.errors import InputError
from mse_core.i18n import N_, _
from mse_core.models.block import Outline
from mse_core.models.noise import autocorrelate, mean_one_lognormal
from mse_core.procedures.observed import Observed
from mse_core.procedures.procedure import Procedure, ReadsIndices, Responsive
from mse_core.settings import setting

ASSESSMENT = "assessment"
# The settings that only some kinds of assessment read: those kinds, and what to say under another.
_EMULATED = {"emulated"}, N_("Needs an emulated assessment")
_OF_PRODUCTION = {"fitted"}, N_("Needs a fitted assessment")
_BY_AGE = {"catch_at_age"}, N_("Needs a catch-at-age assessment")
_READ_BY = {
    **dict.fromkeys(("assessment_sd", "assessment_autocorrelation", "assessment_bias"), _EMULATED),
    **dict.fromkeys(("likely_r", "likely_start"), _OF_PRODUCTION),
    **dict.fromkeys(("assumed_mortality", "fish_aged"), _BY_AGE),
    "sees_recruits": _EMULATED,
}


def assessment_setting() -> Any:
    """A rule that cannot use every kind declares it again, with fewer choices."""
    return setting(
        "emulated",
        group=ASSESSMENT,
        help=N_(
            "Emulated: the true stock, seen with error. Any other is a model that each future "
            "refits to its own data, which takes far longer"
        ),
        choice_labels={"catch_at_age": N_("Fitted by age")},
    )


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


class ReadsAssessment(AssessmentError, Responsive, ReadsIndices):
    keeps_points: ClassVar[bool] = (
        False  # Its reference points are agreed, and no refit moves them.
    )

    assessment: Literal["emulated", "fitted", "catch_at_age"] = assessment_setting()
    assumed_mortality: float = setting(
        1.0,
        range=(0.5, 2),
        limits=(0.1, 10),
        label="Natural deaths that the fit assumes",
        unit="×",
        group=ASSESSMENT,
        help="Multiplies the stock's usual natural mortality, in the rule's assessment alone",
    )
    fish_aged: float | None = setting(
        None,
        range=(10, 500),
        limits=(1, 1e5),
        label="Fish aged",
        unit="a year",
        group=ASSESSMENT,
        help="The effective size of each simulated sample. If not set, as in the real data, or 100",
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
        return self.assesses and self.assessment != "emulated"

    @property
    def fits_by_age(self) -> bool:  # type: ignore[override]
        return self.assesses and self.assessment == "catch_at_age"

    @property
    def reads_indices(self) -> bool:
        return self.fits_model

    @property
    def years_of_biology(self) -> int:
        """Over how many years a fit's weights, maturity and selectivity are averaged."""
        return 3

    def age_sample_size(self) -> float | None:
        return self.fish_aged if self.fits_by_age else None

    def check(self, outline: Outline, years: int) -> None:
        if self.fits_by_age and not (outline.biology or outline.is_real):
            message = _(
                "A catch-at-age assessment needs the ages of the fish, and this model has only a "
                "biomass to sample. Give the stock a life-history model, or data by age."
            )
            raise InputError(message, "assessment")
        super().check(outline, years)

    def unused(self) -> dict[str, str]:
        if self.assesses:
            return super().unused() | self._idle()
        own = (name for name, each in self.settings().items() if each.group == ASSESSMENT)
        return super().unused() | dict.fromkeys(own, N_("The rule uses no assessment"))

    def changed(self, changes: Mapping[str, Any]) -> Self:
        # What was inherited for another kind of assessment is left behind.
        kind, declared = changes.get("assessment"), self.settings()
        is_kind = kind in declared["assessment"].choices
        idle = self.model_copy(update={"assessment": kind})._idle() if is_kind else {}
        return super().changed({name: declared[name].default for name in idle} | {**changes})

    def _idle(self) -> dict[str, str]:
        """The settings of the other kinds of assessment."""
        idle = {} if self.reads_indices else {"indices": N_("Needs a fitted assessment")}
        own = ((name, _READ_BY[name]) for name in _READ_BY if name in self.settings())
        return idle | {
            name: reason for name, (kinds, reason) in own if self.assessment not in kinds
        }

    @model_validator(mode="after")
    def _suits_the_assessment(self) -> Self:
        for name in self.given():
            if self.assesses and name in self._idle():
                message = _("{name} has no effect when assessment is {kind}: leave it out.")
                raise InputError(message.format(name=self.called(name), kind=self.assessment), name)
        return self
