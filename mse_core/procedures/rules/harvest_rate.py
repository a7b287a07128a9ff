"""A fixed share of what a survey finds."""

from collections.abc import Mapping
from typing import Any, ClassVar

import numpy as np

from mse_core import numbers
from mse_core.arrays import Array
from mse_core.errors import InputError
from mse_core.i18n import N_, _
from mse_core.models.block import Outline
from mse_core.procedures import readings
from mse_core.procedures.curve_wording import indicator_sentence
from mse_core.procedures.indicators import window_mean
from mse_core.procedures.observed import Observed
from mse_core.procedures.procedure import ReadsIndices, Sketch
from mse_core.procedures.registry import register
from mse_core.procedures.rules.target import RecentAgainstBase
from mse_core.settings import setting

COUNTS = "counts"


@register
class SurveyHarvestRate(RecentAgainstBase, ReadsIndices):
    """Take a fixed share of what the survey finds."""

    label = N_("Harvest rate on a survey")
    used_in = N_("ICES advice for Nephrops, where a survey counts their burrows.")
    main_settings = ("fraction", "trigger")
    defaults: ClassVar[Mapping[str, Any]] = {"window": 1}

    fraction: float = setting(
        1.0,
        range=(0, 2),
        limits=(0, 1e6),
        label="Share taken",
        unit="× harvest rate",
        help="Multiplies the harvest rate, which is that of the base years unless one is given",
    )
    trigger: float = setting(
        0.0,
        range=(0, 1.5),
        label="Ease off below",
        unit="× base years",
        help="Below this survey level, the share taken falls in proportion",
    )
    harvest_rate: float | None = setting(
        None,
        range=(0, 0.3),
        limits=(0, 1),
        unit="fraction",
        group=COUNTS,
        help="For a survey of the whole stock, in weight or numbers: the share that may be killed",
    )
    landings_weight: float = setting(
        1.0,
        range=(0, 50),
        label="Mean weight landed",
        group=COUNTS,
        help="Turns the survey's unit into the TAC's, as grams turn millions into tonnes",
    )
    discard_share: float = setting(
        0.0,
        range=(0, 0.6),
        limits=(0, 0.99),
        label="Share discarded",
        unit="fraction",
        group=COUNTS,
        help="Of those caught, by number",
    )
    discards_weight: float | None = setting(
        None,
        range=(0, 50),
        label="Mean weight discarded",
        group=COUNTS,
        help="That of the landings if not set",
    )
    discard_survival: float = setting(
        0.0,
        range=(0, 1),
        limits=(0, 1),
        label="Share of discards that survive",
        unit="fraction",
        group=COUNTS,
        help="They count in the TAC, and not in the harvest rate",
    )
    rounded: bool = setting(
        False,
        label="Round each part",
        group=COUNTS,
        help="Round landings and discards to whole numbers before adding them, as ICES does",
    )

    def advise(self, data: Observed, previous_tac: Array) -> Array:
        """`fraction` x min(1, x / trigger) x the harvest rate x the survey's recent mean.

        x is that mean over the mean of the base years. Their harvest rate is their mean catch over
        their mean survey, so the survey's unit does not matter unless `harvest_rate` is given.
        """
        with data.traced_if(data.trace is not None and "base_years" not in self.unused()):
            ratios = readings.index_ratios(data, self.window, self.base_years)
            data.indicator = ratio = readings.over_surveys(data, ratios)
        share: Array | float = self.fraction
        if self.trigger:
            terms = {N_("full rate"): share, N_("indicator"): ratio, N_("trigger"): self.trigger}
            share = self.fraction * np.minimum(ratio / self.trigger, 1)
            data.formula(N_("Share taken"), share, "{0} × min(1, {1} ÷ {2})", terms)
        if self.harvest_rate is None:
            catch = data.recent_catch(self.base_years)
            terms = {N_("share taken"): share, N_("mean catch of the base years"): catch}
            terms[N_("indicator")] = ratio
            return data.formula(N_("TAC"), share * catch * ratio, "{0} × {1} × {2}", terms)
        found = window_mean(data.indices(self.window))[0]
        terms = {N_("share taken"): share, N_("harvest rate"): self.harvest_rate}
        terms[N_("recent mean")] = found
        dead = share * self.harvest_rate * found
        return self._by_weight(data, data.formula(N_("Killed"), dead, "{0} × {1} × {2}", terms))

    def _by_weight(self, data: Observed, dead: Array) -> Array:
        """Landings n (1 - d), dead discards n d (1 - s) and survivors n d s, each by its weight.

        n = dead / (1 - d s) are caught, for a share d that is discarded, of which s survive.
        """
        d, s = self.discard_share, self.discard_survival
        light = self.landings_weight if self.discards_weight is None else self.discards_weight
        shares = {N_("share discarded"): d, N_("survival"): s}
        caught = dead / (1 - d * s)
        data.formula(N_("Caught"), caught, "{0} ÷ (1 − {1} × {2})", {N_("killed"): dead, **shares})
        parts = []
        for label, share, weight, formula in (
            (N_("Landings"), 1 - d, self.landings_weight, "{0} × (1 − {1}) × {3}"),
            (N_("Dead discards"), d * (1 - s), light, "{0} × {1} × (1 − {2}) × {3}"),
            (N_("Surviving discards"), d * s, light, "{0} × {1} × {2} × {3}"),
        ):
            terms = {N_("caught"): caught, **shares, N_("mean weight"): weight}
            part = data.formula(label, caught * share * weight, formula, terms)
            parts.append(np.round(part) if self.rounded else part)
        names = N_("landings"), N_("dead discards"), N_("surviving discards")
        total = np.sum(parts, axis=0)
        return data.formula(
            N_("TAC"), total, "{0} + {1} + {2}", dict(zip(names, parts, strict=True))
        )

    def sketch(self) -> Sketch:
        ratio = np.linspace(0, max(2, 1.3 * self.trigger), 81)
        eased = np.minimum(ratio / self.trigger, 1) if self.trigger else 1
        response = N_("TAC ÷ that at the base level")
        return Sketch(N_("Survey ÷ base years"), response, ratio, self.fraction * eased * ratio)

    def sentences(self, unit: str) -> list[str]:
        if self.harvest_rate is None:
            words = _(
                "The TAC moves in proportion to the survey. At its base level, the TAC is {share} "
                "of the mean catch of the base years."
            )
            said = [words.format(share=numbers.exact_percent(self.fraction))]
        else:
            said = self._counted()
        if self.trigger:
            words = _("Below {level} of the base level, the share taken falls in proportion too.")
            said.append(words.format(level=numbers.exact_percent(self.trigger)))
        measure = "level" if "base_years" in self.unused() else "index"
        return said + indicator_sentence(measure, self.window, self.base_years)

    def _counted(self) -> list[str]:
        rate = numbers.exact_percent(self.fraction * (self.harvest_rate or 0))
        said = [
            _("The TAC is the catch that kills {rate} of what the survey finds.").format(rate=rate)
        ]
        if self.landings_weight != 1:
            words = _("Those landed have a mean weight of {weight}.")
            said.append(words.format(weight=numbers.exact(self.landings_weight)))
        if self.discard_share:
            weight = self.landings_weight if self.discards_weight is None else self.discards_weight
            words = _(
                "Of those caught, {share} are discarded at a mean weight of {weight}, and "
                "{survival} of them survive."
            )
            share, survival = map(
                numbers.exact_percent, (self.discard_share, self.discard_survival)
            )
            said.append(words.format(share=share, survival=survival, weight=numbers.exact(weight)))
        return said + [_("Each part of the catch is rounded to a whole number.")] * self.rounded

    def unused(self) -> dict[str, str]:
        idle = super().unused()
        levels = self.trigger or None, self.limits_above, self.transfers_above
        if self.harvest_rate is not None and levels == (None, None, None):
            idle["base_years"] = N_("Replaced by the harvest rate")
        if not self.discard_share:
            idle |= dict.fromkeys(("discards_weight", "discard_survival"), N_("Needs discards"))
        if self.harvest_rate is None:
            counts = (name for name, each in self.settings().items() if each.group == COUNTS)
            idle |= {name: N_("Needs a harvest rate") for name in counts if name != "harvest_rate"}
        return idle

    def check(self, outline: Outline, years: int) -> None:
        super().check(outline, years)
        if self.harvest_rate is not None and len(names := self.index_names(outline)) > 1:
            words = _("A harvest rate applies to one survey. Choose one of: {names}.")
            raise InputError(words.format(names=", ".join(names)), "indices")
