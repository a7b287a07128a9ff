"""Rules that aim at a fishing mortality."""

from typing import Self

import numpy as np
from pydantic import model_validator

from mse_core import numbers
from mse_core.arrays import Array
from mse_core.i18n import N_, _
from mse_core.procedures.assessed import Assessing
from mse_core.procedures.curve_wording import curve_sentences
from mse_core.procedures.observed import Observed
from mse_core.procedures.procedure import (
    Needs,
    Procedure,
    Sketch,
    limits_above_setting,
)
from mse_core.procedures.registry import register
from mse_core.procedures.scales import INDICATORS, OUTPUTS
from mse_core.settings import setting

_STATUS = N_("Stock size (B/Bmsy)")


@register
class HockeyStick(Assessing):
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

    def advise(self, data: Observed, previous_tac: Array) -> Array:
        """The catch at F = `response`(assessed B/Bmsy) x Fmsy.

        Fitted, it is F x B, with B, Bmsy and Fmsy all estimated. Emulated, it is the true catch at
        that F times assessed over true biomass, and the reference points are the true ones.
        """
        found = self.assessed(data, closed_below=self.lower)
        data.indicator = status = found.b_bmsy(data)
        share = self.response(status)
        if self.lower < self.upper:
            terms = {N_("full rate"): self.fraction, "B/Bmsy": status}
            terms |= {N_("lower point"): self.lower, N_("upper point"): self.upper}
            data.formula("F/Fmsy", share, "{0} × max(0, min(1, ({1} − {2}) ÷ ({3} − {2})))", terms)
        else:
            data.note("F/Fmsy", share)
        return found.catch(data, share)

    def sentences(self, unit: str) -> list[str]:
        points = (self.lower, 0), (self.upper, self.fraction)
        return curve_sentences(INDICATORS["b_bmsy"], OUTPUTS["f"], points, unit)

    def say_level(self, level: float, unit: str) -> tuple[str, str]:
        return INDICATORS["b_bmsy"].say_level(level, unit)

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

    @model_validator(mode="after")
    def _settings_agree(self) -> Self:
        self.refuse_reversed("lower", "upper")
        return self


@register
class ConstantF(Procedure):
    """Fish at exactly a fraction of Fmsy. A yardstick: it needs knowledge that nobody has."""

    label = N_("Constant F")
    main_settings = ("fraction",)
    data_needed = Needs.TRUTH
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

    def sentences(self, unit: str) -> list[str]:
        words = _("The fishing rate is exactly {percent} of Fmsy, which nobody could arrange.")
        return [words.format(percent=numbers.exact_percent(round(self.fraction, 4)))]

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

    def sentences(self, unit: str) -> list[str]:
        words = _("There is no quota, and effort is {percent} of the last historical year's.")
        return [words.format(percent=numbers.exact_percent(self.multiplier))]

    def sketch(self) -> Sketch:
        level = np.full(2, self.multiplier)
        return Sketch(_STATUS, N_("Effort ÷ last year's"), np.array([0, 2]), level)
