"""Rules that set no quota: they steer fishing effort, or the size of the fish that are kept."""

from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from mse_core import numbers
from mse_core.arrays import Array
from mse_core.doubts import Doubt, Gravity
from mse_core.errors import InputError
from mse_core.i18n import N_, _
from mse_core.models.age.sizes import kept_above
from mse_core.models.block import Outline
from mse_core.procedures.assessed import assessed_by_age
from mse_core.procedures.assessment_choice import ReadsAssessment, assessment_setting
from mse_core.procedures.observed import Observed
from mse_core.procedures.procedure import Needs, Sketch, limits_above_setting
from mse_core.procedures.registry import register
from mse_core.procedures.rules.fishing_rate import ConstantEffort
from mse_core.settings import setting

SIZE = "size limit"
_MOST_RISE = 10.0  # At one decision. After a closure, the formula alone would give any effort.


@register
class EffortTarget(ReadsAssessment):
    """Set no quota, and steer fishing effort towards a share of Fmsy."""

    used_in = N_("Proposed by Geromont (2014) for testing. No fishery is known to use it.")
    data_needed = Needs.ASSESSMENT
    main_settings = ("fraction", "limit")
    advises_effort = True
    sets_effort = True

    assessment: Literal["emulated", "catch_at_age"] = assessment_setting()
    fraction: float = setting(
        0.75,
        range=(0, 1),
        limits=(0, 100),
        label="Target fishing rate",
        unit="× Fmsy",
        help="The rate at which effort stays as it is",
    )
    limit: float = setting(
        1.0,
        range=(1, 2),
        limits=(0.001, 100),
        label="Limit fishing rate",
        unit="× Fmsy",
        help="Above this rate, effort is cut with its square",
    )
    limits_above: float | None = limits_above_setting((0, 2), N_("× assessed F"))

    @property
    def assessed_figures(self) -> tuple[str, ...]:
        return ("f", "fmsy")

    def advise(self, data: Observed, previous_tac: Array) -> Array:
        """The last effort x `response` to the assessed F of the newest year of data.

        An assessment that sees too much biomass sees too little F, by the same factor.
        """
        if data.given:
            f, fmsy = map(data.given.figure, self.assessed_figures)
        elif self.fits_by_age:
            found = assessed_by_age(self, data)
            f, fmsy = np.asarray(found.last_f), found.fmsy
        else:
            f = data.truth.f(years_ago=self.lag) / self.assessment_error(data)
            fmsy = data.truth.reference.fmsy
        f_fmsy = data.formula("F/Fmsy", f / fmsy, "{0} ÷ {1}", {"F": f, "Fmsy": fmsy})
        # The limits are lifted where an indicator is low, so this one falls as fishing rises.
        data.indicator = 1 / np.maximum(f_fmsy, 1e-9)
        terms = {N_("last effort"): previous_tac, N_("target"): self.fraction, "F/Fmsy": f_fmsy}
        formula = "{0} × min({1} ÷ {2}, 10) × min(1, {3} ÷ {2})"
        effort = previous_tac * self.response(data.indicator)
        return data.formula(N_("Effort"), effort, formula, terms | {N_("limit"): self.limit})

    def response(self, room: Array) -> Array:
        """Effort over the last, from `room` = Fmsy / F: (target / F) x min(1, limit / F)."""
        return np.minimum(self.fraction * room, _MOST_RISE) * np.minimum(self.limit * room, 1)

    def sketch(self) -> Sketch:
        room = np.linspace(0, 2, 41)
        return Sketch(
            N_("Fmsy ÷ assessed F"), N_("Effort ÷ last effort"), room, self.response(room)
        )

    def sentences(self, unit: str) -> list[str]:
        words = _(
            "There is no quota. Effort is multiplied by a target of {target} of Fmsy ÷ the "
            "assessed fishing rate, but by no more than 10. Above {limit} of Fmsy, it is cut "
            "with the square of that rate."
        )
        target, limit = map(numbers.exact_percent, (self.fraction, self.limit))
        return [words.format(target=target, limit=limit)]

    @model_validator(mode="after")
    def _target_within_limit(self) -> Self:
        self.refuse_reversed("fraction", "limit")
        return self


@register
class SizeLimit(ConstantEffort):
    """Set no quota, hold fishing effort, and let small fish go."""

    used_in = N_("Among the 20 procedures that the MERA tool offers for data-limited stocks.")
    data_needed = Needs.CATCH
    main_settings = ("size", "multiplier")  # type: ignore[assignment]
    needs_truth = False
    advises_effort = True

    size: float = setting(
        1.0,
        range=(0.5, 1.5),
        limits=(0, 10),
        label="Smallest fish kept",
        unit="× size at maturity",
        help="Against the length at which half are mature; or that age, if the model has no growth",
    )
    length: float | None = setting(
        None,
        limits=(0, 1e6),
        label="Smallest length kept",
        unit="as in the model",
        group=SIZE,
        help="The limit as a fixed length",
    )
    release_mortality: float = setting(
        0.0,
        range=(0, 1),
        limits=(0, 1),
        label="Deaths on release",
        unit="fraction",
        group=SIZE,
        help="The share of undersized fish that die. 0 is also a mesh that lets them through",
    )

    def advise(self, data: Observed, previous_tac: Array) -> Array:
        if data.trace is not None:
            data.remark(" ".join(self.sentences("")))
        return np.full(data.replicates, self.multiplier)

    def retention(self, outline: Outline) -> tuple[Array, float]:
        """With no growth, a fish is kept for the part of the year in which it is old enough."""
        biology = outline.biology
        assert biology
        if not (growth := biology.growth):
            kept = np.clip(biology.ages + 1 - self.size * biology.maturity_age, 0, 1)
            return kept, self.release_mortality
        usual = self.size * float(growth.length(biology.maturity_age))
        limit = usual if self.length is None else self.length
        return kept_above(growth.length(biology.ages + 0.5), limit), self.release_mortality

    def check(self, outline: Outline, years: int) -> None:
        super().check(outline, years)
        if not outline.biology:
            raise InputError(_("It needs a model with ages, and this one has only a biomass."))
        if (self.retention(outline)[0] @ outline.biology.selectivity) < 1e-6:
            name = "size" if self.length is None else "length"
            message = _("No fish that the gear catches is as large as that. Lower {name}.")
            raise InputError(message.format(name=self.called(name)), name)

    def inapplicable(self, outline: Outline) -> dict[str, str]:
        has_growth = outline.biology and outline.biology.growth
        idle = {} if has_growth else {"length": N_("The model has no growth")}
        return super().inapplicable(outline) | idle

    def unused(self) -> dict[str, str]:
        idle = {} if self.length is None else {"size": N_("Replaced by the smallest length")}
        if not (self.reviews or self.limits_change):
            idle["interval"] = N_("The fishing rate is the same at every decision")
        return super().unused() | idle

    def doubts(self) -> list[Doubt]:
        sentence = _(
            "Fmsy and Bmsy stay those of the gear without a size limit, so F/Fmsy overstates "
            "the pressure on the stock."
        )
        advice = _("Judge the rule by biomass and landings.")
        return [*super().doubts(), Doubt("size_limit_reference", Gravity.SLIGHT, sentence, advice)]

    def sentences(self, unit: str) -> list[str]:
        words = _("Fish under {share} of the size at which half are mature are not kept.")
        words = words if self.length is None else _("Fish shorter than {length} are not kept.")
        length, share = numbers.exact(self.length or 0), numbers.exact_percent(self.size)
        deaths = _("Of those, {share} die.") if self.release_mortality else _("They all survive.")
        return [
            *super().sentences(unit),
            words.format(share=share, length=length),
            deaths.format(share=numbers.exact_percent(self.release_mortality)),
        ]
