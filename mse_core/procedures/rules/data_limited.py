"""Survey rules from Blue-Matter/DLMtool and pbs-assess/ggmse, without their random draws."""

from collections.abc import Mapping
from typing import Any, ClassVar

import numpy as np

from mse_core import numbers
from mse_core.arrays import Array
from mse_core.errors import InputError
from mse_core.i18n import N_, _
from mse_core.limits import DATA_YEARS, PROJECTION_YEARS
from mse_core.models.block import Outline
from mse_core.procedures.assessed import Assessed
from mse_core.procedures.curves import corners, on_curve
from mse_core.procedures.indicators import just_below, window_mean
from mse_core.procedures.observed import Observed
from mse_core.procedures.procedure import ReadsIndices, Responsive, Sketch, limits_above_setting
from mse_core.procedures.readings import index_change, over_surveys
from mse_core.procedures.registry import register
from mse_core.procedures.rules.curve import POINTS, Curve
from mse_core.settings import STOCK_UNIT, setting

_PACIFIC_CANADA = N_("Tested for Pacific Canada's rex sole or yelloweye rockfish.")
_FLOOR_SHARE, _FLOOR_YEARS = 0.2, 5
_LONGEST_GAP = 6


@register
class Iratio(Curve):
    """Multiply the last catch by the survey's last 2 years over the 3 before."""

    label = N_("Survey ratio (Iratio)")
    used_in = _PACIFIC_CANADA
    is_template = True
    defaults: ClassVar[Mapping[str, Any]] = {
        "indicator": "index_change",
        "sets": "catch",
        "window": 2,
        "base_years": 3,
        # The source has no limit, but a curve must end somewhere.
        "at": (0.0, 10.0),
        "gives": (0.0, 10.0),
    }


@register
class GbSlope(Curve):
    """Move the last catch with the survey's trend, by at most 20%."""

    label = N_("Survey slope (GB_slope)")
    used_in = _PACIFIC_CANADA
    is_template = True
    defaults: ClassVar[Mapping[str, Any]] = {
        "indicator": "trend",
        "sets": "catch",
        "at": (-0.2, 0.2),
        "gives": (0.8, 1.2),
    }


@register
class It(Curve):
    """Move the TAC by the survey's distance from a reference level, by at most 10%."""

    label = N_("Iterative survey target (IT)")
    used_in = _PACIFIC_CANADA
    is_template = True
    defaults: ClassVar[Mapping[str, Any]] = {
        "sets": "change",
        "at": (0.9, 1.1),
        "gives": (0.9, 1.1),
    }

    reference: float | None = setting(
        None,
        limits=(1e-30, 1e30),
        label="Base level",
        unit="as in the survey",
        group=POINTS,
        help="A fixed level of the survey, in place of its mean in the base years",
    )

    def measure(self, data: Observed, found: Assessed | None) -> Array:
        if not self._is_fixed:
            return super().measure(data, found)
        recent = window_mean(data.indices(self.window))[0]
        terms = {N_("recent mean"): recent, N_("base level"): self.reference or 1}
        ratio = recent / (self.reference or 1)
        return data.formula(N_("Survey ÷ base level"), ratio, "{0} ÷ {1}", terms)

    @property
    def _is_fixed(self) -> bool:
        return self.indicator == "index" and self.reference is not None

    def sentences(self, unit: str) -> list[str]:
        if not self._is_fixed:
            return super().sentences(unit)
        words = _("The survey is averaged over {count} years, and its base level is {level}.")
        level = numbers.exact(self.reference or 1)
        return [*super().sentences(unit)[:-1], words.format(count=self.window, level=level)]

    def unused(self) -> dict[str, str]:
        idle = dict.fromkeys(("base_years", "base_until"), N_("Replaced by the base level"))
        other = {"reference": N_("It has no bearing on this indicator")}
        return super().unused() | (
            idle if self._is_fixed else {} if self.indicator == "index" else other
        )

    def check(self, outline: Outline, years: int) -> None:
        super().check(outline, years)
        if self._is_fixed and len(self.index_names(outline)) > 1:
            message = _("{name} is on the scale of one survey. Choose which, with {indices}.")
            facts = {"name": self.called("reference"), "indices": self.called("indices")}
            raise InputError(message.format(**facts), "reference")


@register
class Idx(Curve):
    """Move the TAC with the survey's yearly change, and drop to a floor if it halves."""

    label = N_("Survey change (IDX)")
    used_in = _PACIFIC_CANADA
    is_template = True
    defaults: ClassVar[Mapping[str, Any]] = {
        "indicator": "index_change",
        "sets": "change",
        "window": 1,
        "base_years": 1,
        "at": (0.5, 1.25),
        "gives": (0.5, 1.25),
    }

    floor: float | None = setting(
        None,
        range=(0, 0.25),
        label="TAC at or below the first point",
        unit=STOCK_UNIT,
        group=POINTS,
        help="If not set, a fifth of the mean catch of the last 5 historical years",
    )
    smoothing: float = setting(
        0.0,
        range=(0, 1),
        limits=(0, 1),
        label="Weight of the last TAC",
        unit="fraction",
        group=POINTS,
        help="The rule's answer is averaged with the last TAC. IDX_smooth gives it half",
    )

    def measure(self, data: Observed, found: Assessed | None) -> Array:
        """As in the source, the survey before a gap stands in for the year before."""
        if (self.indicator, self.window, self.base_years) != ("index_change", 1, 1):
            return super().measure(data, found)
        gaps = (n for n in range(1, _LONGEST_GAP) if np.isfinite(data.indices(n + 1)[:-1]).any())
        return index_change(data, 1, next(gaps, 1))

    def advise(self, data: Observed, previous_tac: Array) -> Array:
        """The curve's answer, or the floor up to its first point; then mixed with the last TAC."""
        tac = super().advise(data, previous_tac)
        if not self.scales_tac or data.indicator is None:
            return tac
        usual = _FLOOR_SHARE * data.recent_catch(_FLOOR_YEARS)
        is_low = data.indicator <= -just_below(-self.at[0])
        tac = np.where(is_low, usual if self.floor is None else self.floor, tac)
        if is_low[0]:
            data.note(N_("At or below the first point, the floor takes its place"), tac)
        if not (weight := self.smoothing):
            return tac
        terms = {N_("weight"): np.array(weight), N_("last TAC"): previous_tac, N_("advice"): tac}
        mixed = weight * previous_tac + (1 - weight) * tac
        return data.formula(N_("Smoothed"), mixed, "{0} × {1} + (1 − {0}) × {2}", terms)

    def sentences(self, unit: str) -> list[str]:
        sentences = super().sentences(unit)
        if not self.scales_tac:
            return sentences
        usual = _("a fifth of the mean catch of the last 5 historical years")
        floor = usual if self.floor is None else f"{numbers.exact(self.floor)} {unit}"
        subject, level = self.say_level(self.at[0], unit)
        words = _("When {subject} is at or below {level}, the TAC is {floor}.")
        first = [words.format(subject=subject, level=level, floor=floor)]
        if len(set(self.gives)) > 1 and not self.steps:
            outcome, sentences = self.output.say(self.heights[0], unit), sentences[1:]
            first.append(_("Just above that, {outcome}.").format(outcome=outcome))
        if self.smoothing:
            words = _("That answer is averaged with the last TAC, which has a weight of {share}.")
            sentences.append(words.format(share=numbers.exact_percent(self.smoothing)))
        return [*first, *sentences]

    def unused(self) -> dict[str, str]:
        names = () if self.scales_tac else ("floor", "smoothing")
        return super().unused() | dict.fromkeys(names, N_("Needs a curve of changes in the TAC"))


@register
class Ici(Responsive, ReadsIndices):
    """Cut the last catch when the survey is clearly below its mean, and raise it when above."""

    label = N_("Survey confidence interval (ICI)")
    used_in = N_("Offered by the DLMtool package. No fishery is known to use it.")
    main_settings = ("decrease", "increase")

    decrease: float = setting(
        0.25,
        range=(0, 0.5),
        limits=(0, 1),
        label="Cut",
        unit="fraction",
        help="The cut when the survey is over 0.44 standard errors below its mean",
    )
    increase: float = setting(
        0.05,
        range=(0, 0.5),
        limits=(0, 10),
        label="Rise",
        unit="fraction",
        help="The rise when the survey is over 1.96 standard errors above its mean",
    )
    limits_above: float | None = limits_above_setting((-3, 3), N_("standard errors"))

    def advise(self, data: Observed, previous_tac: Array) -> Array:
        """The last catch x `response` to (newest index - mean) / standard error, over all years."""
        values = data.indices(DATA_YEARS + PROJECTION_YEARS)
        mean, count = window_mean(values), np.isfinite(values[..., :1]).sum(axis=0)
        variance = window_mean((values - mean) ** 2) / np.where(count > 1, count - 1, np.nan)
        # A survey that never changes is at its mean, whatever the rounding.
        error = np.maximum(np.sqrt(variance), 1e-9 * mean + 1e-300)
        scores = (window_mean(values[-1:]) - mean) / error
        data.note(N_("Mean of all years"), mean, data.index_names)
        data.note(N_("Its standard error"), error, data.index_names)
        data.note(N_("(Newest − mean) ÷ standard error"), scores, data.index_names)
        data.indicator = score = over_surveys(data, scores)
        catch, change = data.catches(1).sum(axis=0), self.response(score)
        terms = {N_("last catch"): catch, N_("multiplier"): change}
        return data.formula(N_("TAC"), catch * change, "{0} × {1}", terms)

    def response(self, score: Array) -> Array:
        changes = 1 - self.decrease, 1, 1 + self.increase
        return on_curve(score, (-1, -0.44, 1.96), changes, steps=True)

    def sketch(self) -> Sketch:
        x = corners((-0.44, 1.96), -3, 3)
        axis = N_("Survey − its mean, in standard errors")
        return Sketch(axis, N_("TAC ÷ last catch"), x, self.response(x))

    def sentences(self, unit: str) -> list[str]:
        words = _(
            "The TAC is the last catch. It is {cut} less if the newest survey is over 0.44 "
            "standard errors below the mean of all years, and {rise} more if it is over 1.96 above."
        )
        cut, rise = map(numbers.exact_percent, (self.decrease, self.increase))
        return [words.format(cut=cut, rise=rise)]
