"""Rules that aim at a fishing mortality."""

from collections.abc import Mapping
from typing import Any, Literal, Self

import numpy as np
from pydantic import model_validator

from mse_core.arrays import Array
from mse_core.doubts import (
    Doubt,
    Gravity,
)
from mse_core.errors import InputError
from mse_core.i18n import N_, _
from mse_core.models.block import Outline
from mse_core.models.noise import autocorrelate, mean_one_lognormal
from mse_core.procedures.fitted_assessment import assess
from mse_core.procedures.observed import Observed
from mse_core.procedures.procedure import (
    Procedure,
    ReadsIndices,
    Responsive,
    Sketch,
    limits_above_setting,
)
from mse_core.procedures.registry import register
from mse_core.settings import Names, setting

ASSESSMENT = "assessment"
_STATUS = N_("Stock size (B/Bmsy)")
_IDLE_UNDER = {
    "emulated": dict.fromkeys(
        ("indices", "likely_r", "likely_start"), N_("Needs a fitted assessment")
    ),
    "fitted": dict.fromkeys(
        ("assessment_sd", "assessment_autocorrelation", "assessment_bias"),
        N_("Needs an emulated assessment"),
    ),
}


@register
class HockeyStick(Responsive, ReadsIndices):
    """Fish at a steady rate while the assessed stock is healthy, and ease off as it falls."""

    main_settings = ("fraction", "lower", "upper")

    fraction: float = setting(
        1.0,
        range=(0, 1.5),
        limits=(0, 100),
        label="Full fishing rate",
        unit="× Fmsy",
        help="The rate when the stock is healthy",
    )
    lower: float = setting(
        0.4,
        range=(0, 0.8),
        label="Close below",
        unit="× Bmsy",
        help="No fishing when the stock is assessed to be below this",
    )
    upper: float = setting(
        0.8,
        range=(0.4, 1.5),
        limits=(0, None),
        label="Full rate above",
        unit="× Bmsy",
        help="The full rate when the stock is assessed to be above this",
    )
    limits_above: float | None = limits_above_setting((0, 2), N_("× Bmsy"))
    assessment: Literal["emulated", "fitted"] = setting(
        "emulated",
        group=ASSESSMENT,
        help="Emulated: the true biomass, seen with error. Fitted: a model refitted to the data",
    )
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
    def needs_truth(self) -> bool:  # type: ignore[override]
        return self.assessment == "emulated"

    @property
    def fits_model(self) -> bool:  # type: ignore[override]
        return self.assessment == "fitted"

    def index_names(self, outline: Outline) -> Names:
        return () if self.needs_truth else super().index_names(outline)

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
        return super().unused() | _IDLE_UNDER[self.assessment]

    def changed(self, changes: Mapping[str, Any]) -> Self:
        # What was inherited for the other kind of assessment is left behind.
        idle = _IDLE_UNDER.get(str(changes.get("assessment")), {})
        return super().changed({name: self.settings()[name].default for name in idle} | {**changes})

    def advise(self, data: Observed, previous_tac: Array) -> Array:
        """The catch at F = `response`(assessed B/Bmsy) x Fmsy.

        Fitted, it is F x B, with B, Bmsy and Fmsy all estimated. Emulated, it is the true catch at
        that F times assessed over true biomass, and the reference points are the true ones.
        """
        return self._emulated(data) if self.needs_truth else self._fitted(data)

    def _fitted(self, data: Observed) -> Array:
        fit = assess(data, self.likely_r, self.likely_start, closed_below=self.lower)
        data.indicator = status = fit.biomass / fit.bmsy
        f = self.response(status) * fit.fmsy
        data.note(N_("Estimated biomass"), fit.biomass)
        data.note(N_("Estimated Bmsy"), fit.bmsy)
        data.note(N_("Estimated Fmsy"), fit.fmsy)
        data.note(N_("Fishing rate from the rule"), f)
        return f * fit.biomass

    def _emulated(self, data: Observed) -> Array:
        truth = data.truth
        # Data up to a year tell of the biomass at the start of the next.
        assessed = truth.biomass(years_ago=self.lag - 1) * self._error(data)
        data.indicator = status = assessed / truth.reference.bmsy
        f = self.response(status) * truth.reference.fmsy
        return truth.catch_at(f) * assessed / truth.biomass()

    def response(self, b_bmsy: Array) -> Array:
        """F/Fmsy = fraction x clip((B/Bmsy - lower) / (upper - lower), 0, 1).

        Where `lower` equals `upper`, it steps from 0 to `fraction` there.
        """
        if self.lower == self.upper:
            return self.fraction * (b_bmsy >= self.upper)
        return self.fraction * np.clip((b_bmsy - self.lower) / (self.upper - self.lower), 0, 1)

    def sketch(self) -> Sketch:
        status = np.array([0, self.lower * (1 - 1e-9), self.upper, max(2, 1.2 * self.upper)])
        return Sketch(_STATUS, N_("F/Fmsy"), status, self.response(status))

    def _error(self, data: Observed) -> Array:
        key = f"assessment error {self.assessment_autocorrelation}"
        if key not in data.memory:
            deviates = data.truth.noise.normal("assessment", data.truth.years)
            data.memory[key] = autocorrelate(deviates, self.assessment_autocorrelation)
        scatter = mean_one_lognormal(data.memory[key][data.t], self.assessment_sd)
        return scatter * np.exp(self.assessment_bias)

    @model_validator(mode="after")
    def _settings_agree(self) -> Self:
        self.refuse_reversed("lower", "upper")
        for name in self.given():
            if name in _IDLE_UNDER[self.assessment]:
                message = _("{name} has no effect when assessment is {kind}: leave it out.")
                raise InputError(message.format(name=name, kind=self.assessment), name)
        return self


@register
class ConstantF(Procedure):
    """Fish at exactly a fraction of Fmsy. A yardstick: it needs knowledge that nobody has."""

    label = N_("Constant F")
    main_settings = ("fraction",)
    needs_truth = True
    holds_rate = True
    is_yardstick = True

    fraction: float = setting(
        2 / 3,
        range=(0, 1.5),
        limits=(0, 100),
        label="Fishing rate",
        unit="× Fmsy",
        help="1 is the rate that gives the largest lasting catch",
    )

    def advise(self, data: Observed, previous_tac: Array) -> Array:
        return data.truth.catch_at(self.fraction * data.truth.reference.fmsy)

    def sketch(self) -> Sketch:
        return Sketch(_STATUS, N_("F/Fmsy"), np.array([0, 2]), np.full(2, self.fraction))


@register
class ConstantEffort(Procedure):
    """Set no quota, and hold fishing effort at a multiple of last year's."""

    main_settings = ("multiplier",)
    needs_truth = True
    holds_rate = True
    sets_effort = True

    multiplier: float = setting(
        1.0,
        range=(0, 3),
        limits=(0, 1000),
        label="Effort",
        unit="× last year's",
        help="Effort as a multiple of the last historical year's",
    )

    def advise(self, data: Observed, previous_tac: Array) -> Array:
        return data.truth.catch_at(self.multiplier * data.truth.f_at_last_effort)

    def sketch(self) -> Sketch:
        level = np.full(2, self.multiplier)
        return Sketch(_STATUS, N_("Effort ÷ last year's"), np.array([0, 2]), level)
